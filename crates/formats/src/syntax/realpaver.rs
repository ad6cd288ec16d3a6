//! The sections and statements of RealPaver.

use boxshave_engine::Formula;
use boxshave_interval::Interval;

use super::{Parser, Token};
use crate::eval::{Dimensions, Scalar};
use crate::fault::{Fault, Result};

impl Parser<'_> {
    pub(super) fn realpaver_model(&mut self) -> Result<()> {
        let mut has_constraints = false;
        while self.token != Token::End {
            let item = match self.text(self.span).to_ascii_lowercase().as_str() {
                "constants" => Self::realpaver_constant,
                "variables" => Self::realpaver_variable,
                "aliases" => Self::realpaver_alias,
                "functions" => Self::realpaver_function,
                "constraints" => Self::realpaver_constraint,
                "objectives" => return Err(self.objective()),
                _ => {
                    let expected = "`Constants`, `Variables`, `Aliases`, `Functions` or `Constraints`";
                    let hint = "`,` separates the items of a section, and `;` closes it";
                    return Err(self.unexpected(expected).hint(hint));
                }
            };
            has_constraints |= self.at_keyword("constraints");
            self.advance()?;
            self.list(item)?;
            self.expect(Token::Semicolon, "`,` or `;`")?;
        }
        let missing = match self.machine.model.vars().len() {
            0 => "`Variables`",
            _ if !has_constraints => "`Constraints`",
            _ => return Ok(()),
        };
        Err(self.unexpected(missing).hint("a model needs variables and constraints"))
    }

    fn realpaver_constant(&mut self) -> Result<()> {
        let (_, name) = self.new_name("the name of a constant")?;
        self.expect(Token::Equals, "`=`")?;
        let (value, _) = self.constant()?;
        self.define_constant(name, Dimensions::NONE, value.into())
    }

    fn realpaver_alias(&mut self) -> Result<()> {
        let (name, _) = self.new_name("the name of an alias")?;
        self.expect(Token::Equals, "`=`")?;
        let (value, _) = self.value()?;
        self.define(name, value).map(drop)
    }

    fn realpaver_function(&mut self) -> Result<()> {
        self.function(|parser| {
            parser.expect(Token::Equals, "`=`")?;
            parser.expression()
        })
    }

    /// Reads what a table or the pieces select on.
    fn selector_value(&mut self) -> Result<Scalar> {
        let (value, _) = self.value()?;
        self.machine.watch_sharing(&value)?;
        value.into_scalar()
    }

    fn constant(&mut self) -> Result<(Scalar, Interval)> {
        let (value, span) = self.value()?;
        let value = value.into_scalar()?;
        let enclosure = value.enclosure(&mut self.machine.budget).map_err(|fault| fault.at(span))?;
        Ok((value, enclosure))
    }

    /// Reads `{a, b, …}`.
    fn braced<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.expect(Token::OpenBrace, "`{`")?;
        self.list(|parser| {
            parser.machine.budget.terms(1)?;
            item(parser).map(|item| items.push(item))
        })?;
        self.expect(Token::CloseBrace, "`,` or `}`")?;
        Ok(items)
    }

    pub(super) fn realpaver_variable(&mut self) -> Result<()> {
        let (name, name_span) = self.new_name("the name of a variable")?;
        let is_binary = self.eat_keyword("binary")?;
        let is_integer = is_binary || self.eat_keyword("integer")?;
        let mut members = Vec::new();
        let domain = if is_binary {
            self.machine.interval(Interval::new(0.0, 1.0))?
        } else {
            if !is_integer {
                self.eat_keyword("real")?;
            }
            if !self.eat_keyword("in")? {
                let hint = format!("a variable needs a domain, such as `{name} in [-inf, +inf]`");
                return Err(self.unexpected("`in`").hint(hint));
            }
            if self.token == Token::OpenBrace {
                members = self.braced(Self::constant)?;
                self.machine
                    .interval(members.iter().fold(Interval::EMPTY, |hull, (_, member)| hull.hull(*member)))?
            } else {
                self.constant()?.0
            }
        };
        let declaration = name_span.to(self.previous);
        let value = self.machine.variables(name, Dimensions::NONE, Some(domain.into()))?;
        let var = self.machine.last_variable();
        if is_integer {
            self.machine.make_integer(var).map_err(|fault| fault.at(declaration))?;
        }
        if self.at_keyword("tol") {
            if is_integer || !members.is_empty() {
                let fault = Fault::new("only a real variable with an interval for domain takes `tol`");
                return Err(fault.hint("remove it").at(self.span));
            }
            let (relative, absolute) = self.tolerance()?;
            self.machine.model.set_tolerance(var, relative, absolute);
        }
        if !members.is_empty() {
            let members = members.into_iter().map(|(member, _)| member).collect();
            self.machine.set_members(var, members).map_err(|fault| fault.at(declaration))?;
        }
        self.declare(name_span, Dimensions::NONE, value).map(drop)
    }

    fn tolerance(&mut self) -> Result<(f64, f64)> {
        let mut read = || {
            self.advance()?;
            self.expect(Token::OpenParen, "`(`")?;
            let relative = self.expect(Token::Number, "a number without a sign")?;
            self.expect(Token::Comma, "`,`")?;
            let absolute = self.expect(Token::Number, "a number without a sign")?;
            self.expect(Token::CloseParen, "`)`")?;
            let number = |span| {
                let value = self.text(span).replace('−', "-").parse().ok().filter(|it: &f64| it.is_finite());
                value.ok_or_else(|| Fault::new("this tolerance is too large").at(span))
            };
            Ok((number(relative)?, number(absolute)?))
        };
        read().map_err(|fault: Fault| fault.hint("write `tol(relative, absolute)`, as in `tol(0, 1e-6)`"))
    }

    pub(super) fn realpaver_constraint(&mut self) -> Result<()> {
        let formula = self.conditional()?;
        self.machine.model.add(formula);
        Ok(())
    }

    fn conditional(&mut self) -> Result<Formula> {
        let guard = self.atom()?;
        if !self.eat(Token::Arrow)? {
            return Ok(guard);
        }
        let body = self.atom()?;
        if self.token == Token::Arrow {
            return Err(Fault::new("conditionals cannot be chained")
                .hint("join the guards into one, as in `max(f, g) <= 0 -> ...`")
                .at(self.span));
        }
        Ok(Formula::any([!guard, body]))
    }

    fn atom(&mut self) -> Result<Formula> {
        if self.at_call_of("table") {
            return self.table();
        }
        if self.at_call_of("piecewise") {
            return self.piecewise();
        }
        self.formula()?;
        self.run()?;
        Ok(self.machine.pop_formula())
    }

    fn table(&mut self) -> Result<Formula> {
        self.advance()?;
        self.advance()?;
        let columns = self.braced(Self::selector_value)?;
        self.expect(Token::Comma, "`,` and the rows")?;
        let start = self.span;
        let entries = self.braced(Self::constant)?;
        if entries.len() % columns.len() != 0 {
            let (entries, columns) = (entries.len(), columns.len());
            return Err(Fault::new(format!("{entries} entries do not fill rows of {columns}"))
                .hint("list the allowed rows one after the other")
                .at(start.to(self.previous)));
        }
        self.expect(Token::CloseParen, "`)`")?;
        let rows = entries.chunks(columns.len()).map(|row| {
            let cells = columns
                .iter()
                .zip(row)
                .map(|(it, entry)| self.machine.membership(it.clone(), entry.0.clone()));
            cells.collect::<Result<Vec<_>>>().map(Formula::all)
        });
        rows.collect::<Result<Vec<_>>>().map(Formula::any)
    }

    fn piecewise(&mut self) -> Result<Formula> {
        self.advance()?;
        self.advance()?;
        let selector = self.selector_value()?;
        self.expect(Token::Comma, "`,` and the pieces")?;
        let pieces = self.braced(|parser| {
            let (piece, _) = parser.constant()?;
            parser.expect(Token::Colon, "`:` and a constraint")?;
            let is_inside = parser.machine.membership(selector.clone(), piece)?;
            Ok(Formula::all([is_inside, parser.nested(Self::conditional)?]))
        })?;
        self.expect(Token::CloseParen, "`)`")?;
        Ok(Formula::any(pieces))
    }
}
