//! The readers, through their public API.

mod bundled;
mod departures;
mod diagnostics;
mod inputs;
mod limits;
mod minibex;
mod mutation;
mod realpaver;
mod support;
