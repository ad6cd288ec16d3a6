//! `auto` keeps a planted solution of models that are made for it to reformulate.
//!
//! Set `BOXSHAVE_TEST_SEED` to run other cases than the usual ones.

use boxshave_auto::auto;
use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Expr, Unary, Var};
use boxshave_interval::Interval;
use fastrand::Rng;

const CASES: u64 = 200;
const BOXES: usize = 12;

struct Maker {
    rng: Rng,
    vars: Vec<Var>,
    solution: Vec<Interval>,
}

impl Maker {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn var(&mut self) -> Var {
        self.vars[self.rng.usize(..self.vars.len())]
    }

    /// The value at the solution, if it surely has one of moderate size.
    fn value(&self, expr: &Expr) -> Option<Interval> {
        let mut evaluator = expr.within(..).evaluator();
        Some(evaluator.evaluate(&self.solution)).filter(|value| value.mag() < 1e6 && evaluator.is_defined())
    }

    fn defined(&mut self, make: impl Fn(&mut Self) -> Expr) -> Expr {
        loop {
            let expr = make(self);
            if self.value(&expr).is_some() {
                return expr;
            }
        }
    }

    fn coefficient(&mut self) -> Expr {
        match self.rng.u8(..8) {
            0 => "0.1".parse::<Interval>().unwrap().into(),
            _ => self.pick(&[1.0, 1.0, -1.0, 2.0, -0.5, 3.0, 0.7]).into(),
        }
    }

    /// Any function, with poles, jumps, kinks and edges among them.
    fn function_of(&mut self, x: &Expr) -> Expr {
        self.defined(|maker| match maker.rng.u8(..6) {
            0 => x.powi(maker.rng.i32(-2..=4)),
            1 => x.clone().max(maker.coefficient()),
            2 => 1 / (x - maker.coefficient()),
            _ => (maker.coefficient() * x).apply(maker.pick(Unary::ALL)),
        })
    }

    /// A function in which one variable repeats.
    fn curve(&mut self) -> Expr {
        self.defined(|maker| {
            let x = Expr::from(maker.var());
            let (a, b) = (maker.function_of(&x), maker.function_of(&x));
            match maker.rng.u8(..7) {
                0 => a * b,
                1 => maker.function_of(&(a - x)),
                2 => maker.coefficient() * x.cos() + maker.coefficient() * x.sin(),
                3 => maker.coefficient() * x.sqr() + maker.coefficient() * x,
                4 => (maker.coefficient() * &x + maker.coefficient()) * (x - maker.coefficient()),
                _ => a + maker.coefficient() * b + maker.coefficient() * x,
            }
        })
    }

    fn term(&mut self) -> Expr {
        let (x, y) = (self.var(), self.var());
        match self.rng.u8(..6) {
            5 => self.function_of(&(x - y)) + self.function_of(&(y - x)),
            0 => x * y,
            1 => self.curve() * x,
            2 => self.curve(),
            _ => self.function_of(&(x + y.sqr())),
        }
    }
}

/// Each constraint is a multiple of one long sum, plus terms of which most are in others too.
fn planted(seed: u64) -> (Model, Maker) {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
    let vars: Vec<Var> = (0..rng.usize(4..=6)).map(|i| model.var(format!("x{i}"), ..)).collect();
    let coordinate = |_| if rng.bool() { f64::from(rng.i32(-4..=4)) / 2.0 } else { 4.0 * rng.f64() - 2.0 };
    let solution = vars.iter().map(coordinate).map(Interval::point).collect();
    let mut maker = Maker { rng, vars: vars.clone(), solution };

    let pool: Vec<Expr> = (0..3).map(|_| maker.term()).collect();
    let terms = vars.iter().map(Expr::from).chain([maker.term()]);
    let common: Vec<(Expr, Expr)> = terms.map(|term| (maker.coefficient(), term)).collect();
    for _ in 0..maker.rng.usize(3..=vars.len() + 1) {
        let factor = maker.pick(&[1.0, 1.0, -1.0, 2.0, 3.0, 0.0]);
        let mut parts = vec![maker.coefficient() * maker.pick(&pool)];
        parts.extend(maker.rng.bool().then(|| maker.term()));
        let kept = common.iter().filter(|_| factor != 0.0 && maker.rng.u8(..12) > 0);
        parts.extend(kept.map(|(coefficient, term)| factor * coefficient * term));
        let sum: Expr = parts.into_iter().sum();
        let Some(value) = maker.value(&sum) else { continue };
        model.add(match maker.rng.u8(..6) {
            0 => sum.at_most(value.hi()),
            1 => sum.within(value),
            _ => sum.equals(value),
        });
    }
    (model, maker)
}

#[test]
fn no_planted_solution_is_lost() {
    let seed: u64 = std::env::var("BOXSHAVE_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let (mut notes, mut narrowed) = (Vec::new(), 0);
    for case in seed * CASES..(seed + 1) * CASES {
        let (model, mut maker) = planted(case);
        let mut propagator = Propagator::new(&model, &auto()).unwrap();
        notes.extend_from_slice(propagator.notes());
        let solution = maker.solution.clone();
        for _ in 0..BOXES {
            let scale = maker.pick(&[1e-7, 1e-2, 0.3, 0.3, 3.0, 1e3]);
            let mut margin = || match maker.rng.u8(..16) {
                0 => f64::INFINITY,
                1 | 2 => 0.0,
                _ => scale * maker.rng.f64(),
            };
            let bounds: Vec<Interval> =
                solution.iter().map(|&x| x + Interval::new(-margin(), margin())).collect();
            propagator.load(&bounds, None);
            let after = propagator.propagate().map(|domains| domains.as_slice());
            let is_kept = after.is_ok_and(|after| solution.iter().zip(after).all(|(x, &y)| x.is_subset(y)));
            assert!(is_kept, "case {case}: {bounds:?} became {after:?}, without {solution:?}");
            narrowed += u64::from(after != Ok(&bounds));
        }
    }
    assert!(narrowed > 4 * CASES, "only {narrowed} boxes were narrowed");
    for rewriting in ["sums shared", "terms used more", "functions of one variable"] {
        let count = notes.iter().filter(|note| note.contains(rewriting)).count() as u64;
        assert!(count > CASES / 10, "only {count} models have {rewriting}");
    }
}

/// What is learnt on one box must not be used on another, unless it lies inside.
#[test]
fn no_solution_is_lost_on_nested_boxes_or_after_boxes_without_it() {
    for case in 0..CASES / 2 {
        let (model, mut maker) = planted(case);
        let (mut propagator, solution) = (Propagator::new(&model, &auto()).unwrap(), maker.solution.clone());
        let mut bounds: Vec<Interval> = solution.iter().map(|&x| x + Interval::new(-1.0, 1.0)).collect();
        for _ in 0..BOXES {
            let var = maker.var();
            let (x, middle) = (bounds[var], bounds[var].mid());
            let mut halves = [Interval::new(x.lo(), middle), Interval::new(middle, x.hi())];
            halves.sort_by_key(|&half| solution[var].is_subset(half));
            for half in halves {
                bounds[var.index()] = half;
                propagator.load(&bounds, Some(var));
                _ = propagator.propagate();
            }
            bounds = propagator.propagate().unwrap_or_else(|_| panic!("case {case}")).as_slice().to_vec();
            assert!(solution.iter().zip(&bounds).all(|(x, &y)| x.is_subset(y)), "case {case}: {bounds:?}");
        }
    }
}
