//! Numbers, intervals, names, calls and parentheses.

use std::rc::Rc;

use boxshave_expr::{Expr, Function, Number, Unary};

use super::library::{euler, own_name};
use super::names::Symbol;
use super::{Parser, Token};
use crate::Format;
use crate::eval::{Builtin, Loop, Op, Scalar, not_a_variable};
use crate::fault::{Fault, Result, Span};

/// An integer of so many digits is always a double.
const EXACT_DIGITS: usize = 15;

impl<'a> Parser<'a> {
    #[inline(always)]
    pub(super) fn operand(&mut self) -> Result<()> {
        match self.token {
            Token::Word => self.named(),
            Token::Number => self.number(),
            Token::OpenParen => {
                let start = self.advance()?;
                self.expression()?;
                self.close_group(start)
            }
            _ => self.rare_operand(),
        }
    }

    fn rare_operand(&mut self) -> Result<()> {
        let start = self.span;
        let op = match self.token {
            Token::Bits => self.bits()?,
            Token::Pi => self.advance().map(|_| Op::Inexact(Expr::pi()))?,
            Token::Euler => self.advance().map(|_| euler())?,
            Token::Qualified => self.qualified()?,
            Token::OpenBracket => self.interval()?,
            Token::Less if self.format == Format::Minibex && self.is_ball() => self.ball()?,
            Token::Bar if self.format == Format::RealPaver || self.is_loose => {
                self.advance()?;
                self.expression()?;
                self.expect(Token::Bar, "`|`")?;
                Op::Builtin(Builtin::Unary(Unary::Abs), 1)
            }
            _ => return Err(self.unexpected("an expression")),
        };
        self.emit(op, start)
    }

    /// Reads what follows the first expression in parentheses.
    pub(super) fn close_group(&mut self, start: Span) -> Result<()> {
        let separator = self.token;
        let mut count = 1;
        if self.format == Format::Minibex && matches!(separator, Token::Comma | Token::Semicolon) {
            while self.eat(separator)? {
                self.expression()?;
                count += 1;
            }
        }
        self.expect(Token::CloseParen, "`)`")?;
        match separator {
            Token::Comma => self.emit(Op::Row(count), start),
            Token::Semicolon => self.emit(Op::Column(count), start),
            _ => Ok(()),
        }
    }

    fn number(&mut self) -> Result<()> {
        let span = self.advance()?;
        let digits = &self.lexer.text.as_bytes()[span.range()];
        let append =
            |sum: i64, digit: &u8| digit.is_ascii_digit().then(|| 10 * sum + i64::from(digit - b'0'));
        match (digits.len() <= EXACT_DIGITS).then(|| digits.iter().try_fold(0, append)).flatten() {
            Some(integer) => self.emit_in_place(|| Op::Exact(integer as f64), span),
            None => self.decimal(span).and_then(|op| self.emit(op, span)),
        }
    }

    #[inline(never)]
    fn decimal(&mut self, span: Span) -> Result<Op> {
        let text = self.text(span);
        if !self.decimals.contains_key(text) {
            self.machine.budget.terms(2)?;
            let value = if text.is_ascii() { text.parse() } else { text.replace('−', "-").parse() };
            let value: Number = value.map_err(|_| Fault::new("this is not a number").at(span))?;
            self.decimals.insert(text, Expr::from(value).into());
        }
        Ok(match &self.decimals[text] {
            Scalar::Exact(value) => Op::Exact(*value),
            inexact => Op::Inexact(inexact.clone().into_expr(&mut self.machine.budget)?),
        })
    }

    fn bits(&mut self) -> Result<Op> {
        self.doubt_bits();
        let bits = u64::from_str_radix(&self.text(self.span)[1..], 16).ok();
        match bits.map(f64::from_bits).filter(|value| value.is_finite() && value.is_sign_positive()) {
            Some(value) => self.advance().map(|_| Op::Exact(value)),
            None => Err(Fault::new("this is not the bit pattern of a finite double without a sign")
                .hint("`#4000000000000000` is 2, and `-#4000000000000000` is -2; a comment starts with `//`")
                .at(self.span)),
        }
    }

    fn interval(&mut self) -> Result<Op> {
        let start = self.advance()?;
        let is_lower_finite = self.bound(Token::Minus)?;
        self.expect(Token::Comma, "`,` between the bounds")?;
        let is_upper_finite = self.bound(Token::Plus)?;
        if matches!(self.token, Token::Comma | Token::Semicolon)
            && let Some(number) = self.decimal_comma(start.to(self.span))
            && (self.token == Token::Comma || self.peek() == Token::Number)
        {
            return Err(self.decimal_comma_fault(number));
        }
        self.expect(Token::CloseBracket, "`]`")?;
        Ok(Op::Interval { is_finite: [is_lower_finite, is_upper_finite] })
    }

    /// Reads a bound, which may be the infinity of the given sign. Returns whether it is finite.
    fn bound(&mut self, infinite_sign: Token) -> Result<bool> {
        let start = self.span;
        let has_sign = matches!(self.token, Token::Plus | Token::Minus);
        let mut ahead = self.lexer.clone();
        let (token, span) = if has_sign { ahead.next()? } else { (self.token, self.span) };
        let is_infinite = matches!(token, Token::Word | Token::Qualified)
            && self.is_infinity(self.text(span))
            && matches!(ahead.next()?.0, Token::Comma | Token::CloseBracket);
        if !is_infinite {
            return self.expression().map(|()| true);
        }
        if (if has_sign { self.token } else { Token::Plus }) != infinite_sign {
            return Err(Fault::new("this infinity is on the wrong side")
                .hint("a lower bound can be minus infinity, and an upper bound plus infinity")
                .at(start.to(span)));
        }
        while self.advance()? != span {}
        Ok(false)
    }

    fn is_infinity(&self, word: &str) -> bool {
        let name = word.rsplit('.').next().unwrap_or(word);
        (name.eq_ignore_ascii_case("oo") || name.eq_ignore_ascii_case("inf"))
            && self.names.get(word).is_none()
    }

    /// Tells `x =<1, 2>` from a misspelt `x =< 1`.
    fn is_ball(&self) -> bool {
        let mut ahead = self.lexer.clone();
        let mut tokens = std::iter::from_fn(|| ahead.next().ok().map(|(token, _)| token));
        let decides = |token: &Token| matches!(token, Token::Comma | Token::Semicolon | Token::End);
        self.text(self.previous) != "=" || tokens.find(decides) == Some(Token::Comma)
    }

    fn ball(&mut self) -> Result<Op> {
        self.advance()?;
        self.expression()?;
        self.expect(Token::Comma, "`,` between the centre and the radius")?;
        self.expression()?;
        self.expect(Token::Greater, "`>`")?;
        Ok(Op::Ball)
    }

    fn named(&mut self) -> Result<()> {
        let start = self.span;
        let Some(&Symbol::Value(slot)) = self.names.get(self.text(start)) else { return self.other_name() };
        self.advance()?;
        self.names.usage[slot].is_read = true;
        if matches!(self.token, Token::OpenParen | Token::OpenBracket) && self.names.usage[slot].is_scalar {
            self.check_indexed_scalar(start)?;
        }
        self.emit_in_place(|| Op::Load(slot), start)
    }

    /// Reads what starts with a name that the model has given no value.
    #[inline(never)]
    fn other_name(&mut self) -> Result<()> {
        let start = self.span;
        let op = match self.names.get(self.text(start)).cloned() {
            Some(Symbol::Function(function)) => {
                self.advance()?;
                let (expected, count) = (function.parameters.len(), self.arguments(false)?);
                if count != expected {
                    return Err(self.wrong_count(start, &[(expected, false)], count));
                }
                Op::Call(function)
            }
            _ if self.format == Format::Minibex && self.at_call_of("sum") => return self.sum(),
            _ => self.predefined()?,
        };
        self.emit(op, start)
    }

    fn predefined(&mut self) -> Result<Op> {
        let name = self.text(self.span);
        if name.eq_ignore_ascii_case("pi") {
            return self.advance().map(|_| Op::Inexact(Expr::pi()));
        }
        if let Some(slot) = self.earlier_override(name)? {
            return self.advance().map(|_| Op::Load(slot));
        }
        let Some(call) = self.call_of(name)? else { return self.undeclared() };
        if self.is_typed() {
            self.called.insert(name);
        }
        Ok(call)
    }

    /// Whether a built-in or registered function has this name.
    pub(super) fn is_function(&self, name: &str) -> bool {
        let name = own_name(name);
        Builtin::find(name, self.format).is_some()
            || self.registered.iter().any(|it| it.name().eq_ignore_ascii_case(name))
    }

    /// Reads a call of the built-in or registered function of this name, if that is what comes.
    pub(super) fn call_of(&mut self, name: &'a str) -> Result<Option<Op>> {
        if self.peek() != Token::OpenParen {
            return Ok(None);
        }
        let Some(overloads) = self.overloads(name) else { return Ok(None) };
        let start = self.advance()?;
        let count = self.arguments(overloads[0] == Builtin::Diff)?;
        let fits = |it: &&Builtin| count == it.arity().0 || (count > it.arity().0 && it.arity().1);
        let mut fitting = overloads.iter().filter(fits);
        match (fitting.next(), fitting.next()) {
            (None, _) => Err(self.wrong_count(
                start,
                &overloads.iter().map(|it| it.arity()).collect::<Vec<_>>(),
                count,
            )),
            (Some(&only), None) => Ok(Some(Op::Builtin(only, count))),
            _ => {
                let name = self.function_name(name);
                let clash = Function::find(name, count).err();
                let message =
                    clash.unwrap_or_else(|| format!("a plugin registers `{name}`, which is built in"));
                Err(Fault::new(message).hint("one of the two must be renamed").at(start))
            }
        }
    }

    /// A registered function takes a name before another library's synonym does.
    fn function_name(&self, name: &'a str) -> &'a str {
        if self.registered.iter().any(|it| it.name().eq_ignore_ascii_case(name)) {
            name
        } else {
            own_name(name)
        }
    }

    /// The built-in function of this name and then the registered ones, unless there are none.
    fn overloads(&mut self, written: &'a str) -> Option<Rc<[Builtin]>> {
        if let Some(known) = self.overloads.get(written) {
            return Some(Rc::clone(known));
        }
        let name = self.function_name(written);
        let registered = self.registered.iter().filter(|it| it.name().eq_ignore_ascii_case(name));
        let all =
            Builtin::find(name, self.format).into_iter().chain(registered.map(|&it| Builtin::Registered(it)));
        let all = Some(all.collect::<Rc<[_]>>()).filter(|all| !all.is_empty())?;
        self.overloads.insert(written, Rc::clone(&all));
        Some(all)
    }

    #[cold]
    fn undeclared(&mut self) -> Result<Op> {
        let (span, name) = (self.span, self.text(self.span));
        let is_reserved = self.is_reserved(name);
        if self.is_infinity(name) && (is_reserved || self.is_loose) {
            return Err(Fault::new("infinity can only be the bound of an interval")
                .hint(format!("write for example `x in [0, +{name}]`"))
                .at(span));
        }
        if is_reserved && Builtin::find(name, self.format).is_some() {
            let fault = Fault::new(format!("`{name}` is a function"));
            return Err(fault.hint(format!("put its argument in parentheses: `{name}(x)`")).at(span));
        }
        if is_reserved {
            return Err(self.unexpected("an expression"));
        }
        self.advance()?;
        if self.is_loose && !matches!(self.token, Token::OpenParen | Token::OpenBracket) {
            return self.implicit_variable(span).map(Op::Load);
        }
        Err(self.unknown_name(span))
    }

    /// Reads the arguments of a function, and counts them.
    fn arguments(&mut self, is_diff: bool) -> Result<usize> {
        self.expect(Token::OpenParen, "`(` and the function's arguments")?;
        let mut is_first = true;
        let count = self.list(|parser| {
            if !std::mem::take(&mut is_first) && is_diff {
                parser.mark_symbolic()?;
            }
            parser.expression()
        })?;
        self.expect(Token::CloseParen, "`,` or `)`")?;
        Ok(count)
    }

    #[cold]
    fn wrong_count(&self, name: Span, arities: &[(usize, bool)], count: usize) -> Fault {
        let text =
            |&(least, takes_more)| if takes_more { format!("{least} or more") } else { format!("{least}") };
        let allowed = arities.iter().map(text).collect::<Vec<_>>().join(" or ");
        let plural = if allowed == "1" { "" } else { "s" };
        let message = format!("`{}` takes {allowed} argument{plural}, not {count}", self.text(name));
        Fault::new(message).at(name.to(self.previous)).suspect_comma()
    }

    /// Notes that `diff` differentiates with respect to the name that comes, or to its entries.
    fn mark_symbolic(&mut self) -> Result<()> {
        match self.names.get(self.text(self.span)) {
            Some(&Symbol::Value(slot)) => self.names.usage[slot].is_symbolic = true,
            None if self.token == Token::Word => {}
            _ => return Err(not_a_variable().at(self.span)),
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<()> {
        let start = self.advance()?;
        self.advance()?;
        self.repetition(start, true, |parser| {
            parser.expect(Token::Comma, "`,` and the term of the sum")?;
            parser.expression()
        })?;
        self.expect(Token::CloseParen, "`)`").map(drop)
    }

    /// Reads `k = a:b`, then a body that sees `k`.
    pub(super) fn repetition(
        &mut self,
        start: Span,
        is_sum: bool,
        body: fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (name, _) = self.local_name("the name of a counter")?;
        self.expect(Token::Equals, "`=` and a range such as `1:n`")?;
        self.expression()?;
        self.expect(Token::Colon, "`:`")?;
        self.expression()?;
        if self.token == Token::Colon {
            let fault = Fault::new("a range has no step").hint("scale the counter, as in `x(2*k)`");
            return Err(fault.at(self.span));
        }
        let scope = self.names.open_scope();
        let counter = self.define_local(name)?;
        let repeat = Loop { counter, name: name.to_owned(), length: 0, is_sum };
        self.emit(Op::Repeat(Box::new(repeat)), start)?;
        let first = self.code.len();
        body(self)?;
        self.names.close_scope(scope);
        let length = self.code.len() - first;
        if let Op::Repeat(repeat) = &mut self.code[first - 1].op {
            repeat.length = length;
        }
        Ok(())
    }
}
