//! Comparisons.

use super::{Doubt, Parser, Token};
use crate::Format;
use crate::eval::Relation;
use crate::fault::{Fault, Result, Span};

impl Parser<'_> {
    /// Writes the code of both sides, and returns the relation between them.
    pub(super) fn relation(&mut self) -> Result<Relation> {
        let before = self.previous;
        match self.relation_or_expression()? {
            Some(relation) => Ok(relation),
            None => Err(self.missing_relation(before)),
        }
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

    /// A first `(` may open a whole comparison or just an operand: only its content tells which.
    fn relation_or_expression(&mut self) -> Result<Option<Relation>> {
        if self.token == Token::OpenParen {
            let start = self.advance()?;
            if let Some(relation) = self.nested(Self::relation_or_expression)? {
                self.expect(Token::CloseParen, "`)`")?;
                return Ok(Some(relation));
            }
            self.close_group(start)?;
            self.operand_ahead = Some(start);
        }
        self.expression()?;
        let Some(relation) = self.relation_sign() else {
            return Ok(None);
        };
        if matches!(self.token, Token::Less | Token::Greater) {
            self.strict_inequality()?;
        }
        self.advance()?;
        if relation == Relation::In && self.format == Format::RealPaver && self.token != Token::OpenBracket {
            return Err(self.unexpected("an interval such as `[0, 1]`"));
        }
        self.expression()?;
        if self.relation_sign().is_some() {
            return Err(Fault::new("comparisons cannot be chained")
                .hint("write two constraints, or `x in [a, b]`; or is a separator missing?")
                .at(self.span));
        }
        Ok(Some(relation))
    }

    fn relation_sign(&self) -> Option<Relation> {
        match self.token {
            Token::Equals | Token::DoubleEquals => Some(Relation::Equal),
            Token::AtMost | Token::Less => Some(Relation::AtMost),
            Token::AtLeast | Token::Greater => Some(Relation::AtLeast),
            _ => self.at_keyword("in").then_some(Relation::In),
        }
    }

    fn strict_inequality(&mut self) -> Result<()> {
        let sign = self.text(self.span);
        let hint = || format!("write `{sign}=`");
        if self.format == Format::RealPaver {
            return Err(Fault::new("RealPaver has no strict inequalities").hint(hint()).at(self.span));
        }
        self.doubts.add(Doubt::Strict, self.span, || {
            Fault::new(format!("`{sign}` is read as `{sign}=`, so solutions may make both sides equal"))
                .hint(hint())
        });
        Ok(())
    }
}
