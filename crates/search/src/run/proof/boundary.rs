//! Shows that a root lies exactly on a boundary that a formula excludes, as `z > 0` and `x != y` do, or on a pole.
//!
//! The root's enclosure straddles that boundary, however tight it is. But put the boundary's equation in the place
//! of one of the root's own. If the one left out follows by exact algebra, and the new system has a root in the region
//! of uniqueness, then the two roots are the same point.

use boxshave_algebra::generators;
use boxshave_engine::{Formula, FormulaKind, Model};
use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;

use super::exact::short_fraction;
use super::inflation::Isolator;
use super::square::square_blocks;
use crate::boxes::is_inside;

/// With more, the algebra would run out of effort anyway.
const MOST_VARIABLES: usize = 256;

/// The only root of a square system within a region, on which the equations are defined.
pub(super) struct RegularRoot<'a> {
    pub(super) model: &'a Model,
    pub(super) equations: &'a [Constraint],
    pub(super) bounds: &'a [Interval],
    pub(super) region: &'a [Interval],
    pub(super) should_stop: &'a dyn Fn() -> bool,
}

impl RegularRoot<'_> {
    /// Whether some formula of the model surely fails there, or one of `denominators` is 0.
    pub(super) fn is_excluded(&self, denominators: &[Expr]) -> bool {
        self.model.formulas().iter().any(|formula| self.fails(formula))
            || denominators.iter().any(|it| self.satisfies(&it.within(0)))
    }

    fn fails(&self, formula: &Formula) -> bool {
        match formula.kind() {
            FormulaKind::Holds(it) => !it.evaluator().evaluate(self.bounds).overlaps(it.range()),
            FormulaKind::Fails(it) => self.satisfies(it),
            FormulaKind::All(parts) => parts.iter().any(|part| self.fails(part)),
            FormulaKind::Any(parts) => parts.iter().all(|part| self.fails(part)),
            _ => false,
        }
    }

    fn satisfies(&self, constraint: &Constraint) -> bool {
        let (mut evaluator, allowed) = (constraint.evaluator(), constraint.inner_range());
        let value = evaluator.evaluate(self.bounds);
        let lies_on = |bound: f64| value.contains(bound) && self.is_zero(&(constraint.expr() - bound));
        evaluator.is_defined()
            && (value.is_subset(allowed)
                || lies_on(allowed.lo())
                || (!allowed.is_point() && lies_on(allowed.hi())))
    }

    fn is_zero(&self, expr: &Expr) -> bool {
        if self.bounds.len() > MOST_VARIABLES || (self.should_stop)() {
            return false;
        }
        let (given, unknowns): (Vec<Var>, Vec<Var>) = self
            .model
            .vars()
            .partition(|&var| self.model.is_integer(var) || self.model.domain(var).is_point());
        let given: Vec<Expr> = given.into_iter().map(|var| var - self.bounds[var.index()]).collect();
        let guesses: Vec<Expr> = unknowns.iter().filter_map(|&var| self.guess(var, &unknowns)).collect();
        let forward: Vec<Expr> = self.equations.iter().map(|it| it.expr() - it.range()).collect();
        let backward: Vec<Expr> = forward.iter().rev().cloned().collect();
        // A guess can be wrong, and what follows from what depends on the order.
        [(&guesses[..], &forward), (&[], &forward), (&guesses, &backward), (&[], &backward)].into_iter().any(
            |(guesses, equations)| {
                let zeros = [&given, guesses, std::slice::from_ref(expr), equations].concat();
                self.has_common_root(&zeros, given.len(), expr)
            },
        )
    }

    /// An expression that seems to be 0 at the root: a variable less a short fraction, or beside an earlier variable.
    fn guess(&self, var: Var, unknowns: &[Var]) -> Option<Expr> {
        let x = self.bounds[var.index()];
        let like = |&other: &Var| match self.bounds[other.index()] {
            y if x.overlaps(y) => Some(var - other),
            y => x.overlaps(-y).then(|| var + other),
        };
        short_fraction(x)
            .map(|it| var - it)
            .or_else(|| unknowns.iter().take_while(|&&it| it < var).find_map(like))
    }

    /// Whether all of `zeros` are 0 at some point of the region. The first few fix the variables that are `given`.
    fn has_common_root(&self, zeros: &[Expr], given: usize, boundary: &Expr) -> bool {
        let Some(chosen) = generators(zeros).filter(|chosen| chosen.len() == self.bounds.len()) else {
            return false;
        };
        let system: Vec<Constraint> =
            chosen.iter().filter(|&&it| it >= given).map(|&it| zeros[it].within(0)).collect();
        let blocks = square_blocks(self.model, &system).filter(|_| system.len() + given == chosen.len());
        let root = blocks.and_then(|blocks| Isolator::new(&blocks).root_from(self.bounds, self.should_stop));
        root.is_some_and(|root| {
            let mut evaluator = boundary.within(0).evaluator();
            evaluator.evaluate(&root);
            is_inside(&root, self.region) && evaluator.is_defined()
        })
    }
}
