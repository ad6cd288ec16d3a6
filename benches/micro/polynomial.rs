//! One pass over a polynomial's tape in each form, against one pass in plain `f64`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use boxshave::expr::Projector;
use boxshave::interval::{Form, FormVisitor, Lanes};
use boxshave::prelude::*;
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion};

use crate::plain::Plain;

const AT: f64 = 0.7;

pub fn benchmark(criterion: &mut Criterion) {
    let x = Model::new().var("x", -10.0..=10.0);
    let cubic = 2.5 * x.powi(3) - 10.5 * x.sqr() + 11.8 * x - 1;
    let long =
        x * (2 + 5 * x.sqr()) - (3 - 2 * x) * (x + 1) + 0.1 * (x + 1.5).powi(3) + ((5 - x) * x - 2) * x;
    for (name, expr) in [("cubic", cubic), ("long", long)] {
        let constraint = expr.equals(0);
        let mut group = criterion.benchmark_group(format!("polynomial/{name}"));
        let mut plain = Plain::new(constraint.tape());
        let yardstick = best_time(&mut group, "plain", |passes| {
            for _ in 0..passes {
                black_box(plain.value(black_box(AT)));
            }
        });
        for &form in Form::ALL {
            let passes = Passes { group: &mut group, form, constraint: &constraint, plain: &mut plain };
            if let (Some(Some(time)), Some(yardstick)) = (form.dispatch(passes), yardstick) {
                println!("{name}: a pass in {form:?} takes {:.2} times a plain one\n", time / yardstick);
            }
        }
    }
}

struct Passes<'a, 'b> {
    group: &'a mut BenchmarkGroup<'b, WallTime>,
    form: Form,
    constraint: &'a Constraint,
    plain: &'a mut Plain,
}

impl FormVisitor for Passes<'_, '_> {
    type Output = Option<f64>;

    fn visit<L: Lanes>(self) -> Option<f64> {
        let mut projector = Projector::<L>::new(self.constraint);
        projector.load(&[Interval::ENTIRE]);
        let mut g = projector.project(0);
        assert_eq!(g.cost(), self.plain.instruction_count(), "both must run the same instructions");
        assert!((g.value(L::splat(AT.into())).lane(0) - self.plain.value(AT)).mag() < 1e-4);

        let x = L::pack(Interval::new(AT, 0.9), Interval::new(-1.3, 0.2));
        best_time(self.group, &format!("{:?}", self.form), |passes| {
            L::vectorized(
                #[inline(always)]
                || {
                    for _ in 0..passes {
                        black_box(g.value(black_box(x)));
                    }
                },
            );
        })
    }
}

/// Benchmarks `repeat`, and returns the seconds of one pass in its fastest long sample, if it had any.
fn best_time(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    mut repeat: impl FnMut(u64),
) -> Option<f64> {
    let mut times = Vec::new();
    group.bench_function(name, |bencher| {
        bencher.iter_custom(|passes| {
            let start = Instant::now();
            repeat(passes);
            let elapsed = start.elapsed();
            if elapsed > Duration::from_micros(100) {
                times.push(elapsed.as_secs_f64() / passes as f64);
            }
            elapsed
        });
    });
    times.into_iter().min_by(f64::total_cmp)
}
