//! Tests of the kit itself, and of the built-in plugins under it.

mod builtin;
mod checker;
mod consistency;
mod kernel;
mod macros;
mod outside;
