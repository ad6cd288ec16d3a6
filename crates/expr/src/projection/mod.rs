//! Unary projections: a constraint as a function of one variable, the others held at their domains.

mod builder;
mod compile;
mod fixed;
mod native;
mod program;

use std::fmt;
use std::sync::Arc;

use boxshave_interval::{Interval, Lanes};

use crate::{Constraint, Var};
use compile::Programs;
use fixed::FixedValues;
use program::{ARGUMENT, Curve, Pass, Program, interpret};

/// Hands out the [`Projection`]s of one constraint, in the arithmetic `L`.
///
/// [`load`](Self::load) evaluates the whole tape once. A projection then re-evaluates only the steps
/// that depend on its variable.
#[derive(Clone, Debug)]
pub struct Projector<L> {
    fixed: FixedValues,
    programs: Arc<Programs>,
    registers: Vec<L>,
}

impl<L: Lanes> Projector<L> {
    /// The projector of `constraint`.
    pub fn new(constraint: &Constraint) -> Self {
        Self {
            fixed: FixedValues::new(constraint),
            programs: Arc::new(Programs::new(constraint)),
            registers: Vec::new(),
        }
    }

    /// Sets the box that later projections hold their other variables at, and returns the
    /// expression's value on it.
    pub fn load(&mut self, domains: &[Interval]) -> Interval {
        self.load_with(|_, var| domains[var.index()])
    }

    /// As [`load`](Self::load), with the box given as to
    /// [`Evaluator::evaluate_with`](crate::Evaluator::evaluate_with).
    pub fn load_with(&mut self, domain: impl FnMut(usize, Var) -> Interval) -> Interval {
        self.fixed.load(domain)
    }

    /// As [`load`](Self::load), for the projection at `position` alone: the others, and
    /// [`is_defined`](Self::is_defined), mean nothing if this returns `None`. It does so if that
    /// projection needs no step of the tape, which is then not evaluated.
    #[inline]
    pub fn load_for(&mut self, position: usize, domains: &[Interval]) -> Option<Interval> {
        if !matches!(self.programs.get(position), Program::Curve(Curve { is_standalone: true, .. })) {
            return Some(self.load(domains));
        }
        self.fixed.load_variables(domains);
        None
    }

    /// Whether the expression is surely defined on the whole loaded box.
    pub fn is_defined(&mut self) -> bool {
        self.fixed.is_defined()
    }

    /// A quick test that the projection at `position` may vanish everywhere on the loaded domain, so that
    /// there is nothing to narrow. `false` says nothing.
    #[inline(always)]
    pub fn is_consistent(&self, position: usize) -> bool {
        self.fixed.has_slack()
            && self.programs.outer_terms(position).is_some_and(|terms| self.fixed.has_slack_for(terms))
    }

    /// The projection on the variable at `position` in [`Constraint::variables`].
    #[inline(always)]
    pub fn project(&mut self, position: usize) -> Projection<'_, L> {
        let shape = match self.programs.get(position) {
            Program::Line { rest, term } => {
                let term = self.fixed.term(*term);
                Shape::Line {
                    rest: L::splat(self.fixed.fetch(rest)),
                    magnitude: L::splat(term.magnitude),
                    is_negative: term.is_negative,
                    is_unit: term.is_unit,
                }
            }
            Program::Curve(curve) => {
                if self.registers.len() < curve.register_count as usize {
                    self.registers.resize(curve.register_count as usize, L::splat(Interval::ZERO));
                }
                for (register, input) in &curve.inputs {
                    self.registers[*register as usize] = L::splat(self.fixed.fetch(input));
                }
                Shape::Curve(curve, &mut self.registers)
            }
        };
        Projection { shape, evaluations: 0 }
    }
}

/// The function `g` of one variable such that the constraint can hold only where `0 ∈ g(x)`:
/// the constraint's expression minus its range. Every lane is evaluated on its own.
#[derive(Debug)]
pub struct Projection<'a, L> {
    shape: Shape<'a, L>,
    evaluations: u64,
}

/// Gives the value on some intervals, and the slope if asked. It may be told the next argument.
type Recorder<'a, L> = &'a mut dyn FnMut(L, bool, Option<L>) -> (L, L);

enum Shape<'a, L> {
    /// `rest ± magnitude * x`, which is common, and cheaper than a call of the interpreter.
    Line {
        rest: L,
        magnitude: L,
        is_negative: bool,
        is_unit: bool,
    },
    Curve(&'a Curve, &'a mut [L]),
    /// With the last argument.
    Recorded(Recorder<'a, L>, L),
}

impl<L> fmt::Debug for Shape<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Self::Line { .. }) { "line" } else { "curve" })
    }
}

impl<'a, L: Lanes> Projection<'a, L> {
    /// A projection whose evaluations are written down for a kernel.
    #[doc(hidden)] // For `boxshave-consistency` alone.
    pub fn recorded(recorder: Recorder<'a, L>) -> Self {
        Self { shape: Shape::Recorded(recorder, L::splat(Interval::EMPTY)), evaluations: 0 }
    }

    /// Encloses `g` on `x`.
    #[inline(always)]
    pub fn value(&mut self, x: L) -> L {
        self.evaluate(x, false)
    }

    /// As [`value`](Self::value), where [`value_and_slope`](Self::value_and_slope) on `next` is likely to follow.
    /// A kernel then evaluates both in one pass of four intervals.
    #[inline(always)]
    pub fn value_before(&mut self, x: L, next: L) -> L {
        if let Shape::Recorded(recorder, _) = &mut self.shape {
            recorder(x, false, Some(next));
        }
        self.value(x)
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
        self.evaluations += 1;
        if let Shape::Curve(curve, registers) = &mut self.shape {
            curve.run(Pass::Slope, registers);
        }
        self.computed_slope()
    }

    /// [`value`](Self::value) and [`slope`](Self::slope) in one pass.
    #[inline(always)]
    pub fn value_and_slope(&mut self, x: L) -> (L, L) {
        (self.evaluate(x, true), self.computed_slope())
    }

    /// Whether `g` is a line, whose slope excludes 0.
    #[inline(always)]
    pub fn is_line(&self) -> bool {
        matches!(self.shape, Shape::Line { .. })
    }

    /// The number of passes over the tape so far.
    #[inline(always)]
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Roughly the number of interval operations in one pass.
    #[inline(always)]
    pub fn cost(&self) -> usize {
        match self.shape {
            Shape::Line { .. } => 1,
            Shape::Curve(curve, _) => curve.slope_start as usize,
            Shape::Recorded(..) => 1,
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, x: L, wants_slope: bool) -> L {
        self.evaluations += 1;
        match self.shape {
            Shape::Line { rest, magnitude, is_negative, is_unit } => {
                let x = if is_negative { -x } else { x };
                rest + if is_unit { x } else { x.scale(magnitude) }
            }
            Shape::Curve(curve, ref mut registers) => {
                registers[ARGUMENT as usize] = x;
                if wants_slope && L::COUNT > 1 {
                    // The heart of paired shaving: a call would spill all its vector registers.
                    interpret(&curve.instructions, registers);
                } else {
                    curve.run(if wants_slope { Pass::Both } else { Pass::Value }, registers);
                }
                registers[curve.value as usize]
            }
            Shape::Recorded(ref mut recorder, ref mut last) => {
                *last = x;
                recorder(x, false, None).0
            }
        }
    }

    #[inline(always)]
    fn computed_slope(&mut self) -> L {
        match self.shape {
            Shape::Line { magnitude, is_negative: true, .. } => -magnitude,
            Shape::Line { magnitude, .. } => magnitude,
            Shape::Recorded(ref mut recorder, last) => recorder(last, true, None).1,
            Shape::Curve(curve, ref registers) => {
                let slope = registers[curve.slope as usize];
                if curve.is_total && slope.empty_mask() == 0 { slope } else { curve.guarded_slope(registers) }
            }
        }
    }
}
