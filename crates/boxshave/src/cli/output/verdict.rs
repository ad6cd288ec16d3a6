//! An outcome in one line.

use crate::cli::terminal::Palette;
use crate::cli::text::counted;
use crate::{Kind, Outcome, Status};

pub fn of(outcome: &Outcome, palette: Palette) -> String {
    let count = |kind| outcome.of_kind(kind).len();
    let both = |parts: [(Kind, &str); 2]| {
        let parts = parts.into_iter().filter(|&(kind, _)| count(kind) > 0);
        parts.map(|(kind, noun)| counted(count(kind), noun)).collect::<Vec<_>>().join(" and ")
    };
    let proved = both([(Kind::Unique, "solution"), (Kind::Inner, "inner box")]);
    let open = both([(Kind::Unknown, "unknown box"), (Kind::Pending, "pending box")]);
    let finding = match (proved.is_empty(), open.is_empty()) {
        (true, true) => "No solution: it is proved that there is none.".to_owned(),
        (true, false) => format!("No solution proved; {open} may hold some."),
        (false, false) => format!("{proved} proved; {open} may hold more."),
        (false, true) if count(Kind::Inner) > 0 => format!("{proved} proved, and no solution elsewhere."),
        (false, true) if count(Kind::Unique) == 1 => "Exactly 1 solution, proved.".to_owned(),
        (false, true) => format!("Exactly {proved}, each proved."),
    };
    let finding = match outcome.unit() {
        Some(unit) => format!("In unit {unit} alone: {finding}"),
        None => finding,
    };
    let stop = match outcome.status() {
        Status::Complete if open.is_empty() => return palette.good(&finding),
        Status::Complete => "",
        Status::Timeout => "Out of time. ",
        Status::Interrupted => "Interrupted. ",
        _ => "Stopped at a limit. ",
    };
    palette.doubtful(&format!("{stop}{finding}"))
}
