//! The command line, for any binary to offer with its own plugins in it.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     boxshave::cli::main()
//! }
//! ```

mod commands;
mod destination;
mod digits;
mod failure;
mod input;
mod limits;
mod output;
mod plot;
mod quantifiers;
mod run;
mod saving;
mod settings;
mod terminal;
mod text;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use commands::CommandLine;
pub use output::report;

/// Runs the command line on the process's arguments, and returns its exit code: 0 if all went
/// well, 1 for a bad model, file or plugin, 2 for bad usage, and 3 if a search stopped early.
///
/// It takes over Ctrl-C and SIGTERM and leaves memory for the system to free, so the process
/// should end when it returns.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// As [`main`], on these arguments. The first is the program's name.
#[doc(hidden)] // For the Python package alone.
pub fn main_with(arguments: Vec<OsString>) -> ExitCode {
    crate::register_built_ins();
    match CommandLine::try_parse_from(&arguments) {
        Ok(command_line) => {
            command_line.run(arguments[0].as_ref()).unwrap_or_else(|failure| failure.report())
        }
        Err(help_or_error) => {
            // There is nowhere left to say that this failed.
            let _ = help_or_error.print();
            ExitCode::from(if help_or_error.use_stderr() { failure::BAD_USAGE } else { 0 })
        }
    }
}
