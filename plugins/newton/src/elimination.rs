//! Sparse Gaussian elimination in interval arithmetic.
//!
//! If it runs through, every matrix in the interval matrix is regular, and solving encloses every
//! solution. Time and memory are linear for a banded matrix. No floating-point library offers it.

use boxshave_interval::Interval;
use smallvec::SmallVec;

use crate::sparsest::Sparsest;
use crate::{Stop, stops_at};

/// A pivot may be this much smaller than the best in its column, if its row is shorter.
const PIVOT_THRESHOLD: f64 = 0.9;

type Row = Vec<(u32, Interval)>;

#[derive(Clone, Default)]
pub(crate) struct Elimination {
    /// Sorted by column. Entries of eliminated columns stay, and are passed over.
    rows: Vec<Row>,
    row_scales: Vec<f64>,
    row_lengths: Vec<usize>,
    /// For each column, the rows that have an entry there and are not yet pivot rows.
    columns: Vec<SmallVec<[u32; 4]>>,
    is_eliminated: Vec<bool>,
    sparsest: Sparsest,
    /// Row, column and value of each pivot, in order.
    pivots: Vec<(u32, u32, Interval)>,
    /// Each says: row -= factor * pivot row.
    updates: Vec<(u32, Interval, u32)>,
    pub(crate) work: usize,
}

impl Elimination {
    /// Factors the square matrix with these entries, each row's in order of column. Unless
    /// `is_rigorous`, every result is rounded to a point, which suits a preconditioner only.
    pub(crate) fn factor(
        &mut self,
        size: usize,
        entries: impl Iterator<Item = (u32, u32, Interval)>,
        is_rigorous: bool,
        stop: Stop<'_>,
    ) -> Option<()> {
        self.load(size, entries);
        while self.pivots.len() < size {
            let (count, column) = self.sparsest.pop()?;
            if !self.is_eliminated[column as usize] && count == self.columns[column as usize].len() {
                self.eliminate(column, is_rigorous).filter(|()| !stops_at(self.pivots.len(), stop))?;
            }
        }
        Some(())
    }

    fn load(&mut self, size: usize, entries: impl Iterator<Item = (u32, u32, Interval)>) {
        self.rows.resize_with(size, Row::new);
        self.columns.resize_with(size, SmallVec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.columns.iter_mut().for_each(SmallVec::clear);
        for (row, column, value) in entries {
            self.rows[row as usize].push((column, value));
            self.columns[column as usize].push(row);
        }
        self.row_scales.clear();
        self.row_scales.extend(self.rows.iter().map(|row| row.iter().map(|e| e.1.mag()).fold(0.0, f64::max)));
        self.row_lengths.clear();
        self.row_lengths.extend(self.rows.iter().map(Vec::len));
        self.is_eliminated.clear();
        self.is_eliminated.resize(size, false);
        self.sparsest.load(self.columns.iter().map(|rows| rows.len()));
        self.pivots.clear();
        self.pivots.reserve(size);
        self.updates.clear();
    }

    fn entry(&self, row: u32, column: u32) -> Interval {
        let row = &self.rows[row as usize];
        row.binary_search_by_key(&column, |entry| entry.0).map_or(Interval::ZERO, |at| row[at].1)
    }

    fn pivot_row(&self, column: u32) -> Option<u32> {
        let rows = || self.columns[column as usize].iter().copied();
        let size = |row: u32| self.entry(row, column).mig() / self.row_scales[row as usize];
        let best = rows().map(size).fold(0.0, f64::max);
        let candidates = rows().filter(|&row| best > 0.0 && size(row) >= PIVOT_THRESHOLD * best);
        candidates.min_by_key(|&row| self.row_lengths[row as usize])
    }

    fn eliminate(&mut self, column: u32, is_rigorous: bool) -> Option<()> {
        let round = |x: Interval| if is_rigorous { x } else { Interval::point(x.mid()) };
        let pivot_row = self.pivot_row(column)?;
        let pivot = self.entry(pivot_row, column);
        self.pivots.push((pivot_row, column, pivot));
        self.is_eliminated[column as usize] = true;
        let mut source = std::mem::take(&mut self.rows[pivot_row as usize]);
        source.retain(|&(other, _)| !self.is_eliminated[other as usize]);

        for position in 0..self.columns[column as usize].len() {
            let row = self.columns[column as usize][position];
            if row == pivot_row {
                continue;
            }
            let factor = round(self.entry(row, column) / pivot);
            self.updates.push((row, factor, pivot_row));
            self.row_lengths[row as usize] -= 1;
            let target = &mut self.rows[row as usize];
            for &(other, value) in &source {
                match target.binary_search_by_key(&other, |entry| entry.0) {
                    Ok(at) => target[at].1 = round(target[at].1 - factor * value),
                    Err(at) => {
                        target.insert(at, (other, round(-(factor * value))));
                        self.row_lengths[row as usize] += 1;
                        self.columns[other as usize].push(row);
                    }
                }
            }
            self.work += 4 * (source.len() + 4);
        }
        for &(other, _) in &source {
            let rows = &mut self.columns[other as usize];
            if let Some(at) = rows.iter().position(|&row| row == pivot_row) {
                rows.swap_remove(at);
            }
            self.sparsest.push(rows.len(), other);
            self.work += 16;
        }
        self.rows[pivot_row as usize] = source;
        Some(())
    }

    /// Narrows `solution` to the solutions for the right-hand side `right`, which it overwrites.
    pub(crate) fn solve(&mut self, right: &mut [Interval], solution: &mut [Interval]) {
        for &(row, factor, pivot_row) in &self.updates {
            right[row as usize] -= factor * right[pivot_row as usize];
        }
        for &(row, column, pivot) in self.pivots.iter().rev() {
            let known =
                self.rows[row as usize].iter().map(|&(other, value)| value * solution[other as usize]);
            let solved = known.fold(right[row as usize], |rest, term| rest - term) / pivot;
            solution[column as usize] = solution[column as usize].intersect(solved);
        }
        self.work += 4 * (self.updates.len() + self.pivots.len());
    }

    /// As [`solve`](Self::solve), in plain floating point, after a factoring that was not rigorous.
    pub(crate) fn solve_roughly(&mut self, right: &mut [f64], solution: &mut [f64]) {
        // Entries of an inverse often decay, and subnormal numbers are slow.
        let flushed = |x: f64| if x.abs() < 1e-200 { 0.0 } else { x };
        for &(row, factor, pivot_row) in &self.updates {
            right[row as usize] = flushed(right[row as usize] - factor.hi() * right[pivot_row as usize]);
        }
        for &(row, column, pivot) in self.pivots.iter().rev() {
            let known: f64 = self.rows[row as usize]
                .iter()
                .map(|&(other, value)| value.hi() * solution[other as usize])
                .sum();
            solution[column as usize] = flushed((right[row as usize] - known) / pivot.hi());
        }
        self.work += 2 * (self.updates.len() + self.pivots.len());
    }
}
