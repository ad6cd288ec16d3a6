//! The table of Goualard and Goldsztejn's paper, on this machine, as Markdown.
//!
//! `cargo bench -p boxshave-benches --bench table -- [--rows bb-100,mat] [--columns sbc,vsbc]`

mod support;

use std::process::ExitCode;
use std::time::Duration;

use boxshave::interval::Form;
use boxshave::prelude::*;
use clap::Parser;
use cpu_time::ProcessTime;

use support::{Fallible, parse_model, print_head, read_text, report};

const ROWS: &str = "bro,bb-100,bb-500,bb-1000,bt-10,bt-20,comb,dbvf-10,dbvf-30,ef-30,ef-50,mat,mc-50,mc-100,\
                    rob,te3-5000,tro-50,tro-100,tro-200,yam-6,yam-8";
const COLUMNS: &str = "bc3revise(arith=scalar),bc3revise,bc3revise(arith=f32),sbc(arith=scalar),sbc,\
                       vsbc(arith=f32),vsbc(arith=hybrid),vsbc(arith=avx2),auto";
/// The strategies to compare, the one expected to be faster first.
const COMPARISONS: [(&str, &str); 7] = [
    ("vsbc(arith=avx2)", "bc3revise(arith=scalar)"),
    ("vsbc(arith=avx2)", "sbc"),
    ("vsbc(arith=hybrid)", "bc3revise(arith=scalar)"),
    ("vsbc(arith=hybrid)", "sbc"),
    ("sbc", "bc3revise"),
    ("sbc", "sbc(arith=scalar)"),
    ("auto", "vsbc(arith=avx2)"),
];

/// Solves the paper's systems to a width of 1e-6 on one thread, with the same search for every column.
#[derive(Parser)]
struct Options {
    /// Models in examples/models/paper.
    #[arg(long, value_delimiter = ',', default_value = ROWS)]
    rows: Vec<String>,
    /// Strategies, each without a comma.
    #[arg(long, value_delimiter = ',', default_value = COLUMNS)]
    columns: Vec<String>,
    /// The seconds allowed to one solve.
    #[arg(long, default_value_t = 12)]
    timeout: u64,
    /// The most runs of one cell, of which the fastest counts.
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// A cell is not repeated once its runs have taken this many seconds.
    #[arg(long, default_value_t = 2.0, value_parser = positive)]
    enough: f64,
    /// The branching rule.
    #[arg(long, default_value = "smear")]
    branching: Branching,
    /// Also prove the solutions, which the paper does not.
    #[arg(long)]
    proofs: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| seconds > 0.0).ok_or("expected a positive number")
}

#[derive(Clone, Copy)]
struct Cell {
    /// Processor time, from building the contractors to the last box.
    seconds: f64,
    nodes: u64,
    evaluations: u64,
    status: Status,
}

impl Cell {
    fn is_complete(&self) -> bool {
        self.status == Status::Complete
    }
}

fn main() -> ExitCode {
    report(|| {
        let mut options = Options::parse();
        options.columns.retain(|column| Form::Avx2.is_available() || !column.contains("avx2"));
        let strategies = options.columns.iter().map(|text| text.parse()).collect::<Result<Vec<_>, _>>()?;
        let measure = |row: &String| measure_row(row, &strategies, &options);
        let cells = options.rows.iter().map(measure).collect::<Fallible<Vec<_>>>()?;

        print_table("Milliseconds", &options, &cells, |cell| format!("{:.2}", 1e3 * cell.seconds));
        print_table("Nodes", &options, &cells, |cell| cell.nodes.to_string());
        print_table("Evaluations", &options, &cells, |cell| cell.evaluations.to_string());
        print_ratios(&options, &cells);
        Ok(())
    })
}

/// The columns take turns, so that a slow spell of the machine falls on all of them.
fn measure_row(row: &str, strategies: &[Strategy], options: &Options) -> Fallible<Vec<Cell>> {
    eprintln!("{row}");
    let path = format!("examples/models/paper/{row}.bch");
    let model = parse_model(&path, &read_text(&path)?)?;
    let mut runs = vec![Vec::<Cell>::new(); strategies.len()];
    for _ in 0..options.repeats {
        for (strategy, runs) in strategies.iter().zip(&mut runs) {
            if runs.iter().all(Cell::is_complete)
                && runs.iter().map(|run| run.seconds).sum::<f64>() < options.enough
            {
                runs.push(solve(&model, strategy, options)?);
            }
        }
    }
    let best = |runs: Vec<Cell>| runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.into_iter().filter_map(best).collect())
}

fn solve(model: &Model, strategy: &Strategy, options: &Options) -> Fallible<Cell> {
    let solver = Solver::new(model)
        .strategy(strategy.clone())
        .branching(options.branching.clone())
        .proofs(options.proofs)
        .eps(1e-6)
        .threads(1)
        .timeout(Duration::from_secs(options.timeout));
    let start = ProcessTime::now();
    let outcome = solver.solve()?;
    let (seconds, stats) = (start.elapsed().as_secs_f64(), outcome.stats());
    Ok(Cell { seconds, nodes: stats.nodes, evaluations: stats.evaluations, status: outcome.status() })
}

fn print_table(title: &str, options: &Options, cells: &[Vec<Cell>], show: impl Fn(&Cell) -> String) {
    let titles: Vec<&str> = [title].into_iter().chain(options.columns.iter().map(String::as_str)).collect();
    print_head(&titles);
    for (row, cells) in options.rows.iter().zip(cells) {
        let text = |cell: &Cell| if cell.is_complete() { show(cell) } else { cell.status.to_string() };
        println!("| {row} | {} |", cells.iter().map(text).collect::<Vec<_>>().join(" | "));
    }
    println!();
}

fn print_ratios(options: &Options, cells: &[Vec<Cell>]) {
    print_head(&["Speed", "Geometric mean", "Worst row", "Best row", "Rows", "Of which lower bounds"]);
    let column = |name: &str| options.columns.iter().position(|column| column == name);
    for (fast, slow) in COMPARISONS {
        let (Some(i), Some(j)) = (column(fast), column(slow)) else { continue };
        let rows = options.rows.iter().zip(cells).filter(|(_, cells)| cells[i].is_complete());
        let bounds = rows.clone().filter(|(_, cells)| !cells[j].is_complete()).count();
        let mut ratios: Vec<_> =
            rows.map(|(row, cells)| (cells[j].seconds / cells[i].seconds, row)).collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(worst), Some(best)) = (ratios.first(), ratios.last()) else { continue };
        let mean = (ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let [worst, best] = [worst, best].map(|(ratio, row)| format!("{ratio:.2} ({row})"));
        println!("| {fast} over {slow} | {mean:.2} | {worst} | {best} | {} | {bounds} |", ratios.len());
    }
    println!(
        "\nA row counts if the first strategy finished it. If the second did not, its ratio is a lower bound."
    );
}
