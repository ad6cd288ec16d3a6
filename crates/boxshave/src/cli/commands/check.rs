//! `check`: validates and summarises a model.

use std::io::Write;

use crate::cli::destination::to_stdout;
use crate::cli::failure::Failure;
use crate::cli::input::ModelInput;
use crate::cli::terminal::Palette;
use crate::cli::text::{counted, printable};
use crate::{Formula, Model};

const NAMES_SHOWN: usize = 5;

pub fn run(input: &ModelInput) -> Result<(), Failure> {
    let parsed = input.read()?;
    let warnings = match parsed.warnings().len() {
        0 => String::new(),
        count => format!(", with {}", counted(count, "warning")),
    };
    let name = printable(parsed.name());
    let verdict = format!("{name}: a valid {} model{warnings}.", parsed.format());
    to_stdout(|out| {
        writeln!(out, "{}", Palette::of_stdout().good(&verdict))?;
        summary(parsed.model()).try_for_each(|(label, value)| writeln!(out, "  {label:14}{value}"))
    })
}

/// The rows that apply to this model.
fn summary(model: &Model) -> impl Iterator<Item = (&'static str, String)> {
    let mut is_used = vec![false; model.vars().len()];
    let in_constraints = model.constraints().iter().flat_map(|it| it.variables().iter().copied());
    for var in in_constraints.chain(model.formulas().iter().flat_map(Formula::variables)) {
        is_used[var.index()] = true;
    }
    let variables = |is_wanted: &dyn Fn(_) -> bool| {
        let names: Vec<&str> =
            model.vars().filter(|&var| is_wanted(var)).map(|var| model.name(var)).collect();
        let more = if names.len() > NAMES_SHOWN { ", ..." } else { "" };
        let shown = names[..names.len().min(NAMES_SHOWN)].join(", ");
        (!names.is_empty()).then(|| format!("{} ({shown}{more})", names.len()))
    };
    let count = |count: usize| (count > 0).then(|| count.to_string());
    let equations = model.constraints().iter().filter(|constraint| constraint.is_equation()).count();
    let rows = [
        ("variables", variables(&|_| true)),
        ("  integer", variables(&|var| model.is_integer(var))),
        ("  unbounded", variables(&|var| !model.domain(var).is_bounded() && !model.domain(var).is_empty())),
        ("  unused", variables(&|var| !is_used[var.index()])),
        ("equations", Some(equations.to_string())),
        ("inequalities", count(model.constraints().len() - equations)),
        ("formulas", count(model.formulas().len())),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value?)))
}
