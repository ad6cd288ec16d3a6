//! The points `x` for which a formula holds at some `p`, and contraction to them and to the others.
//!
//! The domain of `p` is cut into pieces, and those on which the formula cannot hold for any `x` of the box are dropped.
//! The projection lies in what the other pieces leave of the box. Its complement lies in what every single `p` leaves.

use std::collections::VecDeque;
use std::ops::Range;

use boxshave_expr::Var;
use boxshave_interval::Interval;
use smallvec::SmallVec;

use super::prenex::{self, Prenex};
use super::refinement::{COARSE, FINE, Gauge, WITH_EQUATIONS};
use super::{Effort, Linearisation, Logic, Truth};
use crate::{Domains, Formula, FormulaKind, Infeasible, shrinkage};

/// The splits of one call, for the outermost projection and for each within another.
const MOST_SPLITS: [usize; 4] = [256, 48, 12, 4];
const MOST_PIECES: usize = 512;
const MOST_COVERS: usize = 256;
/// Once the box can lose no more than this share in any direction, it is left whole.
const LEAST_GAIN: f64 = 0.05;
/// The operations that a piece counts for, between two looks at the interrupt.
const WORK_OF_PIECE: usize = 200;

/// A box of the free variables, or a piece of the bound ones.
pub(super) type Part = SmallVec<[Interval; 3]>;

#[derive(Clone)]
pub(crate) struct Projection {
    free: Vec<Var>,
    /// Where the bound variables are in `domains`, which start with the free ones.
    pub(super) bound: Range<usize>,
    /// Every variable's domain before any cut.
    pub(super) whole: Vec<Interval>,
    is_integer: Vec<bool>,
    pub(super) domains: Domains,
    scratch: Vec<Interval>,
    /// The formula is its equations and the rest.
    plain_equations: Logic,
    pub(super) equations: Option<Linearisation>,
    pub(super) rest: Logic,
    negation: Logic,
    pub(super) gauge: Gauge,
    pub(super) most_splits: usize,
    /// Nested boxes of earlier calls, each with pieces that hold every `p` that fits any `x` in it.
    covers: Vec<(Part, VecDeque<Part>)>,
}

/// The pieces for one box, as a call works through them.
pub(super) struct Cover {
    pub(super) open: VecDeque<Part>,
    pub(super) kept: VecDeque<Part>,
    splits_left: usize,
}

fn is_inside(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(x, &y)| x.is_subset(y))
}

fn extend(hull: &mut [Interval], other: &[Interval]) {
    hull.iter_mut().zip(other).for_each(|(x, &y)| *x = x.hull(y));
}

impl Projection {
    /// Projections whose union is a formula that starts with `exists`.
    pub(super) fn of_alternatives(formula: &Formula, effort: Effort) -> Vec<Self> {
        prenex::alternatives(formula).into_iter().map(|prenex| Self::new(prenex, effort.depth)).collect()
    }

    fn new(Prenex { free, bound, domains: whole, is_integer, conjuncts }: Prenex, depth: usize) -> Self {
        let (effort, bound) = (Effort { is_sharp: true, depth: depth + 1 }, free.len()..free.len() + bound);
        let body = Formula::all(conjuncts.clone());
        let (mut equations, mut rest) = (Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match conjunct.0 {
                FormulaKind::Holds(it) if it.is_equation() => equations.push(it),
                _ => rest.push(conjunct),
            }
        }
        let system = (!equations.is_empty()).then(|| Linearisation::new(&equations));
        Self {
            gauge: Gauge::new(&body, system.as_ref(), bound.clone(), &whole, &is_integer),
            domains: Domains::new(whole.clone(), is_integer.as_slice().into()),
            scratch: whole.clone(),
            plain_equations: Logic::new(&Formula::all(equations), effort),
            equations: system,
            rest: Logic::new(&Formula::all(rest), effort),
            negation: Logic::new(&!body, effort),
            most_splits: MOST_SPLITS[depth.min(MOST_SPLITS.len() - 1)],
            covers: Vec::new(),
            free,
            bound,
            whole,
            is_integer,
        }
    }

    pub(super) fn truth(&mut self, outer: &mut Domains) -> Truth {
        match () {
            () if outer.probe(|outer| self.keep_outside(outer)).is_err() => Truth::True,
            () if outer.probe(|outer| self.keep_inside(outer)).is_err() => Truth::False,
            () => Truth::Unknown,
        }
    }

    /// Narrows to the projection. Going depth first, it soon finds pieces that leave the whole box, if there are such.
    pub(super) fn keep_inside(&mut self, outer: &mut Domains) -> Result<(), Infeasible> {
        let (x, mut cover) = self.begin(outer);
        let (mut hull, mut is_feasible): (Part, _) = (x.iter().map(|_| Interval::EMPTY).collect(), false);
        while let Some(piece) = cover.open.pop_front() {
            let Some((left, piece)) = self.contracted(&x, &piece) else { continue };
            let adds = |hull: &Part, is_feasible: bool| !is_feasible || !is_inside(&left, hull);
            let tolerated = match self.equations {
                Some(_) => WITH_EQUATIONS,
                None if is_feasible => COARSE,
                None => FINE,
            };
            let mut halves =
                adds(&hull, is_feasible).then(|| self.halves(&x, &piece, tolerated, &mut cover)).flatten();
            // What a single value leaves, no split can remove.
            if halves.is_some()
                && self.equations.is_none()
                && let Some((least, _)) = self.contracted(&left, &self.sample(&piece))
            {
                extend(&mut hull, &least);
                is_feasible = true;
                halves.take_if(|_| !adds(&hull, true));
            }
            match halves {
                Some(halves) => halves.into_iter().for_each(|half| cover.open.push_front(half)),
                None => {
                    extend(&mut hull, &left);
                    is_feasible = true;
                    cover.kept.push_front(piece);
                }
            }
            let is_whole =
                is_feasible && x.iter().zip(&hull).all(|(&x, &hull)| shrinkage(x, hull) <= LEAST_GAIN);
            if self.should_stop() || (is_whole && !cover.open.is_empty()) {
                return self.end(x.clone(), cover, Some(&x), outer);
            }
        }
        self.end(x, cover, is_feasible.then_some(&hull), outer)
    }

    /// Narrows to the complement of the projection.
    pub(super) fn keep_outside(&mut self, outer: &mut Domains) -> Result<(), Infeasible> {
        let (x, mut cover) = self.begin(outer);
        let left = if self.gauge.has_unknowns() {
            (!self.continues_over(&x, &mut cover)).then(|| x.clone())
        } else {
            self.without_witnesses(&x, &mut cover)
        };
        self.end(x, cover, left.as_ref(), outer)
    }

    /// Takes from the box what the middle of each piece proves inside. Going breadth first, it tries the middle
    /// of the values that fit before their rim.
    fn without_witnesses(&mut self, x: &Part, cover: &mut Cover) -> Option<Part> {
        let mut left = x.clone();
        while let Some(piece) = cover.open.pop_front() {
            let Some((possible, piece)) = self.contracted(x, &piece) else { continue };
            let can_help = possible.iter().zip(&left).all(|(a, &b)| a.overlaps(b));
            if can_help {
                self.load(&left, &self.sample(&piece));
                if self.negation.contract(&mut self.domains).is_err() {
                    cover.kept.push_front(piece);
                    return None;
                }
                left = self.domains.as_slice()[..x.len()].into();
            }
            match can_help.then(|| self.halves(x, &piece, COARSE, cover)).flatten() {
                Some(halves) => cover.open.extend(halves),
                None => cover.kept.push_back(piece),
            }
            if self.should_stop() {
                break;
            }
        }
        Some(left)
    }

    /// The box of the free variables, and the finest pieces that are known for it.
    fn begin(&mut self, outer: &Domains) -> (Part, Cover) {
        self.domains.share_interrupt(outer);
        self.domains.clear_stop();
        let x: Part = self.free.iter().map(|&var| outer[var]).collect();
        while self.covers.pop_if(|(known, _)| !is_inside(&x, known)).is_some() {}
        let whole = &self.whole[self.bound.clone()];
        let open = match self.covers.last() {
            Some((_, pieces)) => pieces.clone(),
            None => whole.iter().all(|p| !p.is_empty()).then(|| whole.into()).into_iter().collect(),
        };
        (x, Cover { open, kept: VecDeque::new(), splits_left: self.most_splits })
    }

    /// Keeps the pieces for the boxes within `x`, and narrows the free variables to what is left, if anything is.
    fn end(
        &mut self,
        x: Part,
        mut cover: Cover,
        left: Option<&Part>,
        outer: &mut Domains,
    ) -> Result<(), Infeasible> {
        outer.record_work(1, WORK_OF_PIECE * (cover.kept.len() + self.most_splits - cover.splits_left));
        let is_full = self.covers.len() >= MOST_COVERS;
        self.covers.pop_if(|(known, _)| is_full || *known == x);
        cover.kept.append(&mut cover.open);
        self.covers.push((x, cover.kept));
        self.free.iter().zip(left.ok_or(Infeasible)?).try_for_each(|(&var, &to)| outer.narrow(var, to))
    }

    pub(super) fn should_stop(&mut self) -> bool {
        self.domains.record_work(0, WORK_OF_PIECE);
        self.domains.should_stop()
    }

    pub(super) fn load(&mut self, x: &[Interval], piece: &[Interval]) {
        self.scratch[..x.len()].copy_from_slice(x);
        self.scratch[self.bound.clone()].copy_from_slice(piece);
        self.domains.load(&self.scratch, None);
    }

    /// What the formula leaves of a box and a piece, if anything.
    pub(super) fn contracted(&mut self, x: &[Interval], piece: &[Interval]) -> Option<(Part, Part)> {
        self.load(x, piece);
        self.plain_equations
            .contract(&mut self.domains)
            .and_then(|()| self.rest.contract(&mut self.domains))
            .ok()?;
        if let Some(equations) = &mut self.equations
            && equations.load(self.domains.as_slice()).is_some()
        {
            equations.eliminate(|var| {
                if self.bound.contains(&var.index()) { self.domains[var].width() } else { 0.0 }
            });
            equations.narrow(&mut self.domains).ok()?;
        }
        let bounds = self.domains.as_slice();
        Some((bounds[..x.len()].into(), bounds[self.bound.clone()].into()))
    }

    /// One value of a piece.
    pub(super) fn sample(&self, piece: &[Interval]) -> Part {
        let middle = |(p, &is_integer): (&Interval, &bool)| {
            let middle = p.split_point().unwrap_or(if p.lo().is_finite() { p.lo() } else { p.hi() });
            Interval::point(if is_integer { middle.floor() } else { middle })
        };
        piece.iter().zip(&self.is_integer[self.bound.clone()]).map(middle).collect()
    }

    /// The piece cut in two, if that is worth it and the call may still do it.
    pub(super) fn halves(
        &mut self,
        x: &[Interval],
        piece: &Part,
        tolerated: f64,
        cover: &mut Cover,
    ) -> Option<[Part; 2]> {
        if cover.splits_left == 0 || cover.open.len() + cover.kept.len() >= MOST_PIECES {
            return None;
        }
        self.load(x, piece);
        self.gauge.halves(self.domains.as_slice(), tolerated).inspect(|_| cover.splits_left -= 1)
    }
}
