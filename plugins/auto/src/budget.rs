//! Decides which costly stages are worth running.
//!
//! Each stage has an account, in units of work. A call costs the work it took, and earns the work
//! that the whole strategy needs for as much reduction, times a premium. A stage in debt waits, on a
//! small share of all work done, so that it is tried again now and then. What pays depends on how wide
//! the box is, so each scale has its own accounts. No clock is read: a run is repeatable.

use std::ops::RangeInclusive;

/// The work of a split and of handling a box, and the share of a domain that a split removes.
const SPLIT: (f64, f64) = (200.0, 0.5);
/// The share of all work that each stage gets for nothing.
const ALLOWANCE: f64 = 0.01;
/// An account opens with enough for so many calls, and can save up for so many.
const FIRST_CALLS: f64 = 2.0;
const SAVED_CALLS: f64 = 20.0;
/// Work that is over in a fraction of a millisecond.
const SMALL_WORK: f64 = 1e5;
/// What is left of a scale's totals after each box.
const FADING: f64 = 0.99;
/// The widths told apart, as powers of 2. Each scale spans two of them.
const EXPONENTS: RangeInclusive<i64> = -20..=27;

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
    premiums: Vec<f64>,
    total_work: f64,
}

impl Budget {
    /// A budget for stages with these estimated costs and premiums.
    pub(crate) fn new(stages: impl Iterator<Item = (usize, f64)>) -> Self {
        let (prices, premiums) = stages.map(|(cost, premium)| (cost as f64, premium)).unzip();
        Self {
            scales: vec![Scale::default(); EXPONENTS.count() / 2],
            current: 0,
            prices,
            premiums,
            total_work: 0.0,
        }
    }

    /// Turns to the accounts for a box of these widths.
    pub(crate) fn enter(&mut self, widths: impl ExactSizeIterator<Item = f64>) {
        let ((least, most), count) = (EXPONENTS.into_inner(), widths.len());
        let exponent = |width: f64| ((width.to_bits() >> 52) as i64 - 1023).clamp(least, most);
        let total: i64 = widths.map(|width| exponent(width) - least).sum();
        self.current = total as usize / (2 * count).max(1);
        let scale = &mut self.scales[self.current];
        if scale.credits.is_empty() {
            scale.credits = self.prices.iter().map(|price| (FIRST_CALLS * price).min(SMALL_WORK)).collect();
        }
        scale.work *= FADING;
        scale.gain *= FADING;
        self.book(None, SPLIT.0, SPLIT.1);
    }

    pub(crate) fn allows(&self, stage: usize) -> bool {
        // One call of a stage that is far dearer than everything so far could outlast the whole search.
        self.scales[self.current].credits[stage] >= 0.0
            && self.prices[stage] <= SMALL_WORK + 4.0 * self.total_work
    }

    /// Books a call of a stage, or of the cheap contractors.
    pub(crate) fn book(&mut self, stage: Option<usize>, work: f64, gain: f64) {
        let scale = &mut self.scales[self.current];
        self.total_work += work;
        scale.work += work;
        scale.gain += gain;
        if let Some(stage) = stage {
            self.prices[stage] += 0.25 * (work - self.prices[stage]);
            scale.credits[stage] += self.premiums[stage] * gain * scale.work / scale.gain - work;
        }
        for (credit, price) in scale.credits.iter_mut().zip(&self.prices) {
            *credit = (*credit + ALLOWANCE * work).min(SAVED_CALLS * price);
        }
    }
}
