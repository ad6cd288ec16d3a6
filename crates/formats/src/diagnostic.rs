//! Errors and warnings as people read them.

use std::ops::Range;
use std::{fmt, io};

use codespan_reporting::diagnostic::{self, Label, Severity};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Chars, Config};

use crate::fault::{Details, Fault};

/// How many characters of a long line are shown before a fault, and from its start on.
const SHOWN: (usize, usize) = (40, 60);
const ELLIPSIS: &str = "...";

#[derive(Clone, Debug)]
struct Diagnostic {
    name: String,
    message: String,
    hint: Option<String>,
    notes: Vec<String>,
    place: Option<Place>,
}

#[derive(Clone, Debug)]
struct Place {
    line: usize,
    column: usize,
    excerpt: String,
    underlined: Range<usize>,
}

impl Place {
    fn new(text: &str, span: Range<usize>) -> Self {
        let (before, after) = text.split_at(span.start);
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = after.split(['\n', '\r']).next().unwrap_or_default();

        let from = before.char_indices().nth_back(SHOWN.0).map_or(0, |(offset, _)| offset);
        let to = after.char_indices().nth(SHOWN.1).map_or(after.len(), |(offset, _)| offset);
        let cut = |is_cut| if is_cut { ELLIPSIS } else { "" };
        let head = printable(&[cut(from > 0), &before[from..]].concat());
        let (fault, tail) = after[..to].split_at(span.len().min(to));
        let fault = printable(fault);
        Self {
            line,
            column: before.chars().count() + 1,
            underlined: head.len()..head.len() + fault.len(),
            excerpt: [&head, &fault, &printable(tail), cut(to < after.len())].concat(),
        }
    }
}

impl Diagnostic {
    fn new(fault: Fault, name: &str, text: &str) -> Self {
        let Details { message, hint, notes, span, .. } = *fault.0;
        Self {
            name: printable(name),
            message: printable(&message),
            hint: hint.map(Into::into),
            notes,
            place: span.map(|span| Place::new(text, span.range())),
        }
    }

    fn render(&self, severity: Severity, color: bool) -> String {
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        let hint = self.hint.iter().map(|hint| format!("help: {hint}"));
        let underline = self.place.iter().map(|it| Label::primary((), it.underlined.clone()));
        let report = diagnostic::Diagnostic::new(severity)
            .with_message(&self.message)
            .with_labels_iter(underline)
            .with_notes_iter(notes.chain(hint));
        let config = Config { chars: Chars::ascii(), ..Config::default() };
        let mut output = if color { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut output, &config, self, &report) {
            Ok(()) => String::from_utf8_lossy(output.as_slice()).trim_end().to_owned(),
            Err(_) => self.message.clone(),
        }
    }

    fn place(&self) -> Result<&Place, files::Error> {
        self.place.as_ref().ok_or(files::Error::FileMissing)
    }
}

/// The excerpt is the whole file, but it bears the line and column of the original.
impl<'a> Files<'a> for Diagnostic {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.place()?.excerpt)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.place()?.excerpt.len())
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(self.place()?.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.place()?.column)
    }
}

/// Replaces what would steer a terminal.
fn printable(text: &str) -> String {
    let steers = |c: char| {
        (c.is_control() && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(steers, "\u{fffd}")
}

/// Why a model could not be read. It displays as a whole diagnostic, starting with `error:`.
#[derive(Debug)]
pub struct ReadError(Box<Diagnostic>);

impl ReadError {
    pub(crate) fn new(fault: Fault, name: &str, text: &str) -> Self {
        Self(Box::new(Diagnostic::new(fault, name, text)))
    }

    pub(crate) fn io(name: &str, error: &io::Error) -> Self {
        Self::new(Fault::new(format!("cannot read `{name}`: {error}")), name, "")
    }

    /// The line, counting from 1. There is none if the input as a whole is at fault.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column in characters, counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The whole diagnostic, with or without terminal colours, and with no final newline.
    pub fn render(&self, color: bool) -> String {
        self.0.render(Severity::Error, color)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for ReadError {}

/// Text that was read, but may not mean what its author meant. It displays as a whole diagnostic,
/// starting with `warning:`.
#[derive(Clone, Debug)]
pub struct Warning(Diagnostic);

impl Warning {
    pub(crate) fn new(fault: Fault, name: &str, text: &str) -> Self {
        Self(Diagnostic::new(fault, name, text))
    }

    /// The line, counting from 1.
    pub fn line(&self) -> usize {
        self.0.place.as_ref().map_or(1, |place| place.line)
    }

    /// The column in characters, counting from 1.
    pub fn column(&self) -> usize {
        self.0.place.as_ref().map_or(1, |place| place.column)
    }

    /// What is doubtful, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The whole diagnostic, with or without terminal colours, and with no final newline.
    pub fn render(&self, color: bool) -> String {
        self.0.render(Severity::Warning, color)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}
