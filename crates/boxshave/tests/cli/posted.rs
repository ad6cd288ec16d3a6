//! Problems from public forums: excluded boundaries, singular corners, iterations and generous bounds.

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use boxshave::prelude::*;
use boxshave::{Checkpoint, Reason, Status};

use crate::asked::{assert_exactly, model, solve, unknown};

const RANGES: &str =
    "sqrt(x^2 + y^2) - sqrt((x - 3)^2 + y^2) = 1; sqrt(x^2 + y^2) - sqrt(x^2 + (y - 4)^2) = 1.5";

#[test]
fn a_root_on_an_excluded_boundary_is_dropped() {
    assert_exactly("z = 1 - exp(-2.5*z); z > 0", "", &[0.892645]);
    assert_exactly("x^2 = 0.01; x < 0.1", "", &[-0.1]);
    assert_exactly("sin(x) = 0; 0 < x < 2*pi", "", &[PI]);
    assert_exactly("cos(x) = 0.5; -pi/3 < x < 6", "", &[PI / 3.0, 5.0 * PI / 3.0]);
    assert_exactly("tan(x) = 1; pi/4 < x < 4", "", &[1.25 * PI]);
    assert_exactly("x^2 = 2; x > sqrt(2)", "", &[]);
    assert_exactly("exp(x) = 2; x > ln(2)", "", &[]);
    assert_exactly("y = 3.3*x*(1 - x); x = 3.3*y*(1 - y); x != y", "", &[0.479427, 0.823603]);
    assert_exactly("2*cos(2*cos(x)) = x; 2*cos(x) != x", "", &[-0.452278, 1.798908]);
    assert_exactly("x^2 + y^2 = 1; x*y = 0; x > 0 or y > 0", "", &[0.0, 1.0]);
}

#[test]
fn a_multiple_root_on_an_excluded_boundary_is_dropped() {
    assert_exactly("z = 1 - exp(-z); z > 0", "", &[]);
    assert_exactly("x = sin(x); x != 0", "", &[]);
    assert_exactly("(x - 0.1)^2*(x - 3) = 0; x > 0.1", "", &[3.0]);
}

#[test]
fn a_root_just_off_an_excluded_boundary_is_kept() {
    assert_exactly("x*(x - 1e-13) = 0; x > 0", "", &[1e-13]);
    for equations in [
        "x^2 = 2 + 1e-30; x > sqrt(2)",
        "sin(x) = 1e-30; 3 < x < pi",
        "x^2 + y^2 = 3; x - y = 1e-30; x != y; x >= 0",
        "(x - 0.1)^2*(x - 0.1 - 1e-30) = 0; x > 0.1",
        "x = [3.141592653589793, 3.1415926535897936]; x < pi",
        "(x^2 - y^2)/(x - y - 1e-30) = 3; x*y = 2; 1.41 <= x <= 1.42",
    ] {
        assert!(!solve(equations, "").boxes().is_empty(), "{equations}");
    }
}

#[test]
fn no_box_stays_where_a_logarithm_or_an_exponential_meets_zero() {
    assert_exactly("x*ln(x/40) = 0.5*x - 12", "", &[4.451716, 52.46563]);
    assert_exactly("a*cosh(2/a) = 4", "", &[0.940380, 3.393352]);
    assert_exactly("x*ln(x) + (1 - x)*ln(1 - x) = -0.5", "", &[0.199710, 0.800290]);
    assert_exactly("(x - 0.1)*ln(x - 0.1) = 1", "", &[1.863223]);
    assert_exactly("x^x = 0.8", "", &[0.0946497, 0.739534]);
}

#[test]
fn no_box_stays_where_a_registered_function_meets_zero() {
    assert_exactly("-p*log2(p) - (1 - p)*log2(1 - p) = 0.5", "", &[0.110028, 0.889972]);
    assert_exactly("x*log10(x) = -0.1", "", &[0.1, 0.729241]);
    assert_exactly("(1 + x)*log1p(x) = -0.1", "", &[-0.972045, -0.105806]);
    assert_exactly("x*exp2(1/x) = 5", "", &[0.222816, 4.247083]);
    for (equation, roots) in [
        ("ln(x) - digamma(x) = 0.2", &[2.654851][..]),
        ("x*gamma(x) = 0.95", &[0.103372, 0.864194]),
        ("x*lgamma(x) = 0.2", &[0.0808528, 0.670308, 2.189640]),
        ("x*k0(x) = 0.3", &[0.145796, 1.603694]),
        ("x*k1(x) = 0.5", &[1.257151]),
        ("x*y1(x) = -0.7", &[0.349434, 1.333586]),
        ("jv(3, x)/x^3 = 0.01", &[3.296551]),
    ] {
        assert_exactly(equation, "x in [0, 4]", roots);
    }
}

#[test]
fn a_ratio_of_bessel_functions_is_decided_where_both_leave_the_floats() {
    assert_exactly("x*iv(2, x)/iv(1, x) = 3", "x in [0, 1000]", &[4.384117]);
    assert_exactly("x*k1(x)/k0(x) = 3", "x in [0, 1000]", &[2.536726]);
}

#[test]
fn no_box_stays_at_an_overflow_or_a_corner() {
    assert_exactly("7*(1 - exp((u/50 - 1)*12.5)) = 3*(1 - exp((u/70 - 1)*17.3))", "", &[47.773864]);
    assert_exactly("x^400 = 3*x^399 + 1", "x in [0, 100]", &[3.0]);
    assert_exactly("x*y/(x^2 + y^2) = 0.7; x = 2*y + x^2", "", &[]);
    assert_exactly("x/(x + y) = 0.3; y/(x + y) = 0.6 + x*y", "", &[-0.207020, 0.207020]);
    assert_exactly("(x^2 - y^2)/(x - y) = 3; x*y = 2", "", &[1.0, 2.0]);
    assert_exactly("(x^2 - 0.01)/(x - 0.1) = 0.2", "", &[]);
}

fn iterated(map: impl Fn(&Expr) -> Expr, rounds: usize) -> Outcome {
    let mut model = Model::new();
    let x = model.var("x", 0..=1);
    model.add((0..rounds).fold(Expr::from(x), |u, _| map(&u)).equals(x));
    Solver::new(&model).threads(1).max_nodes(100_000).solve().unwrap()
}

#[test]
fn the_cycles_of_an_iterated_map_are_proved() {
    // Two fixed points, a cycle of two and a cycle of four.
    for rounds in [12, 20, 28] {
        assert_eq!(iterated(|u| 3.5 * u * (1 - u), rounds).verdict(), "Exactly 8 solutions, each proved.");
    }
    assert_eq!(iterated(|u| 2.4 * u * (1 - u.sqr()), 6).of_kind(Kind::Unknown).len(), 0);
}

#[test]
fn generous_bounds_cost_few_nodes() {
    for bounds in
        ["x in [-1e8, 1e8]; y in [-1e8, 1e8]", "x in [-1e15, 1e15]; y in [-1e15, 1e15]", "x in [-1e8, 1e8]"]
    {
        let outcome = solve(RANGES, bounds);
        assert_eq!(outcome.verdict(), "Exactly 1 solution, proved.");
        assert!(outcome.stats().nodes < 100, "{bounds}: {}", outcome.stats().nodes);
    }
    assert_exactly("x^2 - y^2 = 1; x - y = 0.001", "x in [-1e8, 1e8]; y in [-1e8, 1e8]", &[500.0005]);
}

#[test]
fn a_survey_that_crawls_ends_and_can_be_cancelled() {
    let sum = "sqrt(x+1) + sqrt(x+2) + sqrt(x+3) + sqrt(x+4) + sqrt(x+5) + sqrt(x+6) = 6*sqrt(x) + 1";
    assert!(solve(sum, "").of_kind(Kind::Unique)[0].bounds()[0].contains(108.09891954636291));
    let outcome = Solver::new(&model(sum, "")).cancel_on(Arc::new(AtomicBool::new(true))).solve().unwrap();
    assert_eq!(outcome.status(), Status::Interrupted);
}

#[test]
fn an_unbounded_search_that_is_resumed_ends_where_an_unbroken_one_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search.ckpt");
    for (equations, bounds) in
        [("sin(x) = 0.5", ""), ("sin(x)*cos(y) = 0.3; cos(x) + sin(y) = 2.5*sin(x*y)", "x in [-3e5, oo]")]
    {
        let (model, unbroken) = (model(equations, bounds), solve(equations, bounds));
        let mut outcome = Solver::new(&model).threads(1).max_nodes(500).checkpoint(&path).solve().unwrap();
        for _ in 0..unbroken.stats().nodes / 250 {
            let saved = Checkpoint::load(&path).unwrap();
            outcome = Solver::resume(&saved).threads(1).max_nodes(500).checkpoint(&path).solve().unwrap();
        }
        assert_eq!(
            (outcome.status(), outcome.horizon()),
            (Status::Complete, unbroken.horizon()),
            "{equations}"
        );
    }
}

#[test]
fn one_root_is_not_counted_twice() {
    let model = model("x*(x^4 - 0.0002*x^2 + 1e-8 + 1e-40) = 0", "");
    let outcome = Solver::new(&model).eps(0.01).solve().unwrap();
    assert_eq!(outcome.boxes().iter().filter(|it| it.has_solution()).count(), 1);
}

register_function! {
    /// A function that gives its enclosure alone.
    fn blind(x) -> value {
        enclosure: x.exp() + x,
    }
}

#[test]
fn reasons_are_true() {
    assert_eq!(unknown(&solve("blind(x) = 2", "x in [-5, 5]")), [(Reason::Opaque, false)]);
    assert_eq!(unknown(&solve("jv(n, 5) = 0", "n in [1, 2.5]")), [(Reason::Opaque, true)]);
    assert_eq!(
        unknown(&solve("gamma(x) = 2*gamma(x + 0.01)", "x in [170, 173]")),
        [(Reason::Imprecise, false)]
    );
    assert_eq!(unknown(&solve("(x^2 - 2)^3 = 0; x > 0", "")).len(), 1);
    assert_eq!(unknown(&solve("x^3 - 3*x^2 + 3*x = 1; x > 0", "")), [(Reason::Singular, true)]);

    let mut model = Model::new();
    let x = model.var("x", 0..=1);
    model.add((0..20).fold(Expr::from(x), |u, _| 3.5 * &u * (1 - &u)).equals(x));
    let outcome = Solver::new(&model).strategy(hc4()).eps(1e-3).solve().unwrap();
    assert!(
        !unknown(&outcome).is_empty() && unknown(&outcome).iter().all(|it| it.0 == Reason::Overestimated)
    );
}
