//! Shaving with constructive disjunction: 3BCID (Trombettoni and Chabert) and its adaptive form
//! ACID (Neveu, Trombettoni and Araya).

mod adaptive;
mod lanes;
mod shaver;

use boxshave_engine::{Contractor, Domains, Infeasible, register_contractor};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::{Simd, SimdVisitor, with_best_simd};

use adaptive::Adaptive;
use shaver::Shaver;

register_contractor! {
    /// Cuts each domain into slices, runs a strategy on them, and keeps the hull of what is left (3BCID).
    name: cid,
    options: Cid {
        /// How many slices a domain is cut into.
        slices: usize = 8 => 2..=1000,
    },
    around: |options, inner, context| {
        Ok(with_best_simd(Factory { inner: context.build(inner)?, slices: options.slices, adaptation: None }))
    },
}

register_contractor! {
    /// As cid, on the variables of greatest smear, and learning as it goes how many are worth it.
    name: acid,
    options: Acid {
        /// How many slices a domain is cut into.
        slices: usize = 8 => 2..=1000,
        /// The mean share of all domains that shaving one variable must remove to be worth it.
        gain: f64 = 0.005 => 0.0..1.0,
        /// The most variables to shave in one call.
        variables: usize = 1_000_000 => 1..=1_000_000,
    },
    around: |options, inner, context| {
        let adaptation = Some((context.constraints(), options));
        Ok(with_best_simd(Factory { inner: context.build(inner)?, slices: options.slices, adaptation }))
    },
}

struct Factory<'a> {
    inner: Box<dyn Contractor>,
    slices: usize,
    /// For `acid`, the constraints and its options.
    adaptation: Option<(&'a [Constraint], &'a Acid)>,
}

impl SimdVisitor for Factory<'_> {
    type Output = Box<dyn Contractor>;

    fn visit<S: Simd>(self) -> Self::Output {
        let shaver = Shaver::<S>::new(self.inner, self.slices);
        match self.adaptation {
            Some((constraints, options)) => Adaptive::new(shaver, constraints, options).into(),
            None => EveryVariable(shaver).into(),
        }
    }
}

#[derive(Clone)]
struct EveryVariable<S>(Shaver<S>);

impl<S: Simd> Contractor for EveryVariable<S> {
    fn scope(&self) -> &[Var] {
        self.0.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.0.prepare(domains);
        for position in 0..self.scope().len() {
            self.0.shave(self.scope()[position], domains)?;
            if domains.should_stop() {
                break;
            }
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        self.0.cost() * self.scope().len()
    }
}
