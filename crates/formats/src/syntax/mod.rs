//! The parser of both languages. It turns one statement at a time into postfix code, and has the
//! machine run it at once.

mod characters;
mod comments;
mod constants;
mod expression;
mod foreign;
mod function;
mod lexer;
mod library;
mod loose;
mod minibex;
mod mistakes;
mod names;
mod notation;
mod operand;
mod quantifiers;
mod realpaver;
mod relation;
mod spelling;
mod undeclared;
mod unused;

use std::rc::Rc;

use boxshave_engine::Model;
use boxshave_expr::{Function, Var};
use boxshave_interval::check_environment;
use rustc_hash::{FxHashMap, FxHashSet};

use self::constants::Given;
use self::lexer::{Lexer, Token};
use self::mistakes::{Doubt, Doubts};
use self::names::{Mention, Names};
use crate::eval::{Builtin, Instruction, Machine, Op, Scalar, Value};
use crate::fault::{Fault, Result, Span};
use crate::limits::{INSTRUCTIONS, NESTING, too_deep, too_long};
use crate::quantify::Quantifier;
use crate::reader::Additions;
use crate::{Format, ReadError, Warning};

pub(crate) struct Parser<'a> {
    format: Format,
    /// Whether the text is loose equations, whose variables need no declaration.
    is_loose: bool,
    /// The position of the model file among the texts. All others are typed.
    file: Option<usize>,
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    previous: Span,
    depth: usize,
    /// An operand that was read before it was known to be one. See [`Self::relation`].
    operand_ahead: Option<Span>,
    names: Names<'a>,
    /// Equal text is the same real number, which an inexact constant shows by being one node.
    decimals: FxHashMap<&'a str, Scalar>,
    /// The functions that plugins add. Their names are not reserved.
    registered: Vec<Function>,
    /// The built-in and registered functions of each name that has been called.
    overloads: FxHashMap<&'a str, Rc<[Builtin]>>,
    code: Vec<Instruction>,
    /// How many instructions the functions hold.
    kept_instructions: usize,
    machine: Machine,
    doubts: Doubts,
    /// Each text that was read: its name, itself, and its warnings so far.
    texts: Vec<(String, &'a str, Doubts)>,
    additions: &'a Additions,
    given: Vec<Given<'a>>,
    given_positions: FxHashMap<&'a str, usize>,
    /// How many of the given constants the text that is being read can use.
    visible_given: usize,
    /// The quantified variables, outermost first.
    bound: Vec<(Quantifier, Var)>,
    /// The names that typed text declares or quantifies.
    declared: Vec<Mention<'a>>,
    /// The first use of each name that loose equations make a variable of.
    undeclared: Vec<Mention<'a>>,
    /// The built-in and registered functions that typed text calls, as it spells them.
    called: FxHashSet<&'a str>,
    /// An error in a text that was read in the middle of another.
    error_aside: Option<ReadError>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(format: Format, additions: &'a Additions) -> Self {
        Self {
            format,
            is_loose: false,
            file: None,
            lexer: Lexer::new("", format),
            token: Token::End,
            span: Span::default(),
            previous: Span::default(),
            depth: 0,
            operand_ahead: None,
            names: Names::default(),
            decimals: FxHashMap::default(),
            registered: Function::registered(),
            overloads: FxHashMap::default(),
            code: Vec::new(),
            kept_instructions: 0,
            machine: Machine::new(format),
            doubts: Doubts::default(),
            texts: Vec::new(),
            additions,
            given: Vec::new(),
            given_positions: FxHashMap::default(),
            visible_given: 0,
            bound: Vec::new(),
            declared: Vec::new(),
            undeclared: Vec::new(),
            called: FxHashSet::default(),
            error_aside: None,
        }
    }

    pub(crate) fn read_model(&mut self, name: &str, text: &'a str) -> std::result::Result<(), ReadError> {
        self.name_constants()?;
        self.file = Some(self.texts.len());
        self.read(name, text, |parser| {
            let read = match parser.format {
                Format::Minibex => parser.minibex_model(),
                Format::RealPaver => parser.realpaver_model(),
            };
            read.map_err(|fault| parser.as_old_realpaver(fault))
        })
        .map_err(|error| self.error_aside.take().unwrap_or(error))?;
        self.check_constants_used()?;
        self.read_quantifiers(false)
    }

    pub(crate) fn finish(mut self) -> std::result::Result<(Model, Vec<Warning>), ReadError> {
        if self.bound.len() == self.machine.model.vars().len() {
            let fault = Fault::new("every variable is quantified, so there is nothing to solve for");
            return Err(ReadError::new(fault.hint("leave one free"), "", ""));
        }
        self.doubt_undeclared();
        self.doubt_unused();
        for (text, span) in self.machine.powers_of_negatives() {
            self.texts[text].2.add(Doubt::NegativeBase, span, || {
                Fault::new(
                    "this power has no value where its base is negative, so no solution is sought there",
                )
                .hint(
                    "only an integer exponent takes any base; bound the base from below by 0, \
                         or write an odd root as `sign(x)*abs(x)^(1/3)`",
                )
            });
        }
        let warnings = self
            .texts
            .iter_mut()
            .flat_map(|(name, text, doubts)| doubts.drain().map(|fault| Warning::new(fault, name, text)));
        let model = self.machine.into_model(&self.bound).map_err(|fault| ReadError::new(fault, "", ""))?;
        Ok((model, warnings.collect()))
    }

    /// Applies a rule to a whole text.
    fn read<T>(
        &mut self,
        name: &str,
        text: &'a str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> std::result::Result<T, ReadError> {
        (self.lexer, self.span) = (Lexer::new(text, self.format), Span::default());
        let index = self.texts.len();
        self.machine.text = index;
        self.texts.push((name.to_owned(), text, Doubts::default()));
        if let Err(error) = check_environment() {
            return Err(ReadError::new(Fault::new(error.to_string()), name, ""));
        }
        let start = self.advance().map_err(|fault| self.as_old_realpaver(fault));
        let outcome = start.and_then(|_| match self.token {
            Token::End => Err(Fault::new("there is nothing to read: the text is empty, or only comments")),
            _ => rule(self),
        });
        self.texts[index].2 = std::mem::take(&mut self.doubts);
        outcome.map_err(|fault| ReadError::new(self.explain(fault.at(self.previous)), name, text))
    }

    /// As [`read`](Self::read), in the middle of another text.
    fn read_aside<T>(
        &mut self,
        name: &str,
        text: &'a str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let place = (self.lexer.clone(), self.token, self.span, self.previous, self.machine.text);
        let written = (std::mem::take(&mut self.code), std::mem::take(&mut self.doubts));
        let outcome = self.read(name, text, rule);
        (self.lexer, self.token, self.span, self.previous, self.machine.text) = place;
        (self.code, self.doubts) = written;
        outcome.map_err(|error| Fault::new(self.error_aside.get_or_insert(error).message().to_owned()))
    }

    /// Whether the text is a loose equation or is given beside a model. No other tool's reading binds it then.
    fn is_typed(&self) -> bool {
        self.file != Some(self.machine.text)
    }

    #[inline]
    fn text(&self, span: Span) -> &'a str {
        &self.lexer.text[span.range()]
    }

    /// Moves to the next token, and returns the span of the one left behind.
    fn advance(&mut self) -> Result<Span> {
        self.previous = self.span;
        match self.lexer.next_if_plain() {
            Some(next) => (self.token, self.span) = next,
            None => self.advance_to_any()?,
        }
        Ok(self.previous)
    }

    #[inline(never)]
    fn advance_to_any(&mut self) -> Result<()> {
        (self.token, self.span) = self.lexer.next()?;
        if std::mem::take(&mut self.lexer.has_passed_comment) {
            self.doubt_comment();
        }
        Ok(())
    }

    /// The token after the current one.
    fn peek(&self) -> Token {
        let mut ahead = self.lexer.clone();
        ahead.next_if_plain().or_else(|| ahead.next().ok()).map_or(Token::End, |(token, _)| token)
    }

    #[inline]
    fn eat(&mut self, token: Token) -> Result<bool> {
        if self.token == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    #[inline]
    fn expect(&mut self, token: Token, expected: &str) -> Result<Span> {
        if self.token == token { self.advance() } else { Err(self.unexpected(expected)) }
    }

    #[inline]
    fn at_keyword(&self, keyword: &str) -> bool {
        self.token == Token::Word && self.text(self.span).eq_ignore_ascii_case(keyword)
    }

    fn eat_keyword(&mut self, keyword: &str) -> Result<bool> {
        if self.at_keyword(keyword) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect_keyword(&mut self, keyword: &str, expected: &str) -> Result<()> {
        if self.eat_keyword(keyword)? { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// Whether this is `keyword(`, and the model has not taken that word for a name.
    fn at_call_of(&self, keyword: &str) -> bool {
        self.at_keyword(keyword)
            && self.names.get(self.text(self.span)).is_none()
            && self.peek() == Token::OpenParen
    }

    /// Reads items with commas between them, and counts them.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<usize> {
        let mut count = 1;
        item(self)?;
        while self.eat(Token::Comma)? {
            item(self)?;
            count += 1;
        }
        Ok(count)
    }

    /// Every recursion of the parser goes through here.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth > NESTING {
            return Err(too_deep().at(self.previous));
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Writes the instruction for the text from `start` to the last token read.
    fn emit(&mut self, op: Op, start: Span) -> Result<()> {
        self.emit_in_place(|| op, start)
    }

    /// As [`emit`](Self::emit). An instruction that is made after its room is never copied, which would stall.
    #[inline(always)]
    fn emit_in_place(&mut self, op: impl FnOnce() -> Op, start: Span) -> Result<()> {
        if self.code.len() + self.kept_instructions >= INSTRUCTIONS {
            return Err(too_long());
        }
        let span = start.to(self.previous);
        self.code.extend(std::iter::once_with(|| Instruction { op: op(), span }));
        Ok(())
    }

    /// Runs the code written so far.
    fn run(&mut self) -> Result<()> {
        let outcome = self.machine.run(&self.code);
        self.code.clear();
        if let Some((span, fault)) = self.machine.oddity.take() {
            self.doubts.add(Doubt::Oddity, span, || fault);
        }
        outcome
    }

    /// Reads an expression and computes it.
    fn value(&mut self) -> Result<(Value, Span)> {
        let start = self.span;
        self.expression()?;
        self.run()?;
        Ok((self.machine.pop(), start.to(self.previous)))
    }
}
