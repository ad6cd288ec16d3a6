//! Reads strategy text: `name`, or `name(inner, …, option=value, …)`, where a plugin with
//! parameters has values in place of inner strategies.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::options::suggest;
use super::plugin::check_arity;
use crate::{Plugin, Strategy, plugins};

const DEEPEST_NESTING: usize = 64;

/// Strategy text that cannot be read. It prints with the place underlined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseStrategyError {
    text: String,
    span: Range<usize>,
    message: String,
}

impl ParseStrategyError {
    /// The bytes of the text at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for ParseStrategyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.text.replace(|c: char| c.is_whitespace() || c.is_control(), " ");
        let indent = " ".repeat(self.text[..self.span.start].chars().count());
        let carets = "^".repeat(self.text[self.span.clone()].chars().count().max(1));
        write!(f, "{}\n  {line}\n  {indent}{carets}", self.message)
    }
}

impl std::error::Error for ParseStrategyError {}

impl FromStr for Strategy {
    type Err = ParseStrategyError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parser = Parser { text, position: 0, plugins: Vec::new() };
        parser.plugins = plugins().map_err(|clash| parser.error(0..text.len(), clash.to_string()))?;
        let name = parser.word("a contractor's name")?;
        let strategy = parser.strategy(name, 0)?;
        match parser.rest() {
            "" => Ok(strategy),
            _ => Err(parser.error(
                parser.position..text.len(),
                "unexpected text after the strategy; to run several, write `seq(a, b)`".to_owned(),
            )),
        }
    }
}

fn ends_word(sign: char) -> bool {
    sign.is_whitespace() || "(),=".contains(sign)
}

fn word_length(text: &str) -> usize {
    text.find(ends_word).unwrap_or(text.len())
}

/// The length of a word that may have anything inside brackets or quotes, as `m(1,2)` and `[0, 1]` do.
pub(super) fn value_length(text: &str) -> usize {
    let (mut depth, mut is_quoted) = (0_usize, false);
    for (position, sign) in text.char_indices() {
        match sign {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' if position > 0 || sign == '[' => depth += 1,
            ')' | ']' if depth > 0 => depth -= 1,
            _ if depth == 0 && ends_word(sign) => return position,
            _ => {}
        }
    }
    if depth > 0 || is_quoted { word_length(text) } else { text.len() }
}

struct Parser<'a> {
    text: &'a str,
    position: usize,
    plugins: Vec<Plugin>,
}

type Span = Range<usize>;

impl<'a> Parser<'a> {
    fn error(&self, span: Span, message: String) -> ParseStrategyError {
        ParseStrategyError { text: self.text.to_owned(), span, message }
    }

    fn expected(&self, what: &str) -> ParseStrategyError {
        self.error(self.position..self.position, format!("expected {what}"))
    }

    /// Skips spaces and returns what is left.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.position..].trim_start();
        self.position = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.rest().starts_with(sign);
        self.position += usize::from(is_next);
        is_next
    }

    fn word(&mut self, what: &str) -> Result<Span, ParseStrategyError> {
        let length = word_length(self.rest());
        self.take(length, what)
    }

    fn value(&mut self, what: &str) -> Result<Span, ParseStrategyError> {
        let length = value_length(self.rest());
        self.take(length, what)
    }

    fn take(&mut self, length: usize, what: &str) -> Result<Span, ParseStrategyError> {
        if length == 0 {
            return Err(self.expected(what));
        }
        self.position += length;
        Ok(self.position - length..self.position)
    }

    fn strategy(&mut self, name: Span, depth: usize) -> Result<Strategy, ParseStrategyError> {
        if depth > DEEPEST_NESTING {
            return Err(self.error(name, format!("strategies nest at most {DEEPEST_NESTING} deep")));
        }
        let plugin = self.plugin(&name)?;
        let (mut inner, mut arguments, mut options, mut values) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (parameters, mut is_open) = (plugin.parameters(), self.eat('('));
        while is_open && !self.eat(')') {
            let start = self.position;
            let word = self.word("a strategy, an option or `)`")?;
            if self.eat('=') {
                let option = self.option(&plugin, word, &options)?;
                let value = self.value("the option's value")?;
                options.push((option, &self.text[value.clone()]));
                values.push(value);
            } else if parameters.is_empty() {
                inner.push(self.strategy(word, depth + 1)?);
            } else {
                self.position = start;
                arguments.push(self.value("an argument")?);
            }
            is_open = self.eat(',');
            if !is_open && !self.eat(')') {
                return Err(self.expected("`,` or `)`"));
            }
        }
        if arguments.len() != parameters.len() {
            let (call, count) = (format!("{}({})", plugin.name(), parameters.join(", ")), arguments.len());
            return Err(
                self.error(name, format!("`{call}` needs a value for each parameter, and has {count}"))
            );
        }
        check_arity(&plugin.arity(), inner.len())
            .map_err(|message| self.error(name, format!("`{}`: {message}", plugin.name())))?;
        let texts: Vec<&str> = arguments.iter().map(|span| &self.text[span.clone()]).collect();
        (plugin.make)(inner, &texts, &options).map_err(|(position, message)| {
            let names: Vec<&str> = parameters.iter().copied().chain(options.iter().map(|it| it.0)).collect();
            let span = [arguments, values].concat().swap_remove(position);
            self.error(span, format!("bad value for `{}`: {message}", names[position]))
        })
    }

    fn plugin(&self, span: &Span) -> Result<Plugin, ParseStrategyError> {
        let name = &self.text[span.clone()];
        self.plugins.iter().copied().find(|plugin| plugin.name() == name).ok_or_else(|| {
            let hint = suggest(name, self.plugins.iter().map(Plugin::name));
            self.error(span.clone(), format!("unknown contractor `{name}`; {hint}"))
        })
    }

    fn option(
        &self,
        plugin: &Plugin,
        span: Span,
        given: &[(&str, &str)],
    ) -> Result<&'a str, ParseStrategyError> {
        let (name, known) = (&self.text[span.clone()], plugin.options());
        if given.iter().any(|&(earlier, _)| earlier == name) {
            Err(self.error(span, format!("`{name}` is given twice")))
        } else if known.iter().any(|option| option.name == name) {
            Ok(name)
        } else {
            let hint = suggest(name, known.iter().map(|option| option.name));
            Err(self.error(span, format!("`{}` has no option `{name}`; {hint}", plugin.name())))
        }
    }
}
