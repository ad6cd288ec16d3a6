//! Turns variables of a model into the bound variables of quantifiers.

use std::cell::Cell;

use boxshave_engine::{Formula, Model};
use boxshave_expr::Var;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantifier {
    Exists,
    ForAll,
}

/// The model of the other variables. `bound` is listed from the outermost quantifier in.
pub(crate) fn quantify(model: &Model, bound: &[(Quantifier, Var)]) -> Model {
    let constraints = model.constraints().iter().cloned().map(Formula::from);
    let mut parts: Vec<Formula> = constraints.chain(model.formulas().iter().cloned()).collect();
    for &(quantifier, var) in bound.iter().rev() {
        // What does not read the variable stays outside, where the strategy can work on it.
        let inside: Vec<Formula> = parts.extract_if(.., |part| mentions(part, var)).collect();
        if !inside.is_empty() {
            parts.push(bind(model, quantifier, var, Formula::all(inside)));
        }
    }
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
    let is_bound = |var: Var| bound.iter().any(|&(_, other)| other == var);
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

fn bind(model: &Model, quantifier: Quantifier, var: Var, body: Formula) -> Formula {
    let (name, domain, is_integer) = (model.name(var), model.domain(var), model.is_integer(var));
    let body = |new: Var| {
        let body = body.with_variables(&|other| if other == var { new } else { other });
        match quantifier {
            _ if !is_integer => body,
            Quantifier::Exists => Formula::integer(new) & body,
            Quantifier::ForAll => !Formula::integer(new) | body,
        }
    };
    match quantifier {
        Quantifier::Exists => Formula::exists(name, domain, body),
        Quantifier::ForAll => Formula::for_all(name, domain, body),
    }
}
