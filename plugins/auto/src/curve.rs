//! The range of a function of one variable, much tighter than one evaluation gives.

use boxshave_engine::{Domains, Strategy, contractor_fn};
use boxshave_expr::{Constraint, Projection, Projector, Var};
use boxshave_interval::Interval;

/// How often a piece that may not be monotone is halved.
const DEPTH: u32 = 3;

/// Narrows `name` to the range of `g`, given the equation `g(x) - name = 0`.
pub(crate) fn range_of_curve(definition: &Constraint, name: Var) -> Strategy {
    let (x, mut projector) = (definition.variables()[0], Projector::<Interval>::new(definition));
    // With 0 for `name`, the projection on `x` is `g`, whatever the box.
    projector.load_with(|_, var| if var == x { Interval::ENTIRE } else { Interval::ZERO });
    let mut last = (Interval::EMPTY, Interval::EMPTY);
    contractor_fn("range", [x, name], move |domains: &mut Domains| {
        if domains[x] != last.0 {
            let mut g = projector.project(0);
            let ends = [domains[x].lo(), domains[x].hi()].map(|bound| g.value(bound.into()));
            last = (domains[x], range(&mut g, domains[x], ends, DEPTH));
            domains.record_work(g.evaluations(), g.evaluations() as usize * (g.cost() + 4));
        }
        domains.narrow(name, last.1)
    })
}

/// Encloses `g` on `x`, given its values at the bounds.
fn range(g: &mut Projection<'_, Interval>, x: Interval, ends: [Interval; 2], depth: u32) -> Interval {
    let (value, slope) = g.value_and_slope(x);
    let known = !ends[0].is_empty() && !ends[1].is_empty();
    if known && (slope.lo() >= 0.0 || slope.hi() <= 0.0) {
        return ends[0].hull(ends[1]);
    }
    let Some(middle) = x.split_point().filter(|_| !value.is_empty()) else { return value };
    let halves = [Interval::new(x.lo(), middle), Interval::new(middle, x.hi())];
    if depth > 0 {
        let centre = g.value(middle.into());
        return range(g, halves[0], [ends[0], centre], depth - 1).hull(range(
            g,
            halves[1],
            [centre, ends[1]],
            depth - 1,
        ));
    }
    if !known || !slope.is_bounded() {
        return value;
    }
    value.intersect((ends[0] + slope * (halves[0] - x.lo())).hull(ends[1] + slope * (halves[1] - x.hi())))
}
