//! Machine code gives the bounds of the interpreter, on every kind of operand.
//!
//! A fresh tape is interpreted, and one that has been run often is compiled.

use boxshave_expr::{Constraint, Evaluator, Expr, Projector, Tape};
use boxshave_interval::{Form, FormVisitor, Interval, Lanes, check_environment};
use fastrand::Rng;

use crate::random::samples;
use crate::vars;

/// Enough calls for the shortest kernel to be compiled.
const WARM_UP: usize = 4000;
const CASES: usize = if cfg!(debug_assertions) { 150 } else { 1500 };
/// Fewer than the calls after which a tape is looked at.
const BOXES: usize = 30;

fn bound(rng: &mut Rng) -> f64 {
    let odd = [0.0, 5e-324, 3e-310, f64::MIN_POSITIVE, 1e-160, 1e160, f64::MAX, f64::INFINITY, 1.0, 2.0];
    let magnitude = if rng.u8(..3) == 0 { odd[rng.usize(..odd.len())] } else { 3.0 * rng.f64() };
    if rng.bool() { magnitude } else { -magnitude }
}

fn interval(rng: &mut Rng) -> Interval {
    let (a, b) = (bound(rng), bound(rng));
    match rng.u8(..30) {
        0 => Interval::EMPTY,
        1..4 => Interval::point(a),
        4..12 => Interval::new(a, a + rng.f64() / 8.0),
        _ => Interval::new(a.min(b), a.max(b)),
    }
}

/// Long sums of products, which the other random expressions lack, around one of those.
fn polynomial(rng: &mut Rng, other: Expr) -> Expr {
    let mut parts: Vec<Expr> = vars().map(Expr::from).into();
    parts.extend(rng.bool().then_some(other));
    for _ in 0..rng.usize(1..4) {
        let pick = |rng: &mut Rng| parts[rng.usize(..parts.len())].clone();
        let terms = (0..rng.usize(1..6)).map(|_| {
            let coefficients = [
                1.into(),
                Interval::from(-1),
                3.into(),
                -Interval::PI,
                Interval::new(0.5, 2.0),
                1e-300.into(),
            ];
            coefficients[rng.usize(..coefficients.len())]
                * match rng.u8(..6) {
                    0 | 1 => pick(rng),
                    2 | 3 => pick(rng) * pick(rng),
                    4 => pick(rng).powi(rng.i32(2..8)),
                    _ => pick(rng).sqrt() / pick(rng),
                }
        });
        let sum: Expr = terms.sum();
        parts.push(sum + rng.i32(-1..=1));
    }
    parts.remove(parts.len() - 1)
}

fn cases(seed: u64) -> impl Iterator<Item = (Expr, Vec<[Interval; 4]>)> {
    let mut rng = Rng::with_seed(seed);
    samples(seed, CASES).map(move |sample| {
        let expr = polynomial(&mut rng, sample.expr);
        (expr, (0..BOXES).map(|_| [(); 4].map(|()| interval(&mut rng))).collect())
    })
}

/// Everything that the evaluator says of a box, whose last interval is the range.
fn passes(f: &mut Evaluator, bounds: &[Interval; 4]) -> impl PartialEq + std::fmt::Debug + use<> {
    f.evaluate(bounds);
    let forward = (f.values().to_vec(), f.is_continuous(), f.gradient().to_vec());
    let narrowed: Option<Vec<_>> = f.revise(bounds, bounds[3]).map(Iterator::collect);
    (forward, narrowed.map(|narrowed| (narrowed, f.values().to_vec())))
}

fn assert_something_was_compiled(before: usize) {
    let is_wanted = Form::Avx2.is_available() && std::env::var_os("BOXSHAVE_JIT").is_none();
    assert!(!is_wanted || boxshave_jit::compiled_count() > before + CASES / 2);
    assert_eq!(check_environment(), Ok(()));
}

#[test]
fn values_gradients_and_reverses_agree() {
    let before = boxshave_jit::compiled_count();
    for (expr, boxes) in cases(1) {
        let [mut cold, mut hot] = [(); 2].map(|()| Evaluator::new(Tape::compile([&expr])));
        for _ in 0..WARM_UP {
            passes(&mut hot, &[Interval::EMPTY; 4]);
        }
        for bounds in &boxes {
            assert_eq!(passes(&mut hot, bounds), passes(&mut cold, bounds), "{expr:?} on {bounds:?}");
        }
    }
    assert_something_was_compiled(before);
}

struct Projections;

impl FormVisitor for Projections {
    type Output = ();

    fn visit<L: Lanes>(self) {
        let passes = |projector: &mut Projector<L>, constraint: &Constraint, bounds: &[Interval; 4]| {
            let mut results = vec![projector.load(bounds)];
            for (position, var) in constraint.variables().iter().enumerate() {
                let (mut g, x) = (projector.project(position), L::pack(bounds[var.index()], bounds[3]));
                let ((value, slope), apart) = (g.value_and_slope(x), [g.value(x), g.slope()]);
                results.extend([value, slope].iter().chain(&apart).flat_map(|it| [it.lane(0), it.lane(1)]));
            }
            results
        };
        for (expr, boxes) in cases(2) {
            let constraints = [(); 2].map(|()| expr.at_most(1));
            let [mut cold, mut hot] = constraints.each_ref().map(Projector::<L>::new);
            for _ in 0..WARM_UP {
                passes(&mut hot, &constraints[1], &[Interval::EMPTY; 4]);
            }
            // `value_and_slope` may count as two calls.
            for bounds in &boxes[..BOXES / 2] {
                let [hot, cold] = [&mut hot, &mut cold].map(|it| passes(it, &constraints[0], bounds));
                assert_eq!(hot, cold, "{expr:?} on {bounds:?}");
            }
        }
    }
}

#[test]
fn projections_agree() {
    let before = boxshave_jit::compiled_count();
    for form in [Form::Sse2, Form::Avx2] {
        form.dispatch(Projections);
    }
    assert_something_was_compiled(before);
}

boxshave_expr::register_function! {
    /// Panics on a negative number.
    fn brittle(x) -> value {
        enclosure: if x.lo() < 0.0 || check_environment().is_err() { panic!("as asked") } else { x },
    }
}

#[test]
fn a_function_runs_and_panics_with_the_default_rounding() {
    let [x, y, z] = vars();
    let inner = x * y + y * z + z * x + x;
    let mut f = Evaluator::new(Tape::compile([&(brittle(&inner) * x + 3 * y * inner + z)]));
    for _ in 0..WARM_UP {
        assert_eq!(f.evaluate(&[Interval::ONE; 3]), 17.into());
    }
    let bounds = [-Interval::ONE, Interval::ONE, Interval::ONE];
    assert!(std::panic::catch_unwind(move || f.evaluate(&bounds)).is_err());
    assert_eq!(check_environment(), Ok(()));
}
