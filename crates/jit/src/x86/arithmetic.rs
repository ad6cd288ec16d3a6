//! Interval arithmetic while the processor rounds upward.
//!
//! Each method follows the one of that name on `Register` in `boxshave-interval`: an interval is
//! `(-lo, hi)`, and the empty one is two NaNs. Operands are in registers 0 and 1, or above 5.

use dynasmrt::{DynamicLabel, DynasmLabelApi, dynasm};

use super::assembler::Predicate::{EitherNan, Less, NotAtMost, NotLess};
use super::assembler::{Assembler, Common, SIGNS, Xmm, ZERO};
use crate::program::{Binary, Factor, Unary};

/// A product whose rare case is handled after the rest of the code.
pub(super) struct Detour {
    from: DynamicLabel,
    back: DynamicLabel,
    operands: [Xmm; 2],
}

impl Assembler {
    pub(super) fn unary(&mut self, to: Xmm, op: Unary, x: Xmm) -> Xmm {
        match op {
            Unary::Copy => self.copy(to, x),
            Unary::Neg => self.swap(to, x),
            Unary::Sqrt => self.interval_sqrt(to, x),
            Unary::Power(exponent) => self.power(to, x, exponent),
            Unary::Scale(factor) => {
                let bound = self.by_sign(x, factor, false);
                self.mul(to, x, bound)
            }
            Unary::Unscale(factor) => {
                let bound = self.by_sign(x, factor, true);
                self.div(to, x, bound)
            }
            Unary::OrEntire => {
                let infinity = self.infinity(2);
                self.min(to, x, infinity)
            }
            Unary::Clearance => {
                let swapped = self.swap(2, x);
                self.min(to, x, swapped)
            }
        }
    }

    pub(super) fn binary(&mut self, to: Xmm, op: Binary, [a, b]: [Xmm; 2], detours: &mut Vec<Detour>) -> Xmm {
        match op {
            Binary::Add => self.add(to, a, b),
            Binary::Sub => {
                let negated = self.swap(2, b);
                self.add(to, a, negated)
            }
            Binary::Mul => self.product(to, a, b, detours),
            Binary::Div => self.quotient(to, a, b),
            Binary::Intersect => self.intersect(to, a, b),
            Binary::Hull => {
                let (is_empty, greatest) = (self.compare(2, b, EitherNan, b), self.max(3, a, b));
                self.select(to, is_empty, a, greatest)
            }
        }
    }

    fn infinity(&mut self, to: Xmm) -> Xmm {
        self.fill(to, Common::Infinity)
    }

    /// For each bound of `x`, the bound of the factor that makes the product or quotient greatest.
    fn by_sign(&mut self, x: Xmm, factor: Factor, divides: bool) -> Xmm {
        let if_positive = self.bound_of(2, factor, !divides);
        if factor.is_point {
            return if_positive;
        }
        let if_negative = self.bound_of(3, factor, divides);
        self.select(2, x, if_negative, if_positive)
    }

    /// Leaves the least bounds in register 2, and gives a mask of where the intersection is empty.
    pub(super) fn meet(&mut self, a: Xmm, b: Xmm) -> Xmm {
        let common = self.min(2, a, b);
        let swapped = self.swap(3, common);
        let opposite = self.xor(3, swapped, SIGNS);
        let (is_reversed, was_empty) =
            (self.compare(3, opposite, NotAtMost, common), self.compare(4, a, EitherNan, b));
        self.or(3, is_reversed, was_empty)
    }

    fn intersect(&mut self, to: Xmm, a: Xmm, b: Xmm) -> Xmm {
        let is_empty = self.meet(a, b);
        self.or(to, 2, is_empty)
    }

    /// Each bound of `a`, and of its negation, times whichever end of `b` makes it greatest.
    fn product(&mut self, to: Xmm, a: Xmm, b: Xmm, detours: &mut Vec<Detour>) -> Xmm {
        let (minus_lo, hi) = (self.firsts(3, b), self.seconds(4, b));
        let lo = self.xor(2, minus_lo, SIGNS);
        let end = self.select(2, a, lo, hi);
        let direct = self.mul(2, a, end);
        let (minus_hi, negated) = (self.xor(4, hi, SIGNS), self.swap(5, a));
        let end = self.select(3, negated, minus_hi, minus_lo);
        let crossed = self.mul(3, negated, end);
        let is_odd = self.compare(4, direct, EitherNan, crossed);
        self.test(is_odd);
        let (from, back) = (self.bytes.new_dynamic_label(), self.bytes.new_dynamic_label());
        dynasm!(self.bytes; .arch x64; jnz =>from; =>back);
        detours.push(Detour { from, back, operands: [a, b] });
        self.max(to, direct, crossed)
    }

    /// Zero times an infinite bound is zero; only an empty operand gives an empty product.
    pub(super) fn detour(&mut self, Detour { from, back, operands: [a, b] }: Detour) {
        dynasm!(self.bytes; .arch x64; =>from);
        let is_empty = self.compare(5, a, EitherNan, b);
        for bounds in [2, 3] {
            let is_nan = self.compare(4, bounds, EitherNan, bounds);
            self.and_not(bounds, is_nan, bounds);
            self.or(bounds, bounds, is_empty);
        }
        dynasm!(self.bytes; .arch x64; jmp =>back);
    }

    fn quotient(&mut self, to: Xmm, dividend: Xmm, divisor: Xmm) -> Xmm {
        let upper = self.seconds(2, divisor);
        let keeps_sign = self.compare(2, ZERO, Less, upper);
        let negated = self.swap(3, dividend);
        let x = self.select(0, keeps_sign, dividend, negated);
        let negated = self.swap(3, divisor);
        let y = self.select(1, keeps_sign, divisor, negated);

        let (minus_lo, hi, is_positive) =
            (self.firsts(2, y), self.seconds(3, y), self.compare(4, ZERO, Less, x));
        let end = self.select(4, is_positive, minus_lo, hi);
        let magnitude = self.and_not(4, SIGNS, end);
        let quotient = self.div(4, x, magnitude);

        let swapped = self.swap(5, x);
        let reach = self.max(5, x, swapped);
        let (is_nonzero, straddles) =
            (self.compare(5, ZERO, Less, reach), self.compare(2, ZERO, Less, minus_lo));
        let (is_unbounded, infinity) = (self.and(2, straddles, is_nonzero), self.infinity(5));
        let quotient = self.select(4, is_unbounded, infinity, quotient);
        // No divisor is left if its upper bound is not above 0, as when it is NaN.
        let by_zero = self.compare(3, ZERO, NotLess, hi);
        self.or(to, quotient, by_zero)
    }

    fn power(&mut self, to: Xmm, x: Xmm, mut exponent: u32) -> Xmm {
        assert!(exponent > 0, "a power must be positive");
        let mut base = x;
        if exponent.is_multiple_of(2) {
            let swapped = self.swap(2, x);
            let (least, greatest) = (self.min(3, x, swapped), self.max(2, x, swapped));
            let least = self.min(3, ZERO, least);
            base = self.second_of_each(2, least, greatest);
        }
        let square = |asm: &mut Self, base: Xmm| {
            let magnitude = asm.and_not(3, SIGNS, base);
            asm.mul(2, base, magnitude)
        };
        while exponent.is_multiple_of(2) {
            (base, exponent) = (square(self, base), exponent / 2);
        }
        let mut result = if exponent > 1 { self.copy(4, base) } else { base };
        while exponent > 1 {
            (base, exponent) = (square(self, base), exponent / 2);
            if exponent % 2 == 1 {
                let magnitude = self.and_not(3, SIGNS, base);
                result = self.mul(4, result, magnitude);
            }
        }
        self.copy(to, result)
    }

    fn interval_sqrt(&mut self, to: Xmm, x: Xmm) -> Xmm {
        let infinity = self.infinity(1);
        let non_negative = self.second_of_each(1, ZERO, infinity);
        let part = self.intersect(2, x, non_negative);
        let bounds = self.and_not(2, SIGNS, part);
        let roots = self.sqrt(3, bounds);
        // Adding a tiny number to the negated root, upward, steps an inexact lower bound down.
        let square = self.mul(4, roots, roots);
        let (is_inexact, tiny) = (self.compare(4, bounds, Less, square), self.fill(5, Common::LeastNormal));
        let (step, negated) = (self.and(4, is_inexact, tiny), self.xor(5, roots, SIGNS));
        let lower = self.add(4, negated, step);
        let lower = self.firsts(4, lower);
        self.second_of_each(to, lower, roots)
    }
}
