//! The readers, through their public API.

mod bundled;
mod constants;
mod departures;
mod diagnostics;
mod inputs;
mod integers;
mod limits;
mod minibex;
mod misreads;
mod mutation;
mod peers;
mod quantifiers;
mod realpaver;
mod support;
mod typed;
