//! Strategies: model-independent descriptions of contractors, with one text form.

mod macros;
mod options;
mod plugin;
mod registry;
mod text;

use std::fmt;
use std::sync::Arc;

pub use options::{OptionInfo, OptionValue, Options, check_range, one_of};
pub use plugin::{Parts, Plugin};
pub use registry::{RegistryError, plugins, register};
pub use text::ParseStrategyError;

use crate::{BuildError, Context, Fixpoint, seq};

type Recipe = dyn Fn(&[Strategy], &mut Context<'_>) -> Result<Parts, BuildError> + Send + Sync;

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
    /// The options that were given, as text.
    options: Vec<(&'static str, String)>,
    recipe: Box<Recipe>,
}

impl Strategy {
    #[doc(hidden)]
    pub fn __from_options<O: Options>(options: O, inner: Vec<Strategy>) -> Self {
        let (name, given) = (O::NAME.to_owned(), options.given());
        let recipe = move |inner: &[Strategy], context: &mut Context<'_>| {
            let checked = options.check().and_then(|()| plugin::check_arity(&O::ARITY, inner.len()));
            checked.map_err(|message| BuildError::new(message).inside(O::NAME))?;
            options.build(inner, context)
        };
        Self(Arc::new(Description {
            name,
            is_closure: false,
            inner,
            options: given,
            recipe: Box::new(recipe),
        }))
    }

    pub(crate) fn from_closure(
        name: &str,
        recipe: impl Fn(&mut Context<'_>) -> Result<Parts, BuildError> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(Description {
            name: name.to_owned(),
            is_closure: true,
            inner: Vec::new(),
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

    pub(crate) fn parts(&self, context: &mut Context<'_>) -> Result<Parts, BuildError> {
        (self.0.recipe)(&self.0.inner, context)
    }
}

/// Strategies are equal if they are written the same; one that holds a closure equals only its clones.
impl PartialEq for Strategy {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        let holds_closure =
            |d: &Description| d.is_closure || d.options.iter().any(|(_, v)| v.starts_with('<'));
        Arc::ptr_eq(&self.0, &other.0)
            || !holds_closure(a)
                && !holds_closure(b)
                && (&a.name, &a.options, &a.inner) == (&b.name, &b.options, &b.inner)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Description { name, is_closure, inner, options, .. } = &*self.0;
        if *is_closure {
            return write!(f, "<{name}>");
        }
        let options = options.iter().map(|(key, value)| format!("{key}={value}"));
        let arguments: Vec<String> = inner.iter().map(Self::to_string).chain(options).collect();
        if arguments.is_empty() { f.write_str(name) } else { write!(f, "{name}({})", arguments.join(", ")) }
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
