//! Encloses one nonlinear step between two parallel planes, or two parallel parabolas.

use boxshave_expr::{Binary, Function, Step};
use boxshave_interval::Interval;

/// Beyond this magnitude a value counts as unbounded, so that no product of two overflows.
pub(crate) const LARGEST: f64 = 1e150;
/// Covers a few roundings.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The value of a slot, whose deviation is its distance from the centre.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ball {
    pub(crate) centre: f64,
    /// A bound on the deviation, which may be infinite.
    pub(crate) radius: f64,
}

impl Ball {
    #[inline(always)]
    pub(crate) fn around(x: Interval) -> Self {
        let (lo, hi) = (x.lo(), x.hi());
        if -LARGEST < lo && lo <= hi && hi < LARGEST {
            let centre = 0.5 * (lo + hi);
            Self { centre, radius: larger(hi - centre, centre - lo) * (1.0 + 2.0 * f64::EPSILON) }
        } else {
            Self { centre: 0.0, radius: f64::INFINITY }
        }
    }
}

#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The step's value is within `error` of `constant + slopes · deviations + bend * product`. The deviations are
/// those of its operands, and the product is that of the deviations of its [factors](crate::graph::factors).
#[derive(Clone, Copy, Default)]
pub(crate) struct Strip {
    pub(crate) constant: f64,
    pub(crate) slopes: [f64; Function::MOST_ARGUMENTS],
    pub(crate) bend: f64,
    pub(crate) error: f64,
}

/// A strip without a bend, and one with, if there is one.
pub(crate) type Strips = (Strip, Option<Strip>);

impl Strip {
    #[inline(always)]
    fn plane<const N: usize>(constant: f64, slopes: [f64; N], error: f64) -> Self {
        let mut strip =
            Self { constant, error: error + ROUNDING * (constant.abs() + error), ..Self::default() };
        strip.slopes[..N].copy_from_slice(&slopes);
        strip
    }

    #[inline(always)]
    fn within<const N: usize>(slopes: [f64; N], constant: Interval) -> Self {
        let Ball { centre, radius } = Ball::around(constant);
        Self::plane(centre, slopes, radius)
    }

    /// The strips of `step`, on the points where it is defined and every slot lies in `values`.
    #[inline(always)]
    pub(crate) fn of(step: &Step, result: Interval, values: &[Interval], balls: &[Ball]) -> Strips {
        let strips = match *step {
            Step::Mul(a, b) => {
                let (a, b) = (balls[a as usize], balls[b as usize]);
                let plane = |error| Self::plane(a.centre * b.centre, [b.centre, a.centre], error);
                Some((plane(a.radius * b.radius), Some(Self { bend: 1.0, ..plane(0.0) })))
            }
            Step::Sqr(x) => {
                let Ball { centre, radius } = balls[x as usize];
                let plane = |half: f64| Self::plane(centre * centre + half, [2.0 * centre], half);
                Some((plane(0.5 * radius * radius), Some(Self { bend: 1.0, ..plane(0.0) })))
            }
            _ => Self::of_other(step, result, values),
        };
        strips.filter(|(plane, _)| plane.error < LARGEST).unwrap_or_else(|| (Self::within([], result), None))
    }

    #[inline(never)]
    fn of_other(step: &Step, result: Interval, values: &[Interval]) -> Option<Strips> {
        match *step {
            Step::Powi(x, exponent) => power(values[x as usize], exponent),
            Step::Binary(Binary::Div, a, b) => {
                Some((quotient(result, values[a as usize], values[b as usize])?, None))
            }
            _ => {
                let call = step.call()?;
                let arguments: smallvec::SmallVec<[Interval; 4]> =
                    call.operands().iter().map(|&x| values[x as usize]).collect();
                let (function, value) = (call.function(), call.function().value(&arguments));
                if !function.is_continuous(&arguments, value) || arguments.iter().any(|x| x.mag() >= LARGEST)
                {
                    return None;
                }
                let &[x] = &arguments[..] else {
                    return Some((mean_value(function, &arguments, value)?, None));
                };
                let slope = || function.slopes(&[x], value)[0];
                curve(x, |x| function.value(&[x.into()]), value, slope, function.curvature(x, value))
            }
        }
    }
}

/// The strip of the product `result * divisor`, solved for the result.
fn quotient(result: Interval, dividend: Interval, divisor: Interval) -> Option<Strip> {
    let [z, a, b] = [result, dividend, divisor].map(Ball::around);
    let slopes = [1.0 / b.centre, -z.centre / b.centre];
    let rounding = ROUNDING * (slopes[0].abs() * a.radius + slopes[1].abs() * b.radius);
    let error = z.radius * (b.radius / b.centre.abs()) + rounding;
    (error < z.radius && b.centre.abs() > 1.0 / LARGEST)
        .then(|| Strip::plane(a.centre / b.centre, slopes, error))
}

fn mean_value(function: Function, arguments: &[Interval], value: Interval) -> Option<Strip> {
    let centres: Vec<Interval> = arguments.iter().map(|&x| Ball::around(x).centre.into()).collect();
    let (mut rest, mut slopes) = (function.value(&centres), [0.0; Function::MOST_ARGUMENTS]);
    for (i, (&x, derivative)) in arguments.iter().zip(function.slopes(arguments, value)).enumerate() {
        slopes[i] = Ball::around(derivative).centre;
        rest += (derivative - slopes[i]) * (x - centres[i]);
    }
    Some(Strip::within(slopes, rest))
}

fn power(x: Interval, exponent: i32) -> Option<Strips> {
    if (exponent <= 2 && x.contains(0.0)) || exponent <= i32::MIN + 2 || x.mag() >= LARGEST {
        return None;
    }
    let n = Interval::from(exponent);
    let (slope, curvature) = (|| n * x.powi(exponent - 1), n * (n - 1.0) * x.powi(exponent - 2));
    curve(x, |x| Interval::point(x).powi(exponent), x.powi(exponent), slope, curvature)
}

/// The strips of a continuous function, given its values and first two derivatives on `x`.
#[inline(always)]
fn curve(
    x: Interval,
    f: impl Fn(f64) -> Interval,
    value: Interval,
    derivative: impl Fn() -> Interval,
    curvature: Interval,
) -> Option<Strips> {
    let Ball { centre, radius } = Ball::around(x);
    let ([lo, hi], flat) = ([x.lo(), x.hi()].map(&f), Strip::within([], value));
    let (first, last) = (Ball::around(lo), Ball::around(hi));
    let slope = (last.centre - first.centre) / (x.hi() - x.lo());
    if !(slope.abs() < LARGEST && radius > 1e-13 * centre.abs() + 1.0 / LARGEST) {
        return Some((flat, None));
    }
    let bent =
        curvature.is_bounded().then(|| parabola(x, [first, Ball::around(f(centre)), last], slope, curvature));
    let bent = bent.filter(|bent| bent.error < flat.error);
    if let Some(bent) = bent {
        let half = 0.5 * bent.bend * radius * radius;
        if 4.0 * bent.error < half.abs() {
            let error = half.abs() + bent.error + ROUNDING * bent.constant.abs();
            return Some((Strip::plane(bent.constant + half, [slope], error), Some(bent)));
        }
    }
    let chord = Strip::within([slope], off_chord(x, [lo, hi], slope, [value, derivative(), curvature]));
    Some((if chord.error < flat.error { chord } else { flat }, bent))
}

/// The strip along a parabola near the values at the lower bound, the centre and the upper bound.
#[inline(always)]
fn parabola(x: Interval, [first, middle, last]: [Ball; 3], slope: f64, curvature: Interval) -> Strip {
    let Ball { centre, radius } = Ball::around(x);
    let estimate = (0.5 * (first.centre + last.centre) - middle.centre) / (radius * radius);
    let bend = 0.5 * (2.0 * estimate).max(curvature.lo()).min(curvature.hi());
    let miss = |at: Ball, deviation: f64| {
        let terms = [at.centre - middle.centre, slope * deviation, bend * deviation * deviation];
        (terms[0] - terms[1] - terms[2]).abs()
            + at.radius
            + ROUNDING * terms.iter().map(|it| it.abs()).sum::<f64>()
    };
    // A sum, which unlike a maximum keeps a NaN.
    let at_nodes = miss(first, x.lo() - centre) + miss(last, x.hi() - centre) + middle.radius;
    // Between two nodes, the difference leaves its own chord by at most its curvature times length² / 8.
    let between = (curvature - 2.0 * bend).mag() * radius * radius * 0.125;
    Strip { bend, ..Strip::plane(middle.centre, [slope], at_nodes + between) }
}

/// Encloses the function less `slope` times the deviation.
fn off_chord(
    x: Interval,
    ends: [Interval; 2],
    slope: f64,
    [value, derivative, curvature]: [Interval; 3],
) -> Interval {
    let (lo, hi, centre) = (Interval::point(x.lo()), Interval::point(x.hi()), Ball::around(x).centre);
    let (first, last, tilt) =
        (ends[0] - slope * (lo - centre), ends[1] - slope * (hi - centre), derivative - slope);
    let by_curvature = first.hull(last) - curvature * ((hi - lo).sqr() * 0.125).hull(Interval::ZERO);
    // It leaves each end at a bounded tilt; any point between the ends may part the two cones.
    let by_tilt = |share: f64| {
        let parting = Interval::point((x.lo() + share.clamp(0.0, 1.0) * (x.hi() - x.lo())).min(x.hi()));
        (first + tilt * (parting - lo).hull(Interval::ZERO))
            .hull(last - tilt * (hi - parting).hull(Interval::ZERO))
    };
    let share = if tilt.width() > 0.0 && tilt.is_bounded() { tilt.hi() / tilt.width() } else { 0.5 };
    let by_tilt = Interval::new(by_tilt(share).lo(), by_tilt(1.0 - share).hi());
    by_curvature.intersect(by_tilt).intersect(value - slope * (x - centre))
}
