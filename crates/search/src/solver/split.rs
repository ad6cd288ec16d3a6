//! Cutting a search into work units.

use std::time::{Duration, Instant};

use super::Solver;
use super::saved::identify;
use crate::run::{Run, catching};
use crate::store::Node;
use crate::store::checkpoint::unit::{MOST_UNITS, Portion, random_id};
use crate::store::precision::Mode;
use crate::store::state::State;
use crate::{Checkpoint, SolveError, Status};

/// Boxes differ widely in the work they take, so each unit gets several, from all over the tree.
const BOXES_PER_UNIT: usize = 8;
/// Splitting runs on one thread. After this time, one box for each unit will do.
const TIME_TO_BALANCE: Duration = Duration::from_secs(1);
/// How long a continuum is paved, level by level, to choose the `eps` that its units share.
const TIME_TO_CHOOSE_EPS: Duration = Duration::from_secs(5);

impl Solver<'_> {
    /// Searches just far enough to share out what is left among exactly `count` units, to be
    /// [resumed](Self::resume) anywhere and [merged](Checkpoint::merge). The first takes the results so
    /// far. Some are complete already if there is too little work. A resumed unit can be split again.
    ///
    /// If `eps` is left to the solver and the solutions form a continuum, it is fixed at the level
    /// reached within five seconds.
    ///
    /// # Errors
    /// As [`solve`](Self::solve), or if `count` is not from 1 to 100,000.
    pub fn split(mut self, count: usize) -> Result<Vec<Checkpoint>, SolveError> {
        if !(1..=MOST_UNITS).contains(&count) {
            let message = format!("the number of units must be from 1 to {MOST_UNITS}, not {count}");
            return Err(SolveError::Setting(message));
        }
        let mut run = self.start()?;
        let (problem, unit) = identify(&self, run.has_isolated_roots())?;
        if run.is_choosing_eps() {
            run.advance(Some(TIME_TO_CHOOSE_EPS))?;
        }
        let pending = catching(|| spread(&mut run, count))?;
        run.check()?;
        let mut first = run.state();
        // Each unit would go on to finer levels until it alone had enough boxes, at every split anew.
        if run.is_choosing_eps() && first.precision.eps.is_finite() {
            (first.precision.mode, first.fallback) = (Mode::Fixed, None);
        }
        let mut states = vec![State::empty(first.precision.clone()); count];
        states[0] = first;
        for (position, node) in pending.into_iter().enumerate() {
            states[position % count].pending.push(node);
        }
        let split = random_id();
        let units = states.into_iter().enumerate().map(|(index, mut state)| {
            let total = total_share(&state.pending).max(f64::MIN_POSITIVE);
            state.pending.iter_mut().for_each(|node| node.share /= total);
            Checkpoint::new(
                problem.clone(),
                unit.child(Portion { split, index, count }),
                state,
                Status::Interrupted,
            )
        });
        Ok(units.collect())
    }
}

fn total_share(nodes: &[Node]) -> f64 {
    nodes.iter().map(|node| node.share).sum()
}

/// Takes the waiting boxes, largest first, after exploring those too large for `count` even units.
fn spread(run: &mut Run, count: usize) -> Vec<Node> {
    let (start, wanted) = (Instant::now(), (count * BOXES_PER_UNIT).min(MOST_UNITS));
    run.settle();
    let mut nodes = run.take_waiting();
    loop {
        nodes.sort_by(|a, b| b.share.total_cmp(&a.share));
        let Some(largest) = nodes.first().map(|node| node.share) else { return nodes };
        let is_even = nodes.len() >= wanted && largest * wanted as f64 <= total_share(&nodes);
        let will_do = nodes.len() >= count && start.elapsed() >= TIME_TO_BALANCE;
        if is_even || will_do || run.is_out_of_time() {
            return nodes;
        }
        let smaller = nodes.split_off(nodes.partition_point(|node| node.share >= largest));
        nodes = nodes.into_iter().flat_map(|node| run.expand(node)).chain(smaller).collect();
    }
}
