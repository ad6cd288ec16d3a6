//! Turns variables of a model into the bound variables of quantifiers.

use std::cell::Cell;
use std::collections::BTreeMap;

use boxshave_engine::{Formula, Model};
use boxshave_expr::Var;
use boxshave_interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantifier {
    Exists,
    ForAll,
}

/// The domains that are less than the model's intervals. A value just outside one, as in `[-pi/2, pi/2]` rounded
/// outward, must be no witness or counterexample: it could turn the whole answer.
#[derive(Default)]
pub(crate) struct WrittenDomains {
    bounds: BTreeMap<Var, Formula>,
    /// A free variable must lie in its set too.
    sets: BTreeMap<Var, Formula>,
}

impl WrittenDomains {
    /// Takes an enclosure of each bound.
    pub(crate) fn set_bounds(&mut self, var: Var, [lo, hi]: [Interval; 2]) {
        let within = var.between(lo, hi);
        self.take(var);
        self.bounds.extend((within.range() != within.inner_range()).then(|| (var, within.into())));
    }

    pub(crate) fn set_members(&mut self, var: Var, membership: Formula) {
        self.take(var);
        self.sets.insert(var, membership);
    }

    fn take(&mut self, var: Var) -> Option<Formula> {
        self.bounds.remove(&var).or(self.sets.remove(&var))
    }
}

/// The model of the other variables. `bound` is listed from the outermost quantifier in.
pub(crate) fn quantify(model: &Model, mut written: WrittenDomains, bound: &[(Quantifier, Var)]) -> Model {
    let constraints = model.constraints().iter().cloned().map(Formula::from);
    let mut parts: Vec<Formula> = constraints.chain(model.formulas().iter().cloned()).collect();
    for &(quantifier, var) in bound.iter().rev() {
        // What does not read the variable stays outside, where the strategy can work on it.
        let inside: Vec<Formula> = parts.extract_if(.., |part| mentions(part, var)).collect();
        let within = written.take(var);
        if !inside.is_empty() {
            parts.push(bind(model, quantifier, (var, within), Formula::all(inside)));
        }
    }
    parts.extend(written.sets.into_values());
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

fn bind(
    model: &Model,
    quantifier: Quantifier,
    (var, within): (Var, Option<Formula>),
    body: Formula,
) -> Formula {
    let (name, domain) = (model.name(var), model.domain(var));
    let guards = [within, model.is_integer(var).then(|| Formula::integer(var))];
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
