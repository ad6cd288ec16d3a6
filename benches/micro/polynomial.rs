//! One evaluation of a quadratic form on intervals, against straight-line code on plain `f64`.

use std::array::from_fn;
use std::hint::black_box;
use std::time::{Duration, Instant};

use boxshave::prelude::*;
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion};

const SIZE: usize = 8;

/// The coefficient of `x[i] * x[j]`.
const fn weight(i: usize, j: usize) -> f64 {
    (1.0 + (SIZE * i + j) as f64) / if (i + j).is_multiple_of(3) { -7.0 } else { 7.0 }
}

/// The compiler unrolls this into 28 scaled products. It is no enclosure.
#[inline(never)]
fn plain(x: &[f64; SIZE]) -> f64 {
    let mut sum = 0.0;
    for i in 0..SIZE {
        for j in 0..SIZE {
            if j < i {
                sum += weight(i, j) * (x[i] * x[j]);
            }
        }
    }
    sum
}

pub fn benchmark(criterion: &mut Criterion) {
    let x = &Model::new().vector("x", SIZE, ..);
    let form: Expr = (0..SIZE).flat_map(|i| (0..i).map(move |j| weight(i, j) * (x[i] * x[j]))).sum();
    let mut f = form.equals(0).evaluator();
    let point: [f64; SIZE] = from_fn(|i| 0.3 * i as f64 - 1.0);
    assert!((f.evaluate(&point.map(Interval::point)) - plain(&point)).mag() < 1e-12);
    let bounds = point.map(|x| Interval::new(x, x + 0.25));

    let mut group = criterion.benchmark_group("polynomial");
    let floats = best_time(&mut group, "floats", || _ = black_box(plain(black_box(&point))));
    let intervals = best_time(&mut group, "intervals", || _ = black_box(f.evaluate(black_box(&bounds))));
    if let (Some(floats), Some(intervals)) = (floats, intervals) {
        println!("An evaluation on intervals takes {:.2} times one on floats\n", intervals / floats);
    }
}

/// Benchmarks `pass`, and returns its seconds in the fastest long sample, if there was any.
fn best_time(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, mut pass: impl FnMut()) -> Option<f64> {
    let mut times = Vec::new();
    group.bench_function(name, |bencher| {
        bencher.iter_custom(|passes| {
            let start = Instant::now();
            (0..passes).for_each(|_| pass());
            let elapsed = start.elapsed();
            if elapsed > Duration::from_micros(100) {
                times.push(elapsed.as_secs_f64() / passes as f64);
            }
            elapsed
        });
    });
    times.into_iter().min_by(f64::total_cmp)
}
