//! The throughput of each operation in each form, counted in intervals.

use std::hint::black_box;

use boxshave::interval::{Form, FormVisitor, Interval, Lanes};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput};

const OPERANDS: usize = 256;

pub fn benchmark(criterion: &mut Criterion) {
    for form in Form::ALL {
        form.dispatch(Operations(criterion.benchmark_group(format!("arithmetic/{form:?}"))));
    }
}

struct Operations<'a>(BenchmarkGroup<'a, WallTime>);

impl FormVisitor for Operations<'_> {
    type Output = ();

    fn visit<L: Lanes>(mut self) {
        self.0.throughput(Throughput::Elements((OPERANDS * L::COUNT) as u64));
        macro_rules! operations {
            ($($name:literal: |$x:pat_param, $y:pat_param| $result:expr;)*) => {
                $(self.time($name, #[inline(always)] |$x: L, $y: L| $result);)*
            };
        }
        operations! {
            "add": |x, y| x + y;
            "mul": |x, y| x * y;
            "div": |x, y| x / y;
            "sqr": |x, _| x.sqr();
            "cube": |x, _| x.powi(3);
            "sqrt": |x, _| x.sqrt();
            "exp": |x, _| x.exp();
            "sin": |x, _| x.sin();
        }
    }
}

impl Operations<'_> {
    fn time<L: Lanes>(&mut self, name: &str, operation: impl Fn(L, L) -> L) {
        // Intervals of either sign, and some that hold 0.
        let interval = |k: usize| Interval::new(0.0, 0.7) + 4.0 * (k as f64).sin();
        let operands: Vec<L> = (0..=OPERANDS).map(|k| L::pack(interval(k), interval(k + 1000))).collect();
        let mut results = operands.clone();
        self.0.bench_function(name, |bencher| {
            bencher.iter(|| {
                L::vectorized(
                    #[inline(always)]
                    || {
                        for (pair, result) in black_box(&operands).windows(2).zip(&mut results) {
                            *result = operation(pair[0], pair[1]);
                        }
                        black_box(&mut results);
                    },
                );
            });
        });
    }
}
