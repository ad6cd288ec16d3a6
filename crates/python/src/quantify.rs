//! Turns variables of a model into the bound variables of quantifiers.

use std::cell::Cell;

use boxshave::{Formula, FormulaKind, Interval, Model, Var};

use crate::domain::{Domain, Ranges, narrowed};

pub struct Binding {
    pub is_exists: bool,
    pub var: Var,
    pub domain: Domain,
    pub assumptions: Vec<Formula>,
}

/// The model of the free variables, which come first. `bindings` are listed from the outermost quantifier in.
pub fn quantify(model: &Model, bindings: &[Binding]) -> Model {
    let constraints = model.constraints().iter().cloned().map(Formula::from);
    let mut parts: Vec<Formula> = constraints.chain(model.formulas().iter().cloned()).collect();
    for binding in bindings.iter().rev() {
        parts = binding.bind(model, parts);
    }
    let mut free = Model::new();
    for var in model.vars().take(model.vars().len() - bindings.len()) {
        let new = free.var(model.name(var), model.domain(var));
        if model.is_integer(var) {
            free.require_integer(new);
        }
    }
    free.add(Formula::all(parts));
    free
}

impl Binding {
    fn bind(&self, model: &Model, mut parts: Vec<Formula>) -> Vec<Formula> {
        let (var, is_integer) = (self.var, self.is_integer(model));
        let ranges @ Ranges { outer, inner } = self.ranges(model);
        if outer.is_empty() {
            return if self.is_exists { vec![Formula::any(Vec::<Formula>::new())] } else { Vec::new() };
        }
        // An assumption leaves out a few points, or every other integer.
        let has_member = match (self.assumptions.is_empty(), is_integer) {
            (true, false) => true,
            (true, true) => !inner.is_empty(),
            (false, false) => inner.width() > 0.0,
            (false, true) => inner.width() >= 3.0,
        };
        // What does not read the variable stays outside, where the strategy can work on it.
        let inside: Vec<Formula> = parts.extract_if(.., |part| !has_member || mentions(part, var)).collect();
        if inside.is_empty() && has_member {
            return parts;
        }
        let guards = ranges
            .guard(var)
            .into_iter()
            .chain(self.assumptions.clone())
            .chain(is_integer.then(|| Formula::integer(var)));
        let body =
            guards.fold(
                Formula::all(inside),
                |body, guard| if self.is_exists { guard & body } else { !guard | body },
            );
        let body = |new: Var| body.with_variables(&|other| if other == var { new } else { other });
        let name = model.name(var);
        parts.push(if self.is_exists {
            Formula::exists(name, outer, body)
        } else {
            Formula::for_all(name, outer, body)
        });
        parts
    }

    fn is_integer(&self, model: &Model) -> bool {
        let says_so =
            |it: &Formula| matches!(it.kind(), FormulaKind::Integer(it) if it.expr().as_var().is_some());
        model.is_integer(self.var) || self.assumptions.iter().any(says_so)
    }

    /// The domain, within the sign that is assumed.
    fn ranges(&self, model: &Model) -> Ranges {
        let mut assumed = Model::new();
        assumed.add(Formula::all(self.assumptions.clone()));
        let signed = narrowed(model, assumed.constraints()).map(|domains| domains[self.var.index()]);
        let signed = signed.unwrap_or(Interval::EMPTY);
        let Ranges { outer, inner } = self.domain.ranges(self.is_integer(model));
        Ranges { outer: outer.intersect(signed), inner: inner.intersect(signed) }
    }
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
