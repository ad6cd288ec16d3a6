//! Proves that equations have a solution `p` for every `x` of a box, by following one solution across it.
//!
//! Take a solution at the middle of the box, and the pieces that touch it, directly or through others. Suppose that on
//! each of these, and just beyond, the Jacobian in `p` is regular, the rest of the formula holds, and `p` is within its
//! domain. Then the `x` that have a solution in them form a closed set, and by the implicit function theorem an open one,
//! since the pieces hold every solution. So they are the whole box.
//!
//! This succeeds on boxes far nearer a fold than a single Newton step does.

use boxshave_expr::Var;
use boxshave_interval::Interval;
use smallvec::SmallVec;

use super::Truth;
use super::projection::{Cover, Part, Projection};
use super::refinement::{COARSE, ROUGH};

/// The solutions that one call tries to follow.
const MOST_ATTEMPTS: usize = 4;

fn touches(piece: &[Interval], others: &[Part]) -> bool {
    others.iter().any(|other| piece.iter().zip(other).all(|(p, &q)| p.overlaps(q)))
}

impl Projection {
    /// Whether every point of the box is proved to lie in the projection.
    pub(super) fn continues_over(&mut self, x: &Part, cover: &mut Cover) -> bool {
        let (mut attempts, mut failed) = (0, Vec::new());
        while attempts < MOST_ATTEMPTS
            && x.iter().all(|x| x.is_bounded())
            && !self.should_stop()
            && let Some(piece) = cover.open.pop_front()
        {
            let Some((_, piece)) = self.contracted(x, &piece) else { continue };
            if let Some(halves) = self.halves(x, &piece, ROUGH, cover) {
                halves.into_iter().for_each(|half| cover.open.push_front(half));
                continue;
            }
            cover.kept.push_front(piece.clone());
            if !touches(&piece, &failed) {
                attempts += 1;
                let mut reached = Vec::new();
                if self.follows(x, &piece, cover, &mut reached).is_some() {
                    return true;
                }
                // Pieces without a solution for the middle of the box mostly mean that it lies outside.
                attempts += usize::from(reached.is_empty());
                failed.append(&mut reached);
            }
            failed.push(piece);
        }
        false
    }

    /// Follows the solution near `start`. With more unknowns than equations, the others keep their values.
    fn follows(&mut self, x: &Part, start: &Part, cover: &Cover, reached: &mut Vec<Part>) -> Option<()> {
        let (root, unknowns) = self.solution_near(x, start)?;
        reached.push(root.clone());
        self.is_smooth_on(x, &root, &unknowns).then_some(())?;
        let (first, mut splits_left) = (self.bound.start, self.most_splits / 4);
        let sliced = |piece: &Part| {
            let fix = |(index, (&p, &value)): (usize, (&Interval, &Interval))| {
                if unknowns.contains(&Var::from_index(index)) {
                    Some(p)
                } else {
                    value.is_subset(p).then_some(value)
                }
            };
            (first..).zip(piece.iter().zip(&root)).map(fix).collect::<Option<Part>>()
        };
        let mut waiting: Vec<Part> = cover.kept.iter().chain(&cover.open).filter_map(sliced).collect();
        let mut apart = Vec::new();
        while let Some(piece) = waiting.pop() {
            if !touches(&piece, reached) {
                apart.push(piece);
                continue;
            }
            let Some((_, piece)) = self.contracted(x, &piece) else { continue };
            if !touches(&piece, reached) {
                apart.push(piece);
            } else if self.is_smooth_on(x, &piece, &unknowns) {
                waiting.extend(apart.extract_if(.., |other| touches(other, std::slice::from_ref(&piece))));
                reached.push(piece);
            } else {
                splits_left = splits_left.checked_sub(1)?;
                self.load(x, &piece);
                waiting.extend(self.gauge.halves(self.domains.as_slice(), COARSE)?);
            }
        }
        Some(())
    }

    /// A tiny piece that holds a solution for the middle of the box, and the variables that were solved for.
    fn solution_near(&mut self, x: &Part, start: &Part) -> Option<(Part, SmallVec<[Var; 4]>)> {
        let middle: Part = x.iter().map(|x| x.mid().into()).collect();
        self.load(&middle, &self.sample(start));
        let (mut point, equations) = (self.domains.as_slice().to_vec(), self.equations.as_mut()?);
        let weight = |var: Var| {
            if self.gauge.is_unknown(var.index()) { self.whole[var].width().min(1.0) } else { 0.0 }
        };
        let is_proved = equations.isolate(&mut point, &self.whole, weight);
        is_proved.then(|| (point[self.bound.clone()].into(), equations.unknowns().collect()))
    }

    /// Whether the conditions above hold on a piece.
    fn is_smooth_on(&mut self, x: &Part, piece: &Part, unknowns: &[Var]) -> bool {
        let mut around = piece.clone();
        for &var in unknowns {
            let p = &mut around[var.index() - self.bound.start];
            *p = Interval::new(p.lo().next_down(), p.hi().next_up());
            if !p.is_subset(self.whole[var]) {
                return false;
            }
        }
        self.load(x, &around);
        let Some(equations) = &mut self.equations else { return false };
        equations.load(self.domains.as_slice()).is_some()
            && equations.eliminate(|var| f64::from(unknowns.contains(&var)))
            && equations.is_regular()
            && self.rest.truth(&mut self.domains) == Truth::True
    }
}
