//! Refutes the few undecided boxes that lie just off the rim of a region, where they would count as pieces of it.

use boxshave_engine::{Model, Propagator, Truth};
use boxshave_expr::Var;

use crate::boxes::Bounds;

/// The parts that one speck may be cut into.
const MOST_PARTS: usize = 64;
const MOST_BOXES: usize = 8;
const MOST_SPECKS: usize = 200;

/// Leaves out the small groups of `boxes` that are proved to hold no solution.
pub(super) fn sweep(
    places: &mut Vec<Vec<usize>>,
    boxes: &[Bounds],
    model: &Model,
    propagator: &mut Propagator,
) {
    let mut tried = 0;
    places.retain(|place| {
        if place.len() > MOST_BOXES || tried == MOST_SPECKS || propagator.domains().is_interrupted() {
            return true;
        }
        tried += 1;
        !is_refuted(place.iter().map(|&position| boxes[position].clone()).collect(), model, propagator)
    });
}

fn is_refuted(mut open: Vec<Bounds>, model: &Model, propagator: &mut Propagator) -> bool {
    for _ in 0..MOST_PARTS {
        let Some(bounds) = open.pop() else { return true };
        match propagator.truth(&bounds) {
            Truth::False => continue,
            Truth::True => return false,
            Truth::Unknown => {}
        }
        let size = |var: Var| bounds[var.index()].width() / model.scale(var);
        let widest = model.vars().max_by(|&a, &b| size(a).total_cmp(&size(b)));
        let Some((var, cut)) = widest.and_then(|var| Some((var, bounds[var.index()].split_point()?))) else {
            return false;
        };
        open.extend([(..=cut).into(), (cut..).into()].map(|side| {
            let mut half = bounds.clone();
            half[var.index()] = bounds[var.index()].intersect(side);
            half
        }));
    }
    open.is_empty()
}
