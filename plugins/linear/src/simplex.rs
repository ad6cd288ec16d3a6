//! A dense dual simplex for many small programs that differ only in their objective.
//!
//! Every column and every row has two finite bounds. Any basis is then dual feasible once each
//! nonbasic variable sits at the right bound, so each program starts from the last one's basis.
//! Nothing here is trusted: the caller verifies what the multipliers prove.

const FEASIBILITY_TOLERANCE: f64 = 1e-7;
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Optimal,
    /// This row of the tableau cannot be satisfied.
    Infeasible(usize),
    /// The pivots ran out. The multipliers still give a bound.
    Unfinished,
}

/// A column or a row of the program. The columns are numbered first.
#[derive(Clone, Copy)]
struct Variable {
    id: usize,
    bounds: [f64; 2],
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    /// Each basic variable in terms of the nonbasic ones, row after row.
    tableau: Vec<f64>,
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    /// The objective in terms of the nonbasic variables.
    costs: Vec<f64>,
    nonbasic_values: Vec<f64>,
    basic_values: Vec<f64>,
    pivot_row: Vec<f64>,
    /// The ratio and the position of each nonbasic variable that could enter.
    candidates: Vec<(f64, usize)>,
    work: usize,
}

/// Four running sums, so that the compiler can use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    a_rest.iter().zip(b_rest).fold(sums[0] + sums[2] + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

/// Replaces the variable at `position` in `row` by its expression `by`.
fn substitute(row: &mut [f64], position: usize, by: &[f64]) {
    let factor = std::mem::take(&mut row[position]);
    if factor.abs() > 1e-30 {
        row.iter_mut().zip(by).for_each(|(entry, by)| *entry += factor * by);
    }
}

impl Simplex {
    /// Starts a program with so many columns, each in [-1, 1], and no rows.
    pub(crate) fn clear(&mut self, columns: usize) {
        self.tableau.clear();
        self.basic.clear();
        self.basic_values.clear();
        self.nonbasic.clear();
        self.nonbasic.extend((0..columns).map(|id| Variable { id, bounds: [-1.0, 1.0] }));
        self.nonbasic_values.clear();
        self.nonbasic_values.resize(columns, 1.0);
        self.costs.resize(columns, 0.0);
        self.pivot_row.resize(columns, 0.0);
    }

    /// Adds a row, before the first objective.
    pub(crate) fn add_row(&mut self, entries: impl Iterator<Item = (usize, f64)>, bounds: [f64; 2]) {
        let start = self.tableau.len();
        self.tableau.resize(start + self.nonbasic.len(), 0.0);
        entries.for_each(|(column, entry)| self.tableau[start + column] = entry);
        self.basic.push(Variable { id: self.nonbasic.len() + self.basic.len(), bounds });
        self.basic_values.push(0.0);
    }

    pub(crate) fn has_rows(&self) -> bool {
        !self.basic.is_empty()
    }

    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Gives a column new bounds.
    pub(crate) fn restrict(&mut self, column: usize, bounds: [f64; 2]) {
        let mut variables = self.basic.iter_mut().chain(&mut self.nonbasic);
        variables
            .find(|variable| variable.id == column)
            .into_iter()
            .for_each(|variable| variable.bounds = bounds);
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.nonbasic.len()..][..self.nonbasic.len()]
    }

    /// Minimises `sign` times a column.
    pub(crate) fn minimise(&mut self, column: usize, sign: f64) -> Verdict {
        let width = self.nonbasic.len();
        match self.basic.iter().position(|variable| variable.id == column) {
            Some(row) => self
                .costs
                .iter_mut()
                .zip(&self.tableau[row * width..])
                .for_each(|(cost, entry)| *cost = sign * entry),
            None => self
                .costs
                .iter_mut()
                .zip(&self.nonbasic)
                .for_each(|(cost, v)| *cost = if v.id == column { sign } else { 0.0 }),
        }
        for ((value, variable), &cost) in self.nonbasic_values.iter_mut().zip(&self.nonbasic).zip(&self.costs)
        {
            // Without a cost either bound will do, and the last one is likelier to be feasible.
            let is_upper = if cost == 0.0 { *value >= variable.bounds[1] } else { cost < 0.0 };
            *value = variable.bounds[usize::from(is_upper)];
        }
        for _ in 0..2 * self.basic.len() + 10 {
            self.work += 16 + 2 * width + self.tableau.len() / 6;
            let Some((row, violation)) = self.most_violated() else { return Verdict::Optimal };
            let Some(position) = self.entering(row, violation) else { return Verdict::Infeasible(row) };
            self.pivot(row, position);
            self.nonbasic_values[position] = self.nonbasic[position].bounds[usize::from(violation < 0.0)];
        }
        Verdict::Unfinished
    }

    /// The basic variable that is furthest from its bounds, and how far it must rise.
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let mut worst = (None, FEASIBILITY_TOLERANCE);
        let rows = self.tableau.chunks_exact(self.nonbasic.len());
        for (index, ((row, value), variable)) in rows.zip(&mut self.basic_values).zip(&self.basic).enumerate()
        {
            *value = dot(row, &self.nonbasic_values);
            let (rise, fall) = (variable.bounds[0] - *value, *value - variable.bounds[1]);
            if rise > worst.1 || fall > worst.1 {
                worst = if rise > fall { (Some((index, rise)), rise) } else { (Some((index, -fall)), fall) };
            }
        }
        worst.0
    }

    /// The ratio test with bound flipping: the cheapest variables cross their whole range, until one
    /// can make up the rest.
    fn entering(&mut self, row: usize, violation: f64) -> Option<usize> {
        let entries = &self.tableau[row * self.nonbasic.len()..][..self.nonbasic.len()];
        let crossing =
            |variable: &Variable, value: f64| variable.bounds[0] + variable.bounds[1] - 2.0 * value;
        self.candidates.clear();
        for (position, ((&entry, variable), &value)) in
            entries.iter().zip(&self.nonbasic).zip(&self.nonbasic_values).enumerate()
        {
            if entry * crossing(variable, value) * violation.signum() > 0.0 && entry.abs() > SMALLEST_PIVOT {
                // The small term breaks ties in favour of a large pivot.
                self.candidates.push(((self.costs[position].abs() + 1e-12) / entry.abs(), position));
            }
        }
        let mut missing = violation.abs();
        while !self.candidates.is_empty() {
            let cheaper = |best: usize, next: usize| {
                if self.candidates[next].0 < self.candidates[best].0 { next } else { best }
            };
            let (_, position) = self.candidates.swap_remove((1..self.candidates.len()).fold(0, cheaper));
            let (variable, value) = (&self.nonbasic[position], &mut self.nonbasic_values[position]);
            let step = crossing(variable, *value);
            missing -= (entries[position] * step).abs();
            if missing <= FEASIBILITY_TOLERANCE {
                return Some(position);
            }
            *value = variable.bounds[usize::from(step > 0.0)];
            self.work += self.candidates.len() / 4;
        }
        None
    }

    fn pivot(&mut self, row: usize, position: usize) {
        let width = self.nonbasic.len();
        let leaving = &mut self.tableau[row * width..][..width];
        let inverse = 1.0 / leaving[position];
        self.pivot_row.iter_mut().zip(&*leaving).for_each(|(new, entry)| *new = -entry * inverse);
        self.pivot_row[position] = inverse;
        leaving.fill(0.0);
        leaving[position] = 1.0;
        for other in self.tableau.chunks_exact_mut(width).chain([&mut self.costs[..]]) {
            substitute(other, position, &self.pivot_row);
        }
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[position]);
    }

    /// Each variable's number and value at the optimum.
    pub(crate) fn point(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic = self.basic.iter().zip(&self.basic_values);
        basic
            .chain(self.nonbasic.iter().zip(&self.nonbasic_values))
            .map(|(variable, &value)| (variable.id, value))
    }

    /// The rows to add up, and with what weights, to show the bound or the infeasibility.
    pub(crate) fn multipliers(&self, verdict: Verdict) -> impl Iterator<Item = (usize, f64)> {
        let (weights, own) = match verdict {
            Verdict::Infeasible(row) => (self.row(row), Some((self.basic[row].id, -1.0))),
            _ => (&self.costs[..], None),
        };
        let all =
            self.nonbasic.iter().zip(weights).map(|(variable, &weight)| (variable.id, weight)).chain(own);
        all.filter_map(|(id, weight)| Some((id.checked_sub(self.nonbasic.len())?, weight)))
    }
}

#[cfg(test)]
mod tests;
