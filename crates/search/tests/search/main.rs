//! What a search promises: no solution is lost, and no proof is false.

mod continua;
mod control;
mod discrete;
mod invariance;
mod large;
mod planted;
mod proofs;
mod quantifiers;
mod relations;
mod sets;
mod structure;
mod support;
