//! Gives names to parts of the constraints, as auxiliary variables.
//!
//! What one constraint learns about a named part, the others then know too (as in I-CSE, by Araya,
//! Neveu and Trombettoni). Every solution of the model extends to a solution of the result.

mod single;
mod sums;
mod symmetry;
mod writer;

use std::sync::Arc;

use boxshave_algebra::Lifting;
use boxshave_engine::{BuildError, Context, Model};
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
    pub(crate) with_sums: Arc<Model>,
    /// That model with its curves rewritten or named, and its shared terms named.
    pub(crate) with_curves: Arc<Model>,
    /// How many of the new variables of both stand for a round of an iteration.
    pub(crate) rounds: usize,
    /// How many of its last constraints define a curve: a function in which one variable repeats.
    pub(crate) curves: usize,
}

impl Reformulation {
    pub(crate) fn new(context: &mut Context<'_>) -> Result<Self, BuildError> {
        let (model, constraints) = (context.model(), context.constraints());
        let mut declared = Model::new();
        for var in model.vars() {
            // The name and the domain play no part in propagation.
            if model.is_integer(var) {
                declared.integer("", ..)
            } else {
                declared.var("", ..)
            };
        }
        let lifting = Lifting::new(constraints, model.vars().len());
        let rounds = lifting.as_ref().map_or(0, |lifting| lifting.names.len());
        (0..rounds).for_each(|_| _ = declared.var("", ..));
        let lifted: Option<Vec<Constraint>> =
            lifting.map(|lifting| lifting.definitions().chain(lifting.constraints.iter().cloned()).collect());
        let constraints = lifted.as_deref().unwrap_or(constraints);
        let ordered = symmetry::with_ordered_differences(constraints);
        let ordered: Option<Vec<Constraint>> = ordered.map(|exprs| {
            constraints.iter().zip(exprs).map(|(constraint, expr)| constraint.with_expr(expr)).collect()
        });
        let constraints = ordered.as_deref().unwrap_or(constraints);
        let (mut with_sums, mut with_curves) = (None, None);
        let tape = Tape::compile(constraints.iter().map(Constraint::expr));
        // A named part must be defined at every solution, which a branch not taken need not be.
        if !tape.steps().iter().any(|step| matches!(step, Step::Chi(..))) {
            let mut rows: Vec<Row> = tape.outputs().iter().map(|&output| row(&tape, output)).collect();
            let sums = sums::extract(&mut rows, tape.slot_count() as Slot);
            let mut write = |names_parts: bool| {
                Writer::new(&tape, declared.clone(), names_parts).write(constraints, &rows, &sums, context)
            };
            with_sums = if sums.is_empty() { None } else { write(false)? };
            with_curves = write(true)?;
        }
        let (with_sums, _) = with_sums.unwrap_or_else(|| {
            constraints.iter().for_each(|constraint| declared.add(constraint.clone()));
            (declared.into(), 0)
        });
        let (with_curves, curves) = with_curves.unwrap_or_else(|| (Arc::clone(&with_sums), 0));
        Ok(Self { with_sums, with_curves, rounds, curves })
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
