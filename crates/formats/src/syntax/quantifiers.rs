//! Which variables a quantifier that is given beside a model binds.

use super::names::Symbol;
use super::{Parser, Token};
use crate::ReadError;
use crate::fault::{Fault, Result};
use crate::limits::BOUND_VARIABLES;
use crate::quantify::Quantifier;

impl Parser<'_> {
    /// For loose equations, a quantifier may declare its variables.
    pub(super) fn read_quantifiers(&mut self, may_declare: bool) -> std::result::Result<(), ReadError> {
        for (index, (quantifier, text)) in self.additions.quantifiers.iter().enumerate() {
            self.read(&format!("<quantifier {}>", index + 1), text, |parser| {
                let first = parser.machine.model.vars().len();
                if !may_declare || parser.names.get(parser.text(parser.span)).is_some() {
                    return parser
                        .separated("`in` and a domain such as `[0, 1]`", |it| it.bind_declared(*quantifier));
                }
                parser.loose_variables()?;
                parser.machine.model.vars().skip(first).try_for_each(|var| parser.bind(*quantifier, var))
            })?;
        }
        Ok(())
    }

    /// Reads a variable, an array or some of its entries, and perhaps another domain for them.
    fn bind_declared(&mut self, quantifier: Quantifier) -> Result<()> {
        if self.token != Token::Word {
            return Err(self.unexpected("the name of a variable"));
        }
        let named = match self.names.get(self.text(self.span)) {
            Some(&Symbol::Value(slot)) => Some((self.mention(self.span, slot), self.names.usage[slot])),
            _ => None,
        };
        let (value, span) = self.value()?;
        // To quantify a variable is not to use it.
        if let Some((mention, usage)) = named {
            self.names.usage[mention.slot] = usage;
            self.declared.push(mention);
        }
        let variables =
            value.variables().ok_or_else(|| Fault::new("only variables can be quantified").at(span))?;
        if self.eat_keyword("in")? {
            let (domain, span) = self.value()?;
            self.machine.set_domains(&value, &domain).map_err(|fault| fault.at(span))?;
        }
        variables.into_iter().try_for_each(|var| self.bind(quantifier, var)).map_err(|fault| fault.at(span))
    }

    fn bind(&mut self, quantifier: Quantifier, var: boxshave_expr::Var) -> Result<()> {
        if self.bound.iter().any(|&(_, other)| other == var) {
            return Err(Fault::new(format!("`{}` is quantified twice", self.machine.model.name(var))));
        }
        if self.bound.len() == BOUND_VARIABLES {
            return Err(Fault::new(format!("more than {BOUND_VARIABLES} variables are quantified")));
        }
        self.bound.push((quantifier, var));
        Ok(())
    }
}
