//! What a strategy asks of a solution: the model's constraints, relations of its own, and so many of several such.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::combinators::Alternatives;
use crate::logic::{Effort, Logic, at_least, relation_truth};
use crate::{Contractor, Domains, Formula, Model, Truth};

#[derive(Clone)]
pub(crate) enum Requirement {
    /// The model's constraint at this position.
    Constraint(usize),
    Relation(Box<dyn Contractor>),
    AtLeast(usize, Vec<Requirement>),
}

impl Requirement {
    pub(crate) fn all(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::AtLeast(parts.len(), parts) }
    }

    pub(crate) fn truth(&mut self, domains: &mut Domains, constraint: &impl Fn(usize) -> Truth) -> Truth {
        match self {
            Self::Constraint(index) => constraint(*index),
            Self::Relation(relation) => relation_truth(&mut **relation, domains),
            Self::AtLeast(needed, parts) => {
                at_least(*needed, parts.iter_mut().map(|it| it.truth(domains, constraint)))
            }
        }
    }

    /// What holds where it does not.
    pub(crate) fn negation(&self, model: &Model) -> Logic {
        match self {
            Self::Constraint(index) => {
                Logic::new(&!Formula::from(model.constraints()[*index].clone()), Effort::SHARP)
            }
            Self::Relation(relation) => Logic::Unrelated(relation.clone()),
            Self::AtLeast(needed, parts) => {
                let failures = (parts.len() + 1).saturating_sub(*needed);
                let parts = parts.iter().map(|part| part.negation(model)).collect();
                Logic::AtLeast(failures, parts, Alternatives::new(model.vars().collect()))
            }
        }
    }

    /// The constraints without which it cannot hold.
    fn necessary(&self) -> BTreeSet<usize> {
        match self {
            Self::Constraint(index) => BTreeSet::from([*index]),
            Self::Relation(_) => BTreeSet::new(),
            Self::AtLeast(needed, parts) => {
                let mut needed_by = BTreeMap::<usize, usize>::new();
                for index in parts.iter().flat_map(Self::necessary) {
                    *needed_by.entry(index).or_default() += 1;
                }
                needed_by.into_iter().filter(|&(_, n)| n + needed > parts.len()).map(|(i, _)| i).collect()
            }
        }
    }

    fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || matches!(self, Self::AtLeast(_, parts) if parts.iter().any(|part| part.any(test)))
    }

    /// Whether it is a conjunction of constraints of the model.
    pub(crate) fn is_plain(&self) -> bool {
        !self.any(&mut |part| match part {
            Self::Constraint(_) => false,
            Self::Relation(_) => true,
            Self::AtLeast(needed, parts) => *needed < parts.len(),
        })
    }

    /// Whether it asks for these constraints and nothing else.
    pub(crate) fn is_just(&self, positions: Range<usize>) -> bool {
        let mut is_mentioned = vec![false; positions.len()];
        self.any(&mut |part| {
            if let Self::Constraint(index) = *part
                && positions.contains(&index)
            {
                is_mentioned[index - positions.start] = true;
            }
            false
        });
        self.is_plain() && !is_mentioned.contains(&false)
    }

    /// Whether a part of it lets a constraint fail that the whole then requires.
    pub(crate) fn cancels_a_tolerance(&self) -> bool {
        let mut necessary = None;
        self.any(&mut |part| {
            matches!(part, Self::AtLeast(needed, parts) if *needed < parts.len())
                && !part.optional().is_disjoint(necessary.get_or_insert_with(|| self.necessary()))
        })
    }

    /// The constraints that it mentions but can do without.
    pub(crate) fn optional(&self) -> BTreeSet<usize> {
        let mut mentioned = BTreeSet::new();
        self.any(&mut |part| {
            if let Self::Constraint(index) = part {
                mentioned.insert(*index);
            }
            false
        });
        &mentioned - &self.necessary()
    }
}
