//! Comparisons, and in loose equations their chains and logic.

use super::{Parser, Token};
use crate::Format;
use crate::eval::{Comparison, Op, Relation};
use crate::fault::{Fault, Result, Span};

/// What a rule has written the code of. A first `(` may open either: only its content tells which.
#[derive(Clone, Copy, PartialEq)]
enum Read {
    Formula,
    Expression,
}

impl Parser<'_> {
    /// Writes code that leaves one formula.
    pub(super) fn formula(&mut self) -> Result<()> {
        let (before, start, first) = (self.previous, self.span, self.code.len());
        if self.disjunction()? == Read::Formula {
            return Ok(());
        }
        let is_bare = self.is_loose && matches!(self.token, Token::End | Token::Semicolon | Token::Comma);
        if !is_bare || [before, self.span].into_iter().any(|it| self.decimal_comma(it).is_some()) {
            return Err(self.missing_relation(before));
        }
        self.doubt_list_of_unknowns(before, start, first);
        self.emit(Op::Exact(0.0), start)?;
        // `in` lets one 0 serve every entry of an array.
        self.emit(Op::Compare(Comparison { relation: Relation::In, is_chained: false }), start)
    }

    #[cold]
    fn missing_relation(&self, before: Span) -> Fault {
        // In RealPaver, `x == 1,5` reads as two constraints, of which the second is `5`.
        if let Some(number) = self.decimal_comma(before) {
            return self.decimal_comma_fault(number);
        }
        let equals = if self.format == Format::Minibex { "=" } else { "==" };
        let fault = self.unexpected(&format!("an operator, or one of `{equals}`, `<=`, `>=` and `in`"));
        match fault.0.hint {
            Some(_) => fault,
            None => fault.hint(format!("a constraint compares two sides, as in `x + y {equals} 0`")),
        }
    }

    fn disjunction(&mut self) -> Result<Read> {
        self.joined("or", Op::Any, |parser| parser.joined("and", Op::All, Self::negation))
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(usize) -> Op,
        part: fn(&mut Self) -> Result<Read>,
    ) -> Result<Read> {
        let (start, mut count) = (self.span, 1);
        let read = part(self)?;
        while read == Read::Formula && self.is_loose && self.eat_keyword(word)? {
            self.whole_formula(part)?;
            count += 1;
        }
        if count > 1 {
            self.emit(join(count), start)?;
        }
        Ok(read)
    }

    fn whole_formula(&mut self, rule: fn(&mut Self) -> Result<Read>) -> Result<()> {
        let before = self.previous;
        if rule(self)? == Read::Formula { Ok(()) } else { Err(self.missing_relation(before)) }
    }

    fn negation(&mut self) -> Result<Read> {
        if !self.at_not() {
            return self.comparison();
        }
        let start = self.advance()?;
        self.nested(|parser| parser.whole_formula(Self::negation))?;
        self.emit(Op::Not, start).map(|()| Read::Formula)
    }

    /// `not` is a name like any other wherever it can be one, as in `not - x = 0`.
    fn at_not(&self) -> bool {
        if !self.is_loose || !self.at_keyword("not") || self.names.get(self.text(self.span)).is_some() {
            return false;
        }
        match self.lexer.clone().next() {
            Ok((Token::Word, span)) => !self.text(span).eq_ignore_ascii_case("in"),
            Ok((token, _)) => matches!(
                token,
                Token::Qualified
                    | Token::Number
                    | Token::Bits
                    | Token::Pi
                    | Token::Euler
                    | Token::OpenParen
                    | Token::Bar
            ),
            Err(_) => false,
        }
    }

    fn comparison(&mut self) -> Result<Read> {
        let start = self.span;
        if self.format == Format::Minibex && self.at_call_of("integer") {
            self.advance()?;
            self.advance()?;
            self.expression()?;
            self.expect(Token::CloseParen, "`)`")?;
            return self.emit(Op::IsInteger, start).map(|()| Read::Formula);
        }
        if self.eat(Token::OpenParen)? {
            if self.nested(Self::disjunction)? == Read::Formula {
                return self.expect(Token::CloseParen, "`)`").map(|_| Read::Formula);
            }
            self.close_group(start)?;
            self.operand_ahead = Some(start);
        }
        self.expression()?;
        let mut count = 0;
        while let Some(relation) = self.relation_sign() {
            self.doubt_factorial();
            let sign = self.advance()?;
            if relation == Relation::In
                && self.format == Format::RealPaver
                && self.token != Token::OpenBracket
            {
                return Err(self.unexpected("an interval such as `[0, 1]`"));
            }
            self.expression()?;
            let next = self.relation_sign();
            if next.is_some() && (!self.is_loose || relation == Relation::In) {
                return Err(Fault::new("comparisons cannot be chained")
                    .hint("write two constraints, or `x in [a, b]`; or is a separator missing?")
                    .at(self.span));
            }
            if next.is_some() {
                self.doubt_joined_lines(sign);
            }
            self.emit(Op::Compare(Comparison { relation, is_chained: next.is_some() }), start)?;
            count += 1;
        }
        if count > 1 {
            self.emit(Op::All(count), start)?;
        }
        Ok(if count > 0 { Read::Formula } else { Read::Expression })
    }

    fn relation_sign(&self) -> Option<Relation> {
        match self.token {
            Token::Equals | Token::DoubleEquals => Some(Relation::Equal),
            Token::Differs => Some(Relation::Differs),
            Token::AtMost => Some(Relation::AtMost),
            Token::AtLeast => Some(Relation::AtLeast),
            Token::Less => Some(Relation::Less),
            Token::Greater => Some(Relation::Greater),
            _ => self.at_keyword("in").then_some(Relation::In),
        }
    }
}
