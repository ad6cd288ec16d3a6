//! The module `boxshave._native`. The package in `python/` turns equations into a graph for it, and its outcomes
//! into arrays.

mod contractor;
mod domain;
mod estimate;
mod graph;
mod interval;
mod logic;
mod model;
mod outcome;
mod points;
mod powers;
mod quantify;
mod sampler;
mod search;
mod text;

use pyo3::create_exception;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

create_exception!(boxshave, ModelError, PyValueError, "A model or a strategy cannot be read.");
create_exception!(boxshave, SolveError, PyRuntimeError, "A search cannot start, or cannot go on.");

fn model_error(message: impl Into<String>) -> pyo3::PyErr {
    ModelError::new_err(message.into())
}

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::process::ExitCode;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        ModelError, SolveError,
        graph::is_function,
        interval::PyInterval,
        model::{PyModel, build, read_file},
        outcome::PyOutcome,
        sampler::Sampler,
        search::{propagate, resume, solve},
        text::{is_name, variables_in},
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
