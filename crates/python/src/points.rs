//! Seeded points within the domains of a model.

use std::collections::VecDeque;

use boxshave::expr::{Evaluator, Tape};
use boxshave::{Expr, Interval, Model};

use crate::domain::declared;

/// How many boxes are looked into for one point.
pub const MOST_BOXES: usize = 64;

#[derive(Clone, Copy)]
pub enum Signs {
    Positive,
    Negative,
    Mixed,
}

pub struct Points {
    domains: Vec<Interval>,
    are_integers: Vec<bool>,
    state: u64,
}

impl Points {
    pub fn new(model: &Model) -> Self {
        Self {
            domains: declared(model),
            are_integers: model.vars().map(|it| model.is_integer(it)).collect(),
            state: 0,
        }
    }

    /// A point whose entries have about this size and these signs, where the domains allow that.
    pub fn near(&mut self, size: f64, signs: Signs) -> Vec<f64> {
        self.inside(&self.domains.clone(), size, signs)
    }

    /// A point where the expression is strictly inside `range`, if a short search finds one.
    pub fn where_within(&mut self, expr: &Expr, range: Interval) -> Option<Vec<f64>> {
        let mut evaluator = Evaluator::new(Tape::compile([expr]));
        let mut boxes = VecDeque::from([self.domains.clone()]);
        for _ in 0..MOST_BOXES {
            let mut domains = boxes.pop_front()?;
            let Some(narrowed) = evaluator.revise(&domains, range) else { continue };
            narrowed.for_each(|(var, to)| domains[var.index()] = to);
            let point = self.inside(&domains, 1.0, Signs::Mixed);
            let value = evaluator.evaluate_with(|_, var| point[var.index()].into());
            if !value.is_empty() && value.is_interior(range) && self.allows(&point) {
                return Some(point);
            }
            let variables = evaluator.tape().variables();
            let at = variables.get((self.fraction() * variables.len() as f64) as usize)?.index();
            for half in
                [Interval::new(domains[at].lo(), point[at]), Interval::new(point[at], domains[at].hi())]
            {
                domains[at] = half;
                boxes.push_back(domains.clone());
            }
        }
        None
    }

    fn allows(&self, point: &[f64]) -> bool {
        self.domains.iter().zip(point).all(|(domain, &x)| domain.contains(x))
    }

    fn inside(&mut self, domains: &[Interval], size: f64, signs: Signs) -> Vec<f64> {
        let entry = |(index, &domain): (usize, &Interval)| {
            let x = self.number_in(domain, size, signs);
            if self.are_integers[index] { x.round() } else { x }
        };
        domains.iter().enumerate().map(entry).collect()
    }

    fn number_in(&mut self, domain: Interval, size: f64, signs: Signs) -> f64 {
        let (lo, hi, share) = (domain.lo(), domain.hi(), self.fraction());
        let magnitude = size * (0.1 + 1.9 * share);
        let wanted = match signs {
            Signs::Positive => magnitude,
            Signs::Negative => -magnitude,
            Signs::Mixed => magnitude.copysign(self.fraction() - 0.5),
        };
        let step_from = |end: f64| magnitude.max(share * end.abs());
        let x = match (lo.is_finite(), hi.is_finite()) {
            _ if domain.contains(wanted) => wanted,
            (true, true) => lo * (1.0 - share) + hi * share,
            (true, false) => lo + step_from(lo),
            _ => hi - step_from(hi),
        };
        x.max(lo).min(hi).clamp(f64::MIN, f64::MAX)
    }

    /// SplitMix64, as a number from 0 up to 1.
    fn fraction(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }
}
