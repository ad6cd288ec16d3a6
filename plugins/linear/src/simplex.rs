//! A dense dual simplex for many small programs that differ only in their objective.
//!
//! Every column and every row has two finite bounds. Any basis is then dual feasible once each
//! nonbasic variable sits at the right bound, so each program starts from the last one's basis.
//! Nothing here is trusted: the caller verifies what the multipliers prove.

use std::array::from_fn;

use boxshave_interval::vectorized;

const FEASIBILITY_TOLERANCE: f64 = 1e-7;
const SMALLEST_PIVOT: f64 = 1e-9;
/// Rows are padded to whole vectors of this many floats.
const LANES: usize = 4;
/// One program may update the tableau's entries this often, so that a timeout can interrupt soon.
const MOST_UPDATES: usize = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Optimal,
    /// This row of the tableau cannot be satisfied.
    Infeasible(usize),
    /// The pivots ran out. The multipliers still give a bound.
    Unfinished,
}

/// A variable is a column or a row of the program. The columns are numbered first.
#[derive(Clone, Copy)]
struct Basic {
    id: usize,
    bounds: [f64; 2],
    value: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    /// Each basic variable in terms of the nonbasic ones, row after row.
    tableau: Vec<f64>,
    basic: Vec<Basic>,
    nonbasic: Vec<usize>,
    /// For each nonbasic variable, the bound that it sits at, and its other bound.
    values: Vec<f64>,
    opposites: Vec<f64>,
    /// The objective in terms of the nonbasic variables.
    costs: Vec<f64>,
    /// The pivot row, or during the ratio test, the ratios.
    scratch: Vec<f64>,
    work: usize,
}

#[inline(always)]
fn vectors(row: &[f64]) -> &[[f64; LANES]] {
    row.as_chunks().0
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in vectors(a).iter().zip(vectors(b)) {
        sums = from_fn(|i| sums[i] + a[i] * b[i]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// The position of the least number, unless all are infinite.
#[inline(always)]
fn least(numbers: &[f64]) -> Option<usize> {
    let smaller = |a: f64, b: f64| if b < a { b } else { a };
    let mut mins = [f64::INFINITY; LANES];
    for vector in vectors(numbers) {
        mins = from_fn(|i| smaller(mins[i], vector[i]));
    }
    let min = smaller(smaller(mins[0], mins[2]), smaller(mins[1], mins[3]));
    numbers.iter().position(|&number| number == min).filter(|_| min < f64::INFINITY)
}

/// Replaces the variable at `position` in `row` by its expression, which is `change` plus itself.
#[inline(always)]
fn substitute(row: &mut [f64], position: usize, change: &[f64]) {
    let factor = row[position];
    if factor != 0.0 {
        for (entries, change) in row.as_chunks_mut::<LANES>().0.iter_mut().zip(vectors(change)) {
            *entries = from_fn(|i| entries[i] + factor * change[i]);
        }
    }
}

impl Simplex {
    /// Starts a program with so many columns, each in [-1, 1], and no rows.
    pub(crate) fn clear(&mut self, columns: usize) {
        let width = columns.next_multiple_of(LANES);
        self.tableau.clear();
        self.basic.clear();
        self.nonbasic.clear();
        self.nonbasic.extend(0..width);
        for (vector, value) in [
            (&mut self.values, 1.0),
            (&mut self.opposites, -1.0),
            (&mut self.costs, 0.0),
            (&mut self.scratch, 0.0),
        ] {
            vector.clear();
            vector.resize(width, value);
        }
    }

    /// Adds a row, before the first objective.
    pub(crate) fn add_row(&mut self, entries: impl Iterator<Item = (usize, f64)>, bounds: [f64; 2]) {
        let start = self.tableau.len();
        self.tableau.resize(start + self.nonbasic.len(), 0.0);
        entries.for_each(|(column, entry)| self.tableau[start + column] = entry);
        self.basic.push(Basic { id: self.nonbasic.len() + self.basic.len(), bounds, value: 0.0 });
    }

    pub(crate) fn has_rows(&self) -> bool {
        !self.basic.is_empty()
    }

    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Gives a column new bounds.
    pub(crate) fn restrict(&mut self, column: usize, bounds: [f64; 2]) {
        if let Some(variable) = self.basic.iter_mut().find(|variable| variable.id == column) {
            variable.bounds = bounds;
        } else if let Some(position) = self.nonbasic.iter().position(|&id| id == column) {
            [self.values[position], self.opposites[position]] = bounds;
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.nonbasic.len()..][..self.nonbasic.len()]
    }

    /// Minimises `sign` times a column.
    pub(crate) fn minimise(&mut self, column: usize, sign: f64) -> Verdict {
        vectorized!({
            self.set_objective(column, sign);
            for _ in 0..(2 * self.basic.len() + 10).min(MOST_UPDATES / self.tableau.len().max(1)) {
                self.work += 16 + self.nonbasic.len() + self.tableau.len() / 10;
                let Some((row, violation)) = self.most_violated() else { return Verdict::Optimal };
                let Some(position) = self.entering(row, violation) else {
                    return Verdict::Infeasible(row);
                };
                self.pivot(row, position, violation);
            }
            Verdict::Unfinished
        })
    }

    #[inline(always)]
    fn set_objective(&mut self, column: usize, sign: f64) {
        if let Some(row) = self.basic.iter().position(|variable| variable.id == column) {
            let entries = &self.tableau[row * self.nonbasic.len()..];
            self.costs.iter_mut().zip(entries).for_each(|(cost, entry)| *cost = sign * entry);
        } else {
            self.costs
                .iter_mut()
                .zip(&self.nonbasic)
                .for_each(|(cost, &id)| *cost = if id == column { sign } else { 0.0 });
        }
        // Without a cost either bound will do, and the last one is likelier to be feasible.
        for ((value, opposite), cost) in self.values.iter_mut().zip(&mut self.opposites).zip(&self.costs) {
            (*value, *opposite) =
                if cost * (*opposite - *value) < 0.0 { (*opposite, *value) } else { (*value, *opposite) };
        }
    }

    /// The basic variable that is furthest from its bounds, and how far it must rise.
    #[inline(always)]
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let (mut worst, mut distance) = (usize::MAX, FEASIBILITY_TOLERANCE);
        let rows = self.tableau.chunks_exact(self.nonbasic.len());
        for (index, (row, variable)) in rows.zip(&mut self.basic).enumerate() {
            variable.value = dot(row, &self.values);
            let (rise, fall) = (variable.bounds[0] - variable.value, variable.value - variable.bounds[1]);
            let outside = if rise > fall { rise } else { fall };
            (worst, distance) =
                std::hint::select_unpredictable(outside > distance, (index, outside), (worst, distance));
        }
        let variable = self.basic.get(worst)?;
        Some((worst, distance.copysign(variable.bounds[0] - variable.value)))
    }

    /// The ratio test with bound flipping: the cheapest variables cross their whole range, until one
    /// can make up the rest.
    #[inline(always)]
    fn entering(&mut self, row: usize, violation: f64) -> Option<usize> {
        let width = self.nonbasic.len();
        let entries = &self.tableau[row * width..][..width];
        let moves = self.values.iter().zip(&self.opposites).zip(entries).zip(&self.costs);
        for (ratio, (((value, opposite), entry), cost)) in self.scratch.iter_mut().zip(moves) {
            let helps = (entry * (opposite - value) * violation > 0.0) & (entry.abs() > SMALLEST_PIVOT);
            // The small term breaks ties in favour of a large pivot.
            let price = (cost.abs() + 1e-12) / entry.abs();
            *ratio = if helps { price } else { f64::INFINITY };
        }
        let mut missing = violation.abs();
        loop {
            let position = least(&self.scratch)?;
            let (value, opposite) = (&mut self.values[position], &mut self.opposites[position]);
            missing -= (entries[position] * (*opposite - *value)).abs();
            if missing <= FEASIBILITY_TOLERANCE {
                return Some(position);
            }
            std::mem::swap(value, opposite);
            self.scratch[position] = f64::INFINITY;
            self.work += 2 + width / 8;
        }
    }

    #[inline(always)]
    fn pivot(&mut self, row: usize, position: usize, violation: f64) {
        let width = self.nonbasic.len();
        let inverse = 1.0 / self.tableau[row * width + position];
        self.scratch
            .iter_mut()
            .zip(&self.tableau[row * width..])
            .for_each(|(new, entry)| *new = -entry * inverse);
        self.scratch[position] = inverse - 1.0;
        for other in self.tableau.chunks_exact_mut(width) {
            substitute(other, position, &self.scratch);
        }
        substitute(&mut self.costs, position, &self.scratch);
        self.scratch[position] = inverse;
        self.tableau[row * width..][..width].copy_from_slice(&self.scratch);

        let (value, opposite) = (&mut self.values[position], &mut self.opposites[position]);
        let entering = Basic {
            id: self.nonbasic[position],
            bounds: [value.min(*opposite), value.max(*opposite)],
            value: 0.0,
        };
        let Basic { id, bounds: [lo, hi], .. } = std::mem::replace(&mut self.basic[row], entering);
        self.nonbasic[position] = id;
        (*value, *opposite) = if violation > 0.0 { (lo, hi) } else { (hi, lo) };
    }

    /// Each variable's number and value at the optimum.
    pub(crate) fn point(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic = self.basic.iter().map(|variable| (variable.id, variable.value));
        basic.chain(self.nonbasic.iter().copied().zip(self.values.iter().copied()))
    }

    /// The rows to add up, and with what weights, to show the bound or the infeasibility.
    pub(crate) fn multipliers(&self, verdict: Verdict) -> impl Iterator<Item = (usize, f64)> {
        let (weights, own) = match verdict {
            Verdict::Infeasible(row) => (self.row(row), Some((self.basic[row].id, -1.0))),
            _ => (&self.costs[..], None),
        };
        let all = self.nonbasic.iter().copied().zip(weights.iter().copied()).chain(own);
        all.filter_map(|(id, weight)| Some((id.checked_sub(self.nonbasic.len())?, weight)))
    }
}

#[cfg(test)]
mod tests;
