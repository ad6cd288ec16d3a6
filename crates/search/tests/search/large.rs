//! Large models: their set-up obeys the limits, and each optional rewrite has a budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use boxshave_engine::{Model, Propagator};
use boxshave_expr::Expr;
use boxshave_interval::Interval;
use boxshave_newton::{Image, Method, SquareSystem, triangular_blocks};
use boxshave_search::{Checkpoint, Kind, Solver, Status};

use crate::support::{complete, counts, strategy};

/// Twice as many equations as variables. Its one solution is all ones.
fn chain(length: usize) -> Model {
    let mut model = Model::new();
    let x = model.vector("x", length, 0..=2);
    model.add(x[0].equals(1));
    for pair in x.windows(2) {
        model.add(pair[0].equals(pair[1]));
        model.add(pair[0].sqr().equals(pair[1].sqr()));
    }
    model
}

#[test]
fn a_search_that_is_stopped_in_its_set_up_loses_nothing_and_resumes() {
    let (model, directory) = (chain(3000), tempfile::tempdir().unwrap());
    let path = directory.path().join("search.ckpt");
    let stopped = Solver::new(&model).timeout(Duration::ZERO).checkpoint(&path).solve().unwrap();
    assert_eq!((stopped.status(), stopped.stats().notes.len()), (Status::Timeout, 0));
    assert_eq!(stopped.of_kind(Kind::Pending)[0].bounds(), [Interval::new(0.0, 2.0); 3000]);
    assert_eq!(counts(&complete(Solver::resume(&Checkpoint::load(&path).unwrap()))), [1, 0, 0]);

    let cancelled = Solver::new(&model).cancel_on(Arc::new(true.into())).solve().unwrap();
    assert_eq!((cancelled.status(), cancelled.boxes().len()), (Status::Interrupted, 1));
}

#[test]
fn a_build_can_be_ended_at_any_of_its_looks_at_the_interrupt() {
    let model = chain(1000);
    let build = |allowed: usize| {
        let looks = AtomicUsize::new(0);
        Propagator::builder()
            .build_until(&model, &strategy("auto"), move || looks.fetch_add(1, Relaxed) >= allowed)
    };
    let errors: Vec<_> = (0..).map_while(|allowed| build(allowed).err()).collect();
    assert!(errors.len() >= 5 && errors.iter().all(|error| error.is_interruption()), "{errors:?}");
}

#[test]
fn a_dense_newton_step_gives_up_when_asked() {
    let mut model = Model::new();
    let x = model.vector("x", 100, 0.9..=1.1);
    x.iter().for_each(|&own| model.add((500 * own + x.iter().map(|it| it.sqr()).sum::<Expr>()).equals(600)));
    let mut system = SquareSystem::new(&triangular_blocks(&model, model.constraints()));
    let bounds = model.domains().as_slice().to_vec();
    let (mut images, method) = (Vec::new(), Method::Thorough);
    for allowed in [0, 4, 99] {
        let looks = AtomicUsize::new(0);
        images.push(system.step_until(&bounds, method, &|| looks.fetch_add(1, Relaxed) >= allowed));
    }
    assert_eq!(images, [Image::Unknown, Image::Unknown, Image::Unique]);
    assert!(!system.is_injective_until(&bounds, method, &|| true) && system.is_injective(&bounds, method));
}

#[test]
fn only_so_many_nested_functions_are_named() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", 0..=1), model.var("y", 0..=1));
    let iterates = std::iter::successors(Some(Expr::from(x)), |t| Some(t * (1 - t)));
    model.add(iterates.take(1000).map(|t| (y - t).sqr()).sum::<Expr>().equals(0));
    let propagator = Propagator::new(&model, &strategy("auto")).unwrap();
    let named = propagator
        .notes()
        .iter()
        .find_map(|it| it.strip_prefix("auto: functions of one variable, solved by shaving: "));
    assert!((10..300).contains(&named.unwrap().parse().unwrap()), "{named:?}");
}
