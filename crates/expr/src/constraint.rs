//! A constraint: an expression and the range it must lie in.

use std::sync::{Arc, OnceLock};

use boxshave_interval::Interval;

use crate::{Evaluator, Expr, Tape, Var};

/// An equation, an inequality or `f in [a, b]`. It holds where its expression is defined and lies
/// in its range.
///
/// Make one with [`Expr::equals`], [`Expr::at_most`], [`Expr::at_least`] or [`Expr::within`].
#[derive(Clone, Debug)]
pub struct Constraint(Arc<Statement>);

#[derive(Debug)]
struct Statement {
    expr: Expr,
    range: Interval,
    inner_range: Interval,
    tape: OnceLock<Tape>,
}

/// A constraint equals its clones only.
impl PartialEq for Constraint {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Constraint {
    /// `expr` must lie in a set that is inside `range` and holds `inner_range`. The methods of
    /// [`Expr`] are simpler where that set is known exactly.
    pub fn new(expr: Expr, range: Interval, inner_range: Interval) -> Self {
        let inner_range = inner_range.intersect(range);
        Self(Arc::new(Statement { expr, range, inner_range, tape: OnceLock::new() }))
    }

    /// The same range for another expression.
    #[must_use]
    pub fn with_expr(&self, expr: Expr) -> Self {
        Self::new(expr, self.0.range, self.0.inner_range)
    }

    /// The constrained expression: the left side minus the right, for a comparison.
    #[inline]
    pub fn expr(&self) -> &Expr {
        &self.0.expr
    }

    /// Every value that may be allowed. Prune with this.
    #[inline]
    pub fn range(&self) -> Interval {
        self.0.range
    }

    /// The values that are surely allowed. Prove with this. It is smaller than
    /// [`range`](Self::range) only if a bound is inexact.
    #[inline]
    pub fn inner_range(&self) -> Interval {
        self.0.inner_range
    }

    /// Whether exactly one value is allowed.
    #[inline]
    pub fn is_equation(&self) -> bool {
        self.0.range.is_point()
    }

    /// The expression's tape, compiled on first use and then shared.
    #[inline]
    pub fn tape(&self) -> &Tape {
        self.0.tape.get_or_init(|| Tape::compile([&self.0.expr]))
    }

    /// The variables that the constraint depends on, in declaration order.
    #[inline]
    pub fn variables(&self) -> &[Var] {
        self.tape().variables()
    }

    /// A new evaluator of the expression.
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.tape().clone())
    }
}
