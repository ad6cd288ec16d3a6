//! From text to tokens.

use super::characters::{continues_name, is_letter, symbol};
use crate::Format;
use crate::fault::{Fault, Result, Span};
use crate::limits::{NAME_BYTES, NUMBER_BYTES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A name or a keyword: the parser tells them apart, in context.
    Word,
    /// A name with a prefix, such as `np.sin`.
    Qualified,
    Number,
    /// `#` and the bit pattern of a double.
    Bits,
    Pi,
    /// Julia's `ℯ`.
    Euler,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Quote,
    Bar,
    Comma,
    Colon,
    Semicolon,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Equals,
    DoubleEquals,
    Differs,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Arrow,
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    format: Format,
    offset: usize,
    /// It stays set until the parser clears it.
    pub(super) has_passed_comment: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, format: Format) -> Self {
        Self { text, format, offset: 0, has_passed_comment: false }
    }

    /// The byte at this offset, or 0 past the end.
    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    /// The first offset from `offset` on whose byte fails the test.
    fn skip(&self, offset: usize, test: impl Fn(u8) -> bool) -> usize {
        offset + self.text.as_bytes()[offset..].iter().take_while(|&&byte| test(byte)).count()
    }

    /// Right after a `(`, takes an index such as `12)` whole, with the span of its `)`. Models that
    /// are written out in full consist mostly of these.
    pub(super) fn literal_index(&mut self) -> Option<(u32, Span)> {
        let (mut end, mut index) = (self.offset, 0_u32);
        while let digit @ b'0'..=b'9' = self.byte(end) {
            (end, index) = (end + 1, index.checked_mul(10)?.checked_add((digit - b'0').into())?);
        }
        if end == self.offset || self.byte(end) != b')' {
            return None;
        }
        self.offset = end + 1;
        Some((index, Span::new(end, end + 1)))
    }

    /// Takes the next token if it is of the commonest kinds, and one space at most comes first.
    #[inline(always)]
    pub(super) fn next_if_plain(&mut self) -> Option<(Token, Span)> {
        let start = self.offset + usize::from(self.byte(self.offset) == b' ');
        let &[first, second] = self.text.as_bytes().get(start..)?.first_chunk()?;
        let ends_word = |byte: u8| matches!(byte, b' ' | b'('..=b'-' | b'/' | b';' | b'^');
        let mut end = start + 1;
        let token = match first {
            b'(' => Token::OpenParen,
            b')' => Token::CloseParen,
            b'+' => Token::Plus,
            b'^' => Token::Caret,
            b'-' if second != b'>' => Token::Minus,
            b'*' if second != b'*' => Token::Star,
            b'a'..=b'z' if ends_word(second) => Token::Word,
            b'0'..=b'9' => {
                while self.byte(end).is_ascii_digit() {
                    end += 1;
                }
                (ends_word(self.byte(end)) && end - start <= NUMBER_BYTES).then_some(Token::Number)?
            }
            _ => return None,
        };
        self.offset = end;
        Some((token, Span::new(start, end)))
    }

    pub(super) fn next(&mut self) -> Result<(Token, Span)> {
        let is_minibex = self.format == Format::Minibex;
        let last_end = self.offset;
        loop {
            let start = self.skip(self.offset, |byte| matches!(byte, b' ' | b'\t'..=b'\r'));
            let (token, end) = match (self.byte(start), self.byte(start + 1)) {
                (b'a'..=b'z' | b'A'..=b'Z' | b'_', _) => self.name(start)?,
                (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => (Token::Number, self.number(start)?),
                (b'.', b'*') => (Token::Star, start + 2),
                (b'.', b'/') => (Token::Slash, start + 2),
                (b'.', b'^') => (Token::Caret, start + 2),
                (b'.', b'.') => return Err(dotted_range(start)),
                (b'(', _) => (Token::OpenParen, start + 1),
                (b')', _) => (Token::CloseParen, start + 1),
                (b'[', _) => (Token::OpenBracket, start + 1),
                (b']', _) => (Token::CloseBracket, start + 1),
                (b'{', _) => (Token::OpenBrace, start + 1),
                (b'}', _) => (Token::CloseBrace, start + 1),
                (b'+', _) => (Token::Plus, start + 1),
                (b'-', b'>') => (Token::Arrow, start + 2),
                (b'-', _) => (Token::Minus, start + 1),
                (b'*', b'*') => (Token::Caret, start + 2),
                (b'*', _) => (Token::Star, start + 1),
                (b'^', _) => (Token::Caret, start + 1),
                (b'\'', _) => (Token::Quote, start + 1),
                (b'|', _) => (Token::Bar, start + 1),
                (b',', _) => (Token::Comma, start + 1),
                (b':', _) => (Token::Colon, start + 1),
                (b';', _) => (Token::Semicolon, start + 1),
                (b'=', b'=') => (Token::DoubleEquals, start + 2),
                (b'=', _) => (Token::Equals, start + 1),
                (b'!' | b'~', b'=') | (b'<', b'>') => (Token::Differs, start + 2),
                (b'<', b'=') => (Token::AtMost, start + 2),
                (b'<', _) => (Token::Less, start + 1),
                (b'>', b'=') => (Token::AtLeast, start + 2),
                (b'>', _) => (Token::Greater, start + 1),
                (b'#', next) if is_minibex && next.is_ascii_hexdigit() => {
                    (Token::Bits, self.word(start + 1)?)
                }
                (b'#', _) | (b'/', b'/' | b'*') => {
                    (self.offset, self.has_passed_comment) = (self.comment(start)?, true);
                    continue;
                }
                (b'/', _) => (Token::Slash, start + 1),
                _ => match self.text[start..].chars().next() {
                    // What is missing at the end belongs right after the last token.
                    None => return Ok((Token::End, Span::new(last_end, last_end))),
                    Some(c @ ('\u{a0}' | '\u{2007}' | '\u{202f}')) => {
                        self.offset = start + c.len_utf8();
                        continue;
                    }
                    Some(c) if is_letter(c) => self.name(start)?,
                    Some(c) => {
                        let end = start + c.len_utf8();
                        (symbol(c).map_err(|fault| fault.at(Span::new(start, end)))?, end)
                    }
                },
            };
            self.offset = end;
            return Ok((token, Span::new(start, end)));
        }
    }

    #[inline]
    fn name(&self, start: usize) -> Result<(Token, usize)> {
        let (mut token, mut end) = (Token::Word, self.word(start)?);
        while self.byte(end) == b'.' && self.byte(end + 1).is_ascii_alphabetic() {
            (token, end) = (Token::Qualified, self.word(end + 1)?);
        }
        Ok((token, check_length("name", start, end, NAME_BYTES)?))
    }

    #[inline]
    fn word(&self, start: usize) -> Result<usize> {
        let mut end = self.skip(start, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !self.byte(end).is_ascii() {
            end += self.text[end..].find(|c| !continues_name(c)).unwrap_or(self.text.len() - end);
        }
        check_length("name", start, end, NAME_BYTES)
    }

    fn number(&self, start: usize) -> Result<usize> {
        let digits = |from| self.skip(from, |byte| byte.is_ascii_digit());
        let mut end = digits(start);
        if self.byte(end) == b'.' {
            if self.byte(end + 1) == b'.' && !matches!(self.byte(end + 2), b'*' | b'/' | b'^') {
                return Err(dotted_range(end));
            }
            end = digits(end + 1);
        }
        if matches!(self.byte(end), b'e' | b'E') {
            let exponent = end + 1;
            let sign = match self.byte(exponent) {
                b'+' | b'-' => 1,
                _ if self.text[exponent..].starts_with('−') => '−'.len_utf8(),
                _ => 0,
            };
            if self.byte(exponent + sign).is_ascii_digit() {
                end = digits(exponent + sign);
            }
        }
        check_length("number", start, end, NUMBER_BYTES)
    }

    /// The end of the comment that starts here.
    #[inline(never)]
    fn comment(&self, start: usize) -> Result<usize> {
        let is_hash = self.byte(start) == b'#';
        let opening = Span::new(start, start + if is_hash { 1 } else { 2 });
        let fault = |message, hint| Fault::new(message).hint(hint).at(opening);
        match self.format {
            Format::Minibex if is_hash => Err(fault(
                "`#` does not start a comment in Minibex",
                "remove the comment or write `//`; or, if this is a RealPaver model, name it `.rp` or give its format",
            )),
            Format::RealPaver if !is_hash => Err(fault(
                "this does not start a comment in RealPaver",
                "write `#`, or `floor(a/b)` to divide; or, if this is a Minibex model, name it `.bch` or give its format",
            )),
            _ if !is_hash && self.byte(start + 1) == b'*' => match self.text[start + 2..].find("*/") {
                Some(length) => Ok(start + length + 4),
                None => Err(fault("this comment is never closed", "close it with `*/`")),
            },
            _ => Ok(self.skip(start, |byte| !matches!(byte, b'\n' | b'\r'))),
        }
    }
}

#[inline]
fn check_length(what: &str, start: usize, end: usize, limit: usize) -> Result<usize> {
    if end - start > limit { Err(overlong(what, limit).at(Span::new(start, end))) } else { Ok(end) }
}

#[cold]
fn overlong(what: &str, limit: usize) -> Fault {
    Fault::new(format!("this {what} is longer than {limit} characters"))
}

#[cold]
fn dotted_range(start: usize) -> Fault {
    Fault::new("`..` does not make a range")
        .hint("write an interval as `[-2, 2]`")
        .at(Span::new(start, start + 2))
}
