//! Real numbers that stay exact for as long as they are fractions of moderate size.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use boxshave_interval::{Interval, ParseIntervalError, check_environment};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::{Binary, Node, Unary};

/// A longer fraction gives way to its enclosure. Every float, and a product of two, is shorter.
const MOST_BITS: usize = 2400;
/// Up to here every integer is a float.
const LARGEST_EXACT: i64 = 1 << 53;

/// One real number: an exact fraction where that is known and short, and else an interval that
/// holds it.
///
/// No float equals 0.1, so interval arithmetic cannot tell that 0.4/0.2 is 2. This type can.
///
/// ```
/// # use boxshave_expr::{Expr, Number};
/// let decimal = |text: &str| text.parse::<Number>().map(Expr::from);
/// let quotient = decimal("0.4")? / decimal("0.2")?;
/// assert_eq!(quotient.constant_value(), Some(2.into()));
/// # Ok::<(), boxshave_interval::ParseIntervalError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Number(Known);

#[derive(Clone, Debug)]
enum Known {
    Exactly(RBig),
    Within(Interval),
}

impl Number {
    pub(crate) fn of(fraction: RBig) -> Self {
        Self(if bits(&fraction) <= MOST_BITS {
            Known::Exactly(fraction)
        } else {
            Known::Within(enclose(&fraction))
        })
    }

    pub(crate) fn fraction(&self) -> Option<&RBig> {
        match &self.0 {
            Known::Exactly(fraction) => Some(fraction),
            Known::Within(_) => None,
        }
    }

    /// The fraction of least denominator in an interval, unless that is empty or unbounded.
    pub fn simplest_in(x: Interval) -> Option<Self> {
        let [lo, hi] = [x.lo(), x.hi()].map(|bound| RBig::try_from(bound).ok());
        let (lo, hi) = (lo?, hi?);
        if x.contains(0.0) {
            return Some(0.into());
        }
        let candidates = [RBig::simplest_in(lo.clone(), hi.clone()), lo.clone(), hi.clone()];
        let inside = candidates.into_iter().filter(|fraction| (&lo..=&hi).contains(&fraction));
        inside.min_by(|a, b| a.denominator().cmp(b.denominator())).map(Self::of)
    }

    /// An interval that holds the number. It is the tightest one if the number is exact.
    pub fn enclosure(&self) -> Interval {
        match &self.0 {
            Known::Exactly(fraction) => enclose(fraction),
            Known::Within(enclosure) => *enclosure,
        }
    }

    /// How many bits the fraction takes, if the number is exact.
    pub fn exact_bits(&self) -> Option<usize> {
        self.fraction().map(bits)
    }

    /// Whether it is surely 0.
    pub fn is_zero(&self) -> bool {
        self.fraction().is_some_and(RBig::is_zero)
    }

    /// Whether it is surely an integer.
    pub fn is_integer(&self) -> bool {
        self.fraction().is_some_and(RBig::is_int)
    }

    /// How it compares with `other`, if that is sure.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if let (Some(a), Some(b)) = (self.fraction(), other.fraction()) {
            return Some(a.cmp(b));
        }
        let (a, b) = (self.enclosure(), other.enclosure());
        (!a.overlaps(b)).then(|| a.lo().total_cmp(&b.lo()))
    }

    /// The quotient, unless the divisor may be 0.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        Self::of_node(Node::Binary(Binary::Div, Some(self.clone()), Some(divisor.clone())))
    }

    /// The value of an operation, if it is surely defined.
    pub(crate) fn of_node(node: Node<Option<Self>>) -> Option<Self> {
        if let Node::Chi(condition, then, otherwise) = node {
            let condition = condition?;
            let is_taken = condition.enclosure().hi() <= 0.0;
            return if is_taken {
                then
            } else {
                otherwise.filter(|_| condition.compare(&0.into()).is_some())
            };
        }
        // A power of 0 is 0, though the power is not smooth there.
        if let Node::Binary(Binary::Pow, Some(base), Some(exponent)) = &node
            && base.is_zero()
            && exponent.enclosure().lo() > 0.0
        {
            return Some(0.into());
        }
        exactly(node.map(|operand| operand.as_ref()?.fraction())).map(Self::of).or_else(|| {
            node.map(|operand| operand.as_ref().map(Self::enclosure)).fold_constants().map(Self::from)
        })
    }
}

fn bits(fraction: &RBig) -> usize {
    fraction.numerator().bit_len() + fraction.denominator().bit_len()
}

fn enclose(fraction: &RBig) -> Interval {
    quotient_of_floats(fraction).unwrap_or_else(|| enclose_by_comparing(fraction))
}

/// If both parts are floats, one outward division is tightest.
fn quotient_of_floats(fraction: &RBig) -> Option<Interval> {
    let float = |n: i64| (n.unsigned_abs() <= LARGEST_EXACT as u64).then(|| Interval::point(n as f64));
    let numerator = float(fraction.numerator().try_into().ok()?)?;
    let denominator = float(fraction.denominator().try_into().ok()?)?;
    check_environment().is_ok().then(|| numerator / denominator)
}

/// Starts from the nearest float and compares exactly, so that nothing rests on its rounding.
fn enclose_by_comparing(fraction: &RBig) -> Interval {
    let exact = |x: f64| RBig::try_from(x).ok();
    let nearest = fraction.to_f64().value().clamp(f64::MIN, f64::MAX);
    let (mut lo, mut hi) = (nearest, nearest);
    while exact(lo).is_some_and(|lo| lo > *fraction) {
        (lo, hi) = (lo.next_down(), lo);
    }
    while exact(hi).is_some_and(|hi| hi < *fraction) {
        (lo, hi) = (hi, hi.next_up());
    }
    Interval::new(lo, hi)
}

/// The value of an operation on fractions, if that is a fraction of bounded size.
fn exactly(node: Node<Option<&RBig>>) -> Option<RBig> {
    Some(match node {
        Node::Constant(_) | Node::Var(_) | Node::Chi(..) | Node::Call(..) => return None,
        Node::Powi(x, exponent) => power(x?, exponent.into())?,
        Node::Unary(function, x) => match function {
            Unary::Sqr => x? * x?,
            Unary::Sqrt => root(x?, 2)?,
            Unary::Abs => x?.clone().max(-x?.clone()),
            Unary::Sign => x?.signum(),
            Unary::Floor => x?.floor().into(),
            Unary::Ceil => x?.ceil().into(),
            _ => return None,
        },
        Node::Binary(function, a, b) => {
            let (a, b) = (a?, b?);
            match function {
                Binary::Add => a + b,
                Binary::Sub => a - b,
                Binary::Mul => a * b,
                Binary::Div if !b.is_zero() => a / b,
                Binary::Min => a.min(b).clone(),
                Binary::Max => a.max(b).clone(),
                Binary::Pow if *a > RBig::ZERO => {
                    power(&root(a, b.denominator().try_into().ok()?)?, b.numerator().try_into().ok()?)?
                }
                Binary::Pown if b.is_int() => power(a, b.numerator().try_into().ok()?)?,
                _ => return None,
            }
        }
    })
}

fn power(x: &RBig, exponent: i64) -> Option<RBig> {
    let degree = usize::try_from(exponent.unsigned_abs()).ok()?;
    if bits(x).saturating_mul(degree) > 2 * MOST_BITS || (exponent < 0 && x.is_zero()) {
        return None;
    }
    let power = RBig::from_parts(x.numerator().pow(degree), x.denominator().pow(degree));
    Some(if exponent < 0 { RBig::ONE / power } else { power })
}

/// The root of a fraction that is not negative, if it is a fraction too.
fn root(x: &RBig, degree: u8) -> Option<RBig> {
    let whole = |n: &UBig| Some(n.nth_root(degree.into())).filter(|root| root.pow(degree.into()) == *n);
    let numerator = (*x >= RBig::ZERO).then(|| x.numerator().unsigned_abs())?;
    Some(RBig::from_parts(whole(&numerator)?.into(), whole(x.denominator())?))
}

/// Some number in the interval, which is exact if the interval holds no other.
impl From<Interval> for Number {
    fn from(x: Interval) -> Self {
        let fraction = match x.lo() {
            _ if !x.is_point() => None,
            whole if f64::from(whole as i32).to_bits() == whole.to_bits() => Some((whole as i32).into()),
            other => RBig::try_from(other).ok(),
        };
        Self(fraction.map_or(Known::Within(x), Known::Exactly))
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Self {
        Self(Known::Exactly(value.into()))
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for &Number {
            type Output = Number;
            fn $method(self, other: Self) -> Number {
                match (self.fraction(), other.fraction()) {
                    (Some(a), Some(b)) => Number::of(a.$method(b)),
                    _ => self.enclosure().$method(other.enclosure()).into(),
                }
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul);

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        &Number::from(0) - self
    }
}

/// Reads a decimal such as `-1.5e-3`, a fraction of integers such as `1/3`, or an [`Interval`].
impl FromStr for Number {
    type Err = ParseIntervalError;

    fn from_str(text: &str) -> Result<Self, ParseIntervalError> {
        let fraction = (text.len() <= MOST_BITS).then(|| quotient(text).or_else(|| decimal(text))).flatten();
        fraction.map_or_else(|| text.parse::<Interval>().map(Self::from), |fraction| Ok(Self::of(fraction)))
    }
}

fn integer(text: &str) -> Option<IBig> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

fn quotient(text: &str) -> Option<RBig> {
    let (numerator, denominator) = text.split_once('/')?;
    let denominator = UBig::try_from(integer(denominator)?).ok().filter(|it| !it.is_zero())?;
    Some(RBig::from_parts(integer(numerator)?, denominator))
}

fn decimal(text: &str) -> Option<RBig> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - places.len() as i64;
    let digits = (!places.starts_with(['+', '-'])).then(|| integer(&[whole, places].concat()))??;
    Some(power(&10.into(), exponent)? * digits)
}

/// Text that reads back as the same number: `1/3`, or an interval.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Known::Exactly(fraction) => write!(f, "{fraction}"),
            Known::Within(enclosure) => write!(f, "{enclosure}"),
        }
    }
}
