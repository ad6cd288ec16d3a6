//! The conveniences of modelling in Rust, and what the library shares with the command line.

use boxshave::SolveError;
use boxshave::prelude::*;
use insta::assert_snapshot;

fn circle_and_line() -> (Model, [Var; 3]) {
    let mut model = Model::new();
    let (x, y, radius) = (model.var("x", ..), model.var("y", -9..=9), model.parameter("radius", 5.0));
    model.add((x.sqr() + y.sqr()).equals(radius.sqr()));
    model.add((4 * x).equals(3 * y));
    (model, [x, y, radius])
}

#[test]
fn a_sweep_gives_the_answers_of_fresh_solvers() {
    let (mut model, [x, _, radius]) = circle_and_line();
    let original = model.clone();
    let mut solver = Solver::new(&original).threads(1);
    for (value, count) in [(5.0, 2), (1e-7, 2), (20.0, 0), (10.0, 2)] {
        let outcome = solver.set(radius, value).search().unwrap();
        model.set_domain(radius, value).unwrap();
        assert_eq!(outcome.verdict(), Solver::new(&model).solve().unwrap().verdict());
        assert_eq!(outcome.of_kind(Kind::Unique).len(), count);
        assert!(outcome.boxes().iter().all(|root| (root[x].mag() / value - 0.6).abs() < 1e-9));
    }
    // A parameter that becomes an unknown, and an unknown that is given.
    let outcome = solver.set(radius, 0..).set(x, 6).search().unwrap();
    assert!(outcome.of_kind(Kind::Unique)[0][radius].contains(10.0));
}

#[test]
fn a_search_may_start_from_a_box() {
    let (model, [x, ..]) = circle_and_line();
    let mut solver = Solver::new(&model);
    let outcome = solver.within(&[Interval::new(0.0, 9.0), Interval::ENTIRE, 5.into()]).search().unwrap();
    assert_eq!((outcome.boxes().len(), outcome.hull().unwrap()[x]), (1, 3.into()));

    let error = |solver: &mut Solver<'_>| solver.search().unwrap_err().to_string();
    assert_eq!(error(solver.within(&[])), "the box has 0 intervals, but the model 3 variables");
    assert!(error(solver.set(x, f64::NAN)).starts_with("`x` was given no number"));
    assert!(error(solver.set(Model::new().var("z", ..), 1)).ends_with("a variable of another model"));
    assert!(solver.search().is_ok() && format!("{solver:?}").starts_with("Solver {"));
}

#[test]
fn a_propagator_takes_a_new_parameter() {
    let (model, [x, _, radius]) = circle_and_line();
    let mut propagator = Propagator::new(&model, &hc4()).unwrap();
    assert!(propagator.set(radius, 1).unwrap().propagate().unwrap()[x].is_subset((-0.75..=0.75).into()));
    assert!(propagator.set(radius, 10).unwrap().propagate().unwrap()[x].contains(6.0));
}

#[test]
fn a_panic_is_an_error_in_a_lazy_search_too() {
    let (model, [x, ..]) = circle_and_line();
    let solver = || Solver::new(&model).strategy(contractor_fn("broken", [x], |_| panic!("as asked")));
    let mut lazy = solver().solutions().unwrap();
    assert_eq!(
        lazy.by_ref().map(|it| (it.kind(), it[x])).collect::<Vec<_>>(),
        [(Kind::Pending, Interval::ENTIRE)]
    );
    assert_eq!(lazy.error(), Some(&SolveError::Panicked("as asked".to_owned())));
    assert_eq!(lazy.error(), solver().solve().err().as_ref());
}

#[test]
fn models_and_outcomes_print() {
    let (model, [x, y, _]) = circle_and_line();
    let mut sum: Expr = [x, y].iter().sum();
    sum += 2 * x.sin();
    assert_snapshot!(format!("{sum}\n{model}\n{}", Solver::new(&model).solve().unwrap()));
}

#[test]
fn serde_reads_back_what_it_wrote() {
    let intervals = [Interval::ENTIRE, Interval::EMPTY, Interval::PI, Interval::new(5e-324, f64::MAX)];
    let text = serde_json::to_string(&intervals).unwrap();
    assert_eq!(serde_json::from_str::<[Interval; 4]>(&text).unwrap(), intervals);
    assert!(serde_json::from_str::<Interval>("[2, 1]").is_err());

    let strategy = ac3([hc4(), vsbc()]).fixpoint(0.25);
    assert_eq!(
        serde_json::from_value::<Strategy>(serde_json::to_value(&strategy).unwrap()).unwrap(),
        strategy
    );

    let mut model = Model::new();
    let x = model.var("x", ..);
    model.add(((x.sqr() - 2).sqr() * (x - 5)).equals(0));
    let outcome = Solver::new(&model).stats(true).solve().unwrap();
    let text = serde_json::to_string(&outcome).unwrap();
    let read: Outcome = serde_json::from_str(&text).unwrap();
    assert_eq!((read.boxes(), read.to_string()), (outcome.boxes(), outcome.to_string()));
    assert_eq!(read.stats().contractors.len(), outcome.stats().contractors.len());
    assert!(serde_json::from_str::<Outcome>(&text.replace(r#"["x"]"#, "[]")).is_err());
}
