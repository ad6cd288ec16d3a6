//! Catches panics quietly, because shrinking repeats one hundreds of times.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// While this thread is inside `catch`, the place of its last panic.
    static PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The result of `body`, or the message and place of its panic. Other panics print as before.
pub(crate) fn catch<T>(body: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.location() {
            Some(place) if PLACE.try_with(|place| place.borrow().is_some()) == Ok(true) => {
                PLACE.set(Some(format!(" at {place}")));
            }
            _ => previous(info),
        }));
    });
    let outer = PLACE.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    let place = PLACE.replace(outer).unwrap_or_default();
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let message = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("panicked{place}: {message}")
    })
}
