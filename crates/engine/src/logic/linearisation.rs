//! The mean-value form of a few constraints, with any number of variables.
//!
//! At a solution `z` in the box, each row has `residual + slopes · (z - centre) = 0` for some numbers in its intervals.
//! Adding a multiple of one row to another keeps that true, and keeps the solutions.

use boxshave_expr::{Constraint, Evaluator, Var};
use boxshave_interval::Interval;
use smallvec::SmallVec;

use crate::{Domains, Infeasible};

const MOST_NEWTON_STEPS: usize = 12;
const MOST_INFLATIONS: usize = 4;

#[derive(Clone)]
pub(crate) struct Linearisation {
    /// Each constraint, with the column of each of its variables.
    rows: Vec<(Constraint, Evaluator, Vec<usize>)>,
    variables: Vec<Var>,
    centre: Vec<Interval>,
    /// Row by row: the slopes, and then the residual.
    matrix: Vec<Interval>,
    /// The row and the column of each pivot.
    pivots: Vec<(usize, usize)>,
}

impl Linearisation {
    pub(crate) fn new(constraints: &[Constraint]) -> Self {
        let mut variables: Vec<Var> = constraints.iter().flat_map(Constraint::variables).copied().collect();
        variables.sort_unstable();
        variables.dedup();
        let row = |it: &Constraint| {
            let columns = it.variables().iter().filter_map(|var| variables.binary_search(var).ok());
            (it.clone(), it.evaluator(), columns.collect())
        };
        let rows = constraints.iter().map(row).collect();
        Self { rows, variables, centre: Vec::new(), matrix: Vec::new(), pivots: Vec::new() }
    }

    pub(crate) fn constraints(&self) -> impl ExactSizeIterator<Item = &Constraint> {
        self.rows.iter().map(|(constraint, ..)| constraint)
    }

    pub(super) fn variables(&self) -> &[Var] {
        &self.variables
    }

    /// The variables that the last elimination solved for.
    pub(super) fn unknowns(&self) -> impl Iterator<Item = Var> {
        self.pivots.iter().map(|&(_, column)| self.variables[column])
    }

    fn stride(&self) -> usize {
        self.variables.len() + 1
    }

    fn row(&self, row: usize) -> &[Interval] {
        &self.matrix[row * self.stride()..][..self.stride()]
    }

    /// It is `None` unless the box and the slopes are bounded, and the constraints continuous on it.
    pub(super) fn load(&mut self, bounds: &[Interval]) -> Option<()> {
        self.load_with(bounds, Constraint::range)
    }

    pub(super) fn load_with(
        &mut self,
        bounds: &[Interval],
        range: impl Fn(&Constraint) -> Interval,
    ) -> Option<()> {
        let (stride, finite) = (self.stride(), |x: Interval| (x.is_bounded() && !x.is_empty()).then_some(x));
        self.centre.clear();
        for &var in &self.variables {
            self.centre.push(finite(bounds[var])?.mid().into());
        }
        self.matrix.clear();
        self.matrix.resize(self.rows.len() * stride, Interval::ZERO);
        for ((constraint, evaluator, columns), row) in
            self.rows.iter_mut().zip(self.matrix.chunks_exact_mut(stride))
        {
            evaluator.evaluate(bounds);
            if !evaluator.is_continuous() {
                return None;
            }
            for (&column, &slope) in columns.iter().zip(evaluator.gradient()) {
                row[column] = finite(slope)?;
            }
            let value = evaluator.evaluate_with(|position, _| self.centre[columns[position]]);
            row[stride - 1] = finite(value)? - range(constraint);
        }
        Some(())
    }

    /// Gauss-Jordan elimination of the variables of positive weight, as far as it goes, with the largest weighted
    /// slopes as pivots. Returns whether every row has one.
    pub(super) fn eliminate(&mut self, weight: impl Fn(Var) -> f64) -> bool {
        let (height, stride) = (self.rows.len(), self.stride());
        let mut weights: SmallVec<[f64; 8]> = self.variables.iter().map(|&var| weight(var)).collect();
        let mut open: SmallVec<[usize; 8]> = (0..height).collect();
        self.pivots.clear();
        while !open.is_empty() {
            let mut best = (0.0, 0, 0);
            for (rank, &row) in open.iter().enumerate() {
                for (column, (slope, weight)) in self.row(row).iter().zip(&weights).enumerate() {
                    let size = slope.mid().abs() * weight;
                    best = if size > best.0 { (size, rank, column) } else { best };
                }
            }
            let (size, rank, column) = best;
            if size == 0.0 {
                return false;
            }
            let row = open.swap_remove(rank);
            weights[column] = 0.0;
            self.pivots.push((row, column));
            for other in (0..height).filter(|&other| other != row) {
                let factor = self.row(other)[column].mid() / self.row(row)[column].mid();
                for offset in (0..stride).filter(|_| factor.is_finite() && factor != 0.0) {
                    let taken = self.matrix[row * stride + offset] * factor;
                    self.matrix[other * stride + offset] -= taken;
                }
            }
        }
        true
    }

    /// Solves each row for each variable. The domains must lie in the box that was loaded.
    pub(super) fn narrow(&self, domains: &mut Domains) -> Result<(), Infeasible> {
        let count = self.variables.len();
        for row in self.matrix.chunks_exact(count + 1) {
            let offset =
                |column: usize, domains: &Domains| domains[self.variables[column]] - self.centre[column];
            let mut later: SmallVec<[Interval; 8]> = SmallVec::new();
            let total = (0..count).rev().fold(row[count], |sum, column| {
                later.push(sum);
                sum + row[column] * offset(column, domains)
            });
            if !total.contains(0.0) {
                return Err(Infeasible);
            }
            let mut earlier = Interval::ZERO;
            for (column, later) in later.into_iter().rev().enumerate() {
                if !row[column].contains(0.0) {
                    domains.narrow(
                        self.variables[column],
                        self.centre[column] - (earlier + later) / row[column],
                    )?;
                }
                earlier += row[column] * offset(column, domains);
            }
        }
        Ok(())
    }

    /// After a whole elimination: whether every matrix of slopes of the unknowns is regular.
    pub(super) fn is_regular(&self) -> bool {
        let size = self.pivots.len();
        let entries =
            |&(row, _): &(usize, usize)| self.pivots.iter().map(move |&(_, column)| self.row(row)[column]);
        let mut matrix: SmallVec<[Interval; 9]> = self.pivots.iter().flat_map(entries).collect();
        (0..size).all(|pivot| {
            let diagonal = matrix[pivot * size + pivot];
            for row in pivot + 1..size {
                let factor = matrix[row * size + pivot] / diagonal;
                for column in pivot + 1..size {
                    let taken = factor * matrix[pivot * size + column];
                    matrix[row * size + column] -= taken;
                }
            }
            diagonal.mig() > 0.0 && !diagonal.is_empty()
        })
    }

    /// Where a pivot's row puts its unknown, for any values of the other variables in the box.
    fn image(&self, (row, unknown): (usize, usize), bounds: &[Interval]) -> Interval {
        let (row, count) = (self.row(row), self.variables.len());
        let terms = (0..count).filter(|&column| column != unknown);
        let rest =
            terms.fold(row[count], |sum, it| sum + row[it] * (bounds[self.variables[it]] - self.centre[it]));
        if row[unknown].contains(0.0) { Interval::ENTIRE } else { self.centre[unknown] - rest / row[unknown] }
    }

    /// Moves `point` toward a solution of the equations within `limit`, by variables of positive weight, and
    /// returns whether it has become a tiny box that surely holds one. Only the [unknowns](Self::unknowns) are then wide.
    pub(crate) fn isolate(
        &mut self,
        point: &mut [Interval],
        limit: &[Interval],
        weight: impl Fn(Var) -> f64,
    ) -> bool {
        let is_exact = self.constraints().all(|it| it.is_equation() && it.inner_range() == it.range());
        is_exact
            && self.approach(point, limit, weight).and_then(|()| self.inflate(point)).is_some()
            && self.variables.iter().all(|&var| point[var].is_subset(limit[var]))
    }

    /// Newton's method, each step on the variables that have most effect and are not against their limit.
    fn approach(
        &mut self,
        point: &mut [Interval],
        limit: &[Interval],
        weight: impl Fn(Var) -> f64,
    ) -> Option<()> {
        for _ in 0..MOST_NEWTON_STEPS {
            self.load(point)?;
            let room = |var: Var| if point[var].is_interior(limit[var]) { 1.0 } else { 1e-6 };
            self.eliminate(|var| weight(var) * room(var)).then_some(())?;
            let mut has_converged = true;
            let images: SmallVec<[Interval; 8]> =
                self.pivots.iter().map(|&it| self.image(it, point)).collect();
            for (var, image) in self.unknowns().zip(images) {
                let next = Some(image).filter(|it| it.is_bounded() && !it.is_empty())?.mid();
                has_converged &= (next - point[var].lo()).abs() <= image.width() + 1e-9 * next.abs();
                point[var.index()] = next.clamp(limit[var].lo(), limit[var].hi()).into();
            }
            if has_converged {
                return Some(());
            }
        }
        None
    }

    /// A box that the rows map into its own interior holds a solution (Miranda's theorem).
    fn inflate(&mut self, bounds: &mut [Interval]) -> Option<()> {
        let unknowns: SmallVec<[Var; 8]> = self.unknowns().collect();
        for _ in 0..MOST_INFLATIONS {
            self.load(bounds)?;
            self.eliminate(|var| f64::from(unknowns.contains(&var))).then_some(())?;
            let images: SmallVec<[Interval; 8]> =
                self.pivots.iter().map(|&it| self.image(it, bounds)).collect();
            let is_proved =
                self.unknowns().zip(&images).all(|(var, it)| !it.is_empty() && it.is_interior(bounds[var]));
            for (var, image) in self.unknowns().zip(images) {
                let margin = if is_proved { 0.0 } else { image.width() + 1e-14 * image.mag() + 1e-100 };
                bounds[var.index()] = image + Interval::new(-margin, margin);
            }
            if is_proved {
                return Some(());
            }
        }
        None
    }
}
