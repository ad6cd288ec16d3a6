//! The two languages, and how to tell them apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A modelling language. Its text form is `minibex` or `realpaver`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The language of Ibex, in files that end in `.bch` or `.mbx`.
    Minibex,
    /// The language of RealPaver 1.1, in files that end in `.rp`.
    RealPaver,
}

/// The text names no [`Format`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown format `{0}`: expected `minibex` or `realpaver`")]
pub struct ParseFormatError(String);

impl FromStr for Format {
    type Err = ParseFormatError;

    /// Accepts a language's name or one of its extensions, in any case.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "minibex" | "bch" | "mbx" => Ok(Self::Minibex),
            "realpaver" | "rp" => Ok(Self::RealPaver),
            _ => Err(ParseFormatError(text.to_owned())),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Minibex => "minibex",
            Self::RealPaver => "realpaver",
        })
    }
}

impl Format {
    pub(crate) fn detect(name: &str, text: &str) -> Self {
        let extension = Path::new(name).extension().and_then(|extension| extension.to_str());
        extension.and_then(|it| it.parse().ok()).unwrap_or_else(|| Self::of_content(text))
    }

    /// Only Minibex ends with `end`. Other signs matter for text that is cut short, and for a
    /// RealPaver comment that happens to end with that word.
    fn of_content(text: &str) -> Self {
        let mut last_code = "";
        let mut has_double_equals = false;
        for line in text.split(['\n', '\r']) {
            let code = &line[..hash_comment(line).unwrap_or(line.len())];
            if code.contains("//") || code.contains("/*") {
                return Self::Minibex;
            }
            if code.len() < line.len() {
                return Self::RealPaver;
            }
            has_double_equals |= code.contains("==");
            if !code.trim().is_empty() {
                last_code = code;
            }
        }
        let is_separator = |c: char| !c.is_ascii_alphanumeric() && c != '_';
        let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
        if last_code.trim_end().rsplit(is_separator).next().is_some_and(|word| is(word, "end")) {
            return Self::Minibex;
        }
        // In RealPaver, a `;` closes a section.
        let sections = ["constants", "variables", "aliases", "functions", "constraints", "objectives"];
        let mut first_words =
            text.split(';').filter_map(|part| part.split(is_separator).find(|word| !word.is_empty()));
        if has_double_equals || first_words.all(|word| sections.iter().any(|it| is(word, it))) {
            Self::RealPaver
        } else {
            Self::Minibex
        }
    }
}

/// Where a RealPaver comment starts. In Minibex, `#` starts the bit pattern of a double.
fn hash_comment(line: &str) -> Option<usize> {
    line.match_indices('#').map(|(offset, _)| offset).find(|&offset| {
        let digits = line[offset + 1..].bytes().take_while(u8::is_ascii_hexdigit).count();
        let is_operand = line[..offset].trim_end().ends_with(['=', '[', '(', '+', '-', '*', '/']);
        digits != 16 && !(digits > 0 && is_operand)
    })
}
