//! Criterion benchmarks of the arithmetic forms, a tape's evaluation and the contractors.
//!
//! `cargo bench -p boxshave-benches --bench micro -- [arithmetic|polynomial|contractors]`

mod arithmetic;
mod contractors;
mod polynomial;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .sample_size(30)
        .nresamples(2000)
        .configure_from_args();
    arithmetic::benchmark(&mut criterion);
    contractors::benchmark(&mut criterion);
    polynomial::benchmark(&mut criterion);
    criterion.final_summary();
}
