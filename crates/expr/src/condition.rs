//! The operators `&`, `|` and `!` on constraints.

use std::ops::{BitAnd, BitOr, Not};

use crate::Constraint;

/// What `&`, `|` and `!` make of constraints. It stands wherever a model takes a formula.
#[derive(Clone, Debug)]
pub struct Condition(Kind);

#[derive(Clone, Debug)]
enum Kind {
    /// A constraint, and whether it is to hold.
    Literal(Constraint, bool),
    /// Parts, and whether all of them are to hold or only one.
    Joined(Vec<Condition>, bool),
}

impl Condition {
    /// Builds another form of it, from each constraint with whether it is to hold, and from each list of parts with
    /// whether all are.
    #[doc(hidden)] // For `Formula` alone.
    pub fn fold<T>(self, literal: fn(Constraint, bool) -> T, joined: fn(Vec<T>, bool) -> T) -> T {
        match self.0 {
            Kind::Literal(constraint, holds) => literal(constraint, holds),
            Kind::Joined(parts, is_all) => {
                joined(parts.into_iter().map(|it| it.fold(literal, joined)).collect(), is_all)
            }
        }
    }

    /// A chain of one operator stays flat, however long it is.
    fn join(self, other: Self, is_all: bool) -> Self {
        let mut parts = match self.0 {
            Kind::Joined(parts, is_chain_of_all) if is_chain_of_all == is_all => parts,
            _ => vec![self],
        };
        parts.push(other);
        Self(Kind::Joined(parts, is_all))
    }
}

impl From<Constraint> for Condition {
    fn from(constraint: Constraint) -> Self {
        Self(Kind::Literal(constraint, true))
    }
}

macro_rules! logic {
    ($($left:ty),*) => {$(
        impl<T: Into<Condition>> BitAnd<T> for $left {
            type Output = Condition;

            fn bitand(self, other: T) -> Condition {
                Condition::join(self.into(), other.into(), true)
            }
        }

        impl<T: Into<Condition>> BitOr<T> for $left {
            type Output = Condition;

            fn bitor(self, other: T) -> Condition {
                Condition::join(self.into(), other.into(), false)
            }
        }

        impl Not for $left {
            type Output = Condition;

            fn not(self) -> Condition {
                let literal = |constraint, holds: bool| Condition(Kind::Literal(constraint, !holds));
                Condition::fold(self.into(), literal, |parts, is_all| Condition(Kind::Joined(parts, !is_all)))
            }
        }
    )*};
}

logic!(Constraint, Condition);
