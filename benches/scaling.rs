//! How time and memory grow when a banded system is ten times larger.
//!
//! `cargo bench -p boxshave-benches --bench scaling`

mod support;

use std::process::ExitCode;
use std::time::Duration;

use boxshave::prelude::*;
use clap::Parser;
use cpu_time::ProcessTime;
use peak_alloc::PeakAlloc;

use support::{Fallible, parse_model, print_head, read_text, report};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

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

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// The peak of the heap.
    megabytes: f64,
}

fn main() -> ExitCode {
    report(|| {
        let options = Options::parse();
        print_head(&["Model", "Seconds", "At 10 times", "Ratio", "Heap, MB", "At 10 times", "Ratio"]);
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
    let mut best = [Cost { seconds: f64::INFINITY, megabytes: 0.0 }; 2];
    for _ in 0..options.repeats {
        for (text, best) in [&text, &enlarged].into_iter().zip(&mut best) {
            let cost = measure(&name, text, options)?;
            if cost.seconds < best.seconds {
                *best = cost;
            }
        }
    }
    let [small, large] = best;
    let cells = |a: f64, b: f64, digits: usize| format!("{a:.digits$} | {b:.digits$} | {:.1}", b / a);
    let (time, memory) = (cells(small.seconds, large.seconds, 3), cells(small.megabytes, large.megabytes, 1));
    println!("| {name} | {time} | {memory} |");
    Ok(())
}

fn measure(name: &str, text: &str, options: &Options) -> Fallible<Cost> {
    HEAP.reset_peak_usage();
    let (start, held) = (ProcessTime::now(), HEAP.current_usage());
    let model = parse_model(name, text.as_bytes())?;
    let solver = Solver::new(&model).strategy(options.strategy.clone()).threads(1);
    let status = solver.timeout(Duration::from_secs(options.timeout)).solve()?.status();
    if status != Status::Complete {
        return Err(format!("{name} with {} variables stopped early: {status}", model.vars().len()).into());
    }
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), megabytes: (HEAP.peak_usage() - held) as f64 / 1e6 })
}
