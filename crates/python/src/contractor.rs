//! Contractors that are written in Python.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use boxshave::strategies::contractor_fn;
use boxshave::{Domains, Interval, Model, Strategy, Var};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::interval::{Operand, PyInterval};

/// Ends a search from any thread, and keeps the first exception that was the reason.
#[derive(Clone, Default)]
pub struct Abort {
    pub flag: Arc<AtomicBool>,
    reason: Arc<OnceLock<PyErr>>,
}

impl Abort {
    pub fn raise(&self, error: PyErr) {
        let _ = self.reason.set(error);
        self.flag.store(true, Relaxed);
    }

    pub fn reason(&self, py: Python<'_>) -> Option<PyErr> {
        self.reason.get().map(|error| error.clone_ref(py))
    }
}

/// The function gets a dictionary of every domain, and returns one of narrower domains, or `None`.
pub fn contractor(function: Py<PyAny>, model: &Model, abort: Abort) -> Strategy {
    let names: Arc<[String]> = model.vars().map(|var| model.name(var).to_owned()).collect();
    let variables: Arc<HashMap<String, Var>> = Arc::new(names.iter().cloned().zip(model.vars()).collect());
    let function = Arc::new(function);
    let call = move |py: Python<'_>, bounds: &[Interval]| -> PyResult<Vec<(Var, Interval)>> {
        let domains = names.iter().zip(bounds).map(|(name, &x)| (name, PyInterval(x))).into_py_dict(py)?;
        let returned = function.bind(py).call1((domains,))?;
        let narrowed: Option<Bound<'_, PyDict>> = returned.extract()?;
        let entry = |(name, to): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            let name = name.str()?.to_string();
            let unknown =
                || PyKeyError::new_err(format!("a contractor narrowed `{name}`, which is no variable"));
            Ok((*variables.get(&name).ok_or_else(unknown)?, to.extract::<Operand>()?.0))
        };
        narrowed.into_iter().flatten().map(entry).collect()
    };
    contractor_fn("python", model.vars(), move |domains: &mut Domains| {
        if abort.flag.load(Relaxed) {
            return Ok(());
        }
        let narrowed = Python::attach(|py| call(py, domains.as_slice())).map_err(|error| abort.raise(error));
        narrowed.into_iter().flatten().try_for_each(|(var, to)| domains.narrow(var, to))
    })
}
