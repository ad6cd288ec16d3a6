//! What a built strategy means by "solution".
//!
//! Usually that is the model. A relation adds to it, and `union` or `qinter` over different
//! constraints relaxes it. The search asks here before it drops or proves a box on its own.

use std::collections::BTreeSet;
use std::sync::Arc;

use boxshave_expr::{Constraint, Var, Workspace};
use boxshave_interval::Interval;

use crate::combinators::Alternatives;
use crate::logic::{Atom, Effort, Linearisation, Logic, truth_of};
use crate::requirement::Requirement;
use crate::{Domains, Model, Truth};

/// The elimination that finds a solution is dense, and may take so many operations.
const MOST_OPERATIONS: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct Meaning {
    model: Arc<Model>,
    workspace: Workspace,
    formulas: Vec<Logic>,
    /// `None` if the strategy neither adds to the model nor relaxes it.
    requirement: Option<Requirement>,
    optional: BTreeSet<usize>,
    /// What holds at the points that are no solution, once it has been needed.
    negation: Option<Logic>,
    /// The equations that a solution was last sought for.
    equations: Option<Linearisation>,
    truths: Vec<Truth>,
    /// The box in question, for formulas and relations.
    pub(crate) domains: Domains,
}

impl Meaning {
    pub(crate) fn new(model: &Arc<Model>, requirement: Requirement) -> Self {
        let requirement = Some(requirement).filter(|requirement| !requirement.is_plain());
        Self {
            model: Arc::clone(model),
            workspace: Workspace::default(),
            formulas: model.formulas().iter().map(|it| Logic::new(it, Effort::default())).collect(),
            optional: requirement.as_ref().map(Requirement::optional).unwrap_or_default(),
            requirement,
            negation: None,
            equations: None,
            truths: Vec::new(),
            domains: Domains::new(Vec::new(), [].into()),
        }
    }

    pub(crate) fn is_relaxed(&self) -> bool {
        !self.optional.is_empty()
    }

    fn load(&mut self, bounds: &[Interval]) {
        self.domains.clear_stop();
        self.domains.load_any(bounds);
    }

    fn truth_of_constraint(&mut self, index: usize, bounds: &[Interval]) -> Truth {
        let constraint = &self.model.constraints()[index];
        let mut evaluation = self.workspace.evaluate(constraint.tape(), bounds);
        truth_of(constraint, evaluation.value(), || evaluation.is_defined())
    }

    /// Whether [`truth`](Self::truth) is `True`, which the first constraint in doubt can deny.
    pub(crate) fn holds_on(&mut self, bounds: &[Interval]) -> bool {
        let mut constraints = 0..self.model.constraints().len();
        constraints.all(|index| {
            self.optional.contains(&index) || self.truth_of_constraint(index, bounds) == Truth::True
        }) && self.truth(bounds) == Truth::True
    }

    pub(crate) fn truth(&mut self, bounds: &[Interval]) -> Truth {
        let truth = self.truth_without_formulas(bounds);
        let formulas = self.formulas.iter_mut().take_while(|_| truth != Truth::False);
        formulas.map(|formula| formula.truth(&mut self.domains)).fold(truth, Truth::min)
    }

    fn truth_without_formulas(&mut self, bounds: &[Interval]) -> Truth {
        self.load(bounds);
        self.truths.clear();
        for index in 0..self.model.constraints().len() {
            let truth = self.truth_of_constraint(index, bounds);
            self.truths.push(truth);
        }
        let required = self.truths.iter().enumerate().filter(|(index, _)| !self.optional.contains(index));
        let strategy =
            self.requirement.as_mut().map(|r| r.truth(&mut self.domains, &|index| self.truths[index]));
        required.map(|(_, &truth)| truth).chain(strategy).min().unwrap_or(Truth::True)
    }

    pub(crate) fn narrow_to_failures(&mut self, bounds: &mut [Interval]) -> Truth {
        match self.truth_without_formulas(bounds) {
            Truth::False => return Truth::False,
            Truth::True if self.formulas.is_empty() => return Truth::True,
            _ => {}
        }
        let model = &*self.model;
        let negation = self.negation.get_or_insert_with(|| {
            let required = (0..model.constraints().len()).filter(|index| !self.optional.contains(index));
            let requirements = required.map(Requirement::Constraint).chain(self.requirement.clone());
            let formulas =
                model.formulas().iter().map(|formula| Logic::new(&!formula.clone(), Effort::SHARP));
            let parts = requirements.map(|it| it.negation(model)).chain(formulas).collect();
            Logic::AtLeast(1, parts, Alternatives::new(model.vars().collect()))
        });
        if negation.contract(&mut self.domains).is_err() {
            return Truth::True;
        }
        bounds.copy_from_slice(self.domains.as_slice());
        Truth::Unknown
    }

    pub(crate) fn relations_vouch_for(&mut self, bounds: &[Interval]) -> bool {
        self.load(bounds);
        self.requirement.as_mut().is_none_or(|r| r.truth(&mut self.domains, &|_| Truth::True) == Truth::True)
    }

    pub(crate) fn open_constraints(&mut self, bounds: &[Interval]) -> Option<Vec<Constraint>> {
        let (open, is_whole) = self.implied_constraints(bounds);
        is_whole.then_some(open)
    }

    /// Also says whether they imply the model in turn.
    pub(crate) fn implied_constraints(&mut self, bounds: &[Interval]) -> (Vec<Constraint>, bool) {
        let mut open = Vec::new();
        for index in 0..self.model.constraints().len() {
            if self.truth_of_constraint(index, bounds) != Truth::True {
                open.push(self.model.constraints()[index].clone());
            }
        }
        self.load(bounds);
        let is_whole = Logic::reduce_all(&mut self.formulas, &mut self.domains, &mut open);
        (open, is_whole)
    }

    pub(crate) fn solution_in(&mut self, bounds: &[Interval]) -> Option<Vec<Interval>> {
        let model = &*self.model;
        let is_open =
            |var: Var| !bounds[var].is_bounded() || (model.is_integer(var) && !bounds[var].is_point());
        if model.vars().any(is_open) {
            return None;
        }
        let (equations, others): (Vec<_>, Vec<_>) =
            self.open_constraints(bounds)?.into_iter().partition(Constraint::is_equation);
        if !(1..=MOST_OPERATIONS).contains(&equations.len().saturating_pow(2).saturating_mul(bounds.len())) {
            return None;
        }
        self.equations.take_if(|known| !known.constraints().eq(&equations));
        let system = self.equations.get_or_insert_with(|| Linearisation::new(&equations));
        let mut point: Vec<Interval> = bounds.iter().map(|x| x.mid().into()).collect();
        let is_solution = system.isolate(&mut point, bounds, |var| bounds[var].width())
            && others.iter().all(|other| Atom::new(other).truth(&point) == Truth::True)
            && self.relations_vouch_for(&point);
        is_solution.then_some(point)
    }
}
