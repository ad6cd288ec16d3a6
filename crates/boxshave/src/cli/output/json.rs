//! An outcome as one JSON object.

use std::io::{self, Write};

use crate::Outcome;

pub fn write(out: &mut impl Write, outcome: &Outcome, wants_stats: bool) -> io::Result<()> {
    if wants_stats && outcome.stats().contractors.is_empty() {
        // `--stats` promises both lists, which come last, also of a merged search that observed nothing.
        let text = serde_json::to_string(outcome)?;
        match text.strip_suffix("}}").filter(|open| !open.ends_with(']')) {
            Some(open) => write!(out, r#"{open},"contractors":[],"notes":[]}}}}"#)?,
            None => out.write_all(text.as_bytes())?,
        }
    } else {
        serde_json::to_writer(&mut *out, outcome)?;
    }
    writeln!(out)
}
