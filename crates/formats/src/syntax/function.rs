//! Definitions of functions.

use super::names::Symbol;
use super::{Parser, Token};
use crate::Format;
use crate::eval::{Dimensions, Function, Instruction, Op, Parameter, Scalar, Slot, not_a_variable};
use crate::fault::{Fault, Result, Span};
use crate::limits::{NESTING, too_deep};

impl Parser<'_> {
    /// Reads a name and parameters, then a body that leaves the result on the stack.
    pub(super) fn function(&mut self, body: fn(&mut Self) -> Result<()>) -> Result<()> {
        let (name, name_span) = self.new_name("the name of a function")?;
        self.expect(Token::OpenParen, "`(` and the function's parameters")?;
        let (scope, first_slot) = (self.names.open_scope(), self.names.usage.len());
        let (mut parameters, mut spans) = (Vec::new(), Vec::new());
        self.list(|parser| {
            spans.push(parser.span);
            parameters.push(parser.parameter(first_slot)?);
            Ok(())
        })?;
        self.expect(Token::CloseParen, "`,` or `)`")?;
        body(self)?;
        self.names.close_scope(scope);
        if self.format == Format::RealPaver {
            self.check_realpaver_function(first_slot, &spans)?;
        }
        for parameter in &mut parameters {
            parameter.is_symbolic = self.names.usage[parameter.slot].is_symbolic;
        }

        // A local name would hide which parameter `diff` is about.
        let is_hiding =
            |it: &&Instruction| matches!(it.op, Op::Store(slot) if self.names.usage[slot].is_symbolic);
        if let Some(assignment) = self.code.iter().find(is_hiding) {
            return Err(not_a_variable().at(assignment.span));
        }

        let body: Vec<_> = self.code.drain(..).collect();
        let callees = body.iter().filter_map(|instruction| match &instruction.op {
            Op::Call(callee) => Some(callee.depth),
            _ => None,
        });
        let depth = 1 + callees.max().unwrap_or(0);
        if depth > NESTING {
            return Err(too_deep().hint("this function starts too long a chain of calls").at(name_span));
        }
        let text = self.machine.text;
        self.kept_instructions += body.len();
        self.machine.budget.terms(3)?;
        self.names.define_function(name, Function { name: name.to_owned(), parameters, body, text, depth });
        Ok(())
    }

    fn parameter(&mut self, first_slot: Slot) -> Result<Parameter> {
        let (name, span) = match self.text(self.span) {
            // RealPaver only predefines these, so a parameter may hide them.
            name @ ("pi" | "Pi" | "PI" | "inf" | "if" | "then" | "else" | "and" | "or" | "not")
                if self.format == Format::RealPaver =>
            {
                (name, self.advance()?)
            }
            _ => self.local_name("the name of a parameter")?,
        };
        if matches!(self.names.get(name), Some(&Symbol::Value(slot)) if slot >= first_slot) {
            let fault = Fault::new(format!("`{name}` is already a parameter"));
            return Err(fault.hint("give it another name").at(span));
        }
        let dimensions = match self.format {
            Format::Minibex => self.dimensions()?,
            Format::RealPaver => Dimensions::NONE,
        };
        Ok(Parameter { slot: self.define_local(name)?, shape: dimensions.shape, is_symbolic: false })
    }

    /// It must use every parameter and no variable of the model.
    fn check_realpaver_function(&self, first_slot: Slot, parameters: &[Span]) -> Result<()> {
        let has_variables = |slot| self.machine.slot(slot).entries().iter().any(Scalar::has_variables);
        let outside = self.code.iter().find(|it| matches!(it.op, Op::Load(slot) if has_variables(slot)));
        if let Some(instruction) = outside {
            return Err(Fault::new("a function cannot use a variable of the model")
                .hint("pass it as an argument, or use an alias instead of a function")
                .at(instruction.span));
        }
        match parameters.iter().zip(&self.names.usage[first_slot..]).find(|(_, it)| !it.is_read) {
            Some((&span, _)) => Err(Fault::new(format!("the parameter `{}` is never used", self.text(span)))
                .hint("a RealPaver function must use every parameter")
                .at(span)),
            None => Ok(()),
        }
    }
}
