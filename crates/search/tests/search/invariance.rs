//! A system with known roots gives the same roots without bounds, in other units, and beside a pole.

use boxshave_engine::Model;
use boxshave_expr::{Expr, Number, Var};
use boxshave_search::{Kind, Reason};
use fastrand::Rng;

use crate::support::solve;

/// `u = Lx` with `L` unit triangular, and mixtures of the products `Π (u_i - r)`. In eighths, so that
/// all roots are exact.
struct System {
    shear: Vec<Vec<f64>>,
    mixing: Vec<Vec<f64>>,
    levels: Vec<Vec<f64>>,
}

impl System {
    fn random(rng: &mut Rng) -> Self {
        let size = rng.usize(1..=3);
        let mut triangle = || -> Vec<Vec<f64>> {
            (0..size).map(|row| (0..row).map(|_| f64::from(rng.i32(-4..=4)) / 4.0).collect()).collect()
        };
        let (shear, mixing) = (triangle(), triangle());
        let levels = (0..size).map(|_| {
            let mut eighths: Vec<i32> = (0..rng.usize(1..=3)).map(|_| rng.i32(-40..=40)).collect();
            eighths.sort_unstable();
            eighths.dedup();
            eighths.into_iter().map(|eighth| f64::from(eighth) / 8.0).collect()
        });
        Self { shear, mixing, levels: levels.collect() }
    }

    fn roots(&self) -> Vec<Vec<f64>> {
        self.levels.iter().zip(&self.shear).fold(vec![Vec::new()], |roots, (levels, shear)| {
            let extend = |root: &Vec<f64>, level: f64| {
                let earlier: f64 = shear.iter().zip(root).map(|(weight, x)| weight * x).sum();
                [&root[..], &[level - earlier]].concat()
            };
            roots.iter().flat_map(|root| levels.iter().map(|&level| extend(root, level))).collect()
        })
    }

    fn functions(&self, x: &[Expr]) -> Vec<Expr> {
        let combined = |rows: &[Vec<f64>], parts: &[Expr]| -> Vec<Expr> {
            let row = |(weights, own): (&Vec<f64>, &Expr)| {
                weights.iter().zip(parts).fold(own.clone(), |sum, (&weight, part)| sum + weight * part)
            };
            rows.iter().zip(parts).map(row).collect()
        };
        let product = |(u, levels): (Expr, &Vec<f64>)| levels.iter().map(|&level| &u - level).product();
        let products: Vec<Expr> =
            combined(&self.shear, x).into_iter().zip(&self.levels).map(product).collect();
        combined(&self.mixing, &products)
    }

    /// Solves for variables that are the original ones times `10^exponent`.
    fn check(&self, exponents: &[i32], bound: f64, pole: Option<f64>, case: &str) {
        let mut model = Model::new();
        let units: Vec<f64> = exponents.iter().map(|&exponent| 10_f64.powi(exponent)).collect();
        let vars: Vec<Var> = units.iter().map(|unit| model.var("x", -bound * unit..=bound * unit)).collect();
        let original =
            |(var, exponent): (&Var, &i32)| var / format!("1e{exponent}").parse::<Number>().unwrap();
        let x: Vec<Expr> = vars.iter().zip(exponents).map(original).collect();
        for function in self.functions(&x) {
            // The pole is in both terms, so that evaluation sees nothing near it.
            let with_pole = pole.map(|at| (&function + 1) / (&x[0] - at) - 1 / (&x[0] - at));
            model.add(with_pole.unwrap_or(function).equals(0));
        }
        let (outcome, roots) = (solve(&model), self.roots());
        let unique = outcome.of_kind(Kind::Unique);
        assert_eq!(unique.len(), roots.len(), "{case}: {:?}", outcome.boxes());
        for root in roots {
            let is_at = |((x, unit), at): ((&boxshave_interval::Interval, &f64), &f64)| {
                (*x / *unit - *at).mag() < 1e-9
            };
            assert!(
                unique.iter().any(|it| it.bounds().iter().zip(&units).zip(&root).all(is_at)),
                "{case}: {root:?}"
            );
        }
        let is_allowed = |reason| pole.is_some() && reason == Some(Reason::Far);
        assert!(
            outcome.of_kind(Kind::Unknown).iter().all(|it| is_allowed(it.reason())),
            "{case}: {:?}",
            outcome.boxes()
        );
    }
}

fn for_each_system(seed: u64, check: impl Fn(&System, &mut Rng, &str)) {
    for case in 0..60 {
        let rng = &mut Rng::with_seed(1000 * seed + case);
        check(&System::random(rng), rng, &format!("case {case}"));
    }
}

fn exponents(system: &System, rng: &mut Rng) -> Vec<i32> {
    system.levels.iter().map(|_| rng.i32(-20..=20)).collect()
}

#[test]
fn bounds_make_no_difference() {
    for_each_system(1, |system, _, case| {
        for bound in [40.0, 1e8, 1e100, f64::INFINITY] {
            system.check(&vec![0; system.levels.len()], bound, None, &format!("{case} within {bound}"));
        }
    });
}

#[test]
fn units_make_no_difference() {
    for_each_system(2, |system, rng, case| {
        for bound in [40.0, f64::INFINITY] {
            let exponents = exponents(system, rng);
            system.check(&exponents, bound, None, &format!("{case} within {bound}, times {exponents:?}"));
        }
    });
}

#[test]
fn a_pole_beside_a_root_makes_no_difference() {
    for_each_system(3, |system, rng, case| {
        let pole = system.levels[0][0] + 0.5_f64.powi(rng.i32(4..=20));
        for (exponents, bound) in
            [(vec![0; system.levels.len()], 40.0), (exponents(system, rng), f64::INFINITY)]
        {
            system.check(
                &exponents,
                bound,
                Some(pole),
                &format!("{case} with a pole at {pole}, times {exponents:?}"),
            );
        }
    });
}
