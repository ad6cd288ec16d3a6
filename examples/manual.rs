//! Pages of the manual, included so that their code runs as doctests.
#![cfg(doctest)]

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("../crates/README.md")]
mod readme_of_crates {}

#[doc = include_str!("../docs/architecture.md")]
mod architecture {}

#[doc = include_str!("../docs/checkpoints.md")]
mod checkpoints {}

#[doc = include_str!("../docs/contractors.md")]
mod contractors {}

#[doc = include_str!("../docs/functions.md")]
mod functions {}

#[doc = include_str!("../docs/modelling.md")]
mod modelling {}

#[doc = include_str!("../docs/sets.md")]
mod sets {}

#[doc = include_str!("../docs/snapshots.md")]
mod snapshots {}

#[doc = include_str!("../docs/strategies.md")]
mod strategies {}
