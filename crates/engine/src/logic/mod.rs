//! Three-valued truth of constraints and formulas on a box, and contraction by formulas.

mod atom;
mod continuation;
mod linearisation;
mod prenex;
mod projection;
mod refinement;

use boxshave_expr::{Constraint, Var};

use crate::combinators::Alternatives;
use crate::{Contractor, Domains, Formula, FormulaKind, Infeasible, Scope};
pub(crate) use atom::{Atom, truth_of};
pub(crate) use linearisation::Linearisation;
use projection::Projection;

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

impl Truth {
    fn negated(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

/// Where a formula stands, which decides how hard its contractor works.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    /// Whether inequalities get a mean-value form too, as no strategy helps with them.
    is_sharp: bool,
    /// The projections round it.
    depth: usize,
}

impl Effort {
    pub(crate) const SHARP: Self = Self { is_sharp: true, depth: 0 };
}

/// A formula, compiled.
#[derive(Clone)]
pub(crate) enum Logic {
    Holds(Atom),
    Fails(Atom),
    /// With the equation last made for it, so that the same integer gives the same constraint.
    Integer(Atom, Option<Constraint>),
    NotInteger(Atom),
    All(Vec<Logic>),
    AtLeast(usize, Vec<Logic>, Alternatives),
    /// The point lies in the projection, or does not.
    Inside(Box<Projection>),
    Outside(Box<Projection>),
    /// A strategy's relation does not hold.
    Unrelated(Box<dyn Contractor>),
}

impl Logic {
    pub(crate) fn new(formula: &Formula, effort: Effort) -> Self {
        let compile = |parts: &[Formula]| parts.iter().map(|part| Self::new(part, effort)).collect();
        let any = |parts| Self::AtLeast(1, parts, Alternatives::new(formula.variables().into()));
        let atom = |constraint| Atom::new(constraint).sharpened(effort.is_sharp);
        match &formula.0 {
            FormulaKind::Holds(constraint) => Self::Holds(atom(constraint)),
            FormulaKind::Fails(constraint) => match atom::sides(constraint).filter(|_| effort.is_sharp) {
                Some(sides) => {
                    any(sides.iter().map(|side| Self::Fails(Atom::new(side).sharpened(true))).collect())
                }
                None => Self::Fails(atom(constraint)),
            },
            FormulaKind::Integer(constraint) => Self::Integer(Atom::new(constraint), None),
            FormulaKind::NotInteger(constraint) => Self::NotInteger(Atom::new(constraint)),
            FormulaKind::All(parts) => Self::All(compile(parts)),
            FormulaKind::Any(parts) => any(compile(parts)),
            FormulaKind::Exists(_) => match Projection::of_alternatives(formula, effort) {
                mut only if only.len() == 1 => Self::Inside(only.remove(0).into()),
                several => any(several.into_iter().map(|it| Self::Inside(it.into())).collect()),
            },
            // It holds where no value is a counterexample.
            FormulaKind::ForAll(_) => {
                let counterexamples = Projection::of_alternatives(&!formula.clone(), effort);
                Self::All(counterexamples.into_iter().map(|it| Self::Outside(it.into())).collect())
            }
        }
    }

    /// It leaves the domains as they are.
    pub(crate) fn truth(&mut self, domains: &mut Domains) -> Truth {
        match self {
            Self::Holds(atom) => atom.truth(domains.as_slice()),
            Self::Fails(atom) => atom.truth(domains.as_slice()).negated(),
            Self::Integer(atom, _) => atom.is_integer(domains.as_slice()),
            Self::NotInteger(atom) => atom.is_integer(domains.as_slice()).negated(),
            Self::All(parts) => at_least(parts.len(), parts.iter_mut().map(|part| part.truth(domains))),
            Self::AtLeast(needed, parts, _) => {
                at_least(*needed, parts.iter_mut().map(|part| part.truth(domains)))
            }
            Self::Inside(projection) => projection.truth(domains),
            Self::Outside(projection) => projection.truth(domains).negated(),
            Self::Unrelated(relation) => relation_truth(&mut **relation, domains).negated(),
        }
    }

    pub(crate) fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        match self {
            Self::Holds(atom) => atom.restrict(domains, atom.constraint().range()),
            Self::Fails(atom) => atom.exclude(domains),
            Self::Integer(atom, _) => {
                let integers = atom.value(domains.as_slice()).integers();
                atom.restrict(domains, integers)
            }
            Self::NotInteger(atom) => {
                (atom.is_integer(domains.as_slice()) != Truth::True).then_some(()).ok_or(Infeasible)
            }
            Self::All(parts) => parts.iter_mut().try_for_each(|part| part.contract(domains)),
            Self::AtLeast(1, parts, _) if parts.len() == 1 => parts[0].contract(domains),
            Self::AtLeast(needed, parts, alternatives) => {
                alternatives.contract(domains, parts, *needed, Self::contract)
            }
            Self::Inside(projection) => projection.keep_inside(domains),
            Self::Outside(projection) => projection.keep_outside(domains),
            Self::Unrelated(relation) => relation.contract_complement(domains),
        }
    }

    /// Adds constraints that the formulas imply on the box, and returns whether those imply the formulas in turn.
    pub(crate) fn reduce_all(
        parts: &mut [Self],
        domains: &mut Domains,
        implied: &mut Vec<Constraint>,
    ) -> bool {
        let lossy = parts.iter_mut().map(|part| part.reduce(domains, implied)).filter(|is_whole| !is_whole);
        lossy.count() == 0
    }

    fn reduce(&mut self, domains: &mut Domains, implied: &mut Vec<Constraint>) -> bool {
        if self.truth(domains) == Truth::True {
            return true;
        }
        match self {
            Self::Holds(atom) => {
                implied.push(atom.constraint().clone());
                true
            }
            Self::Integer(atom, equation) => {
                let integer = atom.value(domains.as_slice()).integers();
                if integer.is_point() {
                    equation.take_if(|equation| equation.range() != integer);
                    implied.push(
                        equation.get_or_insert_with(|| atom.constraint().expr().within(integer)).clone(),
                    );
                }
                integer.is_point()
            }
            Self::All(parts) => Self::reduce_all(parts, domains, implied),
            Self::AtLeast(1, parts, _) => {
                let mut open =
                    parts.iter_mut().filter_map(|p| (p.truth(domains) != Truth::False).then_some(p));
                let (Some(only), None) = (open.next(), open.next()) else { return false };
                only.reduce(domains, implied)
            }
            _ => false,
        }
    }
}

/// Whether so many of the statements hold.
pub(crate) fn at_least(needed: usize, truths: impl Iterator<Item = Truth>) -> Truth {
    let (mut sure, mut possible) = (0, 0);
    for truth in truths {
        sure += usize::from(truth == Truth::True);
        possible += usize::from(truth != Truth::False);
    }
    match needed {
        _ if sure >= needed => Truth::True,
        _ if possible < needed => Truth::False,
        _ => Truth::Unknown,
    }
}

pub(crate) fn relation_truth(relation: &mut dyn Contractor, domains: &mut Domains) -> Truth {
    let holds = domains.probe(|domains| relation.contract_complement(domains).is_err());
    if holds { Truth::True } else { Truth::Unknown }
}

/// The contractor of one formula.
#[derive(Clone)]
pub(crate) struct Rule {
    logic: Logic,
    scope: Scope,
}

impl Rule {
    pub(crate) fn new(formula: &Formula) -> Self {
        Self { logic: Logic::new(formula, Effort::default()), scope: formula.variables().into() }
    }
}

impl Contractor for Rule {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.logic.contract(domains)
    }

    /// A second call would only refine the same pieces again.
    fn is_idempotent(&self) -> bool {
        matches!(self.logic, Logic::Inside(_))
    }
}
