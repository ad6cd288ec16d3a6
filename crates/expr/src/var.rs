//! Variables.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use boxshave_interval::Interval;

use crate::names::{name_of, number_of};

/// A variable: a position in a model's list of domains. Variables compare by position.
///
/// `a.max(b)` builds an expression. On references it would be the comparison [`Ord::max`], and
/// quietly pick one of the two variables, so that does not compile. Write `(*a).max(b)`.
///
/// ```compile_fail,E0034
/// # use boxshave_expr::Var;
/// let (a, b) = (&Var::from_index(0), &Var::from_index(1));
/// a.max(b).equals(1);
/// ```
#[derive(Clone, Copy)]
pub struct Var {
    index: u32,
    /// The number of the name that it was declared with, or 0.
    name: u32,
}

impl Var {
    /// The variable declared at this position, counting from 0.
    ///
    /// # Panics
    /// If `index` does not fit in 32 bits.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self { index: u32::try_from(index).expect("a model has fewer than 2^32 variables"), name: 0 }
    }

    /// The position of the variable's declaration, counting from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The same variable, marked with its name so that a model can tell it from another's.
    #[doc(hidden)] // For `Model` alone.
    pub fn named(self, name: &str) -> Self {
        Self { name: number_of(name), ..self }
    }

    /// Whether it is `declared`, as far as its position and its name tell.
    #[doc(hidden)] // For `Model` alone.
    pub fn may_be(self, declared: Self) -> bool {
        self == declared && (self.name == 0 || self.name == declared.name)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Var").field(&self.index).finish()
    }
}

/// Its name, or `v` and its position if that is not at hand.
impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&name_of(self.name).unwrap_or_else(|| format!("v{}", self.index)))
    }
}

impl Index<Var> for [Interval] {
    type Output = Interval;

    #[inline]
    fn index(&self, var: Var) -> &Interval {
        &self[var.index()]
    }
}

impl Index<Var> for Vec<Interval> {
    type Output = Interval;

    #[inline]
    fn index(&self, var: Var) -> &Interval {
        &self[var.index()]
    }
}

impl PartialEq for Var {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Var {}

impl Ord for Var {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.index.cmp(&other.index)
    }
}

impl PartialOrd for Var {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(Ord::cmp(self, other))
    }
}

impl Hash for Var {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

// A reference is `Ord` whether we like it or not, and `Ord::max` is found before `Var::max`. Only a
// second `max` from the standard prelude can make that call ambiguous, and `Iterator` has one.
#[doc(hidden)]
impl Iterator for &Var {
    type Item = Infallible;

    fn next(&mut self) -> Option<Infallible> {
        None
    }
}

/// `Iterator` has these names too. An inherent method comes first, which keeps them unambiguous.
macro_rules! comparisons {
    ($($source:ident $method:ident $output:ty),*) => {
        #[doc(hidden)]
        #[allow(clippy::should_implement_trait)]
        impl Var {$(
            #[inline]
            pub fn $method(&self, other: &Self) -> $output {
                $source::$method(self, other)
            }
        )*}
    };
}

comparisons!(
    Ord cmp Ordering, PartialOrd partial_cmp Option<Ordering>, PartialEq eq bool, PartialEq ne bool,
    PartialOrd lt bool, PartialOrd le bool, PartialOrd gt bool, PartialOrd ge bool
);
