//! The rows that cut the box, scaled, and what any combination of them proves.

use std::ops::Range;

use boxshave_interval::{Interval, Quad, Simd};

use crate::relaxation::{self, Relaxation};
use crate::simplex::{Floats, Simplex, total};

/// A leaf stays out of the programs unless it is this share of the error of some row, at least.
const LEAST_SHARE: f64 = 0.05;
const NO_COLUMN: u32 = u32::MAX;

/// The sum of its entries times their columns lies within `radius` of `centre`. The entries' magnitudes add up to 1.
#[derive(Clone)]
struct Row {
    entries: Range<usize>,
    centre: f64,
    radius: f64,
    /// The constraint that it comes from, and what that was multiplied by.
    source: (usize, f64),
}

#[derive(Clone, Default)]
pub(crate) struct Polytope {
    rows: Vec<Row>,
    /// Four neighbouring entries that are not all 0, and the position of that vector.
    entries: Vec<(usize, Floats)>,
    /// Of each column.
    centres: Vec<Floats>,
    radii: Vec<Floats>,
    /// For each leaf, its column. While those are chosen, its importance.
    columns: Vec<u32>,
    cutting: Vec<usize>,
    combination: Vec<Floats>,
    /// A bound on the error of a combination, relative to the sum of its multipliers.
    rounding: f64,
    pub(crate) work: usize,
}

impl Polytope {
    /// Takes the rows of the relaxation, and gives them to the simplex too, unless the tableau would be too large.
    #[inline(always)]
    pub(crate) fn load(&mut self, relaxation: &Relaxation, simplex: &mut Simplex, largest: usize) {
        let count = self.choose_columns(relaxation);
        let width = simplex.clear(count);
        self.rows.clear();
        self.entries.clear();
        for (vector, value) in
            [(&mut self.centres, 0.0), (&mut self.radii, 1.0), (&mut self.combination, 0.0)]
        {
            vector.clear();
            vector.resize(width, [value; 4]);
        }
        if self.cutting.len() * count > largest || count >= 1 << 16 {
            return;
        }
        self.rounding = 8.0 * (count + self.cutting.len() + 8) as f64 * f64::EPSILON;
        for index in 0..self.cutting.len() {
            let row = &relaxation.rows[self.cutting[index]];
            self.add_row(row, &relaxation.entries[row.entries.clone()], simplex);
        }
        self.work += relaxation.entries.len() + self.rows.len() * (4 + width / 4);
    }

    /// A leaf that one row alone has, or that is small in all, might as well be part of their errors.
    #[inline(always)]
    fn choose_columns(&mut self, relaxation: &Relaxation) -> usize {
        const IS_LARGE: u32 = 1 << 31;
        self.columns.clear();
        self.columns.resize(relaxation.leaf_count(), 0);
        self.cutting.clear();
        for (index, row) in relaxation.rows.iter().enumerate() {
            let entries = &relaxation.entries[row.entries.clone()];
            let reach = entries.iter().map(|entry| entry.1.abs()).sum::<f64>() - row.error;
            if reach.is_finite() && (row.range.lo() > -reach || row.range.hi() < reach) {
                self.cutting.push(index);
                for &(leaf, entry) in entries {
                    let column = &mut self.columns[leaf as usize];
                    *column += u32::from(entry != 0.0);
                    *column |= if entry.abs() > LEAST_SHARE * row.error { IS_LARGE } else { 0 };
                }
            }
        }
        let (variables, mut count) = (relaxation.variables().len(), 0);
        for (leaf, column) in self.columns.iter_mut().enumerate() {
            let is_kept = leaf < variables || *column >= IS_LARGE + 2;
            *column = if is_kept { count } else { NO_COLUMN };
            count += u32::from(is_kept);
        }
        count as usize
    }

    #[inline(always)]
    fn add_row(&mut self, row: &relaxation::Row, entries: &[(u32, f64)], simplex: &mut Simplex) {
        let (start, mut reach, mut error) = (self.entries.len(), 0.0, row.error);
        for &(leaf, entry) in entries {
            let is_kept = self.columns[leaf as usize] != NO_COLUMN;
            reach += if is_kept { entry.abs() } else { 0.0 };
            error += if is_kept { 0.0 } else { entry.abs() };
        }
        let scale = 1.0 / reach;
        if !scale.is_normal() {
            return;
        }
        error *= 1.0 + (entries.len() + 2) as f64 * f64::EPSILON;
        let scaled = (row.range + Interval::new(-error, error)) * scale;
        // The row's reach bounds it anyway, and the simplex wants finite bounds.
        let bounds = [scaled.lo().clamp(-2.0, 2.0), scaled.hi().clamp(-2.0, 2.0)];
        if scaled.is_empty() || (bounds[0] <= -1.0 && bounds[1] >= 1.0) {
            return;
        }
        let dense = simplex.add_row(bounds);
        for &(leaf, entry) in entries {
            if let Some(place) = dense.as_flattened_mut().get_mut(self.columns[leaf as usize] as usize) {
                *place = entry * scale;
            }
        }
        self.entries.extend(dense.iter().copied().enumerate().filter(|(_, vector)| *vector != [0.0; 4]));
        let (centre, radius) = (0.5 * (bounds[0] + bounds[1]), 0.5 * (bounds[1] - bounds[0]));
        self.rows.push(Row {
            entries: start..self.entries.len(),
            centre,
            radius,
            source: (row.constraint, scale),
        });
    }

    /// The multipliers of rows as multipliers of constraints.
    pub(crate) fn of_constraints(
        &self,
        multipliers: impl Iterator<Item = (usize, f64)>,
    ) -> Vec<(usize, f64)> {
        multipliers
            .map(|(row, multiplier)| (self.rows[row].source.0, multiplier * self.rows[row].source.1))
            .collect()
    }

    /// Narrows a column by the sum of the rows, each times its multiplier. Any multipliers are sound.
    /// The result is empty if that sum cannot hold on the box.
    #[inline(always)]
    pub(crate) fn combine<S: Simd>(
        &mut self,
        multipliers: impl Iterator<Item = (usize, f64)>,
        target: usize,
    ) -> Interval {
        let (mut centre, mut radius, mut size) = (0.0, 0.0, 0.0);
        for (row, multiplier) in multipliers {
            let row = &self.rows[row];
            centre += multiplier * row.centre;
            radius += multiplier.abs() * row.radius;
            size += multiplier.abs();
            for &(position, entries) in &self.entries[row.entries.clone()] {
                let sum = &mut self.combination[position];
                *sum = (Quad::<S>::from(entries) * multiplier + *sum).to_array();
            }
            self.work += 1 + row.entries.len() / 4;
        }
        let own = std::mem::take(&mut self.combination.as_flattened_mut()[target]);
        let (mut shift, mut spread) = (Quad::<S>::from(0.0), Quad::<S>::from(0.0));
        for ((sum, &centres), &radii) in self.combination.iter_mut().zip(&self.centres).zip(&self.radii) {
            let sum = Quad::<S>::from(std::mem::take(sum));
            (shift, spread) = (shift + sum * centres, spread + sum.abs() * radii);
        }
        self.work += 12 + self.centres.len() / 2;
        let (old_centre, old_radius) =
            (&mut self.centres.as_flattened_mut()[target], &mut self.radii.as_flattened_mut()[target]);
        let mut kept = *old_centre + Interval::new(-*old_radius, *old_radius);
        if (1e-100..1e100).contains(&size) {
            let (centre, radius) = (centre - total(shift), radius + total(spread) + self.rounding * size);
            kept = Interval::new(centre - radius, centre + radius).mul_rev(own.into(), kept);
            // The radius covers the rounding of both.
            (*old_centre, *old_radius) =
                (0.5 * (kept.lo() + kept.hi()), 0.5 * (kept.hi() - kept.lo()) + 2.0 * f64::EPSILON);
        }
        kept
    }
}
