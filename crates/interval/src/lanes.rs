//! The arithmetic that every form shares.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::register::{Register, Single};
use crate::vector::{COSINE, Cosh, Exp, Ln, SINE, SinCos, Sinh, SinhCosh, Wave};
use crate::{Form, Interval, Mask, Numbers};

/// Seals [`Lanes`].
pub trait InRegister: Copy {
    type Register: Register;

    fn wrap(register: Self::Register) -> Self;
    fn register(self) -> Self::Register;
}

/// One or two intervals, each computed on its own by the same instructions.
///
/// Write generic code over it, get a type from [`Form::dispatch`](crate::Form::dispatch), and run the
/// code inside [`vectorized`](Self::vectorized). A mask has bit `i` for lane `i`.
pub trait Lanes:
    InRegister
    + Send
    + Sync
    + fmt::Debug
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The number of lanes: 1 or 2.
    const COUNT: usize = Self::Register::COUNT;

    /// The form. For `Sse2` and `Avx2`, a value is laid out as the floats `-lo` and `hi` of each lane.
    const FORM: Form = Self::Register::FORM;

    /// Whether the operations are recorded for a kernel, whose results need not be the same to the bit everywhere.
    const IS_RECORDED: bool = Self::Register::IS_RECORDED;

    /// Runs `body` compiled for this form's instructions. Whatever it calls on `Self` should be
    /// `#[inline(always)]`, or it runs correctly but slowly.
    #[inline(always)]
    fn vectorized<T>(body: impl FnOnce() -> T) -> T {
        Self::Register::vectorized(body)
    }

    /// Encloses `x` in every lane.
    #[inline(always)]
    fn splat(x: Interval) -> Self {
        Self::pack(x, x)
    }

    /// Encloses one interval in each lane. With one lane, `second` is dropped.
    #[inline(always)]
    fn pack(first: Interval, second: Interval) -> Self {
        Self::wrap(Register::pack(first, second))
    }

    /// The first lane for index 0, and else the last.
    #[inline(always)]
    fn lane(self, index: usize) -> Interval {
        self.register().lane(index)
    }

    /// The least bound above `x` that this form can hold.
    #[inline(always)]
    fn next_up(x: f64) -> f64 {
        Self::Register::next_up(x)
    }

    /// The greatest bound below `x` that this form can hold.
    #[inline(always)]
    fn next_down(x: f64) -> f64 {
        -Self::next_up(-x)
    }

    /// Applies a function to one lane after the other.
    #[inline(always)]
    fn map(self, f: impl Fn(Interval) -> Interval) -> Self {
        let first = f(self.lane(0));
        Self::pack(first, if Self::COUNT > 1 { f(self.lane(1)) } else { first })
    }

    /// The lanes that hold 0.
    #[inline(always)]
    fn zero_mask(self) -> u8 {
        let without = Self::Register::fill(0.0).not_at_most(self.register()).lanes_with_any();
        without ^ ((1 << Self::COUNT) - 1)
    }

    /// The lanes that are empty.
    #[inline(always)]
    fn empty_mask(self) -> u8 {
        self.register().either_nan(self.register()).lanes_with_any()
    }

    /// Where the interval is empty.
    #[inline(always)]
    fn emptiness(self) -> Mask<Self> {
        Mask(self.register().either_nan(self.register()).firsts())
    }

    /// Where 0 is not in the interval.
    #[inline(always)]
    fn excludes_zero(self) -> Mask<Self> {
        let by_bound = Self::Register::fill(0.0).not_at_most(self.register());
        Mask(by_bound.or(by_bound.swap()))
    }

    /// The lower bounds, or NaN where empty.
    #[inline(always)]
    fn lower(self) -> Numbers<Self> {
        Numbers(self.register().firsts().flip_signs())
    }

    /// The upper bounds, or NaN where empty.
    #[inline(always)]
    fn upper(self) -> Numbers<Self> {
        Numbers(self.register().seconds())
    }

    /// The parts below and above a point, which is first moved into the interval, or to its lowest
    /// float if it is NaN. Neither part is empty: above `+∞` is what lies beyond the greatest float.
    #[inline(always)]
    fn split_at(self, point: Numbers<Self>) -> (Self, Self) {
        let (x, largest) = (self.register(), Numbers::splat(Self::Register::LARGEST));
        let point = point.max((-largest).max(self.lower())).min(self.upper());
        (Self::wrap(x.with_second(point.0)), Self::wrap((-largest.min(point)).0.with_second(x)))
    }

    /// The part up to a point, which must lie in the interval. It saves the checks of [`split_at`](Self::split_at).
    #[inline(always)]
    fn up_to(self, point: Numbers<Self>) -> Self {
        Self::wrap(self.register().with_second(point.0))
    }

    /// The part that a function can reach 0 in, if it has `value` at a `center` below, and the slopes `slope` from
    /// there on. This is one Newton step. A value that is empty or holds 0 keeps all.
    #[inline(always)]
    fn newton_from_below(self, center: Self, value: Self, slope: Self) -> Self {
        let (x, value, slope) = (self.register(), value.register(), slope.register());
        let [zero, infinity] = [0.0, f64::INFINITY].map(Self::Register::fill);
        let (is_positive, nearest) = (value.firsts().less(zero), value.min(value.swap()).firsts());
        let moves = nearest.less(zero);
        let distance = nearest.with_second(moves.select(value.max(value.swap()).seconds(), infinity));
        // Only slopes toward 0 lead to a root above the center. The steepest gives the near end, and the flattest the far one.
        let descent = is_positive.select(slope, slope.swap());
        let divisors = descent.with_second(descent.flip_signs()).max(zero);
        let reach = center.register().add_up(distance.div_up(divisors));
        let is_level = zero.less(descent.firsts()).and_not(moves).or(x.either_nan(x).firsts());
        let is_beyond = reach.less(x.swap().flip_signs());
        // A quotient that is NaN comes from a value that does not move the bound, and `min` passes over it.
        Self::wrap(reach.min(x).or(is_beyond.firsts().or(is_level).or(is_beyond.seconds())))
    }

    /// The smallest intervals that hold all three, unless that is empty in some lane.
    #[inline(always)]
    fn hull_of(parts: [Self; 3]) -> Option<Self> {
        // `max` passes over an empty first operand.
        let nothing = Self::Register::fill(f64::NEG_INFINITY);
        let hull = parts[2].register().max(parts[1].register().max(parts[0].register().max(nothing)));
        nothing.less(hull).firsts().all().then_some(Self::wrap(hull))
    }

    /// From the upper bound to the lower bound of `other` if that is greater, and else empty.
    #[inline(always)]
    fn gap_to(self, other: Self) -> Self {
        let (from, to) = (self.upper(), other.lower());
        from.is_below(to).select(Self::wrap((-from).0.with_second(to.0)), Self::splat(Interval::EMPTY))
    }

    /// The same with the second lane negated, if there is one.
    #[inline(always)]
    fn negate_second(self) -> Self {
        Self::wrap(self.register().swap_in_second())
    }

    /// The lanes in the other order.
    #[inline(always)]
    fn exchange(self) -> Self {
        Self::wrap(self.register().exchange())
    }

    /// The intersection.
    #[inline(always)]
    fn intersect(self, other: Self) -> Self {
        Self::wrap(self.register().intersect(other.register()))
    }

    /// The smallest interval that holds both.
    #[inline(always)]
    fn hull(self, other: Self) -> Self {
        Self::wrap(self.register().hull(other.register()))
    }

    /// `self * factor`, for a factor that is positive and bounded.
    #[inline(always)]
    fn scale(self, factor: Self) -> Self {
        Self::wrap(self.register().greatest_products(factor.register()))
    }

    /// `self + x * factor`, for a factor that is positive and bounded.
    #[inline(always)]
    fn add_scaled(self, x: Self, factor: Self) -> Self {
        self + x.scale(factor)
    }

    /// `self + x * y`
    #[inline(always)]
    fn add_product(self, x: Self, y: Self) -> Self {
        self + x * y
    }

    /// The square.
    #[inline(always)]
    fn sqr(self) -> Self {
        Self::wrap(self.register().abs().signed_square())
    }

    /// The square root of the part that is not negative.
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self::wrap(self.register().sqrt())
    }

    /// `1 / self`
    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(Interval::ONE) / self
    }

    /// An integer power. The power 0 is 1.
    #[inline(always)]
    fn powi(self, exponent: i32) -> Self {
        let x = self.register();
        match exponent {
            1.. => Self::wrap(x.power(exponent.unsigned_abs())),
            0 => Self::wrap(Self::splat(Interval::ONE).register().or(x.either_nan(x))),
            _ => Self::wrap(x.power(exponent.unsigned_abs())).recip(),
        }
    }

    /// The exponential.
    #[inline(always)]
    fn exp(self) -> Self {
        Self::wrap(self.register().apply::<Exp, 1>()[0])
    }

    /// The natural logarithm of the positive part.
    #[inline(always)]
    fn ln(self) -> Self {
        Self::wrap(self.register().apply::<Ln, 1>()[0])
    }

    /// The sine.
    #[inline(always)]
    fn sin(self) -> Self {
        Self::wrap(self.register().apply::<Wave<SINE>, 1>()[0])
    }

    /// The cosine.
    #[inline(always)]
    fn cos(self) -> Self {
        Self::wrap(self.register().apply::<Wave<COSINE>, 1>()[0])
    }

    /// The sine and the cosine.
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let [sin, cos] = self.register().apply::<SinCos, 2>();
        (Self::wrap(sin), Self::wrap(cos))
    }

    /// The hyperbolic sine.
    #[inline(always)]
    fn sinh(self) -> Self {
        Self::wrap(self.register().apply::<Sinh, 1>()[0])
    }

    /// The hyperbolic cosine.
    #[inline(always)]
    fn cosh(self) -> Self {
        Self::wrap(self.register().apply::<Cosh, 1>()[0])
    }

    /// The hyperbolic sine and cosine.
    #[inline(always)]
    fn sinh_cosh(self) -> (Self, Self) {
        let [sinh, cosh] = self.register().apply::<SinhCosh, 2>();
        (Self::wrap(sinh), Self::wrap(cosh))
    }
}

impl InRegister for Interval {
    type Register = Single;

    #[inline(always)]
    fn wrap(register: Single) -> Self {
        Self(register)
    }

    #[inline(always)]
    fn register(self) -> Single {
        self.0
    }
}

impl Lanes for Interval {}

/// The intervals of any other register.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Packed<R>(pub(crate) R);

impl<R: Register> InRegister for Packed<R> {
    type Register = R;

    #[inline(always)]
    fn wrap(register: R) -> Self {
        Self(register)
    }

    #[inline(always)]
    fn register(self) -> R {
        self.0
    }
}

impl<R: Register> Lanes for Packed<R> {}

impl<R: Register> fmt::Debug for Packed<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if R::IS_RECORDED {
            return f.write_str("recorded");
        }
        f.debug_list().entries((0..R::COUNT).map(|index| self.lane(index))).finish()
    }
}
