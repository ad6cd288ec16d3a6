//! A function together with what it is applied to.

use boxshave_interval::Interval;

use super::{Function, Regularity};
use crate::{Expr, Slot, Var};

const MOST: usize = Function::MOST_ARGUMENTS;

/// The operands of a [`Node::Call`](crate::Node::Call).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arguments<T>([Option<T>; MOST]);

impl<T> Arguments<T> {
    pub(crate) fn new(operands: impl IntoIterator<Item = T>) -> Self {
        let mut operands = operands.into_iter().fuse();
        Self(std::array::from_fn(|_| operands.next()))
    }

    /// The operands, from left to right.
    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter().flatten()
    }

    pub(crate) fn into_operands(self) -> impl Iterator<Item = T> {
        self.0.into_iter().flatten()
    }
}

/// A step of a tape that applies a function; see [`Step::call`](crate::Step::call).
#[derive(Clone, Copy, Debug)]
pub struct Call {
    function: Function,
    slots: [Slot; MOST],
}

impl Call {
    #[inline(always)]
    pub(crate) fn new(function: Function, operands: &[Slot]) -> Self {
        Self { function, slots: std::array::from_fn(|index| *operands.get(index).unwrap_or(&operands[0])) }
    }

    /// The function.
    #[inline]
    pub fn function(&self) -> Function {
        self.function
    }

    /// The slots of its arguments.
    #[inline]
    pub fn operands(&self) -> &[Slot] {
        &self.slots[..self.function.arity()]
    }

    /// Gives `body` the arguments, as `at` finds them.
    #[inline(always)]
    pub(crate) fn with<R>(
        &self,
        at: impl Fn(Slot) -> Interval,
        body: impl FnOnce(&mut [Interval]) -> R,
    ) -> R {
        let mut arguments = [Interval::EMPTY; MOST];
        arguments.iter_mut().zip(self.operands()).for_each(|(argument, &slot)| *argument = at(slot));
        body(&mut arguments[..self.function.arity()])
    }

    #[inline(always)]
    pub(crate) fn value(&self, at: impl Fn(Slot) -> Interval) -> Interval {
        self.with(at, |arguments| self.function.value(arguments))
    }

    #[inline(always)]
    pub(crate) fn slopes(&self, at: impl Fn(Slot) -> Interval, value: Interval) -> [Interval; MOST] {
        self.with(at, |arguments| self.function.slopes(arguments, value))
    }

    #[inline(always)]
    pub(crate) fn regularity(&self, at: impl Fn(Slot) -> Interval, value: Interval) -> Regularity {
        self.with(at, |arguments| self.function.regularity(arguments, value))
    }
}

/// What the Rust function that [`register_function!`](crate::register_function) defines can take first.
/// Of an [`Interval`] it gives an enclosure, and of anything else an [`Expr`].
pub trait Argument {
    /// What the function gives, and what its other arguments must convert to.
    type Output;

    /// Applies the function to this and the other arguments.
    fn call(self, function: Function, others: &[Self::Output]) -> Self::Output;
}

impl Argument for Interval {
    type Output = Self;

    #[inline]
    fn call(self, function: Function, others: &[Self]) -> Self {
        let mut arguments = [self; MOST];
        arguments[1..=others.len()].copy_from_slice(others);
        function.value(&arguments[..=others.len()])
    }
}

macro_rules! expressions {
    ($($operand:ty),*) => {$(
        impl Argument for $operand {
            type Output = Expr;

            fn call(self, function: Function, others: &[Expr]) -> Expr {
                function.of(&[&[self.into()], others].concat())
            }
        }
    )*};
}

expressions!(Expr, &Expr, Var, &Var, f64, i32);
