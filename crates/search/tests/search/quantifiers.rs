//! Random formulas of quantified sets whose points can be told in closed form.

use boxshave_engine::{Formula, Model};
use boxshave_expr::{Expr, Var};
use boxshave_interval::Interval;
use boxshave_search::{Kind, Solver};
use fastrand::Rng;

use crate::support::{complete, plane, strategy};

/// A formula, and a number for each point that is positive inside it and negative outside.
type Set = (Formula, Box<dyn Fn(f64, f64) -> f64>);

const SHAPES: u8 = 11;
/// Nearer the boundary than this, rounding leaves the closed form in doubt.
const DOUBT: f64 = 1e-9;

fn shape(kind: u8, rng: &mut Rng, x: Var, y: Var) -> Set {
    let mut number = |lo: f64, hi: f64| lo + (hi - lo) * f64::from(rng.u8(..=16)) / 16.0;
    let (a, r, c) = (number(-1.5, 0.5), number(0.5, 1.5), number(-1.0, 1.0));
    let b = a + number(0.0, 1.5);
    let disc = move |centre: Expr| ((x - centre).sqr() + (y - c).sqr()).at_most(r * r);
    let (exists, for_all) = (
        |body: &dyn Fn(Var) -> Formula| Formula::exists("p", a..=b, body),
        |body: &dyn Fn(Var) -> Formula| Formula::for_all("p", a..=b, body),
    );
    let nearest = move |x: f64| (x - x.clamp(a, b)).abs();
    let farthest = move |x: f64| (x - a).max(b - x);
    match kind {
        0 => (exists(&|p| disc(p.into()).into()), Box::new(move |x, y| r - nearest(x).hypot(y - c))),
        1 => (for_all(&|p| disc(p.into()).into()), Box::new(move |x, y| r - farthest(x).hypot(y - c))),
        // The root is undefined for p > x, which spoils `forall` and not `exists`.
        2 => (
            exists(&|p| (x - p).sqrt().at_most(y).into()),
            Box::new(move |x, y| (x - a).min(y - (x - b).max(0.0).sqrt())),
        ),
        3 => (
            for_all(&|p| (x - p).sqrt().at_most(y).into()),
            Box::new(move |x, y| (x - b).min(y - (x - a).max(0.0).sqrt())),
        ),
        // An equation with a fold, and one with a pole.
        4 => (
            exists(&|p| (x + y).equals(p.sqr()).into()),
            Box::new(move |x, y| (x + y - nearest(0.0).powi(2)).min(farthest(0.0).powi(2) - x - y)),
        ),
        5 => (
            exists(&|p| y.equals(1 / (x - p)).into()),
            Box::new(move |x, y| if y == 0.0 { -1.0 } else { (x - 1.0 / y - a).min(b - x + 1.0 / y) }),
        ),
        // A sector of a ring, by two equations and an inequality.
        6 => {
            let polar =
                |t: Var, s: Var| Formula::from(x.equals(s * t.cos())) & y.equals(s * t.sin()) & s.at_least(r);
            let margin = move |x: f64, y: f64| {
                (y.atan2(x) - a).min(b - y.atan2(x)).min(x.hypot(y) - r).min(2.0 - x.hypot(y))
            };
            (exists(&|t| Formula::exists("s", 0..=2, |s| polar(t, s))), Box::new(margin))
        }
        // More unknowns than equations, and a jump.
        7 => {
            let sum = |p: Var| Formula::exists("q", 0.0..=r, |q| (x - y).equals(p + q.floor() + q / 8));
            let margin = move |x: f64, y: f64| {
                let within = |lo: f64, hi: f64| (x - y - a - lo).min(b + hi - x + y);
                within(0.0, r.min(1.0) / 8.0).max(if r >= 1.0 { within(1.125, 1.0 + r / 8.0) } else { -1.0 })
            };
            (exists(&sum), Box::new(margin))
        }
        8 => {
            let some = |q: Var| exists(&|p| disc(p + q).into());
            let margin = move |x: f64, y: f64| r - nearest(x - 0.25).max(nearest(x + 0.25)).hypot(y - c);
            (Formula::for_all("q", -0.25..=0.25, some), Box::new(margin))
        }
        9 => {
            let at_integers = Formula::exists("k", -1.5..=1.5, |k| Formula::integer(k) & disc(2 * k));
            (
                at_integers,
                Box::new(move |x, y| r - (x - 2.0 * (x / 2.0).round().clamp(-1.0, 1.0)).hypot(y - c)),
            )
        }
        _ => (
            y.at_least((x - a).ln()).into(),
            Box::new(move |x, y| if x > a { (x - a).min(y - (x - a).ln()) } else { x - a }),
        ),
    }
}

fn combination(first: u8, rng: &mut Rng, x: Var, y: Var) -> Set {
    let mut set = |kind: Option<u8>| -> Set {
        let (formula, margin) = shape(kind.unwrap_or_else(|| rng.u8(..SHAPES)), rng, x, y);
        if rng.u8(..3) == 0 { (!formula, Box::new(move |x, y| -margin(x, y))) } else { (formula, margin) }
    };
    let ((f, of_f), (g, of_g)) = (set(Some(first)), set(None));
    match rng.u8(..3) {
        0 => (f & g, Box::new(move |x, y| of_f(x, y).min(of_g(x, y)))),
        1 => (f | g, Box::new(move |x, y| of_f(x, y).max(of_g(x, y)))),
        _ => (f, of_f),
    }
}

#[test]
fn no_point_is_lost_and_no_inner_box_is_false() {
    let (mut rng, mut inside, mut proved) = (Rng::with_seed(15), 0, 0);
    for round in 0..8 * SHAPES {
        let (mut model, x, y): (Model, _, _) = plane(2.5);
        let (formula, margin) = combination(round % SHAPES, &mut rng, x, y);
        model.add(formula);
        let strategy = strategy(["auto", "hc4", "vsbc"][rng.usize(..3)]);
        let outcome = complete(Solver::new(&model).strategy(strategy).eps(0.2).threads(1));
        let places = |it: Interval| [it.lo(), it.mid(), it.hi()];
        for inner in outcome.of_kind(Kind::Inner) {
            let mut points = places(inner[x]).into_iter().flat_map(|x| places(inner[y]).map(|y| (x, y)));
            assert!(points.all(|(x, y)| margin(x, y) > -DOUBT), "{inner:?} in {model}");
        }
        // Points just beside a box are the likeliest to be lost.
        let beside = outcome.boxes().iter().map(|it| it.bounds()).flat_map(|it| {
            [
                [it[0].lo() - 1e-6, it[1].mid()],
                [it[0].hi() + 1e-6, it[1].lo()],
                [it[0].mid(), it[1].hi() + 1e-6],
                [it[0].hi(), it[1].lo() - 1e-6],
            ]
        });
        let random: Vec<[f64; 2]> = (0..300).map(|_| [(); 2].map(|()| 5.0 * rng.f64() - 2.5)).collect();
        for [a, b] in
            beside.chain(random.clone()).filter(|&[a, b]| a.abs().max(b.abs()) <= 2.5 && margin(a, b) > DOUBT)
        {
            let holder = outcome.boxes().iter().find(|it| it[x].contains(a) && it[y].contains(b));
            let kind = holder.unwrap_or_else(|| panic!("({a}, {b}) is lost in {model}")).kind();
            inside += usize::from(random.contains(&[a, b]));
            proved += usize::from(random.contains(&[a, b]) && kind == Kind::Inner);
        }
    }
    assert!(inside > 5000 && 10 * proved > 8 * inside, "{proved} of {inside} points are in inner boxes");
}

#[test]
fn a_malformed_quantifier_is_an_error() {
    let error = |formula: &dyn Fn(Var) -> Formula| {
        let (mut model, x, _) = plane(1.0);
        model.add(formula(x));
        Solver::new(&model).solve().unwrap_err().to_string()
    };
    assert!(error(&|x| Formula::exists("p", Interval::EMPTY, |p| x.at_most(p))).contains("domain is empty"));
    let alternating = |x: Var| {
        (0..5).fold(Formula::from(x.at_most(0)), |body, _| {
            !Formula::exists("p", 0..=1, |p| body & p.at_most(x))
        })
    };
    assert!(error(&alternating).contains("alternate"));
    let leaked = |x: Var| {
        let mut outside = x;
        let bound = Formula::exists("p", 0..=1, |p| {
            outside = p;
            x.at_most(p)
        });
        bound & x.at_least(outside)
    };
    assert!(error(&leaked).contains("another model"));
}
