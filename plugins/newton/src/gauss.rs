//! Solves for the linear terms of a square block, with the other terms as intervals.
//!
//! On a discretised differential equation that is its Green's function: one call carries a bound across the whole
//! grid, in time linear in its size, where propagation would lose it within a few points.

use boxshave_engine::{Context, Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Constraint, Evaluator, Slot, Step, Sum, Tape, Var};
use boxshave_interval::Interval;

use crate::blocks::{Block, blocks_of, unknowns};
use crate::elimination::Elimination;

register_contractor! {
    /// Solves for the linear terms of each square subsystem by sparse elimination, with the other terms as intervals.
    ///
    /// It suits wide boxes of large systems that are mostly linear, such as boundary-value problems.
    name: gauss,
    options: Gauss {},
    whole_model: |_, context| Ok(LinearParts::new(context)),
}

/// A block with more entries in a row, on average, would fill its factors.
const DENSEST: usize = 12;

#[derive(Clone)]
struct Equation {
    evaluator: Evaluator,
    /// What the terms must add up to, and those that are no multiple of an unknown.
    range: Interval,
    others: Vec<(Slot, Interval)>,
}

#[derive(Clone)]
struct System {
    unknowns: Vec<Var>,
    equations: Vec<Equation>,
    /// Row, column and coefficient.
    entries: Vec<(u32, u32, Interval)>,
    /// From each end, since a bound passes only to the unknowns that were eliminated before its own. They are made
    /// at the first call, and are `None` if the linear part may be singular.
    factors: Option<[Option<Elimination>; 2]>,
    right: Vec<Interval>,
}

impl System {
    fn new(block: &Block) -> Option<Self> {
        let (mut unknowns, mut entries) = (block.unknowns().to_vec(), Vec::new());
        unknowns.sort_unstable();
        let equation = |(row, constraint): (u32, &Constraint)| {
            let tape = constraint.tape();
            let sum = linear_terms(tape)?;
            let (start, mut others) = (entries.len(), Vec::new());
            for term in tape.terms(sum) {
                match tape.variables().get(term.slot() as usize).map(|var| unknowns.binary_search(var)) {
                    Some(Ok(column)) => entries.push((row, column as u32, term.coefficient())),
                    _ => others.push((term.slot(), term.coefficient())),
                }
            }
            entries[start..].sort_unstable_by_key(|entry| entry.1);
            let is_plain = entries[start..].windows(2).all(|pair| pair[0].1 < pair[1].1);
            (is_plain && entries.len() > start).then(|| Equation {
                evaluator: constraint.evaluator(),
                range: constraint.range() - sum.offset(),
                others,
            })
        };
        let equations = (0..).zip(block.equations()).map(equation).collect::<Option<Vec<_>>>()?;
        let size = unknowns.len();
        (size + 1..=DENSEST * size).contains(&entries.len()).then(|| Self {
            unknowns,
            equations,
            entries,
            factors: None,
            right: Vec::new(),
        })
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let last = self.unknowns.len() - 1;
        let factor = |is_mirrored: bool| {
            let mut factors = Elimination::default();
            let mut entries = self.entries.clone();
            if is_mirrored {
                entries.reverse();
                entries.iter_mut().for_each(|entry| entry.1 = last as u32 - entry.1);
            }
            factors
                .factor(last + 1, entries.into_iter(), true, &|| domains.is_interrupted())
                .map(|()| factors)
        };
        let [Some(forward), Some(backward)] = self.factors.get_or_insert_with(|| [false, true].map(factor))
        else {
            self.factors.take_if(|_| domains.is_interrupted());
            return Ok(());
        };
        self.right.clear();
        for Equation { evaluator, range, others } in &mut self.equations {
            evaluator.evaluate(domains.as_slice());
            let values = evaluator.values();
            self.right.push(
                others.iter().fold(*range, |rest, &(slot, factor)| rest - factor * values[slot as usize]),
            );
            domains.record_work(1, evaluator.tape().cost());
        }
        let mut solution: Vec<Interval> = self.unknowns.iter().map(|&var| domains[var]).collect();
        for factors in [forward, backward] {
            factors.solve(&mut self.right.clone(), &mut solution);
            domains.record_work(0, std::mem::take(&mut factors.work));
            solution.reverse();
        }
        self.unknowns.iter().zip(solution).try_for_each(|(&var, to)| domains.narrow(var, to))
    }
}

/// Finds its systems at the first call, which an adaptive strategy may never make.
#[derive(Clone)]
struct LinearParts {
    equations: Vec<Constraint>,
    is_unknown: Vec<bool>,
    systems: Option<Vec<System>>,
    scope: Scope,
}

impl LinearParts {
    fn new(context: &Context<'_>) -> Self {
        let mut equations = context.constraints().to_vec();
        equations.retain(|it| it.is_equation() && linear_terms(it.tape()).is_some());
        let mut scope: Scope = equations.iter().flat_map(Constraint::variables).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        Self { equations, is_unknown: unknowns(context.model()), systems: None, scope }
    }
}

impl Contractor for LinearParts {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let find = || blocks_of(&self.is_unknown, &self.equations).iter().filter_map(System::new).collect();
        self.systems.get_or_insert_with(find).iter_mut().try_for_each(|system| system.contract(domains))
    }

    fn cost(&self) -> usize {
        self.equations.iter().map(|equation| 4 * equation.tape().cost()).sum()
    }
}

/// The expression as a sum, if it is one with a variable for a term.
fn linear_terms(tape: &Tape) -> Option<&Sum> {
    let last = (tape.outputs()[0] as usize).checked_sub(tape.variables().len())?;
    let Step::Sum(sum) = &tape.steps()[last] else { return None };
    tape.terms(sum).iter().any(|term| (term.slot() as usize) < tape.variables().len()).then_some(sum)
}
