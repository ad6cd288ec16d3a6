//! Gives names to parts of the constraints, as auxiliary variables.
//!
//! What one constraint learns about a named part, the others then know too (as in I-CSE, by Araya,
//! Neveu and Trombettoni). Every solution of the model extends to a solution of the result.

mod single;
mod sums;
mod symmetry;
mod writer;

use boxshave_engine::Model;
use boxshave_expr::{Constraint, Slot, Step, Tape};
use boxshave_interval::Interval;

use writer::Writer;

/// A slot times a coefficient. The common sums are numbered after the tape's own slots.
type Term = (Slot, Interval);

/// A constant plus terms, in order of slot.
#[derive(Clone)]
struct Row {
    offset: Interval,
    terms: Vec<Term>,
}

pub(crate) struct Reformulation {
    /// The model with a variable for each sum that several constraints have in common.
    pub(crate) with_sums: Model,
    /// That model with its curves rewritten or named, and its shared terms named.
    pub(crate) with_curves: Model,
    /// How many of its last constraints define a curve: a function in which one variable repeats.
    pub(crate) curves: usize,
}

impl Reformulation {
    pub(crate) fn new(model: &Model, constraints: &[Constraint]) -> Self {
        let mut declared = Model::new();
        for var in model.vars() {
            // The name and the domain play no part in propagation.
            if model.is_integer(var) {
                declared.integer("", ..)
            } else {
                declared.var("", ..)
            };
        }
        let ordered: Option<Vec<Constraint>> = symmetry::with_ordered_differences(constraints).map(|exprs| {
            constraints.iter().zip(exprs).map(|(constraint, expr)| constraint.with_expr(expr)).collect()
        });
        let constraints = ordered.as_deref().unwrap_or(constraints);
        let tape = Tape::compile(constraints.iter().map(Constraint::expr));
        let unchanged = |mut model: Model| {
            constraints.iter().for_each(|constraint| model.add(constraint.clone()));
            model
        };
        // A named part must be defined at every solution, which a branch not taken need not be.
        if tape.steps().iter().any(|step| matches!(step, Step::Chi(..))) {
            let model = unchanged(declared);
            return Self { with_sums: model.clone(), with_curves: model, curves: 0 };
        }
        let mut rows: Vec<Row> = tape.outputs().iter().map(|&output| row(&tape, output)).collect();
        let sums = sums::extract(&mut rows, tape.slot_count() as Slot);
        let write = |names_parts: bool| {
            Writer::new(&tape, declared.clone(), names_parts).write(constraints, &rows, &sums)
        };
        let with_sums = (!sums.is_empty()).then(|| write(false)).flatten();
        let with_sums = with_sums.map_or_else(|| unchanged(declared.clone()), |(model, _)| model);
        let (with_curves, curves) = write(true).unwrap_or_else(|| (with_sums.clone(), 0));
        Self { with_sums, with_curves, curves }
    }
}

fn step_of(tape: &Tape, slot: Slot) -> Option<&Step> {
    tape.steps().get((slot as usize).checked_sub(tape.variables().len())?)
}

fn row(tape: &Tape, slot: Slot) -> Row {
    let Some(Step::Sum(sum)) = step_of(tape, slot) else {
        return Row { offset: Interval::ZERO, terms: vec![(slot, Interval::ONE)] };
    };
    let mut terms: Vec<Term> = tape.terms(sum).iter().map(|term| (term.slot(), term.coefficient())).collect();
    terms.sort_unstable_by_key(|&(slot, _)| slot);
    Row { offset: sum.offset(), terms }
}
