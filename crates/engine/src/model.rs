//! The problem: variables, their domains, and what must hold.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;

use crate::FormulaKind;
use crate::scale::scales;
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
/// assert_eq!(model.describe(&model.constraints()[1]), "y - sin(x) >= 0");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Shared with the clones, which a propagator and a search each keep.
    variables: Arc<Vec<Variable>>,
    /// Shared with the iterators of `vars`, which do not borrow the model.
    handles: Arc<Vec<Var>>,
    written: Requirements,
    has_real_power: bool,
    /// A variable may become an integer after it is used, so its powers are settled on demand.
    with_integer_powers: OnceLock<Requirements>,
    scales: OnceLock<Vec<f64>>,
}

#[derive(Clone, Debug, Default)]
struct Requirements {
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
        let var = Var::from_index(self.variables.len()).named(&name);
        Arc::make_mut(&mut self.variables).push(Variable {
            name,
            domain,
            is_integer: false,
            tolerance: None,
        });
        Arc::make_mut(&mut self.handles).push(var);
        self.changed();
        var
    }

    /// Declares an integer variable. Its domain is rounded inward.
    pub fn integer(&mut self, name: impl Into<String>, domain: impl Into<Interval>) -> Var {
        let var = self.var(name, domain);
        self.require_integer(var);
        var
    }

    /// Declares variables named `name(1)` to `name(length)`, as model files name them.
    pub fn vector(&mut self, name: &str, length: usize, domain: impl Into<Interval>) -> Vec<Var> {
        let domain = domain.into();
        (1..=length).map(|index| self.var(format!("{name}({index})"), domain)).collect()
    }

    /// Declares variables named `name(1,1)` and so on, and gives them row by row.
    pub fn matrix(
        &mut self,
        name: &str,
        rows: usize,
        columns: usize,
        domain: impl Into<Interval>,
    ) -> Vec<Vec<Var>> {
        let domain = domain.into();
        let mut row =
            |row| (1..=columns).map(|column| self.var(format!("{name}({row},{column})"), domain)).collect();
        (1..=rows).map(&mut row).collect()
    }

    /// Declares a number that can be changed without compiling the constraints again: by
    /// [`set_domain`](Self::set_domain), or by `set` on a solver or a propagator. It is a variable
    /// whose domain is that one float.
    pub fn parameter(&mut self, name: impl Into<String>, value: f64) -> Var {
        self.var(name, value)
    }

    /// Replaces a variable's domain, or a parameter's value.
    ///
    /// # Errors
    /// If the domain is NaN or has reversed bounds, or the variable is another model's.
    pub fn set_domain(&mut self, var: Var, domain: impl Into<Interval>) -> Result<(), BuildError> {
        let domain = self.checked_reading(var, domain.into())?;
        self.variable_mut(var).domain = domain;
        self.scales.take();
        Ok(())
    }

    /// Makes a declared variable an integer. The model has no solution if its domain holds none.
    pub fn require_integer(&mut self, var: Var) {
        self.variable_mut(var).is_integer = true;
        self.changed();
    }

    /// Gives a variable its own precision in place of the solver's: it is not split once its width
    /// is at most `absolute`, or at most `relative` times its magnitude.
    pub fn set_tolerance(&mut self, var: Var, relative: f64, absolute: f64) {
        self.variable_mut(var).tolerance = Some((relative, absolute));
    }

    /// Requires a [`Constraint`] or a [`Formula`].
    pub fn add(&mut self, requirement: impl Into<Formula>) {
        let formula: Formula = requirement.into();
        match formula.0 {
            FormulaKind::Holds(constraint) => {
                self.has_real_power |= constraint.expr().has_real_power();
                self.written.constraints.push(constraint);
            }
            FormulaKind::All(parts) => parts.into_iter().for_each(|part| self.add(part)),
            _ => {
                self.has_real_power |= formula.atoms().iter().any(|atom| atom.expr().has_real_power());
                self.written.formulas.push(formula);
            }
        }
        self.changed();
    }

    /// The variables, in declaration order.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + DoubleEndedIterator + Clone + use<> {
        let handles = Arc::clone(&self.handles);
        (0..handles.len()).map(move |index| handles[index])
    }

    /// The first variable with this name.
    pub fn find(&self, name: &str) -> Option<Var> {
        self.vars().find(|&var| self.name(var) == name)
    }

    /// A variable's name.
    pub fn name(&self, var: Var) -> &str {
        &self.variables[var.index()].name
    }

    /// A variable's initial domain. A plugin may choose by it what to do, but must not take bounds from
    /// it: a contractor that is built once can be run on any box.
    #[inline]
    pub fn domain(&self, var: Var) -> Interval {
        let Variable { domain, is_integer, .. } = self.variables[var.index()];
        if is_integer { domain.integers() } else { domain }
    }

    /// Whether a variable is an integer.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        self.variables[var.index()].is_integer
    }

    /// A variable's own relative and absolute precision, if it has one.
    #[inline]
    pub fn tolerance(&self, var: Var) -> Option<(f64, f64)> {
        self.variables[var.index()].tolerance
    }

    /// A power of ten near the variable's likely size, guessed from the constraints and its domain.
    /// It is 1 throughout a model whose sizes are all from 0.01 to 100. Use it where a tolerance
    /// would otherwise depend on the user's units.
    #[inline]
    pub fn scale(&self, var: Var) -> f64 {
        self.scales.get_or_init(|| scales(self))[var.index()]
    }

    /// The constraints that must always hold, in the order they were added.
    pub fn constraints(&self) -> &[Constraint] {
        &self.requirements().constraints
    }

    /// The other requirements: alternatives, negations, quantifiers and integrality of expressions.
    pub fn formulas(&self) -> &[Formula] {
        &self.requirements().formulas
    }

    /// The initial domains, ready to be propagated.
    pub fn domains(&self) -> Domains {
        let bounds = self.vars().map(|var| self.domain(var)).collect();
        Domains::new(bounds, self.vars().map(|var| self.is_integer(var)).collect())
    }

    /// A label for a constraint, with numbers rounded and long text cut.
    pub fn describe(&self, constraint: &Constraint) -> String {
        // A bound variable is not among the model's.
        constraint.describe(|var| {
            self.variables.get(var.index()).map_or_else(|| var.to_string(), |it| it.name.clone())
        })
    }

    /// The domain before an integer's is rounded.
    pub(crate) fn declared_domain(&self, var: Var) -> Interval {
        self.variables[var.index()].domain
    }

    /// Whether the variable is this model's, or has the position and the name of one that is.
    pub(crate) fn declares(&self, var: Var) -> bool {
        self.handles.get(var.index()).is_some_and(|&declared| var.may_be(declared))
    }

    /// The model without the constraints that it has in common with `other`, but for that one's at `kept`.
    /// It is `None` if there are none to leave out.
    pub(crate) fn without_constraints_of(&self, other: &Self, kept: usize) -> Option<Self> {
        // A constraint equals its clones only, and they share its expression.
        let address = |constraint: &Constraint| std::ptr::from_ref(constraint.expr());
        let forms = [&other.written.constraints[..], other.constraints()];
        let mut unwanted: HashSet<_> = forms.into_iter().flatten().map(address).collect();
        forms.iter().for_each(|constraints| _ = unwanted.remove(&address(&constraints[kept])));
        let is_unwanted = |constraint: &Constraint| unwanted.contains(&address(constraint));
        self.written.constraints.iter().any(is_unwanted).then(|| {
            let mut model = self.clone();
            model.written.constraints.retain(|constraint| !is_unwanted(constraint));
            model.changed();
            model
        })
    }

    fn variable_mut(&mut self, var: Var) -> &mut Variable {
        &mut Arc::make_mut(&mut self.variables)[var.index()]
    }

    fn requirements(&self) -> &Requirements {
        if !self.has_real_power {
            return &self.written;
        }
        self.with_integer_powers.get_or_init(|| {
            let is_integer = |var: Var| self.variables.get(var.index()).is_some_and(|it| it.is_integer);
            let rewrite = |constraint: &mut Constraint| {
                if constraint.expr().has_real_power() {
                    let expr = Expr::with_integer_powers([constraint.expr()], is_integer).remove(0);
                    if expr != *constraint.expr() {
                        *constraint = constraint.with_expr(expr);
                    }
                }
            };
            let mut requirements = self.written.clone();
            requirements.constraints.iter_mut().for_each(rewrite);
            for formula in &mut requirements.formulas {
                formula.change(&mut |kind| kind.atom_mut().into_iter().for_each(rewrite));
            }
            requirements
        })
    }

    /// Drops what was derived from the model as it was.
    fn changed(&mut self) {
        self.with_integer_powers.take();
        self.scales.take();
    }
}
