//! Makes a failing case smaller for as long as it still fails in the same way.

use std::mem::discriminant;

use boxshave_engine::Strategy;
use boxshave_interval::Interval;

use super::case::{Case, Fault, Problem};

/// Bounds the time spent on a large model of the user's.
const MOST_RUNS: usize = 20_000;

pub(super) fn smallest(mut case: Case, mut fault: Fault, strategy: &Strategy) -> (Case, Fault) {
    let mut runs = 0..MOST_RUNS;
    loop {
        let to_beat = size(&case, &fault);
        let smaller = candidates(&case, &fault).zip(&mut runs).find_map(|(candidate, _)| {
            let new = candidate.run(strategy).err()?;
            let is_alike = discriminant(&new.kind) == discriminant(&fault.kind);
            (is_alike && size(&candidate, &new) < to_beat).then_some((candidate, new))
        });
        match smaller {
            Some(smaller) => (case, fault) = smaller,
            None => return (case, fault),
        }
    }
}

/// The length of the report comes last, and favours plain numbers.
fn size(case: &Case, fault: &Fault) -> [usize; 4] {
    let nodes = if let Problem::Planted(planted) = &case.problem { planted.size() } else { 0 };
    [fault.loaded.len(), case.boxes.len(), nodes, case.report(fault).len()]
}

fn candidates<'a>(case: &'a Case, fault: &Fault) -> impl Iterator<Item = Case> + use<'a> {
    let alone = fault.loaded.last().map(|last| Case { boxes: vec![last.clone()], splits: 0, ..case.clone() });
    let unsplit = Case { splits: 0, ..case.clone() };
    let fewer_boxes = (0..case.boxes.len()).filter(|_| case.boxes.len() > 1).map(|index| {
        let mut smaller = case.clone();
        smaller.boxes.remove(index);
        smaller
    });
    alone
        .into_iter()
        .chain([unsplit])
        .chain(fewer_boxes)
        .chain(simpler_models(case))
        .chain(plainer_boxes(case))
}

fn simpler_models(case: &Case) -> Vec<Case> {
    let Problem::Planted(planted) = &case.problem else { return Vec::new() };
    let fewer_variables = (0..planted.solution.len()).filter_map(|index| {
        let mut smaller =
            Case { problem: Problem::Planted(planted.without_variable(index)?), ..case.clone() };
        for bounds in &mut smaller.boxes {
            bounds.remove(index);
        }
        Some(smaller)
    });
    let simpler =
        planted.simpler().into_iter().map(|p| Case { problem: Problem::Planted(p), ..case.clone() });
    fewer_variables.chain(simpler).collect()
}

fn plainer_boxes(case: &Case) -> impl Iterator<Item = Case> {
    case.problem.coordinates().into_iter().enumerate().flat_map(move |(index, coordinate)| {
        (0..case.boxes.len()).flat_map(move |turn| {
            let (x, value) = (case.boxes[turn][index], coordinate.value);
            let lows = plainer(x.lo(), value.lo().floor()).map(|lo| Interval::new(lo, x.hi()));
            let highs = plainer(x.hi(), value.hi().ceil()).map(|hi| Interval::new(x.lo(), hi));
            let rounded = [1.0, 8.0]
                .map(|grid| Interval::new((x.lo() * grid).floor() / grid, (x.hi() * grid).ceil() / grid));
            rounded.into_iter().chain(lows).chain(highs).map(move |plain| {
                let mut plainer = case.clone();
                plainer.boxes[turn][index] = coordinate.clip(plain);
                plainer
            })
        })
    })
}

fn plainer(bound: f64, solution: f64) -> [f64; 7] {
    let to_digits = |digits: usize| format!("{bound:.digits$e}").parse().unwrap_or(bound);
    [solution, bound.floor(), bound.ceil(), 9_f64.copysign(bound), to_digits(0), to_digits(2), to_digits(5)]
}
