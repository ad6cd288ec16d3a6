//! Symbolic rewrites for where interval evaluation sees nothing: at poles and far from the origin.
//!
//! Each rewrite gives equations that every solution satisfies. They may have more solutions than the
//! model, so they serve to refute boxes and never to prove a root.
//!
//! This crate is a part of boxshave's solver, and `boxshave` does not export it.
#![doc(hidden)] // No part of the API.

mod chart;
mod consequences;
mod graph;
mod numerators;
mod polynomial;

pub use chart::homogenised;
pub use numerators::Numerators;
