//! `propagate`: narrows a model's domains without searching.

use std::io::{self, Write};

use clap::Args;

use crate::cli::destination::to_stdout;
use crate::cli::digits::Digits;
use crate::cli::failure::Failure;
use crate::cli::input::ModelInput;
use crate::cli::output::stats;
use crate::cli::terminal::Palette;
use crate::cli::text::Align::{Left, Right};
use crate::cli::text::{counted, write_table};
use crate::{Domains, Event, Model, Observe, Propagator, Strategy};

#[derive(Args)]
#[command(after_help = "Example:\n  boxshave propagate model.bch --strategy hc4 --trace")]
pub struct Propagate {
    /// How to narrow the domains; `contractors` lists the parts
    #[arg(short, long, default_value = "auto")]
    strategy: Strategy,

    /// Show which contractor narrowed which variable, step by step
    #[arg(long)]
    trace: bool,

    /// Show what each contractor did in all
    #[arg(long)]
    stats: bool,

    #[command(flatten)]
    input: ModelInput,
}

impl Propagate {
    pub fn run(&self) -> Result<(), Failure> {
        let model = self.input.read()?.into_model();
        let observe = match (self.trace, self.stats) {
            (true, _) => Observe::Trace,
            (false, true) => Observe::Stats,
            (false, false) => Observe::Nothing,
        };
        let mut propagator = Propagator::builder().observe(observe).build(&model, &self.strategy)?;
        let is_feasible = propagator.propagate().is_ok();
        stats::warn(propagator.notes());
        if let Some(error) = propagator.error() {
            return Err(Failure::Other(error.to_string()));
        }
        to_stdout(|out| {
            write_domains(out, &model, is_feasible.then(|| propagator.domains()))?;
            write_trace(out, &model, propagator.trace())?;
            if self.stats {
                stats::write(out, propagator.stats(), propagator.notes())?;
            }
            Ok(())
        })
    }
}

fn write_domains(out: &mut impl Write, model: &Model, domains: Option<&Domains>) -> io::Result<()> {
    let palette = Palette::of_stdout();
    let Some(domains) = domains else {
        return writeln!(out, "{}", palette.good("No solution: propagation proves that there is none."));
    };
    let narrowed = model.vars().filter(|&var| domains[var] != model.domain(var)).count();
    let verdict = format!("Narrowed {narrowed} of {}.", counted(model.vars().len(), "domain"));
    writeln!(out, "{}\n", palette.heading(&verdict))?;
    let show = |x| Digits::of_domains().interval(x);
    let rows =
        model.vars().map(|var| [model.name(var).to_owned(), show(model.domain(var)), show(domains[var])]);
    write_table(out, [("variable", Left), ("before", Left), ("after", Left)], rows)
}

fn write_trace(out: &mut impl Write, model: &Model, trace: &[Event]) -> io::Result<()> {
    if trace.is_empty() {
        return Ok(());
    }
    let show = |x| Digits::of_domains().interval(x);
    let mut is_named = vec![false; model.constraints().len()];
    let rows = trace.iter().filter_map(|event| {
        let (contractor, constraint, [variable, from, to]) = match event {
            Event::Narrowed { contractor, constraint, var, from, to, .. } => {
                (contractor, constraint, [model.name(*var).to_owned(), show(*from), show(*to)])
            }
            Event::Refuted { contractor, constraint, .. } => {
                (contractor, constraint, [String::new(), String::new(), "no solution".to_owned()])
            }
            _ => return None,
        };
        constraint.iter().for_each(|&index| is_named[index] = true);
        let constraint = constraint.map_or_else(String::new, |index| (index + 1).to_string());
        Some([contractor.to_string(), constraint, variable, from, to])
    });
    writeln!(out)?;
    let columns =
        [("contractor", Left), ("constraint", Right), ("variable", Left), ("from", Left), ("to", Left)];
    write_table(out, columns, rows)?;
    if is_named.contains(&true) {
        writeln!(out)?;
    }
    for (index, constraint) in model.constraints().iter().enumerate().filter(|&(index, _)| is_named[index]) {
        writeln!(out, "constraint {}: {}", index + 1, model.describe(constraint))?;
    }
    Ok(())
}
