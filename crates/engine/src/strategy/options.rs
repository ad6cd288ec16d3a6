//! Typed options of plugins, and their text.

use std::fmt::Debug;
use std::ops::{RangeBounds, RangeInclusive};

use super::Parts;
use crate::{BuildError, Context, Strategy};

/// A type that an option of [`register_contractor!`](crate::register_contractor) can have.
pub trait OptionValue: Clone + Debug + Send + Sync {
    /// Reads the text after `=`, which has no spaces, commas, parentheses or `=`.
    ///
    /// # Errors
    /// A message that says what was expected.
    fn from_text(text: &str) -> Result<Self, String>;

    /// The text that [`from_text`](Self::from_text) reads back.
    fn to_text(&self) -> String;
}

macro_rules! standard_values {
    ($($expected:literal: $($type:ty),*;)*) => {$($(
        impl OptionValue for $type {
            fn from_text(text: &str) -> Result<Self, String> {
                text.parse().map_err(|_| concat!("expected ", $expected).to_owned())
            }

            fn to_text(&self) -> String {
                format!("{self:?}")
            }
        }
    )*)*};
}

standard_values! {
    "a number": f64;
    "a whole number": i32, i64;
    "a whole number that is not negative": u32, u64, usize;
    "`true` or `false`": bool;
}

/// Looks `text` up among named choices, for an [`OptionValue`] that is an enum.
///
/// # Errors
/// A message that lists the choices and suggests the nearest.
pub fn one_of<T: Clone>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| *name == text);
    found.map(|(_, value)| value.clone()).ok_or_else(|| suggest(text, choices.iter().map(|(name, _)| *name)))
}

/// Says what to write in place of a word that is none of `known`.
pub(super) fn suggest<'a>(word: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let distances = known.clone().map(|name| (strsim::damerau_levenshtein(&word, name), name));
    match distances.min() {
        None => "it takes none".to_owned(),
        Some((distance, name)) if distance <= name.len().div_ceil(2) => format!("did you mean `{name}`?"),
        Some(_) => format!("expected one of {}", known.collect::<Vec<_>>().join(", ")),
    }
}

/// One option of a [`Plugin`](crate::Plugin).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name.
    pub name: &'static str,
    /// What it sets.
    pub summary: &'static str,
    /// The default value, as text.
    pub default: String,
}

impl OptionInfo {
    #[doc(hidden)]
    pub fn __new(name: &'static str, summary: &'static str, default: String) -> Self {
        Self { name, summary: summary.trim(), default }
    }
}

#[doc(hidden)]
pub trait Options: Default + Send + Sync + 'static {
    const NAME: &'static str;
    /// How many inner strategies it takes.
    const ARITY: RangeInclusive<usize>;

    fn describe() -> Vec<OptionInfo>;
    fn given(&self) -> Vec<(&'static str, String)>;
    fn set(&mut self, name: &str, text: &str) -> Result<(), String>;
    fn check(&self) -> Result<(), String>;
    fn build(&self, inner: &[Strategy], context: &mut Context<'_>) -> Result<Parts, BuildError>;
}

#[doc(hidden)]
pub fn check_range<T: PartialOrd + Debug>(
    name: &str,
    value: &T,
    range: impl RangeBounds<T> + Debug,
) -> Result<(), String> {
    if range.contains(value) { Ok(()) } else { Err(format!("`{name}` must be in {range:?}, not {value:?}")) }
}
