//! Refutes the boxes round a pole.
//!
//! There an equation evaluates to all the reals, however narrow the box is. Its numerator is finite,
//! and must be 0 at a solution too. The same goes for a factor such as `exp(-x^2)`, which underflows
//! far out and hides the sign of the rest. A boundary that `<`, `>` or `!=` excludes is like a pole: a
//! factor that is 0 only there can be left out.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use boxshave_algebra::Numerators;
use boxshave_engine::{Context, Contractor, Domains, FormulaKind, Infeasible, Scope, register_contractor};
use boxshave_expr::{Binary, Constraint, Evaluator, Expr, Number, Step, Tape, Unary, Var};
use boxshave_interval::Interval;

register_contractor! {
    /// Where an equation may be undefined, narrows by its numerator, which has no pole.
    name: poles,
    options: Poles {},
    whole_model: |_, context| Ok(Cleared::new(context)),
}

#[derive(Clone)]
struct Cleared {
    constraints: Arc<[Constraint]>,
    /// The expressions that are defined and not 0 at every solution.
    excluded: Arc<[Expr]>,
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
    /// The excluded expressions that read its variables alone.
    boundaries: Vec<Evaluator>,
    numerator: Option<(Expr, Evaluator)>,
    /// Those of a numerator in one variable, as far as they have been needed.
    derivatives: Vec<(Expr, Evaluator)>,
}

impl Cleared {
    fn new(context: &Context<'_>) -> Self {
        let (constraints, excluded) = (context.constraints(), excluded(context));
        let equation = |(position, constraint): (usize, &Constraint)| {
            let variables = constraint.variables();
            let nearby = variables.iter().filter_map(|var| excluded.get(var)).flatten();
            let boundaries: Vec<Evaluator> = nearby
                .filter(|it| it.variables().iter().all(|var| variables.binary_search(var).is_ok()))
                .map(Constraint::evaluator)
                .collect();
            (!boundaries.is_empty() || constraint.tape().steps().iter().any(may_hide_a_sign)).then(|| {
                let original = constraint.evaluator();
                Equation { position, original, boundaries, numerator: None, derivatives: Vec::new() }
            })
        };
        let equations: Vec<Equation> = constraints
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_equation() && !it.tape().is_linear())
            .filter_map(equation)
            .collect();
        let excluded = excluded.values().flatten().map(|it| it.expr().clone()).collect();
        let mut scope: Scope =
            equations.iter().flat_map(|it| it.original.tape().variables()).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        Self { constraints: constraints.into(), excluded, numerators: Arc::default(), equations, scope }
    }
}

/// The constraints whose expression a formula keeps from being 0, by their first variable.
fn excluded(context: &Context<'_>) -> BTreeMap<Var, Vec<Constraint>> {
    let mut failing: BTreeMap<Var, Vec<&Expr>> = BTreeMap::new();
    for formula in context.model().formulas() {
        if let FormulaKind::Fails(it) = formula.kind()
            && let Some(&first) = it.variables().first().filter(|_| it.inner_range() == Interval::ZERO)
        {
            failing.entry(first).or_default().push(it.expr());
        }
    }
    // The formula also holds where its expression is undefined, which only a constraint rules out.
    let mut excluded: BTreeMap<Var, Vec<Constraint>> = BTreeMap::new();
    for constraint in context.constraints() {
        if let Some(first) = constraint.variables().first()
            && failing.get(first).is_some_and(|it| it.contains(&constraint.expr()))
        {
            excluded.entry(*first).or_default().push(constraint.clone());
        }
    }
    excluded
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
    /// Whether the box holds a pole, an excluded boundary, the start of a root, or an exponential beyond the floats.
    fn is_obscured(&mut self, bounds: &[Interval]) -> bool {
        if self.boundaries.iter_mut().any(|boundary| boundary.evaluate(bounds).contains(0.0)) {
            return true;
        }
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
                let all = self.numerators.get_or_init(|| {
                    Numerators::excluding(&self.constraints, &self.excluded, &|| domains.is_interrupted())
                });
                let (expr, numerator) = equation.numerator.get_or_insert_with(|| {
                    let expr = all.zeros()[equation.position].clone().expect("an equation has a numerator");
                    let evaluator = Evaluator::new(Tape::compile([&expr]));
                    (expr, evaluator)
                });
                narrow_to_zeros(expr, numerator, domains)?;
                if let [var] = *numerator.tape().variables()
                    && let Some(zero) = only_zero((expr, numerator), &mut equation.derivatives, var, domains)
                {
                    domains.narrow(var, zero.enclosure())?;
                    if all
                        .nonzero()
                        .iter()
                        .take(MOST_DENOMINATORS)
                        .any(|it| is_zero_at(it, var, &zero, domains))
                    {
                        return Err(Infeasible);
                    }
                }
                if domains.should_stop() {
                    break;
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
const MOST_DENOMINATORS: usize = 32;
/// Finding a round number, and one exact operation, take as long as so many interval operations.
const WORK_OF_ROUND_NUMBER: usize = 300;
const WORK_OF_EXACT_STEP: usize = 50;

/// Whether the expression is exactly 0 on the part of the box where `var` has this value.
fn is_zero_at(expr: &Expr, var: Var, value: &Number, domains: &Domains) -> bool {
    let mut point: Vec<Number> =
        domains.as_slice().iter().take(MOST_EXACT_VARIABLES).map(|&x| x.into()).collect();
    point[var.index()] = value.clone();
    expr.value_at(&point).is_some_and(|it| it.is_zero())
}

fn narrow_to_zeros(expr: &Expr, numerator: &mut Evaluator, domains: &mut Domains) -> Result<(), Infeasible> {
    let (variables, cost) = (numerator.tape().variables().len(), numerator.tape().cost());
    domains.record_work(1, 2 * cost);
    for (var, to) in numerator.revise(domains.as_slice(), Interval::ZERO).ok_or(Infeasible)? {
        domains.narrow(var, to)?;
    }
    for position in (0..variables).filter(|_| variables <= MOST_STEPS) {
        domains.record_work(2, 4 * cost);
        if let Some(to) = step_from_round_number(expr, numerator, position, domains) {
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
    domains: &mut Domains,
) -> Option<Interval> {
    numerator.evaluate(domains.as_slice());
    let slope =
        numerator.is_continuous().then(|| numerator.gradient()[position]).filter(|it| !it.contains(0.0))?;
    let own = numerator.tape().variables()[position];
    domains.record_work(0, WORK_OF_ROUND_NUMBER);
    let centre = Number::simplest_in(domains[own])?;
    let at = centre.enclosure();
    let mut value = numerator.evaluate_with(|_, var| if var == own { at } else { domains[var] });
    // Exact arithmetic gains nothing while another variable is an interval.
    let are_others_fixed =
        numerator.tape().variables().iter().all(|&var| var == own || domains[var].is_point());
    if value.contains(0.0) && are_others_fixed && domains.as_slice().len() <= MOST_EXACT_VARIABLES {
        domains.record_work(1, WORK_OF_EXACT_STEP * numerator.tape().cost());
        let mut point: Vec<Number> = domains.as_slice().iter().map(|&x| x.into()).collect();
        point[own.index()] = centre;
        value = expr.value_at(&point).map_or(value, |exact| value.intersect(exact.enclosure()));
    }
    Some(at - value / slope)
}

const HIGHEST_MULTIPLICITY: usize = 5;

/// A multiple zero at a round number, if it is the only one in the domain, as 1 is for the numerator of
/// `(x^2 - 1)/(x - 1) - 2`. By Rolle's theorem it is, if the last derivative that vanishes there is monotone.
fn only_zero(
    numerator: (&Expr, &mut Evaluator),
    derivatives: &mut Vec<(Expr, Evaluator)>,
    var: Var,
    domains: &mut Domains,
) -> Option<Number> {
    domains.record_work(0, WORK_OF_ROUND_NUMBER);
    let centre = Number::simplest_in(domains[var]).filter(|_| var.index() < MOST_EXACT_VARIABLES)?;
    let point = vec![centre.clone(); var.index() + 1];
    let (mut expr, mut function) = numerator;
    for order in 0..HIGHEST_MULTIPLICITY {
        let may_vanish = function.evaluate_with(|_, _| centre.enclosure()).contains(0.0);
        function.evaluate(domains.as_slice());
        domains.record_work(2, if may_vanish { WORK_OF_EXACT_STEP } else { 2 } * function.tape().cost());
        if !(may_vanish && function.is_continuous() && expr.value_at(&point)?.is_zero()) {
            return None;
        }
        if function.gradient().first().is_some_and(|slope| slope.mig() > 0.0) {
            return Some(centre);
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
