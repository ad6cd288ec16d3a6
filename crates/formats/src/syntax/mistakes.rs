//! Syntax errors with a guess at what was meant, and warnings.

use super::comments::FLOOR_DIVISION;
use super::{Parser, Token};
use crate::Format;
use crate::fault::{Fault, Span};

/// So many warnings of one kind are shown. The last of them counts the rest.
pub(super) const SHOWN: usize = 10;

pub(super) const ONLY_REAL: &str =
    "state the real and imaginary parts as two equations, since boxshave solves over the reals";

/// The kinds of warning.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    SignedOperand,
    ChainedPower,
    SharedDomain,
    UnusedAlias,
    Comment,
    Notation,
    Oddity,
    Unused,
    ReadAsVariable,
    NegativeBase,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// For each kind, those that are shown and the number of the others.
    kinds: [(Vec<Fault>, usize); Doubt::NegativeBase as usize + 1],
}

impl Doubts {
    pub(super) fn add(&mut self, kind: Doubt, span: Span, fault: impl FnOnce() -> Fault) {
        let (shown, hidden) = &mut self.kinds[kind as usize];
        if shown.len() < SHOWN { shown.push(fault().at(span)) } else { *hidden += 1 }
    }

    /// Adds one whose text is fixed.
    pub(super) fn warn(&mut self, kind: Doubt, span: Span, message: &'static str, hint: &'static str) {
        self.add(kind, span, || Fault::new(message).hint(hint));
    }

    /// Takes them all, in the order of the text.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Fault> + use<> {
        let mut all = Vec::new();
        for (mut shown, hidden) in std::mem::take(&mut self.kinds) {
            if let Some(last) = shown.pop_if(|_| hidden > 0) {
                shown.push(last.note(format!("and {hidden} more like this")));
            }
            all.append(&mut shown);
        }
        all.sort_by_key(|fault| fault.0.span.map(|span| span.range().start));
        all.into_iter()
    }
}

impl Parser<'_> {
    /// The current token is not what the grammar needs.
    #[cold]
    pub(super) fn unexpected(&self, expected: &str) -> Fault {
        let comma = [self.span, self.previous].into_iter().find_map(|it| self.decimal_comma(it));
        if let Some(number) = comma {
            return self.decimal_comma_fault(number);
        }
        let found = match self.token {
            Token::End => "the end of the text".to_owned(),
            _ => format!("`{}`", self.text(self.span)),
        };
        let fault = Fault::new(format!("expected {expected}, found {found}")).at(self.span);
        match self.guess(expected) {
            Some(hint) => fault.hint(hint),
            None => fault,
        }
    }

    fn guess(&self, expected: &str) -> Option<String> {
        let (previous, current) = (self.text(self.previous), self.text(self.span));
        let between = self.lexer.text.get(self.previous.range().end..self.span.range().start)?;
        let ends_operand = previous.ends_with(|c: char| c.is_alphanumeric() || ".)]_".contains(c))
            && !["in", "tol"].contains(&previous)
            && !self.is_reserved(previous);
        let starts_operand = matches!(
            self.token,
            Token::Word | Token::Qualified | Token::Number | Token::Pi | Token::Euler | Token::OpenParen
        );
        let is_minibex = self.format == Format::Minibex;
        let hint = match self.token {
            _ if ends_operand && starts_operand && between.contains(['\n', '\r']) => {
                let separator = if is_minibex { "`;`" } else { "`,` or `;`" };
                return Some(format!("is {separator} missing after `{previous}`?"));
            }
            _ if ends_operand
                && starts_operand
                && !self.is_reserved(current)
                && !expected.starts_with("`=`") =>
            {
                return self.guess_juxtaposition(previous, between, current);
            }
            Token::Bar if self.peek() == Token::Bar => "loose equations are joined by `or`",
            Token::Equals | Token::Less | Token::Greater if previous == "=" && between.is_empty() => {
                "the inequalities are written `<=` and `>=`"
            }
            Token::Bar if is_minibex => "write an absolute value as `abs(x)`",
            Token::Arrow | Token::OpenBrace if is_minibex => {
                "conditionals, tables and sets exist in RealPaver models only"
            }
            Token::OpenBracket | Token::Quote if !is_minibex => "arrays exist in Minibex models only",
            Token::Semicolon if previous == "," => "remove the last `,`",
            Token::CloseParen | Token::CloseBracket if ends_operand => "check that the brackets match",
            Token::Semicolon | Token::End if expected.ends_with("`)`") => "a `(` is not closed",
            _ => return None,
        };
        Some(hint.to_owned())
    }

    /// Two operands stand side by side. That is a product only if it is nothing else.
    fn guess_juxtaposition(&self, previous: &str, between: &str, current: &str) -> Option<String> {
        let is_free = |name| self.names.get(name).is_none();
        let follows_number = previous.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let is_suffix = follows_number && between.is_empty() && is_free(current);
        let has_exponent = current.strip_prefix(['d', 'D', 'f']).is_some_and(|it| it.parse::<u32>().is_ok());
        Some(match current {
            _ if self.is_function(previous) && (self.is_loose || is_free(previous)) => {
                format!("if `{previous}` is the function, put its argument in parentheses")
            }
            "j" | "i" | "im" | "I" if is_suffix => {
                format!("if `{current}` is the imaginary unit, {ONLY_REAL}")
            }
            _ if is_suffix && (current.starts_with('_') || has_exponent)
                || follows_number && self.token == Token::Number =>
            {
                "write a number as `1500`, `1.5` or `1.5e3`".to_owned()
            }
            "and" | "or" | "not" if is_free(current) => {
                format!("`{current}` joins comparisons, in loose equations only")
            }
            "mod" | "div" | "xor" | "if" | "else" if is_free(current) => return None,
            _ => format!("a product needs `*` between `{previous}` and `{current}`"),
        })
    }

    /// Improves a fault that a floor division or a decimal comma would explain.
    pub(super) fn explain(&self, fault: Fault) -> Fault {
        if fault.0.span == Some(self.span) && self.floor_division().is_some() {
            return fault.hint(FLOOR_DIVISION);
        }
        let number = fault.0.span.filter(|_| fault.0.suspects_comma).and_then(|it| self.decimal_comma(it));
        match number {
            Some(number) => {
                fault.hint(format!("if `{}` is one number, {}", self.text(number), self.with_point(number)))
            }
            None => fault,
        }
    }

    /// The first number such as `1,5` whose comma is in the span.
    pub(super) fn decimal_comma(&self, span: Span) -> Option<Span> {
        let text = self.lexer.text;
        self.text(span).match_indices(',').find_map(|(offset, _)| {
            let comma = span.range().start + offset;
            let before = text[..comma].trim_end_matches(|c: char| c.is_ascii_digit());
            let digits = text[comma + 1..].bytes().take_while(u8::is_ascii_digit).count();
            let is_whole = !before.ends_with(|c: char| c.is_alphabetic() || c == '.' || c == '_');
            (is_whole && before.len() < comma && digits > 0)
                .then(|| Span::new(before.len(), comma + 1 + digits))
        })
    }

    pub(super) fn decimal_comma_fault(&self, number: Span) -> Fault {
        let message = format!("`{}` looks like a number with a decimal comma", self.text(number));
        Fault::new(message).hint(self.with_point(number)).at(number)
    }

    fn with_point(&self, number: Span) -> String {
        format!("write it with a point: `{}`", self.text(number).replace(',', "."))
    }

    #[cold]
    pub(super) fn objective(&self) -> Fault {
        Fault::new("boxshave solves constraints and does not optimise")
            .hint("remove the objective, or bound it with a constraint such as `f <= 10`")
            .at(self.span)
    }
}
