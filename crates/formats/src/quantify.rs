//! Turns variables of a model into the bound variables of quantifiers.

use std::cell::Cell;

use boxshave_engine::{Formula, Model};
use boxshave_expr::Var;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantifier {
    Exists,
    ForAll,
}

/// A quantified variable.
pub(crate) struct Bound {
    pub(crate) quantifier: Quantifier,
    pub(crate) var: Var,
    pub(crate) guard: Option<Guard>,
}

/// The part of a variable's interval that is its domain.
pub(crate) struct Guard {
    pub(crate) within: Formula,
    pub(crate) may_be_empty: bool,
}

/// The model of the other variables, with `outside` added. `bound` is listed from the outermost quantifier in.
pub(crate) fn quantify(model: &Model, bound: &[Bound], outside: Formula) -> Model {
    let constraints = model.constraints().iter().cloned().map(Formula::from);
    let mut parts: Vec<Formula> = constraints.chain(model.formulas().iter().cloned()).collect();
    for it in bound.iter().rev() {
        // What does not read the variable stays outside, where the strategy can work on it. That keeps the meaning
        // only if the variable has some value.
        let may_be_empty = it.guard.as_ref().is_some_and(|guard| guard.may_be_empty);
        let inside: Vec<Formula> =
            parts.extract_if(.., |part| may_be_empty || mentions(part, it.var)).collect();
        if may_be_empty || !inside.is_empty() {
            parts.push(bind(model, it, Formula::all(inside)));
        }
    }
    parts.push(outside);
    let mut free = Model::new();
    let mut declare = |var: Var| {
        let new = free.var(model.name(var), model.domain(var));
        if model.is_integer(var) {
            free.require_integer(new);
        }
        if let Some((relative, absolute)) = model.tolerance(var) {
            free.set_tolerance(new, relative, absolute);
        }
        new
    };
    let is_bound = |var: Var| bound.iter().any(|it| it.var == var);
    let renamed: Vec<Option<Var>> = model.vars().map(|var| (!is_bound(var)).then(|| declare(var))).collect();
    let rename = |var: Var| renamed.get(var.index()).copied().flatten().unwrap_or(var);
    free.add(Formula::all(parts).with_variables(&rename));
    free
}

/// Whether the variable is written in it, even if it cancels, as in `p - p`.
fn mentions(formula: &Formula, var: Var) -> bool {
    let is_found = Cell::new(false);
    let _ = formula.with_variables(&|other| {
        is_found.set(is_found.get() || other == var);
        other
    });
    is_found.get()
}

fn bind(model: &Model, &Bound { quantifier, var, ref guard }: &Bound, body: Formula) -> Formula {
    let (name, domain) = (model.name(var), model.domain(var));
    let guards =
        [guard.as_ref().map(|it| it.within.clone()), model.is_integer(var).then(|| Formula::integer(var))];
    let body = guards.into_iter().flatten().fold(body, |body, guard| match quantifier {
        Quantifier::Exists => guard & body,
        Quantifier::ForAll => !guard | body,
    });
    let body = |new: Var| body.with_variables(&|other| if other == var { new } else { other });
    match quantifier {
        Quantifier::Exists => Formula::exists(name, domain, body),
        Quantifier::ForAll => Formula::for_all(name, domain, body),
    }
}
