//! Three-valued truth of constraints and formulas on a box, and contraction by formulas.

use boxshave_expr::{Constraint, Evaluator, Var};
use boxshave_interval::Interval;

use crate::FormulaKind;
use crate::combinators::Alternatives;
use crate::{Contractor, Domains, Formula, Infeasible, Scope};

/// What is known of a statement on a box. The order is that of the variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    /// It holds at no point.
    False,
    /// Neither could be shown.
    Unknown,
    /// It holds at every point.
    True,
}

#[derive(Clone)]
pub(crate) struct Atom {
    pub(crate) constraint: Constraint,
    evaluator: Evaluator,
}

impl Atom {
    pub(crate) fn new(constraint: &Constraint) -> Self {
        Self { constraint: constraint.clone(), evaluator: constraint.evaluator() }
    }

    pub(crate) fn truth(&mut self, bounds: &[Interval]) -> Truth {
        let value = self.evaluator.evaluate(bounds);
        if !value.overlaps(self.constraint.range()) {
            Truth::False
        } else if value.is_subset(self.constraint.inner_range()) && self.evaluator.is_defined() {
            Truth::True
        } else {
            Truth::Unknown
        }
    }

    fn restrict(&mut self, domains: &mut Domains, range: Interval) -> Result<(), Infeasible> {
        let mut narrowed = self.evaluator.revise(domains.as_slice(), range).ok_or(Infeasible)?;
        narrowed.try_for_each(|(var, to)| domains.narrow(var, to))
    }

    /// Keeps the closure of the points where the constraint does not hold.
    fn exclude(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let (value, allowed) = (self.evaluator.evaluate(domains.as_slice()), self.constraint.inner_range());
        if allowed.is_empty() || !self.evaluator.is_defined() {
            return Ok(());
        }
        match (value.lo() < allowed.lo(), value.hi() > allowed.hi()) {
            (false, false) => Err(Infeasible),
            (true, false) => self.restrict(domains, Interval::new(value.lo(), allowed.lo())),
            (false, true) => self.restrict(domains, Interval::new(allowed.hi(), value.hi())),
            (true, true) => Ok(()),
        }
    }
}

#[derive(Clone)]
enum Logic {
    Holds(Atom),
    Fails(Atom),
    /// With the equation last made for it, so that the same integer gives the same constraint.
    Integer(Atom, Option<Constraint>),
    All(Vec<Logic>),
    Any(Vec<Logic>, Alternatives),
}

impl Logic {
    fn new(formula: &Formula) -> Self {
        let compile = |parts: &[Formula]| parts.iter().map(Self::new).collect();
        match &formula.0 {
            FormulaKind::Holds(constraint) => Self::Holds(Atom::new(constraint)),
            FormulaKind::Fails(constraint) => Self::Fails(Atom::new(constraint)),
            FormulaKind::Integer(constraint) => Self::Integer(Atom::new(constraint), None),
            FormulaKind::All(parts) => Self::All(compile(parts)),
            FormulaKind::Any(parts) => {
                Self::Any(compile(parts), Alternatives::new(formula.variables().into()))
            }
        }
    }

    fn truth(&mut self, bounds: &[Interval]) -> Truth {
        match self {
            Self::Holds(atom) => atom.truth(bounds),
            Self::Fails(atom) => match atom.truth(bounds) {
                Truth::False => Truth::True,
                Truth::Unknown => Truth::Unknown,
                Truth::True => Truth::False,
            },
            Self::Integer(atom, _) => match atom.evaluator.evaluate(bounds) {
                value if value.integers().is_empty() => Truth::False,
                value if value.is_point() && atom.evaluator.is_defined() => Truth::True,
                _ => Truth::Unknown,
            },
            Self::All(parts) => parts.iter_mut().map(|p| p.truth(bounds)).min().unwrap_or(Truth::True),
            Self::Any(parts, _) => parts.iter_mut().map(|p| p.truth(bounds)).max().unwrap_or(Truth::False),
        }
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        match self {
            Self::Holds(atom) => atom.restrict(domains, atom.constraint.range()),
            Self::Fails(atom) => atom.exclude(domains),
            Self::Integer(atom, _) => {
                let integers = atom.evaluator.evaluate(domains.as_slice()).integers();
                atom.restrict(domains, integers)
            }
            Self::All(parts) => parts.iter_mut().try_for_each(|part| part.contract(domains)),
            Self::Any(parts, alternatives) => alternatives.contract(domains, parts, 1, Self::contract),
        }
    }

    fn reduce(&mut self, bounds: &[Interval], active: &mut Vec<Constraint>) -> Option<()> {
        if self.truth(bounds) == Truth::True {
            return Some(());
        }
        match self {
            Self::Holds(atom) => active.push(atom.constraint.clone()),
            Self::Fails(_) => return None,
            Self::Integer(atom, equation) => {
                let integer = Some(atom.evaluator.evaluate(bounds).integers()).filter(|k| k.is_point())?;
                equation.take_if(|equation| equation.range() != integer);
                active.push(equation.get_or_insert_with(|| atom.constraint.expr().within(integer)).clone());
            }
            Self::All(parts) => parts.iter_mut().try_for_each(|part| part.reduce(bounds, active))?,
            Self::Any(parts, _) => {
                let mut open =
                    parts.iter_mut().filter_map(|p| (p.truth(bounds) != Truth::False).then_some(p));
                let only = open.next()?;
                if open.next().is_some() {
                    return None;
                }
                only.reduce(bounds, active)?;
            }
        }
        Some(())
    }
}

/// The contractor of one formula.
#[derive(Clone)]
pub(crate) struct Rule {
    logic: Logic,
    scope: Scope,
}

impl Rule {
    pub(crate) fn new(formula: &Formula) -> Self {
        Self { logic: Logic::new(formula), scope: formula.variables().into() }
    }

    pub(crate) fn truth(&mut self, bounds: &[Interval]) -> Truth {
        self.logic.truth(bounds)
    }

    /// Adds constraints whose conjunction equals the formula on the box, if there are such.
    pub(crate) fn reduce(&mut self, bounds: &[Interval], active: &mut Vec<Constraint>) -> Option<()> {
        self.logic.reduce(bounds, active)
    }
}

impl Contractor for Rule {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.logic.contract(domains)
    }
}
