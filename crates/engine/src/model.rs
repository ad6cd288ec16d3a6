//! The problem: variables, their domains, and what must hold.

use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;

use crate::formula::Kind;
use crate::{BuildError, Domains, Formula};

/// Variables with their domains, and constraints on them.
///
/// ```
/// # use boxshave_engine::Model;
/// let mut model = Model::new();
/// let x = model.var("x", -10.0..=10.0);
/// let y = model.var("y", ..);
/// model.add((x.sqr() + y.sqr()).equals(1));
/// model.add(y.at_least(x.sin()));
/// assert_eq!(model.constraints().len(), 2);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    variables: Vec<Variable>,
    constraints: Vec<Constraint>,
    formulas: Vec<Formula>,
}

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    domain: Interval,
    is_integer: bool,
    tolerance: Option<(f64, f64)>,
}

impl Model {
    /// A model with no variables and no constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a real variable.
    pub fn var(&mut self, name: impl Into<String>, domain: impl Into<Interval>) -> Var {
        let (name, domain) = (name.into(), domain.into());
        self.variables.push(Variable { name, domain, is_integer: false, tolerance: None });
        Var::from_index(self.variables.len() - 1)
    }

    /// Declares an integer variable. Its domain is rounded inward.
    pub fn integer(&mut self, name: impl Into<String>, domain: impl Into<Interval>) -> Var {
        let var = self.var(name, domain);
        self.require_integer(var);
        var
    }

    /// Makes a declared variable an integer. The model has no solution if its domain holds none.
    pub fn require_integer(&mut self, var: Var) {
        self.variables[var.index()].is_integer = true;
    }

    /// Gives a variable its own precision in place of the solver's: it is not split once its width
    /// is at most `absolute`, or at most `relative` times its magnitude.
    pub fn set_tolerance(&mut self, var: Var, relative: f64, absolute: f64) {
        self.variables[var.index()].tolerance = Some((relative, absolute));
    }

    /// Requires a [`Constraint`] or a [`Formula`].
    pub fn add(&mut self, requirement: impl Into<Formula>) {
        match requirement.into().0 {
            Kind::Holds(constraint) => self.constraints.push(constraint),
            Kind::All(parts) => parts.into_iter().for_each(|part| self.add(part)),
            other => self.formulas.push(Formula(other)),
        }
    }

    /// The variables, in declaration order.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + DoubleEndedIterator + Clone + use<> {
        (0..self.variables.len()).map(Var::from_index)
    }

    /// The first variable with this name.
    pub fn find(&self, name: &str) -> Option<Var> {
        self.vars().find(|&var| self.name(var) == name)
    }

    /// A variable's name.
    pub fn name(&self, var: Var) -> &str {
        &self.variables[var.index()].name
    }

    /// A variable's initial domain.
    pub fn domain(&self, var: Var) -> Interval {
        let Variable { domain, is_integer, .. } = self.variables[var.index()];
        if is_integer { domain.integers() } else { domain }
    }

    /// Whether a variable is an integer.
    pub fn is_integer(&self, var: Var) -> bool {
        self.variables[var.index()].is_integer
    }

    /// A variable's own relative and absolute precision, if it has one.
    pub fn tolerance(&self, var: Var) -> Option<(f64, f64)> {
        self.variables[var.index()].tolerance
    }

    /// The constraints that must always hold, in the order they were added.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The other requirements: alternatives, conditionals and integrality of expressions.
    pub fn formulas(&self) -> &[Formula] {
        &self.formulas
    }

    /// The initial domains, ready to be propagated.
    pub fn domains(&self) -> Domains {
        let bounds = self.vars().map(|var| self.domain(var)).collect();
        Domains::new(bounds, self.vars().map(|var| self.is_integer(var)).collect())
    }

    /// A label for a constraint, with numbers rounded and long text cut.
    pub fn describe(&self, constraint: &Constraint) -> String {
        constraint.describe(|var| self.name(var).to_owned())
    }

    pub(crate) fn validate(&self) -> Result<(), BuildError> {
        if let Some(variable) = self.variables.iter().find(|variable| variable.domain.is_empty()) {
            let name = &variable.name;
            return Err(BuildError::new(format!(
                "the domain of `{name}` is empty: are its bounds reversed?"
            )));
        }
        let is_foreign =
            |variables: &[Var]| variables.last().is_some_and(|var| var.index() >= self.variables.len());
        let foreign = |what: &str, index: usize| {
            Err(BuildError::new(format!("{what} {} uses a variable of another model", index + 1)))
        };
        if let Some(index) = self.constraints.iter().position(|c| is_foreign(c.variables())) {
            return foreign("constraint", index);
        }
        match self.formulas.iter().position(|formula| is_foreign(&formula.variables())) {
            Some(index) => foreign("formula", index),
            None => Ok(()),
        }
    }
}
