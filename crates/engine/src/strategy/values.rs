//! The types that an option or an argument of a plugin can have, and their text.

use std::fmt::Debug;

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::{BuildError, Model};

/// A type that an option of [`register_contractor!`](crate::register_contractor) can have.
pub trait OptionValue: Clone + Debug + Send + Sync {
    /// Reads the text of one value. It has no spaces, commas, parentheses or `=`, except inside
    /// brackets or double quotes.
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

/// A word, or any text in double quotes, in which a quote is written twice.
impl OptionValue for String {
    fn from_text(text: &str) -> Result<Self, String> {
        match text.strip_prefix('"').map(|rest| rest.strip_suffix('"')) {
            None => Ok(text.to_owned()),
            Some(Some(quoted)) => Ok(quoted.replace("\"\"", "\"")),
            Some(None) => Err("expected a closing `\"` at the end".to_owned()),
        }
    }

    fn to_text(&self) -> String {
        let is_word = !self.is_empty() && self.chars().all(|it| it.is_alphanumeric() || "_-./".contains(it));
        if is_word { self.clone() } else { format!("\"{}\"", self.replace('"', "\"\"")) }
    }
}

/// A decimal or `[lo, hi]`, rounded outward.
impl OptionValue for Interval {
    fn from_text(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "expected a number or an interval such as `[0, 1]`".to_owned())
    }

    fn to_text(&self) -> String {
        // The shortest decimal that rounds outward to the bound is that of the next float inward.
        let bound = |x: f64, inward: f64, side: fn(Self) -> f64| {
            let mut texts = [format!("{x:?}"), format!("{inward:?}"), format!("{x:.1100}")];
            texts.sort_by_key(String::len);
            let reads_back = |text: &String| text.parse().is_ok_and(|it| side(it) == x);
            texts.into_iter().find(reads_back).unwrap_or_else(|| format!("{x}"))
        };
        let (lo, hi) = (self.lo(), self.hi());
        let short =
            format!("[{}, {}]", bound(lo, lo.next_up(), Self::lo), bound(hi, hi.next_down(), Self::hi));
        if short.parse() == Ok(*self) { short } else { format!("{self:.800}") }
    }
}

/// A variable of whichever model the strategy is built for. Make one from a [`Var`] or from a name.
/// In text it is the name, or `#` and the position from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VarName(String);

impl VarName {
    /// The variable in this model.
    ///
    /// # Errors
    /// If the model has none such.
    pub fn find(&self, model: &Model) -> Result<Var, BuildError> {
        let by_position = || model.vars().nth(self.0.strip_prefix('#')?.parse().ok()?);
        let found = model.find(&self.0).or_else(by_position);
        found.ok_or_else(|| BuildError::new(format!("the model has no variable `{}`", self.0)))
    }
}

impl From<Var> for VarName {
    fn from(var: Var) -> Self {
        Self(format!("#{}", var.index()))
    }
}

impl From<&str> for VarName {
    fn from(name: &str) -> Self {
        Self(name.to_owned())
    }
}

impl OptionValue for VarName {
    fn from_text(text: &str) -> Result<Self, String> {
        String::from_text(text).map(Self)
    }

    fn to_text(&self) -> String {
        let stands_alone =
            !self.0.starts_with(['"', '<']) && super::text::value_length(&self.0) == self.0.len();
        if stands_alone && !self.0.is_empty() { self.0.clone() } else { self.0.to_text() }
    }
}
