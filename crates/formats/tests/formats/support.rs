//! Ways to ask a model what it means.

use std::path::{Path, PathBuf};

use boxshave_engine::{Model, Propagator, Truth};
use boxshave_formats::{Format, Parsed, Reader};
use boxshave_interval::Interval;

#[track_caller]
pub fn read(format: Format, text: &str) -> Parsed {
    Reader::new().format(format).read_str("model", text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub fn minibex(text: &str) -> Model {
    read(Format::Minibex, text).into_model()
}

#[track_caller]
pub fn realpaver(text: &str) -> Model {
    read(Format::RealPaver, text).into_model()
}

pub fn names(model: &Model) -> Vec<&str> {
    model.vars().map(|var| model.name(var)).collect()
}

pub fn domains(model: &Model) -> Vec<(f64, f64)> {
    model.vars().map(|var| (model.domain(var).lo(), model.domain(var).hi())).collect()
}

fn points(point: &[f64]) -> Vec<Interval> {
    point.iter().map(|&x| Interval::point(x)).collect()
}

/// The left side minus the right side of each constraint.
pub fn enclosures(model: &Model, point: &[f64]) -> Vec<Interval> {
    model.constraints().iter().map(|it| it.evaluator().evaluate(&points(point))).collect()
}

#[track_caller]
pub fn assert_residuals(model: &Model, point: &[f64], expected: &[f64]) {
    let found = enclosures(model, point);
    let is_near = |(found, &expected): (&Interval, &f64)| {
        let slack = 1e-12 * expected.abs().max(1.0);
        (found.lo() - expected).abs() <= slack && (found.hi() - expected).abs() <= slack
    };
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(agree, "expected {expected:?}, found {found:?}");
}

/// A model with variables `x` and `y` and one constraint.
pub fn with_constraint(format: Format, constraint: &str) -> Parsed {
    let text = match format {
        Format::Minibex => format!("Variables x; y; Constraints {constraint}; end"),
        _ => format!("Variables x in [-inf, +inf], y in [-inf, +inf]; Constraints {constraint};"),
    };
    read(format, &text)
}

pub fn value(format: Format, expression: &str, point: [f64; 2]) -> Interval {
    enclosures(with_constraint(format, &format!("{expression} == 0")).model(), &point)[0]
}

#[track_caller]
pub fn assert_value(format: Format, expression: &str, point: [f64; 2], expected: f64) {
    println!("{format}: {expression}");
    let parsed = with_constraint(format, &format!("{expression} == 0"));
    assert_residuals(parsed.model(), &point, &[expected]);
}

pub fn propagator(model: &Model) -> Propagator {
    Propagator::new(model, &boxshave_hc4::Hc4::default().into()).expect("the model is valid")
}

/// Whether a point is proved to be a solution, or proved not to be one.
#[track_caller]
pub fn holds(model: &Model, point: &[f64]) -> bool {
    match propagator(model).truth(&points(point)) {
        Truth::True => true,
        Truth::False => false,
        Truth::Unknown => panic!("undecided at {point:?}"),
    }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The models in a folder, in order.
pub fn models_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().expect("the folder exists").map(|it| it.unwrap().path());
    let is_model = |path: &PathBuf| path.extension().is_some_and(|it| it == "bch" || it == "rp");
    let mut models: Vec<_> = paths.filter(is_model).collect();
    models.sort();
    models
}

#[track_caller]
pub fn loose(equations: &[&str]) -> Model {
    Reader::new().read_equations(equations, &[]).unwrap_or_else(|error| panic!("{error}")).into_model()
}
