//! What a contractor does, if that is only HC4.

use boxshave_expr::Constraint;

/// Constraints on which a contractor runs [`Evaluator::revise`](boxshave_expr::Evaluator::revise), and when
/// it runs one again. See [`Contractor::revisions`](crate::Contractor::revisions).
#[derive(Clone, Debug)]
pub struct Revisions {
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) waking: Waking,
}

/// The options of [`ac3`](crate::ac3) that say when a domain wakes its readers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waking {
    pub(crate) ratio: f64,
    pub(crate) floor: f64,
    pub(crate) tolerance: f64,
}

impl Waking {
    #[inline]
    pub(crate) fn least_width(self, start: f64) -> f64 {
        let floor = if start.is_finite() { self.floor * start } else { 0.0 };
        floor.max(self.tolerance * start.min(1.0))
    }
}

impl Revisions {
    /// One pass over one constraint.
    pub fn of(constraint: Constraint) -> Self {
        Self { constraints: vec![constraint], waking: Waking { ratio: 1.0, floor: 0.0, tolerance: 0.0 } }
    }

    /// The constraints.
    #[inline]
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The share by which a domain must shrink for the constraints on it to run again.
    #[inline]
    pub fn ratio(&self) -> f64 {
        self.waking.ratio
    }

    /// The width under which a domain wakes no constraint, given its width at the start.
    #[inline]
    pub fn least_width(&self, start: f64) -> f64 {
        self.waking.least_width(start)
    }
}
