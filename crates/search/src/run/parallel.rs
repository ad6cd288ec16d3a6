//! Searching on several threads. Each works through its own boxes, and gives one away when another
//! has run out.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use boxshave_interval::check_environment;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::SolveError;
use crate::run::shared::Shared;
use crate::run::worker::Worker;
use crate::store::Node;

/// `bc3revise` recurses once for each binade.
const STACK_BYTES: usize = 16 << 20;

/// Turns a panic into an error. Whatever `body` worked on must not be used after one.
pub(crate) fn catching<T>(body: impl FnOnce() -> T) -> Result<T, SolveError> {
    catch_unwind(AssertUnwindSafe(body)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
        SolveError::Panicked(text.unwrap_or("no message").to_owned())
    })
}

/// Refuses a thread on which the arithmetic would be wrong.
pub(crate) fn check_thread() -> Result<(), SolveError> {
    check_environment().map_err(|error| SolveError::Setting(error.to_string()))
}

/// The calling thread, and a pool of the others that starts on demand.
pub(crate) struct Threads {
    wanted: Option<usize>,
    pool: Option<ThreadPool>,
}

impl Threads {
    pub(crate) fn new(wanted: Option<usize>) -> Self {
        Self { wanted, pool: None }
    }

    /// Whether there are other threads now. If the system refuses them, the search goes on alone.
    pub(crate) fn start(&mut self) -> bool {
        if self.wanted != Some(1) && self.pool.is_none() {
            // More threads than cores would only take turns.
            let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
            let others = self.wanted.map_or(cores, |wanted| wanted.min(cores)) - 1;
            let builder = ThreadPoolBuilder::new().num_threads(others).stack_size(STACK_BYTES);
            self.pool = (others > 0).then(|| builder.build().ok()).flatten();
        }
        self.keep(1 + self.pool.as_ref().map_or(0, ThreadPool::current_num_threads));
        self.pool.is_some()
    }

    /// Goes on with at most so many threads.
    pub(crate) fn keep(&mut self, count: usize) {
        self.wanted = Some(self.wanted.map_or(count, |wanted| wanted.min(count)));
        self.pool.take_if(|_| count == 1);
    }

    pub(crate) fn count(&self) -> usize {
        self.wanted.filter(|_| self.pool.is_some()).unwrap_or(1)
    }

    /// Runs the workers until all have run out of boxes, or one has a reason to pause.
    pub(crate) fn search(
        &self,
        workers: &mut [Worker],
        shared: &Shared,
        until: Option<Instant>,
    ) -> Result<(), SolveError> {
        let exchange = Exchange { workers: workers.len(), ..Exchange::default() };
        let work = |worker: &mut Worker| {
            let result = check_thread().and_then(|()| catching(|| exchange.work(worker, shared, until)));
            exchange.close(result.err());
        };
        let (Some(pool), [first, others @ ..]) = (&self.pool, &mut *workers) else { return Ok(()) };
        pool.in_place_scope(|scope| {
            others.iter_mut().for_each(|worker| scope.spawn(|_| work(worker)));
            work(first);
        });
        let Desk { offered, error, .. } = std::mem::take(&mut *exchange.desk());
        error.map_or_else(|| catching(|| workers[0].receive(offered, shared)), Err)
    }
}

#[derive(Default)]
struct Desk {
    offered: Vec<Node>,
    idle: usize,
    error: Option<SolveError>,
}

#[derive(Default)]
struct Exchange {
    workers: usize,
    desk: Mutex<Desk>,
    changed: Condvar,
    /// Whether more threads are idle than boxes are offered.
    has_demand: AtomicBool,
    is_closed: AtomicBool,
}

impl Exchange {
    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, worker: &mut Worker, shared: &Shared, until: Option<Instant>) {
        while !self.is_closed.load(Relaxed) && !shared.should_pause(worker.frontier.len(), until) {
            if self.has_demand.load(Relaxed) && worker.frontier.len() > 1 {
                let mut desk = self.desk();
                desk.offered.extend(worker.frontier.pop_oldest());
                self.has_demand.store(desk.idle > desk.offered.len(), Relaxed);
                self.changed.notify_one();
            }
            if !worker.step(shared) {
                let Some(node) = self.wait_for_box() else { return };
                worker.receive([node], shared);
            }
        }
    }

    fn wait_for_box(&self) -> Option<Node> {
        let mut desk = self.desk();
        desk.idle += 1;
        while desk.offered.is_empty() {
            if desk.idle == self.workers || self.is_closed.load(Relaxed) {
                return None;
            }
            self.has_demand.store(true, Relaxed);
            desk = self.changed.wait(desk).unwrap_or_else(PoisonError::into_inner);
        }
        desk.idle -= 1;
        desk.offered.pop()
    }

    fn close(&self, error: Option<SolveError>) {
        let mut desk = self.desk();
        desk.error = desk.error.take().or(error);
        self.is_closed.store(true, Relaxed);
        self.changed.notify_all();
    }
}
