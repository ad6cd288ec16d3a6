//! Strategies: model-independent descriptions of contractors, with one text form.

mod macros;
mod options;
mod plugin;
mod registry;
mod text;
mod values;

use std::fmt;
use std::sync::Arc;

pub use options::{OptionInfo, Options, check_range, one_of};
pub use plugin::{Built, Plugin};
pub use registry::{RegistryError, plugins, register};
pub use text::ParseStrategyError;
pub use values::{OptionValue, VarName};

use crate::{BuildError, Context, Fixpoint, seq};

type Recipe = dyn Fn(&[Strategy], &mut Context<'_>) -> Result<Built, BuildError> + Send + Sync;

/// Which contractors to run and how. It is cheap to clone and belongs to no model.
///
/// It prints in the text form that [`str::parse`] and `--strategy` read. A part made from a closure
/// has no text form, and prints its name in angle brackets.
#[derive(Clone)]
pub struct Strategy(Arc<Description>);

struct Description {
    name: String,
    is_closure: bool,
    inner: Vec<Strategy>,
    arguments: Vec<String>,
    /// The options that were given, as text.
    options: Vec<(&'static str, String)>,
    recipe: Box<Recipe>,
}

impl Description {
    fn has_closure(&self) -> bool {
        self.is_closure || self.options.iter().any(|(_, value)| value.starts_with('<'))
    }
}

impl Strategy {
    #[doc(hidden)]
    pub fn __from_options<O: Options>(options: O, inner: Vec<Strategy>) -> Self {
        let (name, arguments, given) = (O::NAME.to_owned(), options.arguments(), options.given());
        let recipe = move |inner: &[Strategy], context: &mut Context<'_>| {
            let checked = options.check().and_then(|()| plugin::check_arity(&O::ARITY, inner.len()));
            checked.map_err(|message| BuildError::new(message).inside(O::NAME))?;
            options.build(inner, context)
        };
        Self(Arc::new(Description {
            name,
            is_closure: false,
            inner,
            arguments,
            options: given,
            recipe: Box::new(recipe),
        }))
    }

    pub(crate) fn from_closure(
        name: &str,
        recipe: impl Fn(&mut Context<'_>) -> Result<Built, BuildError> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(Description {
            name: name.to_owned(),
            is_closure: true,
            inner: Vec::new(),
            arguments: Vec::new(),
            options: Vec::new(),
            recipe: Box::new(move |_, context| recipe(context)),
        }))
    }

    /// This strategy and then `next`: [`seq`] of the two.
    #[must_use]
    pub fn then(self, next: impl Into<Strategy>) -> Self {
        let is_seq = self.0.name == "seq" && !self.0.is_closure;
        let first = if is_seq { self.0.inner.clone() } else { vec![self] };
        seq(first.into_iter().chain([next.into()]))
    }

    /// This strategy, repeated until no domain shrinks by more than the share `ratio`.
    #[must_use]
    pub fn fixpoint(self, ratio: f64) -> Self {
        Fixpoint::default().ratio(ratio).of(self)
    }

    #[cfg(feature = "serde")]
    fn holds_closure(&self) -> bool {
        self.0.has_closure() || self.0.inner.iter().any(Self::holds_closure)
    }

    pub(crate) fn parts(&self, context: &mut Context<'_>) -> Result<Built, BuildError> {
        (self.0.recipe)(&self.0.inner, context)
    }
}

/// So that a reference will do wherever a strategy is taken.
impl From<&Strategy> for Strategy {
    fn from(strategy: &Self) -> Self {
        strategy.clone()
    }
}

/// As its text. One that holds a closure has none, and is an error.
#[cfg(feature = "serde")]
impl serde::Serialize for Strategy {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.holds_closure() {
            return Err(serde::ser::Error::custom(format!("`{self}` holds a closure, which has no text")));
        }
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Strategy {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// Strategies are equal if they are written the same; one that holds a closure equals only its clones.
impl PartialEq for Strategy {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        Arc::ptr_eq(&self.0, &other.0)
            || !a.has_closure()
                && !b.has_closure()
                && (&a.name, &a.arguments, &a.options, &a.inner)
                    == (&b.name, &b.arguments, &b.options, &b.inner)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Description { name, is_closure, inner, arguments, options, .. } = &*self.0;
        if *is_closure {
            return write!(f, "<{name}>");
        }
        let options = options.iter().map(|(key, value)| format!("{key}={value}"));
        let arguments: Vec<String> =
            inner.iter().map(Self::to_string).chain(arguments.iter().cloned()).chain(options).collect();
        if arguments.is_empty() { f.write_str(name) } else { write!(f, "{name}({})", arguments.join(", ")) }
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
