//! Lanes against the reference arithmetic and the reference interpreter.

use boxshave_engine::{Model, Revisions};
use boxshave_expr::{Expr, Var};
use boxshave_interval::{Interval, Simd, SimdVisitor, with_best_simd};
use fastrand::Rng;

use super::Lanes;
use super::bounds::Bounds;

fn number(rng: &mut Rng) -> f64 {
    let magnitude = match rng.u8(..12) {
        0 => 0.0,
        1 => f64::from_bits(rng.u64(1..100)),
        2 => 10_f64.powf(rng.f64() * 290.0 - 145.0),
        3 | 4 => f64::from(rng.u8(1..4)),
        _ => rng.f64() * 3.0,
    };
    if rng.bool() { magnitude } else { -magnitude }
}

fn interval(rng: &mut Rng) -> Interval {
    Interval::point(number(rng)).hull(number(rng).into())
}

/// Whether `loose` holds `tight`, and is no wider than rounding explains.
fn is_close(loose: Interval, tight: Interval) -> bool {
    let pad = |bound: f64| 1e-11 * bound.abs() + 1e-18;
    tight.is_subset(loose)
        && loose.is_subset(Interval::new(tight.lo() - pad(tight.lo()), tight.hi() + pad(tight.hi())))
}

struct Arithmetic;

impl SimdVisitor for Arithmetic {
    type Output = ();

    fn visit<S: Simd>(self) {
        let rng = &mut Rng::with_seed(1);
        let first = |x: Bounds<S>| x.unpack()[0];
        for _ in 0..30_000 {
            let ([a, b, c], n) = ([(); 3].map(|()| interval(rng)), rng.i32(2..=8));
            let [x, y, z] = [a, b, c].map(Bounds::<S>::from);
            assert!(is_close(first(x.times(y)), a * b), "{a:?} * {b:?}");
            assert!(b.contains(0.0) || b.recip().is_subset(first(y.reciprocal())), "1 / {b:?}");
            // Where a quotient underflows, `Interval` may keep more than it must.
            let is_kept = c.mul_rev(b, a).is_subset(first(x.factor_of(z, y)));
            assert!(is_kept || (c.mig() < 1e-150 && !c.contains(0.0)), "{a:?} * {b:?} in {c:?}");
            let power = a.powi(n);
            if power.mag() < 1e150 {
                assert!(is_close(first(x.power(n as u32)), power), "{a:?}^{n}");
                let Some(result) = Some(power.intersect(c)).filter(|it| !it.is_empty()) else { continue };
                let (roots, tight) = (first(x.root_of(result.into(), n as u32)), result.powi_rev(a, n));
                // `Interval` has no tightest roots, so the powers of what was cut off must tell.
                let cut = [
                    Interval::new(a.lo(), roots.lo().next_down()),
                    Interval::new(roots.hi().next_up(), a.hi()),
                ];
                assert!(
                    cut.iter().all(|cut| !cut.powi(n).overlaps(result)),
                    "{a:?}^{n} in {result:?}: {roots:?}"
                );
                assert!(is_close(roots.hull(tight), tight), "{a:?}^{n} in {result:?}: {roots:?}");
            }
        }
    }
}

#[test]
fn each_operation_encloses_that_of_intervals() {
    with_best_simd(Arithmetic);
}

fn expression(rng: &mut Rng, vars: &[Var], depth: u32) -> Expr {
    if depth == 0 {
        return vars[rng.usize(..vars.len())].into();
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = rng.u32(..depth);
        expression(rng, vars, depth)
    });
    match rng.u8(..12) {
        0..=2 => a + Interval::point(number(rng)) / 3.0 * b + number(rng),
        3 => a - b,
        4..=6 => a * b,
        7 => a / b,
        8 => a.sqr(),
        9 => a.powi(rng.i32(-2..12)),
        10 => a.sqrt() + b,
        _ => a.exp() - b,
    }
}

struct Planted;

impl SimdVisitor for Planted {
    type Output = ();

    fn visit<S: Simd>(self) {
        let (rng, mut narrowed) = (&mut Rng::with_seed(2), 0);
        for _ in 0..20_000 {
            let (mut model, point) = (Model::new(), [(); 3].map(|()| Interval::point(number(rng))));
            // The solution is often on a face of the box, where any inward rounding loses it.
            let vars = point
                .map(|x| model.var("", x.hull(if rng.bool() { interval(rng) } else { number(rng).into() })));
            let f = expression(rng, &vars, 3);
            let mut reference = f.within(..).evaluator();
            let (value, is_solution) = (reference.evaluate(&point), reference.is_defined());
            let Some(mut lanes) = Lanes::<S>::new(Revisions::of(f.within(value)), 3).filter(|_| is_solution)
            else {
                continue;
            };
            let (mut domains, var) = (model.domains(), vars[rng.usize(..3)]);
            let (x, at) = (domains[var], point[var.index()].lo());
            let mut slices = [Interval::new(x.lo(), at), Interval::point(x.lo()), Interval::point(x.hi())];
            rng.shuffle(&mut slices);
            assert!(lanes.propagate(var, slices.into_iter(), &mut domains), "{f:?} at {point:?}");
            for var in vars {
                assert!(
                    point[var.index()].is_subset(lanes.kept(var, &domains)),
                    "{f:?} at {point:?} in {domains:?}"
                );
                narrowed += usize::from(lanes.kept(var, &domains) != domains[var]);
            }
        }
        assert!(narrowed > 4000, "{narrowed}");
    }
}

#[test]
fn no_lane_loses_a_planted_solution() {
    with_best_simd(Planted);
}
