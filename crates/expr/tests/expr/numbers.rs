//! Exact constants, and powers with an integer exponent that varies.

use boxshave_expr::{Binary, Expr, Node, Number, Var};
use boxshave_interval::Interval;

use crate::{evaluator, iv, vars};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn decimal(text: &str) -> Expr {
    number(text).into()
}

#[test]
fn a_rational_constant_is_exact() {
    let third = || Expr::from(1) / 3;
    let cases = [
        (decimal("0.4") / decimal("0.2"), 2),
        (decimal("0.3") - 3 * decimal("0.1"), 0),
        (third() * 3, 1),
        ((decimal("0.1") * 30).floor(), 3),
        ((decimal("0.7") / decimal("0.1")).ceil(), 7),
        (decimal("0.04").sqrt() * 5, 1),
        (Expr::from(27).pow(2 * third()), 9),
        (decimal("1e-300") * decimal("1e300"), 1),
        (decimal("0.1").powi(-3), 1000),
        (Expr::chi(decimal("0.3") - third(), 5, 6), 5),
        ((decimal("1e17") + decimal("0.1") - decimal("1e17")) * 10, 1),
        ((-third()).abs().max(decimal("0.3")).min(1) * 3, 1),
    ];
    for (expr, expected) in cases {
        assert_eq!(expr.constant_value(), Some(expected.into()), "{expr:?}");
    }
    assert_eq!((1 / (decimal("0.3") - 3 * decimal("0.1"))).constant_value(), None);
}

#[test]
fn a_fraction_gets_the_tightest_enclosure() {
    let mut rng = fastrand::Rng::with_seed(21);
    for _ in 0..20_000 {
        let [numerator, denominator] = [(); 2].map(|()| (rng.i64(0..) >> rng.u32(..63)) + 1);
        let fraction = number(&format!("{}{numerator}/{denominator}", ["", "-"][rng.usize(..2)]));
        let x = fraction.enclosure();
        let [lo, hi] =
            [x.lo(), x.hi()].map(|bound| fraction.compare(&Interval::point(bound).into()).unwrap());
        assert!(
            if x.is_point() { lo.is_eq() } else { lo.is_gt() && hi.is_lt() && x.lo().next_up() == x.hi() },
            "{fraction}"
        );
    }
}

#[test]
fn a_fraction_too_long_to_keep_is_enclosed() {
    let long =
        (0..40).fold(decimal("1.0000000001"), |x, _| x.sqr().sqr().pow(0.25) * decimal("1.0000000001"));
    assert_eq!(long.number().unwrap().exact_bits(), None);
    assert!((long.constant_value().unwrap() - 1.000_000_004_1).mag() < 1e-12);
    assert_eq!(decimal("1.1").powi(i32::MAX).constant_value().unwrap().hi(), f64::INFINITY);
}

#[test]
fn a_decimal_has_the_enclosure_of_its_interval_and_prints_as_itself() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let text = format!("{}.{}e{}", rng.i32(-999..999), rng.u64(..), rng.i32(-345..330));
        let expected: Interval = text.parse().unwrap();
        assert_eq!(number(&text).enclosure(), expected, "{text}");
        assert_eq!(
            number(&number(&text).to_string()).compare(&number(&text)),
            Some(std::cmp::Ordering::Equal)
        );
    }
    for text in ["", ".", "1/0", "1.-5", "1/-2", "1_0", "--1", "1e"] {
        assert!(text.parse::<Number>().is_err(), "{text}");
    }
}

#[test]
fn the_simplest_fraction_may_be_a_bound() {
    let simplest = |lo: f64, hi: f64| Number::simplest_in(iv(lo, hi)).unwrap().to_string();
    assert_eq!([simplest(0.33, 0.34), simplest(-1.0, 5.0), simplest(2.0, 2.4)], ["1/3", "0", "2"]);
    assert_eq!([simplest(-0.21, -0.19), simplest(0.75, 0.75)], ["-1/5", "3/4"]);
    assert!(Number::simplest_in(Interval::NON_NEGATIVE).is_none());
}

#[test]
fn a_value_at_a_point_is_exact_and_only_where_defined() {
    let [x, y, _] = vars();
    let at = |expr: Expr, point: [&str; 2]| expr.value_at(&point.map(number)).map(|it| it.to_string());
    assert_eq!(at(decimal("0.3") * x - y, ["1/3", "0.1"]).unwrap(), "0");
    assert_eq!(at(x.pow(decimal("0.645")) * y.exp(), ["0", "[1, 2]"]).unwrap(), "0");
    assert_eq!(at(0.0 * (1 / (10 * x - 1)), ["0.1", "0"]), None);
    assert_eq!(at(x.pow(y), ["0", "0"]), None);
    assert_eq!(at(Expr::chi(x, 1, y.ln()), ["0", "-1"]).unwrap(), "1");
    assert_eq!(at(Expr::chi(x, 1, 2), ["[0, 1]", "0"]), None);
}

#[test]
fn an_integer_power_keeps_every_base_and_exponent() {
    let [x, k, _] = vars();
    let mut power = evaluator(&Node::Binary(Binary::Pown, x.into(), k.into()).into());
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..20_000 {
        let (base, exponent) = (f64::from(rng.i32(-8..=8)) / 4.0, rng.i32(-4..=4));
        let value = Interval::point(base).powi(exponent);
        let mut around = |x: f64| iv(x - f64::from(rng.u8(..4)) / 2.0, x + f64::from(rng.u8(..4)) / 2.0);
        let bounds = [around(base), around(exponent.into())];
        if value.is_empty() {
            continue;
        }
        assert!(power.evaluate(&bounds).overlaps(value), "{base}^{exponent} in {bounds:?}");
        for (var, to) in power.revise(&bounds, value).unwrap() {
            assert!(to.contains([base, exponent.into()][var.index()]), "{base}^{exponent} in {bounds:?}");
        }
    }
    let huge = evaluator(&x.pow(1e10 + 1.0)).evaluate(&[iv(-1, -1)]);
    assert_eq!(huge, iv(-1, -1));
}

#[test]
fn a_derivative_is_defined_only_where_its_function_is() {
    let [x, y, _] = vars();
    for function in [x.ln(), x.ln() + y, (x + 0.5).sqrt().sqr(), x.atanh(), 0.0 / (x + 1) + x] {
        for var in [x, y] {
            assert!(
                evaluator(&function.derivative(var)).evaluate(&[iv(-1, -1); 2]).is_empty(),
                "{function:?}"
            );
        }
    }
    assert_eq!(evaluator(&x.ln().derivative(x)).evaluate(&[iv(2, 2)]), iv(0.5, 0.5));
}

#[test]
fn references_to_variables_still_compare() {
    let mut all: Vec<Var> = vars().into_iter().rev().collect();
    all.sort_by(|a, b| if a.eq(b) { std::cmp::Ordering::Equal } else { a.cmp(b) });
    assert_eq!(all, vars());
    assert_eq!(evaluator(&all[0].clamp(1, all[1])).evaluate(&[iv(0, 9), iv(4, 4)]), iv(1, 4));
}
