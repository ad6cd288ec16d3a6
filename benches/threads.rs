//! The gain from several threads over one.
//!
//! `cargo bench -p boxshave-benches --bench threads -- MODEL...`

mod support;

use std::process::ExitCode;
use std::time::Duration;

use boxshave::prelude::*;
use clap::Parser;

use support::{Fallible, parse_model, print_head, read_text, report};

/// A shorter search on one thread says more about starting threads than about sharing work.
const LEAST_SECONDS: f64 = 1.0;

/// Solves each model on one thread and on several, in turn, by the clock.
#[derive(Parser)]
struct Options {
    /// Model files, from the repository's root.
    #[arg(required_unless_present = "bench")]
    models: Vec<String>,
    /// The threads to compare with one.
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// The strategy.
    #[arg(long, default_value = "auto")]
    strategy: Strategy,
    /// The runs of each, of which the fastest counts.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// The seconds allowed to one solve.
    #[arg(long, default_value_t = 60)]
    timeout: u64,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    report(|| {
        let options = Options::parse();
        if options.models.is_empty() {
            println!("skipped: name the models to solve after `--`");
            return Ok(());
        }
        print_head(&["Model", "Seconds on 1 thread", &format!("On {}", options.threads), "Ratio"]);
        let mut ratios = Vec::new();
        for path in &options.models {
            let name = path.rsplit('/').next().unwrap_or(path);
            match measure(path, &options)? {
                Some([one, many]) => {
                    println!("| {name} | {one:.2} | {many:.2} | {:.2} |", one / many);
                    ratios.extend((one >= LEAST_SECONDS).then_some(one / many));
                }
                None => println!("| {name} | | | stopped early |"),
            }
        }
        if !ratios.is_empty() {
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            println!("\nGeometric mean over the {} searches of a second or more: {mean:.2}", ratios.len());
        }
        Ok(())
    })
}

/// The best times on one thread and on several, if every search is complete.
fn measure(path: &str, options: &Options) -> Fallible<Option<[f64; 2]>> {
    let model = parse_model(path, &read_text(path)?)?;
    let mut best = [f64::INFINITY; 2];
    for _ in 0..options.repeats {
        for (threads, best) in [1, options.threads].into_iter().zip(&mut best) {
            let solver = Solver::new(&model).strategy(options.strategy.clone()).threads(threads);
            let outcome = solver.timeout(Duration::from_secs(options.timeout)).solve()?;
            if outcome.status() != Status::Complete {
                return Ok(None);
            }
            *best = best.min(outcome.stats().elapsed.as_secs_f64());
        }
    }
    Ok(Some(best))
}
