//! An affine relaxation: one linear row for each constraint, valid at every solution in the box.
//!
//! The columns are the variables, then the error of each nonlinear step that several constraints
//! share. Such an error is one unknown number, so it can cancel between rows.

use std::sync::Arc;

use boxshave_expr::{Constraint, Evaluator, Slot, Step, Tape, Var};
use boxshave_interval::{Interval, Lanes, vectorized};

use crate::simplex::Simplex;
use crate::strips::Strip;

/// What depends on the model only.
struct Layout {
    tape: Tape,
    ranges: Vec<Interval>,
    /// For each constraint, the slots that it needs, the last first.
    slots: Vec<Vec<Slot>>,
    /// For each slot, its column if it has one.
    columns: Vec<Option<u32>>,
    column_count: usize,
}

impl Layout {
    fn new(constraints: &[Constraint]) -> Self {
        let tape = Tape::compile(constraints.iter().map(Constraint::expr));
        let first_step = tape.variables().len();
        let (mut users, mut last_user) =
            (vec![0_u32; tape.slot_count()], vec![usize::MAX; tape.slot_count()]);
        let needed_by = |(row, &output): (usize, &Slot)| {
            let (mut slots, mut work) = (Vec::new(), vec![output]);
            while let Some(slot) = work.pop() {
                if std::mem::replace(&mut last_user[slot as usize], row) != row {
                    users[slot as usize] += 1;
                    slots.push(slot);
                    let step = (slot as usize).checked_sub(first_step).map(|index| &tape.steps()[index]);
                    work.extend(step.into_iter().flat_map(|step| tape.operands(step)));
                }
            }
            slots.sort_unstable_by(|a, b| b.cmp(a));
            slots
        };
        let slots = tape.outputs().iter().enumerate().map(needed_by).collect();
        let mut column_count = 0;
        let column = |(slot, &users): (usize, &u32)| {
            let has_column =
                slot < first_step || (users > 1 && !matches!(tape.steps()[slot - first_step], Step::Sum(_)));
            column_count += usize::from(has_column);
            has_column.then(|| column_count as u32 - 1)
        };
        let columns = users.iter().enumerate().map(column).collect();
        Self {
            ranges: constraints.iter().map(Constraint::range).collect(),
            tape,
            slots,
            columns,
            column_count,
        }
    }
}

/// The sum of its entries times their columns lies in `range`.
#[derive(Clone)]
struct Row {
    entries: std::ops::Range<usize>,
    range: Interval,
    /// What the row was multiplied by for the simplex.
    scale: f64,
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    layout: Arc<Layout>,
    evaluator: Evaluator,
    strips: Vec<Strip>,
    adjoints: Vec<Interval>,
    rows: Vec<Row>,
    entries: Vec<(u32, Interval)>,
    columns: Vec<Interval>,
    /// The centre and radius that map each column to [-1, 1] for the simplex.
    frames: Vec<(f64, f64)>,
    combination: Vec<Interval>,
    work: usize,
}

impl Relaxation {
    pub(crate) fn new(constraints: &[Constraint]) -> Self {
        let layout = Layout::new(constraints);
        Self {
            evaluator: Evaluator::new(layout.tape.clone()),
            strips: vec![Strip::flat(Interval::ENTIRE); layout.tape.steps().len()],
            adjoints: vec![Interval::ZERO; layout.tape.slot_count()],
            rows: Vec::new(),
            entries: Vec::new(),
            columns: vec![Interval::ENTIRE; layout.column_count],
            frames: vec![(0.0, 0.0); layout.column_count],
            combination: vec![Interval::ZERO; layout.column_count],
            work: 0,
            layout: Arc::new(layout),
        }
    }

    /// The variables of the first columns.
    pub(crate) fn variables(&self) -> &[Var] {
        self.layout.tape.variables()
    }

    pub(crate) fn tableau_size(&self) -> usize {
        self.layout.ranges.len() * self.layout.column_count
    }

    pub(crate) fn column(&self, column: usize) -> Interval {
        self.columns[column]
    }

    /// Whether the simplex can move this column.
    pub(crate) fn is_free(&self, column: usize) -> bool {
        self.frames[column].1 > 1e-12 * self.frames[column].0.abs()
    }

    /// An interval of a free column, as the simplex sees it.
    pub(crate) fn scaled(&self, column: usize, x: Interval) -> [f64; 2] {
        let (centre, radius) = self.frames[column];
        [(x.lo() - centre) / radius, (x.hi() - centre) / radius]
    }

    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Relaxes the constraints on a box, unless it turns out to hold no solution.
    pub(crate) fn load(&mut self, domains: &[Interval]) -> Option<()> {
        let layout = Arc::clone(&self.layout);
        let first_step = layout.tape.variables().len();
        self.work += 4 * layout.tape.cost();
        let values = self.evaluator.revise_all(domains, &layout.ranges)?;
        self.columns[..first_step].copy_from_slice(&values[..first_step]);
        for ((slot, step), strip) in (first_step..).zip(layout.tape.steps()).zip(&mut self.strips) {
            if !matches!(step, Step::Sum(_)) {
                *strip = Strip::of(step, values[slot], values);
                self.work += if matches!(step, Step::Mul(..) | Step::Sqr(_)) { 4 } else { 40 };
            }
            if let Some(column) = layout.columns[slot] {
                self.columns[column as usize] = strip.error;
            }
        }
        for (frame, x) in self.frames.iter_mut().zip(&self.columns) {
            *frame = if x.mag() < 1e150 { (x.mid(), 0.5 * (x.hi() - x.lo())) } else { (0.0, 0.0) };
        }
        self.rows.clear();
        self.entries.clear();
        vectorized!({
            for (slots, &range) in layout.slots.iter().zip(&layout.ranges) {
                self.add_row(&layout, slots, range);
            }
        });
        Some(())
    }

    /// Substitutes the strips into one constraint, from its output down.
    #[inline(always)]
    fn add_row(&mut self, layout: &Layout, slots: &[Slot], mut range: Interval) {
        let (start, first_step) = (self.entries.len(), layout.tape.variables().len());
        self.adjoints[slots[0] as usize] = Interval::ONE;
        self.work += 4 * slots.len();
        for &slot in slots {
            let adjoint = std::mem::replace(&mut self.adjoints[slot as usize], Interval::ZERO);
            // A slot that this row does not reach may be undefined.
            if adjoint == Interval::ZERO {
                continue;
            }
            let step = (slot as usize).checked_sub(first_step);
            match (layout.columns[slot as usize], step) {
                (Some(column), _) if self.frames[column as usize].1 > 0.0 => {
                    self.entries.push((column, adjoint))
                }
                (Some(column), _) => range -= adjoint * self.columns[column as usize],
                (None, _) => {}
            }
            let Some(index) = step else { continue };
            let mut chain = |operand: Slot, slope: Interval| {
                self.adjoints[operand as usize] = self.adjoints[operand as usize].add_product(adjoint, slope);
            };
            let Strip { ref slopes, mut error } = self.strips[index];
            match layout.tape.steps()[index] {
                Step::Sum(sum) => {
                    error = sum.offset();
                    for term in layout.tape.terms(&sum) {
                        chain(term.slot(), term.coefficient());
                    }
                }
                Step::Sqr(x) | Step::Powi(x, _) | Step::Unary(_, x) => chain(x, slopes[0]),
                Step::Mul(a, b) | Step::Binary(_, a, b) => {
                    chain(a, slopes[0]);
                    chain(b, slopes[1]);
                }
                Step::Call(call) => {
                    call.operands().iter().zip(slopes).for_each(|(&x, &slope)| chain(x, slope))
                }
                _ => {}
            }
            if layout.columns[slot as usize].is_none() {
                range -= adjoint * error;
            }
        }
        self.rows.push(Row { entries: start..self.entries.len(), range, scale: 0.0 });
    }

    /// Gives the simplex the rows that cut the box, scaled, and forgets the others.
    pub(crate) fn write_into(&mut self, simplex: &mut Simplex) {
        simplex.clear(self.columns.len());
        self.work += 2 * self.entries.len();
        self.rows.retain_mut(|row| {
            let entries = self.entries[row.entries.clone()].iter().map(|&(column, coefficient)| {
                let ((centre, radius), middle) = (self.frames[column as usize], coefficient.mid());
                (column as usize, middle * centre, middle * radius)
            });
            let (centre, reach) =
                entries.clone().fold((0.0, 0.0), |(c, r), entry| (c + entry.1, r + entry.2.abs()));
            let scale = 1.0 / reach;
            let [lo, hi] = [row.range.lo(), row.range.hi()].map(|bound| (bound - centre) * scale);
            let cuts =
                scale.is_normal() && centre.is_finite() && !row.range.is_empty() && (lo > -1.0 || hi < 1.0);
            if cuts {
                row.scale = scale;
                // The row's reach bounds it anyway, and the simplex wants finite bounds.
                let bounds = [lo.clamp(-2.0, 2.0), hi.clamp(-2.0, 2.0)];
                simplex.add_row(entries.map(|(column, _, entry)| (column, entry * scale)), bounds);
            }
            cuts
        });
    }

    /// Narrows a column by the sum of the rows, each times its multiplier, in interval arithmetic.
    /// Any multipliers are sound. It is `None` if that sum cannot hold on the box.
    #[inline(always)]
    pub(crate) fn combine(
        &mut self,
        multipliers: impl Iterator<Item = (usize, f64)>,
        target: usize,
    ) -> Option<Interval> {
        self.combination.fill(Interval::ZERO);
        let mut range = Interval::ZERO;
        for (row, multiplier) in multipliers {
            let Row { entries, range: row_range, scale } = &self.rows[row];
            let multiplier = multiplier * scale;
            if !multiplier.is_normal() {
                continue;
            }
            let signed = |x: Interval| if multiplier < 0.0 { -x } else { x };
            let factor = Interval::point(multiplier.abs());
            range = range.add_scaled(signed(*row_range), factor);
            for &(column, coefficient) in &self.entries[entries.clone()] {
                let total = &mut self.combination[column as usize];
                *total = total.add_scaled(signed(coefficient), factor);
            }
            self.work += entries.len();
        }
        let own = std::mem::replace(&mut self.combination[target], Interval::ZERO);
        for (&total, &x) in self.combination.iter().zip(&self.columns) {
            if total != Interval::ZERO {
                range -= total * x;
            }
        }
        self.work += 2 * self.columns.len();
        self.columns[target] = range.mul_rev(own, self.columns[target]);
        Some(self.columns[target]).filter(|narrowed| !narrowed.is_empty())
    }
}
