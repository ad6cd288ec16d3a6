//! Set operations and measures, against their definitions on the bounds.

use boxshave_interval::Interval;

use crate::random::{Random, cases, ulps};

const INFINITY: f64 = f64::INFINITY;

#[test]
fn predicates_follow_the_bounds() {
    let bounds = [-INFINITY, f64::MIN, -1.0, -5e-324, -0.0, 0.0, 5e-324, 1.0, f64::MAX, INFINITY];
    let all: Vec<_> = bounds.iter().flat_map(|&lo| bounds.map(|hi| Interval::new(lo, hi))).collect();
    for &x in &all {
        let (a, b) = (x.lo(), x.hi());
        assert_eq!((x.is_empty(), x.is_point()), (a > b, a == b), "{x:?}");
        assert_eq!(x.is_bounded(), a > -INFINITY && b < INFINITY, "{x:?}");
        for point in bounds.into_iter().chain([f64::NAN]) {
            assert_eq!(x.contains(point), point.is_finite() && a <= point && point <= b, "{x:?} {point}");
        }
        for &y in &all {
            let (c, d) = (y.lo(), y.hi());
            let is_inside = (c < a || c == -INFINITY) && (b < d || d == INFINITY);
            assert_eq!(x == y, (a, b) == (c, d), "{x:?} {y:?}");
            assert_eq!(x.is_subset(y), c <= a && b <= d, "{x:?} {y:?}");
            assert_eq!(x.is_interior(y), x.is_empty() || is_inside, "{x:?} {y:?}");
            assert_eq!(x.overlaps(y), a.max(c) <= b.min(d), "{x:?} {y:?}");
            assert_eq!(x.intersect(y), Interval::new(a.max(c), b.min(d)), "{x:?} {y:?}");
            assert_eq!(x.hull(y), Interval::new(a.min(c), b.max(d)), "{x:?} {y:?}");
        }
    }
}

#[test]
fn odd_bounds_make_sensible_intervals() {
    assert_eq!(Interval::new(f64::NAN, 1.0), Interval::from(..=1.0));
    assert_eq!(Interval::new(f64::NAN, f64::NAN), Interval::ENTIRE);
    assert!([INFINITY, -INFINITY, f64::NAN].iter().all(|&x| Interval::point(x).is_empty()));
    assert!(Interval::new(INFINITY, INFINITY).is_empty() && Interval::new(-INFINITY, -INFINITY).is_empty());
}

#[test]
fn middles_and_split_points_lie_inside() {
    let mut random = Random::new(16);
    for _ in 0..cases(50_000) {
        let x = random.interval();
        if x.is_empty() {
            assert!(x.mid().is_nan() && x.split_point().is_none());
            continue;
        }
        assert!(x.contains(x.mid()), "{x:?}");
        assert!(x.is_subset(x.mid() + Interval::new(-x.radius(), x.radius())), "{x:?}");
        assert_eq!(x.integers(), Interval::new(x.lo().ceil(), x.hi().floor()));
        match x.split_point() {
            Some(point) => assert!(x.lo() < point && point < x.hi(), "{x:?}"),
            None => assert!(ulps(x) <= 1, "{x:?}"),
        }
    }
}

#[test]
fn a_half_line_runs_out_in_a_dozen_splits() {
    let splits = std::iter::successors(Some(0.0), |&lo| Interval::from(lo..).split_point());
    assert_eq!(splits.take(14).last(), Some(f64::MAX));
}
