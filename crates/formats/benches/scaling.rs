//! Shows that a model ten times larger costs at most 12 times the time and the memory to read.

use std::env;
use std::fmt::Write;
use std::hint::black_box;
use std::process::{Command, ExitCode};

use boxshave_formats::Reader;
use cpu_time::ProcessTime;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const SMALL: usize = 10_000;
const RUNS: usize = 15;
const WORST_RATIO: f64 = 12.0;

type Generator = fn(usize) -> String;

const FAMILIES: &[(&str, Generator)] = &[
    ("written-out.bch", written_out),
    ("loop.bch", looped),
    ("flat-sum.bch", flat_sum),
    ("named.rp", named),
    ("table.rp", table),
];

fn joined(count: usize, item: impl Fn(usize) -> String, separator: &str) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

fn written_out(n: usize) -> String {
    let constraint = |i| format!("(3 - 2*x({i}))*x({i}) - 0.1*x({}) + 1 = 0;", i + 1);
    format!("Variables x[{}] in [-9, 9]; Constraints {} end", n + 1, joined(n, constraint, "\n"))
}

fn looped(n: usize) -> String {
    format!(
        "function f(t) return exp(cos(t/7)); end Variables x[{n}] in [0, 3];
         Constraints for i=2:{n}; x(i) = f(x(i) + x(i-1)); end end"
    )
}

fn flat_sum(n: usize) -> String {
    format!("Variables x; Constraints {} = 1; end", joined(n, |i| format!("{i}.1*x"), " + "))
}

fn named(n: usize) -> String {
    let mut text = format!("Variables x0 binary, {};", joined(n, |i| format!("x{i} in [0, 1]"), ","));
    let constraint = |i| format!("x{i}^2 - sin(x{}) == 0.25", i - 1);
    write!(text, "Constraints {};", joined(n, constraint, ",\n")).expect("a string takes any text");
    text
}

fn table(n: usize) -> String {
    let rows = joined(n, |i| format!("{i}, [0, {i}]"), ", ");
    format!("Variables u in [0, 1e9], v in [0, 1e9]; Constraints table({{u, v}}, {{{rows}}});")
}

/// Reads one model, and prints the processor seconds and the most bytes that it took.
fn read_once(name: &str, size: usize) {
    let (_, generate) = FAMILIES.iter().find(|(known, _)| *known == name).expect("a family");
    let text = generate(size);
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    let start = ProcessTime::now();
    let parsed = black_box(Reader::new().read_str(name, &text));
    println!("{} {}", start.elapsed().as_secs_f64(), HEAP.peak_usage() - before);
    parsed.expect("the model is valid");
}

/// Each reading has a process of its own, as it does for a user. Within one process, the small
/// model alone would find its memory already mapped.
fn measure(name: &str, size: usize) -> [f64; 2] {
    let mut command = Command::new(env::current_exe().expect("the benchmark has a path"));
    let output = command.args(["--read", name, &size.to_string()]).output().expect("it runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let output = String::from_utf8_lossy(&output.stdout);
    let (seconds, bytes) = output.trim().split_once(' ').expect("two figures");
    [seconds, bytes].map(|figure| figure.parse().expect("a number"))
}

fn main() -> ExitCode {
    match &env::args().collect::<Vec<_>>()[1..] {
        [flag, name, size] if flag == "--read" => read_once(name, size.parse().expect("a size")),
        arguments if arguments.iter().any(|it| it == "--bench") => return compare(),
        // Under `cargo test`, nothing is timed.
        _ => FAMILIES.iter().for_each(|(name, _)| read_once(name, 10)),
    }
    ExitCode::SUCCESS
}

fn compare() -> ExitCode {
    println!("{:16} {:>21} {:>21}", "size 10,000 -> x10", "milliseconds  ratio", "megabytes  ratio");
    let mut is_linear = true;
    for (name, _) in FAMILIES {
        let mut best = [[f64::INFINITY; 2]; 2];
        for _ in 0..RUNS {
            for (best, size) in best.iter_mut().zip([SMALL, 10 * SMALL]) {
                let [seconds, bytes] = measure(name, size);
                *best = [best[0].min(seconds), best[1].min(bytes)];
            }
        }
        print!("{name:18}");
        for (figure, unit) in [(0, 1e3), (1, 1e-6)] {
            let (small, large) = (best[0][figure] * unit, best[1][figure] * unit);
            print!(" {small:7.1} {large:6.1} {:6.1}", large / small);
            is_linear &= large / small <= WORST_RATIO;
        }
        println!();
    }
    if is_linear { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
