//! Forward passes over many tapes in the memory of one.

use boxshave_interval::Interval;

use crate::Tape;
use crate::forward::Memory;
use crate::function::Regularity;

/// Does what an [`Evaluator`](crate::Evaluator) does forward, for any tape. One evaluator for each constraint of a
/// large model takes longer to allocate than to run.
#[doc(hidden)] // For the engine and the search alone.
#[derive(Clone, Default)]
pub struct Workspace(Memory);

/// A tape that has just been evaluated. The methods are those of [`Evaluator`](crate::Evaluator).
#[doc(hidden)]
pub struct Evaluation<'a> {
    tape: &'a Tape,
    memory: &'a mut Memory,
}

impl Workspace {
    #[inline]
    pub fn evaluate<'a>(&'a mut self, tape: &'a Tape, domains: &[Interval]) -> Evaluation<'a> {
        let memory = &mut self.0;
        memory.make_room(tape);
        memory.load(tape, |_, var| domains[var.index()]);
        memory.run(tape);
        Evaluation { tape, memory }
    }
}

impl Evaluation<'_> {
    #[inline]
    pub fn value(&self) -> Interval {
        self.memory.output(self.tape)
    }

    pub fn values(&self) -> &[Interval] {
        &self.memory.values[..self.tape.slot_count()]
    }

    pub fn is_defined(&mut self) -> bool {
        self.memory.regularity(self.tape) >= Regularity::Defined
    }

    pub fn is_continuous(&mut self) -> bool {
        self.memory.is_continuous(self.tape)
    }
}
