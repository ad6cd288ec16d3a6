//! Logical combinations of constraints.

use std::ops::{BitAnd, BitOr, Not};

use boxshave_expr::{Condition, Constraint, Expr, Node, Var};
use boxshave_interval::Interval;

use crate::Quantified;

/// Constraints joined by `&`, `|`, `!` and [quantifiers](Self::exists): regions, tables and conditionals.
///
/// `!f` holds at exactly the points where `f` does not, and so also where an expression is undefined.
/// A [`Propagator`](crate::Propagator) enforces a model's formulas whatever the strategy.
///
/// ```
/// # use boxshave_engine::{Formula, Model};
/// let mut model = Model::new();
/// let (speed, gear) = (model.var("speed", 0..=50), model.integer("gear", 1..=2));
/// let first_gear = gear.equals(1) & speed.at_most(20);
/// model.add(first_gear | gear.equals(2));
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
    /// The constraint's expression is no integer, or is undefined. Its range plays no part.
    NotInteger(Constraint),
    /// The body holds for some value of the variable.
    Exists(Box<Quantified>),
    /// The body holds for every value of the variable.
    ForAll(Box<Quantified>),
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

impl From<Condition> for Formula {
    fn from(condition: Condition) -> Self {
        let literal =
            |atom, holds| Self(if holds { FormulaKind::Holds(atom) } else { FormulaKind::Fails(atom) });
        condition.fold(literal, |parts, is_all| if is_all { Self::all(parts) } else { Self::any(parts) })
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

    /// The free variables that the formula depends on, in declaration order.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables: Vec<Var> = match &self.0 {
            FormulaKind::All(parts) | FormulaKind::Any(parts) => {
                parts.iter().flat_map(Self::variables).collect()
            }
            FormulaKind::Exists(it) | FormulaKind::ForAll(it) => {
                it.body.variables().into_iter().filter(|&var| var != it.var).collect()
            }
            _ => self.atoms().into_iter().flat_map(Constraint::variables).copied().collect(),
        };
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The formula with each variable replaced by another. `replace` must leave bound variables distinct.
    #[must_use]
    pub fn with_variables(&self, replace: &dyn Fn(Var) -> Var) -> Self {
        let mut renamed = self.clone();
        renamed.change(&mut |kind| match kind {
            FormulaKind::Exists(it) | FormulaKind::ForAll(it) => it.var = replace(it.var),
            _ => {
                let Some(atom) = kind.atom_mut() else { return };
                let mut exprs = Expr::fold_with_source([atom.expr()], |node, source| match node {
                    // A constant stays the very node that it is, and so one number.
                    _ if !source.has_variables() => source.clone(),
                    Node::Var(var) => replace(var).into(),
                    node => node.into(),
                });
                *atom = atom.with_expr(exprs.remove(0));
            }
        });
        renamed
    }

    /// The constraints that it is made of.
    pub(crate) fn atoms(&self) -> Vec<&Constraint> {
        match &self.0 {
            FormulaKind::Holds(atom)
            | FormulaKind::Fails(atom)
            | FormulaKind::Integer(atom)
            | FormulaKind::NotInteger(atom) => vec![atom],
            _ => self.parts().iter().flat_map(Self::atoms).collect(),
        }
    }

    /// The formulas directly inside it.
    pub(crate) fn parts(&self) -> &[Self] {
        match &self.0 {
            FormulaKind::All(parts) | FormulaKind::Any(parts) => parts,
            FormulaKind::Exists(it) | FormulaKind::ForAll(it) => std::slice::from_ref(&it.body),
            _ => &[],
        }
    }

    /// Applies `change` to it and to every formula inside it.
    pub(crate) fn change(&mut self, change: &mut impl FnMut(&mut FormulaKind)) {
        change(&mut self.0);
        match &mut self.0 {
            FormulaKind::All(parts) | FormulaKind::Any(parts) => {
                parts.iter_mut().for_each(|part| part.change(change));
            }
            FormulaKind::Exists(it) | FormulaKind::ForAll(it) => it.body.change(change),
            _ => {}
        }
    }
}

impl FormulaKind {
    pub(crate) fn atom_mut(&mut self) -> Option<&mut Constraint> {
        match self {
            Self::Holds(atom) | Self::Fails(atom) | Self::Integer(atom) | Self::NotInteger(atom) => {
                Some(atom)
            }
            _ => None,
        }
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        let negated = |it: Box<Quantified>| Box::new(Quantified { body: !it.body, ..*it });
        Self(match self.0 {
            FormulaKind::Holds(atom) => FormulaKind::Fails(atom),
            FormulaKind::Fails(atom) => FormulaKind::Holds(atom),
            FormulaKind::Integer(atom) => FormulaKind::NotInteger(atom),
            FormulaKind::NotInteger(atom) => FormulaKind::Integer(atom),
            FormulaKind::All(parts) => return Self::any(parts.into_iter().map(Not::not)),
            FormulaKind::Any(parts) => return Self::all(parts.into_iter().map(Not::not)),
            FormulaKind::Exists(it) => FormulaKind::ForAll(negated(it)),
            FormulaKind::ForAll(it) => FormulaKind::Exists(negated(it)),
        })
    }
}

// A chain of one operator stays flat, however long it is.
impl<T: Into<Formula>> BitAnd<T> for Formula {
    type Output = Self;

    fn bitand(self, other: T) -> Self {
        let mut parts = if let FormulaKind::All(parts) = self.0 { parts } else { vec![self] };
        parts.push(other.into());
        Self(FormulaKind::All(parts))
    }
}

impl<T: Into<Formula>> BitOr<T> for Formula {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        let mut parts = if let FormulaKind::Any(parts) = self.0 { parts } else { vec![self] };
        parts.push(other.into());
        Self(FormulaKind::Any(parts))
    }
}

macro_rules! before_a_formula {
    ($($left:ty),*) => {$(
        impl BitAnd<Formula> for $left {
            type Output = Formula;

            fn bitand(self, other: Formula) -> Formula {
                Formula::from(self) & other
            }
        }

        impl BitOr<Formula> for $left {
            type Output = Formula;

            fn bitor(self, other: Formula) -> Formula {
                Formula::from(self) | other
            }
        }
    )*};
}

before_a_formula!(Constraint, Condition);
