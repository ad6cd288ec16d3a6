//! Runs code once for each way through its branches, and joins the runs into a tree.

use std::cell::RefCell;

use super::graph::{Binary, Graph, Id, Node};

/// Code with more ways through it, or more branches on one, is left to run as it is.
const MOST_RUNS: usize = 96;
const MOST_BRANCHES: usize = 24;

/// A routine: code without loops, or one loop.
#[derive(Debug)]
pub struct Recording {
    /// What it computes.
    pub graph: Graph,
    /// For a loop, the carried registers of its first round.
    pub initial: Option<Vec<Id>>,
    /// Its branches.
    pub tree: Path,
}

/// A stretch of code without a branch.
#[derive(Debug)]
pub struct Path {
    /// Masks, one that [varies](Graph::varies) and one that does not. The kernel gives up if either is set anywhere.
    pub guards: [Option<Id>; 2],
    /// What follows.
    pub end: End,
}

/// How a [`Path`] ends.
#[derive(Debug)]
pub enum End {
    /// With the path on which the test fails, and that on which it holds.
    Branch(Test, Box<[Path; 2]>),
    /// The routine or the round is over.
    Leaf(Leaf),
}

/// Whether a mask of two floats is set in any, or in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Test {
    pub mask: Id,
    pub needs_all: bool,
}

/// The results of one way through a routine.
#[derive(Debug)]
pub struct Leaf {
    /// Links to cells, and what to write there. Every cell is read before any is written.
    pub stores: Vec<(u32, Id)>,
    /// What to leave in the first registers.
    pub carried: Vec<Id>,
    /// Where to go on.
    pub next: Next,
}

/// Where a kernel goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// With the following routine.
    Following,
    /// With the routine that this one was told to skip to.
    Skip,
    /// With another round of this one.
    Again,
    /// Nowhere, as the box holds no solution.
    Refuted,
    /// Nowhere, as the case is one for the caller's own code.
    GivenUp,
}

impl From<Next> for Leaf {
    fn from(next: Next) -> Self {
        Self { stores: Vec::new(), carried: Vec::new(), next }
    }
}

#[derive(Default)]
pub(super) struct Recorder {
    pub(super) graph: Graph,
    pub(super) initial: Option<Vec<Id>>,
    /// The answers for the first tests of this run. The others fail.
    answers: Vec<bool>,
    /// The tests of this run, each with the guards before it, and the guards since the last.
    tests: Vec<(Test, [Option<Id>; 2])>,
    guards: [Option<Id>; 2],
    /// The result of each operation of the run so far, and of the last run beyond that while both go the same way.
    results: Vec<Id>,
    position: usize,
    /// How many tests there have been since this run did what no kernel can, if it has.
    tests_since_lost: Option<usize>,
}

thread_local! {
    static RECORDER: RefCell<Recorder> = RefCell::default();
}

#[inline(always)]
pub(super) fn with<T>(body: impl FnOnce(&mut Recorder) -> T) -> T {
    RECORDER.with_borrow_mut(body)
}

impl Recorder {
    #[inline]
    pub(super) fn add(&mut self, node: Node) -> Id {
        if self.position == self.results.len() {
            self.results.push(self.graph.add(node));
        }
        self.position += 1;
        self.results[self.position - 1]
    }

    pub(super) fn give_up(&mut self) {
        self.tests_since_lost.get_or_insert(0);
    }

    pub(super) fn guard(&mut self, mask: Id) {
        let guard = &mut self.guards[usize::from(!self.graph.varies(mask))];
        *guard = Some(guard.map_or(mask, |earlier| self.graph.add(Node::Binary(Binary::Or, earlier, mask))));
    }

    pub(super) fn answer(&mut self, test: Test) -> bool {
        if let Some(bits) = self.graph.constant(test.mask) {
            let [first, second] = bits.map(|bits| bits >> 63 != 0);
            return if test.needs_all { first && second } else { first || second };
        }
        if self.tests.len() == MOST_BRANCHES {
            self.give_up();
        }
        if let Some(count) = &mut self.tests_since_lost {
            // Answers without a pattern end any loop of the code's own.
            *count += 1;
            return count.count_ones().is_multiple_of(2);
        }
        let position = self.tests.iter().position(|(known, _)| *known == test).unwrap_or_else(|| {
            self.tests.push((test, std::mem::take(&mut self.guards)));
            // This is where the run parts from the last one.
            if self.tests.len() == self.answers.len() {
                self.results.truncate(self.position);
            }
            self.tests.len() - 1
        });
        self.answers.get(position).is_some_and(|&answer| answer)
    }
}

/// Records what `body` does with [`Whole`](super::Whole) and [`Split`](super::Split) intervals. It must do the
/// same each time that its tests get the same answers. It is `None` if there are too many ways through it.
pub fn record(body: &mut dyn FnMut() -> Leaf) -> Option<Recording> {
    RECORDER.set(Recorder { graph: Graph::new(), ..Recorder::default() });
    let mut explorer = Explorer { body, runs: 0, initial: None };
    let tree = explorer.path(Vec::new());
    let graph = RECORDER.take().graph;
    Some(Recording { graph, tree: tree?, initial: explorer.initial })
}

struct Explorer<'a> {
    body: &'a mut dyn FnMut() -> Leaf,
    runs: usize,
    initial: Option<Vec<Id>>,
}

impl Explorer<'_> {
    /// The code that follows these answers.
    fn path(&mut self, answers: Vec<bool>) -> Option<Path> {
        self.runs = Some(self.runs + 1).filter(|&runs| runs <= MOST_RUNS)?;
        with(|it| {
            (it.answers, it.guards, it.position, it.tests_since_lost) = (answers.clone(), [None; 2], 0, None)
        });
        let leaf = (self.body)();
        let (tests, guards, initial, is_lost) = with(|it| {
            (std::mem::take(&mut it.tests), it.guards, it.initial.take(), it.tests_since_lost.is_some())
        });
        let mut path = if is_lost {
            Path { guards: [None; 2], end: End::Leaf(Next::GivenUp.into()) }
        } else {
            // A loop has one start.
            if initial.is_some_and(|initial| *self.initial.get_or_insert(initial.clone()) != initial) {
                return None;
            }
            Path { guards, end: End::Leaf(leaf) }
        };
        for (position, (test, guards)) in tests.into_iter().enumerate().skip(answers.len()).rev() {
            let mut answers = answers.clone();
            answers.resize(position, false);
            answers.push(true);
            path = Path { guards, end: End::Branch(test, [path, self.path(answers)?].into()) };
        }
        Some(path)
    }
}
