//! Forward-backward propagation of one constraint on four boxes.

use boxshave_expr::{Binary, Constraint, Evaluator, Slot, Step, Sum, Tape, Var};
use boxshave_interval::{Interval, Quad, Simd};

use super::bounds::{Bounds, HIGHEST_DEGREE, LARGEST, TINY};
use super::calls::{Kind, Scalar, each_lane};

/// A coefficient may be this uncertain, relative to its size, and still count as a rounded number.
const WIDEST_COEFFICIENT: f64 = 1e-14;
/// What a step costs lane by lane, in steps on all four.
const SCALAR_COST: usize = 20;

/// A position in [`Memory::values`].
pub(super) type Place = u32;

#[derive(Clone)]
struct Term {
    place: Place,
    is_negative: bool,
    magnitude: f64,
    /// Above the reciprocal of every magnitude that it may have, by more than three roundings.
    reciprocal: f64,
}

#[derive(Clone)]
enum Operation {
    /// The last is a bound on the error, relative to the magnitudes that are added.
    Sum(Interval, Box<[Term]>, f64),
    Mul(Place, Place),
    Div(Place, Place),
    Square(Place),
    Power(Place, u32),
    Scalar(Scalar),
}

#[derive(Clone)]
pub(super) struct Memory<S> {
    /// The model's variables, and then the steps of the constraint in hand.
    pub(super) values: Vec<Bounds<S>>,
    /// The steps before the backward sweep.
    forward: Vec<Bounds<S>>,
    one_box: Vec<Interval>,
}

impl<S: Simd> Memory<S> {
    pub(super) fn new(variables: usize, steps: usize) -> Self {
        let zeros = |count: usize| vec![Interval::ZERO.into(); count];
        Self {
            values: zeros(variables + steps),
            forward: zeros(steps),
            one_box: vec![Interval::ZERO; variables],
        }
    }
}

#[derive(Clone)]
pub(super) struct Reviser {
    pub(super) scope: Box<[Var]>,
    /// `None` if some step has no form in lanes.
    operations: Option<Box<[Operation]>>,
    first_step: usize,
    output: Place,
    range: Interval,
    evaluator: Evaluator,
    /// In operations on all four lanes.
    pub(super) cost: usize,
}

impl Reviser {
    /// For a model of so many variables.
    pub(super) fn new(constraint: &Constraint, variables: usize) -> Self {
        let (tape, scope) = (constraint.tape(), constraint.variables());
        let place = |slot: Slot| {
            scope
                .get(slot as usize)
                .map_or_else(|| variables + slot as usize - scope.len(), |var| var.index())
                as Place
        };
        let operation = |step: &Step| {
            let scalar =
                |kind| Operation::Scalar(Scalar { kind, operands: tape.operands(step).map(place).collect() });
            Some(match *step {
                Step::Sum(sum) => sum_of(tape, &sum, place)?,
                Step::Mul(a, b) => Operation::Mul(place(a), place(b)),
                Step::Binary(Binary::Div, a, b) => Operation::Div(place(a), place(b)),
                Step::Sqr(x) => Operation::Square(place(x)),
                Step::Powi(x, n @ 2..=HIGHEST_DEGREE) => Operation::Power(place(x), n.unsigned_abs()),
                Step::Powi(_, n) => scalar(Kind::Power(n)),
                _ => scalar(Kind::Function(step.call()?.function())),
            })
        };
        let operations: Option<Box<[_]>> = tape.steps().iter().map(operation).collect();
        let is_scalar = |operation: &&Operation| matches!(operation, Operation::Scalar(_));
        let scalars =
            operations.as_ref().map_or(tape.steps().len(), |all| all.iter().filter(is_scalar).count());
        Self {
            scope: scope.into(),
            operations,
            first_step: variables,
            output: place(tape.outputs()[0]),
            range: constraint.range(),
            evaluator: constraint.evaluator(),
            cost: tape.cost() + SCALAR_COST * scalars,
        }
    }

    /// Narrows the variables, and returns which of the lanes that are `alive` may stay so. The caller must
    /// look for empty domains.
    #[inline(always)]
    pub(super) fn revise<S: Simd>(&mut self, memory: &mut Memory<S>, alive: u8) -> u8 {
        let (values, forward) = (&mut memory.values[..], &mut memory.forward[..]);
        if let Some(operations) = &self.operations
            && let Some(alive) = self.forward(operations, values, forward, alive)
        {
            return self.backward(operations, values, forward, alive);
        }
        self.revise_each(memory, alive)
    }

    /// It is `None` if a value is too large for the arithmetic of lanes.
    #[inline(always)]
    fn forward<S: Simd>(
        &self,
        operations: &[Operation],
        values: &mut [Bounds<S>],
        forward: &mut [Bounds<S>],
        alive: u8,
    ) -> Option<u8> {
        let (mut largest, mut defined) = (Quad::<S>::from(0.0), alive);
        for ((place, operation), copy) in (self.first_step..).zip(operations).zip(forward) {
            let at = |place: &Place| values[*place as usize];
            let value = match operation {
                Operation::Sum(offset, terms, error) => add_up(*offset, terms, *error, values),
                Operation::Mul(a, b) => at(a).times(at(b)),
                Operation::Div(a, b) => {
                    let reciprocal = at(b).reciprocal();
                    largest = reciprocal.raise(largest);
                    at(a).times(reciprocal)
                }
                Operation::Square(x) => at(x).power(2),
                Operation::Power(x, exponent) => at(x).power(*exponent),
                Operation::Scalar(step) => step.value(values, &mut defined),
            };
            largest = value.raise(largest);
            (values[place], *copy) = (value, value);
        }
        (alive & !largest.below(LARGEST) == 0).then_some(defined)
    }

    #[inline(always)]
    fn backward<S: Simd>(
        &self,
        operations: &[Operation],
        values: &mut [Bounds<S>],
        forward: &[Bounds<S>],
        alive: u8,
    ) -> u8 {
        narrow(values, &self.output, self.range.into());
        let mut narrowest = Quad::<S>::from(0.0);
        for (index, (operation, &forward)) in operations.iter().zip(forward).enumerate().rev() {
            let result = values[self.first_step + index];
            narrowest = narrowest.min(result.width());
            let at = |place: &Place| values[*place as usize];
            match operation {
                Operation::Scalar(step) => {
                    step.reverse(result, forward, values, alive & !narrowest.below(0.0))
                }
                _ if result.narrower_than(forward) & alive == 0 => {}
                Operation::Sum(_, terms, _) => share_out(result, forward, terms, values),
                Operation::Mul(a, b) => {
                    let (first, second) = (at(a).factor_of(result, at(b)), at(b).factor_of(result, at(a)));
                    narrow(values, a, first);
                    narrow(values, b, second);
                }
                Operation::Div(a, b) => {
                    let (first, second) = (result.times(at(b)), at(b).factor_of(at(a), result));
                    narrow(values, a, first);
                    narrow(values, b, second);
                }
                Operation::Square(x) => values[*x as usize] = at(x).root_of(result, 2),
                Operation::Power(x, exponent) => values[*x as usize] = at(x).root_of(result, *exponent),
            }
        }
        alive & !narrowest.below(0.0)
    }

    #[cold]
    fn revise_each<S: Simd>(&mut self, Memory { values, one_box, .. }: &mut Memory<S>, mut alive: u8) -> u8 {
        for lane in each_lane(alive) {
            self.scope.iter().for_each(|var| one_box[var.index()] = values[var.index()].unpack()[lane]);
            let Some(narrowed) = self.evaluator.revise(one_box, self.range) else {
                alive &= !(1 << lane);
                continue;
            };
            for (var, x) in narrowed {
                let mut lanes = values[var.index()].unpack();
                lanes[lane] = x;
                values[var.index()] = Bounds::pack(lanes);
            }
        }
        alive
    }
}

#[inline(always)]
fn narrow<S: Simd>(values: &mut [Bounds<S>], place: &Place, to: Bounds<S>) {
    values[*place as usize] = values[*place as usize].intersect(to);
}

fn sum_of(tape: &Tape, sum: &Sum, place: impl Fn(Slot) -> Place) -> Option<Operation> {
    let (mut terms, mut uncertainty) = (Vec::new(), 0.0_f64);
    for term in tape.terms(sum) {
        let magnitude =
            Some(term.coefficient().abs()).filter(|it| it.is_subset(Interval::new(1e-100, 1e100)))?;
        uncertainty = uncertainty.max(magnitude.width() / magnitude.lo());
        terms.push(Term {
            place: place(term.slot()),
            is_negative: term.coefficient().lo() < 0.0,
            magnitude: magnitude.lo(),
            reciprocal: (1.0 + 4.0 * f64::EPSILON) / magnitude.lo(),
        });
    }
    let error = 2.0 * uncertainty + (terms.len() + 4) as f64 * f64::EPSILON;
    (uncertainty <= WIDEST_COEFFICIENT && !sum.offset().is_empty())
        .then(|| Operation::Sum(sum.offset(), terms.into(), error))
}

#[inline(always)]
fn add_up<S: Simd>(offset: Interval, terms: &[Term], error: f64, values: &[Bounds<S>]) -> Bounds<S> {
    let [mut lower, mut upper] = Bounds::<S>::from(offset).0;
    let (mut lower_size, mut upper_size) = (lower.abs(), upper.abs());
    for term in terms {
        let (x, side) = (&values[term.place as usize].0, usize::from(term.is_negative));
        let (minus_lo, hi) = (x[side] * term.magnitude, x[1 - side] * term.magnitude);
        (lower, lower_size) = (lower + minus_lo, lower_size + minus_lo.abs());
        (upper, upper_size) = (upper + hi, upper_size + hi.abs());
    }
    Bounds([lower + (lower_size * error + TINY), upper + (upper_size * error + TINY)])
}

/// A term can rise above its least value only by as much as the sum can. The error bound of `forward` has
/// room for the rounding of the difference.
#[inline(always)]
fn share_out<S: Simd>(result: Bounds<S>, forward: Bounds<S>, terms: &[Term], values: &mut [Bounds<S>]) {
    let (rise, fall) = (result.0[1] + forward.0[0], result.0[0] + forward.0[1]);
    for term in terms {
        let (x, side) = (&mut values[term.place as usize].0, usize::from(term.is_negative));
        let (minus_lo, hi) = (x[side], x[1 - side]);
        x[side] = minus_lo.min(fall * term.reciprocal - hi);
        x[1 - side] = hi.min(rise * term.reciprocal - minus_lo);
    }
}
