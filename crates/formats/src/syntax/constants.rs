//! Constants that are given beside a model: new ones for loose equations, and other values for a file's.

use super::{Mention, Parser, Token};
use crate::ReadError;
use crate::eval::{Dimensions, Slot, Value};
use crate::fault::{Fault, Result, Span};

/// One `name = value`.
pub(super) struct Given<'a> {
    name: &'a str,
    span: Span,
    /// Once it has been needed.
    value: Option<Value>,
}

fn label(index: usize) -> String {
    format!("<constant {}>", index + 1)
}

impl<'a> Parser<'a> {
    /// Learns their names. Each value waits until it is needed, so that it can use a file's earlier constants.
    pub(super) fn name_constants(&mut self) -> std::result::Result<(), ReadError> {
        for (index, text) in self.additions.constants.iter().enumerate() {
            self.read(&label(index), text, |parser| {
                let (name, span) = parser.local_name("the name of a constant")?;
                if parser.given_positions.insert(name, index).is_some() {
                    return Err(Fault::new(format!("`{name}` is given twice")).at(span));
                }
                parser.given.push(Given { name, span, value: None });
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(super) fn define_constants(&mut self) -> std::result::Result<(), ReadError> {
        self.name_constants()?;
        for (index, text) in self.additions.constants.iter().enumerate() {
            self.read(&label(index), text, |parser| {
                let (name, count) = (parser.span, usize::from(parser.peek() == Token::OpenBracket));
                let value = parser.given_text(None)?;
                parser.declare(name, Dimensions { shape: value.shape(), count }, value).map(drop)
            })?;
        }
        Ok(())
    }

    /// Defines a constant of a file, with the value that is given in place of its own if there is one.
    pub(super) fn define_constant(&mut self, name: Span, dimensions: Dimensions, own: Value) -> Result<()> {
        let Some(&index) = self.given_positions.get(self.text(name)) else {
            return self.declare(name, dimensions, own).map(drop);
        };
        // Only another given constant can have needed it so far.
        let is_read = self.given[index].value.is_some();
        let value = self.given_value(index, Some(dimensions))?;
        let slot = self.declare(name, dimensions, value)?;
        self.names.usage[slot].is_read = is_read;
        let Given { name, span, .. } = self.given[index];
        self.declared.push(Mention { name, slot, text: index, span });
        Ok(())
    }

    /// Within a given constant, the value of one that is given before it.
    pub(super) fn earlier_override(&mut self, name: &str) -> Result<Option<Slot>> {
        let Some(&index) = self.given_positions.get(name).filter(|&&index| index < self.visible_given) else {
            return Ok(None);
        };
        let value = self.given_value(index, None)?;
        self.new_slot(value).map(Some)
    }

    /// Refuses a given constant that changes nothing in the file, as a misspelt one would.
    pub(super) fn check_constants_used(&self) -> std::result::Result<(), ReadError> {
        let Some(index) = self.given.iter().rposition(|given| given.value.is_none()) else { return Ok(()) };
        let Given { name, span, .. } = self.given[index];
        let hint = match self.similar_name(name) {
            _ if self.names.get(name).is_some() => {
                "only what `Constants` declares can be given a value".to_owned()
            }
            Some(other) => format!("did you mean `{other}`?"),
            None => "declare it under `Constants`".to_owned(),
        };
        let fault = Fault::new(format!("the model has no constant `{name}`")).hint(hint).at(span);
        Err(ReadError::new(fault, &label(index), &self.additions.constants[index]))
    }

    fn given_value(&mut self, index: usize, declared: Option<Dimensions>) -> Result<Value> {
        if let Some(value) = self.given[index].value.clone() {
            return declared.map_or(Ok(value.clone()), |declared| self.machine.constant(declared, value));
        }
        let (text, outer) =
            (&self.additions.constants[index], std::mem::replace(&mut self.visible_given, index));
        let value =
            self.nested(|parser| parser.read_aside(&label(index), text, |it| it.given_text(declared)))?;
        self.visible_given = outer;
        Ok(self.given[index].value.insert(value).clone())
    }

    fn given_text(&mut self, declared: Option<Dimensions>) -> Result<Value> {
        self.advance()?;
        let written = Some(self.dimensions()?).filter(|it| it.count > 0);
        if !self.eat_keyword("in")? {
            self.expect(Token::Equals, "`=` and a value")?;
        }
        let (value, span) = self.value()?;
        self.eat(Token::Semicolon)?;
        self.expect(Token::End, "an operator")?;
        let dimensions = declared.or(written).unwrap_or(Dimensions { shape: value.shape(), count: 0 });
        self.machine.constant(dimensions, value).map_err(|fault| fault.at(span))
    }
}
