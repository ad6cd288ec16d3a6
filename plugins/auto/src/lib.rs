//! The default strategy.
//!
//! It rewrites the constraints so that propagation sees more of their structure, always runs the
//! cheap contractors, and runs each costly one as often as what it removes pays for.

mod ancestors;
mod budget;
mod range;
mod reformulation;
mod stages;

use boxshave_acid::Acid;
use boxshave_bernstein::Bernstein;
use boxshave_engine::{Ac3, BuildError, Context, Occurrence, Strategy, choose, register_contractor};
use boxshave_groebner::Groebner;
use boxshave_hc4::hc4;
use boxshave_linear::linear;
use boxshave_newton::newton;
use boxshave_poles::poles;
use boxshave_tails::tails;
use boxshave_vsbc::Vsbc;

use range::range_of_curve;
use reformulation::Reformulation;
use stages::{Stage, Stages};

register_contractor! {
    /// Chooses among the other contractors, by the model's structure and by what each earns.
    name: auto,
    options: Auto {},
    whole_model: |_, context| build(context),
}

/// The cheap contractors stop early, since the costly ones and splitting gain more than their tail.
const WAKE_RATIO: f64 = 0.1;
/// Propagation converges linearly, and toward a root at 0 it would go on down to the least float.
const TOLERANCE: f64 = 1e-9;
/// Inside a slice only a quick refutation or a rough hull counts.
const SLICE_WAKE_RATIO: f64 = 0.2;
const SLICE_FLOOR: f64 = 0.03;
/// The algebra waits until the search has taken several times as long as it can.
const ALGEBRA_EFFORT: usize = 20_000;
const WORK_BEFORE_ALGEBRA: usize = 25_000_000;
/// A sparser polynomial is cheaper to evaluate many times than to turn into a tensor once.
const SPARSEST_TENSOR: usize = 16;
const SLICES: usize = 4;
const THINNEST_SHAVING: f64 = 0.05;

fn build(context: &mut Context<'_>) -> Result<Stages, BuildError> {
    let Reformulation { with_sums, with_curves, curves } =
        Reformulation::new(context.model(), context.constraints());
    let variables = context.model().vars().len();
    let first_curve = with_curves.constraints().len() - curves;
    let (hull, shaving): (Strategy, Strategy) = (hc4(), Vsbc::default().slice(THINNEST_SHAVING).into());

    let of_repeats = shaving.clone();
    let repeats = choose(move |at: &Occurrence<'_>| {
        (at.index < first_curve && at.is_repeated).then(|| of_repeats.clone())
    });
    let cheap = choose(move |at: &Occurrence<'_>| match (at.index < first_curve, at.is_repeated) {
        (true, _) => hull.clone(),
        (false, true) => shaving.clone(),
        (false, false) => range_of_curve(at.constraint, at.var),
    });
    let propagated =
        |strategy: Strategy| Ac3::default().ratio(WAKE_RATIO).tolerance(TOLERANCE).of([strategy]);
    let in_slices = Ac3::default().ratio(SLICE_WAKE_RATIO).floor(SLICE_FLOOR).of([cheap.clone()]);
    let sliced = Acid::default().slices(SLICES).of(in_slices);

    let dense = Bernstein::default().sparsity(SPARSEST_TENSOR);
    let algebra = Groebner::default().effort(ALGEBRA_EFFORT).after(WORK_BEFORE_ALGEBRA);

    let base = context.build_for(&with_curves, &propagated(cheap))?;
    // What `linear` removes makes its next relaxation tighter, so it earns the highest premium.
    let mut costly = vec![
        Stage { name: "groebner", premium: 1.5, contractor: context.build(&algebra.into())? },
        Stage { name: "bernstein", premium: 3.0, contractor: context.build(&dense.into())? },
        Stage { name: "newton", premium: 1.5, contractor: context.build(&newton())? },
        Stage {
            name: "vsbc",
            premium: 1.5,
            contractor: context.build_for(&with_curves, &propagated(repeats))?,
        },
        Stage { name: "linear", premium: 3.0, contractor: context.build_for(&with_sums, &linear())? },
        Stage { name: "acid", premium: 2.0, contractor: context.build_for(&with_curves, &sliced)? },
    ];
    costly.retain(|stage| !stage.contractor.scope().is_empty());

    let names: Vec<&str> = costly.iter().map(|stage| stage.name).collect();
    context.note(format!("auto: hc4 on every box, and as they pay: {}", names.join(", ")));
    let (sums, auxiliaries) = (with_sums.vars().len() - variables, with_curves.vars().len() - variables);
    for (count, what) in [
        (sums, "sums shared between constraints"),
        (auxiliaries - sums - curves, "costly terms used more than once"),
        (curves, "functions of one variable, solved by vsbc"),
    ] {
        if count > 0 {
            context.note(format!("auto: {what}: {count}"));
        }
    }
    let mut last_resorts = vec![context.build(&poles())?, context.build(&tails())?];
    last_resorts.retain(|contractor| !contractor.scope().is_empty());
    Ok(Stages::new(base, costly, last_resorts, context.model(), auxiliaries))
}
