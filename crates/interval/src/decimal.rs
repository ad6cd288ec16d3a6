//! Decimal text, read and written outward.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::Interval;

/// No float has more significant digits.
const EXACT_DIGITS: usize = 767;
/// This many digits tell any two floats apart.
const DEFAULT_DIGITS: usize = 17;

/// The text is neither a decimal number nor an interval `[lo, hi]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseIntervalError(String);

impl fmt::Display for ParseIntervalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is neither a decimal number nor an interval `[lo, hi]` with lo <= hi", self.0)
    }
}

impl std::error::Error for ParseIntervalError {}

/// The magnitude `0.digits × 10^exponent`, with no zero at either end of the digits. The derived
/// order is that of nonzero magnitudes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Decimal {
    exponent: i64,
    digits: String,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(&all) || !is_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
            return None;
        }
        let exponent = exponent.parse::<f64>().ok()?.clamp(-1e15, 1e15) as i64;
        let significant = all.trim_start_matches('0');
        let exponent = exponent + significant.len() as i64 - fraction.len() as i64;
        Some(Self { exponent, digits: significant.trim_end_matches('0').to_owned() })
    }

    /// A finite float's magnitude, rounded to nearest.
    fn of(x: f64, digits: usize) -> Self {
        Self::parse(&format!("{:.*e}", digits - 1, x.abs())).expect("a finite float prints as a decimal")
    }

    fn enclosure(&self) -> Interval {
        let power = self.exponent - self.digits.len() as i64;
        if self.digits.is_empty() {
            return Interval::ZERO;
        }
        if self.digits.len() <= 15 && power.abs() <= 22 {
            // Both are exact, so one outward operation is tightest.
            let integer = self.digits.bytes().fold(0.0, |n, digit| 10.0 * n + f64::from(digit - b'0'));
            let scale = (0..power.abs()).fold(Interval::ONE, |scale, _| scale * 10.0);
            return if power < 0 { integer / scale } else { integer * scale };
        }
        let text = format!("0.{}e{}", self.digits, self.exponent.clamp(-400, 400));
        let nearest = text.parse::<f64>().expect("this is a decimal").clamp(0_f64.next_up(), f64::MAX);
        // Rounding to a grid that holds this number keeps the order or makes them equal.
        let against = |digits: usize| self.cmp(&Self::of(nearest, digits));
        match against((self.digits.len().max(DEFAULT_DIGITS) + 4).min(EXACT_DIGITS))
            .then_with(|| against(EXACT_DIGITS))
        {
            Ordering::Less => Interval::new(nearest.next_down(), nearest),
            Ordering::Equal => Interval::point(nearest),
            Ordering::Greater => Interval::new(nearest, nearest.next_up()),
        }
    }

    fn round(&mut self, digits: usize, away_from_zero: bool) {
        if self.digits.len() <= digits {
            return;
        }
        self.digits.truncate(digits);
        let dropped = if away_from_zero { '9' } else { '0' };
        self.digits.truncate(self.digits.trim_end_matches(dropped).len());
        if away_from_zero {
            let last = self.digits.pop();
            self.exponent += i64::from(last.is_none());
            self.digits.push(last.map_or('1', |digit| char::from(digit as u8 + 1)));
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, places) = (self.digits.as_str(), self.exponent.unsigned_abs() as usize);
        match self.exponent {
            -4..=0 => write!(f, "0.{}{digits}", "0".repeat(places)),
            1.. if places < digits.len() => write!(f, "{}.{}", &digits[..places], &digits[places..]),
            1.. if places <= digits.len().max(7) => write!(f, "{digits:0<places$}"),
            _ if digits.len() == 1 => write!(f, "{digits}e{}", self.exponent - 1),
            _ => write!(f, "{}.{}e{}", &digits[..1], &digits[1..], self.exponent - 1),
        }
    }
}

/// Enough digits to write a float exactly. It is an integer of 16 digits at most, times a power of 2 or of 5/10.
fn exact_digits(x: f64) -> usize {
    let exponent = (x.abs().to_bits() >> 52) as i64 - 1075;
    (DEFAULT_DIGITS + 1 + exponent.unsigned_abs() as usize * 7 / 10).min(EXACT_DIGITS)
}

fn bound_text(x: f64, digits: usize, is_upper: bool) -> String {
    if x == 0.0 || x.is_infinite() {
        return x.to_string();
    }
    let mut decimal = Decimal::of(x, exact_digits(x));
    decimal.round(digits.max(1), is_upper == (x > 0.0));
    format!("{}{decimal}", if x < 0.0 { "-" } else { "" })
}

fn number(text: &str) -> Option<Interval> {
    match text.strip_prefix('-') {
        Some(magnitude) => Some(-Decimal::parse(magnitude)?.enclosure()),
        None => Some(Decimal::parse(text.strip_prefix('+').unwrap_or(text))?.enclosure()),
    }
}

fn interval(text: &str) -> Option<Interval> {
    let Some(inside) = text.strip_prefix('[') else { return number(text) };
    let inside = inside.strip_suffix(']')?.trim();
    if inside == "empty" {
        return Some(Interval::EMPTY);
    }
    let (lo, hi) = inside.split_once(',').map(|(lo, hi)| (lo.trim(), hi.trim()))?;
    let lo = if lo == "-inf" { f64::NEG_INFINITY } else { number(lo)?.lo() };
    let hi = if hi == "inf" || hi == "+inf" { f64::INFINITY } else { number(hi)?.hi() };
    (lo <= hi).then_some(Interval::new(lo, hi))
}

/// Reads a decimal such as `-0.1` or `7.e-3`, or an interval such as `[0.1, inf]` or `[empty]`,
/// into the tightest interval around it.
impl FromStr for Interval {
    type Err = ParseIntervalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        interval(text.trim()).ok_or_else(|| ParseIntervalError(text.to_owned()))
    }
}

impl Interval {
    /// The lower bound, rounded down to so many significant digits.
    pub fn lo_text(self, digits: usize) -> String {
        bound_text(self.lo(), digits, false)
    }

    /// The upper bound, rounded up to so many significant digits.
    pub fn hi_text(self, digits: usize) -> String {
        bound_text(self.hi(), digits, true)
    }
}

/// Writes `[lo, hi]` rounded outward. The precision, as in `{:.6}`, counts significant digits.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        let digits = f.precision().unwrap_or(DEFAULT_DIGITS);
        write!(f, "[{}, {}]", self.lo_text(digits), self.hi_text(digits))
    }
}
