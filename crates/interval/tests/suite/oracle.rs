//! True values from an arbitrary-precision library, as their tightest intervals.

use std::cell::RefCell;

use astro_float::{BigFloat, Consts, Radix, RoundingMode};
use boxshave_interval::Interval;

const MODE: RoundingMode = RoundingMode::ToEven;
/// Enough for the sum of any two floats.
const EXACT: usize = 2304;

thread_local! {
    static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().unwrap());
}

fn big(x: f64) -> BigFloat {
    let (exponent, fraction) = ((x.abs().to_bits() >> 52) as i32, x.to_bits() & ((1 << 52) - 1));
    let mut value = BigFloat::from_u64(fraction | u64::from(exponent > 0) << 52, 64);
    if x != 0.0 {
        value.set_exponent(value.exponent().unwrap() + exponent.max(1) - 1075);
    }
    if x < 0.0 { value.neg() } else { value }
}

/// Empty where the function is not defined.
fn tightest(value: &BigFloat) -> Interval {
    let Some((words, _, _, exponent, _)) = value.as_raw_parts() else { return Interval::EMPTY };
    if value.is_zero() {
        return Interval::ZERO;
    }
    let (&top, rest) = words.split_last().unwrap();
    let magnitude = match exponent {
        1025.. => Interval::new(f64::MAX, f64::INFINITY),
        ..-1073 => Interval::new(0.0, 5e-324),
        _ => {
            let kept = (exponent + 1074).min(53);
            let below = f64::from_bits((top >> (64 - kept)) + (((exponent + 1021).max(0) as u64) << 52));
            let is_exact = top << kept == 0 && rest.iter().all(|&word| word == 0);
            Interval::new(below, if is_exact { below } else { below.next_up() })
        }
    };
    if value.is_negative() { -magnitude } else { magnitude }
}

pub fn decimal(text: &str) -> Interval {
    tightest(&CONSTANTS.with_borrow_mut(|cc| BigFloat::parse(text, Radix::Dec, 4096, MODE, cc)))
}

pub fn powi(x: f64, exponent: i32) -> Interval {
    let power = big(x).powi(exponent.unsigned_abs() as usize, EXACT, MODE);
    tightest(&if exponent < 0 { big(1.0).div(&power, EXACT, MODE) } else { power })
}

pub fn unary(name: &str, x: f64) -> Interval {
    // Beyond these the value stays between the same two floats.
    let x = match name {
        "exp" | "sinh" | "cosh" => x.clamp(-800.0, 800.0),
        "tanh" => x.clamp(-30.0, 30.0),
        _ => x,
    };
    let is_defined = match name {
        "ln" => x > 0.0,
        "sqrt" => x >= 0.0,
        "acosh" => x >= 1.0,
        "asin" | "acos" => x.abs() <= 1.0,
        _ => !name.starts_with("atanh") || x.abs() < 1.0,
    };
    match name {
        _ if !is_defined => Interval::EMPTY,
        "sinc" | "atanhc" if x == 0.0 => Interval::ONE,
        "atanhccc" if x == 0.0 => binary("div", 1.0, 3.0),
        _ if x == 0.0 && name.ends_with("derivative") => Interval::ZERO,
        _ => {
            // Near 0 a value differs from its leading term, or cancels, only far down.
            let depth = if x == 0.0 { 0 } else { -x.abs().log2() as usize };
            let p = 256 + depth * if name.starts_with("atanhccc") { 5 } else { 3 };
            tightest(&CONSTANTS.with_borrow_mut(|cc| evaluate(name, &big(x), p, cc)))
        }
    }
}

fn evaluate(name: &str, x: &BigFloat, p: usize, cc: &mut Consts) -> BigFloat {
    let mut of = |name| evaluate(name, x, p, cc);
    let over_x = |value: BigFloat| value.div(x, p, MODE);
    let atanh_slope = || big(1.0).div(&big(1.0).sub(&x.mul(x, p, MODE), p, MODE), p, MODE);
    match name {
        "sinc" => over_x(of("sin")),
        "sinc_derivative" => over_x(of("cos").sub(&of("sinc"), p, MODE)),
        "atanhc" => over_x(of("atanh")),
        "atanhc_derivative" => over_x(atanh_slope().sub(&of("atanhc"), p, MODE)),
        "atanhccc" => over_x(over_x(over_x(of("atanh").sub(x, p, MODE)))),
        "atanhccc_derivative" => over_x(atanh_slope().sub(&of("atanhccc").mul(&big(3.0), p, MODE), p, MODE)),
        "sqr" => x.mul(x, p, MODE),
        "sqrt" => x.sqrt(p, MODE),
        "recip" => big(1.0).div(x, p, MODE),
        "abs" => x.abs(),
        "sign" if x.is_zero() => x.clone(),
        "sign" => over_x(x.abs()),
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "exp" => x.exp(p, MODE, cc),
        "ln" => x.ln(p, MODE, cc),
        "sin" => x.sin(p, MODE, cc),
        "cos" => x.cos(p, MODE, cc),
        "tan" => x.tan(p, MODE, cc),
        "asin" => x.asin(p, MODE, cc),
        "acos" => x.acos(p, MODE, cc),
        "atan" => x.atan(p, MODE, cc),
        "sinh" => x.sinh(p, MODE, cc),
        "cosh" => x.cosh(p, MODE, cc),
        "tanh" => x.tanh(p, MODE, cc),
        "asinh" => x.asinh(p, MODE, cc),
        "acosh" => x.acosh(p, MODE, cc),
        "atanh" => x.atanh(p, MODE, cc),
        _ => panic!("the oracle lacks {name}"),
    }
}

pub fn binary(name: &str, x: f64, y: f64) -> Interval {
    let (a, b) = (big(x), big(y));
    tightest(&CONSTANTS.with_borrow_mut(|cc| match name {
        "add" => a.add(&b, EXACT, MODE),
        "sub" => a.sub(&b, EXACT, MODE),
        "mul" => a.mul(&b, 128, MODE),
        "div" if y == 0.0 => astro_float::NAN,
        "div" => a.div(&b, 256, MODE),
        "min" => big(x.min(y)),
        "max" => big(x.max(y)),
        "pow" if x < 0.0 || (x == 0.0 && y <= 0.0) => astro_float::NAN,
        "pow" if x == 0.0 => a,
        "pow" => {
            let power = a.ln(320, MODE, cc).mul(&b, 320, MODE).clamp(&big(-800.0), &big(800.0));
            // Rounding again recovers the powers that are exact.
            let p = 256 + power.exponent().unwrap().min(0).unsigned_abs() as usize;
            power.exp(p + 128, MODE, cc).add(&big(0.0), p, MODE)
        }
        "atan2" if x == 0.0 && y == 0.0 => astro_float::NAN,
        "atan2" => {
            let pi = cc.pi(256, MODE).mul(&big(if x < 0.0 { -1.0 } else { 1.0 }), 256, MODE);
            if y == 0.0 {
                return pi.div(&big(2.0), 256, MODE);
            }
            let angle = a.div(&b, 256, MODE).atan(256, MODE, cc);
            if y < 0.0 { angle.add(&pi, 256, MODE) } else { angle }
        }
        _ => panic!("the oracle lacks {name}"),
    }))
}
