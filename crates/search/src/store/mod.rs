//! What a search knows, as plain data in memory and in files. Nothing here runs a search.

pub(crate) mod checkpoint;
pub(crate) mod findings;
mod node;
pub(crate) mod precision;
pub(crate) mod replace;
pub(crate) mod state;

pub(crate) use node::Node;
