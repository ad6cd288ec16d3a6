//! Proves a root that lies exactly on a face, such as a steady state in which one species is extinct.
//!
//! Newton's enclosure of such a root straddles the bound of the domain. But with the coordinate put
//! in exactly, some equations hold whatever the others are, and the rest are a smaller square system.

use boxshave_engine::{Model, Truth};
use boxshave_expr::{Constraint, Expr, Number};
use boxshave_interval::Interval;

use super::exact::holds_at;
use super::inflation::Isolated;
use super::square::{Square, square_blocks};
use crate::boxes::{Bounds, widened};
use crate::store::findings::Root;

/// A root near `bounds`, and within `limit`, that has the `fixed` coordinates. The root's region
/// speaks of the face alone.
pub(super) fn root_on_face(
    model: &Model,
    constraints: &[Constraint],
    fixed: &[Option<Number>],
    bounds: &[Interval],
    limit: &[Interval],
    should_stop: &dyn Fn() -> bool,
) -> Option<Root> {
    let on_face = |bounds: &[Interval]| -> Bounds {
        bounds.iter().zip(fixed).map(|(&x, fixed)| fixed.as_ref().map_or(x, Number::enclosure)).collect()
    };
    let bounds = on_face(bounds);
    // The root and its region must stay where the constraints that are left out hold.
    let around =
        |(&x, &limit): (&Interval, &Interval)| widened(x, 8.0 * x.width() + 1e-9 * x.mag()).intersect(limit);
    let limit = on_face(&bounds.iter().zip(limit).map(around).collect::<Bounds>());
    let anywhere: Vec<Number> =
        limit.iter().zip(fixed).map(|(&x, fixed)| fixed.clone().unwrap_or_else(|| x.into())).collect();
    let rest: Vec<Constraint> =
        constraints.iter().filter(|it| !holds_at(it, &anywhere)).map(|it| substituted(it, fixed)).collect();

    let mut face = Model::new();
    for (var, fixed) in model.vars().zip(fixed) {
        face.var("", if fixed.is_some() { Interval::ZERO } else { model.domain(var) });
    }
    let mut square = Square::new(&rest, &square_blocks(&face, &rest)?)?;
    let scales = crate::store::precision::scales(model);
    let Isolated::Root { root, region } = square.isolate(&face, (&bounds, &limit), &scales, should_stop)
    else {
        return None;
    };
    let domain: Bounds = model.vars().map(|var| model.domain(var)).collect();
    (square.truth(&root, &domain) == Truth::True).then(|| Root {
        bounds: root,
        region: region.into(),
        is_proved: true,
    })
}

fn substituted(constraint: &Constraint, fixed: &[Option<Number>]) -> Constraint {
    let mut roots = Expr::fold_with_source([constraint.expr()], |node, source| match source.as_var() {
        Some(var) => fixed[var.index()].clone().map_or_else(|| source.clone(), Expr::from),
        None if source.has_variables() => node.into(),
        None => source.clone(),
    });
    constraint.with_expr(roots.remove(0))
}
