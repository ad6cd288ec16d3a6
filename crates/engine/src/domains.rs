//! The box being narrowed, with a trail of its changes.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::observer::Recorder;
use crate::{BuildError, Infeasible};

pub(crate) type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// The work, in interval operations, between two looks at the interrupt.
const POLL_PERIOD: u64 = 1 << 15;
/// What each call of `should_stop` counts for, since a contractor need not record its work.
const POLL_CHARGE: u64 = 1 << 9;

/// The current domain of every variable. A contractor can narrow them and never widen them.
///
/// ```
/// # use boxshave_engine::{Infeasible, Model};
/// # use boxshave_interval::Interval;
/// let mut model = Model::new();
/// let x = model.var("x", 0..=10);
/// let mut domains = model.domains();
///
/// // Narrowing intersects.
/// domains.narrow(x, Interval::new(4.0, 99.0))?;
/// assert_eq!(domains[x], Interval::new(4.0, 10.0));
///
/// // A trial is undone, whether it fails or not.
/// let trial = domains.assume(x, Interval::new(4.0, 5.0), |domains| domains.narrow(x, 7.into()));
/// assert_eq!((trial, domains[x]), (Err(Infeasible), Interval::new(4.0, 10.0)));
/// # Ok::<(), Infeasible>(())
/// ```
#[derive(Clone)]
pub struct Domains {
    bounds: Vec<Interval>,
    is_integer: Arc<[bool]>,
    has_integers: bool,
    trail: Vec<Change>,
    frame: Frame,
    identity: Identity,
    frames_made: u64,
    /// How many trials are open. Their reductions are undone, so the trace leaves them out.
    trials: u32,
    work: u64,
    evaluations: u64,
    next_poll: u64,
    /// The work at which the present propagation is to end.
    last_work: u64,
    is_stopped: bool,
    pub(crate) interrupt: Option<Interrupt>,
    pub(crate) recorder: Option<Box<Recorder>>,
    /// What the wrappers of `watch.rs` have seen.
    pub(crate) has_failed_in_probe: bool,
    pub(crate) mistake: Option<BuildError>,
}

#[derive(Clone, Copy)]
struct Change {
    var: Var,
    before: Interval,
}

/// The stretch of the trail that propagation has to catch up with.
#[derive(Clone, Copy)]
struct Frame {
    start: usize,
    /// Nothing is known to have been propagated, so every contractor must run.
    is_fresh: bool,
    serial: u64,
}

/// Tells one `Domains` from every other, its clones included.
struct Identity(u64);

impl Identity {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::new()
    }
}

/// A moment in the life of [`Domains`], to measure later reductions from.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

/// A [`Mark`] that a contractor may keep from one call to the next; see [`Domains::mark_of`].
#[derive(Clone, Copy, Debug)]
pub struct Bookmark {
    identity: u64,
    frame: u64,
    mark: Mark,
}

/// The share of `before` that narrowing to `after` removed, from 0 to 1. For an unbounded domain
/// it is 1 if a bound became finite, and else how far the finite bound moved relative to its size.
#[inline]
pub fn shrinkage(before: Interval, after: Interval) -> f64 {
    let width = before.hi() - before.lo();
    if after.is_empty() {
        1.0
    } else if width.is_finite() {
        if width > 0.0 { ((after.lo() - before.lo()) + (before.hi() - after.hi())) / width } else { 0.0 }
    } else {
        let moved = |from: f64, to: f64| match from {
            _ if from == to => 0.0,
            _ if from.is_infinite() => 1.0,
            _ => ((to - from).abs() / from.abs().max(to.abs())).min(1.0),
        };
        moved(before.lo(), after.lo()).max(moved(before.hi(), after.hi()))
    }
}

impl Domains {
    pub(crate) fn new(bounds: Vec<Interval>, is_integer: Arc<[bool]>) -> Self {
        Self {
            bounds,
            has_integers: is_integer.contains(&true),
            is_integer,
            trail: Vec::new(),
            frame: Frame { start: 0, is_fresh: true, serial: 0 },
            identity: Identity::new(),
            frames_made: 0,
            trials: 0,
            work: 0,
            evaluations: 0,
            next_poll: POLL_PERIOD,
            last_work: u64::MAX,
            is_stopped: false,
            interrupt: None,
            recorder: None,
            has_failed_in_probe: false,
            mistake: None,
        }
    }

    /// Every domain, in declaration order.
    #[inline]
    pub fn as_slice(&self) -> &[Interval] {
        &self.bounds
    }

    /// Intersects a variable's domain with `to`, rounding inward for an integer.
    ///
    /// # Errors
    /// [`Infeasible`] if nothing is left.
    #[inline]
    pub fn narrow(&mut self, var: Var, to: Interval) -> Result<(), Infeasible> {
        let before = self.bounds[var.index()];
        let mut after = before.intersect(to);
        if after.is_empty() {
            return Err(Infeasible);
        }
        if after == before {
            return Ok(());
        }
        if self.is_integer.get(var.index()) == Some(&true) {
            after = after.integers();
            if after.is_empty() {
                return Err(Infeasible);
            }
        }
        self.bounds[var.index()] = after;
        self.trail.push(Change { var, before });
        if let Some(recorder) = &mut self.recorder {
            let is_lasting = self.trials == 0 && var.index() < self.is_integer.len();
            recorder.narrowed(var, before, after, is_lasting);
        }
        Ok(())
    }

    /// [Narrows](Self::narrow) each variable to the interval at its position. It is quicker than a call for each.
    ///
    /// # Errors
    /// [`Infeasible`] if nothing is left of one.
    #[inline(always)]
    pub fn narrow_each(&mut self, variables: &[Var], to: &[Interval]) -> Result<(), Infeasible> {
        let mut pairs = variables.iter().zip(to);
        if self.has_integers || self.recorder.is_some() {
            return pairs.try_for_each(|(&var, &to)| self.narrow(var, to));
        }
        for (&var, &to) in pairs {
            let before = self.bounds[var.index()];
            let after = before.intersect(to);
            if after.is_empty() {
                return Err(Infeasible);
            }
            self.bounds[var.index()] = after;
            // Which have narrowed cannot be predicted, so this does without a branch.
            let length = self.trail.len();
            self.trail.push(Change { var, before });
            self.trail.truncate(length + usize::from(after != before));
        }
        Ok(())
    }

    /// The present moment.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Each reduction since `mark`, oldest first, as the variable and its domain before.
    /// A variable may come several times.
    #[inline]
    pub fn changes_since(&self, mark: Mark) -> impl Iterator<Item = (Var, Interval)> {
        self.trail.get(mark.0..).unwrap_or_default().iter().map(|change| (change.var, change.before))
    }

    /// The largest [`shrinkage`] of any variable since `mark`.
    pub fn shrinkage_since(&self, mark: Mark) -> f64 {
        self.changes_since(mark).map(|(var, before)| shrinkage(before, self[var])).fold(0.0, f64::max)
    }

    /// Runs `trial` and then undoes what it narrowed. Every contractor in it starts awake.
    pub fn probe<R>(&mut self, trial: impl FnOnce(&mut Self) -> R) -> R {
        self.trial(true, trial)
    }

    /// Runs `trial` with `var` narrowed to `slice`, and then undoes it all. Only the variable's
    /// neighbours start awake.
    ///
    /// # Errors
    /// [`Infeasible`] if the slice is, in which case the domains stay valid.
    #[inline]
    pub fn assume<R>(
        &mut self,
        var: Var,
        slice: Interval,
        trial: impl FnOnce(&mut Self) -> Result<R, Infeasible>,
    ) -> Result<R, Infeasible> {
        self.trial(false, |domains| domains.narrow(var, slice).and_then(|()| trial(domains)))
    }

    #[inline]
    fn trial<R>(&mut self, is_fresh: bool, trial: impl FnOnce(&mut Self) -> R) -> R {
        let (outer, start) = (self.frame, self.trail.len());
        self.open_frame(start, is_fresh);
        self.trials += 1;
        let result = trial(self);
        self.trials -= 1;
        for change in self.trail.drain(start..).rev() {
            self.bounds[change.var.index()] = change.before;
        }
        self.frame = outer;
        result
    }

    /// Runs `body` with `count` more real variables after the last one, each over all the reals.
    /// It is for contractors that work on a reformulation; see
    /// [`Context::build_for`](crate::Context::build_for).
    pub fn with_auxiliaries<R>(&mut self, count: usize, body: impl FnOnce(&mut Self) -> R) -> R {
        let first = self.bounds.len();
        self.bounds.resize(first + count, Interval::ENTIRE);
        self.extended_from(first, (first..first + count).map(Var::from_index), body)
    }

    /// As [`with_auxiliaries`](Self::with_auxiliaries), with bounds that an earlier call found on a box that
    /// holds this one. `changed` lists the variables that have narrowed since, whose readers wake.
    pub fn with_known_auxiliaries<R>(
        &mut self,
        known: &[Interval],
        changed: impl IntoIterator<Item = Var>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.bounds.extend_from_slice(known);
        self.extended_from(self.bounds.len() - known.len(), changed, body)
    }

    fn extended_from<R>(
        &mut self,
        first: usize,
        woken: impl IntoIterator<Item = Var>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let start = self.trail.len();
        self.open_frame(self.frame.start, self.frame.is_fresh);
        self.trail.extend(woken.into_iter().map(|var| Change { var, before: self.bounds[var.index()] }));
        let mut wake_ups = self.trail.len() - start;
        let result = body(self);
        self.bounds.truncate(first);
        self.retain_changes(start, |var| {
            let is_change = wake_ups == 0;
            wake_ups = wake_ups.saturating_sub(1);
            is_change && var.index() < first
        });
        result
    }

    /// Counts `evaluations` passes over a tape that took `operations` interval operations in all.
    /// Adaptive strategies weigh contractors by this, which keeps a run repeatable.
    #[inline]
    pub fn record_work(&mut self, evaluations: u64, operations: usize) {
        self.evaluations += evaluations;
        self.work += operations as u64;
    }

    /// The interval operations recorded so far.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The evaluations recorded so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Whether the caller wants propagation to end now, as on a timeout. It is cheap to ask.
    #[inline]
    pub fn should_stop(&mut self) -> bool {
        self.next_poll = self.next_poll.saturating_sub(POLL_CHARGE);
        if self.work >= self.next_poll {
            self.next_poll = self.work + POLL_PERIOD;
            self.is_stopped = self.work >= self.last_work || self.is_interrupted();
        }
        self.is_stopped
    }

    /// As [`should_stop`](Self::should_stop), for code that is reading the domains. It may read a clock at each call.
    pub fn is_interrupted(&self) -> bool {
        self.is_stopped || self.interrupt.as_ref().is_some_and(|stop| stop())
    }

    pub(crate) fn clear_counts(&mut self) {
        self.evaluations = 0;
        if let Some(recorder) = &mut self.recorder {
            recorder.stats.clear();
        }
    }

    pub(crate) fn was_stopped(&self) -> bool {
        self.is_stopped
    }

    /// Takes on the interrupt of the domains that these work for.
    pub(crate) fn share_interrupt(&mut self, other: &Self) {
        // Threads share the interrupt, and would contend for its count at each clone.
        if !matches!((&self.interrupt, &other.interrupt), (Some(own), Some(other)) if Arc::ptr_eq(own, other))
        {
            self.interrupt.clone_from(&other.interrupt);
        }
    }

    pub(crate) fn clear_stop(&mut self) {
        self.is_stopped = false;
    }

    pub(crate) fn stop_after(&mut self, work: u64) {
        self.last_work = self.work.saturating_add(work);
    }

    pub(crate) fn is_in_trial(&self) -> bool {
        self.trials > 0
    }

    /// Replaces the box. With `changed`, only that variable's neighbours start awake.
    pub(crate) fn load(&mut self, bounds: &[Interval], changed: Option<Var>) {
        self.bounds.copy_from_slice(bounds);
        self.trail.clear();
        self.open_frame(0, changed.is_none());
        self.trail.extend(changed.map(|var| Change { var, before: Interval::ENTIRE }));
    }

    /// Replaces the box by one of any length.
    pub(crate) fn load_any(&mut self, bounds: &[Interval]) {
        self.bounds.resize(bounds.len(), Interval::ENTIRE);
        self.load(bounds, None);
    }

    pub(crate) fn is_at_start_of_probe(&self) -> bool {
        self.trials > 0 && self.frame.is_fresh && self.trail.len() == self.frame.start
    }

    /// A moment at which the box had been propagated, as before the last split or
    /// [`assume`](Self::assume). A scheduler need wake only the readers of what has changed since.
    /// It is `None` if every contractor must run.
    #[inline]
    pub fn last_propagated(&self) -> Option<Mark> {
        (!self.frame.is_fresh).then_some(Mark(self.frame.start))
    }

    /// The present moment, for a later call.
    #[inline]
    pub fn bookmark(&self) -> Bookmark {
        Bookmark { identity: self.identity.0, frame: self.frame.serial, mark: self.mark() }
    }

    /// The bookmark's moment, if these domains have done nothing but narrow since.
    #[inline]
    pub fn mark_of(&self, bookmark: Bookmark) -> Option<Mark> {
        ((bookmark.identity, bookmark.frame) == (self.identity.0, self.frame.serial)).then_some(bookmark.mark)
    }

    #[inline]
    fn open_frame(&mut self, start: usize, is_fresh: bool) {
        self.frames_made += 1;
        self.frame = Frame { start, is_fresh, serial: self.frames_made };
    }

    /// Keeps memory bounded in a long loop: once the trail after `mark` is long, only the oldest
    /// change of each variable stays. Earlier marks remain valid.
    #[inline]
    pub fn compact_since(&mut self, mark: Mark) {
        if self.trail.len() - mark.0 > 4 * self.bounds.len() + 4096 {
            let mut is_new = vec![true; self.bounds.len()];
            self.retain_changes(mark.0, |var| std::mem::take(&mut is_new[var.index()]));
        }
    }

    fn retain_changes(&mut self, start: usize, mut keep: impl FnMut(Var) -> bool) {
        self.trail.extract_if(start.., |change| !keep(change.var)).for_each(drop);
        self.open_frame(self.frame.start, self.frame.is_fresh);
    }
}

impl Index<Var> for Domains {
    type Output = Interval;

    #[inline]
    fn index(&self, var: Var) -> &Interval {
        &self.bounds[var.index()]
    }
}

impl fmt::Debug for Domains {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bounds.fmt(f)
    }
}
