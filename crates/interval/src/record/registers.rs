//! Registers whose operations are written down, in two layouts.

use super::graph::{Binary, Id, Node, Unary};
use super::paths::{Test, with};
use crate::Interval;
use crate::register::Register;
use crate::vector::{Doubles, Function};

/// It is a call, so that recorded code is quick to build.
#[inline(never)]
pub(super) fn node(node: Node) -> Id {
    with(|recorder| recorder.add(node))
}

pub(super) fn unary(op: Unary, x: Id) -> Id {
    node(Node::Unary(op, x))
}

pub(super) fn binary(op: Binary, a: Id, b: Id) -> Id {
    node(Node::Binary(op, a, b))
}

fn constant(first: f64, second: f64) -> Id {
    node(Node::Constant([first, second].map(f64::to_bits)))
}

/// With one node, it holds the two bounds of one interval. With two, one holds the negated lower bounds of two or
/// four intervals and the other their upper bounds, so that moving a bound costs no instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Recorded<const NODES: usize>(pub(super) [Id; NODES]);

impl<const NODES: usize> Recorded<NODES> {
    fn each(make: impl FnMut(usize) -> Id) -> Self {
        Self(std::array::from_fn(make))
    }

    pub(super) fn map(self, op: Unary) -> Self {
        Self(self.0.map(|x| unary(op, x)))
    }

    pub(super) fn zip(self, op: Binary, other: Self) -> Self {
        Self::each(|index| binary(op, self.0[index], other.0[index]))
    }

    fn combined(self, op: Binary) -> Id {
        binary(op, self.0[0], self.0[NODES - 1])
    }

    /// Rearranges the bounds by `op` in one node, and else takes those of these nodes.
    fn rearranged(self, op: Unary, sources: [usize; 2]) -> Self {
        if NODES == 1 { self.map(op) } else { Self::each(|index| self.0[sources[index]]) }
    }
}

macro_rules! each_bound {
    ($($method:ident $op:ident),*) => {$(
        fn $method(self, other: Self) -> Self {
            self.zip(Binary::$op, other)
        }
    )*};
}

impl<const NODES: usize> Register for Recorded<NODES> {
    const COUNT: usize = NODES;
    const IS_RECORDED: bool = true;

    each_bound!(min Min, max Max, and And, or Or, xor Xor, and_not AndNot, add_bits AddBits);
    each_bound!(less Less, not_at_most NotAtMost, either_nan EitherNan);
    each_bound!(add_nearest Add, sub_nearest Sub, mul_nearest Mul, div_nearest Div);
    each_bound!(add_up Add, mul_up Mul, div_up Div);

    fn pack(first: Interval, second: Interval) -> Self {
        let (a, b) = (first.0.bounds(), second.0.bounds());
        Self::each(|index| if NODES == 1 { constant(a[0], a[1]) } else { constant(a[index], b[index]) })
    }

    /// A kernel has no value to show until it runs.
    fn lane(self, _: usize) -> Interval {
        with(|recorder| recorder.give_up());
        Interval::ENTIRE
    }

    fn signs(self) -> u8 {
        with(|recorder| recorder.give_up());
        0
    }

    fn fill(value: f64) -> Self {
        Self([constant(value, value); NODES])
    }

    fn swap(self) -> Self {
        self.rearranged(Unary::Swap, [1, 0])
    }

    fn firsts(self) -> Self {
        self.rearranged(Unary::Firsts, [0, 0])
    }

    fn seconds(self) -> Self {
        self.rearranged(Unary::Seconds, [1, 1])
    }

    fn with_second(self, other: Self) -> Self {
        if NODES == 1 {
            self.zip(Binary::Merge, other)
        } else {
            Self::each(|index| [self, other][index].0[index])
        }
    }

    fn swap_in_second(self) -> Self {
        if NODES == 1 { self } else { self.zip(Binary::Merge, self.swap()) }
    }

    fn exchange(self) -> Self {
        if NODES == 1 { self } else { self.map(Unary::Swap) }
    }

    fn sqrt_up(self) -> Self {
        self.map(Unary::Sqrt)
    }

    fn select(self, then: Self, otherwise: Self) -> Self {
        Self::each(|index| node(Node::Select([self, then, otherwise].map(|it| it.0[index]))))
    }

    fn any(self) -> bool {
        let mask = self.combined(Binary::Or);
        with(|recorder| recorder.answer(Test { mask, needs_all: false }))
    }

    fn all(self) -> bool {
        let mask = self.combined(Binary::And);
        with(|recorder| recorder.answer(Test { mask, needs_all: true }))
    }

    fn any_rarely(self) -> bool {
        let mask = self.combined(Binary::Or);
        with(|recorder| recorder.guard(mask));
        false
    }

    /// No sum moves `-∞`, so the maximum does.
    fn step_up(self) -> Self {
        Self::fill(-Self::LARGEST).max(self.add_up(Self::fill(Self::LEAST)))
    }

    /// The sign bit chooses, which saves a comparison. For 0, either end gives 0, or NaN if it is infinite.
    fn greatest_products(self, other: Self) -> Self {
        self.mul_up(self.select(other.firsts().flip_signs(), other.seconds()))
    }

    fn apply<F: Function<N>, const N: usize>(self) -> [Self; N] {
        F::vector(self).expect("a recording takes no rare path")
    }
}

impl<const NODES: usize> Doubles for Recorded<NODES> {
    fn shift_left<const BITS: i32>(self) -> Self {
        self.map(Unary::ShiftLeft(BITS as u8))
    }

    fn shift_right<const BITS: i32>(self) -> Self {
        self.map(Unary::ShiftRight(BITS as u8))
    }

    fn round(self) -> Self {
        self.map(Unary::Round)
    }
}
