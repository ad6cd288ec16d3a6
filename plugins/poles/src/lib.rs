//! Refutes the boxes round a pole.
//!
//! There an equation evaluates to all the reals, however narrow the box is. Its numerator is finite,
//! and must be 0 at a solution too. The same goes for a factor such as `exp(-x^2)`, which underflows
//! far out and hides the sign of the rest.

use std::sync::{Arc, OnceLock};

use boxshave_algebra::Numerators;
use boxshave_engine::{Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Binary, Constraint, Evaluator, Expr, Number, Step, Tape, Unary, Var};
use boxshave_interval::Interval;

register_contractor! {
    /// Where an equation may be undefined, narrows by its numerator, which has no pole.
    name: poles,
    options: Poles {},
    whole_model: |_, context| Ok(Cleared::new(context.constraints())),
}

#[derive(Clone)]
struct Cleared {
    constraints: Arc<[Constraint]>,
    /// Written when the first pole is met, which in most searches is never.
    numerators: Arc<OnceLock<Numerators>>,
    equations: Vec<Equation>,
    scope: Scope,
}

/// An equation that may need its numerator.
#[derive(Clone)]
struct Equation {
    position: usize,
    original: Evaluator,
    numerator: Option<(Expr, Evaluator)>,
    /// Those of a numerator in one variable, as far as they have been needed.
    derivatives: Vec<(Expr, Evaluator)>,
}

impl Cleared {
    fn new(constraints: &[Constraint]) -> Self {
        let equations: Vec<Equation> = (constraints.iter().enumerate())
            .filter(|(_, it)| it.is_equation() && it.tape().steps().iter().any(may_hide_a_sign))
            .map(|(position, it)| Equation {
                position,
                original: it.evaluator(),
                numerator: None,
                derivatives: Vec::new(),
            })
            .collect();
        let mut scope: Scope =
            equations.iter().flat_map(|it| it.original.tape().variables()).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        Self { constraints: constraints.into(), numerators: Arc::default(), equations, scope }
    }
}

fn may_hide_a_sign(step: &Step) -> bool {
    matches!(
        step,
        Step::Binary(Binary::Div | Binary::Pow, ..)
            | Step::Powi(_, ..0)
            | Step::Unary(Unary::Tan | Unary::Exp | Unary::Sqrt, _)
    )
}

impl Equation {
    /// Whether the box holds a pole, the start of a root, or an exponential beyond the floats.
    fn is_obscured(&mut self, bounds: &[Interval]) -> bool {
        self.original.evaluate(bounds);
        let (tape, values) = (self.original.tape(), self.original.values());
        let mut results = tape.steps().iter().zip(&values[tape.variables().len()..]);
        results.any(|(step, value)| {
            let is_positive =
                matches!(step, Step::Unary(Unary::Exp | Unary::Sqrt, _) | Step::Binary(Binary::Pow, ..));
            (may_hide_a_sign(step) && !value.is_bounded()) || (is_positive && value.lo() < f64::MIN_POSITIVE)
        }) || !self.original.is_defined()
    }
}

impl Contractor for Cleared {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        for equation in &mut self.equations {
            domains.record_work(1, equation.original.tape().cost());
            if equation.is_obscured(domains.as_slice()) {
                let (expr, numerator) = equation.numerator.get_or_insert_with(|| {
                    let all = self.numerators.get_or_init(|| Numerators::new(&self.constraints));
                    let expr = all.zeros()[equation.position].clone().expect("an equation has a numerator");
                    let evaluator = Evaluator::new(Tape::compile([&expr]));
                    (expr, evaluator)
                });
                narrow_to_zeros(expr, numerator, domains)?;
                if let [var] = *numerator.tape().variables()
                    && let Some(zero) = only_zero((expr, numerator), &mut equation.derivatives, var, domains)
                {
                    domains.narrow(var, zero)?;
                }
            }
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        self.equations.iter().map(|equation| equation.original.tape().cost()).sum()
    }
}

/// A Newton step for each variable costs too much beyond this many.
const MOST_STEPS: usize = 4;
/// And exact arithmetic does in a model of more than this many.
const MOST_EXACT_VARIABLES: usize = 32;

fn narrow_to_zeros(expr: &Expr, numerator: &mut Evaluator, domains: &mut Domains) -> Result<(), Infeasible> {
    let (variables, cost) = (numerator.tape().variables().len(), numerator.tape().cost());
    domains.record_work(1, 2 * cost);
    for (var, to) in numerator.revise(domains.as_slice(), Interval::ZERO).ok_or(Infeasible)? {
        domains.narrow(var, to)?;
    }
    for position in (0..variables).filter(|_| variables <= MOST_STEPS) {
        domains.record_work(2, 4 * cost);
        if let Some(to) = step_from_round_number(expr, numerator, position, domains.as_slice()) {
            domains.narrow(numerator.tape().variables()[position], to)?;
        }
    }
    Ok(())
}

/// A Newton step for one variable. In `sin(x)/x = 0.5` the numerator is 0 at the pole, and a step
/// from exactly there leaves that one point, where the equation has no value.
fn step_from_round_number(
    expr: &Expr,
    numerator: &mut Evaluator,
    position: usize,
    bounds: &[Interval],
) -> Option<Interval> {
    numerator.evaluate(bounds);
    let slope = numerator.is_continuous().then(|| numerator.gradient()[position])?;
    let index = numerator.tape().variables()[position].index();
    let centre = Number::simplest_in(bounds[index]).filter(|_| !slope.contains(0.0))?;
    let at = centre.enclosure();
    let mut value =
        numerator.evaluate_with(|_, var| if var.index() == index { at } else { bounds[var.index()] });
    if value.contains(0.0) && bounds.len() <= MOST_EXACT_VARIABLES {
        let mut point: Vec<Number> = bounds.iter().map(|&x| x.into()).collect();
        point[index] = centre;
        value = expr.value_at(&point).map_or(value, |exact| value.intersect(exact.enclosure()));
    }
    Some(at - value / slope)
}

const HIGHEST_MULTIPLICITY: usize = 4;

/// A multiple zero at a round number, if it is the only one in the domain, as 1 is for the numerator of
/// `(x^2 - 1)/(x - 1) - 2`. By Rolle's theorem it is, if the last derivative that vanishes there is monotone.
fn only_zero(
    numerator: (&Expr, &mut Evaluator),
    derivatives: &mut Vec<(Expr, Evaluator)>,
    var: Var,
    domains: &Domains,
) -> Option<Interval> {
    let centre = Number::simplest_in(domains[var]).filter(|_| var.index() < MOST_EXACT_VARIABLES)?;
    let point = vec![centre.clone(); var.index() + 1];
    let (mut expr, mut function) = numerator;
    for order in 0..HIGHEST_MULTIPLICITY {
        let may_vanish = function.evaluate_with(|_, _| centre.enclosure()).contains(0.0);
        function.evaluate(domains.as_slice());
        if !(may_vanish && function.is_continuous() && expr.value_at(&point)?.is_zero()) {
            return None;
        }
        if function.gradient().first().is_some_and(|slope| slope.mig() > 0.0) {
            return Some(centre.enclosure());
        }
        let lower = expr.clone();
        if derivatives.len() == order {
            let derivative = lower.derivative(var);
            derivatives.push((derivative.clone(), Evaluator::new(Tape::compile([&derivative]))));
        }
        let next = &mut derivatives[order];
        (expr, function) = (&next.0, &mut next.1);
    }
    None
}
