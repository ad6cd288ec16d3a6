//! What the characters beyond the grammar's own stand for.

use super::Token;
use crate::fault::{Fault, Result};

/// Whether it can start a name. The constants and raised letters cannot be in one, or `πr` and `eˣ` would be
/// read as variables.
pub(super) fn is_letter(c: char) -> bool {
    let is_raised = matches!(c, 'ª' | 'º' | 'ⁱ' | 'ⁿ' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1d61}' | '\u{1d9b}'..='\u{1dbf}');
    c.is_alphabetic() && !is_raised && !matches!(c, 'π' | '𝜋' | 'ℯ' | 'ⅇ')
}

/// A name goes on with letters, digits, lowered digits and accents.
pub(super) fn continues_name(c: char) -> bool {
    is_letter(c) || matches!(c, '0'..='9' | '_' | '₀'..='₉' | '\u{300}'..='\u{36f}')
}

/// A character that is pasted from typeset text, or is a mistake.
#[cold]
pub(super) fn symbol(c: char) -> Result<Token> {
    let hint = match c {
        '−' => return Ok(Token::Minus),
        '×' => return Ok(Token::Star),
        '≤' => return Ok(Token::AtMost),
        '≥' => return Ok(Token::AtLeast),
        '≠' => return Ok(Token::Differs),
        'π' | '𝜋' => return Ok(Token::Pi),
        'ℯ' | 'ⅇ' => return Ok(Token::Euler),
        '\u{2010}'..='\u{2015}' => "if this dash is a minus, write `-`",
        '·' | '⋅' | '∗' => "write a product with `*`",
        '÷' => "write a quotient with `/`, and put it in `floor` for a whole number",
        '¹' | '²' | '³' | '\u{2070}'..='\u{207f}' | '\u{2b0}'..='\u{2e4}' => {
            "write a power with `^`, as in `x^2`"
        }
        '’' | '′' => "write a transpose with `'`, and a derivative as `diff(f, x)`",
        '∞' => "infinity is `oo` in Minibex and `inf` in RealPaver",
        '√' => "write a root as `sqrt(x)`",
        '°' => "write an angle in degrees as `30*pi/180`",
        '%' => {
            "a remainder is `a - b*floor(a/b)`, a percentage is a number over 100, and `%` starts no comment"
        }
        '±' => "write the two cases with `or` between them",
        '&' | '∧' | '∨' | '¬' => {
            "loose equations have `and`, `or` and `not`; a model file lists what must all hold"
        }
        '!' => "the factorial of `n` is `gamma(n + 1)`, and loose equations have `not`",
        '\u{1b}' => "remove the terminal's colour codes from the text",
        '.' => "a decimal point needs a digit next to it",
        '\0' | '\u{fffd}' => "is this a text file, in UTF-8, UTF-16, Latin-1 or Windows-1252?",
        _ => "it has no meaning in a model, except in a comment",
    };
    let message = match c {
        _ if c.is_ascii_graphic() => format!("unexpected character `{c}`"),
        _ if c.escape_debug().len() == 1 => format!("unexpected character `{c}` (U+{:04X})", c as u32),
        _ => format!("unexpected character U+{:04X}", c as u32),
    };
    Err(Fault::new(message).hint(hint))
}
