//! One constraint of a formula.

use boxshave_expr::{Constraint, Evaluator};
use boxshave_interval::Interval;

use super::{Linearisation, Truth};
use crate::{Domains, Infeasible};

#[derive(Clone)]
pub(crate) struct Atom {
    constraint: Constraint,
    evaluator: Evaluator,
    /// Its error shrinks with the square of the box, where HC4's on a repeated variable only shrinks with the box.
    mean_value: Option<Box<Linearisation>>,
}

/// The two inequalities that `f in [a, b]` is. Each can fail on one side alone, which contraction can use.
pub(super) fn sides(constraint: &Constraint) -> Option<[Constraint; 2]> {
    let (range, inner) = (constraint.range(), constraint.inner_range());
    let side = |ray: Interval| Constraint::new(constraint.expr().clone(), range + ray, inner + ray);
    (inner.is_bounded() && inner.lo() < inner.hi()).then(|| [side((0.0..).into()), side((..=0.0).into())])
}

/// Whether a constraint holds on a box where its expression has this value.
#[inline]
pub(crate) fn truth_of(constraint: &Constraint, value: Interval, is_defined: impl FnOnce() -> bool) -> Truth {
    if !value.overlaps(constraint.range()) {
        Truth::False
    } else if value.is_subset(constraint.inner_range()) && is_defined() {
        Truth::True
    } else {
        Truth::Unknown
    }
}

impl Atom {
    pub(crate) fn new(constraint: &Constraint) -> Self {
        Self { constraint: constraint.clone(), evaluator: constraint.evaluator(), mean_value: None }
    }

    pub(super) fn sharpened(mut self, is_sharp: bool) -> Self {
        if is_sharp
            && !self.constraint.is_equation()
            && !self.constraint.tape().repeated_variables().is_empty()
        {
            self.mean_value = Some(Linearisation::new(std::slice::from_ref(&self.constraint)).into());
        }
        self
    }

    pub(crate) fn constraint(&self) -> &Constraint {
        &self.constraint
    }

    pub(super) fn value(&mut self, bounds: &[Interval]) -> Interval {
        self.evaluator.evaluate(bounds)
    }

    pub(crate) fn truth(&mut self, bounds: &[Interval]) -> Truth {
        let value = self.value(bounds);
        truth_of(&self.constraint, value, || self.evaluator.is_defined())
    }

    /// The slopes on the box of the last [`truth`](Self::truth), unless it may jump there.
    pub(super) fn slopes(&mut self) -> Option<(&Constraint, &[Interval])> {
        self.evaluator.is_continuous().then(|| (&self.constraint, self.evaluator.gradient()))
    }

    pub(super) fn is_integer(&mut self, bounds: &[Interval]) -> Truth {
        match self.value(bounds) {
            value if value.integers().is_empty() => Truth::False,
            value if value.is_point() && self.evaluator.is_defined() => Truth::True,
            _ => Truth::Unknown,
        }
    }

    pub(super) fn restrict(&mut self, domains: &mut Domains, range: Interval) -> Result<(), Infeasible> {
        let mut narrowed = self.evaluator.revise(domains.as_slice(), range).ok_or(Infeasible)?;
        narrowed.try_for_each(|(var, to)| domains.narrow(var, to))?;
        drop(narrowed);
        if let Some(form) = &mut self.mean_value
            && form.load_with(domains.as_slice(), |_| range).is_some()
        {
            form.narrow(domains)?;
        }
        Ok(())
    }

    /// Keeps the closure of the points where the constraint does not hold.
    pub(super) fn exclude(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let (value, allowed) = (self.value(domains.as_slice()), self.constraint.inner_range());
        if allowed.is_empty() || !self.evaluator.is_defined() {
            return Ok(());
        }
        match (value.lo() < allowed.lo(), value.hi() > allowed.hi()) {
            (false, false) => Err(Infeasible),
            (true, false) => self.restrict(domains, Interval::new(value.lo(), allowed.lo())),
            (false, true) => self.restrict(domains, Interval::new(allowed.hi(), value.hi())),
            (true, true) => Ok(()),
        }
    }
}
