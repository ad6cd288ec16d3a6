//! The arguments that say how to show an outcome, and the showing of it.

mod csv;
mod human;
mod json;
mod pieces;
mod reasons;
pub mod stats;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::destination::{OutputFile, Sink, is_same_file, to_stderr, to_stdout};
use super::failure::{Failure, STOPPED_EARLY};
use super::plot::Plot;
use super::terminal::{self, Palette};
use super::text::{counted, duration, printable};
use crate::{Kind, Model, Outcome, Status};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// Print one JSON object, with exact bounds
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print one row for each box, with exact bounds
    #[arg(long)]
    csv: bool,

    /// Write everything to a file; a name in .json or .csv sets the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// List every box and every variable
    #[arg(short, long)]
    all: bool,

    /// Show what each contractor did, and what the strategy chose
    #[arg(long)]
    stats: bool,

    /// Draw the boxes as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// The variables to draw, one or two [default: x and y, or the first two]
    #[arg(long, value_name = "X,Y", requires = "plot")]
    axes: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Human,
    Json,
    Csv,
}

impl OutputOptions {
    /// Whether the solver must record statistics.
    pub fn wants_stats(&self) -> bool {
        self.stats
    }

    /// Finds what is wrong with these options before any time goes into a search. No file of
    /// `inputs` may be written over.
    pub fn prepare<'a>(
        &'a self,
        model: &'a Model,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Output<'a>, Failure> {
        // Opening `/dev/stdout` would empty a log that the shell appends to.
        let path = self.output.as_deref().filter(|path| !matches!(path.to_str(), Some("-" | "/dev/stdout")));
        let mut taken: Vec<&Path> = inputs.into_iter().collect();
        let mut claim = |path: &'a Path, option: &str| {
            if taken.iter().any(|other| is_same_file(path, other)) {
                let name = printable(&path.to_string_lossy());
                return Err(Failure::Usage(format!("{option} would write over `{name}`, which is in use")));
            }
            taken.push(path);
            OutputFile::check(path)
        };
        let file = path.map(|path| claim(path, "--output")).transpose()?;
        let plot = match &self.plot {
            Some(path) => Some((Plot::new(model, self.axes.as_deref())?, claim(path, "--plot")?)),
            None => None,
        };
        Ok(Output { options: self, model, file, plot })
    }

    fn format(&self) -> Format {
        let extension = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ if extension.eq_ignore_ascii_case("json") => Format::Json,
            _ if extension.eq_ignore_ascii_case("csv") => Format::Csv,
            _ => Format::Human,
        }
    }
}

/// Options that were checked against a model, ready to print an outcome of it.
pub struct Output<'a> {
    options: &'a OutputOptions,
    model: &'a Model,
    file: Option<OutputFile>,
    plot: Option<(Plot<'a>, OutputFile)>,
}

impl Output<'_> {
    /// Prints the outcome, with lines of advice for a person, and gives the exit code.
    pub fn print(
        &self,
        outcome: &Outcome,
        advice: impl IntoIterator<Item = Option<String>>,
    ) -> Result<ExitCode, Failure> {
        let advice: Vec<String> = advice.into_iter().flatten().collect();
        stats::warn(&outcome.stats().notes);
        let printed = self.print_boxes(outcome, &advice);
        let plotted =
            self.plot.iter().try_for_each(|(plot, file)| file.write(|out| plot.write(out, outcome)));
        if let (Err(first), Err(_)) = (&printed, &plotted) {
            first.report();
        }
        plotted.and(printed)?;
        Ok(ExitCode::from(if outcome.status() == Status::Complete { 0 } else { STOPPED_EARLY }))
    }

    fn print_boxes(&self, outcome: &Outcome, advice: &[String]) -> Result<(), Failure> {
        let write = |out: &mut Sink<'_>, palette| self.write(out, outcome, advice, palette);
        let Some(file) = &self.file else {
            to_stdout(|out| write(out, Palette::of_stdout()))?;
            if self.options.format() == Format::Csv {
                self.summarise(outcome, advice);
            }
            return Ok(());
        };
        if let Err(failure) = file.write(|out| write(out, Palette::PLAIN)) {
            match to_stdout(|out| write(out, Palette::PLAIN)) {
                Ok(()) => terminal::note("The results went to standard output, as their file failed."),
                Err(second) => _ = second.report(),
            }
            return Err(failure);
        }
        self.summarise(outcome, advice);
        terminal::note(format!("Wrote `{}`.", printable(&file.path().to_string_lossy())));
        Ok(())
    }

    fn write(
        &self,
        out: &mut Sink<'_>,
        outcome: &Outcome,
        advice: &[String],
        palette: Palette,
    ) -> io::Result<()> {
        match self.options.format() {
            Format::Json => json::write(out, outcome, self.options.stats),
            Format::Csv => csv::write(out, self.model, outcome),
            Format::Human => {
                write_for_people(out, outcome, self.options.all || self.file.is_some(), palette)?;
                self.write_footer(out, outcome, advice)
            }
        }
    }

    /// Tells the person at the terminal what went into a file or a table.
    fn summarise(&self, outcome: &Outcome, advice: &[String]) {
        to_stderr(|out| {
            writeln!(out, "{}", verdict(outcome, Palette::of_stderr()))?;
            self.write_footer(out, outcome, advice)
        });
    }

    fn write_footer(&self, out: &mut Sink<'_>, outcome: &Outcome, advice: &[String]) -> io::Result<()> {
        let effort = outcome.stats();
        advice.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        if !self.options.stats {
            return writeln!(out, "{}.", searched(outcome));
        }
        writeln!(out, "{}, with {}.", searched(outcome), counted(effort.evaluations, "evaluation"))?;
        stats::write(out, &effort.contractors, &effort.notes)
    }
}

/// An outcome as `solve` prints it, without colours. `shows_all` is `--all`.
#[doc(hidden)] // For the Python package alone.
pub fn report(outcome: &Outcome, shows_all: bool) -> String {
    let mut text = Vec::new();
    write_for_people(&mut text, outcome, shows_all, Palette::PLAIN).expect("memory takes any text");
    format!("{}{}.", String::from_utf8_lossy(&text), searched(outcome))
}

fn write_for_people(
    out: &mut impl Write,
    outcome: &Outcome,
    shows_all: bool,
    palette: Palette,
) -> io::Result<()> {
    writeln!(out, "{}", verdict(outcome, palette))?;
    human::write(out, outcome, shows_all, palette)?;
    writeln!(out)
}

fn searched(outcome: &Outcome) -> String {
    format!("Searched {} in {}", counted(outcome.stats().nodes, "node"), duration(outcome.stats().elapsed))
}

fn verdict(outcome: &Outcome, palette: Palette) -> String {
    let is_settled = outcome.status() == Status::Complete && outcome.of_kind(Kind::Unknown).is_empty();
    if is_settled { palette.good(&outcome.verdict()) } else { palette.doubtful(&outcome.verdict()) }
}
