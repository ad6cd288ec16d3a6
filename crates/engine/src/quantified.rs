//! Formulas with a bound variable.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::{Formula, FormulaKind};

/// A bound variable, its domain, and the formula in which it is bound.
#[derive(Clone, Debug)]
pub struct Quantified {
    pub(crate) var: Var,
    pub(crate) name: String,
    pub(crate) domain: Interval,
    pub(crate) body: Formula,
}

/// A variable that is far beyond those of any model, and that no other quantifier has.
pub(crate) fn fresh_variable(name: &str) -> Var {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    Var::from_index((COUNT.fetch_add(1, Relaxed) | 1 << 31) as usize).named(name)
}

impl Quantified {
    fn new(name: &str, domain: Interval, body: impl FnOnce(Var) -> Formula) -> Box<Self> {
        let var = fresh_variable(name);
        Box::new(Self { var, name: name.to_owned(), domain, body: body(var) })
    }

    /// The variable, which is no model's.
    pub fn var(&self) -> Var {
        self.var
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values that it ranges over.
    pub fn domain(&self) -> Interval {
        self.domain
    }

    /// What must hold.
    pub fn body(&self) -> &Formula {
        &self.body
    }
}

impl Formula {
    /// `body` holds for some value in `domain`. The variable that it gets is not the model's, so no result lists it.
    /// For an integer, join [`Formula::integer`] of it to the body with `&`.
    ///
    /// ```
    /// # use boxshave_engine::{Formula, Model, Propagator, Truth};
    /// # use boxshave_hc4::hc4;
    /// let mut model = Model::new();
    /// let (x, y) = (model.var("x", -3..=3), model.var("y", -3..=3));
    /// // A unit disc, swept from (-1, 0) to (1, 0).
    /// model.add(Formula::exists("p", -1..=1, |p| ((x - p).sqr() + y.sqr()).at_most(1)));
    ///
    /// let mut propagator = Propagator::new(&model, &hc4())?;
    /// assert_eq!(propagator.truth(&[1.5.into(), 0.5.into()]), Truth::True);
    /// assert_eq!(propagator.truth(&[1.9.into(), 0.9.into()]), Truth::False);
    /// # Ok::<(), boxshave_engine::BuildError>(())
    /// ```
    pub fn exists<F: Into<Self>>(
        name: &str,
        domain: impl Into<Interval>,
        body: impl FnOnce(Var) -> F,
    ) -> Self {
        Self(FormulaKind::Exists(Quantified::new(name, domain.into(), |var| body(var).into())))
    }

    /// `body` holds for every value in `domain`, as in [`exists`](Self::exists).
    /// For an integer, join the negation of [`Formula::integer`] of it to the body with `|`.
    pub fn for_all<F: Into<Self>>(
        name: &str,
        domain: impl Into<Interval>,
        body: impl FnOnce(Var) -> F,
    ) -> Self {
        Self(FormulaKind::ForAll(Quantified::new(name, domain.into(), |var| body(var).into())))
    }

    /// Every quantifier in it, outermost first.
    pub(crate) fn quantifiers(&self) -> Vec<&Quantified> {
        let own = match &self.0 {
            FormulaKind::Exists(it) | FormulaKind::ForAll(it) => Some(&**it),
            _ => None,
        };
        own.into_iter().chain(self.parts().iter().flat_map(Self::quantifiers)).collect()
    }
}
