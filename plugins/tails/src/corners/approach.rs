//! Evaluates constraints on the ways toward a place where some of their parts are 0.

use boxshave_algebra::{Numerators, with_shared_parts};
use boxshave_engine::{Domains, Infeasible};
use boxshave_expr::{Binary, Constraint, Evaluator, Slot, Step, Tape};
use boxshave_interval::Interval;

use super::expansion::{Expansion, is_lost};
use crate::growth::Growth;

/// So many parts are taken to 0 one at a time, and so many at once.
const MOST_PARTS: usize = 8;
const MOST_PARTS_AT_ONCE: usize = 3;
/// The directions toward a corner are split into at most so many bundles.
const MOST_BUNDLES: usize = 400;
/// A step takes as long as so many plain ones.
const WORK_OF_STEP: usize = 40;

/// A part of the constraints whose value on the box may be 0.
#[derive(Clone, Copy)]
struct Part {
    slot: Slot,
    /// The variable's slot, `c` and `m`, if the part is `c + m x`. A tape's coefficients exclude 0.
    line: Option<(Slot, Interval, Interval)>,
}

#[derive(Clone)]
pub(super) struct Approach {
    evaluator: Evaluator,
    ranges: Vec<Interval>,
    /// For each slot, its value at the solutions in the box. Each pass may narrow it for the next.
    values: Vec<Interval>,
    passes: usize,
}

impl Approach {
    /// None of the constraints may have a branch, so that every step is defined at a solution.
    pub(super) fn new(constraints: &[Constraint]) -> Self {
        // A numerator still has a value in the directions along a pole.
        let numerators = Numerators::new(constraints);
        let zeros = numerators.zeros().iter().flatten().map(|zero| (zero, Interval::ZERO));
        let (exprs, ranges): (Vec<_>, _) =
            constraints.iter().map(|it| (it.expr(), it.range())).chain(zeros).unzip();
        let evaluator = Evaluator::new(Tape::compile(&with_shared_parts(exprs)));
        Self { evaluator, ranges, values: Vec::new(), passes: 0 }
    }

    pub(super) fn refute(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.evaluator.evaluate(domains.as_slice());
        (self.values, self.passes) = (self.evaluator.values().to_vec(), 0);
        let result = self.run_passes();
        domains.record_work(self.passes as u64, self.passes * WORK_OF_STEP * self.tape().cost());
        result
    }

    fn tape(&self) -> &Tape {
        self.evaluator.tape()
    }

    fn run_passes(&mut self) -> Result<(), Infeasible> {
        // With no part on its way to 0, a pass still gets round an overflow.
        self.values = self.pass(&[])?;
        let parts = self.vanishing_parts();
        for &part in parts.iter().take(MOST_PARTS) {
            self.take_to_zero(part)?;
        }
        let mut corner: Vec<Part> = Vec::new();
        for part in parts.into_iter().filter(|part| part.line.is_some()) {
            if corner.iter().all(|other| other.line.map(|it| it.0) != part.line.map(|it| it.0)) {
                corner.push(part);
            }
        }
        let is_corner = (2..=MOST_PARTS_AT_ONCE).contains(&corner.len());
        if is_corner && self.refutes_every_direction(&corner) { Err(Infeasible) } else { Ok(()) }
    }

    /// The parts that may be 0, but not just because an operand is, and that share a variable with a step
    /// whose operand may be 0 and whose value is lost.
    fn vanishing_parts(&self) -> Vec<Part> {
        let (tape, first) = (self.tape(), self.tape().variables().len());
        let may_vanish = |slot: Slot| {
            let value = self.values[slot as usize];
            value.contains(0.0) && value.is_bounded() && !value.is_point()
        };
        let mut is_involved = vec![false; tape.slot_count()];
        for (index, step) in tape.steps().iter().enumerate().rev() {
            let is_singular = !self.values[first + index].is_bounded() && tape.operands(step).any(may_vanish);
            let is_power = matches!(step, Step::Binary(Binary::Pow, base, _) if may_vanish(*base));
            if is_involved[first + index] || is_singular || is_power {
                tape.operands(step).for_each(|operand| is_involved[operand as usize] = true);
            }
        }
        let variable = |slot: Slot| Part { slot, line: Some((slot, Interval::ZERO, Interval::ONE)) };
        let mut parts: Vec<Part> = (0..first as Slot).map(variable).collect();
        for (slot, step) in (first as Slot..).zip(tape.steps()) {
            is_involved[slot as usize] |= tape.operands(step).any(|operand| is_involved[operand as usize]);
            parts.extend(match step {
                Step::Sum(sum) => match *tape.terms(sum) {
                    [_] if sum.offset() == Interval::ZERO => None,
                    [term] if (term.slot() as usize) < first => {
                        Some(Part { slot, line: Some((term.slot(), sum.offset(), term.coefficient())) })
                    }
                    _ => Some(Part { slot, line: None }),
                },
                _ => (!tape.operands(step).any(may_vanish)).then_some(Part { slot, line: None }),
            });
        }
        parts.retain(|part| is_involved[part.slot as usize] && may_vanish(part.slot));
        parts.retain(|part| !tape.outputs().contains(&part.slot));
        parts
    }

    /// Narrows the values to what they can be where the part is negative, 0 or positive.
    fn take_to_zero(&mut self, part: Part) -> Result<(), Infeasible> {
        let value = self.values[part.slot as usize];
        let sides = [(-Interval::ONE, -value.lo()), (Interval::ONE, value.hi())];
        let sides = sides.into_iter().filter(|&(_, reach)| reach > 0.0);
        let cases =
            sides.map(|(sign, reach)| Growth::vanishing(sign, reach)).chain([Growth::plain(Interval::ZERO)]);
        let open = cases.filter_map(|growth| self.pass(&[(part, growth)]).ok());
        let hull = open.reduce(|a, b| a.into_iter().zip(b).map(|(x, y)| x.hull(y)).collect());
        self.values = hull.ok_or(Infeasible)?;
        Ok(())
    }

    /// Beside the corner, the parts are a distance times a direction whose largest coordinate is 1 or -1.
    fn refutes_every_direction(&mut self, corner: &[Part]) -> bool {
        let values: Vec<Interval> = corner.iter().map(|part| self.values[part.slot as usize]).collect();
        let reach = values.iter().map(|value| value.mag()).fold(0.0, f64::max);
        if reach == 0.0 {
            return false;
        }
        // A part that an earlier pass has moved off 0 can still be any share of the largest.
        let signs: Vec<Interval> = values.iter().map(|value| value.sign().hull(Interval::ZERO)).collect();
        let mut open = vec![vec![Interval::ZERO; corner.len()]];
        for (largest, sign) in signs.iter().enumerate() {
            for side in [sign.lo(), sign.hi()].into_iter().filter(|&side| side != 0.0) {
                let mut face = signs.clone();
                face[largest] = side.into();
                open.push(face);
            }
        }
        for _ in 0..MOST_BUNDLES {
            let Some(mut bundle) = open.pop() else { return true };
            let growths = bundle.iter().map(|&direction| Growth::vanishing(direction, reach));
            if self.pass(&corner.iter().copied().zip(growths).collect::<Vec<_>>()).is_err() {
                continue;
            }
            let widest = (0..bundle.len()).max_by(|&a, &b| bundle[a].width().total_cmp(&bundle[b].width()));
            let Some(widest) = widest.filter(|&widest| bundle[widest].width() > 1e-3) else { return false };
            let x = bundle[widest];
            for half in [Interval::new(x.lo(), x.mid()), Interval::new(x.mid(), x.hi())] {
                bundle[widest] = half;
                open.push(bundle.clone());
            }
        }
        false
    }

    /// The value of each slot at the solutions where these parts have these forms.
    fn pass(&mut self, given: &[(Part, Growth)]) -> Result<Vec<Interval>, Infeasible> {
        self.passes += 1;
        let (tape, mut values) = (self.tape(), self.values.clone());
        let mut forms: Vec<Option<Expansion>> = vec![None; values.len()];
        for &(part, growth) in given {
            if let Some((variable, offset, slope)) = part.line {
                forms[variable as usize] =
                    Some(Expansion { base: -offset / slope, rest: growth.scaled(slope.recip()) });
            }
            forms[part.slot as usize] = Some(Expansion::of_rest(growth));
        }
        for (slot, step) in (tape.variables().len()..).zip(tape.steps()) {
            let is_plain = |slot: Slot| forms[slot as usize].is_none();
            if forms[slot].is_some() || (!is_lost(values[slot]) && tape.operands(step).all(is_plain)) {
                continue;
            }
            let at = |slot: Slot| {
                forms[slot as usize].unwrap_or_else(|| Expansion::constant(values[slot as usize]))
            };
            let form = Expansion::of_step(tape, step, at);
            if form.base.is_empty() || form.rest.is_undefined() {
                return Err(Infeasible);
            }
            if form.rest.is_known() {
                let range = form.whole().range().intersect(form.base + form.rest.range());
                values[slot] =
                    Some(values[slot].intersect(range)).filter(|it| !it.is_empty()).ok_or(Infeasible)?;
                // An earlier pass may have bounded what this one cannot.
                let is_of_use = range.is_bounded() || !values[slot].is_bounded();
                forms[slot] = (is_of_use && (is_lost(values[slot]) || !form.rest.is_zero())).then_some(form);
            }
        }
        let misses = |(&slot, &range): (&Slot, &Interval)| {
            !values[slot as usize].overlaps(range)
                || forms[slot as usize].is_some_and(|it| it.whole().misses(range))
        };
        if tape.outputs().iter().zip(&self.ranges).any(misses) { Err(Infeasible) } else { Ok(values) }
    }
}
