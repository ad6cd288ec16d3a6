//! No allocation in the inner loop, and no recursion on deep expressions.

use std::hint::black_box;

use boxshave_expr::{Expr, Projector, Var};
use boxshave_interval::Interval;

use crate::random::{Sample, samples};
use crate::{evaluator, iv, vars};

#[test]
fn nothing_is_allocated_after_the_first_pass() {
    let [x, y, z] = vars();
    let long_sum_in_a_branch = Expr::chi(x, x + y + z + x.sin() + y.sin() + z.sin(), y.ln());
    let mut samples: Vec<Sample> = samples(7, 500).collect();
    samples[0].expr = long_sum_in_a_branch;
    samples[0].bounds = [iv(-1, 1); 3];
    for Sample { expr, bounds, .. } in samples {
        let constraint = expr.at_most(0);
        let (mut f, mut projector) = (constraint.evaluator(), Projector::<Interval>::new(&constraint));
        let mut pass = || {
            black_box((f.evaluate(&bounds), f.is_continuous(), f.gradient().len()));
            black_box(f.revise(&bounds, constraint.range()).map(Iterator::count));
            projector.load(&bounds);
            for (position, var) in constraint.variables().iter().enumerate() {
                black_box(projector.project(position).value_and_slope(bounds[var.index()]));
            }
        };
        let first = allocation_counter::measure(&mut pass).count_total;
        assert!(first > 0 && allocation_counter::measure(pass).count_total == 0, "{expr:?}");
    }
}

fn on_a_small_stack(body: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(body).unwrap().join().unwrap();
}

#[test]
fn a_sum_of_100_000_terms_needs_little_stack() {
    on_a_small_stack(|| {
        const TERMS: usize = 100_000;
        let sum: Expr = (0..TERMS).map(|i| Var::from_index(i).sqr()).sum();
        let (constraint, bounds) = (sum.equals(TERMS as f64), vec![iv(1, 2); TERMS]);
        let mut f = constraint.evaluator();
        assert_eq!(f.evaluate(&bounds), iv(0, 300_000));
        assert!(f.gradient().iter().all(|&slope| slope == iv(2, 4)));
        let fixed = f.revise(&bounds, constraint.range()).unwrap().filter(|&(_, to)| to == Interval::ONE);
        assert_eq!(fixed.count(), TERMS);
        let mut projector = Projector::<Interval>::new(&constraint);
        projector.load(&bounds);
        assert_eq!(projector.project(TERMS / 2).value(iv(2, 2)), iv(3, 300_000));
        assert_eq!(evaluator(&sum.derivative(Var::from_index(7))).evaluate(&bounds), iv(2, 4));
        assert!(format!("{sum:?}").len() < 200);
    });
}

#[test]
fn a_nest_100_000_deep_needs_little_stack() {
    on_a_small_stack(|| {
        let [x, ..] = vars();
        let nest = (0..100_000).fold(Expr::from(x), |expr, _| expr.abs());
        assert_eq!(evaluator(&nest).evaluate(&[iv(-2, 1)]), iv(0, 2));
        assert_eq!(evaluator(&nest.derivative(x)).evaluate(&[iv(-2, -1)]), iv(-1, -1));
    });
}
