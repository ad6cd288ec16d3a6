//! The interval Newton operator of a square system.

use std::ops::Range;

use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;

use crate::dense::Dense;
use crate::elimination::Elimination;
use crate::evaluators::Evaluators;
use crate::{Block, Stop, stops_at};

/// Up to this many unknowns, a dense inverse is quicker than sparse elimination.
const SMALL: usize = 24;
/// Up to this many unknowns, a preconditioner is cheap enough to try at every step.
const MEDIUM: usize = 128;
/// A Jacobian with more than this share of entries is treated as dense.
const DENSE: f64 = 0.25;
const MOST_POINT_STEPS: usize = 30;

/// What a Newton step found out about a box. Parameters and inexact constants may have any value
/// in their intervals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Image {
    /// Nothing: the equations may jump or be undefined, or the Jacobian is singular.
    Unknown,
    /// The box holds no solution.
    Empty,
    /// Every solution in the box lies in the [`image`](SquareSystem::image).
    Encloses,
    /// Moreover the box holds exactly one solution.
    Unique,
}

/// How hard a step tries on a large sparse system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Interval Gaussian elimination only, in time linear in the size of its factors.
    Quick,
    /// Hansen-Sengupta with the inverse computed a row at a time: quadratic time, linear memory.
    Thorough,
}

/// An entry of the interval Jacobian.
#[derive(Clone, Copy)]
struct Entry {
    row: u32,
    column: u32,
    /// Its place in the equation's gradient.
    position: u32,
    value: Interval,
}

impl Entry {
    /// The value as `middle ± spread`. The spread also covers the rounding errors that the entry causes in a
    /// floating-point dot product.
    fn centred(&self, rounding: f64) -> [f64; 2] {
        let middle = self.value.mid();
        [middle, self.value.radius() + rounding * middle.abs().max(UNDERFLOW)]
    }
}

#[derive(Clone)]
struct Equation {
    constraint: Constraint,
    /// Its place in [`Evaluators`].
    evaluator: Option<u32>,
    entries: Range<usize>,
}

/// Equations with as many unknowns, and the working memory of their Newton operator.
#[derive(Clone)]
pub struct SquareSystem {
    equations: Vec<Equation>,
    evaluators: Evaluators,
    /// Row by row.
    entries: Vec<Entry>,
    /// The middle and the spread of each entry, when the midpoint was last inverted.
    centred: Vec<[f64; 2]>,
    unknowns: Vec<Var>,
    is_dense: bool,
    was_eliminated: bool,
    elimination: Elimination,
    dense: Dense,
    center: Vec<Interval>,
    residuals: Vec<Interval>,
    image: Vec<Interval>,
    /// How far each unknown may be from the center.
    radii: Vec<f64>,
    row: Row,
    work: usize,
}

/// One row of the preconditioner, and its product with the Jacobian.
#[derive(Clone, Default)]
struct Row {
    weights: Vec<f64>,
    unit: Vec<f64>,
    middles: Vec<f64>,
    spreads: Vec<f64>,
}

/// Covers underflow in any dot product here.
const UNDERFLOW: f64 = 1e-290;

impl SquareSystem {
    /// The system made of these blocks.
    pub fn new<'a>(blocks: impl IntoIterator<Item = &'a Block> + Clone) -> Self {
        let mut unknowns: Vec<Var> = blocks.clone().into_iter().flat_map(Block::unknowns).copied().collect();
        unknowns.sort_unstable();
        let constraints = || blocks.clone().into_iter().flat_map(Block::equations);
        let mut entries = Vec::with_capacity(constraints().map(|it| it.variables().len()).sum());
        let (mut equations, mut evaluators) = (Vec::with_capacity(unknowns.len()), Evaluators::default());
        for (row, constraint) in (0..).zip(constraints()) {
            let start = entries.len();
            entries.extend((0..).zip(constraint.variables()).filter_map(|(position, var)| {
                Some(Entry { row, column: column_of(*var, &unknowns)?, position, value: Interval::ZERO })
            }));
            equations.push(Equation {
                constraint: constraint.clone(),
                evaluator: evaluators.place_for(constraint.tape()),
                entries: start..entries.len(),
            });
        }
        let size = unknowns.len();
        Self {
            is_dense: size <= SMALL || entries.len() as f64 > DENSE * (size * size) as f64,
            equations,
            evaluators,
            entries,
            centred: Vec::new(),
            unknowns,
            was_eliminated: false,
            elimination: Elimination::default(),
            dense: Dense::default(),
            center: vec![Interval::ZERO; size],
            residuals: vec![Interval::ZERO; size],
            image: vec![Interval::ENTIRE; size],
            radii: vec![0.0; size],
            row: Row {
                weights: vec![0.0; size],
                unit: vec![0.0; size],
                middles: vec![0.0; size.next_multiple_of(4)],
                spreads: vec![0.0; size.next_multiple_of(4)],
            },
            work: 0,
        }
    }

    /// The unknowns, in declaration order.
    pub fn unknowns(&self) -> &[Var] {
        &self.unknowns
    }

    /// The image of the last step, for each unknown. It may reach outside the box.
    pub fn image(&self) -> &[Interval] {
        &self.image
    }

    /// Whether [`Method::Thorough`] differs from [`Method::Quick`].
    pub fn is_large_and_sparse(&self) -> bool {
        !self.is_dense && self.unknowns.len() > MEDIUM
    }

    pub(crate) fn cost(&self) -> usize {
        let per_entry = if self.is_large_and_sparse() { 16 } else { self.unknowns.len() };
        self.equations.iter().map(|e| e.constraint.tape().cost() * 3 + e.entries.len() * per_entry).sum()
    }

    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.elimination.work)
    }

    /// Applies the operator to a box of all the model's variables.
    pub fn step(&mut self, bounds: &[Interval], method: Method) -> Image {
        self.step_until(bounds, method, &|| false)
    }

    /// As [`step`](Self::step), but on a large system it gives up soon after `stop` is true.
    pub fn step_until(&mut self, bounds: &[Interval], method: Method, stop: &dyn Fn() -> bool) -> Image {
        self.was_eliminated = false;
        if self.load_jacobian(bounds).and_then(|()| self.load_residuals(bounds)).is_none() {
            return Image::Unknown;
        }
        let image =
            if self.is_dense || method == Method::Thorough { None } else { self.eliminate(bounds, stop) };
        self.was_eliminated = image.is_some();
        let is_final = |image| image == Image::Empty || image == Image::Unique;
        if method == Method::Quick && (self.is_large_and_sparse() || image.is_some_and(is_final)) {
            return image.unwrap_or(Image::Unknown);
        }
        self.hansen_sengupta(bounds, stop).or(image).unwrap_or(Image::Unknown)
    }

    /// Whether the last step factored the Jacobian by elimination, which shows it regular on that box.
    pub(crate) fn was_eliminated(&self) -> bool {
        self.was_eliminated
    }

    /// As a step by elimination, expanded at an approximate root. With a regular Jacobian the image
    /// is then tiny however wide the box is.
    pub(crate) fn step_from_root(&mut self, bounds: &[Interval], stop: Stop<'_>) -> Option<Image> {
        let mut point = bounds.to_vec();
        self.unknowns.iter().for_each(|var| point[var.index()] = point[var.index()].mid().into());
        for _ in 0..MOST_POINT_STEPS {
            self.load_jacobian(&point).and_then(|()| self.load_residuals(&point))?;
            self.eliminate(&point, stop)?;
            let mut has_moved = false;
            for (var, image) in self.unknowns.iter().zip(&self.image) {
                let (x, guess) = (bounds[var.index()], &mut point[var.index()]);
                let next = image.mid().clamp(x.lo(), x.hi());
                has_moved |= (next - guess.lo()).abs() > (1e-9 * x.width()).max(image.width());
                *guess = next.into();
            }
            if !has_moved {
                break;
            }
        }
        self.load_jacobian(bounds).and_then(|()| self.load_residuals(&point))?;
        self.eliminate(bounds, stop)
    }

    /// Whether the box surely holds at most one solution, because the Jacobian is regular on it.
    pub fn is_injective(&mut self, bounds: &[Interval], method: Method) -> bool {
        self.is_injective_until(bounds, method, &|| false)
    }

    /// As [`is_injective`](Self::is_injective), but on a large system it gives up soon after `stop` is true.
    pub fn is_injective_until(
        &mut self,
        bounds: &[Interval],
        method: Method,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        if self.load_jacobian(bounds).is_none() {
            return false;
        }
        if !self.is_dense && self.factor_jacobian(stop).is_some() {
            return true;
        }
        if (method == Method::Quick && self.is_large_and_sparse()) || self.invert_midpoint(stop).is_none() {
            return false;
        }
        // Strict diagonal dominance under any positive weights proves regularity. Each sweep moves
        // the weights toward the best ones.
        for (radius, var) in self.radii.iter_mut().zip(&self.unknowns) {
            *radius = bounds[var.index()].width().max(1e-150);
        }
        (0..3).any(|_| {
            let shares: Vec<f64> = (0..self.unknowns.len())
                .take_while(|&i| !stops_at(i, stop))
                .map(|i| {
                    let (diagonal, others) = self.precondition_row(i);
                    (Interval::point(others) / diagonal.mig()).hi() / self.radii[i]
                })
                .collect();
            self.radii.iter_mut().zip(&shares).for_each(|(radius, share)| *radius *= share.clamp(1e-3, 1e3));
            shares.len() == self.unknowns.len() && shares.iter().all(|share| (0.0..0.99).contains(share))
        })
    }

    /// The relative error of a floating-point sum of products over the unknowns, with room to spare.
    fn rounding(&self) -> f64 {
        (self.unknowns.len() + 8) as f64 * f64::EPSILON
    }

    fn load_jacobian(&mut self, bounds: &[Interval]) -> Option<()> {
        for var in &self.unknowns {
            finite(bounds[var.index()])?;
        }
        for Equation { constraint, evaluator, entries } in &self.equations {
            let tape = constraint.tape();
            self.work += 3 * tape.cost();
            let evaluator = self.evaluators.get(*evaluator, tape);
            evaluator.evaluate_with(|position, _| bounds[tape.variables()[position]]);
            if !evaluator.is_continuous() {
                return None;
            }
            let gradient = evaluator.gradient();
            for entry in &mut self.entries[entries.clone()] {
                entry.value = finite(gradient[entry.position as usize])?;
            }
        }
        Some(())
    }

    fn load_residuals(&mut self, bounds: &[Interval]) -> Option<()> {
        for ((var, center), radius) in self.unknowns.iter().zip(&mut self.center).zip(&mut self.radii) {
            *center = Interval::point(bounds[var.index()].mid());
            *radius = bounds[var.index()].radius();
        }
        for (equation, residual) in self.equations.iter().zip(&mut self.residuals) {
            let tape = equation.constraint.tape();
            let mut entries = self.entries[equation.entries.clone()].iter().peekable();
            let at_center = |position: usize, _| {
                let var = tape.variables()[position];
                let unknown = entries.next_if(|entry| entry.position as usize == position);
                unknown.map_or(bounds[var.index()], |entry| self.center[entry.column as usize])
            };
            let value = self.evaluators.get(equation.evaluator, tape).evaluate_with(at_center);
            *residual = finite(value - equation.constraint.range())?;
        }
        Some(())
    }

    fn factor_jacobian(&mut self, stop: Stop<'_>) -> Option<()> {
        let entries = self.entries.iter().map(|entry| (entry.row, entry.column, entry.value));
        self.elimination.factor(self.unknowns.len(), entries, true, stop)
    }

    fn eliminate(&mut self, bounds: &[Interval], stop: Stop<'_>) -> Option<Image> {
        self.factor_jacobian(stop)?;
        self.image.fill(Interval::ENTIRE);
        self.elimination.solve(&mut self.residuals.clone(), &mut self.image);
        let mut verdict = Image::Unique;
        for ((image, var), &center) in self.image.iter_mut().zip(&self.unknowns).zip(&self.center) {
            *image = Some(center - *image).filter(|image| !image.is_empty())?;
            verdict = weaker(verdict, *image, bounds[var.index()]);
        }
        Some(verdict)
    }

    /// Prepares the rows of an approximate inverse of the Jacobian's midpoint.
    fn invert_midpoint(&mut self, stop: Stop<'_>) -> Option<()> {
        let size = self.unknowns.len();
        let rounding = self.rounding();
        self.centred.clear();
        self.centred.extend(self.entries.iter().map(|entry| entry.centred(rounding)));
        let entries = self.entries.iter().zip(&self.centred);
        if !self.is_dense {
            let transposed = entries.map(|(it, &[middle, _])| (it.column, it.row, Interval::point(middle)));
            return self.elimination.factor(size, transposed, false, stop);
        }
        self.work += size * size * (size + 24) / 24;
        self.dense.load(size, entries.map(|(it, &centred)| (it.row, it.column, centred)), stop)
    }

    /// For row `i` of the preconditioned Jacobian: its diagonal entry, and a bound on the others
    /// times `radii`. Both are unbounded if the floating-point part broke down.
    fn precondition_row(&mut self, i: usize) -> (Interval, f64) {
        let slack = 1.0 + 4.0 * self.rounding();
        let Row { weights, unit, middles, spreads } = &mut self.row;
        middles.fill(0.0);
        spreads.fill(UNDERFLOW);
        if self.is_dense {
            weights.copy_from_slice(self.dense.row_of_inverse(i));
            self.dense.add_combination(weights, middles, spreads);
            self.work += 16 + weights.len() * (weights.len() + 24) / 16;
        } else {
            unit.fill(0.0);
            unit[i] = 1.0;
            self.elimination.solve_roughly(unit, weights);
            for (&weight, equation) in
                weights.iter().zip(&self.equations).filter(|&(&weight, _)| weight != 0.0)
            {
                let centred = &self.centred[equation.entries.clone()];
                for (entry, [middle, spread]) in self.entries[equation.entries.clone()].iter().zip(centred) {
                    middles[entry.column as usize] += weight * middle;
                    spreads[entry.column as usize] += weight.abs() * spread;
                }
                self.work += 2 + equation.entries.len() / 2;
            }
        }
        let [middle, spread] = [&mut middles[i], &mut spreads[i]].map(std::mem::take);
        let others: f64 = middles
            .iter()
            .zip(&*spreads)
            .zip(&self.radii)
            .map(|((m, s), radius)| (m.abs() + s) * radius)
            .sum();
        if !(others + middle + spread).is_finite() {
            return (Interval::ENTIRE, f64::MAX);
        }
        (middle + Interval::new(-spread * slack, spread * slack), others * slack + UNDERFLOW)
    }

    fn hansen_sengupta(&mut self, bounds: &[Interval], stop: Stop<'_>) -> Option<Image> {
        self.invert_midpoint(stop)?;
        let mut verdict = Image::Unique;
        for i in 0..self.unknowns.len() {
            if stops_at(i, stop) {
                // Part of the image is new, and part that of an earlier step.
                return Some(Image::Unknown);
            }
            let (x, center) = (bounds[self.unknowns[i].index()], self.center[i]);
            let (diagonal, others) = self.precondition_row(i);
            if !diagonal.is_bounded() {
                self.image[i] = Interval::ENTIRE;
                verdict = weaker(verdict, Interval::ENTIRE, x);
                continue;
            }
            let weighted = self.row.weights.iter().zip(&self.residuals).filter(|&(&weight, _)| weight != 0.0);
            let right = weighted.fold(Interval::new(-others, others), |sum, (&weight, &r)| sum - weight * r);
            self.image[i] = if diagonal.contains(0.0) {
                verdict = weaker(verdict, Interval::ENTIRE, x);
                center + right.mul_rev(diagonal, x - center)
            } else {
                center + right / diagonal
            };
            verdict = weaker(verdict, self.image[i], x);
            // An image that misses the box still guides inflation, so the sweep goes on.
            if self.image[i].overlaps(x) {
                self.radii[i] = (self.image[i].intersect(x) - center).mag();
            }
        }
        Some(verdict)
    }
}

fn finite(x: Interval) -> Option<Interval> {
    (x.is_bounded() && !x.is_empty()).then_some(x)
}

/// The position of a variable among the sorted unknowns, which mostly have no gaps.
fn column_of(var: Var, unknowns: &[Var]) -> Option<u32> {
    let guess = var.index().checked_sub(unknowns.first()?.index())?;
    let column = if unknowns.get(guess) == Some(&var) { guess } else { unknowns.binary_search(&var).ok()? };
    Some(column as u32)
}

/// The verdict so far, given that one more unknown has this image of its domain `x`.
fn weaker(verdict: Image, image: Interval, x: Interval) -> Image {
    match verdict {
        _ if !image.overlaps(x) => Image::Empty,
        Image::Unique if !image.is_interior(x) => Image::Encloses,
        verdict => verdict,
    }
}
