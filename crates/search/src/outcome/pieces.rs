//! The connected pieces of a paving, and their size.

use boxshave_interval::Interval;
use petgraph::unionfind::UnionFind;

use super::{Kind, Outcome, Reason, Solution};
use crate::boxes::{Bounds, extend, overlap};

/// So few boxes are compared in pairs.
const FEW: usize = 16;
/// The comparisons for each box, beyond which the boxes count as one piece.
const MOST_COMPARISONS: usize = 2_000;

/// Boxes that touch, directly or through others, and touch no other box.
///
/// No path of solutions leads from one piece to another. Within a piece, the solutions need not be connected.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Piece {
    bounds: Bounds,
    volume: Interval,
    boxes: usize,
    has_solution: bool,
}

impl Piece {
    /// The smallest box that holds it.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// Bounds on the length, area or volume of its solutions, in the [dimensions](Outcome::dimensions) of the outcome.
    pub fn volume(&self) -> Interval {
        self.volume
    }

    /// How many boxes it is made of.
    pub fn box_count(&self) -> usize {
        self.boxes
    }

    /// Whether it is proved to hold a solution.
    pub fn has_solution(&self) -> bool {
        self.has_solution
    }
}

impl Outcome {
    /// The connected pieces of a region, a curve or a surface, largest first. There are none if the solutions are
    /// isolated points, or if boxes are pending.
    ///
    /// ```
    /// # use boxshave_engine::Model;
    /// # use boxshave_search::Solver;
    /// let mut model = Model::new();
    /// let (x, y) = (model.var("x", -5..=5), model.var("y", -5..=5));
    /// model.add(((x.abs() - 2).sqr() + y.sqr()).at_most(1));
    ///
    /// let pieces = Solver::new(&model).eps(0.01).solve()?.pieces();
    /// assert_eq!(pieces.len(), 2);
    /// assert!(pieces.iter().all(|disc| disc.volume().contains(std::f64::consts::PI)));
    /// # Ok::<(), boxshave_search::SolveError>(())
    /// ```
    pub fn pieces(&self) -> Vec<Piece> {
        let is_of_continuum = |it: &Solution| it.kind == Kind::Inner || it.reason == Some(Reason::Continuum);
        if !self.boxes.iter().any(is_of_continuum) || !self.of_kind(Kind::Pending).is_empty() {
            return Vec::new();
        }
        let mut contacts = Contacts::new(&self.boxes, self.dimensions());
        if contacts.find((0..self.boxes.len()).collect()).is_none() {
            // Some overlap of inner boxes may have gone unseen, so only the first counts toward the least volume.
            for other in 1..self.boxes.len() {
                contacts.groups.union(0, other);
                contacts.is_counted[other] = false;
            }
        }
        let mut pieces: Vec<Option<Piece>> = vec![None; self.boxes.len()];
        for (position, solution) in self.boxes.iter().enumerate() {
            let first = || Piece {
                bounds: solution.bounds.clone(),
                volume: Interval::ZERO,
                boxes: 0,
                has_solution: false,
            };
            let piece = pieces[contacts.groups.find_mut(position)].get_or_insert_with(first);
            let volume = contacts
                .axes
                .iter()
                .fold(Interval::ONE, |volume, &axis| volume * length(solution.bounds[axis]));
            extend(&mut piece.bounds, &solution.bounds);
            piece.volume += if contacts.is_counted[position] { volume } else { volume.hull(Interval::ZERO) };
            piece.boxes += 1;
            piece.has_solution |= solution.has_solution;
        }
        let mut pieces: Vec<Piece> = pieces.into_iter().flatten().collect();
        pieces.sort_by(|a, b| {
            b.has_solution.cmp(&a.has_solution).then(b.volume.hi().total_cmp(&a.volume.hi()))
        });
        pieces
    }

    /// The positions of the variables that have a width in some box. That leaves out integers and parameters, so
    /// the volume of a paving is a sum over the values of its integers.
    pub fn dimensions(&self) -> Vec<usize> {
        let varies = |&axis: &usize| self.boxes.iter().any(|it| !it.bounds[axis].is_point());
        (0..self.variables.len()).filter(varies).collect()
    }
}

fn length(x: Interval) -> Interval {
    if x.is_bounded() { Interval::point(x.hi()) - x.lo() } else { (f64::MAX..).into() }
}

/// Finds every pair of boxes that touch, by halving space.
struct Contacts<'a> {
    boxes: &'a [Solution],
    axes: Vec<usize>,
    groups: UnionFind<usize>,
    /// Whether a box is inner, and shares no volume with an earlier one.
    is_counted: Vec<bool>,
    comparisons_left: usize,
}

impl<'a> Contacts<'a> {
    fn new(boxes: &'a [Solution], axes: Vec<usize>) -> Self {
        Self {
            groups: UnionFind::new(boxes.len()),
            is_counted: boxes.iter().map(|it| it.kind == Kind::Inner).collect(),
            comparisons_left: MOST_COMPARISONS * boxes.len(),
            boxes,
            axes,
        }
    }

    /// It is `None` if that takes too long.
    fn find(&mut self, all: Vec<usize>) -> Option<()> {
        let mut open = vec![(all, 0)];
        while let Some((members, depth)) = open.pop() {
            let count = self.boxes[0].bounds.len();
            let mut turns = (depth..depth + count).filter(|_| members.len() > FEW);
            match turns.find_map(|turn| Some((self.halves(&members, turn % count)?, turn))) {
                Some((halves, turn)) => open.extend(halves.map(|half| (half, turn + 1))),
                None => self.compare(&members)?,
            }
        }
        Some(())
    }

    /// The boxes that reach to each side of a plane, if that makes both sets clearly smaller.
    fn halves(&self, members: &[usize], axis: usize) -> Option<[Vec<usize>; 2]> {
        let side = |member: usize| self.boxes[member].bounds[axis];
        let mut starts: Vec<f64> = members.iter().map(|&member| side(member).lo()).collect();
        let cut = *starts.select_nth_unstable_by(members.len() / 2, f64::total_cmp).1;
        // Two boxes that touch both start before the plane, or both reach it.
        let below: Vec<usize> = members.iter().copied().filter(|&it| side(it).lo() < cut).collect();
        let above: Vec<usize> = members.iter().copied().filter(|&it| side(it).hi() >= cut).collect();
        (8 * above.len() <= 7 * members.len() && 4 * (below.len() + above.len()) <= 5 * members.len())
            .then_some([below, above])
    }

    fn compare(&mut self, members: &[usize]) -> Option<()> {
        self.comparisons_left = self.comparisons_left.checked_sub(members.len().saturating_pow(2) / 2)?;
        for (rank, &a) in members.iter().enumerate() {
            for &b in &members[rank + 1..] {
                let (first, second) = (&self.boxes[a], &self.boxes[b]);
                if overlap(&first.bounds, &second.bounds) {
                    self.groups.union(a, b);
                    let is_thick =
                        |&axis: &usize| !first.bounds[axis].intersect(second.bounds[axis]).is_point();
                    self.is_counted[b] &= first.kind != Kind::Inner || !self.axes.iter().all(is_thick);
                }
            }
        }
        Some(())
    }
}
