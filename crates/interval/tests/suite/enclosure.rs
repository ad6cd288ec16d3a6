//! Every function encloses its true values, and is narrow on a point.

use boxshave_interval::Interval;

use crate::forms::{BINARY, Call, UNARY, available};
use crate::oracle;
use crate::random::{Random, SPECIAL, cases, ulps};

/// Arguments whose values lie very near a float or a midpoint, or that reduce to almost nothing.
const HARD: [f64; 10] = [
    5.319372648326541e255,
    45.553093477052,
    91.106186954104,
    321307.9594422229,
    642615.9188844458,
    1.4901161193847656e-8,
    2.149119332890821e-8,
    1.1102230246251565e-16,
    0.9999999999999999,
    19.061547465398494,
];

/// The widest that the image of a point may be.
fn allowed_ulps(name: &str) -> u64 {
    match name {
        "add" | "sub" | "mul" | "div" | "min" | "max" => 0,
        "sqr" | "sqrt" | "recip" | "abs" | "sign" | "floor" | "ceil" => 0,
        "pow" => u64::MAX,
        _ if name.starts_with("sinc") || name.starts_with("atanhc") => u64::MAX,
        "exp" | "ln" | "sin" | "cos" | "sinh" | "cosh" => 16,
        _ => 2,
    }
}

fn check(random: &mut Random, call: Call, truth: Interval) {
    let (name, point) = (call.name, call.lanes[0]);
    let narrow = (call.scalar)(point);
    let is_narrow = narrow == truth || truth.is_empty() || ulps(narrow) <= allowed_ulps(name);
    // Near a multiple of π/2, what remains is the error of the reduction.
    let is_narrow = is_narrow || (["sin", "cos"].contains(&name) && narrow.width() < 3e-33 * point[0].mag());
    assert!(is_narrow, "{name} {point:?} is {narrow:?}, far wider than {truth:?}");
    for _ in 0..8 {
        let wide = point.map(|x| random.around(x.lo()));
        for (form, lanes) in available().flat_map(|form| [(form, [point, wide]), (form, [wide, point])]) {
            for got in (Call { lanes, ..call }).run(form) {
                assert!(truth.is_subset(got), "{form:?} {name} {lanes:?}: {got:?} misses {truth:?}");
            }
        }
    }
}

#[test]
fn unary_functions_enclose_the_oracle() {
    let mut random = Random::new(4);
    for &(name, f) in UNARY {
        let mut points: Vec<_> = SPECIAL.into_iter().chain(HARD).flat_map(|x| [x, -x]).collect();
        points.extend((0..cases(200)).map(|_| random.float()));
        for x in points {
            let call = Call { name, exponent: 0, lanes: [[x.into(); 3]; 2], scalar: &|[x, ..]| f(x) };
            check(&mut random, call, oracle::unary(name, x));
        }
    }
}

#[test]
fn binary_functions_enclose_the_oracle() {
    let mut random = Random::new(5);
    for &(name, f) in BINARY {
        for _ in 0..cases(1500) {
            let (x, y) = (random.float(), random.float());
            let lanes = [[x, y, 0.0].map(Interval::point); 2];
            let call = Call { name, exponent: 0, lanes, scalar: &|[x, y, _]| f(x, y) };
            check(&mut random, call, oracle::binary(name, x, y));
        }
    }
}

#[test]
fn integer_powers_enclose_the_oracle() {
    let mut random = Random::new(6);
    for _ in 0..cases(2000) {
        let (x, exponent) = (random.float(), random.0.i32(-20..=20));
        let truth = oracle::powi(x, exponent);
        let lanes = [[x.into(); 3], [random.around(x); 3]];
        for form in available() {
            for got in (Call { name: "powi", exponent, lanes, scalar: &|[x, ..]| x }).run(form) {
                assert!(truth.is_subset(got), "{form:?} {lanes:?}^{exponent}: {got:?} misses {truth:?}");
            }
        }
    }
}

#[test]
fn cardinal_functions_are_narrow_on_points() {
    for &(name, f) in UNARY.iter().filter(|(name, _)| name.starts_with("sinc") || name.starts_with("atanhc"))
    {
        for x in [0.0, 1e-300, 1e-20, 1e-8, 1e-4, 0.01, 0.25, 0.26, 0.9] {
            let value = f(x.into());
            assert!(value.width() <= 1e-6 * value.mag(), "{name}({x}) = {value:?}");
        }
    }
}

#[test]
fn exact_cases_are_exact() {
    let (zero, one) = (Interval::ZERO, Interval::ONE);
    assert_eq!([zero.exp(), zero.cos(), zero.cosh(), zero.sinc(), zero.atanhc()], [one; 5]);
    assert_eq!([zero.sin(), zero.tan(), zero.asin(), zero.atan(), zero.sinh(), zero.tanh()], [zero; 6]);
    assert_eq!([zero.asinh(), zero.atanh(), one.ln(), one.acos(), one.acosh()], [zero; 5]);
}

#[test]
fn values_stay_in_their_ranges() {
    let mut random = Random::new(7);
    let unit = Interval::new(-1.0, 1.0);
    for _ in 0..cases(20_000) {
        let x = random.interval();
        assert!([x.sin(), x.cos(), x.tanh()].iter().all(|value| value.is_subset(unit)), "{x:?}");
        assert!(x.exp().lo() >= 0.0 && x.cosh().lo() >= 1.0, "{x:?}");
    }
}

/// Far more points than the oracle has time for, against a library that shares no code with them.
#[test]
fn vector_functions_hold_the_correctly_rounded_value() {
    let mut random = Random::new(17);
    for _ in 0..cases(200_000) {
        let x = random.float();
        let around = random.around(x);
        let ours = |x: Interval| [x.exp(), x.abs().ln(), x.sin(), x.cos(), x.sinh(), x.cosh()];
        let ln = pxfm::f_log(x.abs());
        let theirs = [pxfm::f_exp(x), ln, pxfm::f_sin(x), pxfm::f_cos(x), pxfm::f_sinh(x), pxfm::f_cosh(x)];
        for ((narrow, wide), value) in ours(x.into()).into_iter().zip(ours(around)).zip(theirs) {
            let is_held = narrow.contains(value) && wide.contains(value);
            assert!(is_held || value.is_infinite(), "{x:e} in {around:?}: {value:e}, {narrow:?}, {wide:?}");
        }
    }
}

#[test]
fn images_reach_no_further_than_their_extremes() {
    let mut random = Random::new(18);
    for _ in 0..cases(2000) {
        let lo = 30.0 * random.0.f64() - 18.0;
        let x = Interval::new(lo, lo + 7.0 * random.0.f64());
        let samples = || (0..=200).map(|step| x.lo() + x.width() * f64::from(step) / 200.0);
        for (image, f) in [x.sin(), x.cos(), x.cosh()].into_iter().zip([f64::sin, f64::cos, f64::cosh]) {
            let seen = samples().map(|x| Interval::point(f(x))).fold(Interval::EMPTY, Interval::hull);
            let near = Interval::new(-1e-3, 1e-3);
            assert!(
                image.is_subset(seen + near) && seen.is_subset(image + near),
                "{x:?}: {image:?}, {seen:?}"
            );
        }
    }
}

/// Snapshots downstream need the same bits on every processor and in every profile.
#[test]
fn results_are_the_same_everywhere() {
    let mut rng = fastrand::Rng::with_seed(19);
    let mut digest = 0_u64;
    for _ in 0..20_000 {
        let [x, y] = [(); 2].map(|()| {
            let [a, b] =
                [(); 2].map(|()| f64::from_bits(rng.u64(1000 << 52..1050 << 52) | rng.u64(..2) << 63));
            Interval::point(a).hull((a + b).into())
        });
        for value in UNARY.iter().map(|(_, f)| f(x)).chain(BINARY.iter().map(|(_, f)| f(x, y))) {
            for bound in [value.lo(), value.hi()] {
                digest = (digest.rotate_left(5) ^ bound.to_bits()).wrapping_mul(0x517c_c1b7_2722_0a95);
            }
        }
    }
    assert_eq!(digest, 16910602177425019553, "a change that means to alter results must update this digest");
}
