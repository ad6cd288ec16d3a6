//! What names stand for, and where they can be seen.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Doubt, Parser, Token};
use crate::Format;
use crate::eval::{Builtin, Dimensions, Function, Scalar, Shape, Slot, Value};
use crate::fault::{Fault, Result, Span};

/// Minibex reserves these in lower case, in upper case and capitalised.
const MINIBEX_KEYWORDS: &[&str] = &[
    "constants",
    "variables",
    "function",
    "return",
    "minimize",
    "constraints",
    "for",
    "end",
    "parameters",
    "begin",
];
const MINIBEX_WORDS: &[&str] = &["in", "oo", "pi", "sum", "integer"];
const REALPAVER_WORDS: &[&str] = &[
    "Constants",
    "Variables",
    "Aliases",
    "Functions",
    "Constraints",
    "Objectives",
    "in",
    "inf",
    "if",
    "then",
    "else",
    "and",
    "or",
    "not",
    "pi",
    "Pi",
    "PI",
    "real",
    "integer",
    "binary",
    "tol",
    "table",
    "piecewise",
    "sqr",
    "sqrt",
    "exp",
    "log",
    "abs",
    "sgn",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "pow",
    "min",
    "max",
    "MIN",
    "MAX",
];

#[derive(Clone)]
pub(super) enum Symbol {
    Value(Slot),
    Function(Rc<Function>),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) is_read: bool,
    /// Whether `diff` differentiates with respect to it.
    pub(super) is_symbolic: bool,
    /// Whether it is a variable or a constant that is declared as no array, not even one of one entry.
    pub(super) is_scalar: bool,
}

/// A name, and a place where it is written.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub(super) name: &'a str,
    pub(super) slot: Slot,
    /// The position of its text among all.
    pub(super) text: usize,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Names<'a> {
    symbols: FxHashMap<&'a str, Symbol>,
    /// The local names in scope, each with what it hides.
    locals: Vec<(&'a str, Option<Symbol>)>,
    /// For each slot.
    pub(super) usage: Vec<Usage>,
}

impl<'a> Names<'a> {
    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &'a str> {
        self.symbols.keys().copied()
    }

    pub(super) fn define_function(&mut self, name: &'a str, function: Function) {
        self.symbols.insert(name, Symbol::Function(Rc::new(function)));
    }

    pub(super) fn open_scope(&self) -> usize {
        self.locals.len()
    }

    pub(super) fn close_scope(&mut self, scope: usize) {
        for (name, hidden) in self.locals.drain(scope..).rev() {
            match hidden {
                Some(symbol) => self.symbols.insert(name, symbol),
                None => self.symbols.remove(name),
            };
        }
    }
}

impl<'a> Parser<'a> {
    /// Whether the word is taken in the language as its own tool defines it. Words that only
    /// boxshave knows, such as `ln` in RealPaver, give way to a model's names.
    pub(super) fn is_reserved(&self, word: &str) -> bool {
        match self.format {
            Format::RealPaver => REALPAVER_WORDS.contains(&word),
            Format::Minibex => {
                let is_builtin = || Builtin::all(Format::Minibex).any(|(name, _)| name == word);
                word.len() > 1
                    && (MINIBEX_WORDS.contains(&word)
                        || MINIBEX_KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
                        || (word != "log" && word != "sgn" && is_builtin()))
            }
        }
    }

    /// Reads a name that may hide another.
    pub(super) fn local_name(&mut self, expected: &str) -> Result<(&'a str, Span)> {
        let name = self.text(self.span);
        if self.token == Token::Word && self.is_reserved(name) {
            let fault = Fault::new(format!("expected {expected}, found the reserved word `{name}`"));
            let is_after_comma = self.text(self.previous) == ",";
            let hint = if is_after_comma && name.starts_with(char::is_uppercase) {
                "close the list with `;`, not with `,`"
            } else if name.eq_ignore_ascii_case("pi") {
                "it always stands for 3.14159...; choose another name"
            } else {
                "a keyword or a built-in function cannot be used as a name"
            };
            return Err(fault.hint(hint).at(self.span));
        }
        Ok((name, self.expect(Token::Word, expected)?))
    }

    /// Reads a name that is not in use.
    pub(super) fn new_name(&mut self, expected: &str) -> Result<(&'a str, Span)> {
        let (name, span) = self.local_name(expected)?;
        if self.names.get(name).is_some() {
            let fault = Fault::new(format!("`{name}` is already declared"));
            return Err(fault.hint("give it another name").at(span));
        }
        Ok((name, span))
    }

    pub(super) fn define(&mut self, name: &'a str, value: Value) -> Result<Slot> {
        let slot = self.new_slot(value)?;
        self.names.symbols.insert(name, Symbol::Value(slot));
        Ok(slot)
    }

    pub(super) fn mention(&self, span: Span, slot: Slot) -> Mention<'a> {
        Mention { name: self.text(span), slot, text: self.machine.text, span }
    }

    /// Defines a variable or a constant, whose name is at `span`.
    pub(super) fn declare(&mut self, span: Span, dimensions: Dimensions, value: Value) -> Result<Slot> {
        let is_scalar = dimensions.count == 0 && value.shape() == Shape::SCALAR;
        let slot = self.define(self.text(span), value)?;
        self.names.usage[slot].is_scalar = is_scalar;
        if self.is_typed() {
            let mention = self.mention(span, slot);
            if self.is_loose { self.undeclared.push(mention) } else { self.declared.push(mention) }
        }
        Ok(slot)
    }

    /// Checks a scalar's name that a bracket follows. Minibex takes that for an index, so `y0(1)` would be `y0`.
    #[cold]
    pub(super) fn check_indexed_scalar(&mut self, span: Span) -> Result<()> {
        let name = self.text(span);
        if self.token != Token::OpenParen || !self.is_function(name) {
            if self.is_typed() {
                self.doubts.add(Doubt::Notation, span, || {
                    Fault::new(format!("`{name}` is a scalar, so this index changes nothing"))
                        .hint("it is no function; an array is declared as `v[3]`, or written as `(1; 2; 3)`")
                });
            }
            return Ok(());
        }
        let fault =
            Fault::new(format!("`{name}` is a variable or a constant here, which hides the function"))
                .hint("give it another name to call the function, or write `*` for a product");
        if self.is_typed() || self.format == Format::RealPaver {
            return Err(fault.at(span));
        }
        self.doubts.add(Doubt::Notation, span, || fault);
        Ok(())
    }

    /// Defines a name until its scope closes. The code that is being written gives it its value.
    pub(super) fn define_local(&mut self, name: &'a str) -> Result<Slot> {
        let slot = self.new_slot(Scalar::Exact(0.0).into())?;
        let hidden = self.names.symbols.insert(name, Symbol::Value(slot));
        self.names.locals.push((name, hidden));
        Ok(slot)
    }

    pub(super) fn new_slot(&mut self, value: Value) -> Result<Slot> {
        self.names.usage.push(Usage::default());
        self.machine.new_slot(value)
    }
}
