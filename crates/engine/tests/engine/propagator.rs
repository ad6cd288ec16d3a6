//! Domains, and propagation without search.

use boxshave_engine::{Infeasible, Model, Propagator, contractor_fn, shrinkage};
use boxshave_hc4::hc4;
use boxshave_interval::Interval;

use crate::{iv, model, propagated};

#[test]
fn domains_never_widen_and_integers_round_inward() {
    let mut model = Model::new();
    let (x, n) = (model.var("x", 0..=1), model.integer("n", 0.5..=9.5));
    let mut domains = model.domains();
    let start = domains.mark();
    domains.narrow(x, iv(-5, 5)).unwrap();
    domains.narrow(n, iv(1.5, 4.5)).unwrap();
    assert_eq!(domains.as_slice(), [iv(0, 1), iv(2, 4)]);
    assert_eq!(domains.changes_since(start).collect::<Vec<_>>(), [(n, iv(1, 9))]);
    assert_eq!(domains.shrinkage_since(start), 0.75);
    assert_eq!(domains.narrow(n, iv(2.1, 2.9)), Err(Infeasible));
}

#[test]
fn a_trial_is_undone() {
    let (model, [x, y]) = model();
    let mut domains = model.domains();
    let seen = domains.assume(x, iv(1, 2), |domains| {
        domains.probe(|domains| domains.narrow(y, iv(7, 8)))?;
        domains.narrow(y, iv(3, 4))?;
        Ok([domains[x], domains[y]])
    });
    assert_eq!(seen, Ok([iv(1, 2), iv(3, 4)]));
    assert_eq!(domains.assume(x, iv(-2, -1), |_| Ok(())), Err(Infeasible));
    assert_eq!(domains.as_slice(), [iv(0, 100); 2]);
}

#[test]
fn shrinkage_is_a_share_on_any_domain() {
    let (all, huge) = (Interval::ENTIRE, iv(f64::MIN, f64::MAX));
    let cases = [
        (iv(0, 4), iv(1, 4), 0.25),
        (iv(1, 1), iv(1, 1), 0.0),
        (all, all, 0.0),
        (all, Interval::NON_NEGATIVE, 1.0),
        (huge, iv(0, 1), 1.0),
        (iv(0, 1), Interval::EMPTY, 1.0),
    ];
    for (before, after, expected) in cases {
        assert_eq!(shrinkage(before, after), expected, "{before:?} to {after:?}");
    }
}

#[test]
fn a_control_loop_resets_and_propagates_again_without_allocating() {
    let (mut model, [x, y, z]) = model();
    model.add(y.equals(2 * x));
    model.add(z.equals(x * y + x));
    for text in ["hc4", "fixpoint(seq(ac3(hc4, vsbc), union(hc4, vsbc)))"] {
        let mut propagator = Propagator::new(&model, &text.parse().unwrap()).unwrap();
        let mut cycle = || {
            for (reading, expected) in [(3, Ok(iv(21, 21))), (60, Err(Infeasible)), (1, Ok(iv(3, 3)))] {
                propagator.reset();
                assert_eq!(propagator.narrow(x, reading).propagate().map(|domains| domains[z]), expected);
            }
        };
        cycle();
        assert_eq!(allocation_counter::measure(cycle).count_total, 0, "{text}");
    }
}

#[test]
fn infeasibility_lasts_until_the_next_load() {
    let (model, [x]) = model();
    let mut propagator = Propagator::new(&model, &hc4()).unwrap();
    assert!(propagator.narrow(x, -1).propagate().is_err());
    assert!(propagator.narrow(x, 1).propagate().is_err());
    propagator.load(&[Interval::EMPTY], None);
    assert!(propagator.propagate().is_err());
    propagator.reset();
    assert!(propagator.propagate().is_ok());
}

#[test]
fn a_clone_works_on_its_own() {
    let (mut model, [x, y]) = model();
    model.add(y.equals(x + 1));
    let mut first = Propagator::new(&model, &hc4()).unwrap();
    first.propagate().unwrap();
    let mut second = first.clone();
    let other = std::thread::spawn(move || second.narrow(x, 5).propagate().unwrap()[y]);
    assert_eq!(first.narrow(x, 1).propagate().unwrap()[y], iv(2, 2));
    assert_eq!(other.join().unwrap(), iv(6, 6));
}

#[test]
fn an_interrupt_ends_a_crawl() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", 0.0..=1e15), model.var("y", 0.0..=1e15));
    model.add(x.at_least(y + 1));
    model.add(y.at_least(x + 1));
    for text in ["ac3(hc4, ratio=0)", "fixpoint(union(hc4), ratio=0)"] {
        let mut propagator = Propagator::new(&model, &text.parse().unwrap()).unwrap();
        propagator.interrupt_when(|| true);
        assert!(propagator.propagate().is_ok() && propagator.was_interrupted());
    }
}

#[test]
fn a_long_loop_keeps_its_memory_bounded() {
    let mut model = Model::new();
    let x = model.var("x", 0.0..=500_000.0);
    let creeps = contractor_fn("creeps", [x], move |d| d.narrow(x, iv(0, (d[x].hi() - 1.0).max(1.0))));
    let memory = allocation_counter::measure(|| {
        assert_eq!(propagated(&model, creeps.fixpoint(0.0)), Ok(vec![iv(0, 1)]));
    });
    assert!(memory.bytes_max < 1 << 20, "{memory:?}");
}

#[test]
fn a_malformed_model_is_refused() {
    let error = |model: &Model| Propagator::new(model, &hc4()).err().unwrap().to_string();
    let (mut small, (_, [_, foreign])) = (model::<1>().0, model());
    small.add(foreign.equals(1));
    assert_eq!(error(&small), "constraint 1 uses a variable of another model");
    small.var("v", 2.0..=1.0);
    assert_eq!(error(&small), "the domain of `v` is empty: are its bounds reversed?");
}

#[test]
fn a_model_may_lack_variables_or_integers() {
    let mut model = Model::new();
    assert_eq!(propagated(&model, hc4()), Ok(vec![]));
    let mut no_integer = model.clone();
    no_integer.integer("n", 0.2..=0.8);
    assert_eq!(propagated(&no_integer, hc4()), Err(Infeasible));
    model.add(boxshave_expr::Expr::from(1).equals(2));
    assert_eq!(propagated(&model, hc4()), Err(Infeasible));
}
