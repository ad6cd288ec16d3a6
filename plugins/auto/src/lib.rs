//! The default strategy.
//!
//! It rewrites the constraints so that propagation sees more of their structure, always runs the
//! cheap contractors, and runs each costly one as often as what it removes pays for.

mod budget;
mod range;
mod reformulation;
mod stages;

use boxshave_acid::Acid;
use boxshave_engine::{Ac3, BuildError, Context, Occurrence, Strategy, choose, register_contractor};
use boxshave_hc4::hc4;
use boxshave_linear::linear;
use boxshave_newton::newton;
use boxshave_vsbc::Vsbc;

use reformulation::Reformulation;
use stages::Stages;

register_contractor! {
    /// Chooses among hc4, vsbc, newton, linear and acid, by the model's structure and by what each earns.
    name: auto,
    options: Auto {},
    whole_model: |_, context| build(context),
}

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

fn propagated(strategies: impl IntoIterator<Item = Strategy>) -> Strategy {
    Ac3::default().ratio(knob("RATIO", 0.1)).of(strategies)
}

fn shaving() -> Strategy {
    Vsbc::default().slice(knob("SLICE", 0.05)).into()
}

fn build(context: &mut Context<'_>) -> Result<Stages, BuildError> {
    let Reformulation { with_sums, with_curves, curves } =
        Reformulation::new(context.model(), context.constraints());
    let variables = context.model().vars().len();
    let (sums, auxiliaries) = (with_sums.vars().len() - variables, with_curves.vars().len() - variables);
    let plain = with_curves.constraints().len() - curves;
    let has_repeats =
        with_curves.constraints()[..plain].iter().any(|c| !c.tape().repeated_variables().is_empty());

    let (hull, shave) = (hc4(), shaving());
    let cheap = propagated([choose(move |at: &Occurrence<'_>| match (at.index < plain, at.is_repeated) {
        (true, _) => hull.clone(),
        (false, true) => shave.clone(),
        (false, false) => range::range_of_curve(at.constraint, at.var),
    })]);
    let shave = shaving();
    let repeated = propagated([choose(move |at: &Occurrence<'_>| {
        (at.index < plain && at.is_repeated).then(|| shave.clone())
    })]);

    let base = context.build_for(&with_curves, &cheap)?;
    let mut costly = Vec::new();
    let mask = knob("STAGES", 15.0) as u32;
    if mask & 1 != 0 {
        costly.push(("newton", context.build(&newton())?));
    }
    if has_repeats && mask & 2 != 0 {
        costly.push(("vsbc", context.build_for(&with_curves, &repeated)?));
    }
    if mask & 4 != 0 {
        costly.push(("linear", context.build_for(&with_sums, &linear())?));
    }
    if mask & 8 != 0 {
        costly.push((
            "acid",
            context.build_for(
                &with_curves,
                &Acid::default().slices(knob("SLICES", 8.0) as usize).gain(knob("GAIN", 0.005)).of(cheap),
            )?,
        ));
    }
    costly.retain(|(_, contractor)| !contractor.scope().is_empty());

    let names: Vec<&str> = costly.iter().map(|&(name, _)| name).collect();
    context.note(format!("auto: hc4 on every box; as they pay: {}", names.join(", ")));
    if auxiliaries > 0 {
        let shared = auxiliaries - sums - curves;
        context.note(format!(
            "auto: named {sums} common sums, {shared} shared terms, and {curves} functions of one variable for vsbc"
        ));
    }
    Ok(Stages::new(
        base,
        costly.into_iter().map(|(_, contractor)| contractor).collect(),
        variables,
        auxiliaries,
    ))
}
