//! Logical combinations of constraints.

use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;

/// Constraints joined by "and", "or" and "implies": tables, set domains and conditionals.
///
/// A [`Propagator`](crate::Propagator) enforces a model's formulas whatever the strategy.
///
/// ```
/// # use boxshave_engine::{Formula, Model};
/// let mut model = Model::new();
/// let (speed, gear) = (model.var("speed", 0..=50), model.integer("gear", 1..=2));
/// let first_gear = Formula::all([gear.equals(1), speed.at_most(20)]);
/// model.add(Formula::any([first_gear, gear.equals(2).into()]));
///
/// let shown = model.formulas()[0].to_string();
/// assert_eq!(shown, "(gear - 1 = 0 and speed - 20 <= 0) or gear - 2 = 0");
/// ```
#[derive(Clone, Debug)]
pub struct Formula(pub(crate) FormulaKind);

/// The outermost part of a [`Formula`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum FormulaKind {
    /// The constraint holds.
    Holds(Constraint),
    /// The constraint does not hold, or is undefined.
    Fails(Constraint),
    /// The constraint's expression is an integer. Its range plays no part.
    Integer(Constraint),
    /// Every part holds.
    All(Vec<Formula>),
    /// At least one part holds.
    Any(Vec<Formula>),
}

impl From<FormulaKind> for Formula {
    fn from(kind: FormulaKind) -> Self {
        Self(kind)
    }
}

impl From<Constraint> for Formula {
    fn from(constraint: Constraint) -> Self {
        Self(FormulaKind::Holds(constraint))
    }
}

impl Formula {
    /// Every part holds.
    pub fn all(parts: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self(FormulaKind::All(parts.into_iter().map(Into::into).collect()))
    }

    /// At least one part holds.
    pub fn any(parts: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self(FormulaKind::Any(parts.into_iter().map(Into::into).collect()))
    }

    /// `body` holds wherever `guard` does. A guard does not hold where it is undefined.
    pub fn implies(guard: Constraint, body: impl Into<Formula>) -> Self {
        Self::any([Self(FormulaKind::Fails(guard)), body.into()])
    }

    /// The expression's value is an integer.
    pub fn integer(expr: impl Into<Expr>) -> Self {
        Self(FormulaKind::Integer(expr.into().within(Interval::ENTIRE)))
    }

    /// What it is made of.
    pub fn kind(&self) -> &FormulaKind {
        &self.0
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
            FormulaKind::Holds(atom) | FormulaKind::Fails(atom) | FormulaKind::Integer(atom) => vec![atom],
            FormulaKind::All(parts) | FormulaKind::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }

    pub(crate) fn change_atoms(&mut self, change: &impl Fn(&mut Constraint)) {
        match &mut self.0 {
            FormulaKind::Holds(atom) | FormulaKind::Fails(atom) | FormulaKind::Integer(atom) => change(atom),
            FormulaKind::All(parts) | FormulaKind::Any(parts) => {
                parts.iter_mut().for_each(|part| part.change_atoms(change))
            }
        }
    }
}
