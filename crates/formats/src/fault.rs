//! A problem found in a text, before it is given a line and a column.

use std::borrow::Cow;
use std::ops::Range;

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// A range of bytes. The limit on file size keeps offsets within 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.start) }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Boxed, so that results stay small on the path where nothing fails.
#[derive(Debug)]
pub(crate) struct Fault(pub(crate) Box<Details>);

#[derive(Debug, Default)]
pub(crate) struct Details {
    pub(crate) message: Cow<'static, str>,
    pub(crate) hint: Option<Cow<'static, str>>,
    pub(crate) notes: Vec<String>,
    pub(crate) span: Option<Span>,
    /// Whether a number such as `1,5` in the span would explain it.
    pub(crate) suspects_comma: bool,
}

impl Fault {
    #[cold]
    pub(crate) fn new(message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    pub(crate) fn hint(mut self, hint: impl Into<Cow<'static, str>>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Adds context. Only the innermost few notes are kept.
    pub(crate) fn note(mut self, note: String) -> Self {
        if self.0.notes.len() < 4 {
            self.0.notes.push(note);
        }
        self
    }

    /// Places the fault, unless it already has a more precise place.
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn suspect_comma(mut self) -> Self {
        self.0.suspects_comma = true;
        self
    }
}
