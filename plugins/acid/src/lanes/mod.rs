//! HC4 on four slices of a box at once.
//!
//! On one box, HC4 spends most of its time on branches that cannot be predicted. Here the arithmetic has
//! none, and a constraint that any slice has woken runs on all four.

mod bounds;
mod calls;
mod revise;
#[cfg(test)]
mod tests;

use boxshave_engine::{Domains, Revisions};
use boxshave_expr::Var;
use boxshave_interval::{Interval, Quad, Simd, vectorized};
use smallvec::SmallVec;

pub(crate) use bounds::LANES;
use bounds::{Bounds, LARGEST};
use calls::each_lane;
use revise::{Memory, Reviser};

/// Lanes run every slice, where a scan would stop early. So they must be cheaper than this many boxes.
const MOST_COST: usize = 3;

/// A word of the set of constraints, and some of its bits.
type Readers = (u32, u64);

#[derive(Clone)]
struct Variable<S> {
    /// It wakes its readers once it is narrower than this, unless that is under its floor.
    threshold: Quad<S>,
    floor: f64,
    /// Its domains and the above mean nothing unless this is the present run.
    run: u64,
    readers: SmallVec<[Readers; 1]>,
}

#[derive(Clone)]
struct Row {
    reviser: Reviser,
    /// Its own bit, if it gains nothing by running twice.
    idempotence: u64,
    run: u64,
}

#[derive(Clone)]
pub(crate) struct Lanes<S> {
    revisions: Revisions,
    rows: Vec<Row>,
    variables: Vec<Variable<S>>,
    memory: Memory<S>,
    awake: Vec<u64>,
    /// The variables that this run has loaded.
    touched: Vec<Var>,
    alive: u8,
    run: u64,
}

impl<S: Simd> Lanes<S> {
    /// Whether the arithmetic of lanes can take this domain.
    pub(crate) fn can_hold(x: Interval) -> bool {
        x.mag() < LARGEST
    }

    /// It is `None` if so many steps would go lane by lane that nothing is gained.
    pub(crate) fn new(revisions: Revisions, count: usize) -> Option<Self> {
        let constraints = revisions.constraints();
        let mut variables =
            vec![Variable { threshold: 0.0.into(), floor: 0.0, run: 0, readers: SmallVec::new() }; count];
        let mut rows = Vec::new();
        for (index, constraint) in constraints.iter().enumerate() {
            let (word, bit) = ((index / 64) as u32, 1 << (index % 64));
            for var in constraint.variables() {
                let readers = &mut variables[var.index()].readers;
                match readers.last_mut() {
                    Some((last, bits)) if *last == word => *bits |= bit,
                    _ => readers.push((word, bit)),
                }
            }
            let idempotence = if constraint.tape().repeated_variables().is_empty() { bit } else { 0 };
            rows.push(Row { reviser: Reviser::new(constraint, count), idempotence, run: 0 });
        }
        let steps = constraints.iter().map(|constraint| constraint.tape().steps().len()).max().unwrap_or(0);
        let cost_of_one_box: usize = constraints.iter().map(|constraint| constraint.tape().cost()).sum();
        (rows.iter().map(|row| row.reviser.cost).sum::<usize>() <= MOST_COST * cost_of_one_box).then(|| {
            Self {
                variables,
                memory: Memory::new(count, steps),
                awake: vec![0; rows.len().div_ceil(64)],
                rows,
                revisions,
                touched: Vec::new(),
                alive: 0,
                run: 0,
            }
        })
    }

    /// Propagates the box with `var` in each of at most four slices, and returns whether any is feasible.
    /// The domains must all [fit](Self::can_hold).
    pub(crate) fn propagate(
        &mut self,
        var: Var,
        slices: impl Iterator<Item = Interval>,
        domains: &mut Domains,
    ) -> bool {
        self.run += 1;
        self.touched.clear();
        let mut lanes = [domains[var]; LANES];
        self.alive = 0;
        for (lane, slice) in slices.enumerate() {
            lanes[lane] = slice;
            self.alive |= 1 << lane;
        }
        self.awake.fill(0);
        self.variables[var.index()].readers.iter().for_each(|&(word, bits)| self.awake[word as usize] = bits);
        vectorized!({
            self.touch(var, domains);
            self.memory.values[var.index()] = Bounds::pack(lanes);
            self.variables[var.index()].threshold =
                Bounds::pack(lanes).width() * (1.0 - self.revisions.ratio());
            self.run_to_fixpoint(domains);
        });
        self.alive != 0
    }

    /// The variables that may have narrowed in the last run.
    pub(crate) fn touched(&self) -> &[Var] {
        &self.touched
    }

    /// The hull of what the last run left of a domain.
    pub(crate) fn kept(&self, var: Var, domains: &Domains) -> Interval {
        if self.variables[var.index()].run != self.run {
            return domains[var];
        }
        let [minus_lo, hi] = [0, 1].map(|side| {
            let lanes = self.memory.values[var.index()].0[side].to_array();
            each_lane(self.alive)
                .fold(f64::NEG_INFINITY, |most, lane| if lanes[lane] > most { lanes[lane] } else { most })
        });
        Interval::new(-minus_lo, hi)
    }

    #[inline(always)]
    fn touch(&mut self, var: Var, domains: &Domains) {
        let (x, variable) = (domains[var], &mut self.variables[var.index()]);
        if variable.run != self.run {
            let (width, kept) = (x.hi() - x.lo(), 1.0 - self.revisions.ratio());
            let floor = self.revisions.least_width(width) * kept;
            (variable.threshold, variable.floor, variable.run) = ((width * kept).into(), floor, self.run);
            self.memory.values[var.index()] = x.into();
            self.touched.push(var);
        }
    }

    /// Takes the constraints that are awake in turn, round and round.
    #[inline(always)]
    fn run_to_fixpoint(&mut self, domains: &mut Domains) {
        while self.awake.iter().any(|&bits| bits != 0) {
            for word in 0..self.awake.len() {
                let mut ahead = u64::MAX;
                while self.awake[word] & ahead != 0 {
                    let bit = (self.awake[word] & ahead).trailing_zeros();
                    ahead = u64::MAX << bit << 1;
                    self.awake[word] &= !(1 << bit);
                    let index = 64 * word + bit as usize;
                    self.revise(index, domains);
                    domains.record_work(1, 2 * self.rows[index].reviser.cost);
                    if self.alive == 0 || domains.should_stop() {
                        return;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn revise(&mut self, index: usize, domains: &Domains) {
        if std::mem::replace(&mut self.rows[index].run, self.run) != self.run {
            for position in 0..self.rows[index].reviser.scope.len() {
                self.touch(self.rows[index].reviser.scope[position], domains);
            }
        }
        let (row, awake) = (&mut self.rows[index], &mut self.awake[..]);
        let (mut alive, kept) =
            (row.reviser.revise(&mut self.memory, self.alive), 1.0 - self.revisions.ratio());
        for var in &row.reviser.scope {
            let Variable { threshold, floor, readers, .. } = &mut self.variables[var.index()];
            let width = self.memory.values[var.index()].width();
            alive &= !width.below(0.0);
            let (wakes, next) = (width.below(*threshold) & alive != 0, width * kept);
            *threshold = width.if_below(*threshold, next.if_below(*floor, 0.0.into(), next), *threshold);
            for &(word, bits) in &*readers {
                awake[word as usize] |= bits & u64::from(wakes).wrapping_neg();
            }
        }
        awake[index / 64] &= !row.idempotence;
        self.alive = alive;
    }
}
