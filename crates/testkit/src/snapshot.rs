//! What a strategy does to a model, as text for insta.

use boxshave_engine::{Event, Model, Observe, Propagator, Strategy};
use boxshave_interval::Interval;

use crate::table::table;

/// Asserts that propagating `model` with `strategy` gives the stored before/after table.
///
/// It is an [insta](https://insta.rs) snapshot, to accept with `cargo insta review`. Your crate need
/// not depend on insta. These may follow the strategy, in this order:
///
/// | Argument | Meaning |
/// |---|---|
/// | `digits = 3` | Significant digits, rounded outward. The default is 6. |
/// | `formulas = true` | Lists the model's formulas under its constraints. |
/// | `name = "wide"` | The snapshot's name, in place of the test's. |
/// | `@"…"` | An inline snapshot, in place of a named file. |
///
/// The text is the same in debug and release builds and, unless the strategy names an arithmetic,
/// on processors with and without AVX2.
///
/// # Panics
/// If the text differs from the snapshot, or the strategy cannot be built for the model.
#[macro_export]
macro_rules! assert_reduction_snapshot {
    ($model:expr, $strategy:expr $(, $($rest:tt)*)?) => {
        $crate::__assert_snapshot!(reduction, $model, $strategy, $($($rest)*)?)
    };
}

/// As [`assert_reduction_snapshot!`], for the trace: which contractor narrowed which variable from
/// what to what, and which proved infeasibility. Steps too small to show in the digits are left out.
#[macro_export]
macro_rules! assert_trace_snapshot {
    ($model:expr, $strategy:expr $(, $($rest:tt)*)?) => {
        $crate::__assert_snapshot!(trace, $model, $strategy, $($($rest)*)?)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __assert_snapshot {
    ($view:ident, $model:expr, $strategy:expr, digits = $digits:expr $(, $($rest:tt)*)?) => {
        $crate::__assert_snapshot!(@$view($model, $strategy, $digits) $($($rest)*)?)
    };
    ($view:ident, $model:expr, $strategy:expr, $($rest:tt)*) => {
        $crate::__assert_snapshot!(@$view($model, $strategy, $crate::__private::DEFAULT_DIGITS) $($rest)*)
    };
    (@$view:ident($model:expr, $strategy:expr, $digits:expr) formulas = $formulas:expr $(, $($rest:tt)*)?) => {{
        let text = $crate::__private::$view(&$model, $strategy.clone().into(), $digits, $formulas);
        $crate::__assert_snapshot!(text, stringify!($strategy); $($($rest)*)?)
    }};
    (@$view:ident $arguments:tt $($rest:tt)*) => {
        $crate::__assert_snapshot!(@$view $arguments formulas = false, $($rest)*)
    };
    ($text:ident, $source:expr;) => {
        $crate::__private::insta::assert_snapshot!(::std::option::Option::None::<&str>, $text, $source)
    };
    ($text:ident, $source:expr; name = $name:expr $(,)?) => {
        $crate::__private::insta::assert_snapshot!($name, $text, $source)
    };
    ($text:ident, $source:expr; @$snapshot:literal $(,)?) => {
        $crate::__private::insta::assert_snapshot!($text, $source, @$snapshot)
    };
}

#[doc(hidden)]
pub const DEFAULT_DIGITS: usize = 6;

#[doc(hidden)]
#[track_caller]
pub fn reduction(model: &Model, strategy: Strategy, digits: usize, shows_formulas: bool) -> String {
    let mut propagator = propagator(model, &strategy);
    let after = propagator.propagate().ok().map(|domains| domains.as_slice().to_vec());
    let rows = model.vars().map(|var| {
        let before = model.domain(var);
        let after = match after.as_ref().map_or(Interval::EMPTY, |after| after[var.index()]) {
            after if after == before => "unchanged".to_owned(),
            after => format!("{after:.digits$}"),
        };
        [model.name(var).to_owned(), format!("{before:.digits$}"), after]
    });
    heading(model, &strategy, shows_formulas)
        + &table(["variable", "before", "after"], rows)
        + &verdict(&propagator)
}

#[doc(hidden)]
#[track_caller]
pub fn trace(model: &Model, strategy: Strategy, digits: usize, shows_formulas: bool) -> String {
    let mut propagator = propagator(model, &strategy);
    // The trace ends with the refutation, if there is one.
    let _ = propagator.propagate();
    let rows = propagator.trace().iter().filter_map(|event| {
        let Event::Narrowed { contractor, constraint, var, from, to, .. } = event else { return None };
        let (from, to) = (format!("{from:.digits$}"), format!("{to:.digits$}"));
        (from != to).then(|| [author(contractor, *constraint), model.name(*var).to_owned(), from, to])
    });
    heading(model, &strategy, shows_formulas)
        + &table(["contractor", "variable", "from", "to"], rows)
        + &verdict(&propagator)
}

#[track_caller]
fn propagator(model: &Model, strategy: &Strategy) -> Propagator {
    match Propagator::builder().reproducible(true).observe(Observe::Trace).build(model, strategy) {
        Ok(propagator) => propagator,
        Err(error) => panic!("`{strategy}` cannot be built for the model: {error}"),
    }
}

fn heading(model: &Model, strategy: &Strategy, shows_formulas: bool) -> String {
    let constraints = (1..).zip(model.constraints()).map(|(i, c)| format!("c{i}: {}\n", model.describe(c)));
    let formulas =
        (1..).zip(model.formulas()).filter(|_| shows_formulas).map(|(i, it)| format!("f{i}: {it}\n"));
    format!("strategy: {strategy}\n{}\n", constraints.chain(formulas).collect::<String>())
}

fn author(contractor: &str, constraint: Option<usize>) -> String {
    constraint.map_or_else(|| contractor.to_owned(), |index| format!("{contractor} on c{}", index + 1))
}

fn verdict(propagator: &Propagator) -> String {
    match propagator.trace().last() {
        Some(Event::Refuted { contractor, constraint, .. }) => {
            format!("\nno solution, proved by {}\n", author(contractor, *constraint))
        }
        _ => String::new(),
    }
}
