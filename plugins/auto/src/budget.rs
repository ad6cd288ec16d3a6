//! Decides which costly stages are worth running.
//!
//! Each stage has an account, in units of work. A call costs the work it took, and earns the work
//! that the whole strategy needs for as much reduction, times a premium. A stage in debt waits, on a
//! small share of all work done, so that it is tried again now and then. What pays depends on how wide
//! the box is, so each scale has its own accounts. No clock is read: a run is repeatable.

use boxshave_interval::Interval;

use crate::knob;

/// The work of a split and of handling a box.
const NODE_WORK: f64 = 200.0;
const SCALES: usize = 24;

#[derive(Clone, Default)]
struct Scale {
    /// Fading totals over all stages.
    work: f64,
    gain: f64,
    credits: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Budget {
    scales: Vec<Scale>,
    current: usize,
    /// For each stage, the fading mean work of a call, or at first its own estimate.
    prices: Vec<f64>,
    total_work: f64,
    premium: f64,
    allowance: f64,
    savings: f64,
    start: f64,
    step: f64,
}

impl Budget {
    pub(crate) fn new(estimates: impl Iterator<Item = usize>) -> Self {
        Self {
            scales: vec![Scale::default(); SCALES],
            current: 0,
            prices: estimates.map(|estimate| estimate as f64).collect(),
            total_work: 0.0,
            premium: knob("PREMIUM", 3.0),
            allowance: knob("ALLOW", 0.03),
            savings: knob("SAVE", 20.0),
            start: knob("START", 2.0),
            step: knob("STEP", 2.0),
        }
    }

    /// Turns to the accounts for a box of this size.
    pub(crate) fn enter(&mut self, bounds: &[Interval]) {
        let exponent = |x: &Interval| (((x.hi() - x.lo()).to_bits() >> 52) as i64 - 1023).clamp(-20, 27) + 20;
        let mean = bounds.iter().map(exponent).sum::<i64>() as f64 / bounds.len().max(1) as f64;
        self.current = ((mean / self.step) as usize).min(SCALES - 1);
        let scale = &mut self.scales[self.current];
        if scale.credits.is_empty() {
            scale.credits = self.prices.iter().map(|price| (self.start * price).min(1e5)).collect();
        }
        scale.work *= 0.99;
        scale.gain *= 0.99;
        self.book(None, NODE_WORK, 0.5);
    }

    pub(crate) fn allows(&self, stage: usize) -> bool {
        // One call of a stage that is far dearer than everything so far could outlast the whole search.
        self.scales[self.current].credits[stage] >= 0.0 && self.prices[stage] <= 1e5 + 4.0 * self.total_work
    }

    pub(crate) fn book(&mut self, stage: Option<usize>, work: f64, gain: f64) {
        let scale = &mut self.scales[self.current];
        self.total_work += work;
        scale.work += work;
        scale.gain += gain;
        if let Some(stage) = stage {
            self.prices[stage] += 0.25 * (work - self.prices[stage]);
            scale.credits[stage] += self.premium * gain * scale.work / scale.gain - work;
        }
        for (credit, price) in scale.credits.iter_mut().zip(&self.prices) {
            *credit = (*credit + self.allowance * work).min(self.savings * price);
        }
    }
}
