//! Logical combinations of constraints.

use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;

/// Constraints joined by "and", "or" and "implies": tables, set domains and conditionals.
///
/// A [`Propagator`](crate::Propagator) enforces a model's formulas whatever the strategy.
#[derive(Clone, Debug)]
pub struct Formula(pub(crate) Kind);

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Kind {
    Holds(Constraint),
    Fails(Constraint),
    /// The constraint's expression is an integer.
    Integer(Constraint),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl From<Constraint> for Formula {
    fn from(constraint: Constraint) -> Self {
        Self(Kind::Holds(constraint))
    }
}

impl Formula {
    /// Every part holds.
    pub fn all(parts: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self(Kind::All(parts.into_iter().map(Into::into).collect()))
    }

    /// At least one part holds.
    pub fn any(parts: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self(Kind::Any(parts.into_iter().map(Into::into).collect()))
    }

    /// `body` holds wherever `guard` does. A guard does not hold where it is undefined.
    pub fn implies(guard: Constraint, body: impl Into<Formula>) -> Self {
        Self::any([Self(Kind::Fails(guard)), body.into()])
    }

    /// The expression's value is an integer.
    pub fn integer(expr: impl Into<Expr>) -> Self {
        Self(Kind::Integer(expr.into().within(Interval::ENTIRE)))
    }

    /// For checkpoints. Not part of the API.
    #[doc(hidden)]
    pub fn __kind(&self) -> &Kind {
        &self.0
    }

    /// For checkpoints. Not part of the API.
    #[doc(hidden)]
    pub fn __from_kind(kind: Kind) -> Self {
        Self(kind)
    }

    /// The variables that the formula depends on, in declaration order.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables: Vec<Var> =
            self.atoms().into_iter().flat_map(Constraint::variables).copied().collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The constraints that it is made of.
    pub(crate) fn atoms(&self) -> Vec<&Constraint> {
        match &self.0 {
            Kind::Holds(atom) | Kind::Fails(atom) | Kind::Integer(atom) => vec![atom],
            Kind::All(parts) | Kind::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }

    pub(crate) fn change_atoms(&mut self, change: &impl Fn(&mut Constraint)) {
        match &mut self.0 {
            Kind::Holds(atom) | Kind::Fails(atom) | Kind::Integer(atom) => change(atom),
            Kind::All(parts) | Kind::Any(parts) => {
                parts.iter_mut().for_each(|part| part.change_atoms(change))
            }
        }
    }
}
