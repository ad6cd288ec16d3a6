//! Polynomials on one tensor shape, clipped alone and in combination.

use std::sync::{Arc, OnceLock};

use boxshave_engine::{Domains, Infeasible};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::{Interval, vectorized};
use nalgebra::DMatrix;

use crate::clip::clip;
use crate::expansion::expand;
use crate::tensor::{Axis, Shape, basis_change, rise, silhouette, turn};

/// So many float operations take as long as one on intervals.
const FLOATS_PER_INTERVAL: usize = 16;
/// Within these magnitudes nothing overflows, and underflow loses less than the smaller.
const TINY: f64 = 1e-280;
const HUGE: f64 = 1e280;

/// A polynomial in powers of the variables. Each coefficient is `middle ± radius`.
struct Powers {
    middles: Vec<f64>,
    /// The radii, and each coefficient's share of the rounding errors.
    spreads: Vec<f64>,
    /// The sum of the coefficients' magnitudes.
    total: f64,
}

impl Powers {
    fn new(constraint: &Constraint, shape: &Shape) -> Self {
        let mut powers = Self { middles: vec![0.0; shape.size], spreads: vec![0.0; shape.size], total: 0.0 };
        // Combining the equations rounds once more for each.
        let rounding = shape.rounding() + (shape.axes.len() + 2) as f64 * f64::EPSILON;
        for (place, coefficient) in expand(constraint.tape(), shape) {
            powers.middles[place] = coefficient.mid();
            powers.spreads[place] = coefficient.radius() + rounding * coefficient.mag();
            powers.total += coefficient.mag();
        }
        powers
    }
}

/// A polynomial's Bernstein coefficients on the box. It holds where `range` meets their hull.
#[derive(Clone)]
struct Net {
    coefficients: Vec<f64>,
    range: Interval,
}

#[derive(Clone)]
pub(crate) struct System {
    shape: Shape,
    constraints: Vec<Constraint>,
    /// Multiplied out at the first call, which an adaptive strategy may never make.
    powers: Arc<OnceLock<Vec<Powers>>>,
    /// The positions of as many equations as there are axes, if there are so many.
    square: Vec<usize>,
    nets: Vec<Net>,
    matrices: Vec<Vec<f64>>,
    /// For each axis, the part of [0, 1] that is left.
    kept: Vec<Interval>,
    spare: Vec<f64>,
    folded: [Vec<f64>; 2],
    silhouette: Vec<[f64; 2]>,
}

impl System {
    pub(crate) fn new(shape: Shape, constraints: Vec<Constraint>) -> Self {
        let count = shape.axes.len();
        let equations = (0..constraints.len()).filter(|&position| constraints[position].is_equation());
        let square: Vec<usize> = equations.take(count).collect();
        Self {
            square: if square.len() == count && count > 1 { square } else { Vec::new() },
            matrices: vec![Vec::new(); count],
            kept: vec![Interval::ENTIRE; count],
            shape,
            constraints,
            powers: Arc::default(),
            nets: Vec::new(),
            spare: Vec::new(),
            folded: Default::default(),
            silhouette: Vec::new(),
        }
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        self.shape.axes.iter().map(|axis| axis.var)
    }

    pub(crate) fn cost(&self) -> usize {
        self.constraints.len() * self.cost_of_net() + self.cost_of_combining()
    }

    fn cost_of_net(&self) -> usize {
        let Shape { axes, size } = &self.shape;
        (self.shape.operations() + 8 * size * axes.len()) / FLOATS_PER_INTERVAL + 40 * axes.len()
    }

    fn cost_of_combining(&self) -> usize {
        self.square.len().pow(2) * (4 * self.shape.size / FLOATS_PER_INTERVAL + 20)
    }

    pub(crate) fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let mut nets_made = 0;
        let result = vectorized!(self.clip_all(domains.as_slice(), &mut nets_made));
        let combining = if nets_made == self.constraints.len() { self.cost_of_combining() } else { 0 };
        domains.record_work(nets_made as u64, nets_made * self.cost_of_net() + combining + 20);
        result?;
        for (axis, &kept) in self.shape.axes.iter().zip(&self.kept).filter(|(_, kept)| kept.is_bounded()) {
            let x = domains[axis.var];
            domains.narrow(axis.var, x.lo() + kept * (Interval::point(x.hi()) - x.lo()))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn clip_all(&mut self, bounds: &[Interval], nets_made: &mut usize) -> Result<(), Infeasible> {
        self.kept.fill(Interval::ENTIRE);
        let growth = |axis: &Axis| bounds[axis.var.index()].mag().max(1.0).powi(axis.degree as i32);
        let growth: f64 = self.shape.axes.iter().map(growth).product();
        let shared = Arc::clone(&self.powers);
        let powers =
            shared.get_or_init(|| self.constraints.iter().map(|it| Powers::new(it, &self.shape)).collect());
        if !powers.iter().all(|powers| (1.0 + powers.total) * growth < HUGE) {
            return Ok(());
        }
        for (axis, matrix) in self.shape.axes.iter().zip(&mut self.matrices) {
            basis_change(axis.degree, bounds[axis.var.index()], matrix);
        }
        self.nets.resize(powers.len(), Net { coefficients: Vec::new(), range: Interval::ENTIRE });
        self.spare.resize(self.shape.size, 0.0);
        for (position, powers) in powers.iter().enumerate() {
            *nets_made += 1;
            let error = 1.01 * self.weighted(&powers.spreads, bounds) + TINY * (1.0 + powers.total) * growth;
            let Net { coefficients, range } = &mut self.nets[position];
            *range = self.constraints[position].range() + Interval::new(-error, error);
            coefficients.clone_from(&powers.middles);
            for (axis, matrix) in self.shape.axes.iter().zip(&self.matrices).rev() {
                turn(matrix, axis.degree + 1, coefficients, &mut self.spare);
                std::mem::swap(coefficients, &mut self.spare);
            }
            for (&axis, kept) in self.shape.axes.iter().zip(&mut self.kept) {
                silhouette(coefficients, axis, &mut self.folded, &mut self.silhouette);
                keep(kept, clip(&self.silhouette, *range))?;
            }
        }
        self.clip_combinations()
    }

    /// The polynomial with these coefficients at the magnitudes of the domains, by Horner's rule.
    #[inline(always)]
    fn weighted(&mut self, coefficients: &[f64], bounds: &[Interval]) -> f64 {
        self.spare.copy_from_slice(coefficients);
        for axis in self.shape.axes.iter().rev() {
            let magnitude = bounds[axis.var.index()].mag();
            for k in (1..=axis.degree).rev() {
                let (lower, upper) = self.spare[(k - 1) * axis.stride..].split_at_mut(axis.stride);
                lower.iter_mut().zip(upper).for_each(|(lower, upper)| *lower += magnitude * *upper);
            }
        }
        self.spare[0]
    }

    /// Combines the equations so that each mostly depends on one variable, and clips that one by it.
    #[inline(always)]
    fn clip_combinations(&mut self) -> Result<(), Infeasible> {
        let (count, axes) = (self.square.len(), &self.shape.axes);
        let net = |row: usize| &self.nets[self.square[row]];
        let mut inverse =
            DMatrix::from_fn(count, count, |row, column| rise(&net(row).coefficients, axes[column]));
        if count == 0 || !inverse.try_inverse_mut() {
            return Ok(());
        }
        for (position, (&axis, kept)) in axes.iter().zip(&mut self.kept).enumerate() {
            let weights = inverse.row(position) / inverse.row(position).amax();
            if !weights.iter().all(|weight| weight.is_finite()) {
                continue;
            }
            let mut range = Interval::new(-TINY, TINY);
            self.spare.fill(0.0);
            for (row, &weight) in weights.iter().enumerate() {
                self.spare
                    .iter_mut()
                    .zip(&net(row).coefficients)
                    .for_each(|(sum, entry)| *sum += weight * entry);
                range += weight * net(row).range;
            }
            silhouette(&self.spare, axis, &mut self.folded, &mut self.silhouette);
            keep(kept, clip(&self.silhouette, range))?;
        }
        Ok(())
    }
}

fn keep(kept: &mut Interval, part: Interval) -> Result<(), Infeasible> {
    *kept = kept.intersect(part);
    if kept.is_empty() { Err(Infeasible) } else { Ok(()) }
}
