//! Brings `exists` into the form that a projection works on: all its variables first, then one conjunction.

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::quantified::fresh_variable;
use crate::{Formula, FormulaKind};

/// `exists bound: conjuncts`, in variables of its own: the free ones, the bound ones, and then those of inner
/// quantifiers.
pub(super) struct Prenex {
    /// The free variables, as the formula names them.
    pub(super) free: Vec<Var>,
    /// The number of bound variables.
    pub(super) bound: usize,
    pub(super) domains: Vec<Interval>,
    pub(super) is_integer: Vec<bool>,
    pub(super) conjuncts: Vec<Formula>,
}

/// One for each alternative of the formula's body.
pub(super) fn alternatives(formula: &Formula) -> Vec<Prenex> {
    let mut bound = Vec::new();
    let body = hoisted(formula, &mut bound);
    let (guards, others): (Vec<&Formula>, Vec<&Formula>) =
        flattened(&body, true).into_iter().partition(|it| is_guard(it));
    let [only] = others[..] else { return vec![Prenex::new(&body, &bound)] };
    let guarded = |alternative| Formula::all(guards.iter().copied().chain([alternative]).cloned());
    flattened(only, false).into_iter().map(|alternative| Prenex::new(&guarded(alternative), &bound)).collect()
}

/// Whether it only says which values one variable takes.
fn is_guard(formula: &Formula) -> bool {
    matches!(formula.kind(), FormulaKind::Holds(it) | FormulaKind::Integer(it) if it.expr().as_var().is_some())
}

/// The formula without the `exists` that no `forall` is round. No domain is empty, so they can all come first.
fn hoisted(formula: &Formula, bound: &mut Vec<(Var, Interval)>) -> Formula {
    match formula.kind() {
        FormulaKind::Exists(it) => {
            // Clones of a formula have the same variable, but each may need its own value.
            let new = fresh_variable("");
            bound.push((new, it.domain));
            hoisted(&it.body.with_variables(&|var| if var == it.var { new } else { var }), bound)
        }
        FormulaKind::All(parts) => Formula::all(parts.iter().map(|part| hoisted(part, bound))),
        FormulaKind::Any(parts) => Formula::any(parts.iter().map(|part| hoisted(part, bound))),
        _ => formula.clone(),
    }
}

/// The parts of a conjunction, or of a disjunction, however they are bracketed.
fn flattened(formula: &Formula, is_conjunction: bool) -> Vec<&Formula> {
    match (formula.kind(), is_conjunction) {
        (FormulaKind::All(parts) | FormulaKind::Any(parts), _) if parts.len() == 1 => {
            flattened(&parts[0], is_conjunction)
        }
        (FormulaKind::All(parts), true) | (FormulaKind::Any(parts), false) => {
            parts.iter().flat_map(|part| flattened(part, is_conjunction)).collect()
        }
        _ => vec![formula],
    }
}

impl Prenex {
    fn new(body: &Formula, bound: &[(Var, Interval)]) -> Self {
        let mut free = body.variables();
        let bound: Vec<(Var, Interval)> =
            bound.iter().copied().filter(|(var, _)| free.contains(var)).collect();
        free.retain(|var| bound.iter().all(|(other, _)| var != other));
        let inner = body.quantifiers().into_iter().map(|it| (it.var, it.domain));
        let unbound = free.iter().map(|&var| (var, Interval::ENTIRE));
        let (variables, mut domains): (Vec<Var>, Vec<Interval>) =
            unbound.chain(bound.iter().copied()).chain(inner).unzip();
        // Any other variable cancels, so one more can stand for them all.
        domains.push(Interval::ZERO);
        let own =
            |var: Var| Var::from_index(variables.iter().position(|&it| it == var).unwrap_or(variables.len()));
        let body = body.with_variables(&own);

        let mut is_integer = vec![false; domains.len()];
        let mut conjuncts: Vec<Formula> = flattened(&body, true).into_iter().cloned().collect();
        for conjunct in std::mem::take(&mut conjuncts) {
            let integer =
                if let FormulaKind::Integer(it) = conjunct.kind() { it.expr().as_var() } else { None };
            match integer
                .map(Var::index)
                .filter(|index| (free.len()..free.len() + bound.len()).contains(index))
            {
                Some(index) => (is_integer[index], domains[index]) = (true, domains[index].integers()),
                None => conjuncts.push(conjunct),
            }
        }
        Self { free, bound: bound.len(), domains, is_integer, conjuncts }
    }
}
