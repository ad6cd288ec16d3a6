//! The flat form of expressions that evaluation runs on.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use boxshave_interval::{Interval, Lanes};
use smallvec::SmallVec;

use crate::dag::Dag;
use crate::lower::lower;
use crate::native::Kernels;
use crate::{Binary, Call, Expr, Function, Unary, Var, sharing};

/// The place of a value on a tape: first the variables, then the result of each step.
pub type Slot = u32;

/// One instruction of a [`Tape`]. Its operands are earlier slots.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step {
    /// A constant plus a linear combination; see [`Tape::terms`].
    Sum(Sum),
    /// A product.
    Mul(Slot, Slot),
    /// A square.
    Sqr(Slot),
    /// Any other integer power.
    Powi(Slot, i32),
    /// Any other function of one operand.
    Unary(Unary, Slot),
    /// Any other function of two operands.
    Binary(Binary, Slot, Slot),
    /// See [`Expr::chi`].
    Chi(Slot, Slot, Slot),
    /// A registered function.
    Call(Call),
}

/// A constant plus a linear combination of slots, of which there may be none.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    pub(crate) offset: Interval,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Sum {
    /// The constant.
    pub fn offset(&self) -> Interval {
        self.offset
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A slot times a coefficient that is bounded and excludes 0.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub(crate) magnitude: Interval,
    pub(crate) slot: Slot,
    pub(crate) is_negative: bool,
    pub(crate) is_unit: bool,
}

impl Term {
    pub(crate) fn new(slot: Slot, coefficient: Interval) -> Self {
        let magnitude = coefficient.abs();
        let (is_negative, is_unit) = (coefficient.lo() < 0.0, magnitude == Interval::ONE);
        Self { magnitude, slot, is_negative, is_unit }
    }

    /// The slot.
    #[inline]
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The coefficient.
    #[inline]
    pub fn coefficient(&self) -> Interval {
        self.signed(self.magnitude)
    }

    #[inline(always)]
    pub(crate) fn signed(&self, x: Interval) -> Interval {
        if self.is_negative { -x } else { x }
    }

    /// `total + coefficient * x`
    #[inline(always)]
    pub(crate) fn add_to(&self, total: Interval, x: Interval) -> Interval {
        total.add_scaled(self.signed(x), self.magnitude)
    }
}

/// Expressions compiled to a list of steps, with each distinct subexpression computed once,
/// constants folded and like terms collected. Cloning is cheap and shares the steps. So may tapes that differ
/// in their variables alone.
#[derive(Clone, Debug)]
pub struct Tape(pub(crate) Arc<Code>, Variables);

#[derive(Clone, Debug)]
struct Variables {
    by_slot: Arc<[Var]>,
    mixes_models: bool,
}

/// All of a tape but its variables, which the tapes of one shape share.
#[derive(Debug)]
pub(crate) struct Code {
    /// For each variable's slot, its rank among the variables as written, of which some may cancel.
    ranks: Vec<u32>,
    pub(crate) steps: Vec<Step>,
    pub(crate) terms: Vec<Term>,
    pub(crate) outputs: Vec<Slot>,
    /// The steps that are undefined or jump somewhere.
    pub(crate) irregular: Vec<u32>,
    /// The steps that are no sum, product or power above the first.
    pub(crate) calls: Vec<u32>,
    pub(crate) has_chi: bool,
    is_verbatim: bool,
    /// The slots of [`Tape::repeated_variables`].
    repeated: OnceLock<Vec<Slot>>,
    pub(crate) kernels: Kernels,
}

impl Code {
    pub(crate) fn new(
        ranks: Vec<u32>,
        steps: Vec<Step>,
        mut terms: Vec<Term>,
        outputs: Vec<Slot>,
        is_verbatim: bool,
    ) -> Self {
        let unless =
            |test: fn(&Step) -> bool| (0..).zip(&steps).filter(|(_, it)| !test(it)).map(|(i, _)| i).collect();
        terms.shrink_to_fit();
        Self {
            irregular: unless(Step::is_total),
            calls: unless(|step| {
                matches!(step, Step::Sum(_) | Step::Mul(..) | Step::Sqr(_) | Step::Powi(_, 2..))
            }),
            has_chi: steps.iter().any(|step| matches!(step, Step::Chi(..))),
            repeated: OnceLock::new(),
            kernels: Kernels::default(),
            ranks,
            steps,
            terms,
            outputs,
            is_verbatim,
        }
    }
}

impl Tape {
    /// Compiles expressions onto one tape, with one output for each.
    pub fn compile<'a>(expressions: impl IntoIterator<Item = &'a Expr>) -> Self {
        let expressions: SmallVec<[&Expr; 1]> = expressions.into_iter().collect();
        Self::of_expressions(&expressions)
    }

    fn of_expressions(expressions: &[&Expr]) -> Self {
        if let [only] = expressions
            && let Some(tape) = sharing::tape_of(only)
        {
            return tape;
        }
        let dag = Dag::of_expressions(expressions);
        Self::new(Arc::new(lower(&dag)), |rank| dag.variables[rank].0, false)
    }

    pub(crate) fn new(code: Arc<Code>, variable_of_rank: impl Fn(usize) -> Var, mixes_models: bool) -> Self {
        let by_slot = code.ranks.iter().map(|&rank| variable_of_rank(rank as usize)).collect();
        Self(code, Variables { by_slot, mixes_models })
    }

    /// The variables that occur, in declaration order. They fill the first slots.
    #[inline]
    pub fn variables(&self) -> &[Var] {
        &self.1.by_slot
    }

    /// The steps, whose results fill the slots after the variables.
    #[inline]
    pub fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    /// The terms of one of this tape's sums.
    #[inline]
    pub fn terms(&self, sum: &Sum) -> &[Term] {
        &self.0.terms[sum.range()]
    }

    /// The sums of three terms or more, whose partial sums are worth keeping.
    pub(crate) fn long_sums(&self) -> impl Iterator<Item = &Sum> {
        self.steps().iter().filter_map(|step| match step {
            Step::Sum(sum) if sum.range().len() > 2 => Some(sum),
            _ => None,
        })
    }

    /// The slot of each compiled expression.
    #[inline]
    pub fn outputs(&self) -> &[Slot] {
        &self.0.outputs
    }

    /// The number of slots.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.variables().len() + self.0.steps.len()
    }

    /// Roughly the number of interval operations in one evaluation.
    #[inline]
    pub fn cost(&self) -> usize {
        self.slot_count() + self.0.terms.len()
    }

    /// The slots that one of this tape's steps reads.
    #[inline]
    pub fn operands(&self, step: &Step) -> impl Iterator<Item = Slot> + use<> {
        const FEW: usize = Function::MOST_ARGUMENTS;
        let padded = |slots: &[Slot]| (std::array::from_fn(|i| *slots.get(i).unwrap_or(&0)), 0..slots.len());
        let mut long_sum_of = None;
        let (few, positions): ([Slot; FEW], _) = match *step {
            Step::Sum(sum) if sum.range().len() > FEW => {
                long_sum_of = Some(Arc::clone(&self.0));
                ([0; FEW], sum.range())
            }
            Step::Sum(sum) => {
                let terms = self.terms(&sum);
                (std::array::from_fn(|i| terms.get(i).map_or(0, Term::slot)), 0..terms.len())
            }
            Step::Sqr(x) | Step::Powi(x, _) | Step::Unary(_, x) => padded(&[x]),
            Step::Mul(a, b) | Step::Binary(_, a, b) => padded(&[a, b]),
            Step::Chi(a, b, c) => padded(&[a, b, c]),
            Step::Call(call) => padded(call.operands()),
        };
        positions.map(move |at| long_sum_of.as_ref().map_or_else(|| few[at], |code| code.terms[at].slot))
    }

    /// The variables that occur more than once, which makes interval evaluation overestimate.
    pub fn repeated_variables(&self) -> Vec<Var> {
        let slots = self.0.repeated.get_or_init(|| self.repeated_slots());
        slots.iter().map(|&slot| self.variables()[slot as usize]).collect()
    }

    fn repeated_slots(&self) -> Vec<Slot> {
        let mut paths = vec![0_u8; self.slot_count()];
        for &output in self.outputs() {
            paths[output as usize] = 1;
        }
        for (index, step) in self.steps().iter().enumerate().rev() {
            let through_step = paths[self.variables().len() + index];
            for operand in self.operands(step) {
                paths[operand as usize] = paths[operand as usize].saturating_add(through_step);
            }
        }
        (0..self.variables().len() as Slot).filter(|&slot| paths[slot as usize] > 1).collect()
    }

    /// Whether [`variables`](Self::variables) lists every variable as it was written, and no constant was empty.
    /// A check of the expressions for such mistakes then need not walk them.
    #[doc(hidden)] // For `Model` alone.
    pub fn is_verbatim(&self) -> bool {
        self.0.is_verbatim && !self.1.mixes_models
    }

    /// Whether every expression is a constant plus a linear combination of variables.
    pub fn is_linear(&self) -> bool {
        self.steps().iter().all(|step| matches!(step, Step::Sum(_)))
    }
}

impl Step {
    /// The step as a function and its operands, if it is `Unary`, `Binary` or `Call`. Code that goes
    /// through this works for every function, built in or registered.
    #[inline(always)]
    pub fn call(&self) -> Option<Call> {
        match *self {
            Self::Unary(function, x) => Some(Call::new(function.function(), &[x])),
            Self::Binary(function, a, b) => Some(Call::new(function.function(), &[a, b])),
            Self::Call(call) => Some(call),
            Self::Sum(_) | Self::Mul(..) | Self::Sqr(_) | Self::Powi(..) | Self::Chi(..) => None,
        }
    }

    pub(crate) fn is_total(&self) -> bool {
        match *self {
            Self::Sum(sum) => !sum.offset.is_empty(),
            Self::Mul(..) | Self::Sqr(_) => true,
            Self::Powi(_, exponent) => exponent >= 0,
            Self::Unary(..) | Self::Binary(..) | Self::Call(_) => {
                self.call().is_some_and(|call| call.function().is_total())
            }
            Self::Chi(..) => false,
        }
    }
}
