//! Working memory for the equations of a system, of which a large one would not stay in the cache.

use boxshave_expr::{Evaluator, Tape};

/// A tape looks among so many of the latest evaluators for one of its shape.
const RECENT: usize = 8;
/// Beyond so many operations in all, a new evaluator on memory just freed is quicker than one that was kept.
const MOST_COST: usize = 8_000;

#[derive(Clone, Default)]
pub(crate) struct Evaluators {
    kept: Vec<Evaluator>,
    cost: usize,
    passing: Option<Evaluator>,
}

impl Evaluators {
    /// The place of an evaluator that is kept for this tape's steps, if there is room for one.
    pub(crate) fn place_for(&mut self, tape: &Tape) -> Option<u32> {
        // Tapes that differ in their variables alone have their steps at one address.
        let is_alike = |other: &Tape| !tape.steps().is_empty() && std::ptr::eq(tape.steps(), other.steps());
        let mut recent = (0..self.kept.len()).rev().take(RECENT);
        if let Some(place) = recent.find(|&place| is_alike(self.kept[place].tape())) {
            return Some(place as u32);
        }
        (self.cost < MOST_COST || self.kept.len() < RECENT).then(|| {
            self.cost += tape.cost();
            self.kept.push(Evaluator::new(tape.clone()));
            self.kept.len() as u32 - 1
        })
    }

    /// An evaluator of the tape's steps. Its variables may be another tape's, so give it domains by position.
    #[inline]
    pub(crate) fn get(&mut self, place: Option<u32>, tape: &Tape) -> &mut Evaluator {
        match place {
            Some(place) => &mut self.kept[place as usize],
            None => self.passing.insert(Evaluator::new(tape.clone())),
        }
    }
}
