//! The boxes of an outcome, for a person.

use std::io::{self, Write};

use super::pieces;
use super::reasons::explained;
use crate::cli::digits::Digits;
use crate::cli::terminal::Palette;
use crate::cli::text::counted;
use crate::{Interval, Kind, Outcome, Reason, Solution};

const BOXES_SHOWN: usize = 10;
const VARIABLES_SHOWN: usize = 20;

/// Each kind, with the title of a box and what is known of it.
const KINDS: [(Kind, &str, &str); 4] = [
    (Kind::Unique, "Solution", "proved to be the only one in its box"),
    (Kind::Inner, "Inner box", "proved to hold nothing but solutions"),
    (Kind::Unknown, "Unknown box", "neither proved nor ruled out"),
    (Kind::Pending, "Pending box", "not explored"),
];

pub fn write(out: &mut impl Write, outcome: &Outcome, shows_all: bool, palette: Palette) -> io::Result<()> {
    let most = |usual| if shows_all { usize::MAX } else { usual };
    let list = List {
        names: outcome.variables(),
        digits: Digits::of_solutions(outcome.eps()),
        most: most(VARIABLES_SHOWN),
    };
    let has_horizon = outcome.horizon().is_some();
    // A few boxes say more than their pieces, and many say less.
    let pieces =
        if outcome.boxes().len() > BOXES_SHOWN && !has_horizon { outcome.pieces() } else { Vec::new() };
    pieces::write(out, outcome, &pieces, (&list, most(BOXES_SHOWN)), palette)?;
    for (kind, title, meaning) in KINDS {
        let is_shown =
            |solution: &&Solution| shows_all || !has_horizon || solution.reason() != Some(Reason::Far);
        let mut boxes: Vec<&Solution> = outcome.of_kind(kind).iter().filter(is_shown).collect();
        boxes.sort_by_key(|solution| solution.reason());
        if kind == Kind::Unique && has_horizon && boxes.len() > most(BOXES_SHOWN) {
            let distance = |root: &Solution| root.bounds().iter().map(|x| x.mag()).fold(0.0, f64::max);
            boxes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        let mut numbers = 1..;
        for group in boxes.chunk_by(|a, b| a.reason() == b.reason()) {
            let most = most(if kind == Kind::Pending { 1 } else { BOXES_SHOWN });
            // Any solution is worth seeing, but a few boxes out of a paving say less than its extent.
            if !pieces.is_empty()
                && !shows_all
                && (kind == Kind::Inner || group[0].reason() == Some(Reason::Continuum))
            {
                // The pieces stand for them.
            } else if kind == Kind::Unique || group.len() <= most {
                for (solution, number) in group.iter().take(most).zip(&mut numbers) {
                    let is_inhabited = kind == Kind::Unknown && solution.has_solution();
                    let meaning = if is_inhabited { "proved to hold at least one solution" } else { meaning };
                    writeln!(out, "\n{} ({meaning})", palette.heading(&format!("{title} {number}")))?;
                    list.write(out, solution.bounds())?;
                }
            } else {
                let are_inhabited = kind == Kind::Unknown && group.iter().all(|it| it.has_solution());
                let meaning = if are_inhabited { "each proved to hold a solution" } else { meaning };
                let heading = palette.heading(&counted(group.len(), &title.to_lowercase()));
                writeln!(out, "\n{heading} ({meaning}; --all lists them), within")?;
                list.write(out, &hull(group))?;
            }
            if kind == Kind::Unique && group.len() > most {
                writeln!(
                    out,
                    "\n... and {} (--all lists them)",
                    counted(group.len() - most, "more solution")
                )?;
            }
            if let Some([cause, advice]) = group[0].reason().map(explained) {
                writeln!(out, "\n{cause}\n{advice}")?;
            }
        }
    }
    if has_horizon && !shows_all { write_far(out, outcome, &list, palette) } else { Ok(()) }
}

/// Beside roots, the verdict says enough of the far field. The extent of other boxes would seem to be that of all.
fn write_far(out: &mut impl Write, outcome: &Outcome, list: &List<'_>, palette: Palette) -> io::Result<()> {
    let others = outcome.boxes().iter().filter(|it| it.kind() != Kind::Unique);
    let (far, near): (Vec<&Solution>, Vec<_>) = others.partition(|it| it.reason() == Some(Reason::Far));
    if near.is_empty() {
        return Ok(());
    }
    let heading = palette.heading(&counted(far.len(), "far box"));
    writeln!(out, "\n{heading} (undecided; --all lists them), within")?;
    list.write(out, &hull(&far))
}

/// Writes the intervals of a box by name.
pub struct List<'a> {
    names: &'a [String],
    digits: Digits,
    most: usize,
}

impl List<'_> {
    pub fn write(&self, out: &mut impl Write, bounds: &[Interval]) -> io::Result<()> {
        let names = self.names.iter().take(self.most);
        let longest = names.clone().map(|name| name.chars().count()).max().unwrap_or(0);
        // A formatter panics on a width beyond this.
        let width = longest.min(u16::MAX.into());
        for (name, &x) in names.zip(bounds) {
            let remark = if x.is_bounded() { "" } else { " (unbounded)" };
            writeln!(out, "  {name:width$} {}{remark}", self.digits.membership(x))?;
        }
        if bounds.len() > self.most {
            writeln!(
                out,
                "  ... and {} (--all lists them)",
                counted(bounds.len() - self.most, "more variable")
            )?;
        }
        Ok(())
    }
}

fn hull(boxes: &[&Solution]) -> Vec<Interval> {
    let mut hull = boxes.first().map_or_else(Vec::new, |first| first.bounds().to_vec());
    for solution in boxes {
        hull.iter_mut().zip(solution.bounds()).for_each(|(all, &x)| *all = all.hull(x));
    }
    hull
}
