//! The routines that a revision is made of, as Rust code to record.
//!
//! A running total passes from each to the next in a register. On the way back over the parts it is the sum of the
//! later ones, and on the way forward that of the earlier ones.

use std::ops::ControlFlow::{Break, Continue};

use boxshave_expr::Projection;
use boxshave_interval::record::{Leaf, Next, Split, Whole};
use boxshave_interval::{Interval, Lanes};

use super::evaluation::{evaluate, value};
use super::piece::{Program, Step};
use crate::Rounds;

/// Each names its links, in order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Task {
    /// Starts the total at a cell.
    Start,
    /// Computes a part: the program's links, its value, and if it `adds`, the total before it is added. Last comes,
    /// for each of the links `watched`, what that was at the last evaluation.
    Evaluate { program: Program, watched: u64, adds: bool },
    /// Refutes a total that excludes 0, and starts the total again at 0.
    Check,
    /// Adds a cell to the total.
    Add,
    /// Writes the sum of so many cells to one more.
    Sum(u8),
    /// Narrows a variable that is a part by itself, and adds that part: the variable, the part, the later parts, and the
    /// coefficient if there is one, which may be one number.
    Line { is_negative: bool, factor: Option<bool> },
    /// Skips the shaving if the others leave room for any value of a variable's own parts: those parts, the later ones,
    /// and where to keep the rest and the total.
    Prepare,
    /// Runs the algorithm: the program's links, of which the first is the rest.
    Shave(Program),
    /// Refutes an empty domain, and takes the total up again: the variable, and where the total was kept.
    Resume,
}

fn leaf(next: Next, total: Whole, stores: &[(u32, Whole)]) -> Leaf {
    Leaf { stores: stores.iter().map(|&(link, x)| (link, x.id())).collect(), carried: vec![total.id()], next }
}

fn reads_a_cell(step: &&Step) -> bool {
    matches!(step, Step::Argument | Step::Cell | Step::Point)
}

impl Task {
    /// One way through it. `shave` does that for the algorithm.
    pub(super) fn run(&self, shave: &dyn Fn(&[Step]) -> Leaf) -> Leaf {
        let (total, cell) = (Whole::carried_in(), Whole::cell);
        match *self {
            Self::Start => leaf(Next::Following, cell(0), &[]),
            Self::Evaluate { ref program, watched, adds } => evaluate_part(program, watched, adds),
            Self::Check if total.excludes_zero().any() => Next::Refuted.into(),
            Self::Check => leaf(Next::Following, Whole::splat(Interval::ZERO), &[]),
            Self::Add => leaf(Next::Following, total + cell(0), &[]),
            Self::Sum(count) => {
                let sum = (1..count.into()).fold(cell(0), |sum, link| sum + cell(link));
                leaf(Next::Following, total, &[(count.into(), sum)])
            }
            Self::Line { is_negative, factor } => {
                let rest = total + cell(2);
                let scaled = if is_negative { rest } else { -rest };
                let root = factor.map_or(scaled, |is_point| {
                    scaled.unscale(if is_point { Whole::point(3) } else { cell(3) })
                });
                leaf(Next::Following, total + cell(1), &[(0, cell(0).intersect(root))])
            }
            Self::Prepare => match total + cell(1) {
                rest if cell(0).sticks_out_of(-rest).any() => {
                    leaf(Next::Following, total, &[(2, rest), (3, total)])
                }
                _ => leaf(Next::Skip, total, &[]),
            },
            Self::Shave(ref program) => shave(program),
            Self::Resume if cell(0).emptiness().any() => Next::Refuted.into(),
            Self::Resume => leaf(Next::Following, cell(1), &[]),
        }
    }
}

fn evaluate_part(program: &[Step], watched: u64, adds: bool) -> Leaf {
    let (total, part) = (Whole::carried_in(), program.iter().filter(reads_a_cell).count() as u32);
    let arguments = (0..part.min(u64::BITS)).filter(|link| watched >> link & 1 == 1).map(Whole::cell);
    let mut stores: Vec<(u32, Whole)> = (part + 1 + u32::from(adds)..).zip(arguments).collect();
    let changes = stores.iter().map(|&(last, now)| now.differs_from(Whole::cell(last)));
    let value = if changes.reduce(|a, b| a | b).is_none_or(|has_changed| has_changed.any()) {
        stores.push((part, value(program)));
        stores[stores.len() - 1].1
    } else {
        stores.clear();
        Whole::cell(part)
    };
    stores.extend(adds.then_some((part + 1, total)));
    leaf(Next::Following, if adds { total + value } else { total }, &stores)
}

fn link_of_argument(program: &[Step]) -> u32 {
    program.iter().filter(reads_a_cell).take_while(|&&step| step != Step::Argument).count() as u32
}

/// One round on one interval at a time.
pub(super) fn shave_singly<A: Rounds>(algorithm: A, program: &[Step]) -> Leaf {
    let link = link_of_argument(program);
    let mut state = Whole::start_loop(algorithm.start(Whole::cell(link)));
    let mut recorder = |x, wants_slope, _| evaluate(program, |x| x, x, wants_slope);
    match algorithm.round(&mut Projection::recorded(&mut recorder), &mut state) {
        Break(narrowed) => Leaf { stores: vec![(link, narrowed.id())], ..Next::Following.into() },
        Continue(()) => Leaf { carried: Whole::nodes_of(state), ..Next::Again.into() },
    }
}

/// One round on pairs of intervals, of which two can share a pass.
pub(super) fn shave_in_pairs<A: Rounds>(algorithm: A, program: &[Step]) -> Leaf {
    let link = link_of_argument(program);
    let mut state = Split::start_loop(algorithm.start(Split::spread(Whole::cell(link))));
    let mut known: Vec<(Split, (Split, Split))> = Vec::new();
    let mut recorder = |x: Split, wants_slope, next: Option<Split>| {
        if let Some(next) = next {
            let (values, slopes) = evaluate(program, Split::spread, x.beside(next), true);
            known.extend([x, next].into_iter().zip(values.halves().into_iter().zip(slopes.halves())));
        }
        let known = known.iter().find(|(argument, _)| argument.is(x));
        known.map_or_else(|| evaluate(program, Split::spread, x, wants_slope), |&(_, results)| results)
    };
    match algorithm.round(&mut Projection::recorded(&mut recorder), &mut state) {
        Break(narrowed) => Leaf { stores: vec![(link, narrowed.first().id())], ..Next::Following.into() },
        Continue(()) => Leaf { carried: Split::nodes_of(state), ..Next::Again.into() },
    }
}
