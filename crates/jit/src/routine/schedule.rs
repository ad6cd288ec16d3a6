//! Puts the nodes of a recording in order: each on the paths that need it, and before the loop if it does not vary.

use boxshave_interval::record::{End, Graph, Id, Leaf, Next, Node, Path, Recording, Test};

/// One thing to do. The steps of a branch are followed by those of one path and then those of the other.
pub(super) enum Step<'a> {
    Compute(Id),
    /// Gives up if the mask is set.
    Guard(Id),
    /// Puts the first of these in slots and the others in the carried registers, and starts the loop.
    Loop(Vec<Id>, &'a [Id]),
    /// The first path is for this answer, and the other starts at `other`.
    Branch {
        test: Test,
        answer: bool,
        other: usize,
    },
    Leaf(&'a Leaf),
}

pub(super) struct Schedule<'a> {
    graph: &'a Graph,
    pub(super) steps: Vec<Step<'a>>,
    /// Each node with the position of a step that reads it.
    reads: Vec<(Id, u32)>,
    is_loop: bool,
}

/// For each node, the positions of the steps that read it, in order.
pub(super) struct Uses {
    starts: Vec<u32>,
    positions: Vec<u32>,
}

impl Uses {
    pub(super) fn of(&self, id: Id) -> &[u32] {
        &self.positions[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }
}

impl<'a> Schedule<'a> {
    pub(super) fn new(Recording { graph, initial, tree }: &'a Recording) -> Self {
        let (steps, reads) = (Vec::with_capacity(graph.count()), Vec::with_capacity(2 * graph.count()));
        let mut schedule = Self { graph, steps, reads, is_loop: initial.is_some() };
        let is_given = |id| matches!(graph.node(id), Node::Constant(_) | Node::Carried(_));
        let mut is_known: Vec<bool> = (0..graph.count() as Id).map(is_given).collect();
        if let Some(initial) = initial {
            let (mut is_read, mut fixed_guards) = (vec![false; graph.count()], Vec::new());
            mark_roots(tree, &mut is_read, &mut fixed_guards);
            for id in (0..graph.count() as Id).rev() {
                if is_read[id as usize] && graph.varies(id) {
                    graph.node(id).operands().for_each(|operand| is_read[operand as usize] = true);
                }
            }
            let is_invariant = |&id: &Id| is_read[id as usize] && !graph.varies(id) && !is_given(id);
            let invariants: Vec<Id> = (0..graph.count() as Id).filter(is_invariant).collect();
            let results: Vec<Id> = invariants.iter().chain(initial).copied().collect();
            schedule.compute(&results, &fixed_guards, &mut is_known);
            schedule.push(Step::Loop(invariants, initial), results);
        }
        schedule.follow(tree, is_known);
        schedule
    }

    pub(super) fn uses(&self) -> Uses {
        let mut starts = vec![0; self.graph.count() + 1];
        self.reads.iter().for_each(|&(id, _)| starts[id as usize] += 1);
        (1..starts.len()).for_each(|id| starts[id] += starts[id - 1]);
        let mut positions = vec![0; self.reads.len()];
        for &(id, position) in self.reads.iter().rev() {
            starts[id as usize] -= 1;
            positions[starts[id as usize] as usize] = position;
        }
        Uses { starts, positions }
    }

    fn push(&mut self, step: Step<'a>, operands: impl IntoIterator<Item = Id>) {
        self.reads.extend(operands.into_iter().map(|id| (id, self.steps.len() as u32)));
        self.steps.push(step);
    }

    /// Computes these nodes and checks these guards, in the order in which they were recorded.
    fn compute(&mut self, results: &[Id], guards: &[Id], is_known: &mut [bool]) {
        let (mut open, mut needed): (Vec<Id>, _) =
            (guards.iter().chain(results).copied().collect(), Vec::new());
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut is_known[id as usize], true) {
                needed.push(id);
                open.extend(self.graph.node(id).operands());
            }
        }
        needed.sort_unstable();
        needed.into_iter().for_each(|id| self.push(Step::Compute(id), self.graph.node(id).operands()));
        guards.iter().for_each(|&mask| self.push(Step::Guard(mask), [mask]));
    }

    fn follow(&mut self, path: &'a Path, mut is_known: Vec<bool>) {
        let results = results_of(path);
        // A loop has checked the guards that do not vary before its first round.
        let guards: Vec<Id> =
            path.guards[..if self.is_loop { 1 } else { 2 }].iter().flatten().copied().collect();
        self.compute(&results, &guards, &mut is_known);
        match &path.end {
            End::Leaf(leaf) => self.push(Step::Leaf(leaf), results),
            End::Branch(test, paths) => {
                let (position, answer) = (self.steps.len(), likelihood(&paths[1]) > likelihood(&paths[0]));
                self.push(Step::Branch { test: *test, answer, other: 0 }, results);
                let [first, second] = [answer, !answer].map(|answer| &paths[usize::from(answer)]);
                self.follow(first, is_known.clone());
                self.steps[position] = Step::Branch { test: *test, answer, other: self.steps.len() };
                self.follow(second, is_known);
            }
        }
    }
}

fn results_of(path: &Path) -> Vec<Id> {
    match &path.end {
        End::Branch(test, _) => vec![test.mask],
        End::Leaf(leaf) => {
            leaf.stores.iter().map(|&(_, id)| id).chain(leaf.carried.iter().copied()).collect()
        }
    }
}

/// Marks what a loop's tree reads, and collects its guards that do not vary.
fn mark_roots(path: &Path, is_read: &mut [bool], fixed_guards: &mut Vec<Id>) {
    path.guards[0].into_iter().chain(results_of(path)).for_each(|id| is_read[id as usize] = true);
    fixed_guards.extend(path.guards[1].filter(|guard| !fixed_guards.contains(guard)));
    if let End::Branch(_, paths) = &path.end {
        paths.iter().for_each(|path| mark_roots(path, is_read, fixed_guards));
    }
}

/// A rank for how often a path is taken. The likelier path of a branch is reached without a jump.
fn likelihood(path: &Path) -> u8 {
    match &path.end {
        End::Branch(_, paths) => paths.iter().map(likelihood).max().unwrap_or(0),
        End::Leaf(leaf) => match leaf.next {
            Next::Refuted | Next::GivenUp => 0,
            Next::Skip => 1,
            Next::Following => 2,
            Next::Again => 3,
        },
    }
}
