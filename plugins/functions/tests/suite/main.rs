//! The functions against mpmath, and under the test kit's check of a definition.

use boxshave_expr::Function;
use boxshave_functions::*;
use boxshave_interval::Interval;
use boxshave_testkit::FunctionSoundness;

/// Written by `../reference.py`. `BOXSHAVE_TEST_REFERENCE` names a longer one.
fn reference() -> Vec<(Function, Vec<f64>, Interval)> {
    let text = std::env::var_os("BOXSHAVE_TEST_REFERENCE").map_or_else(
        || include_str!("reference.txt").to_owned(),
        |path| std::fs::read_to_string(path).unwrap(),
    );
    let row = |line: &str| {
        let [name, arguments @ .., value] = &line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let point = arguments.iter().map(|x| x.parse().unwrap()).collect();
        (Function::find(name, arguments.len()).unwrap(), point, value.parse().unwrap())
    };
    text.lines().map(row).collect()
}

/// The width allowed at a point of moderate size.
fn tolerance(function: Function, point: &[f64], value: f64) -> f64 {
    match (function.name(), point) {
        ("jv" | "yv", &[order, x]) => {
            let amplitude = if x.abs() > order.abs() { x.abs().sqrt().recip() } else { 0.0 };
            value.max(amplitude) * if order.fract() == 0.0 { 1e-13 * (2.0 + order.abs()) } else { 1e-8 }
        }
        ("iv" | "kv" | "gammainc", _) => 1e-11 * value,
        ("erfinv" | "ndtri" | "lambertw" | "lambertwm1", _) => 1e-13 * value,
        _ => 1e-11 * value.max(1.0),
    }
}

#[test]
fn each_encloses_its_true_value_tightly() {
    let mut faults = Vec::new();
    for (function, point, expected) in reference() {
        let found = function.value(&point.iter().map(|&x| x.into()).collect::<Vec<_>>());
        let x = point[point.len() - 1];
        let is_moderate = (1e-300..1e300).contains(&expected.mag()) && (1e-300..1e6).contains(&x.abs());
        let is_loose = is_moderate && found.width() > tolerance(function, &point, expected.mag());
        // An exact value is printed to 25 digits, which may make an interval of it.
        if is_loose || !(expected.is_subset(found) || (found.is_point() && found.is_subset(expected))) {
            faults.push(format!("{function} at {point:?} is {expected:?}, not {found:?}"));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(40)].join("\n"));
}

#[test]
fn each_range_holds_the_true_values_inside_it() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (function, point, expected) in reference() {
        for reach in [0.0, 1e-12, 1e-6, 0.01, 0.5, 1.5, 3.0, 20.0, f64::INFINITY] {
            let mut widen = |x: f64, reach: f64| Interval::new(x - reach * rng.f64(), x + reach * rng.f64());
            let order_reaches = if point.len() == 1 { &[0.0][..] } else { &[0.0, 1e-9, 0.05, 4.0] };
            for &order_reach in order_reaches {
                let mut around: Vec<_> = point.iter().map(|&x| widen(x, order_reach)).collect();
                around[point.len() - 1] = widen(point[point.len() - 1], reach);
                assert!(expected.overlaps(function.value(&around)), "{function} on {around:?}, at {point:?}");
            }
        }
    }
}

#[test]
fn each_definition_is_sound() {
    let registered = Function::registered();
    assert!(registered.contains(&k1::FUNCTION));
    k1::FUNCTION.register();
    assert_eq!(Function::registered(), registered);
    for function in registered {
        // A Bessel function of a high order takes thousands of steps.
        let cases = if function.parameters()[0] == "n" { 1000 } else { 5000 };
        FunctionSoundness::of(function).cases(cases).check().unwrap();
    }
}

#[test]
fn each_asymptote_holds_from_its_start_to_the_end_of_the_floats() {
    let boxes = [(0.0, 1e-200), (0.0, 1e-3), (0.0, 0.5), (1.0, 1e3), (3.0, 1e3), (40.0, 1e3), (650.0, 1e3)];
    let mut checked = 0;
    for function in Function::registered().into_iter().filter(|function| function.arity() <= 2) {
        let orders = [0.0, 0.1, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 7.25, 30.0, -1.0, -2.5];
        for &order in &orders[..if function.arity() == 2 { orders.len() } else { 1 }] {
            let with = |x: Interval| [order.into(), x][2 - function.arity()..].to_vec();
            for ((near, far), side) in boxes.into_iter().flat_map(|it| [(it, 1.0), (it, -1.0)]) {
                let bounds = with(side * Interval::new(near, far));
                let Some(form) = function.asymptote(&bounds, function.value(&bounds)) else { continue };
                for share in [0.0, 1e-60, 1e-9, 1e-3, 0.05, 0.6, 1.0] {
                    let x = Interval::point(side * (near + share * (far - near)));
                    let value = function.value(&with(x));
                    assert!(value.is_empty() || form.at(x).overlaps(value), "{function} at {:?}", with(x));
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 2000, "{checked}");
}

#[test]
fn rational_values_are_exact() {
    let at = |x: f64| Interval::point(x);
    let cases = [
        (log10(at(1e22)), 22.0),
        (log2(at(0.125)), -3.0),
        (exp2(at(-3.0)), 0.125),
        (cbrt(at(-27.0)), -3.0),
        (hypot(at(3.0), 4), 5.0),
        (round(at(-2.5)), -3.0),
        (round(at(0.5_f64.next_down())), 0.0),
        (sind(at(-210.0)), 0.5),
        (sind(at(3.6e20)), 0.0),
        (cosd(at(540.0)), -1.0),
        (cosd(at(90.0)), 0.0),
        (normcdf(at(0.0)), 0.5),
        (gamma(at(6.0)), 120.0),
        (j0(at(0.0)) + j1(at(0.0)) + i0(at(0.0)) + i1(at(0.0)), 2.0),
    ];
    for (found, expected) in cases {
        assert_eq!(found, at(expected));
    }
    assert!(log(at(8.0), 2).contains(3.0));
    for undefined in
        [gamma(at(-2.0)), lgamma(at(0.0)), y0(at(0.0)), k1(at(-1.0)), log1p(at(-1.0)), tand(at(90.0))]
    {
        assert!(undefined.is_empty());
    }
}

#[test]
fn a_function_of_two_arguments_is_exact_or_undefined_at_the_edge_of_its_domain() {
    let at = |x: f64| Interval::point(x);
    assert_eq!([jv(at(0.0), 0), iv(at(0.0), 0), gammainc(at(0.0), 2)], [Interval::ONE; 3]);
    assert_eq!([jv(at(-3.0), 0), jv(at(0.5), 0), iv(at(-2.0), 0), gammainc(at(2.0), 0)], [Interval::ZERO; 4]);
    let bessel = [jv(at(0.5), -1), jv(at(-0.5), 0), iv(at(1.5), -1), yv(at(2.0), 0), kv(at(2.0), 0)];
    for undefined in bessel.into_iter().chain([gammainc(at(0.0), 0), gammainc(at(-1.0), 1)]) {
        assert!(undefined.is_empty());
    }
}

#[test]
fn an_inverse_is_undefined_just_outside_its_domain() {
    let below_branch_point = Interval::point(-0.367_879_441_171_442_33);
    let quantiles = [erfinv(Interval::ONE), ndtri(Interval::ZERO), ndtri(Interval::ONE)];
    let branches = [lambertw(below_branch_point), lambertwm1(below_branch_point), lambertwm1(Interval::ZERO)];
    for undefined in quantiles.into_iter().chain(branches) {
        assert!(undefined.is_empty());
    }
}

#[test]
fn an_enormous_order_or_shape_keeps_what_is_plain() {
    let order = Interval::point(1e9);
    for vanishing in [jv(order, 5), iv(order, 5), gammainc(order, 9e8)] {
        assert!(vanishing.is_subset(Interval::new(0.0, 1e-300)) && vanishing.hi() > 0.0);
    }
    assert!(yv(order, 5).hi() < -1e300 && kv(order, 5).lo() > 1e300);
    // At the turning point they tend to 0.4473 / cbrt(order), and to 1/2.
    assert!(jv(order, 1e9).contains(4.473e-4) && jv(order, 1e9).mag() < 1e-3);
    assert!(gammainc(order, 1e9).contains(0.500_004));
}

#[test]
fn an_order_that_rounding_has_blurred_is_still_of_use() {
    let blurred = Interval::new(3.0_f64.next_down(), 3.0_f64.next_up());
    for function in [jv::FUNCTION, yv::FUNCTION, iv::FUNCTION, kv::FUNCTION] {
        for x in [0.1, 1.0, 10.0, 15.0].map(Interval::point) {
            let (found, exact) = (function.value(&[blurred, x]), function.value(&[3.into(), x]));
            assert!(found.overlaps(exact) && found.width() < 1e-9 * exact.mag(), "{function} is {found:?}");
        }
    }
}
