//! Equations and declarations that come one by one, without sections.

use super::{Parser, Token};
use crate::eval::{Dimensions, Slot};
use crate::fault::{Fault, Result, Span};
use crate::{Format, ReadError};

impl<'a> Parser<'a> {
    pub(crate) fn read_loose(
        &mut self,
        equations: &'a [String],
        variables: &'a [String],
    ) -> std::result::Result<(), ReadError> {
        self.machine.seeks_oddities = true;
        self.define_constants()?;
        for (index, text) in variables.iter().enumerate() {
            self.read(&format!("<variable {}>", index + 1), text, Self::loose_variables)?;
        }
        self.read_quantifiers(true)?;
        self.is_loose = true;
        for (index, text) in equations.iter().enumerate() {
            self.read(&format!("<equation {}>", index + 1), text, Self::loose_constraints)?;
        }
        let message = match self.machine.model.vars().len() {
            _ if equations.is_empty() => "there is no equation",
            0 => "the equations have no variable",
            _ => return Ok(()),
        };
        Err(ReadError::new(Fault::new(message).hint("write for example `x^2 = 2`"), "", ""))
    }

    pub(super) fn loose_variables(&mut self) -> Result<()> {
        self.separated("`in` and a domain such as `[0, 1]`", |parser| match parser.format {
            Format::Minibex => parser.minibex_variables(),
            Format::RealPaver => parser.realpaver_variable(),
        })
    }

    fn loose_constraints(&mut self) -> Result<()> {
        self.separated("an operator", |parser| match parser.format {
            Format::Minibex => parser.minibex_constraint().and_then(|()| parser.run()),
            Format::RealPaver => parser.realpaver_constraint(),
        })
    }

    /// Reads the whole text as items with `;` or `,` between them.
    pub(super) fn separated(
        &mut self,
        otherwise: &str,
        item: impl Fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        loop {
            item(self)?;
            let is_separated = self.eat(Token::Semicolon)? || self.eat(Token::Comma)?;
            match self.token {
                Token::End => return Ok(()),
                _ if is_separated => {}
                _ => return Err(self.unexpected(otherwise)),
            }
        }
    }

    pub(super) fn implicit_variable(&mut self, span: Span) -> Result<Slot> {
        let value = self.machine.variables(self.text(span), Dimensions::NONE, None)?;
        self.declare(span, Dimensions::NONE, value)
    }
}
