//! Marks for the boxes that go on beyond the frame: they fade toward it, and end in an arrow.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::SIDE;
use super::shapes::Rectangle;

/// The length of a fade. It is less than the room that an axis leaves for a box without an end.
const FADE: i32 = 150;
/// A fade also covers so much beyond the frame, which opens the frame's line.
const OVERHANG: i32 = 3;
/// Arrows along an edge are about this far apart at least.
const SPACING: i32 = 40;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edge {
    Left,
    Right,
    Bottom,
    Top,
}

impl Edge {
    /// The direction out of the frame, in degrees clockwise from the right.
    fn angle(self) -> i32 {
        match self {
            Self::Right => 0,
            Self::Bottom => 90,
            Self::Left => 180,
            Self::Top => 270,
        }
    }

    /// The middle of a rectangle's side that faces this way, and the length of that side.
    fn side_of(self, it: Rectangle) -> ((i32, i32), i32) {
        let (x, y) = (it.left + it.width() / 2, it.top + it.height() / 2);
        match self {
            Self::Left => ((it.left, y), it.height()),
            Self::Right => ((it.right, y), it.height()),
            Self::Bottom => ((x, it.bottom), it.width()),
            Self::Top => ((x, it.top), it.width()),
        }
    }
}

struct Arrow {
    tip: (i32, i32),
    color: &'static str,
}

/// The arrows, each by its edge and its rough place.
#[derive(Default)]
pub struct Exits(BTreeMap<(Edge, i32), Arrow>);

impl Exits {
    /// Of two boxes that leave at one place, the first gets the arrow.
    pub fn add(&mut self, edge: Edge, rectangle: Rectangle, color: &'static str) {
        let ((x, y), _) = edge.side_of(rectangle);
        self.0.entry((edge, (x + y) / SPACING)).or_insert(Arrow { tip: (x, y), color });
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Draws over the boxes, in a frame of this height.
    pub fn write(&self, out: &mut impl Write, height: i32) -> io::Result<()> {
        writeln!(
            out,
            r#"<linearGradient id="fade"><stop stop-color="white" stop-opacity="0"/><stop offset="0.95" stop-color="white"/></linearGradient>"#
        )?;
        let mut edges: Vec<Edge> = self.0.keys().map(|&(edge, _)| edge).collect();
        edges.dedup();
        for edge in edges {
            let ((x, y), length) = edge.side_of(Rectangle { left: 0, top: 0, right: SIDE, bottom: height });
            let (width, half) = (FADE + OVERHANG, length / 2 + OVERHANG);
            writeln!(
                out,
                r#"<rect transform="translate({x} {y})rotate({})" x="-{FADE}" y="-{half}" width="{width}" height="{}" fill="url(#fade)"/>"#,
                edge.angle(),
                2 * half,
            )?;
        }
        self.0.iter().try_for_each(|(&(edge, _), &Arrow { tip, color })| write_arrow(out, edge, tip, color))
    }
}

pub fn write_arrow(out: &mut impl Write, edge: Edge, (x, y): (i32, i32), color: &str) -> io::Result<()> {
    writeln!(
        out,
        r#"<path class="arrow" transform="translate({x} {y})rotate({})" d="M0 0l-18 -12v9h-14v6h14v9z" fill="{color}"/>"#,
        edge.angle()
    )
}
