//! Decides which stages are worth running on a box.
//!
//! A call saves some share of the search below the box: all of it if it refutes the box. So a stage runs
//! where its usual saving, on the work that the box is expected to need, covers its usual cost. Whenever
//! cheap stages let a subtree grow, the box beside it is expected to need as much, and dear ones step in. No
//! clock is read, so a run is repeatable.

use std::ops::RangeInclusive;

/// How many times its saving a stage may cost. Running one in vain costs a few times the work at most,
/// while leaving one out can cost any amount.
const OPTIMISM: f64 = 2.5;
/// What a stage is hoped to save before its first call.
const FIRST_SAVING: f64 = 0.3;
/// Every stage is taken to save this share at least, so that it is tried again on the largest boxes.
const LEAST_SAVING: f64 = 0.001;
/// The means run over about so many calls.
const MEMORY: f64 = 30.0;
/// The widths told apart, as powers of 2. What a stage saves depends on how wide the box is.
const EXPONENTS: RangeInclusive<i64> = -20..=27;

/// A mean in which old values fade.
#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.count = (self.count + 1.0).min(MEMORY);
        self.value += (value - self.value) / self.count;
    }
}

#[derive(Clone)]
pub(crate) struct Budget {
    optimism: f64,
    /// For each stage, the work of a call.
    costs: Vec<Mean>,
    /// For each stage, the share that a call saves: on any box, and then for each width.
    savings: Vec<Mean>,
    /// The work so far, and how much that was after each stage's last call.
    work: f64,
    last_calls: Vec<f64>,
    /// What all the stages remove from a box that they do not refute.
    usual_gain: Mean,
    /// Where the savings for the present box start.
    first: usize,
}

impl Budget {
    /// A budget for stages with these estimated costs. The rim of a region must be paved whatever runs, so there a
    /// stage has to earn its cost.
    pub(crate) fn new(costs: impl Iterator<Item = usize>, is_region: bool) -> Self {
        let costs: Vec<Mean> = costs.map(|cost| Mean { value: cost as f64, count: 0.0 }).collect();
        let savings = vec![Mean::default(); costs.len() * (1 + EXPONENTS.count() / 2)];
        Self {
            optimism: if is_region { 1.0 } else { OPTIMISM },
            work: 0.0,
            last_calls: vec![0.0; costs.len()],
            costs,
            savings,
            usual_gain: Mean::default(),
            first: 0,
        }
    }

    /// Turns to a box of these widths.
    pub(crate) fn enter(&mut self, widths: impl ExactSizeIterator<Item = f64>) {
        let ((least, most), count) = (EXPONENTS.into_inner(), widths.len());
        let exponent = |width: f64| ((width.to_bits() >> 52) as i64 - 1023).clamp(least, most);
        let total: i64 = widths.map(|width| exponent(width) - least).sum();
        self.first = (1 + total as usize / (2 * count).max(1)) * self.costs.len();
    }

    /// The share of a box's work that a stage is hoped to save, for each unit of its own.
    fn promise(&self, stage: usize) -> f64 {
        let (anywhere, here) = (self.savings[stage], self.savings[self.first + stage]);
        let guess = anywhere.value + FIRST_SAVING / (1.0 + anywhere.count);
        let saving = (here.value * here.count + guess) / (here.count + 1.0);
        (saving + LEAST_SAVING) / (self.costs[stage].value + 1.0)
    }

    /// Half the work since a stage's last call is taken to have been for want of it, if that is more than `expected`.
    fn pays(&self, stage: usize, expected: f64) -> bool {
        self.optimism * self.promise(stage) * expected.max(0.5 * (self.work - self.last_calls[stage])) >= 1.0
    }

    /// The most promising of the open stages that pay, on a box that is expected to need so much work.
    pub(crate) fn choose(&self, expected: f64, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        let paying = (0..self.costs.len()).filter(|&stage| is_open(stage) && self.pays(stage, expected));
        paying.max_by(|&a, &b| self.promise(a).total_cmp(&self.promise(b)))
    }

    /// Whether a stage does not pay, and one that is clearly better will run in its place.
    pub(crate) fn can_spare(&self, stage: usize, expected: f64) -> bool {
        let is_better = |other: usize| self.promise(other) > OPTIMISM * self.promise(stage);
        !self.pays(stage, expected) && self.choose(expected, is_better).is_some()
    }

    /// All the work so far.
    pub(crate) fn work(&self) -> f64 {
        self.work
    }

    /// Books work that is no stage's.
    pub(crate) fn spend(&mut self, work: f64) {
        self.work += work;
    }

    /// Books a call that removed these shares of the domains in all, or `None` if it refuted the box.
    pub(crate) fn book(&mut self, stage: usize, work: f64, gain: Option<f64>) {
        // A stage that is still waiting to start has shown nothing.
        if work == 0.0 {
            return;
        }
        self.work += work;
        self.last_calls[stage] = self.work;
        self.costs[stage].add(work);
        // A split, and what the stages then remove, halves the search.
        let halving = 0.5 + self.usual_gain.value;
        let saving = gain.map_or(1.0, |gain| gain / (gain + halving));
        [stage, self.first + stage].into_iter().for_each(|index| self.savings[index].add(saving));
    }

    /// Books what all the calls removed from a box that is left.
    pub(crate) fn leave(&mut self, gain: f64) {
        self.usual_gain.add(gain);
    }
}
