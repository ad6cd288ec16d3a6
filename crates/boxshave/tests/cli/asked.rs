//! Problems as people bring them: no bounds, poles, odd scales, roots on edges, multiple roots.

use boxshave::formats::Reader;
use boxshave::{Checkpoint, Kind, Model, Outcome, Reason, Solver, Status};

pub fn model(equations: &str, variables: &str) -> Model {
    let variables: Vec<&str> = variables.split_terminator(';').collect();
    Reader::new().read_equations(&[equations], &variables).unwrap().into_model()
}

pub fn solve(equations: &str, variables: &str) -> Outcome {
    let outcome = Solver::new(&model(equations, variables)).threads(1).max_nodes(200_000).solve().unwrap();
    assert_eq!(outcome.status(), Status::Complete, "{equations}");
    outcome
}

/// The first coordinate of each proved root.
fn roots(outcome: &Outcome) -> Vec<f64> {
    outcome.of_kind(Kind::Unique).iter().map(|root| root.bounds()[0].mid()).collect()
}

#[track_caller]
pub fn assert_exactly(equations: &str, variables: &str, expected: &[f64]) {
    let outcome = solve(equations, variables);
    let is_near = |(found, expected): (f64, &f64)| (found - expected).abs() <= 1e-5 * expected.abs();
    let agree = outcome.boxes().len() == expected.len() && roots(&outcome).len() == expected.len();
    assert!(
        agree && roots(&outcome).into_iter().zip(expected).all(is_near),
        "{equations}: {:?}",
        outcome.boxes()
    );
}

pub fn unknown(outcome: &Outcome) -> Vec<(Reason, bool)> {
    outcome.of_kind(Kind::Unknown).iter().map(|it| (it.reason().unwrap(), it.has_solution())).collect()
}

#[test]
fn a_polynomial_system_needs_no_bounds_even_with_solutions_at_infinity() {
    assert_exactly("x^2 + y^2 = 25; x*y = 12", "", &[-4.0, -3.0, 3.0, 4.0]);
    assert_exactly("x^2 - y^2 = 1; x - y = 0.001", "", &[500.0005]);
    assert_exactly("x^2 - y^2 = 1; x = y", "", &[]);
    assert_exactly("(x - 1)*(x - 1e9)*(x + 1e20) = 0", "", &[-1e20, 1.0, 1e9]);
    assert_exactly("x^2 - 2*y^2 = 1; x + y = 5; integer(x)", "", &[3.0, 17.0]);
}

#[test]
fn a_tail_is_refuted_by_its_dominant_term() {
    assert_exactly("x^10 = 2^x", "", &[-0.937109, 1.077550, 58.770106]);
    assert_exactly("ln(x) = x/10", "", &[1.118326, 35.771521]);
    assert_exactly("sinh(x) = 3*x", "", &[-2.838446, 0.0, 2.838446]);
    assert_exactly("exp(-x^2) = 2*x^2*exp(-x^2)", "", &[-0.5_f64.sqrt(), 0.5_f64.sqrt()]);
    assert_exactly("exp(x) = y; y = x^2 + 2", "", &[1.319074]);
    assert_exactly("sqrt(x + 1) - sqrt(x) = 0.001", "", &[249_999.5]);
}

#[test]
fn endless_roots_are_listed_from_the_origin_outward() {
    let outcome = solve("sin(x) = 0", "");
    assert_eq!(unknown(&outcome), [(Reason::Far, false); 2]);
    let horizon = outcome.of_kind(Kind::Unknown)[1].bounds()[0].lo();
    assert!(horizon >= 100.0);
    assert_eq!(roots(&outcome).len(), 2 * (horizon / std::f64::consts::PI) as usize + 1);
    // Finite bounds are searched to the end, however wide.
    assert_eq!(roots(&solve("sin(x) = 0", "x in [1, 5e4]")).len(), 15_915);
}

#[test]
fn an_inequality_is_settled_far_out() {
    let outcome = solve("x^3 - 3*x >= 1", "");
    assert!(outcome.of_kind(Kind::Inner).iter().any(|it| it.bounds()[0].contains(1e300)));
    assert_eq!(unknown(&outcome), [(Reason::Continuum, false); 3]);
    for variables in ["", "x in [-1e8, 1e8]; y in [-1e8, 1e8]"] {
        let hull = solve("x^2 - x*y + y^2 <= 3", variables).hull().unwrap();
        assert!(hull.iter().all(|x| (2.0..2.05).contains(&x.mag())), "{hull:?}");
    }
}

#[test]
fn poles_and_holes_are_refuted() {
    assert_exactly("1/x + 1/(x - 1) + 1/(x - 2) = 0", "", &[0.422650, 1.577350]);
    assert_exactly("1/(x - 0.1) - 2/(x - 0.1)^2 = -1", "", &[-1.9, 1.1]);
    assert_exactly("sin(x)/x = 0.5", "", &[-1.895494, 1.895494]);
    assert_exactly("x/(exp(x) - 1) = 0.3", "", &[2.064568]);
    assert_exactly("tan(x) - tan(x)^2 = -2", "x in [0, 3]", &[1.107149, 2.356194]);
}

#[test]
fn a_root_on_an_edge_is_proved() {
    let species = "x*(2 - x^2 - y) = 0; y*(exp(x) - 3 - y) = 0";
    assert_exactly(species, "x in [0, 10]; y in [0, 10]", &[0.0, 1.2411428, 2_f64.sqrt()]);
    assert_exactly("x*(x + y - 0.3) = 0; y^2 = 2 + x; x >= 0; y >= 0", "", &[0.0]);
    assert_exactly("0.3*(x - 1)*y = 0; y^2 + x = 3", "x in [0, 1]; y in [0.5, 2]", &[1.0]);
    assert_exactly("sqrt(x)*(y - 1) = 0; y^2 + x^1.5 = 2", "x in [0, 4]; y in [0, 4]", &[0.0, 1.0]);
    assert_exactly("sqrt(x) = x", "", &[0.0, 1.0]);
    // The root is outside by less than rounding, so no face holds it.
    let outside = solve("x*(1 + y^2) + 1e-330 = 0; y^2 = 2", "x in [0, 1]; y in [0, 2]");
    assert!(outside.boxes().iter().all(|it| !it.has_solution()));
}

#[test]
fn a_proved_box_is_as_narrow_as_propagation_makes_it() {
    let root = solve("x^2 = [3.9, 4.1]", "x in [0, 5]").boxes()[0].bounds()[0];
    assert!((root.lo() - 3.9_f64.sqrt()).abs() < 1e-14 && (root.hi() - 4.1_f64.sqrt()).abs() < 1e-14);
}

#[test]
fn a_multiple_root_is_one_box_with_a_solution_where_that_can_be_shown() {
    let inhabited = [
        "x^5 - 5*x^4 + 10*x^3 - 10*x^2 + 5*x = 1",
        "x^2 - 0.2*x + 0.01 = 0",
        "(x - pi)^3 = 0",
        "y = (x - sqrt(2))^3; y + x*y^2 = 0; x >= 1",
        "(x - pi)^2 - y^2 = 0; 2*(x - pi)*y = 0",
    ];
    for equations in inhabited {
        let outcome = solve(equations, "");
        assert_eq!(unknown(&outcome), [(Reason::Singular, true)], "{equations}");
        assert!(outcome.stats().nodes < 10_000, "{equations}");
    }
    let near_misses = [
        "x^2 - 2*pi*x + pi^2 + 1e-20 = 0",
        "x^2 - 0.2*x + 0.01 + 1e-30 = 0",
        "y = x^2 - 2*pi*x + pi^2 + 1e-20; y = 0",
        "x + sign(x) = 0.5",
        "x^3 = 1e-400; x <= 0",
    ];
    for equations in near_misses {
        assert!(solve(equations, "").boxes().iter().all(|it| !it.has_solution()), "{equations}");
    }
}

#[test]
fn a_curve_does_not_hide_an_isolated_root() {
    let model = model("(x^2 + y^2 - 1)*(x - 2) = 0; (x^2 + y^2 - 1)*(y - 2) = 0", "");
    for solver in [Solver::new(&model), Solver::new(&model).eps(1e-9)] {
        assert!(roots(&solver.threads(1).max_nodes(1500).solve().unwrap()).contains(&2.0));
    }
    let line = solve("x*(y - 1) = 0; (x - 3)*x = 0", "x in [-5, 5]; y in [-5, 5]");
    assert!(roots(&line) == [3.0] && line.boxes().len() < 100);
}

#[test]
fn each_undecided_box_has_its_reason() {
    let cases = [
        ("(x^4 - 4)/(x^2 - 2) = 4", "x in [0, 2]", Reason::Undefined),
        ("sin(x) = 0; x <= pi", "x in [3, 4]", Reason::Edge),
        ("x^2 = 2; x^4 = 4", "x in [0, 2]", Reason::Overdetermined),
        ("x^2 + y^2 = 1", "", Reason::Continuum),
        ("cos(x)*cosh(x) = 1", "x in [720, 725]", Reason::Imprecise),
    ];
    for (equations, variables, reason) in cases {
        let unknown = unknown(&solve(equations, variables));
        assert!(
            !unknown.is_empty() && unknown.iter().all(|it| it.0 == reason),
            "{equations}: {:?}",
            unknown.first()
        );
    }
}

#[test]
fn an_unbounded_search_in_odd_units_survives_stops_and_splits() {
    let model = model("(1e20*x - 0.1)*(1e20*x - 3e3)*(1e20*x + 7e5) = 0; y^2*x = 1e-9*x", "");
    let whole = roots(&Solver::new(&model).solve().unwrap());
    assert_eq!(whole.len(), 6);

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("search.ckpt");
    let mut outcome = Solver::new(&model).max_nodes(0).checkpoint(&path).solve().unwrap();
    for _ in 0..1000 {
        outcome =
            Solver::resume(&Checkpoint::load(&path).unwrap()).max_nodes(3).checkpoint(&path).solve().unwrap();
        if outcome.status() == Status::Complete {
            break;
        }
    }
    assert_eq!((roots(&outcome).len(), outcome.boxes().len()), (6, 6));

    let finish = |unit: Checkpoint| {
        Solver::resume(&unit).checkpoint(&path).solve().unwrap();
        Checkpoint::load(&path).unwrap()
    };
    let merged = Checkpoint::merge(Solver::new(&model).split(4).unwrap().into_iter().map(finish)).unwrap();
    assert_eq!((roots(&merged.outcome()).len(), merged.outcome().boxes().len()), (6, 6));
}

#[test]
fn an_integer_exponent_that_is_no_float_takes_a_negative_base() {
    for equations in ["x^9007199254740993 = -1; y = 0", "((x^1000001)^1000001)^1000001 + sqrt(y) = -1; y = 0"]
    {
        let outcome = solve(equations, "x in [-2, 2]; y in [-2, 2]");
        assert!(outcome.boxes().iter().any(|it| it.bounds()[0].contains(-1.0)), "{equations}");
    }
}

#[test]
fn a_removable_pole_is_no_root() {
    assert_eq!(solve("(x^2 - 1)/(x - 1) = 2", "").boxes(), []);
    assert_eq!(solve("(x^3 - 8)/(x - 2) = 12", "").verdict(), "Exactly 1 solution, proved.");
}

#[test]
fn a_higher_derivative_is_not_taken_for_zero_where_a_formula_has_a_gap() {
    for equation in ["diff(diff(sinc(x), x), x) = 0", "diff(diff(diff(j1(x), x), x), x) = 0"] {
        assert!(solve(equation, "x in [-1, 1]").boxes().iter().all(|it| !it.has_solution()), "{equation}");
    }
    let text = "function g(x) return diff(sinc(x), x); end
        Variables t in [0, 0]; y in [-9, 9]; Constraints y = diff(diff(g(t - t^2), t), t); end";
    let nested = Reader::new().read_str("nested.bch", text).unwrap().into_model();
    assert!(Solver::new(&nested).eps(1.0).solve().unwrap().hull().unwrap()[1].contains(2.0 / 3.0));
    let at_gap = solve("diff(diff(sinc(x), x), x) = -1/3", "x in [-1, 1]");
    assert!(at_gap.boxes().iter().any(|it| it.bounds()[0].contains(0.0)));
}

#[test]
fn special_functions_keep_their_roots_at_the_ends_of_the_floats() {
    for (equation, variables, root) in [
        ("i0(x) = 1.79769312e308", "x in [0, 1000]", 713.986_908_535_7),
        ("gamma(x) = -1", "x in [-9007199254740994, -9007199254740992]", -9_007_199_254_740_992.0),
        ("x^round(y) = -8", "x in [-5, 5]; y in [3, 3]", -2.0),
    ] {
        let outcome = solve(equation, variables);
        assert!(outcome.boxes().iter().any(|it| (it.bounds()[0] - root).mig() < 1e-9), "{equation}");
    }
}

#[test]
fn bernstein_takes_a_polynomial_with_a_power_of_0() {
    let narrowed = |equation: &str| {
        let model = model(equation, "x in [0, 3]");
        let mut propagator = boxshave::Propagator::new(&model, &boxshave::strategies::bernstein()).unwrap();
        propagator.propagate().unwrap().as_slice()[0]
    };
    let (written, plain) = (narrowed("x^3 - x^2 + x^1 - 6*x^0 = 0"), narrowed("x^3 - x^2 + x - 6 = 0"));
    assert!(written.contains(2.0) && plain.width() < 2.0 && (written.width() - plain.width()).abs() < 1e-9);
}
