//! A dense dual simplex for many small programs that differ only in their objective.
//!
//! Every column and every row has two finite bounds. Any basis is then dual feasible once each
//! nonbasic variable sits at the right bound, so each program starts from the last one's basis.
//! Nothing here is trusted: the caller verifies what the multipliers prove.

use boxshave_interval::{Form, Quad, Simd, vectorized};

const FEASIBILITY_TOLERANCE: f64 = 1e-5;
const SMALLEST_PIVOT: f64 = 1e-9;
/// One program may update the tableau's entries this often, so that a timeout can interrupt soon.
const MOST_UPDATES: usize = 100_000_000;

pub(crate) type Floats = [f64; 4];

#[inline(always)]
pub(crate) fn total<S: Simd>(floats: Quad<S>) -> f64 {
    let [a, b, c, d] = floats.to_array();
    (a + c) + (b + d)
}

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

#[derive(Clone, Copy)]
enum Place {
    Basic(usize),
    Nonbasic(usize),
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    /// Each basic variable in terms of the nonbasic ones, row after row.
    tableau: Vec<Floats>,
    basic: Vec<Basic>,
    nonbasic: Vec<usize>,
    places: Vec<Place>,
    /// For each nonbasic variable, the bound that it sits at, and its other bound.
    values: Vec<Floats>,
    opposites: Vec<Floats>,
    /// The objective in terms of the nonbasic variables.
    costs: Vec<Floats>,
    /// The pivot row, or during the ratio test, the ratios.
    scratch: Vec<Floats>,
    pub(crate) work: usize,
}

impl Simplex {
    /// Starts a program with so many columns, each in [-1, 1], and no rows. Returns the number of vectors in a row.
    pub(crate) fn clear(&mut self, columns: usize) -> usize {
        let width = match columns.div_ceil(4) {
            width @ 5..=11 => width.next_multiple_of(2),
            width => width,
        };
        self.tableau.clear();
        self.basic.clear();
        self.nonbasic.clear();
        self.nonbasic.extend(0..4 * width);
        self.places.clear();
        self.places.extend((0..4 * width).map(Place::Nonbasic));
        for (vector, value) in [
            (&mut self.values, 1.0),
            (&mut self.opposites, -1.0),
            (&mut self.costs, 0.0),
            (&mut self.scratch, 0.0),
        ] {
            vector.clear();
            vector.resize(width, [value; 4]);
        }
        width
    }

    /// Adds a row, before the first objective, and returns its entries to be filled in.
    #[inline(always)]
    pub(crate) fn add_row(&mut self, bounds: [f64; 2]) -> &mut [Floats] {
        let start = self.tableau.len();
        self.tableau.resize(start + self.values.len(), [0.0; 4]);
        self.basic.push(Basic { id: self.places.len(), bounds, value: 0.0 });
        self.places.push(Place::Basic(self.basic.len() - 1));
        &mut self.tableau[start..]
    }

    pub(crate) fn has_rows(&self) -> bool {
        !self.basic.is_empty()
    }

    /// Gives a column new bounds.
    #[inline(always)]
    pub(crate) fn restrict(&mut self, column: usize, bounds: [f64; 2]) {
        match self.places[column] {
            Place::Basic(row) => self.basic[row].bounds = bounds,
            Place::Nonbasic(at) => {
                [self.values.as_flattened_mut()[at], self.opposites.as_flattened_mut()[at]] = bounds
            }
        }
    }

    /// A variable's value after [`minimise`](Self::minimise).
    #[inline(always)]
    pub(crate) fn value(&self, id: usize) -> f64 {
        match self.places[id] {
            Place::Basic(row) => self.basic[row].value,
            Place::Nonbasic(at) => self.values.as_flattened()[at],
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[Floats] {
        &self.tableau[row * self.values.len()..][..self.values.len()]
    }

    /// The bounds that the tableau's row for a column gives it, with no pivot: a preconditioned Gauss-Seidel step.
    #[inline(always)]
    pub(crate) fn estimate<S: Simd>(&mut self, column: usize) -> Option<[f64; 2]> {
        let Place::Basic(row) = self.places[column] else { return None };
        self.work += 2 + self.values.len() / 2;
        let (mut least, mut most) = (Quad::<S>::from(0.0), Quad::<S>::from(0.0));
        for ((&entries, &values), &opposites) in self.row(row).iter().zip(&self.values).zip(&self.opposites) {
            let (a, b) = (Quad::<S>::from(entries) * values, Quad::<S>::from(entries) * opposites);
            (least, most) = (least + a.min(b), most + a.max(b));
        }
        Some([total(least), total(most)])
    }

    /// Minimises `sign` times a column.
    pub(crate) fn minimise<S: Simd>(&mut self, column: usize, sign: f64) -> Verdict {
        // A loop over a short row costs more to start than to run, unless its length is a constant.
        match if const { matches!(S::FORM, Form::Avx2) } { self.values.len() } else { 0 } {
            2 => self.minimise_in::<S, 2>(column, sign),
            3 => self.minimise_in::<S, 3>(column, sign),
            4 => self.minimise_in::<S, 4>(column, sign),
            6 => self.minimise_in::<S, 6>(column, sign),
            8 => self.minimise_in::<S, 8>(column, sign),
            10 => self.minimise_in::<S, 10>(column, sign),
            12 => self.minimise_in::<S, 12>(column, sign),
            _ => self.minimise_in::<S, 0>(column, sign),
        }
    }

    /// `WIDTH` is the number of vectors in a row, or 0 for any.
    fn minimise_in<S: Simd, const WIDTH: usize>(&mut self, column: usize, sign: f64) -> Verdict {
        vectorized!(self.iterate::<S>(column, sign, if WIDTH == 0 { self.values.len() } else { WIDTH }))
    }

    #[inline(always)]
    fn iterate<S: Simd>(&mut self, column: usize, sign: f64, width: usize) -> Verdict {
        self.set_objective::<S>(column, sign, width);
        for _ in 0..(2 * self.basic.len() + 10).min(MOST_UPDATES >> (4 * self.tableau.len() + 1).ilog2()) {
            let Some((row, violation)) = self.most_violated() else { return Verdict::Optimal };
            let Some(position) = self.entering::<S>(row, violation, width) else {
                return Verdict::Infeasible(row);
            };
            self.pivot::<S>(row, position, violation, width);
        }
        Verdict::Unfinished
    }

    #[inline(always)]
    fn set_objective<S: Simd>(&mut self, column: usize, sign: f64, width: usize) {
        match self.places[column] {
            Place::Basic(row) => {
                for (costs, &entries) in
                    self.costs[..width].iter_mut().zip(&self.tableau[row * width..][..width])
                {
                    *costs = (Quad::<S>::from(entries) * sign).to_array();
                }
            }
            Place::Nonbasic(at) => {
                self.costs.fill([0.0; 4]);
                self.costs.as_flattened_mut()[at] = sign;
            }
        }
        // Without a cost either bound will do, and the last one is likelier to be feasible.
        for ((values, opposites), &costs) in
            self.values[..width].iter_mut().zip(&mut self.opposites[..width]).zip(&self.costs[..width])
        {
            let (here, there) = (Quad::<S>::from(*values), Quad::<S>::from(*opposites));
            let change = (there - here) * costs;
            *values = change.if_below(0.0, there, here).to_array();
            *opposites = change.if_below(0.0, here, there).to_array();
        }
        for (row, variable) in self.tableau.chunks_exact(width).zip(&mut self.basic) {
            let mut sum = Quad::<S>::from(0.0);
            for (&entries, &values) in row.iter().zip(&self.values[..width]) {
                sum = sum + Quad::<S>::from(entries) * values;
            }
            variable.value = total(sum);
        }
        self.work += 6 + self.basic.len() + self.tableau.len() / 8;
    }

    /// The basic variable that is furthest from its bounds, and how far it must rise.
    #[inline(always)]
    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut worst, mut distance) = (usize::MAX, FEASIBILITY_TOLERANCE);
        for (index, variable) in self.basic.iter().enumerate() {
            let (rise, fall) = (variable.bounds[0] - variable.value, variable.value - variable.bounds[1]);
            let outside = if rise > fall { rise } else { fall };
            worst = std::hint::select_unpredictable(outside > distance, index, worst);
            distance = if outside > distance { outside } else { distance };
        }
        let variable = self.basic.get(worst)?;
        Some((worst, distance.copysign(variable.bounds[0] - variable.value)))
    }

    /// The ratio test with bound flipping: the cheapest variables cross their whole range, until one
    /// can make up the rest.
    #[inline(always)]
    fn entering<S: Simd>(&mut self, row: usize, violation: f64, width: usize) -> Option<usize> {
        let infinity = Quad::<S>::from(f64::INFINITY);
        let entries = &self.tableau[row * width..][..width];
        let (mut least, mut positions) = (infinity, Quad::<S>::from([0.0, 1.0, 2.0, 3.0]));
        let moves =
            self.values[..width].iter().zip(&self.opposites[..width]).zip(entries).zip(&self.costs[..width]);
        for (ratios, (((&values, &opposites), &entries), &costs)) in
            self.scratch[..width].iter_mut().zip(moves)
        {
            let (size, gain) =
                (Quad::<S>::from(entries).abs(), (Quad::<S>::from(values) - opposites) * entries * violation);
            // The small term breaks ties in favour of a large pivot.
            let price = ((Quad::<S>::from(costs).abs() + 1e-12) / size).tagged(positions);
            let price = gain.if_below(0.0, size.if_below(SMALLEST_PIVOT, infinity, price), infinity);
            (*ratios, least, positions) = (price.to_array(), least.min(price), positions + 4.0);
        }
        let mut missing = violation.abs();
        loop {
            self.work += 4 + width / 4 + self.basic.len() / 4;
            let [a, b, c, d] = least.to_array();
            let smaller = |a: f64, b: f64| if b < a { b } else { a };
            let price = Some(smaller(smaller(a, c), smaller(b, d))).filter(|&it| it < f64::INFINITY)?;
            let position = usize::from(price.to_bits() as u16);
            let (value, opposite) = (
                &mut self.values.as_flattened_mut()[position],
                &mut self.opposites.as_flattened_mut()[position],
            );
            let step = *opposite - *value;
            missing -= (entries.as_flattened()[position] * step).abs();
            if missing <= FEASIBILITY_TOLERANCE {
                return Some(position);
            }
            std::mem::swap(value, opposite);
            for (entries, variable) in self.tableau.chunks_exact(width).zip(&mut self.basic) {
                variable.value += entries.as_flattened()[position] * step;
            }
            least = infinity;
            for &ratios in &self.scratch[..width] {
                least = least.min(Quad::<S>::from(price).if_below(ratios, ratios.into(), infinity));
            }
        }
    }

    #[inline(always)]
    fn pivot<S: Simd>(&mut self, row: usize, position: usize, violation: f64, width: usize) {
        let Basic { id, bounds: [lo, hi], value: leaving } = self.basic[row];
        let (target, other) = if violation > 0.0 { (lo, hi) } else { (hi, lo) };
        let inverse = 1.0 / self.row(row).as_flattened()[position];
        let step = (target - leaving) * inverse;
        // The entering variable in terms of the others and the leaving one, less itself.
        let (mut positions, zero) =
            (Quad::<S>::from([0.0, 1.0, 2.0, 3.0]) - position as f64, Quad::<S>::from(0.0));
        for (change, entries) in
            self.scratch[..width].iter_mut().zip(&mut self.tableau[row * width..][..width])
        {
            let solved = positions.abs().if_below(0.5, inverse.into(), Quad::<S>::from(*entries) * -inverse);
            *change = (solved - positions.abs().if_below(0.5, 1.0.into(), zero)).to_array();
            (*entries, positions) = (solved.to_array(), positions + 4.0);
        }
        let (above, rest) = self.tableau.split_at_mut(row * width);
        let (before, after) = self.basic.split_at_mut(row);
        let mut updates = 0;
        for (rows, variables) in [(above, before), (&mut rest[width..], &mut after[1..])] {
            for (entries, variable) in rows.chunks_exact_mut(width).zip(variables) {
                let factor = entries.as_flattened()[position];
                if factor != 0.0 {
                    variable.value += factor * step;
                    add_multiple::<S>(entries, factor, &self.scratch[..width]);
                    updates += width;
                }
            }
        }
        let factor = self.costs.as_flattened()[position];
        add_multiple::<S>(&mut self.costs[..width], factor, &self.scratch[..width]);
        self.work += 16 + width + self.basic.len() + updates / 6;

        let (value, opposite) =
            (&mut self.values.as_flattened_mut()[position], &mut self.opposites.as_flattened_mut()[position]);
        let entering = std::mem::replace(&mut self.nonbasic[position], id);
        let bounds = if *value < *opposite { [*value, *opposite] } else { [*opposite, *value] };
        self.basic[row] = Basic { id: entering, bounds, value: *value + step };
        (self.places[entering], self.places[id]) = (Place::Basic(row), Place::Nonbasic(position));
        (*value, *opposite) = (target, other);
    }

    /// The rows to add up, and with what weights, to show the bound or the infeasibility.
    #[inline(always)]
    pub(crate) fn multipliers(&self, verdict: Verdict) -> impl Iterator<Item = (usize, f64)> {
        match verdict {
            Verdict::Infeasible(row) => self.weights_of_rows(self.row(row), self.basic[row].id),
            _ => self.weights_of_rows(&self.costs, 0),
        }
    }

    /// Those that show the [`estimate`](Self::estimate) of a column.
    #[inline(always)]
    pub(crate) fn multipliers_of_estimate(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let (Place::Basic(row) | Place::Nonbasic(row)) = self.places[column];
        self.weights_of_rows(self.row(row), column)
    }

    #[inline(always)]
    fn weights_of_rows<'a>(
        &'a self,
        weights: &'a [Floats],
        basic: usize,
    ) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        self.places.iter().enumerate().skip(self.nonbasic.len()).filter_map(move |(id, &place)| {
            let weight = match place {
                Place::Nonbasic(at) => weights.as_flattened()[at],
                Place::Basic(_) => -f64::from(id == basic),
            };
            (weight != 0.0).then_some((id - self.nonbasic.len(), weight))
        })
    }
}

#[inline(always)]
fn add_multiple<S: Simd>(row: &mut [Floats], factor: f64, other: &[Floats]) {
    for (entries, &change) in row.iter_mut().zip(other) {
        *entries = (Quad::<S>::from(change) * factor + *entries).to_array();
    }
}

#[cfg(test)]
mod tests;
