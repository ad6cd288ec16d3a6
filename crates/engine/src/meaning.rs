//! What a built strategy means by "solution".
//!
//! Usually that is the model. A relation adds to it, and `union` or `qinter` over different
//! constraints relaxes it. The search asks here before it drops or proves a box on its own.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use boxshave_expr::Constraint;
use boxshave_interval::Interval;

use crate::logic::{Atom, Rule};
use crate::{Contractor, Model, Truth};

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

    fn truth(&mut self, bounds: &[Interval], constraint: &impl Fn(usize) -> Truth) -> Truth {
        match self {
            Self::Constraint(index) => constraint(*index),
            Self::Relation(relation) => {
                if relation.vouches_for(bounds) {
                    Truth::True
                } else {
                    Truth::Unknown
                }
            }
            Self::AtLeast(needed, parts) => {
                let (mut sure, mut possible) = (0, 0);
                for truth in parts.iter_mut().map(|part| part.truth(bounds, constraint)) {
                    sure += usize::from(truth == Truth::True);
                    possible += usize::from(truth != Truth::False);
                }
                match *needed {
                    needed if sure >= needed => Truth::True,
                    needed if possible < needed => Truth::False,
                    _ => Truth::Unknown,
                }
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
    fn optional(&self) -> BTreeSet<usize> {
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

#[derive(Clone)]
pub(crate) struct Meaning {
    atoms: Vec<Atom>,
    rules: Vec<Rule>,
    /// `None` if the strategy neither adds to the model nor relaxes it.
    requirement: Option<Requirement>,
    optional: BTreeSet<usize>,
    truths: Vec<Truth>,
}

impl Meaning {
    pub(crate) fn new(model: &Model, requirement: Requirement) -> Self {
        let requirement = Some(requirement).filter(|requirement| !requirement.is_plain());
        Self {
            atoms: model.constraints().iter().map(Atom::new).collect(),
            rules: model.formulas().iter().map(Rule::new).collect(),
            optional: requirement.as_ref().map(Requirement::optional).unwrap_or_default(),
            requirement,
            truths: Vec::new(),
        }
    }

    pub(crate) fn is_relaxed(&self) -> bool {
        !self.optional.is_empty()
    }

    pub(crate) fn truth(&mut self, bounds: &[Interval]) -> Truth {
        self.truths.clear();
        self.truths.extend(self.atoms.iter_mut().map(|atom| atom.truth(bounds)));
        let required = self.truths.iter().enumerate().filter(|(index, _)| !self.optional.contains(index));
        let strategy = self.requirement.as_mut().map(|r| r.truth(bounds, &|index| self.truths[index]));
        let formulas = self.rules.iter_mut().map(|rule| rule.truth(bounds));
        required.map(|(_, &truth)| truth).chain(strategy).chain(formulas).min().unwrap_or(Truth::True)
    }

    pub(crate) fn relations_vouch_for(&mut self, bounds: &[Interval]) -> bool {
        self.requirement.as_mut().is_none_or(|r| r.truth(bounds, &|_| Truth::True) == Truth::True)
    }

    pub(crate) fn open_constraints(&mut self, bounds: &[Interval]) -> Option<Vec<Constraint>> {
        let mut open = Vec::new();
        for atom in &mut self.atoms {
            if atom.truth(bounds) != Truth::True {
                open.push(atom.constraint.clone());
            }
        }
        self.rules.iter_mut().try_for_each(|rule| rule.reduce(bounds, &mut open))?;
        Some(open)
    }
}
