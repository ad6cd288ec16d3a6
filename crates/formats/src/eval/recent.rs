//! Remembers recent constants. A loop or a generated model has the same few again and again, and exact fractions
//! are slow.

use std::hash::BuildHasher;

use boxshave_expr::{Binary, Expr, Node};
use rustc_hash::FxBuildHasher;

use super::Scalar;
use crate::fault::Result;
use crate::limits::Budget;

const PLACES: usize = 2048;
const PLACES_OF_DOUBLES: usize = 32;
/// A small model would not earn the table back.
const RESULTS_BEFORE_TABLE: usize = 64;

#[derive(Clone)]
struct Computed {
    function: Binary,
    operands: [Scalar; 2],
    result: Scalar,
    /// What it took of the budget, which does not depend on what is remembered.
    terms: usize,
}

#[derive(Default)]
pub(super) struct RecentConstants {
    results: usize,
    /// Both are indexed by a hash, and the latest entry takes the place.
    table: Vec<Option<Computed>>,
    doubles: [Option<(f64, Expr)>; PLACES_OF_DOUBLES],
}

impl RecentConstants {
    /// As [`Scalar::binary`], where an operand [varies](Scalar::varies).
    #[inline(always)]
    pub(super) fn varying(
        &mut self,
        function: Binary,
        a: Scalar,
        b: Scalar,
        budget: &mut Budget,
    ) -> Result<Expr> {
        budget.terms(1 + usize::from(a.is_range() || b.is_range()))?;
        Ok(Node::Binary(function, self.expr(a, budget)?, self.expr(b, budget)?).into())
    }

    /// As [`Scalar::into_expr`].
    #[inline(always)]
    fn expr(&mut self, x: Scalar, budget: &mut Budget) -> Result<Expr> {
        let Scalar::Exact(value) = x else { return x.into_expr(budget) };
        budget.terms(1)?;
        let place = FxBuildHasher.hash_one(mixed_bits(value)) as usize % PLACES_OF_DOUBLES;
        Ok(match &mut self.doubles[place] {
            Some((known, expr)) if *known == value => expr.clone(),
            other => other.insert((value, value.into())).1.clone(),
        })
    }

    /// As [`Scalar::binary`].
    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        function: Binary,
        a: Scalar,
        b: Scalar,
        budget: &mut Budget,
    ) -> Result<Scalar> {
        if let Some(exact) = Scalar::exact_result(function, &a, &b) {
            return Ok(exact);
        }
        match (bits(&a), bits(&b)) {
            (Some(first), Some(second)) => {
                let place = FxBuildHasher.hash_one((function, first, second)) as usize % PLACES;
                if let Some(Some(known)) = self.table.get(place)
                    && known.function == function
                    && is_same_number(&known.operands[0], &a)
                    && is_same_number(&known.operands[1], &b)
                {
                    return budget.terms(known.terms).map(|()| known.result.clone());
                }
                self.compute(place, function, [a, b], budget)
            }
            _ => Scalar::operation(function, a, b, budget),
        }
    }

    #[inline(never)]
    fn compute(
        &mut self,
        place: usize,
        function: Binary,
        operands: [Scalar; 2],
        budget: &mut Budget,
    ) -> Result<Scalar> {
        let (before, [a, b]) = (budget.terms_left(), operands.clone());
        let result = Scalar::operation(function, a, b, budget)?;
        self.results += 1;
        // A tape takes an inexact leaf for a number of its own, so sharing one would change the tape.
        if self.results > RESULTS_BEFORE_TABLE && !result.as_expr().is_some_and(|expr| expr.is_leaf()) {
            self.table.resize(PLACES, None);
            let terms = before - budget.terms_left();
            self.table[place] = Some(Computed { function, operands, result: result.clone(), terms });
        }
        Ok(result)
    }
}

/// The bits of a bound, if it is one constant number.
#[inline]
fn bits(x: &Scalar) -> Option<u64> {
    match x {
        Scalar::Exact(value) => Some(mixed_bits(*value)),
        Scalar::Expr(expr) if !expr.has_variables() => Some(mixed_bits(expr.constant_value()?.hi())),
        _ => None,
    }
}

/// Round numbers differ only in their top bits, which the hash would lose.
fn mixed_bits(x: f64) -> u64 {
    x.to_bits() ^ x.to_bits() >> 32
}

fn is_same_number(a: &Scalar, b: &Scalar) -> bool {
    match (a, b) {
        (Scalar::Exact(a), Scalar::Exact(b)) => a == b,
        (Scalar::Expr(a), Scalar::Expr(b)) => a == b,
        _ => false,
    }
}
