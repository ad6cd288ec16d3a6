//! The flat form of expressions that evaluation runs on.

use std::ops::Range;
use std::sync::Arc;

use boxshave_interval::{Interval, Lanes};
use smallvec::{SmallVec, smallvec};

use crate::native::Kernels;
use crate::{Binary, Call, Expr, Node, Unary, Var, dag::Dag, lower::lower};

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
/// constants folded and like terms collected. Cloning is cheap and shares the steps.
#[derive(Clone, Debug)]
pub struct Tape(pub(crate) Arc<Code>);

#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) variables: Vec<Var>,
    pub(crate) steps: Vec<Step>,
    pub(crate) terms: Vec<Term>,
    pub(crate) outputs: Vec<Slot>,
    /// The steps that are undefined or jump somewhere.
    pub(crate) irregular: Vec<u32>,
    /// The steps that are no sum, product or power above the first.
    pub(crate) calls: Vec<u32>,
    pub(crate) has_chi: bool,
    pub(crate) is_verbatim: bool,
    pub(crate) kernels: Kernels,
}

impl Tape {
    /// Compiles expressions onto one tape, with one output for each.
    pub fn compile<'a>(expressions: impl IntoIterator<Item = &'a Expr>) -> Self {
        let (dag, roots) = Dag::build(expressions);
        let mut code = lower(&dag, &roots);
        let steps = (0..).zip(&code.steps);
        code.irregular = steps.filter(|(_, step)| !step.is_total()).map(|(i, _)| i).collect();
        let is_polynomial =
            |step: &Step| matches!(step, Step::Sum(_) | Step::Mul(..) | Step::Sqr(_) | Step::Powi(_, 2..));
        code.calls =
            (0..).zip(&code.steps).filter(|(_, step)| !is_polynomial(step)).map(|(i, _)| i).collect();
        let variables = dag.nodes().iter().filter(|node| matches!(node, Node::Var(_))).count();
        code.is_verbatim = !dag.is_suspect && variables == code.variables.len();
        code.has_chi = code.steps.iter().any(|step| matches!(step, Step::Chi(..)));
        code.steps.shrink_to_fit();
        code.terms.shrink_to_fit();
        Self(Arc::new(code))
    }

    /// The variables that occur, in declaration order. They fill the first slots.
    #[inline]
    pub fn variables(&self) -> &[Var] {
        &self.0.variables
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
        self.0.variables.len() + self.0.steps.len()
    }

    /// Roughly the number of interval operations in one evaluation.
    #[inline]
    pub fn cost(&self) -> usize {
        self.slot_count() + self.0.terms.len()
    }

    /// The slots that one of this tape's steps reads.
    pub fn operands(&self, step: &Step) -> impl Iterator<Item = Slot> + use<> {
        let slots: SmallVec<[Slot; 4]> = match *step {
            Step::Sum(sum) => self.terms(&sum).iter().map(Term::slot).collect(),
            Step::Sqr(x) | Step::Powi(x, _) | Step::Unary(_, x) => smallvec![x],
            Step::Mul(a, b) | Step::Binary(_, a, b) => smallvec![a, b],
            Step::Chi(a, b, c) => smallvec![a, b, c],
            Step::Call(call) => call.operands().into(),
        };
        slots.into_iter()
    }

    /// The variables that occur more than once, which makes interval evaluation overestimate.
    pub fn repeated_variables(&self) -> Vec<Var> {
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
        let counted = self.variables().iter().zip(paths);
        counted.filter(|&(_, paths)| paths > 1).map(|(&var, _)| var).collect()
    }

    /// Whether [`variables`](Self::variables) lists every variable as it was written, and no constant was empty.
    /// A check of the expressions for such mistakes then need not walk them.
    #[doc(hidden)] // For `Model` alone.
    pub fn is_verbatim(&self) -> bool {
        self.0.is_verbatim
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
