//! Any number of rectangles and dots, in a file of bounded size.

use std::collections::HashSet;
use std::io::{self, Write};

use super::{DOT_RADIUS, MOST_DOTS, SIDE};

/// More rectangles than this are drawn as the area that they cover, with no outlines.
const MOST_OUTLINES: usize = 20_000;
/// Renderers limit the length of an attribute.
const SHAPES_PER_PATH: usize = 5_000;

/// A part of the frame, at least one unit wide and high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rectangle {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Rectangle {
    pub fn width(&self) -> i32 {
        self.right - self.left
    }

    pub fn height(&self) -> i32 {
        self.bottom - self.top
    }

    /// Whether a dot drawn for this one would touch the other.
    pub fn is_near(&self, other: &Self) -> bool {
        let across = (other.left - self.right).max(self.left - other.right);
        let down = (other.top - self.bottom).max(self.top - other.bottom);
        across.max(down) <= DOT_RADIUS
    }
}

pub fn write_rectangles(out: &mut impl Write, rectangles: &[Rectangle], fill: &str) -> io::Result<()> {
    if rectangles.len() <= MOST_OUTLINES {
        write_paths(out, rectangles, "")
    } else {
        // A stroke closes the seams between rows, and keeps a thin curve visible.
        write_paths(out, &covered_rows(rectangles), &format!(r#" stroke="{fill}""#))
    }
}

/// Draws a dot at the centre of each rectangle, unless it would be hidden by another.
pub fn write_dots(out: &mut impl Write, rectangles: &[Rectangle]) -> io::Result<()> {
    let radius = if rectangles.len() <= MOST_DOTS { DOT_RADIUS } else { DOT_RADIUS / 2 };
    let mut taken = HashSet::new();
    for it in rectangles {
        let (x, y) = (it.left + it.width() / 2, it.top + it.height() / 2);
        if taken.insert((x / radius, y / radius)) {
            writeln!(out, r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#)?;
        }
    }
    Ok(())
}

fn write_paths(out: &mut impl Write, rectangles: &[Rectangle], attributes: &str) -> io::Result<()> {
    for chunk in rectangles.chunks(SHAPES_PER_PATH) {
        write!(out, r#"<path{attributes} d=""#)?;
        let (mut x, mut y) = (0, 0);
        for it in chunk {
            write!(
                out,
                "m{} {}h{width}v{}h-{width}z",
                it.left - x,
                it.top - y,
                it.height(),
                width = it.width()
            )?;
            (x, y) = (it.left, it.top);
        }
        writeln!(out, r#""/>"#)?;
    }
    Ok(())
}

/// The same area as runs of one unit's height, in time that does not depend on the overlap.
fn covered_rows(rectangles: &[Rectangle]) -> Vec<Rectangle> {
    const SIZE: usize = SIDE as usize + 1;
    // Summed from the top left, these give the number of rectangles over each cell.
    let mut corners = vec![[0_i32; SIZE]; SIZE];
    for &Rectangle { left, top, right, bottom } in rectangles {
        for (x, y, sign) in [(left, top, 1), (right, top, -1), (left, bottom, -1), (right, bottom, 1)] {
            corners[y as usize][x as usize] += sign;
        }
    }
    let (mut runs, mut columns) = (Vec::new(), [0; SIZE]);
    for (top, row) in (0..).zip(&corners) {
        let (mut depth, mut left) = (0, 0);
        for ((x, column), corner) in (0..).zip(&mut columns).zip(row) {
            *column += corner;
            match (depth > 0, depth + *column > 0) {
                (false, true) => left = x,
                (true, false) => runs.push(Rectangle { left, top, right: x, bottom: top + 1 }),
                _ => {}
            }
            depth += *column;
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_rectangles_merge_into_rows() {
        let of = |(left, top, right, bottom)| Rectangle { left, top, right, bottom };
        let corner = (SIDE - 1, SIDE - 1, SIDE, SIDE);
        let rows = covered_rows(&[(0, 0, 2, 2), (1, 1, 4, 3), (6, 1, 7, 2), corner].map(of));
        assert_eq!(rows, [(0, 0, 2, 1), (0, 1, 4, 2), (6, 1, 7, 2), (1, 2, 4, 3), corner].map(of));
    }
}
