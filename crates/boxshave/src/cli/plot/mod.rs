//! A picture of an outcome's boxes, projected on one or two variables, as SVG.

mod axes;
mod exits;
mod scale;
mod shapes;

use std::io::{self, Write};

use super::failure::Failure;
use super::text::printable;
use crate::{Kind, Model, Outcome, Solution, Var};
use exits::{Edge, Exits};
use scale::Scale;
use shapes::Rectangle;

/// The side of the frame, in the picture's units. Two of them make a pixel at its natural size.
const SIDE: i32 = 1120;
/// The height of each kind's row, where there is only one variable.
const LANE: i32 = 80;
const LEFT: i32 = 220;
const TOP: i32 = 40;
const RIGHT: i32 = 340;
const BOTTOM: i32 = 130;
/// Where the legend starts, from the frame's left.
const LEGEND: i32 = SIDE + 30;
/// Up to this many boxes of a kind, those too small to see are drawn as dots.
const MOST_DOTS: usize = 200;
const DOT_RADIUS: i32 = 8;

struct Layer {
    kind: Kind,
    has_solution: bool,
    meaning: &'static str,
    fill: &'static str,
    stroke: &'static str,
}

/// From the top down, so that what is proved is never hidden. The colours suit colour-blind eyes.
const LAYERS: [Layer; 5] = [
    Layer {
        kind: Kind::Unique,
        has_solution: true,
        meaning: "one solution each",
        fill: "#009e73",
        stroke: "#00523c",
    },
    Layer {
        kind: Kind::Inner,
        has_solution: true,
        meaning: "only solutions",
        fill: "#a6d4f2",
        stroke: "#0072b2",
    },
    Layer {
        kind: Kind::Unknown,
        has_solution: true,
        meaning: "each holds a solution",
        fill: "#cc79a7",
        stroke: "#8e3a68",
    },
    Layer {
        kind: Kind::Unknown,
        has_solution: false,
        meaning: "may hold solutions",
        fill: "#f0a030",
        stroke: "#d55e00",
    },
    Layer {
        kind: Kind::Pending,
        has_solution: false,
        meaning: "not explored",
        fill: "#e2e2e2",
        stroke: "#999999",
    },
];

/// What to draw.
pub struct Plot<'a> {
    model: &'a Model,
    x: Var,
    y: Option<Var>,
}

impl<'a> Plot<'a> {
    /// `axes` names one or two variables, with a comma between them.
    pub fn new(model: &'a Model, axes: Option<&str>) -> Result<Self, Failure> {
        let (x, y) = axes::choose(model, axes).map_err(Failure::Usage)?;
        Ok(Self { model, x, y })
    }

    pub fn write(&self, out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
        let boxes = |layer: &Layer| {
            outcome.of_kind(layer.kind).iter().filter(|it| it.has_solution() == layer.has_solution).collect()
        };
        let mut layers: Vec<(&Layer, Vec<&Solution>)> =
            LAYERS.iter().map(|layer| (layer, boxes(layer))).collect();
        layers.retain(|(_, boxes)| !boxes.is_empty());
        let axis = |var| {
            let scale = Scale::fit(outcome.boxes(), var, self.model.domain(var));
            Axis { var, name: escape(self.model.name(var)), scale }
        };
        let height = if self.y.is_some() { SIDE } else { LANE * layers.len().max(1) as i32 };
        let frame = Frame { x: axis(self.x), y: self.y.map(axis), height };
        frame.open(out)?;
        frame.write_axes(out)?;
        for (lane, (layer, boxes)) in layers.iter().enumerate().rev() {
            frame.write_boxes(out, layer, lane as i32, boxes)?;
        }
        for (lane, (layer, boxes)) in (0..).zip(&layers) {
            write_legend(out, layer, lane, boxes.len())?;
        }
        let exits = frame.exits(&layers);
        if !exits.is_empty() {
            exits.write(out, height)?;
            let lane = layers.len() as i32;
            exits::write_arrow(out, Edge::Right, (LEGEND + 28, lane * LANE + 24), "#555555")?;
            write_caption(out, lane, "unbounded", "goes on past the edge")?;
        }
        if layers.is_empty() {
            write_text(out, (SIDE / 2, height / 2 + 8), "middle", "no solution")?;
        }
        writeln!(out, "</svg>")
    }
}

struct Axis {
    var: Var,
    name: String,
    scale: Scale,
}

/// The part of the picture that holds the boxes, with its top left corner at the origin.
struct Frame {
    x: Axis,
    y: Option<Axis>,
    height: i32,
}

impl Frame {
    fn open(&self, out: &mut impl Write) -> io::Result<()> {
        let left = if self.y.is_some() { LEFT } else { LEFT / 3 };
        let (width, height) = (left + SIDE + RIGHT, TOP + self.height + BOTTOM);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="-{left} -{TOP} {width} {height}" font-family="sans-serif" font-size="24">"#,
            width / 2,
            height / 2,
        )?;
        let names: Vec<&str> = [&self.x].into_iter().chain(&self.y).map(|axis| axis.name.as_str()).collect();
        writeln!(out, "<title>Solutions in {}</title>", names.join(" and "))?;
        writeln!(out, r#"<rect x="-{left}" y="-{TOP}" width="{width}" height="{height}" fill="white"/>"#)
    }

    fn write_axes(&self, out: &mut impl Write) -> io::Result<()> {
        let height = self.height;
        let (mut grid, mut marks) = (String::new(), format!("M0 0H{SIDE}V{height}H0z"));
        for (x, label) in self.x.scale.ticks() {
            grid += &format!("M{x} 0V{height}");
            marks += &format!("M{x} {height}v12");
            write_text(out, (x, height + 42), "middle", &label)?;
        }
        write_text(out, (SIDE / 2, height + 100), "middle", &self.x.name)?;
        if let Some(axis) = &self.y {
            for (y, label) in axis.scale.ticks() {
                grid += &format!("M0 {}H{SIDE}", SIDE - y);
                marks += &format!("M0 {}h-12", SIDE - y);
                write_text(out, (-20, SIDE - y + 8), "end", &label)?;
            }
            let longest = axis.scale.ticks().map(|(_, label)| label.len() as i32).max().unwrap_or(0);
            writeln!(out, r#"<g transform="rotate(-90)">"#)?;
            write_text(out, (-SIDE / 2, (-50 - 15 * longest).max(24 - LEFT)), "middle", &axis.name)?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, r##"<path d="{grid}" fill="none" stroke="#eeeeee" stroke-width="2"/>"##)?;
        writeln!(out, r##"<path d="{marks}" fill="none" stroke="#333333" stroke-width="2"/>"##)
    }

    fn place(&self, solution: &Solution, lane: i32) -> Rectangle {
        let (left, right) = self.x.scale.span(solution[self.x.var]);
        let (top, bottom) = match &self.y {
            Some(axis) => {
                let (low, high) = axis.scale.span(solution[axis.var]);
                (SIDE - high, SIDE - low)
            }
            None => (lane * LANE + LANE / 4, (lane + 1) * LANE - LANE / 4),
        };
        Rectangle { left, top, right, bottom }
    }

    /// Where the boxes leave the frame.
    fn exits(&self, layers: &[(&Layer, Vec<&Solution>)]) -> Exits {
        let axes = [(Some(&self.x), [Edge::Left, Edge::Right]), (self.y.as_ref(), [Edge::Bottom, Edge::Top])];
        let mut exits = Exits::default();
        for (lane, (layer, boxes)) in (0..).zip(layers) {
            for (solution, (axis, edges)) in boxes.iter().flat_map(|it| axes.map(|axis| (it, axis))) {
                let is_cut = axis.map_or([false; 2], |axis| axis.scale.cuts(solution[axis.var]));
                for (edge, _) in edges.into_iter().zip(is_cut).filter(|&(_, is_cut)| is_cut) {
                    exits.add(edge, self.place(solution, lane), layer.stroke);
                }
            }
        }
        exits
    }

    fn write_boxes(
        &self,
        out: &mut impl Write,
        layer: &Layer,
        lane: i32,
        boxes: &[&Solution],
    ) -> io::Result<()> {
        let mut rectangles: Vec<Rectangle> =
            boxes.iter().map(|solution| self.place(solution, lane)).collect();
        rectangles.sort_unstable();
        rectangles.dedup();
        let is_small =
            |it: &Rectangle| it.width() < DOT_RADIUS && (self.y.is_none() || it.height() < DOT_RADIUS);
        // A speck at the rim of a paving is part of its outline, but one on its own would be missed.
        let is_alone = |it: &Rectangle| rectangles.iter().all(|other| is_small(other) || !it.is_near(other));
        let is_dot = |it: &Rectangle| {
            is_small(it) && (layer.kind == Kind::Unique || rectangles.len() <= MOST_DOTS && is_alone(it))
        };
        let (dots, rectangles): (Vec<_>, Vec<_>) = rectangles.iter().copied().partition(is_dot);
        let Layer { kind, fill, stroke, .. } = layer;
        // The unknown rim of a region must show from under its inner boxes, however thin it is.
        let line = if *kind == Kind::Unknown { 3 } else { 1 };
        writeln!(out, r#"<g class="{kind}" fill="{fill}" stroke="{stroke}" stroke-width="{line}">"#)?;
        shapes::write_rectangles(out, &rectangles, fill)?;
        shapes::write_dots(out, &dots)?;
        writeln!(out, "</g>")
    }
}

fn write_legend(out: &mut impl Write, layer: &Layer, lane: i32, count: usize) -> io::Result<()> {
    let Layer { kind, meaning, fill, stroke, .. } = layer;
    let (x, y) = (LEGEND, lane * LANE + 12);
    let corner = if *kind == Kind::Unique { 12 } else { 0 };
    writeln!(
        out,
        r#"<rect x="{x}" y="{y}" width="24" height="24" rx="{corner}" fill="{fill}" stroke="{stroke}" stroke-width="2"/>"#
    )?;
    write_caption(out, lane, &format!("{count} {kind}"), meaning)
}

/// The words of an entry of the legend.
fn write_caption(out: &mut impl Write, lane: i32, title: &str, meaning: &str) -> io::Result<()> {
    let (x, y) = (LEGEND + 38, lane * LANE + 33);
    write_text(out, (x, y), "start", title)?;
    writeln!(out, r##"<text x="{x}" y="{}" font-size="20" fill="#555555">{meaning}</text>"##, y + 28)
}

fn write_text(out: &mut impl Write, (x, y): (i32, i32), anchor: &str, escaped: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{escaped}</text>"#)
}

fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    #[test]
    fn names_stay_text() {
        let mut model = Model::new();
        let x = model.var("<b>&\0", 0.0..=2.0);
        model.add(x.sqr().equals(2));
        let mut svg = Vec::new();
        Plot::new(&model, None).unwrap().write(&mut svg, &Solver::new(&model).solve().unwrap()).unwrap();
        let svg = String::from_utf8(svg).unwrap();
        assert!(svg.contains(">&lt;b&gt;&amp;\u{fffd}</text>") && !svg.contains("<b>"), "{svg}");
    }
}
