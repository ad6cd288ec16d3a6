//! Runs the real executable, as a user would.

#![cfg(feature = "cli")]

mod answers;
mod asked;
mod checkpoints;
mod commands;
mod errors;
mod files;
mod functions;
mod human;
mod library;
mod machine;
mod plot;
mod posted;
#[cfg(target_os = "linux")]
mod process;
mod support;
