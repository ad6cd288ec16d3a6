//! Whether a piece of the bound variables is still worth splitting, and where.
//!
//! It is while it blurs some constraint more than the box of the free variables does. So the pieces follow the
//! search's precision, in any units, without being told it.

use std::ops::Range;

use boxshave_expr::Constraint;
use boxshave_interval::Interval;
use smallvec::SmallVec;

use super::projection::Part;
use super::{Atom, Linearisation, Truth};
use crate::Formula;

/// The blur that a piece may add, as a share of that of the box.
pub(super) const COARSE: f64 = 0.3;
/// For a box that may lie wholly outside.
pub(super) const FINE: f64 = 0.02;
/// Equations leave a whole curve of pieces, each of which costs an elimination.
pub(super) const WITH_EQUATIONS: f64 = 0.6;
/// For the start of a continuation, which splits further only where it must.
pub(super) const ROUGH: f64 = 4.0;

#[derive(Clone)]
pub(super) struct Gauge {
    atoms: Vec<Atom>,
    bound: Range<usize>,
    /// For each bound variable: whether it is an integer, and a width that counts as large near 0.
    variables: Vec<(bool, f64)>,
    /// The real bound variables that the equations read, and the equations.
    unknowns: Vec<usize>,
    equations: usize,
}

impl Gauge {
    pub(super) fn new(
        body: &Formula,
        equations: Option<&Linearisation>,
        bound: Range<usize>,
        whole: &[Interval],
        is_integer: &[bool],
    ) -> Self {
        let read = equations.iter().flat_map(|it| it.variables()).map(|var| var.index());
        // No split decides a bound that differs from the domain's by rounding alone.
        let is_rounding = |it: &&Constraint| {
            it.expr().as_var().is_some_and(|var| whole[var] == it.range() && it.range() != it.inner_range())
        };
        Self {
            atoms: body
                .atoms()
                .into_iter()
                .filter(|it| !is_rounding(it))
                .map(|it| Atom::new(&as_open(it)))
                .collect(),
            variables: bound
                .clone()
                .map(|index| (is_integer[index], whole[index].width().min(1.0)))
                .collect(),
            unknowns: read
                .filter(|&it| bound.contains(&it) && !is_integer[it] && !whole[it].is_point())
                .collect(),
            equations: equations.map_or(0, |it| it.constraints().len()),
            bound,
        }
    }

    /// Whether equations tie real bound variables to the free ones, so that no single value fits a whole box.
    pub(super) fn has_unknowns(&self) -> bool {
        !self.unknowns.is_empty()
    }

    pub(super) fn is_unknown(&self, index: usize) -> bool {
        self.unknowns.contains(&index)
    }

    /// The piece in `bounds` cut in two, if that is worth it.
    pub(super) fn halves(&mut self, bounds: &[Interval], tolerated: f64) -> Option<[Part; 2]> {
        let (first, piece) = (self.bound.start, &bounds[self.bound.clone()]);
        let relative = |x: Interval, unit: f64| (x.width() / x.mig().max(unit)).min(1e100);
        let size_of_box = bounds[..first].iter().map(|&x| relative(x, 1.0)).fold(0.0, f64::max);
        // Elimination takes care of the linear part of as many unknowns as there are equations.
        let is_determined =
            self.unknowns.iter().filter(|&&it| !bounds[it].is_point()).count() <= self.equations;
        let mut scores: SmallVec<[f64; 4]> = piece.iter().map(|_| 0.0).collect();
        for atom in &mut self.atoms {
            if atom.truth(bounds) != Truth::Unknown {
                continue;
            }
            let (mut of_box, mut blurs) = (0.0, SmallVec::<[(usize, f64); 4]>::new());
            if let Some((constraint, slopes)) = atom.slopes() {
                for (index, slope) in constraint.variables().iter().map(|var| var.index()).zip(slopes) {
                    let is_solved =
                        is_determined && constraint.is_equation() && self.unknowns.contains(&index);
                    let blur = if is_solved { slope.width() } else { slope.mag() } * bounds[index].width();
                    match index {
                        _ if bounds[index].is_point() => {}
                        _ if index < first => of_box += blur,
                        _ if index < self.bound.end => blurs.push((index - first, blur)),
                        _ => {}
                    }
                }
            }
            let of_piece: f64 = blurs.iter().map(|(_, blur)| blur).sum();
            if of_box > 0.0 && (of_box + of_piece).is_finite() {
                let is_blurred = of_piece > tolerated * of_box;
                blurs
                    .iter()
                    .filter(|_| is_blurred)
                    .for_each(|&(position, blur)| scores[position] += blur / of_piece);
                continue;
            }
            // Where slopes say nothing, the piece is made about as small as the box.
            let read = atom.constraint().variables().iter().filter(|var| self.bound.contains(&var.index()));
            for position in read.map(|var| var.index() - first) {
                let size = relative(piece[position], self.variables[position].1);
                scores[position] += if size > COARSE * size_of_box { size } else { 0.0 };
            }
        }
        let open = (0..piece.len())
            .filter_map(|it| Some((it, piece[it].split_point().filter(|_| scores[it] > 0.0)?)));
        let (position, cut) = open.max_by(|a, b| scores[a.0].total_cmp(&scores[b.0]))?;
        let (p, is_integer) = (piece[position], self.variables[position].0 && cut.abs() < 1e15);
        let (below, above) = if is_integer { (cut.floor(), cut.floor() + 1.0) } else { (cut, cut) };
        Some([Interval::new(p.lo(), below), Interval::new(above, p.hi())].map(|half| {
            let mut part: Part = piece.into();
            part[position] = half;
            part
        }))
    }
}

/// The constraint of `integer(e)` allows every value, and would pass for decided.
fn as_open(constraint: &Constraint) -> Constraint {
    if constraint.range() != Interval::ENTIRE {
        return constraint.clone();
    }
    Constraint::new(constraint.expr().clone(), Interval::ENTIRE, Interval::EMPTY)
}
