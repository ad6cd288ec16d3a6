//! Operators and their precedence.

use boxshave_expr::Binary;

use super::{Doubt, Parser, Token};
use crate::Format;
use crate::eval::{Builtin, Index, Op, Selector};
use crate::fault::{Fault, Result, Span};

/// Where a factor has signs. Ibex extends such a sign over the factors that follow.
#[derive(Clone, Copy, Default)]
struct Signs {
    in_front: bool,
    in_exponent: bool,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<()> {
        self.nested(|parser| {
            let start = parser.start();
            parser.term()?;
            loop {
                let function = match parser.token {
                    Token::Plus => Binary::Add,
                    Token::Minus => Binary::Sub,
                    _ => return Ok(()),
                };
                parser.doubt_plus_minus(false);
                parser.advance()?;
                parser.term()?;
                parser.emit_in_place(|| Op::Binary(function), start)?;
            }
        })
    }

    /// Where the next operand starts.
    fn start(&self) -> Span {
        self.operand_ahead.unwrap_or(self.span)
    }

    fn term(&mut self) -> Result<()> {
        let start = self.start();
        let mut is_ambiguous = self.factor()?.in_exponent;
        loop {
            let function = match self.token {
                Token::Star => Binary::Mul,
                Token::Slash => Binary::Div,
                _ => return Ok(()),
            };
            if is_ambiguous && self.format == Format::Minibex && !self.is_typed() {
                self.doubts.add(Doubt::SignedOperand, self.span, || {
                    Fault::new("Ibex reads this otherwise: there, the sign also covers the next factor").hint(
                        "`a/-b*c` is read as `(a/(-b))*c`, and `x^-1*y` as `(x^(-1))*y`; add parentheses",
                    )
                });
            }
            let operator = self.advance()?;
            let signs = self.factor()?;
            is_ambiguous = signs.in_exponent || (signs.in_front && function == Binary::Div);
            let is_entrywise =
                function == Binary::Mul && self.lexer.text.as_bytes()[operator.range().start] == b'.';
            self.emit_in_place(
                || if is_entrywise { Op::EntrywiseProduct } else { Op::Binary(function) },
                start,
            )?;
        }
    }

    fn at_sign(&self) -> bool {
        matches!(self.token, Token::Plus | Token::Minus) && self.operand_ahead.is_none()
    }

    #[inline(always)]
    fn factor(&mut self) -> Result<Signs> {
        if self.at_sign() {
            return self.signed_power(None);
        }
        Ok(Signs { in_front: false, in_exponent: self.power(None)? })
    }

    /// `exponent_of` is the operator whose exponent this is, if any.
    fn signed_power(&mut self, exponent_of: Option<Span>) -> Result<Signs> {
        let start = self.span;
        let (in_front, mut is_negative) = (self.at_sign(), false);
        while self.at_sign() {
            self.doubt_plus_minus(true);
            is_negative ^= self.token == Token::Minus;
            self.advance()?;
        }
        let in_exponent = self.power(exponent_of)?;
        if is_negative {
            self.emit(Op::Negate, start)?;
        }
        Ok(Signs { in_front, in_exponent })
    }

    /// Returns whether an exponent has a sign.
    #[inline(always)]
    fn power(&mut self, earlier: Option<Span>) -> Result<bool> {
        let start = self.start();
        self.indexed_operand()?;
        if matches!(self.token, Token::Caret | Token::Quote) {
            self.exponents(start, earlier)
        } else {
            Ok(false)
        }
    }

    /// Reads the powers and transpositions of the operand at `start`, as [`power`](Self::power) does.
    fn exponents(&mut self, start: Span, mut earlier: Option<Span>) -> Result<bool> {
        let mut has_sign = false;
        loop {
            match self.token {
                Token::Caret => {
                    if let Some(earlier) = earlier.replace(self.span) {
                        self.doubt_chained_power(earlier);
                    }
                    let groups_from_right = self.format == Format::RealPaver || self.at_python_power();
                    self.advance()?;
                    self.doubt_root();
                    has_sign |= self.at_sign();
                    if groups_from_right || self.at_sign() {
                        self.nested(|parser| parser.signed_power(earlier))?;
                    } else {
                        self.indexed_operand()?;
                    }
                    self.emit(Op::Builtin(Builtin::Pow, 2), start)?;
                }
                Token::Quote if self.format == Format::Minibex => {
                    self.advance()?;
                    self.emit(Op::Transpose, start)?;
                    self.indices(start)?;
                }
                _ => return Ok(has_sign),
            }
        }
    }

    #[inline(always)]
    fn indexed_operand(&mut self) -> Result<()> {
        let start = self.start();
        if self.operand_ahead.take().is_none() {
            let is_number = matches!(self.token, Token::Number | Token::Bits | Token::Pi | Token::Euler);
            self.operand()?;
            if is_number {
                return Ok(());
            }
        }
        let is_indexed = matches!(self.token, Token::OpenParen | Token::OpenBracket);
        if is_indexed && self.format == Format::Minibex { self.indices(start) } else { Ok(()) }
    }

    fn indices(&mut self, start: Span) -> Result<()> {
        loop {
            let (origin, closing, expected) = match self.token {
                Token::OpenParen => (1, Token::CloseParen, "`)`"),
                Token::OpenBracket => (0, Token::CloseBracket, "`]`"),
                _ => return Ok(()),
            };
            if origin == 1
                && let Some((index, closing)) = self.lexer.literal_index()
            {
                self.span = closing;
                self.advance()?;
                self.emit_in_place(|| Op::Entry(index), start)?;
                continue;
            }
            self.advance()?;
            let first = self.selector()?;
            let second = if self.eat(Token::Comma)? { Some(self.selector()?) } else { None };
            self.expect(closing, expected)?;
            let is_followed = origin == 0 && self.token == Token::OpenBracket;
            self.emit(Op::Index(Index { origin, first, second, is_followed }), start)?;
        }
    }

    fn selector(&mut self) -> Result<Selector> {
        if self.eat(Token::Colon)? {
            return Ok(Selector::All);
        }
        self.expression()?;
        if !self.eat(Token::Colon)? {
            return Ok(Selector::One);
        }
        self.expression()?;
        Ok(Selector::Between)
    }
}
