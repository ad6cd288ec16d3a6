//! The functions that model text and checkpoints can name, beside the built-in ones.

use std::sync::{Mutex, PoisonError};

use super::Function;

inventory::collect!(Function);

static REGISTERED: Mutex<Vec<Function>> = Mutex::new(Vec::new());

impl Function {
    /// Every registered function, sorted by name. Those of [`Unary`](crate::Unary) and
    /// [`Binary`](crate::Binary) are not among them. A program's own function takes the place of one of boxshave's
    /// with the same name and number of arguments, so that a new release cannot break it.
    pub fn registered() -> Vec<Self> {
        let mut all: Vec<Self> = inventory::iter::<Self>.into_iter().copied().collect();
        all.extend(REGISTERED.lock().unwrap_or_else(PoisonError::into_inner).iter());
        all.sort_by_key(|function| (function.name(), function.arity(), function.0.origin));
        all.dedup();
        let is_bundled = |function: &Self| function.0.origin.starts_with("boxshave_");
        let own: Vec<Self> = all.iter().copied().filter(|function| !is_bundled(function)).collect();
        all.retain(|it| !(is_bundled(it) && own.iter().any(|own| own.answers_to(it.name(), it.arity()))));
        all
    }

    /// The registered function with this name, in any case, and this number of arguments.
    ///
    /// # Errors
    /// A message, if there is none or there are two.
    pub fn find(name: &str, arity: usize) -> Result<Self, String> {
        let mut found = Self::registered();
        found.retain(|function| function.answers_to(name, arity));
        match found[..] {
            [] => Err(format!("no function `{name}` of {arity} arguments is registered in this program")),
            [only] => Ok(only),
            [first, second, ..] => Err(format!(
                "two functions are named `{name}`: one in `{}` and one in `{}`",
                first.0.origin, second.0.origin
            )),
        }
    }

    fn answers_to(self, name: &str, arity: usize) -> bool {
        self.name().eq_ignore_ascii_case(name) && self.arity() == arity
    }

    /// Registers it by hand, for platforms where `inventory` finds nothing. Twice does no harm.
    pub fn register(self) {
        REGISTERED.lock().unwrap_or_else(PoisonError::into_inner).push(self);
    }
}
