//! Functions: each has one definition, from which every evaluator reads.

mod asymptote;
mod binary;
mod call;
mod macros;
mod power;
mod registry;
mod unary;

use std::fmt;
use std::hash::{Hash, Hasher};

use boxshave_interval::Interval;

use crate::{Expr, Node};
pub use asymptote::Asymptote;
pub use binary::Binary;
pub use call::{Argument, Arguments, Call};
pub use macros::{Definition, Partials};
pub(crate) use power::{as_integer, powi_derivative, powi_regularity};
pub use unary::Unary;

/// How well a function behaves on the whole of its argument, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Regularity {
    /// It may be undefined somewhere.
    Partial,
    /// It is defined everywhere but may jump.
    Defined,
    /// It is defined and continuous.
    Continuous,
}

impl Regularity {
    pub(crate) fn continuous_or(self, continuous: bool) -> Self {
        if continuous { Self::Continuous } else { self }
    }
}

/// A function of one to four reals, built in or made by [`register_function!`](crate::register_function).
///
/// ```
/// # use boxshave_expr::Unary;
/// # use boxshave_interval::Interval;
/// let (ln, x) = (Unary::Ln.function(), [Interval::new(1.0, 2.0)]);
/// let value = ln.value(&x);
/// assert!(ln.is_continuous(&x, value));
/// assert_eq!(ln.slopes(&x, value)[0], Interval::new(0.5, 1.0));
/// ```
///
/// # Panics
/// Each method that takes arguments does, unless there are [`arity`](Self::arity) of them.
#[derive(Clone, Copy)]
pub struct Function(&'static Definition);

impl Function {
    /// The most arguments that a function can have.
    pub const MOST_ARGUMENTS: usize = 4;

    /// Its name in model text.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The names of its arguments.
    pub fn parameters(self) -> &'static [&'static str] {
        self.0.parameters
    }

    /// The number of its arguments.
    #[inline]
    pub fn arity(self) -> usize {
        self.0.parameters.len()
    }

    /// The first paragraph of its doc comment, on one line.
    pub fn summary(self) -> String {
        let lines = self.0.doc.lines().map(str::trim).take_while(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join(" ")
    }

    /// The expression that calls it.
    pub fn of(self, arguments: &[Expr]) -> Expr {
        assert_eq!(arguments.len(), self.arity(), "the number of arguments of `{}`", self.name());
        match self.0.formula {
            Some(formula) => formula(arguments),
            None => Node::Call(self, Arguments::new(arguments.iter().cloned())).into(),
        }
    }

    /// Encloses the values on the part of the box where the function is defined.
    #[inline]
    pub fn value(self, arguments: &[Interval]) -> Interval {
        if arguments.iter().any(|x| x.is_empty()) { Interval::EMPTY } else { (self.0.enclosure)(arguments) }
    }

    /// Whether it is surely defined and continuous on the whole box, where `value` encloses it.
    #[inline]
    pub fn is_continuous(self, arguments: &[Interval], value: Interval) -> bool {
        (self.0.continuous)(arguments, value)
    }

    /// Whether it is surely defined on the whole box, where `value` encloses it.
    pub fn is_defined(self, arguments: &[Interval], value: Interval) -> bool {
        self.regularity(arguments, value) >= Regularity::Defined
    }

    #[inline]
    pub(crate) fn regularity(self, arguments: &[Interval], value: Interval) -> Regularity {
        if self.is_continuous(arguments, value) {
            Regularity::Continuous
        } else if (self.0.defined)(arguments, value) {
            Regularity::Defined
        } else {
            Regularity::Partial
        }
    }

    /// Whether every value is an integer.
    pub(crate) fn is_whole(self) -> bool {
        (self.0.whole)(&[Interval::ENTIRE; Self::MOST_ARGUMENTS][..self.arity()], Interval::ENTIRE)
    }

    /// Whether it is defined and continuous on all the reals.
    pub(crate) fn is_total(self) -> bool {
        self.is_continuous(&[Interval::ENTIRE; Self::MOST_ARGUMENTS][..self.arity()], Interval::ENTIRE)
    }

    /// Whether its definition gives its slopes, without which Newton's method proves no root.
    pub fn has_slopes(self) -> bool {
        self.0.slopes.is_some()
    }

    /// For each argument, encloses every slope along it between two points of the box, provided the
    /// function is continuous there. The entries past the last argument mean nothing.
    #[inline]
    pub fn slopes(self, arguments: &[Interval], value: Interval) -> [Interval; Self::MOST_ARGUMENTS] {
        let mut slopes = [Interval::ENTIRE; Self::MOST_ARGUMENTS];
        if let Some(rule) = self.0.slopes.filter(|_| !value.is_empty()) {
            rule(arguments, value, &mut slopes);
            slopes[..arguments.len()].iter_mut().for_each(|slope| *slope = or_unbounded(*slope));
        }
        slopes
    }

    /// The partial derivatives as expressions, if the definition has them. `value` is the call itself.
    pub fn derivatives(self, arguments: &[Expr], value: &Expr) -> Option<Vec<Expr>> {
        self.0.symbolic.map(|rule| rule(arguments, value))
    }

    /// Narrows the arguments to where the function may be defined and take them into `result`.
    #[inline]
    pub fn reverse(self, result: Interval, arguments: &mut [Interval]) {
        if !result.is_empty() && !arguments.iter().any(|x| x.is_empty()) {
            (self.0.reverse)(result, arguments);
        }
    }

    /// For a function of one real that is continuous on `x`: encloses its second derivative. At a kink
    /// it is a half-line if the function is convex or concave.
    pub fn curvature(self, x: Interval, value: Interval) -> Interval {
        or_unbounded((self.0.curvature)(&[x], value))
    }

    /// How it vanishes or grows along its last argument on this box, where `value` encloses it, if its definition says.
    pub fn asymptote(self, arguments: &[Interval], value: Interval) -> Option<Asymptote> {
        if value.is_empty() { None } else { (self.0.asymptote)(arguments, value) }
    }
}

/// A derivative that has no value (`sqrt` at 0) says nothing about the slope.
#[inline]
fn or_unbounded(derivative: Interval) -> Interval {
    if derivative.is_empty() { Interval::ENTIRE } else { derivative }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.name.hash(state);
    }
}

/// As it is called: `hypot(x, y)`.
impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}({})", self.name(), self.parameters().join(", ")))
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The branch that `chi` takes on the whole of `condition`, if it is one branch.
pub(crate) fn chi_branch<T>(condition: Interval, then: T, otherwise: T) -> Option<T> {
    if condition.is_empty() {
        None
    } else if condition.hi() <= 0.0 {
        Some(then)
    } else {
        (condition.lo() > 0.0).then_some(otherwise)
    }
}

pub(crate) fn chi_value(condition: Interval, then: Interval, otherwise: Interval) -> Interval {
    if condition.is_empty() {
        return Interval::EMPTY;
    }
    chi_branch(condition, then, otherwise).unwrap_or_else(|| then.hull(otherwise))
}
