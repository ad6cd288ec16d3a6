//! Outcomes in the layout of the command line's JSON, which `docs/command-line.md` describes.

use std::borrow::Cow;
use std::time::Duration;

use boxshave_engine::ContractorStats;
use boxshave_interval::Interval;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Kind, Outcome, Piece, Reason, Solution, Stats, Status};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct OutcomeLayout<'a> {
    format: u32,
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    eps: Width,
    variables: Cow<'a, [String]>,
    boxes: Cow<'a, [Solution]>,
    /// They follow from the boxes.
    #[serde(skip_serializing_if = "Vec::is_empty", skip_deserializing)]
    pieces: Vec<Piece>,
    stats: StatsLayout,
}

#[derive(Serialize, Deserialize)]
struct SolutionLayout<'a> {
    kind: Kind,
    bounds: Cow<'a, [Interval]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    has_solution: Option<bool>,
}

#[derive(Serialize, Deserialize)]
struct StatsLayout {
    nodes: u64,
    evaluations: u64,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    contractors: Option<Vec<ContractorLayout>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct ContractorLayout {
    name: String,
    calls: u64,
    narrowings: u64,
    reduction: f64,
    refutations: u64,
    seconds: f64,
}

/// JSON has no infinity, so that is the string `inf`.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Width {
    Finite(f64),
    Infinite(String),
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_solution = (self.kind == Kind::Unknown).then_some(self.has_solution);
        SolutionLayout { kind: self.kind, bounds: self.bounds().into(), reason: self.reason, has_solution }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let SolutionLayout { kind, bounds, reason, has_solution } = Deserialize::deserialize(deserializer)?;
        Ok(Self {
            kind,
            bounds: bounds.into(),
            reason,
            has_solution: has_solution.unwrap_or(kind <= Kind::Inner),
        })
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Stats { nodes, evaluations, elapsed, contractors, notes } = &self.stats;
        let row = |row: &ContractorStats| {
            let ContractorStats { calls, narrowings, reduction, refutations, .. } = *row;
            let (name, seconds) = (row.name.to_string(), row.time.as_secs_f64());
            ContractorLayout { name, calls, narrowings, reduction, refutations, seconds }
        };
        let layout = OutcomeLayout {
            format: FORMAT,
            status: self.status,
            unit: self.unit.clone(),
            eps: if self.eps.is_finite() {
                Width::Finite(self.eps)
            } else {
                Width::Infinite(self.eps.to_string())
            },
            variables: self.variables().into(),
            boxes: self.boxes().into(),
            pieces: self.pieces(),
            stats: StatsLayout {
                nodes: *nodes,
                evaluations: *evaluations,
                seconds: elapsed.as_secs_f64(),
                contractors: self.has_details.then(|| contractors.iter().map(row).collect()),
                notes: self.has_details.then(|| notes.clone()),
            },
        };
        layout.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Outcome {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        OutcomeLayout::deserialize(deserializer)?.checked().map_err(D::Error::custom)
    }
}

impl OutcomeLayout<'_> {
    fn checked(self) -> Result<Outcome, String> {
        let Self { format, status, unit, eps, variables, boxes, stats, .. } = self;
        if format != FORMAT {
            return Err(format!("the outcome has format {format}, and this version reads only {FORMAT}"));
        }
        if let Some(index) = boxes.iter().position(|solution| solution.bounds.len() != variables.len()) {
            return Err(format!("box {} does not have one interval for each variable", index + 1));
        }
        let eps = match eps {
            Width::Finite(eps) => eps,
            Width::Infinite(text) => {
                text.parse().map_err(|_| format!("eps is `{text}`, which is no number"))?
            }
        };
        let duration =
            |seconds| Duration::try_from_secs_f64(seconds).map_err(|_| format!("{seconds} s is no duration"));
        let has_details = stats.contractors.is_some();
        let contractors = stats.contractors.into_iter().flatten().map(|layout| {
            let mut row = ContractorStats::default();
            (row.name, row.time, row.calls) = (layout.name.into(), duration(layout.seconds)?, layout.calls);
            (row.narrowings, row.reduction, row.refutations) =
                (layout.narrowings, layout.reduction, layout.refutations);
            Ok(row)
        });
        let stats = Stats {
            nodes: stats.nodes,
            evaluations: stats.evaluations,
            elapsed: duration(stats.seconds)?,
            contractors: contractors.collect::<Result<_, String>>()?,
            notes: stats.notes.unwrap_or_default(),
        };
        let mut boxes = boxes.into_owned();
        boxes.sort_by_key(Solution::kind);
        Ok(Outcome {
            status,
            variables: variables.into(),
            boxes,
            eps,
            stats,
            has_details,
            unit,
            checkpoint_error: None,
        })
    }
}
