//! Repeats a combination of linear constraints in interval arithmetic, which can fix a variable exactly.

use boxshave_expr::{Slot, Step, Tape};
use boxshave_interval::Interval;

/// Adding this rounds a number of at most 1 to 30 bits, so that a multiplier that is nearly simple becomes so.
const ROUNDER: f64 = 1.5 * (1 << 22) as f64;

/// Narrows the variable in slot `target` by the sum of some outputs of the tape, each in its range and times its
/// multiplier. Every slot lies in `values`, and any multipliers are sound.
pub(crate) fn solve_for(
    target: usize,
    multipliers: &[(usize, f64)],
    (tape, ranges, values): (&Tape, &[Interval], &[Interval]),
) -> Interval {
    let largest = multipliers.iter().fold(0.0, |largest, (_, multiplier)| multiplier.abs().max(largest));
    let (mut coefficients, mut rest) = (vec![Interval::ZERO; tape.variables().len()], Interval::ZERO);
    for &(output, multiplier) in multipliers {
        let weight = Interval::point(multiplier / largest + ROUNDER - ROUNDER);
        let step =
            (tape.outputs()[output] as usize).checked_sub(coefficients.len()).map(|it| &tape.steps()[it]);
        let (Some(Step::Sum(sum)), false) = (step, weight.is_empty()) else { continue };
        rest += weight * (ranges[output] - sum.offset());
        for term in tape.terms(sum) {
            let (slot, factor) = (term.slot(), weight * term.coefficient());
            match coefficients.get_mut(slot as usize) {
                Some(coefficient) => *coefficient += factor,
                None => rest -= factor * value_of(slot, tape, values),
            }
        }
    }
    let own = std::mem::replace(&mut coefficients[target], Interval::ZERO);
    coefficients
        .iter()
        .zip(values)
        .fold(rest, |rest, (&coefficient, &x)| rest - coefficient * x)
        .mul_rev(own, values[target])
}

/// The value of a step, whose operands may have been narrowed to points since it was computed.
fn value_of(slot: Slot, tape: &Tape, values: &[Interval]) -> Interval {
    let at = |slot: Slot| values[slot as usize];
    at(slot).intersect(match tape.steps()[slot as usize - tape.variables().len()] {
        Step::Mul(a, b) => at(a) * at(b),
        Step::Sqr(x) => at(x).sqr(),
        Step::Powi(x, exponent) => at(x).powi(exponent),
        _ => Interval::ENTIRE,
    })
}
