//! Guesses the size of each variable from the constraints.
//!
//! The terms of a sum are presumably of one size, and the argument of a sine or an exponential is
//! near 1. In logarithms these are linear equations, which are solved by least squares. Rescaling a
//! variable shifts the answer by just that factor. Nothing but speed and precision rests on it.

use boxshave_expr::{Binary, Constraint, Slot, Step, Unary, Var};
use boxshave_interval::Interval;
use smallvec::{SmallVec, smallvec};

use crate::Model;

/// A model whose sizes are all within so many powers of ten from 1 counts as unscaled.
const ORDINARY: f64 = 2.0;
const MOST_POWERS_OF_TEN: f64 = 290.0;
const MOST_ITERATIONS: usize = 100;
/// A product of more factors gets an unknown of its own, which keeps the work linear.
const LONGEST_PRODUCT: usize = 16;

/// A power of ten for each variable.
pub(crate) fn scales(model: &Model) -> Vec<f64> {
    let mut balance = Balance { unknowns: model.vars().len(), rows: Vec::new() };
    model.constraints().iter().for_each(|constraint| balance.add(model, constraint));
    let exponent = |(var, guess): (Var, f64)| match model.domain(var).width() {
        _ if model.is_integer(var) || !guess.is_finite() => 0.0,
        width if width > 0.0 => guess.round().min(width.log10().ceil()),
        _ => 0.0,
    };
    let exponents: Vec<f64> = model.vars().zip(balance.solve()).map(exponent).collect();
    if exponents.iter().all(|exponent| exponent.abs() <= ORDINARY) {
        return vec![1.0; exponents.len()];
    }
    let power = |exponent: f64| format!("1e{}", exponent.clamp(-MOST_POWERS_OF_TEN, MOST_POWERS_OF_TEN));
    exponents.into_iter().map(|exponent| power(exponent).parse().unwrap_or(1.0)).collect()
}

/// The logarithm of a magnitude: a constant plus multiples of unknowns.
#[derive(Clone, Default)]
struct Size {
    constant: f64,
    terms: SmallVec<[(u32, f32); 4]>,
}

impl Size {
    fn of(value: Interval) -> Self {
        let logarithm = value.mag().log10();
        Self { constant: if logarithm.is_finite() { logarithm } else { 0.0 }, terms: SmallVec::new() }
    }

    fn unknown(index: usize) -> Self {
        Self { constant: 0.0, terms: smallvec![(index as u32, 1.0)] }
    }

    /// That of `self * other^exponent`.
    fn times(mut self, other: &Self, exponent: f64) -> Self {
        self.constant += exponent * other.constant;
        self.terms.extend(other.terms.iter().map(|&(index, weight)| (index, weight * exponent as f32)));
        self
    }
}

struct Balance {
    /// The variables, and then one for each sum.
    unknowns: usize,
    /// The sizes that should be 0.
    rows: Vec<Size>,
}

impl Balance {
    fn add(&mut self, model: &Model, constraint: &Constraint) {
        let tape = constraint.tape();
        let of_variable = |var: &Var| match model.declares(*var) {
            true if model.domain(*var).is_point() => Size::of(model.domain(*var)),
            true => Size::unknown(var.index()),
            false => Size::default(),
        };
        let mut sizes: Vec<Size> = tape.variables().iter().map(of_variable).collect();
        let constant =
            |slot: Slot| match tape.steps().get((slot as usize).checked_sub(tape.variables().len())?)? {
                Step::Sum(sum) if tape.terms(sum).is_empty() => Some(sum.offset().mid()),
                _ => None,
            };
        for step in tape.steps() {
            let at = |slot: Slot| &sizes[slot as usize];
            let power = |slot: Slot, exponent: f64| Size::default().times(at(slot), exponent);
            let size = match *step {
                Step::Sum(sum) => {
                    let terms = tape
                        .terms(&sum)
                        .iter()
                        .map(|it| Size::of(it.coefficient()).times(at(it.slot()), 1.0));
                    let offset = (!sum.offset().contains(0.0)).then(|| Size::of(sum.offset()));
                    self.alike(terms.chain(offset))
                }
                Step::Mul(a, b) => at(a).clone().times(at(b), 1.0),
                Step::Binary(Binary::Div, a, b) => at(a).clone().times(at(b), -1.0),
                Step::Sqr(x) => power(x, 2.0),
                Step::Powi(x, n) => power(x, n.into()),
                Step::Unary(Unary::Sqrt, x) => power(x, 0.5),
                Step::Unary(Unary::Abs, x) => power(x, 1.0),
                Step::Unary(Unary::Sign, _) => Size::default(),
                Step::Binary(Binary::Pow, a, b) if let Some(exponent) = constant(b) => power(a, exponent),
                Step::Binary(Binary::Min | Binary::Max, a, b) | Step::Chi(_, a, b) => self.alike(
                    [a, b].into_iter().filter(|&it| constant(it) != Some(0.0)).map(|it| at(it).clone()),
                ),
                Step::Binary(Binary::Atan2, a, b) => self.near_one(at(a).clone().times(at(b), -1.0)),
                Step::Unary(_, x) | Step::Binary(_, _, x) => self.near_one(at(x).clone()),
                Step::Call(call) if let &[x] = call.operands() => self.near_one(at(x).clone()),
                _ => Size::default(),
            };
            sizes.push(if size.terms.len() > LONGEST_PRODUCT {
                self.alike([size.clone(), size])
            } else {
                size
            });
        }
        let range = constraint.range();
        for bound in [range.lo(), range.hi()].into_iter().filter(|bound| bound.is_normal()) {
            self.near_one(sizes[tape.outputs()[0] as usize].clone().times(&Size::of(bound.into()), -1.0));
        }
    }

    /// Asks for a size of 1, and gives that.
    fn near_one(&mut self, size: Size) -> Size {
        self.rows.extend((!size.terms.is_empty()).then_some(size));
        Size::default()
    }

    /// Asks for one size of them all, and gives that.
    fn alike(&mut self, sizes: impl IntoIterator<Item = Size>) -> Size {
        let mut sizes = sizes.into_iter().peekable();
        let first = sizes.next().unwrap_or_default();
        if sizes.peek().is_none() {
            return first;
        }
        let common = Size::unknown(self.unknowns);
        self.unknowns += 1;
        self.rows.extend([first].into_iter().chain(sizes).map(|size| size.times(&common, -1.0)));
        common
    }

    /// Conjugate gradients on the normal equations, from 0. What they leave open stays near 0.
    fn solve(&self) -> Vec<f64> {
        let squared = |vector: &[f64]| vector.iter().map(|x| x * x).sum::<f64>();
        let mut solution = vec![0.0; self.unknowns];
        let mut residuals: Vec<f64> = self.rows.iter().map(|row| -row.constant).collect();
        if residuals.iter().all(|residual| residual.abs() <= ORDINARY / 2.0) {
            return solution;
        }
        let (mut direction, mut last_slope) = (solution.clone(), f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            let mut descent = vec![0.0; self.unknowns];
            for (row, residual) in self.rows.iter().zip(&residuals) {
                row.terms
                    .iter()
                    .for_each(|&(index, weight)| descent[index as usize] += f64::from(weight) * residual);
            }
            let slope = squared(&descent);
            if slope < 1e-4 * self.unknowns as f64 {
                break;
            }
            direction.iter_mut().zip(descent).for_each(|(old, new)| *old = new + slope / last_slope * *old);
            let along = |row: &Size| {
                row.terms.iter().map(|&(index, w)| f64::from(w) * direction[index as usize]).sum()
            };
            let changes: Vec<f64> = self.rows.iter().map(along).collect();
            let step = slope / squared(&changes);
            solution.iter_mut().zip(&direction).for_each(|(x, direction)| *x += step * direction);
            residuals.iter_mut().zip(changes).for_each(|(residual, change)| *residual -= step * change);
            last_slope = slope;
        }
        solution
    }
}
