//! Joining work units.
//!
//! From the deepest units up, each unit is stood for by the most advanced of its given states and of
//! its splits. So every part of the domain counts exactly once, whatever is given twice.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use super::unit::{Portion, Unit};
use super::{Checkpoint, CheckpointError, Problem};
use crate::Status;
use crate::store::precision::{DEFAULT_EPS, Mode, Precision};
use crate::store::state::State;

/// How many missing units an error names.
const MOST_NAMED: usize = 20;

/// States that together stand for one unit.
struct Cover {
    unit: Unit,
    states: Vec<State>,
    status: Status,
    nodes: u64,
    missing_count: usize,
    missing_names: Vec<String>,
}

impl Cover {
    fn empty(unit: Unit) -> Self {
        Self {
            unit,
            states: Vec::new(),
            status: Status::Complete,
            nodes: 0,
            missing_count: 0,
            missing_names: Vec::new(),
        }
    }

    fn advancement(&self) -> impl Ord + use<> {
        (self.missing_count == 0, self.status == Status::Complete, self.nodes)
    }

    /// The cover of `parent` by the units of one split of it, which are listed by index.
    fn of_split(parent: Unit, part: Portion, units: BTreeMap<usize, Cover>) -> Self {
        let mut whole = Self::empty(parent);
        whole.missing_count = part.count - units.len();
        let absent = (0..part.count).filter(|index| !units.contains_key(index)).take(MOST_NAMED);
        whole.missing_names =
            absent.map(|index| whole.unit.child(Portion { index, ..part }).to_string()).collect();
        for mut cover in units.into_values() {
            let pending = cover.states.iter_mut().flat_map(|state| &mut state.pending);
            pending.for_each(|node| node.share /= part.count as f64);
            whole.states.append(&mut cover.states);
            whole.nodes = whole.nodes.saturating_add(cover.nodes);
            whole.missing_count = whole.missing_count.saturating_add(cover.missing_count);
            whole.missing_names.append(&mut cover.missing_names);
            if whole.status == Status::Complete {
                whole.status = cover.status;
            }
        }
        whole.missing_names.truncate(MOST_NAMED);
        whole
    }

    fn require_whole(&self) -> Result<(), CheckpointError> {
        let names = self.missing_names.join(", ");
        let more = if self.missing_count > self.missing_names.len() { ", …" } else { "" };
        match self.missing_count {
            0 => Ok(()),
            1 => Err(CheckpointError(format!("cannot merge: unit {names} is missing"))),
            count => Err(CheckpointError(format!("cannot merge: {count} units are missing: {names}{more}"))),
        }
    }
}

impl Checkpoint {
    /// Joins the units of a run, finished or not, into the checkpoint of the whole search, in which
    /// each root appears once.
    ///
    /// A unit may be given twice, in two states, or beside the units that it was split into: the one
    /// that has come furthest counts.
    ///
    /// # Errors
    /// If a unit is missing or belongs to another run.
    pub fn merge(units: impl IntoIterator<Item = Self>) -> Result<Self, CheckpointError> {
        let mut units = units.into_iter().peekable();
        let first =
            units.peek().ok_or_else(|| CheckpointError("cannot merge: no unit is given".to_owned()))?;
        let problem = first.problem.clone();
        let first_name =
            first.source.as_ref().map_or("the first".to_owned(), |path| path.display().to_string());
        let mut by_depth: BTreeMap<usize, Vec<Cover>> = BTreeMap::new();
        for checkpoint in units {
            if !is_same_run(&checkpoint.problem, &problem) {
                return Err(checkpoint.error(format!("this unit belongs to another run than {first_name}")));
            }
            let Self { unit, status, state, .. } = checkpoint;
            let cover = Cover { status, nodes: state.nodes, states: vec![state], ..Cover::empty(unit) };
            by_depth.entry(cover.unit.0.len()).or_default().push(cover);
        }
        let mut covers = Vec::new();
        for depth in (0..=by_depth.keys().copied().max().unwrap_or(0)).rev() {
            covers = join_splits(covers);
            covers.extend(by_depth.remove(&depth).unwrap_or_default());
        }
        let best = covers.into_iter().max_by_key(Cover::advancement).expect("every unit leads to the whole");
        best.require_whole()?;
        Ok(Self::new(problem, Unit::default(), join_states(best.states), best.status))
    }
}

fn is_same_run(a: &Arc<Problem>, b: &Arc<Problem>) -> bool {
    Arc::ptr_eq(a, b) || (a.run == b.run && a.model_bytes == b.model_bytes)
}

/// Covers of the parents of these units.
fn join_splits(covers: Vec<Cover>) -> Vec<Cover> {
    let mut splits = BTreeMap::new();
    for mut cover in covers {
        let mut parent = std::mem::take(&mut cover.unit);
        let part = parent.0.pop().expect("only units below the whole are joined");
        let (.., units) =
            splits.entry((part.split, part.count)).or_insert((parent, part, BTreeMap::<usize, Cover>::new()));
        match units.entry(part.index) {
            Entry::Occupied(known) if known.get().advancement() >= cover.advancement() => {}
            entry => drop(entry.insert_entry(cover)),
        }
    }
    splits.into_values().map(|(parent, part, units)| Cover::of_split(parent, part, units)).collect()
}

fn join_states(mut states: Vec<State>) -> State {
    if states.len() == 1 {
        return states.remove(0);
    }
    let mut whole = State::empty(common_precision(&states));
    // A root that one unit could not prove must not stand in the way of another's proof.
    let roots = states.iter().flat_map(|state| state.findings.roots());
    let (proved, unproved): (Vec<_>, Vec<_>) = roots.partition(|root| root.is_proved);
    proved.into_iter().chain(unproved).for_each(|root| whole.findings.add_root(root.clone()));
    for mut state in states {
        whole.pending.append(&mut state.pending);
        whole.findings.inner.append(&mut state.findings.inner);
        whole.findings.unknown.append(&mut state.findings.unknown);
        whole.nodes = whole.nodes.saturating_add(state.nodes);
        whole.evaluations = whole.evaluations.saturating_add(state.evaluations);
        whole.elapsed = whole.elapsed.saturating_add(state.elapsed);
    }
    whole
}

/// Units differ only if some have met a continuum where isolated roots were expected. The coarsest
/// `eps` then holds for all, and stays.
fn common_precision(states: &[State]) -> Precision {
    let first = states[0].precision.clone();
    if states.iter().all(|state| state.precision == first) {
        let is_open = states.iter().any(|state| !state.pending.is_empty());
        return if is_open { first } else { Precision { mode: Mode::Fixed, ..first } };
    }
    // An infinite `eps` that has produced no box is only the start of a paving.
    let chosen =
        states.iter().filter(|state| state.precision.eps.is_finite() || !state.findings.unknown.is_empty());
    let coarsest = chosen.map(|state| &state.precision).max_by(|a, b| a.eps.total_cmp(&b.eps));
    Precision { mode: Mode::Fixed, ..coarsest.cloned().unwrap_or(Precision { eps: DEFAULT_EPS, ..first }) }
}
