//! Whether the time depends on how a model is written, and whether each root costs the same among many.
//!
//! `cargo bench -p boxshave-benches --bench steadiness -- MODEL...`

mod support;

use std::f64::consts::PI;
use std::process::ExitCode;
use std::time::Duration;

use boxshave::expr::Node;
use boxshave::prelude::*;
use clap::Parser;
use cpu_time::ProcessTime;
use fastrand::Rng;

use support::{Fallible, parse_model, print_head, read_text, report};

/// Variables and constraints are scaled by powers of 2 up to this one, either way, which is exact.
const WIDEST_SCALING: i32 = 10;
const STEADY: f64 = 3.0;

/// Solves each model as it is, shuffled and scaled, on one thread. Then solves a system with ever more roots.
#[derive(Parser)]
struct Options {
    /// Model files without formulas or integers, from the repository's root.
    models: Vec<String>,
    /// The seconds allowed to one solve.
    #[arg(long, default_value_t = 20)]
    timeout: u64,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    report(|| {
        let options = Options::parse();
        print_head(&["Model", "Seconds", "Shuffled, times that", "Scaled, times that"]);
        let mut steady = 0;
        for path in &options.models {
            let (model, rng) = (parse_model(path, &read_text(path)?)?, &mut Rng::with_seed(1));
            let plain = measure(&disguised(&model, None, 0, rng), &options)?.0;
            let shuffled = measure(&disguised(&model, Some(&mut rng.fork()), 0, rng), &options)?.0 / plain;
            let scaled = measure(&disguised(&model, None, WIDEST_SCALING, rng), &options)?.0 / plain;
            steady += usize::from(shuffled.max(scaled) < STEADY);
            println!(
                "| {} | {plain:.3} | {shuffled:.2} | {scaled:.2} |",
                path.rsplit('/').next().unwrap_or(path)
            );
        }
        println!("\nUnder {STEADY} times the time both ways: {steady} of {}\n", options.models.len());
        print_head(&["Roots", "Microseconds for each"]);
        for side in [10, 32, 100, 317] {
            let (seconds, roots) = measure(&lattice(side), &options)?;
            println!("| {roots} | {:.1} |", 1e6 * seconds / roots as f64);
        }
        Ok(())
    })
}

/// The seconds, and the proved roots.
fn measure(model: &Model, options: &Options) -> Fallible<(f64, usize)> {
    let start = ProcessTime::now();
    let outcome = Solver::new(model).threads(1).timeout(Duration::from_secs(options.timeout)).solve()?;
    Ok((start.elapsed().as_secs_f64(), outcome.of_kind(Kind::Unique).len()))
}

fn disguised(model: &Model, shuffler: Option<&mut Rng>, widest: i32, rng: &mut Rng) -> Model {
    let (mut vars, mut constraints): (Vec<Var>, _) = (model.vars().collect(), model.constraints().to_vec());
    if let Some(shuffler) = shuffler {
        shuffler.shuffle(&mut vars);
        shuffler.shuffle(&mut constraints);
    }
    let mut factor = || 2_f64.powi(rng.i32(-widest..=widest));
    let (mut copy, mut old) = (Model::new(), vec![Expr::from(0); vars.len()]);
    for var in vars {
        let factor = factor();
        old[var.index()] = factor * copy.var(model.name(var), model.domain(var) / factor);
    }
    let substitute =
        |node: Node<Expr>| if let Node::Var(var) = node { old[var.index()].clone() } else { node.into() };
    for (constraint, expr) in
        constraints.iter().zip(Expr::fold(constraints.iter().map(Constraint::expr), substitute))
    {
        let factor = factor();
        copy.add(Constraint::new(
            factor * expr,
            factor * constraint.range(),
            factor * constraint.inner_range(),
        ));
    }
    copy
}

/// A coupled system with a root at each pair of multiples of π.
fn lattice(side: u32) -> Model {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, 1.0..=f64::from(side) * PI + 1.0));
    model.add((x.sin() + 0.5 * y.sin()).equals(0));
    model.add((x.sin() - 0.5 * y.sin()).equals(0));
    model
}
