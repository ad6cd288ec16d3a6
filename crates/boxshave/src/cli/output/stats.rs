//! What each contractor did, as a table.

use std::io::{self, Write};

use crate::ContractorStats;
use crate::cli::text::Align::{Left, Right};
use crate::cli::text::{duration, write_table};

/// Writes the table and the strategy's notes, each after an empty line.
pub fn write(out: &mut impl Write, contractors: &[ContractorStats], notes: &[String]) -> io::Result<()> {
    let columns = [
        ("contractor", Left),
        ("calls", Right),
        ("narrowings", Right),
        ("reduction", Right),
        ("refutations", Right),
        ("time", Right),
    ];
    let rows = contractors.iter().map(|row| {
        [
            row.name.to_string(),
            row.calls.to_string(),
            row.narrowings.to_string(),
            format!("{:.2}", row.reduction),
            row.refutations.to_string(),
            duration(row.time),
        ]
    });
    writeln!(out)?;
    write_table(out, columns, rows)?;
    if !notes.is_empty() {
        writeln!(out, "\n{}", notes.join("\n"))?;
    }
    Ok(())
}

/// Shows the notes that a person must see without asking.
pub fn warn(notes: &[String]) {
    notes.iter().filter(|note| note.starts_with("warning: ")).for_each(crate::cli::terminal::note);
}
