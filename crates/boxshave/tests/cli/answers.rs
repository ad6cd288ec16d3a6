//! The bundled models, against their known answers.

use serde::Deserialize;

use crate::support::{boxes, models, run};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    model: String,
    /// Each must lie in some box.
    roots: Vec<Vec<f64>>,
    /// Whether there are no other roots.
    #[serde(default)]
    all: bool,
    /// The relative error in `roots`.
    #[serde(default)]
    slack: f64,
    /// Points that no proved box may hold.
    #[serde(default)]
    outside: Vec<Vec<f64>>,
    #[serde(default)]
    provable: usize,
    max_boxes: Option<usize>,
    /// No box but an inner one is wider.
    max_width: Option<f64>,
    /// Boxes wholly farther out do not count toward the last two.
    within: Option<f64>,
    /// It is `null` to leave the precision to the solver.
    #[serde(default = "usual_eps")]
    eps: Option<f64>,
}

fn usual_eps() -> Option<f64> {
    Some(1e-6)
}

fn holds(bounds: &[[f64; 2]], point: &[f64], slack: f64) -> bool {
    assert_eq!(bounds.len(), point.len());
    let reach = |x: f64| slack * x.abs().max(1.0);
    bounds.iter().zip(point).all(|(&[lo, hi], &x)| lo - reach(x) <= x && x <= hi + reach(x))
}

/// No strategy may lose a root or claim a false one. The default must also prove what can be.
fn check(folder: &str, answer: &Answer, strategy: &str) {
    let (model, eps) = (format!("{folder}/{}", answer.model), answer.eps.map(|eps| format!("--eps={eps}")));
    let case = format!("{model} with {strategy}");
    let limit = if strategy == "auto" { "1000000" } else { "2000" };
    let mut arguments = vec!["solve", &model, "--json", "-s", strategy, "--max-nodes", limit];
    arguments.extend(eps.as_deref());
    let solved = run(&arguments);
    let report = solved.json();
    let boxes = boxes(&report);
    let of_kind = |kind| boxes.iter().filter(move |it| it.0 == kind).map(|it| &it.1);

    for root in &answer.roots {
        assert!(boxes.iter().any(|(_, it)| holds(it, root, answer.slack)), "{case} loses {root:?}");
        let claims = of_kind("unique").filter(|it| holds(it, root, answer.slack)).count();
        assert!(claims <= 1, "{case} reports {root:?} {claims} times");
    }
    for point in &answer.outside {
        let mut proved = of_kind("unique").chain(of_kind("inner"));
        assert!(!proved.any(|it| holds(it, point, 0.0)), "{case} claims {point:?}");
    }
    for bounds in of_kind("unique").filter(|_| answer.all) {
        let roots = answer.roots.iter().filter(|root| holds(bounds, root, answer.slack)).count();
        assert_eq!(roots, 1, "{case} calls {bounds:?} unique");
    }
    if strategy == "auto" {
        assert_eq!((solved.code, report["status"].as_str()), (Some(0), Some("complete")), "{case}");
        assert!(of_kind("unique").count() >= answer.provable, "{case} proves too few");
        let reach = answer.within.unwrap_or(f64::INFINITY);
        let boxes: Vec<_> =
            boxes.iter().filter(|it| it.1.iter().all(|&[lo, hi]| lo <= reach && hi >= -reach)).collect();
        let widths = boxes.iter().filter(|it| it.0 != "inner").flat_map(|it| &it.1).map(|[lo, hi]| hi - lo);
        assert!(
            widths.fold(0.0, f64::max) <= answer.max_width.unwrap_or(f64::INFINITY),
            "{case}: a box is wide"
        );
        assert!(answer.max_boxes.is_none_or(|most| boxes.len() <= most), "{case}: {} boxes", boxes.len());
    }
}

fn answers(lines: &str) -> Vec<Answer> {
    let answers: Vec<Answer> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(answers.len() > 10);
    answers
}

fn edge_answers() -> Vec<Answer> {
    answers(&std::fs::read_to_string(models().join("edge/answers.jsonl")).unwrap())
}

#[test]
fn the_default_strategy_solves_the_edge_cases() {
    edge_answers().iter().for_each(|answer| check("edge", answer, "auto"));
}

#[test]
fn the_default_strategy_solves_what_people_asked_and_hc4_loses_no_root_of_it() {
    for answer in answers(&std::fs::read_to_string(models().join("asked/answers.jsonl")).unwrap()) {
        ["auto", "hc4"].iter().for_each(|strategy| check("asked", &answer, strategy));
    }
}

#[test]
fn no_strategy_of_the_paper_loses_a_root_of_the_edge_cases() {
    let strategies = [
        "hc4",
        "bc3revise(arith=scalar)",
        "bc3revise",
        "bc3revise(arith=f32)",
        "sbc(arith=scalar)",
        "sbc",
        "vsbc(arith=f32)",
        "vsbc(arith=hybrid)",
        "vsbc",
    ];
    for answer in edge_answers() {
        strategies.iter().for_each(|strategy| check("edge", &answer, strategy));
    }
}

#[test]
fn the_quick_systems_of_the_paper_are_solved() {
    for answer in answers(include_str!("paper-answers.jsonl")) {
        ["auto", "vsbc"].iter().for_each(|strategy| check("paper", &answer, strategy));
    }
}
