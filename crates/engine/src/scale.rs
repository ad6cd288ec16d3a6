//! Guesses the size of each variable from the constraints.
//!
//! The terms of a sum are presumably of one size, and the argument of a sine or an exponential is
//! near 1. In logarithms these are linear equations, which are solved by least squares. Rescaling a
//! variable shifts the answer by just that factor. Nothing but speed and precision rests on it.

use boxshave_expr::{Binary, Constraint, Slot, Step, Unary, Var};
use boxshave_interval::Interval;

use crate::Model;

/// A model whose sizes are all within so many powers of ten from 1 counts as unscaled.
const ORDINARY: f64 = 2.0;
const MOST_POWERS_OF_TEN: f64 = 290.0;
const MOST_ITERATIONS: usize = 100;
/// A product of more factors gets an unknown of its own, which keeps the work linear.
const LONGEST_PRODUCT: usize = 16;

/// A power of ten for each variable.
pub(crate) fn scales(model: &Model) -> Vec<f64> {
    let mut balance = Balance { unknowns: model.vars().len(), ..Balance::default() };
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

/// An unknown and its weight.
type Multiple = (u32, f32);

/// The logarithm of a magnitude: a constant plus a range of [`Balance::multiples`].
#[derive(Clone, Copy, Default)]
struct Size {
    constant: f64,
    start: usize,
    end: usize,
}

impl Size {
    fn of(value: Interval) -> Self {
        let logarithm = if value.mag() == 1.0 { 0.0 } else { value.mag().log10() };
        Self { constant: if logarithm.is_finite() { logarithm } else { 0.0 }, ..Self::default() }
    }

    fn len(self) -> usize {
        self.end - self.start
    }
}

#[derive(Default)]
struct Balance {
    /// The variables, and then one for each sum.
    unknowns: usize,
    /// The sizes of the present constraint's slots, and what they are made of.
    sizes: Vec<Size>,
    multiples: Vec<Multiple>,
    /// The sizes that should be 0, as a sparse matrix: the constant and the length of each row, and their entries.
    constants: Vec<f64>,
    lengths: Vec<u8>,
    entries: Vec<Multiple>,
}

impl Balance {
    fn add(&mut self, model: &Model, constraint: &Constraint) {
        let tape = constraint.tape();
        let mut sizes = std::mem::take(&mut self.sizes);
        sizes.clear();
        self.multiples.clear();
        sizes.extend(tape.variables().iter().map(|&var| match model.declares(var) {
            true if model.domain(var).is_point() => Size::of(model.domain(var)),
            true => self.unknown(var.index()),
            false => Size::default(),
        }));
        let constant =
            |slot: Slot| match tape.steps().get((slot as usize).checked_sub(tape.variables().len())?)? {
                Step::Sum(sum) if tape.terms(sum).is_empty() => Some(sum.offset().mid()),
                _ => None,
            };
        for step in tape.steps() {
            let at = |slot: Slot| sizes[slot as usize];
            let size = match *step {
                Step::Sum(sum) => {
                    let terms = tape.terms(&sum).iter().map(|term| {
                        let size = at(term.slot());
                        Size { constant: Size::of(term.coefficient()).constant + size.constant, ..size }
                    });
                    let offset = (!sum.offset().contains(0.0)).then(|| Size::of(sum.offset()));
                    self.alike(terms.chain(offset))
                }
                Step::Mul(a, b) => self.product(at(a), at(b), 1.0),
                Step::Binary(Binary::Div, a, b) => self.product(at(a), at(b), -1.0),
                Step::Sqr(x) => self.power(at(x), 2.0),
                Step::Powi(x, n) => self.power(at(x), n.into()),
                Step::Unary(Unary::Sqrt, x) => self.power(at(x), 0.5),
                Step::Unary(Unary::Abs, x) => at(x),
                Step::Unary(Unary::Sign, _) => Size::default(),
                Step::Binary(Binary::Pow, a, b) if let Some(exponent) = constant(b) => {
                    self.power(at(a), exponent)
                }
                Step::Binary(Binary::Min | Binary::Max, a, b) | Step::Chi(_, a, b) => {
                    self.alike([a, b].into_iter().filter(|&it| constant(it) != Some(0.0)).map(at))
                }
                Step::Binary(Binary::Atan2, a, b) => {
                    let quotient = self.product(at(a), at(b), -1.0);
                    self.near_one(quotient)
                }
                Step::Unary(_, x) | Step::Binary(_, _, x) => self.near_one(at(x)),
                Step::Call(call) if let &[x] = call.operands() => self.near_one(at(x)),
                _ => Size::default(),
            };
            sizes.push(if size.len() > LONGEST_PRODUCT { self.alike([size, size]) } else { size });
        }
        let (range, output) = (constraint.range(), sizes[tape.outputs()[0] as usize]);
        for bound in [range.lo(), range.hi()].into_iter().filter(|bound| bound.is_normal()) {
            self.near_one(Size { constant: output.constant - Size::of(bound.into()).constant, ..output });
        }
        self.sizes = sizes;
    }

    #[inline]
    fn unknown(&mut self, index: usize) -> Size {
        self.multiples.push((index as u32, 1.0));
        Size { constant: 0.0, start: self.multiples.len() - 1, end: self.multiples.len() }
    }

    /// The size of `a * b^exponent`.
    fn product(&mut self, a: Size, b: Size, exponent: f64) -> Size {
        let start = self.multiples.len();
        (a.start..a.end).for_each(|at| self.multiples.push(self.multiples[at]));
        for at in b.start..b.end {
            let (index, weight) = self.multiples[at];
            self.multiples.push((index, weight * exponent as f32));
        }
        Size { constant: a.constant + exponent * b.constant, start, end: self.multiples.len() }
    }

    fn power(&mut self, base: Size, exponent: f64) -> Size {
        self.product(Size::default(), base, exponent)
    }

    /// Asks that a size be 1, or that of a `common` unknown.
    #[inline(always)]
    fn add_row(&mut self, size: Size, common: Option<usize>) {
        self.constants.push(size.constant);
        // A size is at most the product of two that are no longer than `LONGEST_PRODUCT`.
        self.lengths.push(size.len() as u8 + u8::from(common.is_some()));
        self.multiples[size.start..size.end].iter().for_each(|&multiple| self.entries.push(multiple));
        common.into_iter().for_each(|common| self.entries.push((common as u32, -1.0)));
    }

    /// Asks for a size of 1, and gives that.
    fn near_one(&mut self, size: Size) -> Size {
        if size.len() > 0 {
            self.add_row(size, None);
        }
        Size::default()
    }

    /// Asks for one size of them all, and gives that.
    fn alike(&mut self, sizes: impl IntoIterator<Item = Size>) -> Size {
        let mut sizes = sizes.into_iter();
        let first = sizes.next().unwrap_or_default();
        let Some(second) = sizes.next() else { return first };
        let common = self.unknowns;
        self.unknowns += 1;
        self.add_row(first, Some(common));
        self.add_row(second, Some(common));
        sizes.for_each(|size| self.add_row(size, Some(common)));
        self.unknown(common)
    }

    /// Conjugate gradients on the normal equations, from 0. What they leave open stays near 0.
    fn solve(self) -> Vec<f64> {
        let (mut solution, mut residuals) = (vec![0.0; self.unknowns], self.constants);
        if residuals.iter().all(|residual| residual.abs() <= ORDINARY / 2.0) {
            return solution;
        }
        residuals.iter_mut().for_each(|residual| *residual = -*residual);
        let rows = || {
            let mut rest = &self.entries[..];
            self.lengths.iter().map(move |&length| rest.split_off(..length.into()).unwrap_or_default())
        };
        let (mut direction, mut descent) = (vec![0.0; self.unknowns], vec![0.0; self.unknowns]);
        let (mut changes, mut last_slope) = (vec![0.0; residuals.len()], f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            descent.fill(0.0);
            for (row, residual) in rows().zip(&residuals) {
                row.iter()
                    .for_each(|&(index, weight)| descent[index as usize] += f64::from(weight) * residual);
            }
            let slope: f64 = descent.iter().map(|x| x * x).sum();
            if slope < 1e-4 * self.unknowns as f64 {
                break;
            }
            let turn = slope / last_slope;
            direction.iter_mut().zip(&descent).for_each(|(old, new)| *old = new + turn * *old);
            let mut curvature = 0.0;
            for (row, change) in rows().zip(&mut changes) {
                *change =
                    row.iter().map(|&(index, weight)| f64::from(weight) * direction[index as usize]).sum();
                curvature += *change * *change;
            }
            let step = slope / curvature;
            solution.iter_mut().zip(&direction).for_each(|(x, direction)| *x += step * direction);
            residuals.iter_mut().zip(&changes).for_each(|(residual, change)| *residual -= step * change);
            last_slope = slope;
        }
        solution
    }
}
