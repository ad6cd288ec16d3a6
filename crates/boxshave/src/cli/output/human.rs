//! The boxes of an outcome, for a person.

use std::io::{self, Write};

use crate::cli::digits::Digits;
use crate::cli::terminal::Palette;
use crate::cli::text::counted;
use crate::{Interval, Kind, Model, Outcome, Solution};

const BOXES_SHOWN: usize = 10;
const VARIABLES_SHOWN: usize = 20;

/// Each kind, with the title of a box and what is known of it.
const KINDS: [(Kind, &str, &str); 4] = [
    (Kind::Unique, "Solution", "proved to be the only one in its box"),
    (Kind::Inner, "Inner box", "proved to hold nothing but solutions"),
    (Kind::Unknown, "Unknown box", "neither proved nor ruled out"),
    (Kind::Pending, "Pending box", "not explored"),
];

pub fn write(
    out: &mut impl Write,
    model: &Model,
    outcome: &Outcome,
    shows_all: bool,
    palette: Palette,
) -> io::Result<()> {
    let most = |usual| if shows_all { usize::MAX } else { usual };
    let list = List { model, digits: Digits::of_solutions(outcome.eps()), most: most(VARIABLES_SHOWN) };
    for (kind, title, meaning) in KINDS {
        let boxes = outcome.of_kind(kind);
        // Any solution is worth seeing, but a few boxes out of a paving say less than its extent.
        let is_listed =
            kind == Kind::Unique || boxes.len() <= most(if kind == Kind::Pending { 1 } else { BOXES_SHOWN });
        if !is_listed {
            let heading = palette.heading(&counted(boxes.len(), &title.to_lowercase()));
            writeln!(out, "\n{heading} ({meaning}; --all lists them), within")?;
            list.write(out, &hull(boxes))?;
            continue;
        }
        for (number, solution) in (1..).zip(boxes).take(most(BOXES_SHOWN)) {
            writeln!(out, "\n{} ({meaning})", palette.heading(&format!("{title} {number}")))?;
            list.write(out, solution.bounds())?;
        }
        if boxes.len() > most(BOXES_SHOWN) {
            writeln!(
                out,
                "\n... and {} (--all lists them)",
                counted(boxes.len() - BOXES_SHOWN, "more solution")
            )?;
        }
    }
    Ok(())
}

/// Writes the intervals of a box by name.
struct List<'a> {
    model: &'a Model,
    digits: Digits,
    most: usize,
}

impl List<'_> {
    fn write(&self, out: &mut impl Write, bounds: &[Interval]) -> io::Result<()> {
        let names = self.model.vars().take(self.most).map(|var| self.model.name(var));
        let longest = names.clone().map(|name| name.chars().count()).max().unwrap_or(0);
        // A formatter panics on a width beyond this.
        let width = longest.min(u16::MAX.into());
        for (name, &x) in names.zip(bounds) {
            writeln!(out, "  {name:width$} {}", self.digits.membership(x))?;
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

fn hull(boxes: &[Solution]) -> Vec<Interval> {
    let mut hull = boxes.first().map_or_else(Vec::new, |first| first.bounds().to_vec());
    for solution in boxes {
        hull.iter_mut().zip(solution.bounds()).for_each(|(all, &x)| *all = all.hull(x));
    }
    hull
}
