//! Domains as they are written, where the model's intervals are larger.
//!
//! A value just outside a domain, as in `[-pi/2, pi/2]` rounded outward, must be no witness or counterexample of a
//! quantifier, and no integer solution: it could turn the whole answer.

use boxshave_engine::{Formula, Model};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;

use super::{Dimensions, Machine, Scalar, Value};
use crate::fault::{Fault, Result};
use crate::quantify::{Bound, Guard, Quantifier, quantify};

pub(super) enum Written {
    /// An interval with a bound that no double equals.
    Interval(Scalar),
    /// That of an integer variable, with a bound that is too close to an integer to be rounded.
    Integers(Constraint),
    /// A union of numbers and intervals.
    Set(Guard),
}

impl Machine {
    /// A domain with exactly these bounds.
    pub(crate) fn interval(&mut self, x: Interval) -> Result<Scalar> {
        let [lo, hi] =
            [x.lo(), x.hi()].map(|it| if it.is_finite() { Interval::point(it) } else { Interval::EMPTY });
        Scalar::range(lo, hi, &mut self.budget)
    }

    pub(super) fn note_domains(&mut self, variables: &Value, domains: &Value) {
        for (var, domain) in variables.variables().into_iter().flatten().zip(domains.entries().iter().cycle())
        {
            match domain.known_bounds() {
                Some(bounds) if bounds.iter().all(|it| it.is_point() || it.is_empty()) => {
                    self.written.remove(&var)
                }
                _ => self.written.insert(var, Written::Interval(domain.clone())),
            };
        }
    }

    /// Gives declared variables other domains.
    pub(crate) fn set_domains(&mut self, variables: &Value, domains: &Value) -> Result<()> {
        Dimensions { shape: variables.shape(), count: 0 }.check(domains)?;
        self.note_domains(variables, domains);
        for (var, domain) in variables.variables().into_iter().flatten().zip(domains.entries().iter().cycle())
        {
            let domain = domain.enclosure(&mut self.budget)?;
            self.set_domain(var, domain)?;
            if self.model.is_integer(var) {
                self.make_integer(var)?;
            }
        }
        Ok(())
    }

    fn set_domain(&mut self, var: Var, domain: Interval) -> Result<()> {
        self.model.set_domain(var, domain).map_err(|error| Fault::new(error.to_string()))
    }

    /// Makes a variable an integer, as its declaration asks.
    pub(crate) fn make_integer(&mut self, var: Var) -> Result<()> {
        if self.try_integer(var)? { Ok(()) } else { Err(no_integer(self.model.name(var))) }
    }

    /// Makes a variable an integer and rounds its domain inward. Returns false instead if that leaves nothing.
    fn try_integer(&mut self, var: Var) -> Result<bool> {
        if let Some(Written::Interval(domain)) = self.written.get(&var)
            && domain.known_bounds().is_some()
        {
            let within = self.integers_of(var, &domain.clone())?;
            if within.range().is_empty() {
                return Ok(false);
            }
            self.set_domain(var, within.range())?;
            if within.range() == within.inner_range() {
                self.written.remove(&var);
            } else {
                self.written.insert(var, Written::Integers(within));
            }
        }
        let has_integer = !self.model.domain(var).integers().is_empty();
        if has_integer {
            self.model.require_integer(var);
        }
        Ok(has_integer)
    }

    /// For `integer(var)`. A domain without integers makes a model without solutions here, and no invalid one.
    pub(super) fn require_integer(&mut self, var: Var) -> Result<()> {
        if !self.try_integer(var)? {
            self.model.add(Formula::integer(var));
            let within = Formula::any(Vec::<Formula>::new());
            self.written.insert(var, Written::Set(Guard { within, may_be_empty: true }));
        }
        Ok(())
    }

    /// The variable lies between the least and the greatest integer of a set.
    fn integers_of(&mut self, var: Var, set: &Scalar) -> Result<Constraint> {
        self.budget.terms(1)?;
        let [lo, hi] = set.integer_bounds(&mut self.budget)?;
        Ok(var.between(lo, hi))
    }

    /// Limits a variable to a union of numbers and intervals.
    pub(crate) fn set_members(&mut self, var: Var, members: Vec<Scalar>) -> Result<()> {
        let is_integer = self.model.is_integer(var);
        let (mut choices, mut may_be_empty) = (Vec::new(), is_integer);
        for member in members {
            let integers = is_integer.then(|| self.integers_of(var, &member)).transpose()?;
            may_be_empty &= integers.as_ref().is_some_and(|it| it.inner_range().is_empty());
            match integers {
                Some(within) if within.range().is_empty() => {}
                Some(within) if member.is_range() => choices.push(within.into()),
                _ => choices.push(self.membership(Scalar::Expr(var.into()), member)?),
            }
        }
        if choices.is_empty() {
            return Err(no_integer(self.model.name(var)));
        }
        self.written.insert(var, Written::Set(Guard { within: Formula::any(choices), may_be_empty }));
        Ok(())
    }

    /// The model of the free variables. `quantified` is listed from the outermost quantifier in.
    pub(crate) fn into_model(mut self, quantified: &[(Quantifier, Var)]) -> Result<Model> {
        let mut bound = Vec::new();
        for &(quantifier, var) in quantified {
            let guard = self.written.remove(&var).map(|written| self.guard(var, written)).transpose()?;
            bound.push(Bound { quantifier, var, guard });
        }
        // The bounds of a free real variable go outward.
        let of_free = self.written.into_values().filter_map(|written| match written {
            Written::Interval(_) => None,
            Written::Integers(within) => Some(within.into()),
            Written::Set(guard) => Some(guard.within),
        });
        let of_free = Formula::all(of_free);
        if bound.is_empty() {
            self.model.add(of_free);
            return Ok(self.model);
        }
        Ok(quantify(&self.model, &bound, of_free))
    }

    fn guard(&mut self, var: Var, written: Written) -> Result<Guard> {
        Ok(match written {
            Written::Interval(domain) => {
                let [lo, hi] = domain.bounds(&mut self.budget)?;
                Guard { within: var.between(lo, hi).into(), may_be_empty: false }
            }
            Written::Integers(within) => {
                Guard { may_be_empty: within.inner_range().is_empty(), within: within.into() }
            }
            Written::Set(guard) => guard,
        })
    }
}

#[cold]
fn no_integer(name: &str) -> Fault {
    Fault::new(format!("the domain of `{name}` holds no integer")).hint("widen it, or make the variable real")
}
