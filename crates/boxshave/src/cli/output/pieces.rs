//! The pieces of a paving, for a person.

use std::io::{self, Write};

use super::human::List;
use crate::cli::terminal::Palette;
use crate::cli::text::counted;
use crate::{Interval, Outcome, Piece};

/// Writes at most `most` of them.
pub fn write(
    out: &mut impl Write,
    outcome: &Outcome,
    pieces: &[Piece],
    (list, most): (&List<'_>, usize),
    palette: Palette,
) -> io::Result<()> {
    let total = pieces.iter().fold(Interval::ZERO, |total, piece| total + piece.volume());
    // A curve has no area to speak of.
    let measure = (total.lo() > 0.0).then(|| match outcome.dimensions().len() {
        1 => "length",
        2 => "area",
        _ => "volume",
    });
    let size = |volume: Interval| match measure {
        Some(measure) if volume.lo() > 1e300 => format!(", unbounded {measure}"),
        Some(measure) => format!(", {measure} in {volume:.5}"),
        None => String::new(),
    };
    if pieces.len() > 1 {
        writeln!(out, "\n{} that do not touch{}", counted(pieces.len(), "piece"), size(total))?;
    }
    // Beside pieces that hold solutions, the others are mostly specks at the rim.
    let inhabited = pieces.iter().filter(|piece| piece.has_solution()).count();
    let shown = pieces.len().min(if inhabited > 0 && most < usize::MAX { inhabited.min(most) } else { most });
    for (piece, number) in pieces[..shown].iter().zip(1..) {
        let title = if pieces.len() > 1 { format!("Piece {number}") } else { "One piece".to_owned() };
        let doubt = if piece.has_solution() { "" } else { ", may be empty" };
        let boxes = counted(piece.box_count(), "box");
        writeln!(out, "\n{} ({boxes}{}{doubt}), within", palette.heading(&title), size(piece.volume()))?;
        list.write(out, piece.bounds())?;
    }
    if pieces.len() > shown {
        let doubt = if inhabited <= shown { " that may be empty" } else { "" };
        writeln!(out, "\n... and {}{doubt} (--all lists them)", counted(pieces.len() - shown, "more piece"))?;
    }
    Ok(())
}
