//! Every built-in plugin and combinator passes the soundness checker.
//!
//! Set `BOXSHAVE_TEST_SEED` to run other cases than the usual ones.

use boxshave::interval::Form;
use boxshave::plugins;
use boxshave::prelude::*;
use boxshave_testkit::Soundness;

pub fn seed() -> u64 {
    std::env::var("BOXSHAVE_TEST_SEED").map_or(0, |seed| seed.parse().expect("the seed is a whole number"))
}

fn check(texts: &[&str], cases: usize) {
    let runs_here = |text: &&&str| Form::Avx2.is_available() || !text.contains("avx2");
    for (offset, text) in (0..).zip(texts.iter().filter(runs_here)) {
        let strategy: Strategy = text.parse().unwrap();
        Soundness::of(strategy).seed(100 * seed() + offset).cases(cases).check().unwrap();
    }
}

#[test]
fn everything_registered_with_its_defaults() {
    let mut all = plugins().unwrap();
    let is_of_tests =
        |name: &str| name.starts_with("faulty_") || ["expect_box_consistency", "halving"].contains(&name);
    all.retain(|plugin| !is_of_tests(plugin.name()));
    all.retain(|plugin| plugin.parameters().is_empty());
    assert!(all.iter().any(|plugin| plugin.name() == "auto"));
    for plugin in all {
        let inner = vec!["hc4"; *plugin.arity().start()].join(", ");
        check(&[&format!("{}({inner})", plugin.name())], 1000);
    }
}

#[test]
fn the_quick_ones_on_more_cases() {
    check(&["hc4", "newton", "newton(ratio=0)", "seq(hc4, newton)", "linear", "seq(hc4, linear)"], 4000);
    check(
        &[
            "cid(hc4)",
            "cid(hc4, slices=13)",
            "gauss",
            "bernstein",
            "groebner(effort=2000)",
            "poles",
            "tails",
            "corners",
        ],
        4000,
    );
}

#[test]
fn under_qinter_no_plugin_enforces_the_outlier() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", -9..=9), model.var("y", -9..=9));
    model.add((x * y + x).equals(3));
    model.add((x - y).equals(5));
    model.add((x.sqr() + y).equals(3));
    for inner in ["hc4", "vsbc", "newton", "linear", "cid(hc4)", "acid(hc4)", "auto"] {
        let strategy = qinter([inner.parse().unwrap()]).then(qinter([hc4()]));
        Soundness::of(strategy).on(&model, [1, 2]).seed(seed()).cases(100).check().unwrap();
    }
}

#[test]
fn bc3revise_in_every_arithmetic() {
    check(
        &[
            "bc3revise(arith=scalar)",
            "bc3revise(arith=sse2)",
            "bc3revise(arith=f32)",
            "bc3revise(arith=avx2)",
        ],
        500,
    );
}

#[test]
fn sbc_in_every_arithmetic() {
    check(
        &["sbc(arith=scalar)", "sbc(arith=sse2)", "sbc(arith=f32)", "sbc(arith=avx2)", "sbc(slice=0.01)"],
        500,
    );
}

#[test]
fn vsbc_in_every_arithmetic() {
    check(
        &[
            "vsbc(arith=f32)",
            "vsbc(arith=hybrid)",
            "vsbc(arith=hybrid, switch=0)",
            "vsbc(arith=avx2)",
            "vsbc(slice=0.01)",
        ],
        500,
    );
}

#[test]
fn combinators() {
    check(
        &[
            "ac3(hc4, vsbc, newton, order=cheapest, ratio=0.1)",
            "fixpoint(seq(ac3(hc4, vsbc(arith=f32)), newton), ratio=0.01)",
            "union(hc4, sbc, newton)",
            "qinter(hc4, vsbc, newton, q=1)",
            "qinter(hc4, q=0)",
            "acid(ac3(hc4, linear), slices=3)",
            "switch(hc4, seq(vsbc, newton), width=1)",
        ],
        300,
    );
    let bc4 = choose(|occurrence| if occurrence.is_repeated { vsbc() } else { hc4() });
    Soundness::of(bc4).seed(seed()).check().unwrap();
}

#[test]
fn closing_in_through_every_binade_needs_no_deep_stack() {
    let mut model = Model::new();
    let x = model.var("x", -1e300..=1e300);
    model.add(x.sign().equals(0));
    for text in ["bc3revise", "bc3revise(arith=scalar)", "sbc", "vsbc"] {
        let mut propagator = Propagator::new(&model, &text.parse().unwrap()).unwrap();
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        let root = thread.spawn(move || propagator.propagate().unwrap()[x]).unwrap().join().unwrap();
        assert!(root.contains(0.0) && root.mag() < 1e-320, "{text}: {root:?}");
    }
}
