//! The routines and plans that have been made for an algorithm.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use boxshave_interval::Form;
use boxshave_interval::record::{Leaf, record};
use boxshave_jit::{Call, Routine, Sequence};
use rustc_hash::FxHashMap;

use super::outline::Outline;
use super::piece::Step;
use super::plan::Layout;
use super::tasks::{Task, shave_in_pairs, shave_singly};
use crate::Rounds;

/// Past these sizes, what is kept for later builds is forgotten. Contractors keep what they use.
const MOST_LIBRARIES: usize = 16;
const MOST_ROUTINES: usize = 2_000;
const MOST_CELLS: usize = 200_000;

/// What all the constraints of one outline share.
pub(super) struct Plan {
    pub(super) sequence: Sequence,
    pub(super) cells: usize,
    pub(super) is_idempotent: bool,
    /// The interval operations of a round of shaving.
    pub(super) work_of_round: usize,
}

/// The kernels of one algorithm in one arithmetic.
pub struct Library {
    algorithm: Box<dyn Any + Send + Sync>,
    form: Form,
    shave: Box<Shave>,
    shelves: Mutex<Shelves>,
}

type Shave = dyn Fn(&[Step]) -> Leaf + Send + Sync;

#[derive(Default)]
struct Shelves {
    routines: FxHashMap<Task, Routine>,
    plans: FxHashMap<Outline, Option<Arc<Plan>>>,
    /// The cells of those outlines, as a measure of their memory.
    cells: usize,
}

impl Library {
    /// It is `None` unless there can be code for this form on this processor.
    pub(crate) fn of<A: Rounds>(algorithm: A, form: Form) -> Option<Arc<Self>> {
        static LIBRARIES: Mutex<Vec<Arc<Library>>> = Mutex::new(Vec::new());
        let shave = match form {
            Form::Sse2 if Routine::is_available() => shave_singly::<A>,
            Form::Avx2 if Routine::is_available() => shave_in_pairs::<A>,
            _ => return None,
        };
        let mut libraries = LIBRARIES.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            libraries.iter().find(|it| it.form == form && it.algorithm.downcast_ref() == Some(&algorithm));
        known.cloned().or_else(|| {
            if libraries.len() == MOST_LIBRARIES {
                libraries.remove(0);
            }
            let shave = Box::new(move |program: &[Step]| shave(algorithm, program));
            libraries.push(Arc::new(Self {
                algorithm: Box::new(algorithm),
                form,
                shave,
                shelves: Mutex::default(),
            }));
            libraries.last().cloned()
        })
    }

    pub(super) fn plan(&self, outline: Outline) -> Option<Arc<Plan>> {
        let mut shelves = self.shelves.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = shelves.plans.get(&outline) {
            return known.clone();
        }
        if shelves.routines.len() > MOST_ROUTINES || shelves.cells > MOST_CELLS {
            *shelves = Shelves::default();
        }
        let plan = Layout::new(&outline)
            .and_then(|layout| self.compile(&layout, &mut shelves.routines))
            .map(Arc::new);
        shelves.cells += outline.cells as usize + outline.operations.len();
        shelves.plans.insert(outline, plan.clone());
        plan
    }

    fn compile(&self, layout: &Layout, routines: &mut FxHashMap<Task, Routine>) -> Option<Plan> {
        let new: Vec<&(Task, usize)> =
            layout.tasks.iter().filter(|(task, _)| !routines.contains_key(task)).collect();
        if !new.is_empty() {
            let recordings =
                new.iter().map(|(task, links)| Some((record(&mut || task.run(&self.shave))?, *links)));
            let compiled = Routine::compile(&recordings.collect::<Option<Vec<_>>>()?)?;
            routines.extend(new.into_iter().map(|(task, _)| task.clone()).zip(compiled));
        }
        let mut start = 0;
        let calls = layout.calls.iter().map(|&(routine, end, skipped)| Call {
            routine,
            cells: &layout.links[std::mem::replace(&mut start, end)..end],
            skipped,
        });
        Some(Plan {
            sequence: Sequence::new(
                layout.tasks.iter().map(|(task, _)| routines[task].clone()).collect(),
                calls,
            )?,
            cells: layout.cells as usize,
            is_idempotent: layout.repeated <= 1,
            work_of_round: 2 * (layout.shaved.0 / layout.shaved.1.max(1) + 2),
        })
    }
}
