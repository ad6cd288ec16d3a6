//! Encloses one nonlinear step between two parallel planes.

use boxshave_expr::{Binary, Function, Slot, Step};
use boxshave_interval::Interval;

/// The result lies in `slopes · operands + error`, for some slopes in their intervals that do not
/// depend on the point.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    pub(crate) slopes: [Interval; Function::MOST_ARGUMENTS],
    pub(crate) error: Interval,
}

impl Strip {
    pub(crate) fn flat(value: Interval) -> Self {
        Self::new([], value)
    }

    fn new<const N: usize>(slopes: [Interval; N], error: Interval) -> Self {
        Self {
            slopes: std::array::from_fn(|index| slopes.get(index).copied().unwrap_or(Interval::ZERO)),
            error,
        }
    }

    /// The strip of `step`, on the points where it is defined and every slot lies in `values`.
    pub(crate) fn of(step: &Step, result: Interval, values: &[Interval]) -> Self {
        let at = |slot: Slot| values[slot as usize];
        let strip = match *step {
            Step::Mul(a, b) => Some(product(at(a), at(b))),
            Step::Sqr(x) => Some(square(at(x))),
            Step::Powi(x, exponent) => power(at(x), exponent),
            Step::Binary(Binary::Div, _, b) => Some(quotient(result, at(b))),
            _ => step.call().and_then(|call| match *call.operands() {
                [x] => unary(call.function(), at(x)),
                ref slots => {
                    mean_value(call.function(), &slots.iter().map(|&slot| at(slot)).collect::<Vec<_>>())
                }
            }),
        };
        let is_finite = |x: &Interval| x.mag() < 1e150;
        strip
            .filter(|strip| is_finite(&strip.error) && strip.slopes.iter().all(is_finite))
            .unwrap_or(Self::flat(result))
    }
}

fn centre(x: Interval) -> Interval {
    Interval::point(x.mid())
}

fn product(x: Interval, y: Interval) -> Strip {
    let (a, b) = (centre(x), centre(y));
    Strip::new([b, a], (x - a) * (y - b) - a * b)
}

fn square(x: Interval) -> Strip {
    let a = centre(x);
    Strip::new([a + a], (x - a).sqr() - a.sqr())
}

/// The strip of the product `result * divisor`, solved for the result.
fn quotient(result: Interval, divisor: Interval) -> Strip {
    let Strip { slopes: [by_result, by_divisor, ..], error } = product(result, divisor);
    // A slope must be one number, so the divisor's centre may not be 0: that gives no slope at all.
    Strip::new([by_result.recip(), -by_divisor / by_result], -error / by_result)
}

fn mean_value(function: Function, arguments: &[Interval]) -> Option<Strip> {
    let value = function.value(arguments);
    if !function.is_continuous(arguments, value) {
        return None;
    }
    let centres: Vec<Interval> = arguments.iter().copied().map(centre).collect();
    let mut strip = Strip::flat(function.value(&centres));
    for (i, (&x, derivative)) in arguments.iter().zip(function.slopes(arguments, value)).enumerate() {
        strip.slopes[i] = centre(derivative);
        strip.error += (derivative - strip.slopes[i]) * (x - centres[i]) - strip.slopes[i] * centres[i];
    }
    Some(strip)
}

fn power(x: Interval, exponent: i32) -> Option<Strip> {
    if (exponent <= 2 && x.contains(0.0)) || exponent <= i32::MIN + 2 {
        return None;
    }
    let n = Interval::from(exponent);
    let curvature = n * (n - 1.0) * x.powi(exponent - 2);
    chord(x, |x| x.powi(exponent), [x.powi(exponent), n * x.powi(exponent - 1), curvature])
}

fn unary(function: Function, x: Interval) -> Option<Strip> {
    let value = function.value(&[x]);
    if !function.is_continuous(&[x], value) {
        return None;
    }
    chord(x, |x| function.value(&[x]), [value, function.slopes(&[x], value)[0], function.curvature(x, value)])
}

/// The strip along the chord of a continuous function, given its values and first two derivatives
/// on `x`. It is `None` if a flat strip is thinner.
fn chord(
    x: Interval,
    f: impl Fn(Interval) -> Interval,
    [value, derivative, curvature]: [Interval; 3],
) -> Option<Strip> {
    let (lo, hi) = (Interval::point(x.lo()), Interval::point(x.hi()));
    let (at_lo, at_hi, width) = (f(lo), f(hi), hi - lo);
    let slope = centre(((at_hi - at_lo) / width).intersect(derivative));
    // What is left after taking off the slope, at both ends.
    let (first, last, tilt) = (at_lo - slope * lo, at_hi - slope * hi, derivative - slope);
    let by_curvature = first.hull(last) - curvature * (width.sqr() * 0.125).hull(Interval::ZERO);
    // It leaves each end at a bounded tilt; any point between the ends may part the two cones.
    let by_tilt = |share: f64| {
        let parting = Interval::point((x.lo() + share.clamp(0.0, 1.0) * (x.hi() - x.lo())).min(x.hi()));
        (first + tilt * (parting - lo).hull(Interval::ZERO))
            .hull(last - tilt * (hi - parting).hull(Interval::ZERO))
    };
    let share = if tilt.width() > 0.0 && tilt.is_bounded() { tilt.hi() / tilt.width() } else { 0.5 };
    let by_tilt = Interval::new(by_tilt(share).lo(), by_tilt(1.0 - share).hi());
    let error = by_curvature.intersect(by_tilt).intersect(value - slope * x);
    (error.width() < value.width()).then_some(Strip::new([slope], error))
}
