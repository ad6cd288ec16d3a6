//! Enforces `name = g(x)` for a function in which `x` repeats, much more tightly than HC4 does.

use boxshave_consistency::BoxAlgorithm;
use boxshave_engine::{Domains, Infeasible, Strategy, contractor_fn};
use boxshave_expr::{Constraint, Projection, Projector, Var};
use boxshave_interval::Interval;
use boxshave_sbc::Shaving;

/// How often a piece that may not be monotone is halved.
const DEPTH: u32 = 3;
/// While its slopes are within this factor, one Newton step from each end inverts the function well enough.
const STRAIGHT: f64 = 1.5;

/// The contractor for the equation `g(x) - name = 0`.
pub(crate) fn curve(definition: &Constraint, shaving: Shaving) -> Strategy {
    let &[x, name] = definition.variables() else { unreachable!("a curve has one variable and a name") };
    let (mut function, equation) = (Projector::new(definition), Projector::new(definition));
    // With 0 for `name`, the projection on `x` is `g`, whatever the box.
    function.load_with(|_, var| if var == x { Interval::ENTIRE } else { Interval::ZERO });
    let mut curve =
        Curve { x, name, function, equation, shaving, known: Sample::NONE, left: [Interval::EMPTY; 2] };
    contractor_fn("curve", [x, name], move |domains: &mut Domains| curve.contract(domains))
}

/// The function on one domain.
#[derive(Clone, Copy)]
struct Sample {
    x: Interval,
    ends: [Interval; 2],
    slope: Interval,
    range: Interval,
}

impl Sample {
    const NONE: Self = Self {
        x: Interval::EMPTY,
        ends: [Interval::EMPTY; 2],
        slope: Interval::ENTIRE,
        range: Interval::ENTIRE,
    };
}

#[derive(Clone)]
struct Curve {
    x: Var,
    name: Var,
    function: Projector<Interval>,
    equation: Projector<Interval>,
    shaving: Shaving,
    known: Sample,
    /// The two domains as the last call left them.
    left: [Interval; 2],
}

impl Curve {
    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let x = domains[self.x];
        if self.left == [x, domains[self.name]] {
            return Ok(());
        }
        if x != self.known.x {
            self.sample(x, domains);
        }
        let Sample { ends, slope, range, .. } = self.known;
        domains.narrow(self.name, range)?;
        let y = domains[self.name];
        if y == range && slope.is_bounded() {
            // Every point of the domain has its value there.
        } else if slope.mag() < STRAIGHT * slope.mig()
            && x.is_bounded()
            && !ends.iter().any(|end| end.is_empty())
        {
            let [from_lo, from_hi] = [0, 1].map(|end| [x.lo(), x.hi()][end] + (y - ends[end]) / slope);
            domains.narrow(self.x, from_lo.intersect(from_hi))?;
        } else {
            self.equation.load_for(0, domains.as_slice());
            let mut g = self.equation.project(0);
            let narrowed = self.shaving.narrow(&mut g, x);
            record(&g, domains);
            domains.narrow(self.x, narrowed)?;
            if domains[self.x] != x {
                // What is left may be monotone, and have a much narrower range.
                self.sample(domains[self.x], domains);
                domains.narrow(self.name, self.known.range)?;
            }
        }
        self.left = [domains[self.x], domains[self.name]];
        Ok(())
    }

    fn sample(&mut self, x: Interval, domains: &mut Domains) {
        let (mut g, last) = (self.function.project(0), self.known);
        let mut at =
            |bound: f64, before: f64, known| if bound == before { known } else { g.value(bound.into()) };
        let ends = [at(x.lo(), last.x.lo(), last.ends[0]), at(x.hi(), last.x.hi(), last.ends[1])];
        let (value, slope) = g.value_and_slope(x);
        self.known = Sample { x, ends, slope, range: range(&mut g, x, ends, (value, slope), DEPTH) };
        record(&g, domains);
    }
}

fn record(g: &Projection<'_, Interval>, domains: &mut Domains) {
    domains.record_work(g.evaluations(), g.evaluations() as usize * (g.cost() + 6));
}

/// Encloses `g` on `x`, given its values at the bounds, and its value and slope on the whole.
fn range(
    g: &mut Projection<'_, Interval>,
    x: Interval,
    ends: [Interval; 2],
    (value, slope): (Interval, Interval),
    depth: u32,
) -> Interval {
    let known = !ends[0].is_empty() && !ends[1].is_empty();
    if known && (slope.lo() >= 0.0 || slope.hi() <= 0.0) {
        return ends[0].hull(ends[1]);
    }
    let Some(middle) = x.split_point().filter(|_| !value.is_empty()) else { return value };
    let halves = [Interval::new(x.lo(), middle), Interval::new(middle, x.hi())];
    if depth > 0 {
        let centre = g.value(middle.into());
        let mut of_half = |half: Interval, ends| {
            let whole = g.value_and_slope(half);
            range(g, half, ends, whole, depth - 1)
        };
        return of_half(halves[0], [ends[0], centre]).hull(of_half(halves[1], [centre, ends[1]]));
    }
    if !known || !slope.is_bounded() {
        return value;
    }
    value.intersect((ends[0] + slope * (halves[0] - x.lo())).hull(ends[1] + slope * (halves[1] - x.hi())))
}
