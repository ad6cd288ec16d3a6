//! A dense interval Jacobian and an approximate inverse of its midpoint, in rows of whole vectors.
//!
//! `nalgebra` allocates for each inverse, and does not choose its instructions at run time.

use boxshave_interval::vectorized;

use crate::{Stop, stops_at};

#[derive(Clone, Default)]
pub(crate) struct Dense {
    size: usize,
    middles: Vec<f64>,
    spreads: Vec<f64>,
    inverse: Vec<f64>,
    pivot_row: Vec<f64>,
    swaps: Vec<usize>,
}

#[inline(always)]
fn add_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entries, other) in row.as_chunks_mut::<4>().0.iter_mut().zip(other.as_chunks::<4>().0) {
        let ([a, b, c, d], [e, f, g, h]) = (*entries, *other);
        *entries = [a + factor * e, b + factor * f, c + factor * g, d + factor * h];
    }
}

impl Dense {
    fn stride(&self) -> usize {
        self.size.next_multiple_of(4)
    }

    /// Takes the row, column, middle and spread of each entry. It is `None` if the midpoint is singular.
    pub(crate) fn load(
        &mut self,
        size: usize,
        entries: impl Iterator<Item = (u32, u32, [f64; 2])>,
        stop: Stop<'_>,
    ) -> Option<()> {
        self.size = size;
        let stride = self.stride();
        for matrix in [&mut self.middles, &mut self.spreads] {
            matrix.clear();
            matrix.resize(size * stride, 0.0);
        }
        for (row, column, entry) in entries {
            let place = row as usize * stride + column as usize;
            [self.middles[place], self.spreads[place]] = entry;
        }
        self.inverse.clone_from(&self.middles);
        vectorized!(self.invert(stop))
    }

    /// Gauss-Jordan elimination in place, with partial pivoting.
    #[inline(always)]
    fn invert(&mut self, stop: Stop<'_>) -> Option<()> {
        let (size, stride) = (self.size, self.stride());
        self.swaps.clear();
        for column in 0..size {
            if stops_at(column, stop) {
                return None;
            }
            let magnitude = |row: usize| self.inverse[row * stride + column].abs();
            let best = (column..size)
                .fold(column, |best, row| if magnitude(row) > magnitude(best) { row } else { best });
            let scale = Some(1.0 / self.inverse[best * stride + column]).filter(|it| it.is_finite())?;
            self.swaps.push(best);
            self.pivot_row.clear();
            self.pivot_row.extend(self.inverse[best * stride..][..stride].iter().map(|entry| entry * scale));
            self.pivot_row[column] = scale;
            self.inverse.copy_within(column * stride..(column + 1) * stride, best * stride);
            for start in (0..size).map(|row| row * stride) {
                let row = &mut self.inverse[start..][..stride];
                let factor = row[column];
                if factor != 0.0 {
                    add_multiple(row, -factor, &self.pivot_row);
                    row[column] = -factor * scale;
                }
            }
            self.inverse[column * stride..][..stride].copy_from_slice(&self.pivot_row);
        }
        for row in self.inverse.chunks_exact_mut(stride.max(1)) {
            self.swaps.iter().enumerate().rev().for_each(|(column, &other)| row.swap(column, other));
        }
        Some(())
    }

    pub(crate) fn row_of_inverse(&self, row: usize) -> &[f64] {
        &self.inverse[row * self.stride()..][..self.size]
    }

    /// Adds up the rows of the Jacobian with these weights.
    pub(crate) fn add_combination(&self, weights: &[f64], middles: &mut [f64], spreads: &mut [f64]) {
        let stride = self.stride();
        vectorized!({
            for (row, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight != 0.0) {
                add_multiple(middles, weight, &self.middles[row * stride..][..stride]);
                add_multiple(spreads, weight.abs(), &self.spreads[row * stride..][..stride]);
            }
        });
    }
}
