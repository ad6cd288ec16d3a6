//! Registered functions in model text, in every contractor and in checkpoints.

use boxshave::formats::Reader;
use boxshave::prelude::*;
use boxshave::{Checkpoint, Function, plugins};
use boxshave_testkit::{FunctionSoundness, Soundness};

use crate::support::run;

register_function! {
    /// `a*b + c`.
    fn fused(a, b, c) -> value {
        enclosure: a * b + c,
        continuous: true,
        derivative: (b, a, 1),
        reverse: (a, b, value - a * b),
    }
}

register_function! {
    /// The cube, of which nothing but an enclosure is known.
    fn bare(x) -> value { enclosure: x.powi(3) }
}

register_function! {
    /// It claims to be continuous across its jumps.
    fn sawtooth(x) -> value { enclosure: x - x.floor(), continuous: true, derivative: 1 }
}

register_function! {
    /// Its reverse forgets the negative root.
    fn lopsided(x) -> value { enclosure: x.sqr(), reverse: value.sqrt() }
}

register_function! {
    /// It takes the square for a rising function.
    fn by_ends(x) -> value { enclosure: Interval::point(x.lo()).sqr().hull(Interval::point(x.hi()).sqr()) }
}

mod clash {
    boxshave::register_function! {
        /// It has the name of another.
        fn lopsided(x) -> value { enclosure: x }
    }
}

fn read(equations: &str) -> Result<Model, String> {
    let parsed = Reader::new().read_equations(&[equations], &[]);
    parsed.map(|parsed| parsed.into_model()).map_err(|error| error.to_string())
}

/// The first coordinate of each box to six places, which must all be proved.
fn roots(solver: Solver<'_>) -> Vec<f64> {
    let outcome = solver.max_nodes(100_000).solve().unwrap();
    assert_eq!(outcome.of_kind(Kind::Unique), outcome.boxes());
    outcome.boxes().iter().map(|root| (root.bounds()[0].mid() * 1e6).round() / 1e6).collect()
}

#[test]
fn roots_of_the_added_functions_are_proved() {
    let cases: [(&str, &[f64]); 12] = [
        ("log10(x) = x/10", &[1.371_289, 10.0]),
        ("log(x, 3) + log2(x) = 2", &[2.339_653]),
        ("exp2(x) + expm1(x) = log1p(4)", &[0.312_833]),
        ("cbrt(x) = -2; y = hypot(x, 6)", &[-8.0]),
        ("cot(x) = x; x in [0.1, 4]", &[0.860_334, 3.425_618]),
        ("sec(x) + csc(x) = coth(0.3); x in [0, 1.5]", &[0.444_601, 1.126_195]),
        ("tand(x) = 2*sind(x); x in [-90, 180]", &[-60.0, 0.0, 60.0, 180.0]),
        ("x + round(x) = 4.25", &[2.25]),
        ("erf(x) = erfc(x)", &[0.476_936]),
        ("gamma(x) = 3; x >= -1.9", &[-1.781_188, -1.339_802, 0.299_198, 3.405_870]),
        ("j0(x) = y1(x); x <= 6", &[2.303_154, 5.475_062]),
        ("diff(i0(x), x) = k0(x)", &[0.892_470]),
    ];
    for (equations, expected) in cases {
        assert_eq!(roots(Solver::new(&read(equations).unwrap())), expected, "{equations}");
    }
}

#[test]
fn roots_of_the_functions_named_as_in_scipy_are_proved() {
    let cases: [(&str, &[f64]); 12] = [
        (
            "jv(3, 0.4*k)*yv(3, k) - jv(3, k)*yv(3, 0.4*k) = 0; k in [1, 25]",
            &[6.799_642, 11.434_708, 16.379_604, 21.455_765],
        ),
        ("jv(200, x) = 0; x in [100, 222]", &[211.029_167, 219.514_096]),
        ("jv(0.5, pi*x) = 0; x in [0.5, 2.5]", &[1.0, 2.0]),
        ("jv(-1/3, x) = 0; x <= 3", &[1.866_351]),
        ("diff(jv(2, x), x) = 0; x in [1, 7]", &[3.054_237, 6.706_133]),
        ("iv(-2, x) = kv(2, x)", &[1.667_261]),
        ("ndtri(0.9) - ndtri(p) = 1.5", &[0.413_540]),
        ("erfinv(x) = 1", &[0.842_701]),
        ("lambertw(x) = 1 - x", &[0.598_942]),
        ("lambertw(x) - lambertwm1(x) = 1", &[-0.325_204]),
        ("gammainc(5/2, x/2) = 0.95", &[11.070_498]),
        ("gammainc(a, 3) = 0.5", &[3.326_737]),
    ];
    for (equations, expected) in cases {
        assert_eq!(roots(Solver::new(&read(equations).unwrap())), expected, "{equations}");
    }
}

#[test]
fn the_order_of_a_bessel_function_may_be_an_integer_variable() {
    let text = "Variables x in [1, 6], n integer in [-2, 1000000]; Constraints jv(n, x) == 0.4;";
    assert_eq!(roots(Solver::new(Reader::new().read_str("model", text).unwrap().model())).len(), 8);
}

#[test]
fn a_model_may_use_a_function_name_as_its_own() {
    let texts = [
        "Constants gamma = 2; Variables j0[2]; Constraints j0(1) = gamma; j0(2) = 1; end",
        "Variables x; function erf(t) return t + 1; end Constraints round = erf(x); round = 3; end",
        "Variables k1 in [0, 9]; Functions cot(t) = 2*t; Constraints cot(k1) == 4;",
        "Constants Kv = 2; Variables iv[2]; Constraints iv(1) = Kv; iv(2) = 1; end",
        "Variables x; function jv(n, t) return n*t; end Constraints jv(3, x) = 6; end",
        "Variables yv in [0, 9]; Functions lambertw(t) = 2*t; Constraints lambertw(yv) == 4;",
    ];
    for text in texts {
        assert_eq!(
            roots(Solver::new(Reader::new().read_str("model", text).unwrap().model())),
            [2.0],
            "{text}"
        );
    }
    assert_eq!(roots(Solver::new(&read("gamma = 2*i0; i0 = 1").unwrap())), [2.0]);
    assert_eq!(roots(Solver::new(&read("kv = 2*iv; iv = 1").unwrap())), [2.0]);
}

#[test]
fn a_wrong_call_is_named() {
    assert!(read("log(x, 2, 3) = 1").unwrap_err().contains("`log` takes 1 or 2 arguments, not 3"));
    assert!(read("diff(bare(x), x) = 1").unwrap_err().contains("`diff` cannot differentiate `bare`"));
    assert!(read("lopsided(x) = 1").unwrap_err().contains("two functions are named `lopsided`"));
    assert!(run(&["functions"]).stdout.contains("normcdf(x)"));
}

#[test]
fn a_function_of_three_arguments_works_in_every_contractor_and_in_a_checkpoint() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", -5..=5), model.var("y", -5..=5));
    model.add(fused(x, y, x).equals(6));
    model.add(fused(y, y, -x).equals(2));
    for plugin in plugins().unwrap().into_iter().filter(|plugin| plugin.parameters().is_empty()) {
        let inner = vec!["hc4"; *plugin.arity().start()].join(", ");
        let strategy: Strategy = format!("seq({}({inner}), hc4)", plugin.name()).parse().unwrap();
        Soundness::of(strategy.clone()).on(&model, [2, 2]).cases(200).check().unwrap();
        if plugin.name() != "qinter" {
            assert_eq!(roots(Solver::new(&model).strategy(strategy)), [2.0], "{}", plugin.name());
        }
    }
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("search.ckpt");
    Solver::new(&model).max_nodes(0).checkpoint(&path).solve().unwrap();
    assert_eq!(roots(Solver::resume(&Checkpoint::load(&path).unwrap())), [2.0]);
    // The command line's binary lacks the function.
    assert!(run(&["resume", path.to_str().unwrap()]).stderr.contains("no function `fused` of 3 arguments"));
}

#[test]
fn an_enclosure_alone_finds_a_root_and_proves_nothing() {
    let outcome = Solver::new(&read("bare(x) = 2").unwrap()).solve().unwrap();
    let [only] = outcome.boxes() else { panic!("{outcome}") };
    assert!(
        !only.has_solution() && only.bounds()[0].contains(2_f64.cbrt()) && only.bounds()[0].width() < 1e-5
    );
}

register_function! {
    /// The cube, with the asymptote of a square.
    fn steep(x) -> value { enclosure: x.powi(3), asymptote: Some(boxshave::Asymptote::of_power(x.sign(), 2.0)) }
}

#[test]
fn the_test_kit_finds_the_clause_at_fault() {
    let fault = |function: Function| FunctionSoundness::of(function).check().unwrap_err().to_string();
    assert!(fault(sawtooth::FUNCTION).contains("not `continuous`"));
    assert!(fault(lopsided::FUNCTION).contains("`reverse`"));
    assert!(fault(by_ends::FUNCTION).contains("`enclosure`"));
    assert!(fault(steep::FUNCTION).contains("`asymptote`"));
    assert!(FunctionSoundness::of(bare::FUNCTION).against(|x| x[0].powi(5)).check().is_err());
    FunctionSoundness::of(fused::FUNCTION).check().unwrap();
}

#[test]
fn the_built_in_definitions_pass_the_test_kit() {
    use boxshave::expr::{Binary, Unary};
    let binary = Binary::ALL.iter().chain([&Binary::Pown]).map(|function| function.function());
    for function in Unary::ALL.iter().map(|function| function.function()).chain(binary) {
        FunctionSoundness::of(function).check().unwrap();
    }
}
