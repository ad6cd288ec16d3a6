//! ACID: how many variables to shave, and which.

use boxshave_engine::{Contractor, Domains, Infeasible};
use boxshave_expr::{Constraint, Evaluator, Var};
use boxshave_interval::{Interval, Simd};

use crate::Acid;
use crate::shaver::Shaver;

/// Of every so many calls, the first few shave twice as many variables to see what that gains.
const CYCLE: u64 = 400;
const LEARNING: u64 = 20;

#[derive(Clone)]
pub(crate) struct Adaptive<S> {
    shaver: Shaver<S>,
    evaluators: Vec<(Evaluator, Interval)>,
    least_gain: f64,
    order: Vec<Var>,
    smears: Vec<f64>,
    calls: u64,
    /// How many variables to shave, and the most.
    count: usize,
    most: usize,
    /// The sum, over this cycle's learning calls, of how many were worth shaving.
    useful: usize,
}

impl<S: Simd> Adaptive<S> {
    pub(crate) fn new(shaver: Shaver<S>, constraints: &[Constraint], options: &Acid) -> Self {
        let order = shaver.scope().to_vec();
        let variables = order.iter().chain(constraints.iter().flat_map(Constraint::variables));
        Self {
            smears: vec![0.0; variables.max().map_or(0, |last| last.index() + 1)],
            evaluators: constraints.iter().map(|c| (c.evaluator(), c.inner_range())).collect(),
            most: options.variables.min(2 * order.len()),
            least_gain: options.gain * order.len() as f64,
            count: order.len().div_ceil(2),
            shaver,
            order,
            calls: 0,
            useful: 0,
        }
    }

    fn sort_by_smear(&mut self, domains: &mut Domains) {
        self.smears.fill(0.0);
        for (evaluator, range) in &mut self.evaluators {
            evaluator.add_relative_smear(domains.as_slice(), *range, &mut self.smears);
            domains.record_work(2, 2 * evaluator.tape().cost());
        }
        self.order.sort_by(|a, b| self.smears[b.index()].total_cmp(&self.smears[a.index()]));
    }

    /// Shaves `count` variables, and sets `useful` to the rank of the last that was worth it.
    fn shave(&mut self, count: usize, useful: &mut usize, domains: &mut Domains) -> Result<(), Infeasible> {
        if count > 0 {
            self.shaver.prepare(domains);
            self.sort_by_smear(domains);
        }
        for (rank, &var) in (1..=count).zip(self.order.iter().cycle()) {
            let gain = self.shaver.shave(var, domains);
            if gain.ok().is_none_or(|gain| gain > self.least_gain) {
                *useful = rank;
            }
            if gain.map(|_| domains.should_stop())? {
                break;
            }
        }
        Ok(())
    }
}

impl<S: Simd> Contractor for Adaptive<S> {
    fn scope(&self) -> &[Var] {
        self.shaver.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let phase = self.calls % CYCLE;
        self.calls += 1;
        if phase == LEARNING {
            self.count = (std::mem::take(&mut self.useful) as f64 / LEARNING as f64).round() as usize;
        }
        if phase >= LEARNING {
            return self.shave(self.count, &mut 0, domains);
        }
        let mut useful = 0;
        let result = self.shave((2 * self.count).max(2).min(self.most), &mut useful, domains);
        self.useful += useful;
        result
    }

    fn cost(&self) -> usize {
        self.shaver.cost() * self.order.len().min(self.most)
    }
}
