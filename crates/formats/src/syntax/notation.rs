//! Warnings on text that is valid here, and means something else in a textbook or another language.

use super::{Doubt, Parser, Token};
use crate::Format;
use crate::eval::Op;
use crate::fault::Span;

/// A double that anyone would write has more hexadecimal digits.
const FEW_BITS_DIGITS: usize = 8;

impl<'a> Parser<'a> {
    /// The text of the token after the current one.
    pub(super) fn text_ahead(&self) -> &'a str {
        self.lexer.clone().next().map_or("", |(_, span)| self.text(span))
    }

    /// `n!=120` may be meant as `n! = 120`. `n!=0` cannot, since no factorial is 0.
    pub(super) fn doubt_factorial(&mut self) {
        let is_tight = self.previous.range().end == self.span.range().start;
        if is_tight && self.text(self.span) == "!=" && self.text_ahead() != "0" {
            let hint = "if that is meant, put a space before it; the factorial of `n` is `gamma(n + 1)`";
            self.doubts.warn(Doubt::Notation, self.span, "`!=` is read as \"not equal\"", hint);
        }
    }

    /// In `x^2 = 4, x`, as from `solve(x^2 == 4, x)`, the last part is no equation. Its code starts at `first`.
    pub(super) fn doubt_list_of_unknowns(&mut self, before: Span, start: Span, first: usize) {
        let is_atom =
            |op: &Op| matches!(op, Op::Load(_) | Op::Exact(_) | Op::Inexact(_) | Op::Negate | Op::Row(_));
        if self.text(before) == "," && self.code[first..].iter().all(|it| is_atom(&it.op)) {
            let hint =
                "write `= 0` if that is meant; the unknowns need no list, and the search no starting point";
            let message = "this is read as one more equation, which sets it to 0";
            self.doubts.warn(Doubt::Notation, start.to(self.previous), message, hint);
        }
    }

    /// At the second sign of a chain. An equation that starts with `-` continues the line before it.
    pub(super) fn doubt_joined_lines(&mut self, first_sign: Span) {
        let middle = &self.lexer.text[first_sign.range().end..self.previous.range().end];
        if middle.trim_start().contains(['\n', '\r']) {
            let (message, hint) = ("these lines are read as one chain", "put `;` between two equations");
            self.doubts.warn(Doubt::Notation, self.span, message, hint);
        }
    }

    /// At a sign. `a+-2` comes from programs that print numbers, and `a +- 2` or `= +-2` from people.
    #[inline]
    pub(super) fn doubt_plus_minus(&mut self, is_unary: bool) {
        let start = self.span.range().start;
        if self.is_typed() && self.lexer.text[start..].starts_with(if is_unary { "+-" } else { "+- " }) {
            let (message, hint) =
                ("`+-` is read as `-`", "for `±`, write the two cases with `or` between them");
            self.doubts.warn(Doubt::Notation, Span::new(start, start + 2), message, hint);
        }
    }

    /// At the exponent of `x^1/2`.
    pub(super) fn doubt_root(&mut self) {
        if self.text(self.span) == "1" && self.is_typed() && self.peek() == Token::Slash {
            let (message, hint) = ("the exponent is 1 alone", "write a root as `x^(1/2)`");
            self.doubts.warn(Doubt::Notation, self.span, message, hint);
        }
    }

    /// At a bit pattern. `#1` is a slot in Mathematica, and a comment in Python.
    pub(super) fn doubt_bits(&mut self) {
        let digits = &self.text(self.span)[1..];
        if digits.len() <= FEW_BITS_DIGITS && digits.contains(|c| c != '0') && self.is_typed() {
            let message = "this is read as the bit pattern of a double, which is nearly 0";
            self.doubts.warn(
                Doubt::Notation,
                self.span,
                message,
                "`#` starts no comment, and is no variable",
            );
        }
    }

    /// Whether the token is a typed `**`, which groups from the right as in Python.
    pub(super) fn at_python_power(&self) -> bool {
        self.text(self.span) == "**" && self.is_typed()
    }

    /// At a power that follows the operator `earlier`, whose exponent may have a sign.
    pub(super) fn doubt_chained_power(&mut self, earlier: Span) {
        let is_python = [self.at_python_power(), self.text(earlier) == "**" && self.is_typed()];
        let is_signed = self.lexer.text[earlier.range().end..].trim_start().starts_with(['+', '-', '−']);
        let hint = match (is_python, self.format) {
            ([true, true], _) => return,
            (_, Format::RealPaver) => "RealPaver reads `a^b^c` as `a^(b^c)`; add parentheses",
            _ if is_signed => "`a^-b^c` is read as `a^(-(b^c))`; add parentheses",
            ([false, false], _) => "Minibex reads `a^b^c` as `(a^b)^c`; add parentheses",
            _ => "`a**b^c` is read as `a**(b^c)`, and `a^b**c` as `(a^b)**c`; add parentheses",
        };
        self.doubts.warn(Doubt::ChainedPower, self.span, "a chain of powers can be read in two ways", hint);
    }
}
