//! Hints on unknown names. None may lead to another equation than the one that was meant.

use super::{Parser, Token};
use crate::eval::Builtin;
use crate::fault::{Fault, Span};

/// What to write for functions that have no name here, or another.
const FORMULAS: &[(&str, &str)] = &[
    ("sine", "sin(x)"),
    ("cosine", "cos(x)"),
    ("tg", "tan(x)"),
    ("sech", "1/cosh(x)"),
    ("csch", "1/sinh(x)"),
    ("factorial", "gamma(x + 1)"),
    ("mod", "a - b*floor(a/b)"),
    ("radians", "x*pi/180"),
    ("deg2rad", "x*pi/180"),
    ("degrees", "x*180/pi"),
    ("rad2deg", "x*180/pi"),
];

/// Comparing is quadratic in the length, and there may be very many names.
const LONGEST: usize = 32;
const MOST: usize = 20_000;

impl<'a> Parser<'a> {
    /// The current token is the one after the name.
    #[cold]
    pub(super) fn unknown_name(&self, span: Span) -> Fault {
        let name = self.text(span);
        let hint = match self.similar_name(name) {
            Some(other) => format!("did you mean `{other}`?"),
            None if self.token == Token::OpenParen => return self.unknown_function(span),
            None if self.token == Token::OpenBracket && self.is_function(name) => {
                format!("if `{name}` is the function, put its argument in parentheses")
            }
            None if self.is_loose => format!("an array must be declared with its size, as in `{name}[3]`"),
            None => "a name must be declared before it is used".to_owned(),
        };
        Fault::new(format!("unknown name `{name}`")).hint(hint).at(span)
    }

    #[cold]
    pub(super) fn unknown_function(&self, span: Span) -> Fault {
        let text = self.text(span);
        let name = text.rsplit('.').next().unwrap_or(text);
        let builtins = Builtin::all(self.format).map(|(name, _)| name);
        let mut functions = builtins.chain(self.registered.iter().map(|function| function.name()));
        // Names of functions are too alike for any slip but this: `sec` and `sech` are a letter apart.
        let swapped = functions.find(|other| other.len() == name.len() && is_slip(name, other));
        let hint = match (FORMULAS.iter().find(|(known, _)| *known == name), swapped) {
            (Some((_, formula)), _) => format!("write `{formula}`"),
            (_, Some(other)) => format!("did you mean `{other}`?"),
            _ => "it is no declared function or array, and none that `boxshave functions` lists".to_owned(),
        };
        Fault::new(format!("unknown name `{text}`")).hint(hint).at(span)
    }

    /// The declared name that `name` may be a misspelling of.
    pub(super) fn similar_name(&self, name: &str) -> Option<&'a str> {
        let is_similar = |other: &&str| {
            *other != name && (other.eq_ignore_ascii_case(name) || (name.len() > 3 && is_slip(name, other)))
        };
        self.names.all().take(MOST).filter(is_similar).min()
    }
}

/// Whether two letters are swapped, or one is lost or added after the first. A letter for another, as in `pos_x`
/// and `pos_y`, or other digits, are more likely another name.
fn is_slip(typed: &str, known: &str) -> bool {
    let digits = |name: &str| name.chars().filter(|c| c.is_numeric()).collect::<String>();
    if typed.len() > LONGEST
        || typed.len().abs_diff(known.len()) > 2
        || strsim::osa_distance(typed, known) != 1
    {
        return false;
    }
    digits(typed) == digits(known)
        && match strsim::hamming(typed, known) {
            Ok(changed) => changed == 2,
            Err(_) => typed.chars().next() == known.chars().next(),
        }
}
