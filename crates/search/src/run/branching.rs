//! Which variable to split, and where.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use boxshave_engine::{Model, one_of};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;
use boxshave_newton::Block;

use super::smear::Group;
use crate::SolveError;
use crate::store::precision::{Mode, Precision};

/// Roots often lie on round numbers, and a root on a split plane is searched for twice.
const OFF_CENTRE: f64 = 0.4637;

/// Far from 0, the default precision is no finer than this share of the magnitude.
const FINEST_SHARE: f64 = 1e-10;
/// Bounds beyond so many times the scale say nothing of where the solutions are. Such a domain is split
/// by magnitude for as long as it spans the factor `WIDE`.
const VAST: f64 = 1e10;
const WIDE: f64 = 1e3;

type Choice = dyn Fn(&[Interval], &[Var]) -> Var + Send + Sync;

/// Which variable to split. As text it is `smear`, `round-robin` or `largest-first`.
#[derive(Clone, Default)]
pub struct Branching(Rule);

#[derive(Clone, Default)]
enum Rule {
    #[default]
    Smear,
    RoundRobin,
    LargestFirst,
    By(Arc<Choice>),
}

impl Branching {
    /// The one with the greatest share in the constraints' widths (relative smear), within the first
    /// unsolved block of a block-triangular system. Under `auto`, what is linear in a variable counts little. This is the default.
    pub fn smear() -> Self {
        Self(Rule::Smear)
    }

    /// Each in turn.
    pub fn round_robin() -> Self {
        Self(Rule::RoundRobin)
    }

    /// The widest.
    pub fn largest_first() -> Self {
        Self(Rule::LargestFirst)
    }

    /// The one that `choose` picks, given the box and the variables that are still too wide.
    /// If it picks another, the first of those is split.
    pub fn by(choose: impl Fn(&[Interval], &[Var]) -> Var + Send + Sync + 'static) -> Self {
        Self(Rule::By(Arc::new(choose)))
    }
}

impl fmt::Display for Branching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Rule::Smear => "smear",
            Rule::RoundRobin => "round-robin",
            Rule::LargestFirst => "largest-first",
            Rule::By(_) => "<closure>",
        })
    }
}

impl fmt::Debug for Branching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Branching {
    type Err = SolveError;

    fn from_str(text: &str) -> Result<Self, SolveError> {
        let rules = [
            ("smear", Self::smear()),
            ("round-robin", Self::round_robin()),
            ("largest-first", Self::largest_first()),
        ];
        one_of(text, &rules).map_err(SolveError::Setting)
    }
}

#[derive(Clone)]
pub(crate) struct Brancher {
    rule: Rule,
    model: Arc<Model>,
    groups: Vec<Group>,
    candidates: Vec<Var>,
    scores: Vec<f64>,
}

impl Brancher {
    /// `blocks` is the block-triangular form, if it has all the variables that can be split.
    /// `read` are the variables that the strategy reads, and `solves_linear_parts` is as for [`Group::new`].
    pub(crate) fn new(
        branching: &Branching,
        solves_linear_parts: bool,
        model: Arc<Model>,
        blocks: Option<&[Block]>,
        read: &[Var],
    ) -> Self {
        let group = |variables, constraints| Group::new(variables, constraints, solves_linear_parts);
        let groups = match (&branching.0, blocks) {
            (Rule::Smear, Some(blocks)) => {
                blocks.iter().map(|block| group(block.unknowns().to_vec(), block.equations())).collect()
            }
            (Rule::Smear, None) => vec![group(worth_splitting(&model, read), model.constraints())],
            _ => vec![group(worth_splitting(&model, read), &[])],
        };
        let scores = vec![0.0; model.vars().len()];
        Self { rule: branching.0.clone(), model, groups, candidates: Vec::new(), scores }
    }

    /// The variable to split after `previous`, unless all are narrow enough.
    pub(crate) fn choose(
        &mut self,
        bounds: &[Interval],
        previous: Option<Var>,
        precision: &Precision,
    ) -> Option<Var> {
        let least_share = if precision.mode == Mode::Trial { FINEST_SHARE } else { 0.0 };
        self.choose_wider(bounds, previous, |model, var| match model.tolerance(var) {
            Some((relative, absolute)) => absolute.max(relative * bounds[var.index()].mig()),
            None => precision.width(var.index()).max(least_share * bounds[var.index()].mig()),
        })
    }

    /// As [`choose`](Self::choose), for a box that is narrow enough already.
    pub(crate) fn choose_below_tolerance(
        &mut self,
        bounds: &[Interval],
        previous: Option<Var>,
    ) -> Option<Var> {
        self.choose_wider(bounds, previous, |_, var| 1e-13 * bounds[var.index()].mig().max(1e-100))
    }

    /// As [`choose`](Self::choose), with the width that is narrow enough for each variable.
    pub(crate) fn choose_wider(
        &mut self,
        bounds: &[Interval],
        previous: Option<Var>,
        narrow: impl Fn(&Model, Var) -> f64,
    ) -> Option<Var> {
        let model = &*self.model;
        let is_wide = |&&var: &&Var| {
            let x = bounds[var.index()];
            if model.is_integer(var) && x.mag() < LARGEST_INTEGER {
                return !x.is_point();
            }
            (model.is_integer(var) || x.hi() - x.lo() > narrow(model, var)) && x.split_point().is_some()
        };
        let group = self.groups.iter().position(|group| {
            self.candidates.clear();
            self.candidates.extend(group.variables.iter().filter(is_wide));
            !self.candidates.is_empty()
        })?;
        let candidates = &self.candidates;
        let in_turn =
            || candidates.iter().copied().find(|&var| Some(var) > previous).unwrap_or(candidates[0]);
        Some(match &self.rule {
            Rule::By(choose) => Some(choose(bounds, candidates))
                .filter(|var| candidates.contains(var))
                .unwrap_or(candidates[0]),
            // An unbounded domain would win every time.
            _ if candidates.len() == 1 || candidates.iter().any(|var| !bounds[var.index()].is_bounded()) => {
                in_turn()
            }
            Rule::RoundRobin => in_turn(),
            Rule::LargestFirst => best(candidates, |var| bounds[var.index()].width()),
            Rule::Smear => {
                self.groups[group].score(model, bounds, &mut self.scores);
                let var = best(candidates, |var| self.scores[var.index()]);
                if self.scores[var.index()] > 0.0 { var } else { in_turn() }
            }
        })
    }

    /// The two parts of the domain of a variable that [`choose`](Self::choose) gave.
    pub(crate) fn split(&self, var: Var, x: Interval) -> [Interval; 2] {
        let (lo, hi) = (x.lo(), x.hi());
        let scale = self.model.scale(var);
        let (least, most) = (x.mig().max(scale), x.mag());
        let is_vast = self.model.domain(var).mag() > VAST * scale;
        let off_centre = if is_vast && most > WIDE * least && most < f64::INFINITY {
            (least.sqrt() * most.sqrt() * 2.0 * OFF_CENTRE).copysign(lo + hi)
        } else {
            lo * (1.0 - OFF_CENTRE) + hi * OFF_CENTRE
        };
        let point =
            if lo < off_centre && off_centre < hi { off_centre } else { x.split_point().unwrap_or(lo) };
        let parts = [Interval::new(lo, point), Interval::new(point, hi)];
        if self.model.is_integer(var) && point.abs() < LARGEST_INTEGER {
            [parts[0].integers(), Interval::new(point.floor() + 1.0, hi)]
        } else {
            parts
        }
    }
}

/// Every value of a real variable that nothing reads is as good as any other. Those of an integer are listed.
fn worth_splitting(model: &Model, read: &[Var]) -> Vec<Var> {
    let mut is_read = vec![false; model.vars().len()];
    let of_constraints = model.constraints().iter().flat_map(Constraint::variables);
    read.iter().chain(of_constraints).for_each(|var| is_read[var.index()] = true);
    model.vars().filter(|&var| is_read[var.index()] || model.is_integer(var)).collect()
}

/// Up to here every integer is a float.
const LARGEST_INTEGER: f64 = 9e15;

/// The first of the greatest score.
fn best(candidates: &[Var], score: impl Fn(Var) -> f64) -> Var {
    candidates
        .iter()
        .copied()
        .fold(candidates[0], |best, var| if score(var) > score(best) { var } else { best })
}
