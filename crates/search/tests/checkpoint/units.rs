//! Splitting a search and merging its units.

use boxshave_engine::Model;
use boxshave_search::{Checkpoint, Kind, Solver, Status};

use crate::support::*;

fn merged<'a>(units: impl IntoIterator<Item = &'a Checkpoint>) -> Checkpoint {
    Checkpoint::merge(units.into_iter().cloned()).unwrap()
}

fn refusal<'a>(units: impl IntoIterator<Item = &'a Checkpoint>) -> String {
    Checkpoint::merge(units.into_iter().cloned()).unwrap_err().to_string()
}

fn all_finished(units: &[Checkpoint]) -> Vec<Checkpoint> {
    units.iter().map(finished).collect()
}

#[test]
fn sixteen_units_in_any_order_prove_the_same_roots() {
    let mut units = weak(&grid()).split(16).unwrap();
    assert_eq!(units.len(), 16);
    let shares: Vec<usize> = units.iter().map(|unit| unit.outcome().of_kind(Kind::Pending).len()).collect();
    assert!(shares.iter().all(|&share| share > 0 && share.abs_diff(shares[0]) <= 1), "{shares:?}");
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..3 {
        random.shuffle(&mut units);
        assert_solves_grid(&merged(&all_finished(&units)).outcome());
    }
}

/// An equation that `hc4` cannot narrow at first, with hundreds of roots, of which one is `at`.
fn with_root_at(at: f64) -> Model {
    let mut model = Model::new();
    let x = model.var("x", 0.0..=1.0);
    model.add(((1000.0 * (x - at)).sin() + (1371.3 * (x - at)).sin()).equals(0));
    model
}

#[test]
fn a_root_on_a_boundary_between_units_is_reported_once() {
    // The place of the first cut is the solver's business, so it is looked up.
    let halves = weak(&with_root_at(0.5)).max_nodes(1).solve().unwrap();
    let cut = halves.boxes().iter().flat_map(|half| half.bounds()).map(|x| x.hi()).fold(1.0, f64::min);
    let model = with_root_at(cut);
    let at_cut = |checkpoint: &Checkpoint| {
        let outcome = checkpoint.outcome();
        outcome
            .of_kind(Kind::Unique)
            .iter()
            .filter(|root| root.bounds().iter().all(|x| x.contains(cut)))
            .count()
    };
    let units = all_finished(&weak(&model).split(16).unwrap());
    assert!(units.iter().map(at_cut).sum::<usize>() >= 2, "the root must be found by two units");

    let (whole, unbroken) = (merged(units.iter().rev()), weak(&model).solve().unwrap());
    assert_eq!(at_cut(&whole), 1);
    assert_eq!(whole.outcome().boxes().len(), unbroken.boxes().len());
    for (a, b) in whole.outcome().boxes().iter().zip(unbroken.boxes()) {
        assert!(a.kind() == b.kind() && a.bounds().iter().zip(b.bounds()).all(|(x, &y)| x.overlaps(y)));
    }
}

#[test]
fn a_search_that_ends_while_it_is_split_still_gives_every_unit() {
    let mut model = Model::new();
    let x = model.var("x", -3.0..=3.0);
    model.add(x.sqr().equals(2));
    let units = weak(&model).split(16).unwrap();
    assert_eq!(units.len(), 16);
    assert_eq!(merged(&all_finished(&units)).outcome().of_kind(Kind::Unique).len(), 2);
    assert_eq!(refusal(&units[..15]), "cannot merge: unit 15 is missing");
    assert!(weak(&model).split(0).is_err() && weak(&model).split(usize::MAX).is_err());
}

#[test]
fn whatever_is_given_twice_counts_once() {
    let start = saved_by(weak(&grid()).max_nodes(300));
    let units = Solver::resume(&start).split(3).unwrap();
    let done = all_finished(&units);
    let parts = all_finished(&Solver::resume(&units[1]).split(2).unwrap());
    assert_eq!(parts[1].unit().as_deref(), Some("1.1"));

    let nodes = merged(&done).outcome().stats().nodes;
    assert_eq!(merged(done.iter().chain(&done)).outcome().stats().nodes, nodes);
    assert_solves_grid(&merged(units.iter().chain(&done)).outcome());
    assert_solves_grid(&merged(done.iter().chain(&units).chain([&start])).outcome());
    assert_solves_grid(&merged(done.iter().chain(&parts)).outcome());
    assert_solves_grid(&merged(done.iter().chain(&parts[..1])).outcome());
    assert_solves_grid(&merged([&done[0], &units[1], &done[2], &parts[0], &parts[1]]).outcome());
}

#[test]
fn unfinished_units_merge_into_a_search_that_goes_on() {
    let units = weak(&grid()).split(4).unwrap();
    let whole = merged([&finished(&units[0]), &units[1], &finished(&units[2]), &units[3]]);
    assert_eq!((whole.outcome().status(), whole.unit()), (Status::Interrupted, None));
    assert_covers_grid(&whole.outcome());
    assert_solves_grid(&finished(&whole).outcome());
}

#[test]
fn missing_and_foreign_units_are_refused() {
    let model = grid();
    let start = saved_by(weak(&model).max_nodes(5));
    let [units, again] = [(); 2].map(|()| Solver::resume(&start).split(4).unwrap());
    let parts = Solver::resume(&units[3]).split(2).unwrap();
    assert_eq!(refusal([]), "cannot merge: no unit is given");
    assert_eq!(refusal([&units[0], &units[0], &units[2]]), "cannot merge: 2 units are missing: 1, 3");
    assert_eq!(refusal(units[..3].iter().chain(&parts[..1])), "cannot merge: unit 3.1 is missing");
    assert!(refusal(units[..3].iter().chain(&again[3..])).contains("missing"));
    let foreign = weak(&model).split(4).unwrap();
    assert!(refusal(units.iter().chain(&foreign[3..])).contains("belongs to another run"));
}

#[test]
fn the_units_of_a_continuum_share_one_eps() {
    let model = circle();
    let early = saved_by(weak(&model).max_nodes(40));
    let units = all_finished(&Solver::resume(&early).split(4).unwrap());
    let whole = merged(&units).outcome();
    assert_eq!(whole.status(), Status::Complete);
    assert!(whole.eps().is_finite() && units.iter().all(|unit| unit.outcome().eps() == whole.eps()));
    for angle in (0..200).map(f64::from) {
        let point = [angle.cos(), angle.sin()];
        let is_near = |x: &boxshave_interval::Interval, at: f64| x.lo() - 1e-12 <= at && at <= x.hi() + 1e-12;
        assert!(
            whole.boxes().iter().any(|found| found.bounds().iter().zip(point).all(|(x, at)| is_near(x, at)))
        );
    }
}

#[test]
fn inner_boxes_are_not_repeated() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, -2.0..=2.0));
    model.add((x.sqr() + y.sqr()).at_most(1));
    let units = weak(&model).eps(0.005).split(4).unwrap();
    let parts = Solver::resume(&units[0]).split(2).unwrap();
    let (done, parts) = (all_finished(&units), all_finished(&parts));
    let whole = merged(units.iter().chain(&done).chain(&parts)).outcome();
    assert_eq!(whole.boxes(), weak(&model).eps(0.005).solve().unwrap().boxes());
}
