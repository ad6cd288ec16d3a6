//! The shape of a constraint: its tape without the variables' names and the constants' values.

use std::hash::{Hash, Hasher};

use boxshave_expr::{Binary, Constraint, Slot, Step, Unary, Var};
use boxshave_interval::Interval;
use smallvec::SmallVec;

/// A place in a contractor's memory. First come the variables, then the constants, and then the working cells.
pub(super) type Cell = u32;

/// A higher power would take many instructions, and overflow on most domains.
const HIGHEST_POWER: i32 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) slot: Slot,
    pub(super) is_negative: bool,
    /// The cell of the coefficient's magnitude, and whether that is one number. It is `None` for 1.
    pub(super) factor: Option<(Cell, bool)>,
}

/// One multiplication, where the derived hash takes one for each field.
impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let factor = self.factor.map_or(0, |(_, is_point)| 2 + 2 * u32::from(is_point));
        state.write_u32(self.slot << 3 | factor | u32::from(self.is_negative));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The cell of the constant unless it is 0, and the range of the terms.
    Sum(Option<Cell>, u32, u32),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Power(Slot, i32),
    Function(Unary, Slot),
}

/// Constraints with equal outlines share one plan.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    /// For each variable, whether it is to be narrowed.
    pub(super) targets: SmallVec<[bool; 16]>,
    /// The slots after the variables. The last is a sum that must be 0.
    pub(super) operations: SmallVec<[Operation; 16]>,
    pub(super) terms: SmallVec<[Term; 16]>,
    /// The number of variables and constants.
    pub(super) cells: Cell,
}

impl Outline {
    /// The outline and the constants, unless a step is one that kernels have no code for.
    pub(super) fn new(constraint: &Constraint, targets: &[Var]) -> Option<(Self, SmallVec<[Interval; 16]>)> {
        let (tape, variables) = (constraint.tape(), constraint.variables());
        let (mut constants, mut operations, mut terms) =
            (SmallVec::<[Interval; 16]>::new(), SmallVec::new(), SmallVec::new());
        let mut constant = |value: Interval| {
            constants.push(value);
            (variables.len() + constants.len() - 1) as Cell
        };
        let ends_in_sum = matches!(tape.steps().last(), Some(Step::Sum(_)))
            && tape.outputs()[0] as usize + 1 == tape.slot_count();
        for (position, step) in (1..).zip(tape.steps()) {
            operations.push(match *step {
                Step::Sum(sum) => {
                    let start = terms.len() as u32;
                    terms.extend(tape.terms(&sum).iter().map(|term| {
                        let magnitude = term.coefficient().abs();
                        let factor =
                            (magnitude != Interval::ONE).then(|| (constant(magnitude), magnitude.is_point()));
                        Term { slot: term.slot(), is_negative: term.coefficient().lo() < 0.0, factor }
                    }));
                    let offset = match sum.offset() {
                        offset if ends_in_sum && position == tape.steps().len() => {
                            Some(offset - constraint.range())
                        }
                        offset => (offset != Interval::ZERO || start == terms.len() as u32).then_some(offset),
                    };
                    Operation::Sum(offset.map(&mut constant), start, terms.len() as u32)
                }
                Step::Mul(a, b) => Operation::Mul(a, b),
                Step::Binary(Binary::Div, a, b) => Operation::Div(a, b),
                Step::Sqr(x) => Operation::Power(x, 2),
                Step::Powi(x, n) if n != 0 && (-HIGHEST_POWER..=HIGHEST_POWER).contains(&n) => {
                    Operation::Power(x, n)
                }
                Step::Unary(function, x) if has_code(function) => Operation::Function(function, x),
                _ => return None,
            });
        }
        if !ends_in_sum {
            terms.push(Term { slot: tape.outputs()[0], is_negative: false, factor: None });
            let end = terms.len() as u32;
            operations.push(Operation::Sum(Some(constant(-constraint.range())), end - 1, end));
        }
        let is_target = |var| targets.len() == variables.len() || targets.binary_search(var).is_ok();
        let cells = (variables.len() + constants.len()) as Cell;
        Some((
            Self { targets: variables.iter().map(is_target).collect(), operations, terms, cells },
            constants,
        ))
    }

    /// The operation that gives a slot, unless it is a variable.
    pub(super) fn operation(&self, slot: Slot) -> Option<Operation> {
        Some(self.operations[(slot as usize).checked_sub(self.targets.len())?])
    }

    pub(super) fn operands(&self, operation: Operation) -> impl Iterator<Item = Slot> {
        let (terms, others) = match operation {
            Operation::Sum(_, start, end) => (start as usize..end as usize, [None; 2]),
            Operation::Mul(a, b) | Operation::Div(a, b) => (0..0, [Some(a), Some(b)]),
            Operation::Power(x, _) | Operation::Function(_, x) => (0..0, [Some(x), None]),
        };
        self.terms[terms].iter().map(|term| term.slot).chain(others.into_iter().flatten())
    }

    /// The constant and the terms of the sum that must be 0.
    pub(super) fn outermost(&self) -> (Cell, &[Term]) {
        let Some(&Operation::Sum(Some(constant), start, _)) = self.operations.last() else {
            unreachable!("an outline ends in a sum with a constant")
        };
        (constant, &self.terms[start as usize..])
    }
}

fn has_code(function: Unary) -> bool {
    matches!(
        function,
        Unary::Sqrt | Unary::Exp | Unary::Ln | Unary::Sin | Unary::Cos | Unary::Sinh | Unary::Cosh
    )
}
