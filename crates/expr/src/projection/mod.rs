//! Unary projections: a constraint as a function of one variable, the others held at their domains.

mod program;

use std::sync::Arc;

use boxshave_interval::{Interval, Lanes};

use crate::function::{Regularity, chi_branch, chi_value, powi_derivative, powi_regularity};
use crate::{Constraint, Evaluator, Step, Unary, Var};
use program::{Input, Instruction, Program, Programs, Register};

/// Hands out the [`Projection`]s of one constraint, in the arithmetic `L`.
///
/// [`load`](Self::load) evaluates the whole tape once. A projection then re-evaluates only the steps
/// that depend on its variable.
#[derive(Clone, Debug)]
pub struct Projector<L> {
    evaluator: Evaluator,
    programs: Arc<Programs<L>>,
    /// For each term of a sum, the total of the terms after it.
    after: Vec<Interval>,
    values: Vec<L>,
    slopes: Vec<L>,
}

impl<L: Lanes> Projector<L> {
    /// The projector of `constraint`.
    pub fn new(constraint: &Constraint) -> Self {
        let evaluator = constraint.evaluator();
        Self {
            programs: Arc::new(Programs::new(constraint)),
            after: evaluator.before.clone(),
            evaluator,
            values: Vec::new(),
            slopes: Vec::new(),
        }
    }

    /// Sets the box that later projections hold their other variables at, and returns the
    /// expression's value on it.
    pub fn load(&mut self, domains: &[Interval]) -> Interval {
        self.load_with(|_, var| domains[var.index()])
    }

    /// As [`load`](Self::load), with the box given as to [`Evaluator::evaluate_with`].
    pub fn load_with(&mut self, domain: impl FnMut(usize, Var) -> Interval) -> Interval {
        let value = self.evaluator.evaluate_with(domain);
        let Evaluator { tape, values, .. } = &self.evaluator;
        for step in tape.steps() {
            if let Step::Sum(sum) = step {
                let mut total = Interval::ZERO;
                for (term, after) in tape.terms(sum).iter().zip(&mut self.after[sum.range()]).rev() {
                    *after = total;
                    total = term.add_to(total, values[term.slot as usize]);
                }
            }
        }
        value
    }

    /// Whether the expression is surely defined on the whole loaded box.
    pub fn is_defined(&mut self) -> bool {
        self.evaluator.is_defined()
    }

    /// The projection on the variable at `position` in [`Constraint::variables`].
    #[inline(always)]
    pub fn project(&mut self, position: usize) -> Projection<'_, L> {
        let program = self.programs.get(position);
        let registers = program.register_count();
        let zero = L::splat(Interval::ZERO);
        if self.values.len() < registers {
            self.values.resize(registers, zero);
            self.slopes.resize(registers, zero);
        }
        let Evaluator { tape, values, before, .. } = &self.evaluator;
        self.slopes[0] = L::splat(Interval::ONE);
        for (register, input) in (1..).zip(&program.inputs) {
            self.slopes[register] = zero;
            self.values[register] = L::splat(match input {
                Input::Constant(value) => *value,
                Input::Slot(slot) => values[*slot as usize],
                Input::OtherTerms { first, last, between, shift } => {
                    let mut total = before[*first as usize] + self.after[*last as usize];
                    for &index in between {
                        let term = &tape.0.terms[index as usize];
                        total = term.add_to(total, values[term.slot as usize]);
                    }
                    shift.map_or(total, |shift| total + shift)
                }
            });
        }
        Projection {
            program,
            values: &mut self.values[..registers],
            slopes: &mut self.slopes[..registers],
            evaluations: 0,
        }
    }
}

/// The function `g` of one variable such that the constraint can hold only where `0 ∈ g(x)`:
/// the constraint's expression minus its range. Every lane is evaluated on its own.
#[derive(Debug)]
pub struct Projection<'a, L> {
    program: &'a Program<L>,
    values: &'a mut [L],
    slopes: &'a mut [L],
    evaluations: u64,
}

impl<L: Lanes> Projection<'_, L> {
    /// Encloses `g` on `x`.
    #[inline(always)]
    pub fn value(&mut self, x: L) -> L {
        self.values[0] = x;
        self.run::<true, false>();
        self.values[self.program.output as usize]
    }

    /// Whether `0 ∈ g(x)`, which is false if `x` is empty.
    #[inline(always)]
    pub fn may_vanish(&mut self, x: Interval) -> bool {
        !x.is_empty() && self.value(L::splat(x)).zero_mask() != 0
    }

    /// Encloses the slopes of `g` on the argument of the last [`value`](Self::value). A lane on
    /// which `g` may be undefined or jump gets all the reals, so a Newton step keeps everything.
    #[inline(always)]
    pub fn slope(&mut self) -> L {
        self.run::<false, true>();
        self.guarded_slope()
    }

    /// [`value`](Self::value) and [`slope`](Self::slope) in one pass.
    #[inline(always)]
    pub fn value_and_slope(&mut self, x: L) -> (L, L) {
        self.values[0] = x;
        self.run::<true, true>();
        (self.values[self.program.output as usize], self.guarded_slope())
    }

    /// The number of passes over the tape so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Roughly the number of interval operations in one pass.
    pub fn cost(&self) -> usize {
        self.program.instructions.len()
    }

    #[inline(always)]
    fn guarded_slope(&self) -> L {
        let slope = self.slopes[self.program.output as usize];
        if self.program.is_total && slope.empty_mask() == 0 { slope } else { self.guard(slope) }
    }

    #[inline(never)]
    fn guard(&self, slope: L) -> L {
        let guarded = |lane: usize| {
            let is_valid = !slope.lane(lane).is_empty() && self.is_continuous_in(lane);
            if is_valid { slope.lane(lane) } else { Interval::ENTIRE }
        };
        L::pack(guarded(0), guarded(L::COUNT - 1))
    }

    /// Only the steps that depend on the variable count: at any solution, the others are constants
    /// that lie in their inputs.
    fn is_continuous_in(&self, lane: usize) -> bool {
        let at = |register: Register| self.values[register as usize].lane(lane);
        let mut results = (self.program.first_result()..).zip(&self.program.instructions);
        results.all(|(result, instruction)| match *instruction {
            Instruction::Powi(x, n) => powi_regularity(at(x), n) == Regularity::Continuous,
            Instruction::Unary(function, x) => {
                function.regularity(at(x), at(result as Register)) == Regularity::Continuous
            }
            Instruction::Binary(function, a, b) => {
                function.regularity(at(a), at(b)) == Regularity::Continuous
            }
            Instruction::Chi(a, ..) => chi_branch(at(a), (), ()).is_some(),
            _ => true,
        })
    }

    #[inline(always)]
    fn run<const VALUE: bool, const SLOPE: bool>(&mut self) {
        self.evaluations += 1;
        let (program, values, slopes) = (self.program, &mut *self.values, &mut *self.slopes);
        for (result, instruction) in (program.first_result()..).zip(&program.instructions) {
            let v = |register: Register| values[register as usize];
            let d = |register: Register| slopes[register as usize];
            // Each arm gives the value, then the slope in terms of that value.
            macro_rules! dual {
                ($value:expr, |$known:pat_param| $slope:expr) => {{
                    let value = if VALUE { $value } else { values[result] };
                    if SLOPE {
                        let $known = value;
                        slopes[result] = $slope;
                    }
                    values[result] = value;
                }};
            }
            match *instruction {
                Instruction::Add(a, b) => dual!(v(a) + v(b), |_| d(a) + d(b)),
                Instruction::Sub(a, b) => dual!(v(a) - v(b), |_| d(a) - d(b)),
                Instruction::AddScaled(a, b, by) => {
                    dual!(v(a).add_scaled(v(b), by), |_| d(a).add_scaled(d(b), by));
                }
                Instruction::SubScaled(a, b, by) => {
                    dual!(v(a).add_scaled(-v(b), by), |_| d(a).add_scaled(-d(b), by));
                }
                Instruction::Times(x, input) => dual!(v(x) * v(input), |_| d(x) * v(input)),
                Instruction::Mul(a, b) => dual!(v(a) * v(b), |_| (d(a) * v(b)).add_product(v(a), d(b))),
                Instruction::Sqr(0) => dual!(v(0).sqr(), |_| v(0) + v(0)),
                Instruction::Sqr(x) => dual!(v(x).sqr(), |_| (v(x) + v(x)) * d(x)),
                Instruction::Power(x, n, exponent) => {
                    dual!(v(x).powi(n), |_| (v(x).powi(n - 1) * d(x)).scale(exponent));
                }
                Instruction::Unary(Unary::Exp, x) => dual!(v(x).exp(), |value| value * d(x)),
                Instruction::Unary(Unary::Ln, x) => dual!(v(x).ln(), |_| d(x) / v(x)),
                Instruction::Unary(Unary::Sin, x) if VALUE && SLOPE => {
                    let (sin, cos) = v(x).sin_cos();
                    dual!(sin, |_| cos * d(x));
                }
                Instruction::Unary(Unary::Cos, x) if VALUE && SLOPE => {
                    let (sin, cos) = v(x).sin_cos();
                    dual!(cos, |_| -sin * d(x));
                }
                Instruction::Unary(Unary::Sinh, x) if VALUE && SLOPE => {
                    let (sinh, cosh) = v(x).sinh_cosh();
                    dual!(sinh, |_| cosh * d(x));
                }
                Instruction::Unary(Unary::Sin, x) => dual!(v(x).sin(), |_| v(x).cos() * d(x)),
                Instruction::Unary(Unary::Cos, x) => dual!(v(x).cos(), |_| -v(x).sin() * d(x)),
                Instruction::Unary(Unary::Sinh, x) => dual!(v(x).sinh(), |_| v(x).cosh() * d(x)),
                Instruction::Unary(Unary::Cosh, x) => dual!(v(x).cosh(), |_| v(x).sinh() * d(x)),
                Instruction::Unary(Unary::Sqrt, x) => dual!(v(x).sqrt(), |value| d(x) / (value + value)),
                Instruction::Binary(crate::Binary::Div, a, b) => {
                    dual!(v(a) / v(b), |value| d(a).add_product(-value, d(b)) / v(b));
                }
                _ => {
                    let (value, slope) = lane_by_lane::<L, SLOPE>(instruction, values, slopes);
                    dual!(value, |_| slope);
                }
            }
        }
    }
}

/// The value and slope of an instruction that has no vector form.
#[inline(never)]
fn lane_by_lane<L: Lanes, const SLOPE: bool>(
    instruction: &Instruction<L>,
    values: &[L],
    slopes: &[L],
) -> (L, L) {
    let in_lane = |lane: usize| {
        let v = |register: Register| values[register as usize].lane(lane);
        let d = |register: Register| slopes[register as usize].lane(lane);
        let with = |value: Interval, slope: &dyn Fn(Interval) -> Interval| {
            (value, if SLOPE { slope(value) } else { Interval::ENTIRE })
        };
        match *instruction {
            Instruction::Powi(x, n) => with(v(x).powi(n), &|_| powi_derivative(v(x), n) * d(x)),
            Instruction::Unary(function, x) => {
                with(function.value(v(x)), &|value| function.derivative(v(x), value) * d(x))
            }
            Instruction::Binary(function, a, b) => with(function.value(v(a), v(b)), &|value| {
                let [by_a, by_b] = function.derivatives(v(a), v(b), value);
                by_a * d(a) + by_b * d(b)
            }),
            Instruction::Chi(a, b, c) => {
                with(chi_value(v(a), v(b), v(c)), &|_| chi_branch(v(a), b, c).map_or(Interval::ENTIRE, d))
            }
            _ => unreachable!("the other instructions have a vector form"),
        }
    };
    let first = in_lane(0);
    let second = if L::COUNT > 1 { in_lane(1) } else { first };
    (L::pack(first.0, second.0), L::pack(first.1, second.1))
}
