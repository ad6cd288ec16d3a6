//! The error bounds themselves, before the last rounding can hide a fault in them.

use std::f64::consts::{FRAC_PI_4, LN_2, SQRT_2};

use astro_float::{BigFloat, Consts, RoundingMode};

use super::exponential::{LN_2_HEAD, LN_2_TAIL, exp, sinh_and_cosh};
use super::logarithm::ln;
use super::trigonometric::{Angles, HALF_PI_PARTS};
use super::{COSINE, Estimate, Floats, SINE};
use crate::register::Single;

const BITS: usize = 320;
const MODE: RoundingMode = RoundingMode::ToEven;

type Truth = fn(&BigFloat, usize, RoundingMode, &mut Consts) -> BigFloat;

fn big(x: f64) -> BigFloat {
    BigFloat::from_f64(x, BITS)
}

fn first(x: Floats<Single>) -> f64 {
    x.0.bounds()[0]
}

fn distance(truth: BigFloat, parts: &[f64]) -> f64 {
    let difference = parts.iter().fold(truth, |rest, &part| rest.sub(&big(part), BITS, MODE));
    difference.abs().to_string().parse().unwrap()
}

/// Arguments up to `largest`: of any size, and near a multiple of `step`, where reduction changes
/// course or cancels.
fn arguments(step: f64, largest: f64) -> impl Iterator<Item = f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let effort = std::env::var("BOXSHAVE_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    (0..2000 * effort).map(move |_| {
        let anywhere = largest.powf(rng.f64()) * rng.f64();
        let size = match rng.u8(..4) {
            0 => anywhere,
            1 => 2_f64.powf(-99.0 * rng.f64()),
            2 => 4.0 * rng.f64(),
            _ => (anywhere / step).ceil() * step + (rng.f64() - 0.5) * 2_f64.powi(-rng.i32(2..60)),
        };
        if rng.bool() { size } else { -size }
    })
}

/// `f` gives an estimate and its scale.
fn check(
    name: &str,
    arguments: impl Iterator<Item = f64>,
    truth: Truth,
    f: impl Fn(Floats<Single>) -> (Estimate<Single>, f64),
) {
    let (mut constants, mut worst) = (Consts::new().unwrap(), 0_f64);
    for x in arguments {
        let (Estimate { head, tail, error }, scale) = f(Floats::fill(x));
        let truth = truth(&big(x), BITS, MODE, &mut constants).div(&big(scale), BITS, MODE);
        let actual = distance(truth.clone(), &[first(head), first(tail)]);
        for (side, rounded) in [(1.0, first(tail + error)), (-1.0, first(tail - error))] {
            let margin = big(first(head)).add(&big(rounded), BITS, MODE).sub(&truth, BITS, MODE);
            assert!(margin.mul(&big(side), BITS, MODE) >= big(0.0), "{name}({x:e}) is off by {actual:e}");
        }
        worst = worst.max(actual / first(error));
    }
    println!("{name}: the worst error is {worst:.2} of its bound");
}

#[test]
fn constants_are_as_close_as_claimed() {
    let mut constants = Consts::new().unwrap();
    assert!(distance(constants.ln_2(BITS, MODE), &[LN_2_HEAD, LN_2_TAIL]) < 2_f64.powi(-86));
    assert!(distance(constants.pi(BITS, MODE), &HALF_PI_PARTS.map(|part| 2.0 * part)) < 2_f64.powi(-121));
    assert!(
        [LN_2_HEAD, HALF_PI_PARTS[0], HALF_PI_PARTS[1]].iter().all(|x| x.to_bits().trailing_zeros() >= 20)
    );
}

#[test]
fn exponentials_are_within_their_bounds() {
    let arguments = || arguments(LN_2 / 2.0, 699.0);
    check("exp", arguments(), BigFloat::exp, |x| (exp(x).1, 2_f64.powi(first(exp(x).0) as i32)));
    check("sinh", arguments(), BigFloat::sinh, |x| (sinh_and_cosh(x)[0], 1.0));
    check("cosh", arguments(), BigFloat::cosh, |x| (sinh_and_cosh(x)[1], 1.0));
}

#[test]
fn logarithms_are_within_their_bounds() {
    let near_one = arguments(SQRT_2, 1e3).map(|x| if x < 0.0 { -x } else { 1.0 + x });
    check("ln", arguments(LN_2 / 2.0, 699.0).map(f64::exp).chain(near_one), BigFloat::ln, |x| (ln(x), 1.0));
}

#[test]
fn waves_are_within_their_bounds() {
    check("sin", arguments(FRAC_PI_4, 1e6), BigFloat::sin, |x| (Angles::new(x).values(SINE), 1.0));
    check("cos", arguments(FRAC_PI_4, 1e6), BigFloat::cos, |x| (Angles::new(x).values(COSINE), 1.0));
}
