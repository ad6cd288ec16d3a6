//! No reverse operation loses a planted point.

use boxshave_interval::Interval;

use crate::forms::Binary;
use crate::oracle;
use crate::random::{Random, cases};

type Ternary = fn(Interval, Interval, Interval) -> Interval;

const OF_UNARY: &[(&str, Binary)] = &[
    ("abs", Interval::abs_rev),
    ("sqr", Interval::sqr_rev),
    ("sqrt", Interval::sqrt_rev),
    ("exp", Interval::exp_rev),
    ("ln", Interval::ln_rev),
    ("sin", Interval::sin_rev),
    ("cos", Interval::cos_rev),
    ("tan", Interval::tan_rev),
    ("asin", Interval::asin_rev),
    ("acos", Interval::acos_rev),
    ("atan", Interval::atan_rev),
    ("sinh", Interval::sinh_rev),
    ("cosh", Interval::cosh_rev),
    ("tanh", Interval::tanh_rev),
    ("asinh", Interval::asinh_rev),
    ("acosh", Interval::acosh_rev),
    ("atanh", Interval::atanh_rev),
    ("sign", Interval::sign_rev),
    ("floor", Interval::floor_rev),
    ("ceil", Interval::ceil_rev),
];

/// The reverse for the first argument and for the second, each given the other argument first.
const OF_BINARY: &[(&str, Ternary, Ternary)] = &[
    ("mul", Interval::mul_rev, Interval::mul_rev),
    ("min", Interval::min_rev, Interval::min_rev),
    ("max", Interval::max_rev, Interval::max_rev),
    ("pow", Interval::pow_rev_base, Interval::pow_rev_exponent),
    ("atan2", Interval::atan2_rev_y, Interval::atan2_rev_x),
];

/// Checks `reverse(result, domain)` on intervals around `x` and its true `value`.
fn check(
    random: &mut Random,
    name: &str,
    x: f64,
    value: Interval,
    reverse: impl Fn(Interval, Interval) -> Interval,
) {
    for _ in 0..20 {
        let domain = random.around(x);
        if value.is_empty() {
            assert!(reverse(value, domain).is_empty(), "{name}: nothing in {domain:?} gives no result");
            return;
        }
        let result = value.hull(random.around(value.mid()));
        let kept = reverse(result, domain);
        assert!(kept.contains(x), "{name}: {result:?} on {domain:?} gives {kept:?}, without {x:e}");
        assert!(kept.is_subset(domain), "{name}: {result:?} on {domain:?} grows to {kept:?}");
    }
}

#[test]
fn unary_reverses_keep_planted_points() {
    let mut random = Random::new(8);
    for &(name, reverse) in OF_UNARY {
        for _ in 0..cases(250) {
            let x = random.float();
            check(&mut random, name, x, oracle::unary(name, x), reverse);
        }
    }
}

#[test]
fn binary_reverses_keep_planted_points() {
    let mut random = Random::new(9);
    for &(name, first, second) in OF_BINARY {
        for _ in 0..cases(1000) {
            let (x, y) = (random.float(), random.float());
            let (value, xs, ys) = (oracle::binary(name, x, y), random.around(x), random.around(y));
            check(&mut random, &format!("{name} of it and {ys:?}"), x, value, |z, x| first(z, ys, x));
            check(&mut random, &format!("{name} of {xs:?} and it"), y, value, |z, y| second(z, xs, y));
        }
    }
}

#[test]
fn roots_keep_planted_points() {
    let mut random = Random::new(10);
    for _ in 0..cases(2000) {
        let (x, n) = (random.float(), random.0.i32(-20..=20));
        check(&mut random, &format!("power {n}"), x, oracle::powi(x, n), |z, x| z.powi_rev(x, n));
    }
    for n in [i32::MIN, i32::MIN + 1, i32::MAX - 1, i32::MAX] {
        check(&mut random, &format!("power {n}"), 1.0, Interval::ONE, |z, x| z.powi_rev(x, n));
    }
}

#[test]
fn extended_division_keeps_planted_points_in_ordered_pieces() {
    let mut random = Random::new(11);
    for _ in 0..cases(20_000) {
        let (x, y) = (random.float(), random.float());
        let product = Interval::point(x) * y;
        let pieces = product.hull(random.around(product.mid())).div_pieces(random.around(y));
        assert!(pieces.iter().any(|piece| piece.contains(x)), "{x:e} * {y:e}: {pieces:?}");
        assert!(pieces[0].hi() <= pieces[1].lo(), "{pieces:?}");
    }
}

#[test]
fn periodic_reverses_move_each_bound_to_a_solution() {
    let mut random = Random::new(12);
    for _ in 0..cases(5000) {
        let mut between = |lo: f64, hi: f64| {
            let [a, b] = [(); 2].map(|()| Interval::point(lo + (hi - lo) * random.0.f64()));
            a.hull(b)
        };
        let (x, y) = (between(-20.0, 20.0), between(-1.2, 1.2));
        let waves =
            [y.sin_rev(x), y.cos_rev(x), y.tan_rev(x)].into_iter().zip([f64::sin, f64::cos, f64::tan]);
        for (kept, f) in waves.filter(|(kept, _)| !kept.is_empty()) {
            let near = y + Interval::new(-1e-12, 1e-12);
            assert!(near.contains(f(kept.lo())) && near.contains(f(kept.hi())), "{y:?} on {x:?}: {kept:?}");
        }
    }
}
