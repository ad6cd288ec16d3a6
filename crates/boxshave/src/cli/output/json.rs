//! An outcome as one JSON object.

use std::io::{self, Write};

use crate::Outcome;

pub fn write(out: &mut impl Write, outcome: &Outcome, wants_stats: bool) -> io::Result<()> {
    if wants_stats && outcome.stats().contractors.is_empty() {
        // A merged search observed no contractor, and `--stats` promises both lists.
        let mut object = serde_json::to_value(outcome)?;
        object["stats"]["contractors"] = serde_json::json!([]);
        object["stats"]["notes"] = outcome.stats().notes.clone().into();
        serde_json::to_writer(&mut *out, &object)?;
    } else {
        serde_json::to_writer(&mut *out, outcome)?;
    }
    writeln!(out)
}
