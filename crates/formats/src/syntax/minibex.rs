//! The sections and statements of Minibex.

use super::{Doubt, Parser, Token};
use crate::eval::{Dimensions, Op, Shape, Slot};
use crate::fault::{Fault, Result, Span};

const SECTIONS: &[&str] = &["constants", "variables", "function", "minimize", "constraints"];
const ORDER: &str = "the order is `Constants`, functions, `Variables`, functions, `Constraints`, `end`";

impl Parser<'_> {
    pub(super) fn minibex_model(&mut self) -> Result<()> {
        if self.eat_keyword("constants")? {
            while !self.at_section() {
                self.minibex_constant()?;
            }
        }
        let has_functions = self.at_keyword("function");
        self.minibex_functions()?;
        if has_functions && self.token == Token::End {
            return Err(Fault::new(
                "this is a Minibex file of functions alone, so there is nothing to solve",
            )
            .hint("add `Variables`, and `Constraints` that call the functions"));
        }
        self.section("Variables")?;
        loop {
            self.minibex_variables()?;
            self.expect(Token::Semicolon, "`in`, `,` or `;`")?;
            if self.at_section() {
                break;
            }
        }
        self.minibex_functions()?;
        if self.at_keyword("minimize") {
            return Err(self.objective());
        }
        self.section("Constraints")?;
        self.eat(Token::Semicolon)?;
        self.block(true)?;
        if self.token != Token::End {
            let fault = self.unexpected("the end of the text");
            return Err(fault.hint("nothing may follow the `end` that closes `Constraints`"));
        }
        Ok(())
    }

    fn at_section(&self) -> bool {
        self.token == Token::End || SECTIONS.iter().any(|section| self.at_keyword(section))
    }

    fn section(&mut self, name: &str) -> Result<()> {
        if self.eat_keyword(name)? { Ok(()) } else { Err(self.unexpected(&format!("`{name}`")).hint(ORDER)) }
    }

    fn minibex_constant(&mut self) -> Result<()> {
        // A star lets Ibex's host program change the constant. It starts with the value given.
        self.eat(Token::Star)?;
        let (_, name) = self.new_name("the name of a constant")?;
        let dimensions = self.dimensions()?;
        if !self.eat_keyword("in")? {
            self.expect(Token::Equals, "`=` or `in`")?;
        }
        let (value, span) = self.value()?;
        self.expect(Token::Semicolon, "`;`")?;
        let value = self.machine.constant(dimensions, value).map_err(|fault| fault.at(span))?;
        self.define_constant(name, dimensions, value)
    }

    /// Reads declarations with commas between them.
    pub(super) fn minibex_variables(&mut self) -> Result<()> {
        let mut unbounded: Option<Span> = None;
        self.list(|parser| {
            let (name, span) = parser.new_name("the name of a variable")?;
            let dimensions = parser.dimensions()?;
            let is_integer = parser.eat_keyword("integer")?;
            let domain = if parser.eat_keyword("in")? { Some(parser.value()?) } else { None };
            match (&domain, unbounded.take()) {
                (None, earlier) => unbounded = Some(earlier.unwrap_or(span).to(parser.previous)),
                (Some(_), Some(earlier)) => parser.doubts.add(Doubt::SharedDomain, earlier, || {
                    Fault::new(format!("this ranges over all reals: the domain is that of `{name}` alone"))
                        .hint("give each variable its own domain, or separate them with `;`")
                }),
                (Some(_), None) => {}
            }
            let (domain, place) = domain.unzip();
            let value = parser.machine.variables(name, dimensions, domain);
            let value = value.map_err(|fault| fault.at(place.unwrap_or(span)))?;
            for var in is_integer.then(|| value.variables()).flatten().unwrap_or_default() {
                parser.machine.make_integer(var).map_err(|fault| fault.at(span.to(parser.previous)))?;
            }
            parser.declare(span, dimensions, value).map(drop)
        })
        .map(drop)
    }

    pub(super) fn dimensions(&mut self) -> Result<Dimensions> {
        let start = self.span;
        let (mut sizes, mut count) = ([1, 1], 0);
        while self.eat(Token::OpenBracket)? {
            let (size, span) = self.value()?;
            if self.token == Token::Comma {
                let hint = "a matrix is declared as `m[2][3]`, and a domain as `x in [0, 1]`";
                return Err(Fault::new("expected `]`, found `,`").hint(hint).at(self.span));
            }
            let size =
                size.into_scalar().and_then(|it| it.integer("a dimension")).map_err(|it| it.at(span))?;
            if size < 1 {
                return Err(Fault::new(format!("a dimension must be at least 1, not {size}")).at(span));
            }
            if count == sizes.len() {
                let fault = Fault::new("an array has at most two dimensions");
                return Err(fault.hint("declare several matrices").at(span));
            }
            sizes[count] = usize::try_from(size).unwrap_or(usize::MAX);
            count += 1;
            self.expect(Token::CloseBracket, "`]`")?;
        }
        let shape = Shape::new(sizes[0], sizes[1]).map_err(|it| it.at(start.to(self.previous)))?;
        Ok(Dimensions { shape, count })
    }

    fn minibex_functions(&mut self) -> Result<()> {
        while self.eat_keyword("function")? {
            self.function(|parser| {
                while !parser.eat_keyword("return")? {
                    parser.assignment("an assignment or `return`")?;
                    parser.expect(Token::Semicolon, "`;`")?;
                }
                parser.expression()?;
                parser.eat(Token::Semicolon)?;
                parser.expect_keyword("end", "`end`")
            })?;
        }
        Ok(())
    }

    fn assignment(&mut self, expected: &str) -> Result<Slot> {
        let (name, span) = self.local_name(expected)?;
        self.expect(Token::Equals, "`=`")?;
        self.expression()?;
        let slot = self.define_local(name)?;
        self.emit(Op::Store(slot), span)?;
        Ok(slot)
    }

    /// Reads statements and their `end`. Those of the outermost block run one by one.
    fn block(&mut self, is_outermost: bool) -> Result<()> {
        let mut aliases = Vec::new();
        while !self.eat_keyword("end")? {
            let is_loop = self.at_keyword("for");
            if self.token == Token::End {
                let fault = self.unexpected("`end`");
                return Err(fault.hint("`Constraints` and each `for` are closed by an `end`"));
            } else if self.at_keyword("minimize") {
                return Err(self.objective());
            } else if let Some(brackets) = self.at_alias() {
                (0..brackets).try_for_each(|_| self.advance().map(drop))?;
                let name = self.span;
                aliases.push((self.assignment("a name")?, name));
                (0..brackets).try_for_each(|_| self.expect(Token::CloseParen, "`)`").map(drop))?;
            } else {
                self.minibex_constraint()?;
            }
            if !self.eat(Token::Semicolon)? && !is_loop && !self.at_keyword("end") {
                return Err(self.unexpected("`;`"));
            }
            if is_outermost {
                self.run()?;
            }
        }
        for (slot, span) in aliases {
            if !self.names.usage[slot].is_read {
                self.doubt_alias(span);
            }
        }
        Ok(())
    }

    /// If an alias comes, the number of brackets round it.
    fn at_alias(&self) -> Option<usize> {
        let (mut ahead, mut next, mut brackets) = (self.lexer.clone(), (self.token, self.span), 0);
        // In a loose equation, `(t = e)` makes `t` a variable.
        while next.0 == Token::OpenParen && !self.is_loose {
            (next, brackets) = (ahead.next().ok()?, brackets + 1);
        }
        let name = self.text(next.1);
        let is_new = next.0 == Token::Word && self.names.get(name).is_none() && !self.is_reserved(name);
        (is_new && ahead.next().ok()?.0 == Token::Equals).then_some(brackets)
    }

    fn doubt_alias(&mut self, span: Span) {
        let name = self.text(span);
        let mut doubts = std::mem::take(&mut self.doubts);
        doubts.add(Doubt::UnusedAlias, span, || {
            let message = format!("`{name}` is not declared, so this defines an alias, which is never used");
            Fault::new(message).hint(match self.similar_name(name) {
                Some(other) => format!("this line constrains nothing: did you mean `{other}`?"),
                None => format!("this line constrains nothing: declare `{name}` to make it an equation"),
            })
        });
        self.doubts = doubts;
    }

    pub(super) fn minibex_constraint(&mut self) -> Result<()> {
        let start = self.span;
        if self.eat_keyword("for")? {
            return self.repetition(start, false, |parser| {
                parser.expect(Token::Semicolon, "`;` after the range")?;
                parser.nested(|parser| parser.block(false))
            });
        }
        self.formula()?;
        self.emit(Op::Require, start)
    }
}
