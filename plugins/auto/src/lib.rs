//! The default strategy.
//!
//! It rewrites the constraints so that propagation sees more of their structure, and runs each contractor
//! as often as what it removes pays for.

mod ancestors;
mod budget;
mod components;
mod curve;
mod reformulation;
mod resort;
mod stages;

use boxshave_acid::Acid;
use boxshave_bernstein::Bernstein;
use boxshave_engine::{Ac3, BuildError, Context, Occurrence, Strategy, choose, register_contractor};
use boxshave_expr::Constraint;
use boxshave_groebner::Groebner;
use boxshave_hc4::hc4;
use boxshave_linear::linear;
use boxshave_newton::{gauss, newton};
use boxshave_poles::poles;
use boxshave_sbc::Shaving;
use boxshave_tails::{corners, tails};
use boxshave_vsbc::Vsbc;

use components::Components;
use curve::curve;
use reformulation::Reformulation;
use stages::Stages;

register_contractor! {
    /// Chooses among the other contractors, by the model's structure and by what each earns.
    name: auto,
    options: Auto {},
    whole_model: |_, context| build(context),
}

/// Propagation stops early, since the other stages and splitting gain more than its tail.
const WAKE_RATIO: f64 = 0.1;
/// It converges linearly, so on a box this narrow it hands over to the stages that converge quadratically.
const TOLERANCE: f64 = 1e-4;
/// Inside a slice only a quick refutation or a rough hull counts.
const SLICE_WAKE_RATIO: f64 = 0.2;
const SLICE_FLOOR: f64 = 0.03;
/// One slice for each lane.
const SLICES: usize = 4;
/// A model of more variables is large. Slicing then takes only a few, and propagation runs to the end, since the
/// quadratic stages cost more.
const LARGE: usize = 24;
const SLICED_IF_LARGE: usize = 8;
const TOLERANCE_IF_LARGE: f64 = 1e-9;
const MANY_NAMES: usize = 500;
/// The algebra seldom helps, so it waits until the search has taken some twenty times as long as it can.
const ALGEBRA_EFFORT: usize = 20_000;
const WORK_BEFORE_ALGEBRA: usize = 100_000_000;
/// A sparser polynomial is cheaper to evaluate many times than to turn into a tensor once.
const SPARSEST_TENSOR: usize = 16;
/// Shaving stops at this share of a domain, short of full box consistency.
const THINNEST_SHAVING: f64 = 0.05;

fn build(context: &mut Context<'_>) -> Result<Stages, BuildError> {
    let Reformulation { with_sums, with_curves, rounds, curves } = Reformulation::new(context)?;
    let variables = context.model().vars().len();
    let (sums, auxiliaries) = (with_sums.vars().len() - variables, with_curves.vars().len() - variables);
    let first_curve = with_curves.constraints().len() - curves;
    let (hull, shaving): (Strategy, Strategy) =
        (hc4(), Vsbc::default().slice(THINNEST_SHAVING).lazy(true).into());

    let repeats = choose(move |at: &Occurrence<'_>| {
        (at.index < first_curve && at.is_repeated).then(|| shaving.clone())
    });
    let cheap = choose(move |at: &Occurrence<'_>| match (at.index < first_curve, at.is_repeated) {
        (true, _) => Some(hull.clone()),
        (false, is_argument) => is_argument.then(|| curve(at.constraint, Shaving::new(THINNEST_SHAVING))),
    });
    let (tolerance, most_sliced) =
        if variables > LARGE { (TOLERANCE_IF_LARGE, SLICED_IF_LARGE) } else { (TOLERANCE, LARGE) };
    // Slicing the names in a long sum over data gains next to nothing.
    let most_sliced = if auxiliaries > MANY_NAMES { most_sliced.min(variables) } else { most_sliced };
    let propagated =
        |strategy: Strategy| Ac3::default().ratio(WAKE_RATIO).tolerance(tolerance).of([strategy]);
    let in_slices = Ac3::default().ratio(SLICE_WAKE_RATIO).floor(SLICE_FLOOR).of([cheap.clone()]);
    let sliced = Acid::default().slices(SLICES).variables(most_sliced).of(in_slices);
    let dense = Bernstein::default().sparsity(SPARSEST_TENSOR);
    let algebra = Groebner::default().effort(ALGEBRA_EFFORT).after(WORK_BEFORE_ALGEBRA);

    let base = context.build_for(&with_curves, &propagated(cheap))?;
    let (shaving_cost, slicing_cost) = (
        cost_of_shaving(&with_curves.constraints()[..first_curve]),
        3 * base.cost() * base.scope().len().min(most_sliced),
    );
    let mut costly = vec![
        ("groebner", context.build(&algebra.into())?),
        ("bernstein", context.build(&dense.into())?),
        ("newton", context.build(&newton())?),
        ("gauss", context.build(&gauss())?),
        ("vsbc", context.build_on_demand(&with_curves, &propagated(repeats), shaving_cost)),
        ("linear", context.build_for(&with_sums, &linear())?),
        ("acid", context.build_on_demand(&with_curves, &sliced, slicing_cost)),
    ];
    costly.retain(|(_, stage)| !stage.scope().is_empty() && stage.cost() > 0);
    let (names, costly): (Vec<&str>, Vec<_>) = costly.into_iter().unzip();
    context.note(format!("auto: hc4, and as they pay: {}", names.join(", ")));

    let components = Components::new(context.model(), context.constraints());
    for (count, what) in [
        (rounds, "rounds of an iteration"),
        (sums - rounds, "sums shared between constraints"),
        (auxiliaries - sums - curves, "terms used more than once"),
        (curves, "functions of one variable, solved by shaving"),
        (components.len(), "independent parts"),
    ] {
        if count > 0 {
            context.note(format!("auto: {what}: {count}"));
        }
    }
    let mut resorts = vec![context.build(&poles())?, context.build(&tails())?, context.build(&corners())?];
    resorts.retain(|contractor| !contractor.scope().is_empty());
    let stages = [base].into_iter().chain(costly).collect();
    Ok(Stages::new(stages, resorts, components, context.model(), auxiliaries))
}

/// The operations that it takes to shave each repeated variable once.
fn cost_of_shaving(constraints: &[Constraint]) -> usize {
    let cost = |constraint: &Constraint| match constraint.tape().repeated_variables().len() {
        0 => 0,
        repeated => constraint.tape().cost() + 100 * repeated,
    };
    constraints.iter().map(cost).sum()
}
