//! What makes a model malformed, as opposed to one without solutions.

use boxshave_expr::{Constraint, Expr, Node, Var};
use boxshave_interval::{Interval, check_environment};

use crate::{BuildError, Formula, FormulaKind, Model};

impl Model {
    /// Checks a model that a user wrote, and the thread that is about to work on it.
    pub(crate) fn validate(&self) -> Result<(), BuildError> {
        check_environment().map_err(|error| BuildError::new(error.to_string()))?;
        self.validate_with(|constraint, bound| self.fault_in(constraint, bound))
    }

    /// Checks a model that a plugin wrote. It declares the variables again, under any names.
    pub(crate) fn validate_reformulation(&self) -> Result<(), BuildError> {
        let count = self.vars().len();
        self.validate_with(|constraint, bound| {
            constraint
                .variables()
                .iter()
                .any(|var| var.index() >= count && !bound.contains(var))
                .then_some(FOREIGN)
        })
    }

    /// Checks what is given as the value or the domain of a variable.
    pub(crate) fn checked_reading(&self, var: Var, reading: Interval) -> Result<Interval, BuildError> {
        if !self.declares(var) {
            return Err(BuildError::new(format!("`{var}` is a variable of another model")));
        }
        if reading.is_empty() {
            let name = self.name(var);
            return Err(BuildError::new(format!(
                "`{name}` was given no number: is it NaN or infinite, or are its bounds reversed?"
            )));
        }
        Ok(reading)
    }

    fn validate_with(
        &self,
        fault_in: impl Fn(&Constraint, &[Var]) -> Option<&'static str>,
    ) -> Result<(), BuildError> {
        if let Some(var) = self.vars().find(|&var| self.declared_domain(var).is_empty()) {
            let name = self.name(var);
            return Err(BuildError::new(format!(
                "the domain of `{name}` is empty: are its bounds reversed?"
            )));
        }
        let constraints =
            self.constraints().iter().map(|it| fault_in(it, &[])).zip(1..).map(|it| ("constraint", it));
        let formulas = self.formulas().iter().map(|formula| {
            if alternations(formula, None) > MOST_ALTERNATIONS {
                return Some("has quantifiers that alternate more than 4 deep");
            }
            first_fault(formula, &mut Vec::new(), &fault_in)
        });
        for (what, (fault, number)) in constraints.chain(formulas.zip(1..).map(|it| ("formula", it))) {
            if let Some(fault) = fault {
                return Err(BuildError::new(format!("{what} {number} {fault}")));
            }
        }
        Ok(())
    }

    fn fault_in(&self, constraint: &Constraint, bound: &[Var]) -> Option<&'static str> {
        if constraint.range().is_empty() {
            return Some("allows no value: are its bounds reversed, or NaN?");
        }
        if constraint.tape().is_verbatim() && constraint.variables().iter().all(|&var| self.declares(var)) {
            return None;
        }
        let mut fault = None;
        Expr::fold([constraint.expr()], |node: Node<()>| match node {
            Node::Var(var) if !self.declares(var) && !bound.contains(&var) => fault = Some(FOREIGN),
            Node::Constant(value) if value.is_empty() => fault = Some(NO_NUMBER),
            _ => {}
        });
        fault
    }
}

/// Each block of quantifiers multiplies the size of a formula's contractor, and its time.
const MOST_ALTERNATIONS: usize = 4;

/// How many blocks of one quantifier lie within each other. `outer` is whether the last was `exists`.
fn alternations(formula: &Formula, outer: Option<bool>) -> usize {
    let own = match formula.kind() {
        FormulaKind::Exists(_) => Some(true),
        FormulaKind::ForAll(_) => Some(false),
        _ => outer,
    };
    usize::from(own != outer) + formula.parts().iter().map(|part| alternations(part, own)).max().unwrap_or(0)
}

/// `bound` lists the variables of the quantifiers round the formula.
fn first_fault(
    formula: &Formula,
    bound: &mut Vec<Var>,
    fault_in: &impl Fn(&Constraint, &[Var]) -> Option<&'static str>,
) -> Option<&'static str> {
    match formula.kind() {
        FormulaKind::Exists(it) | FormulaKind::ForAll(it) if it.domain.is_empty() => {
            Some("has a quantifier whose domain is empty: are its bounds reversed?")
        }
        FormulaKind::Exists(it) | FormulaKind::ForAll(it) => {
            bound.push(it.var);
            let fault = first_fault(&it.body, bound, fault_in);
            bound.pop();
            fault
        }
        FormulaKind::All(parts) | FormulaKind::Any(parts) => {
            parts.iter().find_map(|part| first_fault(part, bound, fault_in))
        }
        _ => formula.atoms().into_iter().find_map(|atom| fault_in(atom, bound)),
    }
}

const FOREIGN: &str = "uses a variable of another model";
const NO_NUMBER: &str = "has a constant that is no real number: NaN, an infinity, an empty interval, \
                         the derivative of a function that gives none, \
                         or one computed while the floating-point environment was not the default";
