//! Kernels, on the long sums that they are made for and on every kind of operand.

use std::ops::ControlFlow::{self, Break, Continue};

use boxshave::consistency::{
    Arith, MOST_EVALUATIONS, Rounds, Slicer, box_contractor, lazy_box_contractor, peel,
};
use boxshave::expr::{Evaluator, Projection, Tape};
use boxshave::interval::{Form, Lanes, check_environment};
use boxshave::prelude::*;
use boxshave_testkit::Soundness;
use fastrand::Rng;

use crate::builtin::seed;
use crate::consistency::nearly_consistent;

/// Each case compiles a kernel. `BOXSHAVE_TEST_EFFORT` multiplies their number.
fn cases() -> usize {
    150 * std::env::var("BOXSHAVE_TEST_EFFORT").map_or(1, |effort| effort.parse().expect("a whole number"))
}

pub fn has_kernels() -> bool {
    Form::Avx2.is_available() && !std::env::var("BOXSHAVE_JIT").is_ok_and(|policy| policy == "off")
}

fn number(rng: &mut Rng) -> f64 {
    let odd = [0.0, 5e-324, 3e-310, f64::MIN_POSITIVE, 1e-160, 709.9, 1e102, 1e160, f64::MAX];
    let magnitude = match rng.u8(..8) {
        0 => odd[rng.usize(..odd.len())],
        // Sums and products of these are exact, so that the constraint has no slack.
        1..5 => f64::from(rng.u8(..32)) / 8.0,
        _ => 3.0 * rng.f64(),
    };
    if rng.bool() { magnitude } else { -magnitude }
}

fn sum(rng: &mut Rng, variables: &[Var], depth: u8) -> Expr {
    let operand = |rng: &mut Rng| match rng.u8(..6) {
        0 if depth > 0 => sum(rng, variables, depth - 1),
        _ => variables[rng.usize(..variables.len())].into(),
    };
    let term = |rng: &mut Rng| {
        let (x, y) = (operand(rng), operand(rng));
        let term = match rng.u8(..28) {
            0..8 => x,
            8..13 => x * y,
            13..16 => &x * (1 + &x),
            16..20 => x.powi(rng.i32(2..6)),
            20 => x.powi(rng.i32(-3..0)),
            21 => x / y,
            22 => x.sqrt(),
            _ => [Expr::exp, Expr::ln, Expr::sin, Expr::cos, Expr::sinh, Expr::cosh][rng.usize(..6)](&x),
        };
        [Interval::ONE, -Interval::ONE, Interval::PI, number(rng).into()][rng.usize(..4)] * term
    };
    (0..rng.usize(1..3 + 6 * usize::from(depth))).map(|_| term(rng)).sum()
}

/// One constraint, and a point that satisfies it.
fn planted(rng: &mut Rng) -> Option<(Model, Vec<Interval>)> {
    let mut model = Model::new();
    let variables: Vec<Var> = (0..rng.usize(1..8)).map(|i| model.var(format!("x{i}"), ..)).collect();
    let solution: Vec<Interval> = variables.iter().map(|_| number(rng).into()).collect();
    let expr = sum(rng, &variables, 1);
    let mut f = Evaluator::new(Tape::compile([&expr]));
    let value = f.evaluate(&solution);
    let slack = [Interval::ZERO, Interval::ZERO, Interval::NON_NEGATIVE, -Interval::NON_NEGATIVE];
    model.add(expr.within(value + slack[rng.usize(..4)]));
    f.is_continuous().then_some((model, solution))
}

fn check(strategy: Strategy) {
    let mut rng = Rng::with_seed(seed());
    let problems = std::iter::repeat_with(|| planted(&mut rng)).flatten().take(cases());
    let check = problems.fold(Soundness::of(strategy), |check, (model, solution)| check.on(&model, solution));
    check.seed(seed()).cases(3 * cases()).check().unwrap();
    assert_eq!(check_environment(), Ok(()));
}

#[test]
fn sums_keep_their_solutions() {
    for text in ["vsbc", "vsbc(slice=0.01)", "sbc", "sbc(arith=avx2)"] {
        if Form::Avx2.is_available() || !text.contains("avx2") {
            check(text.parse().unwrap());
        }
    }
}

#[test]
fn sums_become_box_consistent() {
    // Elsewhere `vsbc` is the hybrid, which leaves a wide domain consistent in single precision only.
    if Form::Avx2.is_available() {
        check(nearly_consistent(vsbc()));
    }
    check(nearly_consistent(sbc()));
}

#[test]
fn a_long_step_from_an_inexact_value_is_not_the_last() {
    for (factor, lo) in [(f64::MAX, -0.64), (3.0, -1e12)] {
        let mut model = Model::new();
        let (x, y) = (model.var("x", lo..=6.0), model.var("y", factor..=factor));
        model.add((x * y).at_least(factor));
        let found = Propagator::new(&model, &vsbc()).unwrap().propagate().unwrap()[x].lo();
        assert!(found <= 1.0 && (found >= 1.0 - 1e-15 || !has_kernels()), "{found}");
    }
}

/// Under upward rounding, the errors of a polynomial do not cancel.
#[test]
fn functions_hold_the_nearest_float() {
    let mut rng = Rng::with_seed(seed());
    let functions = [Expr::exp, Expr::ln, Expr::sin, Expr::cos, Expr::sinh, Expr::cosh, Expr::sqrt];
    for function in functions {
        let mut model = Model::new();
        let (x, y) = (model.var("x", ..), model.var("y", ..));
        let value = function(&x.into());
        model.add(value.equals(y));
        let mut exact = Evaluator::new(Tape::compile([&value]));
        let mut propagator = Propagator::new(&model, &vsbc()).unwrap();
        for _ in 0..100 * cases() {
            let quarter_turns = f64::from(rng.i32(-999..999)) * std::f64::consts::FRAC_PI_2;
            let spread = (rng.f64() - 0.5) * 2.0_f64.powi(rng.i32(-60..25));
            let point = [number(&mut rng), quarter_turns, spread, 1.0 + spread][rng.usize(..4)];
            let bounds = [point.into(), Interval::ENTIRE];
            let expected = exact.evaluate(&bounds);
            propagator.load(&bounds, None);
            let found = propagator.propagate().map_or(Interval::EMPTY, |domains| domains[y]);
            let holds = if expected.is_bounded() && !expected.is_empty() {
                found.contains(expected.mid()) && found.width() <= 1e-12 * expected.mag().max(1.0)
            } else {
                found == expected
            };
            assert!(holds, "{value:?} at {point:?} is {expected:?}, not {found:?}");
        }
    }
}

/// Drops the lower half of the domain for as long as it can, but only as a kernel.
#[derive(Clone, Copy, PartialEq)]
struct Halving {
    leaves_the_lanes: bool,
}

impl Rounds for Halving {
    type State<L: Lanes> = L;

    fn start<L: Lanes>(self, domain: L) -> L {
        domain
    }

    fn round<L: Lanes>(self, g: &mut Projection<'_, L>, x: &mut L) -> ControlFlow<L> {
        if self.leaves_the_lanes {
            *x = L::splat(x.lane(0));
        }
        let (lower, upper) = x.split_at(Slicer::new(0.0).slice(*x).upper());
        if !g.value(lower).excludes_zero().any() || !L::IS_RECORDED || g.evaluations() > MOST_EVALUATIONS {
            return Break(*x);
        }
        *x = upper;
        Continue(())
    }
}

register_contractor! {
    /// An algorithm from outside the workspace's plugins.
    name: halving,
    options: HalvingOptions {
        /// Whether a round does what no kernel can.
        leaves_the_lanes: bool = false,
        /// Whether it waits to be compiled.
        lazy: bool = false,
    },
    per_constraint: |options, target| {
        let build = if options.lazy { lazy_box_contractor } else { box_contractor };
        build(Halving { leaves_the_lanes: options.leaves_the_lanes }, Arith::Best, target)
    },
}

/// Gives the edge at the lower bound, or all up to the float after a multiple of that bound.
#[derive(Clone, Copy, PartialEq)]
struct Edge(f64);

impl Rounds for Edge {
    type State<L: Lanes> = L;

    fn start<L: Lanes>(self, domain: L) -> L {
        domain
    }

    fn round<L: Lanes>(self, _: &mut Projection<'_, L>, x: &mut L) -> ControlFlow<L> {
        Break(if self.0 == 1.0 { peel(*x).0 } else { x.up_to((x.lower() * self.0).next_up()) })
    }
}

register_contractor! {
    /// Loses solutions, to show where a kernel finds the next float.
    name: faulty_edge,
    options: EdgeOptions {
        /// What the lower bound is multiplied by.
        factor: f64 = 1.0,
    },
    per_constraint: |options, target| box_contractor(Edge(options.factor), Arith::Best, target),
}

#[test]
fn the_next_float_is_the_next_in_a_kernel_too() {
    let upper = |lo: f64, factor| {
        let mut model = Model::new();
        let x = model.var("x", lo..=9.0);
        model.add(x.sqr().equals(2));
        Propagator::new(&model, &EdgeOptions::default().factor(factor).into()).unwrap().propagate().unwrap()
            [x]
            .hi()
    };
    assert_eq!(upper(f64::NEG_INFINITY, 1.0), f64::MIN);
    // Three times 0.1 rounds up either way.
    assert_eq!(upper(0.1, 3.0), (0.1_f64 * 3.0).next_up());
}

fn halved(text: &str, is_reproducible: bool) -> Interval {
    let mut model = Model::new();
    let x = model.var("x", 0..=8);
    model.add(x.sqr().equals(42));
    let builder = Propagator::builder().reproducible(is_reproducible);
    builder.build(&model, &text.parse().unwrap()).unwrap().propagate().unwrap()[x]
}

#[test]
fn another_algorithm_gets_a_kernel() {
    assert_eq!(halved("halving", false), Interval::new(if has_kernels() { 6.0 } else { 0.0 }, 8.0));
}

#[test]
fn a_lazy_contractor_gets_its_kernel_after_enough_work() {
    let mut model = Model::new();
    let x = model.var("x", 0..=8);
    model.add(x.sqr().equals(42));
    let mut contractor = Strategy::from(HalvingOptions::default().lazy(true)).build(&model).unwrap();
    let narrows = |_| {
        let mut domains = model.domains();
        contractor.contract(&mut domains).unwrap();
        domains[x].lo() == 6.0
    };
    let first = (0..100_000).position(narrows);
    assert_eq!(first.map(|calls| calls > 100), has_kernels().then_some(true));
}

#[test]
fn snapshots_and_unrecordable_rounds_run_as_rust() {
    assert_eq!(halved("halving", true), Interval::new(0.0, 8.0));
    assert_eq!(halved("halving(leaves_the_lanes=true)", false), Interval::new(0.0, 8.0));
}
