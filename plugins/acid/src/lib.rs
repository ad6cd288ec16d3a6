//! Shaving with constructive disjunction: 3BCID (Trombettoni and Chabert) and its adaptive form
//! ACID (Neveu, Trombettoni and Araya).

mod adaptive;
mod shaver;

use boxshave_engine::{Contractor, Domains, Infeasible, register_contractor};
use boxshave_expr::Var;

use adaptive::Adaptive;
use shaver::Shaver;

register_contractor! {
    /// Cuts each domain into slices, runs a strategy on them, and keeps the hull of what is left (3BCID).
    name: cid,
    options: Cid {
        /// How many slices a domain is cut into.
        slices: usize = 8 => 2..=1000,
    },
    around: |options, inner, context| Ok(EveryVariable(Shaver::new(context.build(inner)?, options.slices))),
}

register_contractor! {
    /// As cid, on the variables of greatest smear, and learning as it goes how many are worth it.
    name: acid,
    options: Acid {
        /// How many slices a domain is cut into.
        slices: usize = 8 => 2..=1000,
        /// The mean share of all domains that shaving one variable must remove to be worth it.
        gain: f64 = 0.005 => 0.0..1.0,
    },
    around: |options, inner, context| {
        let shaver = Shaver::new(context.build(inner)?, options.slices);
        Ok(Adaptive::new(shaver, context.constraints(), options.gain))
    },
}

#[derive(Clone)]
struct EveryVariable(Shaver);

impl Contractor for EveryVariable {
    fn scope(&self) -> &[Var] {
        self.0.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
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
