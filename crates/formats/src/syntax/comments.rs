//! Tells Python's floor division from the comment that `//` starts.

use super::{Doubt, Parser};
use crate::fault::Span;

pub(super) const FLOOR_DIVISION: &str = "`//` starts a comment; a floor division is written `floor(a/b)`";

impl Parser<'_> {
    #[cold]
    pub(super) fn doubt_comment(&mut self) {
        if let Some(slashes) = self.floor_division() {
            self.doubts.warn(Doubt::Comment, slashes, "the rest of this line is ignored", FLOOR_DIVISION);
        }
    }

    /// The `//` right after the last token, if it may be meant to divide. Files have many comments, so there it
    /// must be followed by what looks like the end of a statement.
    pub(super) fn floor_division(&self) -> Option<Span> {
        let text = self.lexer.text;
        let rest = text[self.previous.range().end..].trim_start_matches([' ', '\t', '\u{a0}']);
        let line = rest.strip_prefix("//")?.split(['\n', '\r']).next()?;
        let divisor = line.split("//").next()?.trim();
        let ends_statement =
            divisor.starts_with(|c: char| c.is_alphanumeric() || c == '(') && divisor.ends_with(';');
        let start = text.len() - rest.len();
        (self.follows_operand() && (self.is_typed() || ends_statement)).then(|| Span::new(start, start + 2))
    }

    fn follows_operand(&self) -> bool {
        let previous = self.text(self.previous);
        previous.ends_with(|c: char| c.is_alphanumeric() || ".)]_|'".contains(c))
            && (previous == "pi" || !self.is_reserved(previous))
    }
}
