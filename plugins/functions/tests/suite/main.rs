//! The functions against mpmath, and under the test kit's check of a definition.

use boxshave_expr::Function;
use boxshave_functions::*;
use boxshave_interval::Interval;
use boxshave_testkit::FunctionSoundness;

/// Written by `../reference.py`. `BOXSHAVE_TEST_REFERENCE` names a longer one.
fn reference() -> Vec<(Function, f64, Interval)> {
    let text = std::env::var_os("BOXSHAVE_TEST_REFERENCE").map_or_else(
        || include_str!("reference.txt").to_owned(),
        |path| std::fs::read_to_string(path).unwrap(),
    );
    let row = |line: &str| {
        let [name, x, value] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        (Function::find(name, 1).unwrap(), x.parse().unwrap(), value.parse().unwrap())
    };
    text.lines().map(row).collect()
}

#[test]
fn each_encloses_its_true_value_tightly() {
    let mut faults = Vec::new();
    for (function, x, expected) in reference() {
        let found = function.value(&[x.into()]);
        let is_moderate = (1e-300..1e300).contains(&expected.mag()) && (1e-300..1e6).contains(&x.abs());
        let is_loose = is_moderate && found.width() > 1e-11 * expected.mag().max(1.0);
        // An exact value is printed to 25 digits, which may make an interval of it.
        if is_loose || !(expected.is_subset(found) || (found.is_point() && found.is_subset(expected))) {
            faults.push(format!("{}({x:e}) is {expected:?}, not {found:?}", function.name()));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(40)].join("\n"));
}

#[test]
fn each_range_holds_the_true_values_inside_it() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (function, x, expected) in reference() {
        for reach in [1e-12, 1e-6, 0.01, 0.5, 1.5, 3.0, 20.0, f64::INFINITY] {
            let around = Interval::new(x - reach * rng.f64(), x + reach * rng.f64());
            assert!(expected.overlaps(function.value(&[around])), "{function} on {around:?}, at {x:e}");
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
        FunctionSoundness::of(function).check().unwrap();
    }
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
