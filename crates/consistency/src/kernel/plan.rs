//! Lays out the revision of a constraint as a list of tasks.
//!
//! The terms that read the same variables form a part. A pass from the last part to the first evaluates each, and keeps
//! the sum of those after it. A pass forward then narrows each variable at its first part, where the rest of the
//! constraint is the running total plus that sum. So a constraint of k terms takes about 2 k tasks.

use boxshave_expr::Slot;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::outline::{Cell, Outline, Term};
use super::piece::{Links, Piece, Program, Step};
use super::tasks::Task;

/// Each variable of a term evaluates the whole term, so a wider one is left to the code that shares that work.
const MOST_VARIABLES_OF_TERM: usize = 12;
/// Where the parts of many variables interleave, the sums of the parts between them are the work. So many cells are
/// added by one task, and the plan may have so many links for each term.
const CELLS_PER_SUM: usize = 8;
const MOST_LINKS_PER_TERM: usize = 200;
/// A part that costs less is evaluated again sooner than a branch on its variables is predicted.
const LEAST_COST_TO_WATCH: usize = 4;

type Variables = SmallVec<[Slot; 4]>;

struct Part {
    variables: Variables,
    terms: SmallVec<[Term; 2]>,
    program: Program,
    links: Links,
    /// A bit for each link that is watched for changes.
    watched: u64,
    /// Holds its value. The next cell holds the sum of the constant and the later parts, and those after it what the
    /// watched links were.
    value: Cell,
}

#[derive(Default)]
pub(super) struct Layout {
    /// Each distinct task, with its number of links.
    pub(super) tasks: Vec<(Task, usize)>,
    positions: FxHashMap<Task, usize>,
    /// For each task, the one that was last called after it. Trying that first saves most of the hashing.
    successors: Vec<usize>,
    /// The position of a task, the end of its links, and how many calls it may skip.
    pub(super) calls: Vec<(usize, usize, usize)>,
    pub(super) links: Vec<Cell>,
    pub(super) cells: Cell,
    /// How many of the variables to narrow occur more than once.
    pub(super) repeated: usize,
    /// The steps of all the programs that are shaved, and their number.
    pub(super) shaved: (usize, usize),
}

impl Layout {
    /// It is `None` if a kernel would not suit the constraint.
    pub(super) fn new(outline: &Outline) -> Option<Self> {
        let is_repeated = repeated_variables(outline);
        let (calls, links) =
            (Vec::with_capacity(3 * outline.terms.len()), Vec::with_capacity(12 * outline.terms.len()));
        let mut layout = Self { cells: outline.cells, calls, links, ..Self::default() };
        let parts = layout.parts(outline, &is_repeated)?;
        let mut own: Vec<SmallVec<[usize; 2]>> = vec![SmallVec::new(); is_repeated.len()];
        for (position, part) in parts.iter().enumerate() {
            part.variables.iter().for_each(|&variable| own[variable as usize].push(position));
        }
        let mut order: Vec<usize> =
            (0..own.len()).filter(|&it| outline.targets[it] && !own[it].is_empty()).collect();
        order.sort_by_key(|&variable| (own[variable][0], !is_repeated[variable]));

        layout.call(Task::Start, &[outline.outermost().0]);
        for part in parts.iter().rev() {
            layout.evaluate(part, true);
        }
        layout.call(Task::Check, &[]);

        let [own_sum, others, rest, kept_total] = [(); 4].map(|()| layout.new_cells(1));
        // The parts before `added` are in the total, and those up to `changed` may have narrowed since the first pass.
        let (mut added, mut changed) = (0, 0);
        for (rank, &variable) in order.iter().enumerate() {
            let (own, slot) = (&own[variable], variable as Slot);
            let (first, last) = (own[0], own[own.len() - 1].max(changed));
            parts[added..first].iter().for_each(|part| layout.call(Task::Add, &[part.value]));
            added = first;
            let between =
                (first..=last).filter(|it| own.binary_search(it).is_err()).map(|it| parts[it].value);
            let others = layout.sum(between.chain([parts[last].value + 1]), others);
            if let ([_], &[term]) = (&own[..], &parts[first].terms[..])
                && term.slot == slot
            {
                let mut links: SmallVec<[Cell; 4]> = smallvec![slot, parts[first].value, others];
                links.extend(term.factor.map(|(cell, _)| cell));
                let factor = term.factor.map(|(_, is_point)| is_point);
                layout.call(Task::Line { is_negative: term.is_negative, factor }, &links);
                added += 1;
                continue;
            }
            let own_sum = layout.sum(own.iter().map(|&it| parts[it].value), own_sum);
            let start = layout.calls.len();
            layout.call(Task::Prepare, &[own_sum, others, rest, kept_total]);
            let terms = own.iter().flat_map(|&it| parts[it].terms.iter().copied());
            let Piece { program, links, .. } = Piece::new(outline, Some(slot), Some(rest), terms)?;
            layout.shaved = (layout.shaved.0 + program.len(), layout.shaved.1 + 1);
            layout.call(Task::Shave(program), &links);
            layout.call(Task::Resume, &[slot, kept_total]);
            // Narrowing a variable that occurs once takes nothing from the range that the others can use.
            if is_repeated[variable] && rank + 1 < order.len() {
                own.iter().for_each(|&position| layout.evaluate(&parts[position], false));
                changed = last;
            }
            layout.calls[start].2 = layout.calls.len() - start - 1;
            layout.repeated += usize::from(is_repeated[variable]);
            if layout.links.len() > MOST_LINKS_PER_TERM * outline.terms.len() {
                return None;
            }
        }
        Some(layout)
    }

    /// The parts, with those of repeated variables first. Narrowing these helps the others.
    fn parts(&mut self, outline: &Outline, is_repeated: &[bool]) -> Option<Vec<Part>> {
        let mut read: Vec<Variables> = (0..is_repeated.len() as Slot).map(|slot| smallvec![slot]).collect();
        for &operation in &outline.operations[..outline.operations.len() - 1] {
            let mut variables = Variables::new();
            outline
                .operands(operation)
                .for_each(|it| read[it as usize].iter().for_each(|&slot| variables.push(slot)));
            variables.sort_unstable();
            variables.dedup();
            read.push(Some(variables).filter(|it| it.len() <= MOST_VARIABLES_OF_TERM)?);
        }
        let variables = |term: &Term| &read[term.slot as usize][..];
        let mut terms = outline.outermost().1.to_vec();
        terms.sort_by_cached_key(|term| {
            (!variables(term).iter().any(|&it| is_repeated[it as usize]), variables(term))
        });
        let mut parts = Vec::with_capacity(terms.len());
        for terms in terms.chunk_by(|a, b| variables(a) == variables(b)) {
            parts.push(self.part(outline, variables(&terms[0]), terms)?);
        }
        Some(parts)
    }

    fn part(&mut self, outline: &Outline, variables: &[Slot], terms: &[Term]) -> Option<Part> {
        let Piece { program, links, .. } = Piece::new(outline, None, None, terms.iter().copied())?;
        let is_watched = program.iter().map(cost).sum::<usize>() >= LEAST_COST_TO_WATCH && links.len() <= 64;
        let watched =
            (0..).zip(&links).filter(|&(_, &cell)| is_watched && (cell as usize) < outline.targets.len());
        let watched: u64 = watched.map(|(link, _)| 1 << link).sum();
        let value = self.new_cells(2 + watched.count_ones() as usize);
        let (variables, terms) = (SmallVec::from_slice(variables), SmallVec::from_slice(terms));
        Some(Part { variables, terms, program, links, watched, value })
    }

    fn new_cells(&mut self, count: usize) -> Cell {
        self.cells += count as Cell;
        self.cells - count as Cell
    }

    fn call(&mut self, task: Task, links: &[Cell]) {
        let previous = self.calls.last().map(|&(position, ..)| position);
        let guess = previous.map(|it| self.successors[it]).filter(|&it| self.tasks[it].0 == task);
        let position = guess.or_else(|| self.positions.get(&task).copied()).unwrap_or_else(|| {
            self.positions.insert(task.clone(), self.tasks.len());
            self.tasks.push((task, links.len()));
            self.successors.push(0);
            self.tasks.len() - 1
        });
        if let Some(previous) = previous {
            self.successors[previous] = position;
        }
        self.links.extend_from_slice(links);
        self.calls.push((position, self.links.len(), 0));
    }

    /// Evaluates a part. The first pass also `adds` it to the total.
    fn evaluate(&mut self, part: &Part, adds: bool) {
        let mut links = Links::from_slice(&part.links);
        links.push(part.value);
        let later_sum = part.value + 1;
        for cell in later_sum + u32::from(!adds)..=later_sum + part.watched.count_ones() {
            links.push(cell);
        }
        self.call(
            Task::Evaluate { program: Program::from_slice(&part.program), watched: part.watched, adds },
            &links,
        );
    }

    /// A cell that holds the sum of these, which is `scratch` unless there is only one.
    fn sum(&mut self, mut cells: impl Iterator<Item = Cell>, scratch: Cell) -> Cell {
        let mut total = cells.next().expect("a sum has a cell");
        loop {
            let Some(next) = cells.next() else { return total };
            let mut links: Links =
                std::iter::once(next).chain(cells.by_ref().take(CELLS_PER_SUM - 2)).collect();
            links.extend([total, scratch]);
            self.call(Task::Sum(links.len() as u8 - 1), &links);
            total = scratch;
        }
    }
}

/// About the instructions of a step, in units of an interval sum and its load.
fn cost(step: &Step) -> usize {
    match step {
        Step::Argument | Step::Cell | Step::Point | Step::Neg(_) => 0,
        Step::Add(..) | Step::Sub(..) | Step::Scale(..) => 1,
        Step::Power(_, 1..) => 2,
        Step::Mul(..) => 4,
        Step::Div(..) | Step::Power(..) | Step::Function(..) => 20,
    }
}

fn repeated_variables(outline: &Outline) -> Vec<bool> {
    let count = outline.targets.len();
    let mut paths = vec![0_u8; count + outline.operations.len()];
    paths[count + outline.operations.len() - 1] = 1;
    for (index, &operation) in outline.operations.iter().enumerate().rev() {
        let through = paths[count + index];
        outline
            .operands(operation)
            .for_each(|it| paths[it as usize] = paths[it as usize].saturating_add(through));
    }
    paths[..count].iter().map(|&paths| paths > 1).collect()
}
