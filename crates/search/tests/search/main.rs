//! What a search promises: no solution is lost, and no proof is false.

mod continua;
mod control;
mod discrete;
mod invariance;
mod planted;
mod proofs;
mod relations;
mod structure;
mod support;
