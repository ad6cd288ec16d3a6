//! Symbolic rewrites for where interval evaluation sees nothing: at poles, on boundaries, in iterations and far from
//! the origin.
//!
//! Numerators, their consequences and their projective forms are equations that every solution satisfies. They may
//! have more solutions than the model, so they serve to refute boxes and never to prove a root.
//!
//! This crate is a part of boxshave's solver, and `boxshave` does not export it.
#![doc(hidden)] // No part of the API.

mod basis;
mod chart;
mod consequences;
mod graph;
mod identities;
mod lifting;
mod numerators;
mod polynomial;

pub use chart::homogenised;
pub use graph::with_shared_parts;
pub use identities::generators;
pub use lifting::Lifting;
pub use numerators::Numerators;
