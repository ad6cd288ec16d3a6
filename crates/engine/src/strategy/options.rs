//! Typed options of plugins, and their text.

use std::fmt::Debug;
use std::ops::{RangeBounds, RangeInclusive};

use super::Built;
use crate::{BuildError, Context, Strategy};

/// Looks `text` up among named choices, for an [`OptionValue`](crate::OptionValue) that is an enum.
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
pub trait Options: Sized + Send + Sync + 'static {
    const NAME: &'static str;
    /// How many inner strategies it takes.
    const ARITY: RangeInclusive<usize>;

    /// The names of the values that it takes in order.
    const PARAMETERS: &'static [&'static str];

    /// The default options, with these arguments. An error has the position of the one at fault.
    fn from_arguments(arguments: &[&str]) -> Result<Self, (usize, String)>;
    fn arguments(&self) -> Vec<String>;
    fn describe() -> Vec<OptionInfo>;
    fn given(&self) -> Vec<(&'static str, String)>;
    fn set(&mut self, name: &str, text: &str) -> Result<(), String>;
    fn check(&self) -> Result<(), String>;
    fn build(&self, inner: &[Strategy], context: &mut Context<'_>) -> Result<Built, BuildError>;
}

#[doc(hidden)]
pub fn check_range<T: PartialOrd + Debug>(
    name: &str,
    value: &T,
    range: impl RangeBounds<T> + Debug,
) -> Result<(), String> {
    if range.contains(value) { Ok(()) } else { Err(format!("`{name}` must be in {range:?}, not {value:?}")) }
}
