//! How time and memory grow when a banded system is ten times larger.
//!
//! `cargo bench -p boxshave-benches --bench scaling`

mod growth;
mod support;

use std::process::ExitCode;
use std::time::Duration;

use boxshave::prelude::*;
use clap::Parser;

use growth::{print_growth, print_growth_head};
use support::{Fallible, parse_model, read_text, report};

/// Families in examples/models/paper, with the size of the file to enlarge.
const FAMILIES: [(&str, usize); 2] = [("bb", 1000), ("te3", 5000)];

/// Reads, solves and proves Broyden banded and te3 at two sizes, on one thread.
#[derive(Parser)]
struct Options {
    /// The strategy.
    #[arg(long, default_value = "auto")]
    strategy: Strategy,
    /// The runs of each size, of which the fastest counts.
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
        print_growth_head();
        FAMILIES.into_iter().try_for_each(|(family, size)| compare(family, size, &options))
    })
}

fn compare(family: &str, size: usize, options: &Options) -> Fallible {
    let name = format!("{family}-{size}");
    let text = String::from_utf8(read_text(format!("examples/models/paper/{name}.bch"))?)?;
    let enlarged = text.replace(&format!("n = {size};"), &format!("n = {};", 10 * size));
    if enlarged == text {
        return Err(format!("{name} does not declare `n = {size};`").into());
    }
    print_growth(&name, &[text, enlarged], options.repeats, |text| solve(&name, text, options))
}

fn solve(name: &str, text: &str, options: &Options) -> Fallible {
    let model = parse_model(name, text.as_bytes())?;
    let solver = Solver::new(&model).strategy(options.strategy.clone()).threads(1);
    let status = solver.timeout(Duration::from_secs(options.timeout)).solve()?.status();
    if status != Status::Complete {
        return Err(format!("{name} with {} variables stopped early: {status}", model.vars().len()).into());
    }
    Ok(())
}
