//! Some terms of a constraint as a program of their own, so that terms of one shape give equal programs.

use boxshave_expr::{Slot, Unary};
use smallvec::SmallVec;

use super::outline::{Cell, Operation, Outline, Term};

/// A position in a program.
pub(super) type Value = u8;

/// A longer program would need more memory than a routine has.
const MOST_STEPS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// The variable that is being narrowed. It and the next two each take the next link.
    Argument,
    Cell,
    /// A cell that holds one number.
    Point,
    Add(Value, Value),
    Sub(Value, Value),
    Neg(Value),
    /// The second is positive and bounded.
    Scale(Value, Value),
    Mul(Value, Value),
    Div(Value, Value),
    Power(Value, i8),
    Function(Unary, Value),
}

/// Its value is that of its last step.
pub(super) type Program = SmallVec<[Step; 16]>;

pub(super) type Links = SmallVec<[Cell; 16]>;

pub(super) struct Piece<'a> {
    outline: &'a Outline,
    argument: Option<Slot>,
    pub(super) program: Program,
    /// The cells that the steps read, in order.
    pub(super) links: Links,
    /// For each step, whether it depends on the argument.
    varies: SmallVec<[bool; 16]>,
    slots: SmallVec<[(Slot, Value); 8]>,
}

impl<'a> Piece<'a> {
    /// The sum of a cell, if given, and the terms, as a function of `argument`, if given. It is `None` if it is too long.
    pub(super) fn new(
        outline: &'a Outline,
        argument: Option<Slot>,
        start: Option<Cell>,
        terms: impl Iterator<Item = Term> + Clone,
    ) -> Option<Self> {
        let (program, links, varies, slots) = Default::default();
        let mut piece = Self { outline, argument, program, links, varies, slots };
        piece.sum(start, terms, 0).map(|_| piece)
    }

    #[inline(always)]
    fn push(&mut self, step: Step, operands: &[Value]) -> Option<Value> {
        self.varies.push(step == Step::Argument || operands.iter().any(|&it| self.varies[usize::from(it)]));
        self.program.push(step);
        (self.program.len() <= MOST_STEPS).then(|| (self.program.len() - 1) as Value)
    }

    fn read(&mut self, step: Step, cell: Cell) -> Option<Value> {
        self.links.push(cell);
        self.push(step, &[])
    }

    fn slot(&mut self, slot: Slot, depth: usize) -> Option<Value> {
        if let Some(&(_, known)) = self.slots.iter().find(|(known, _)| *known == slot) {
            return Some(known);
        }
        let depth = Some(depth + 1).filter(|&depth| depth < MOST_STEPS)?;
        let value = match self.outline.operation(slot) {
            None => self.read(if self.argument == Some(slot) { Step::Argument } else { Step::Cell }, slot),
            Some(Operation::Sum(offset, start, end)) => {
                self.sum(offset, self.outline.terms[start as usize..end as usize].iter().copied(), depth)
            }
            Some(operation @ (Operation::Mul(a, b) | Operation::Div(a, b))) => {
                let [a, b] = [self.slot(a, depth)?, self.slot(b, depth)?];
                self.push(
                    if matches!(operation, Operation::Mul(..)) { Step::Mul(a, b) } else { Step::Div(a, b) },
                    &[a, b],
                )
            }
            Some(Operation::Power(x, n)) => {
                self.slot(x, depth).and_then(|x| self.push(Step::Power(x, n as i8), &[x]))
            }
            Some(Operation::Function(function, x)) => {
                self.slot(x, depth).and_then(|x| self.push(Step::Function(function, x), &[x]))
            }
        }?;
        self.slots.push((slot, value));
        Some(value)
    }

    fn sum(
        &mut self,
        start: Option<Cell>,
        terms: impl Iterator<Item = Term> + Clone,
        depth: usize,
    ) -> Option<Value> {
        let mut total = match start {
            Some(cell) => Some(self.read(Step::Cell, cell)?),
            None => None,
        };
        // What does not vary is added first, and so only once, before the loop.
        for is_last_pass in [false, true] {
            for term in terms.clone() {
                let mut x = self.slot(term.slot, depth)?;
                if self.varies[usize::from(x)] != is_last_pass {
                    continue;
                }
                if let Some((cell, is_point)) = term.factor {
                    let factor = self.read(if is_point { Step::Point } else { Step::Cell }, cell)?;
                    x = self.push(Step::Scale(x, factor), &[x])?;
                }
                total = Some(match (total, term.is_negative) {
                    (None, false) => x,
                    (None, true) => self.push(Step::Neg(x), &[x])?,
                    (Some(total), false) => self.push(Step::Add(total, x), &[total, x])?,
                    (Some(total), true) => self.push(Step::Sub(total, x), &[total, x])?,
                });
            }
        }
        total
    }
}
