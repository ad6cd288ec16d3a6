//! The module `boxshave._native`. The package in `python/` turns equations into text for it, and its outcomes into arrays.

mod contractor;
mod interval;
mod model;
mod outcome;
mod search;

use pyo3::create_exception;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

create_exception!(boxshave, ModelError, PyValueError, "A model or a strategy cannot be read.");
create_exception!(boxshave, SolveError, PyRuntimeError, "A search cannot start, or cannot go on.");

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::process::ExitCode;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        ModelError, SolveError,
        interval::PyInterval,
        model::{PyModel, is_name, read_equations, read_file},
        outcome::PyOutcome,
        search::{propagate, resume, solve},
    };

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        boxshave::register_built_ins();
        Ok(())
    }

    /// Runs the command line, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let code = py.detach(|| boxshave::cli::main_with(arguments));
        (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
    }
}
