//! An outcome as one JSON object, written as it goes.

use std::fmt::Display;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::{ContractorStats, Interval, Kind, Model, Outcome, Solution, Status};

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    #[serde(serialize_with = "text")]
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    eps: Real,
    variables: Vec<&'a str>,
    #[serde(serialize_with = "boxes")]
    boxes: &'a [Solution],
    stats: Stats<'a>,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(serialize_with = "text")]
    kind: Kind,
    #[serde(serialize_with = "bounds")]
    bounds: &'a [Interval],
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    has_solution: Option<bool>,
}

#[derive(Serialize)]
struct Stats<'a> {
    nodes: u64,
    evaluations: u64,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    contractors: Option<Vec<Contractor<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<&'a [String]>,
}

#[derive(Serialize)]
struct Contractor<'a> {
    name: &'a str,
    calls: u64,
    narrowings: u64,
    reduction: f64,
    refutations: u64,
    seconds: f64,
}

impl<'a> From<&'a ContractorStats> for Contractor<'a> {
    fn from(row: &'a ContractorStats) -> Self {
        let ContractorStats { calls, narrowings, reduction, refutations, .. } = *row;
        Self { name: &row.name, calls, narrowings, reduction, refutations, seconds: row.time.as_secs_f64() }
    }
}

/// A number, or a string for the infinities that JSON lacks.
struct Real(f64);

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { serializer.serialize_f64(self.0) } else { serializer.collect_str(&self.0) }
    }
}

fn text<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

fn boxes<S: Serializer>(boxes: &[Solution], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(boxes.iter().map(|it| Entry {
        kind: it.kind(),
        bounds: it.bounds(),
        reason: it.reason().map(|reason| reason.to_string()),
        has_solution: (it.kind() == Kind::Unknown).then(|| it.has_solution()),
    }))
}

fn bounds<S: Serializer>(bounds: &[Interval], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(bounds.iter().map(|x| [Real(x.lo()), Real(x.hi())]))
}

pub fn write(out: &mut impl Write, model: &Model, outcome: &Outcome, wants_stats: bool) -> io::Result<()> {
    let stats = outcome.stats();
    let report = Report {
        format: FORMAT,
        status: outcome.status(),
        unit: outcome.unit(),
        eps: Real(outcome.eps()),
        variables: model.vars().map(|var| model.name(var)).collect(),
        boxes: outcome.boxes(),
        stats: Stats {
            nodes: stats.nodes,
            evaluations: stats.evaluations,
            seconds: stats.elapsed.as_secs_f64(),
            contractors: wants_stats.then(|| stats.contractors.iter().map(Contractor::from).collect()),
            notes: wants_stats.then_some(&stats.notes),
        },
    };
    serde_json::to_writer(&mut *out, &report)?;
    writeln!(out)
}
