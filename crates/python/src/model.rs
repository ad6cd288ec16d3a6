//! Models, read from text.

use std::collections::HashMap;
use std::path::PathBuf;

use boxshave::formats::{Parsed, ReadError, Reader};
use boxshave::{Formula, Model, Var};
use pyo3::prelude::*;

use crate::ModelError;

#[pyclass(name = "Model", module = "boxshave._native", frozen)]
pub struct PyModel {
    pub model: Model,
    /// Each as its message, and whole.
    #[pyo3(get)]
    warnings: Vec<(String, String)>,
}

/// The texts that go beside a model. A quantifier is whether it is `exists`, and its variables.
#[derive(FromPyObject)]
pub struct Additions {
    constants: Vec<String>,
    aliases: Vec<String>,
    quantifiers: Vec<(bool, String)>,
}

impl Additions {
    fn read(
        self,
        py: Python<'_>,
        read: impl FnOnce(Reader) -> Result<Parsed, ReadError> + Send,
    ) -> PyResult<PyModel> {
        let reader = self.constants.into_iter().fold(Reader::new(), Reader::constant);
        let reader = self.aliases.into_iter().fold(reader, Reader::alias);
        let bind = |reader: Reader, (is_exists, text): (bool, String)| {
            if is_exists { reader.exists(text) } else { reader.for_all(text) }
        };
        let reader = self.quantifiers.into_iter().fold(reader, bind);
        let parsed = py.detach(|| read(reader)).map_err(|error| {
            ModelError::new_err(error.to_string().trim_start_matches("error: ").to_owned())
        })?;
        let warnings = parsed.warnings().iter().map(|it| (it.message().to_owned(), it.to_string())).collect();
        Ok(PyModel { warnings, model: parsed.into_model() })
    }
}

#[pyfunction]
pub fn read_equations(
    py: Python<'_>,
    equations: Vec<String>,
    variables: Vec<String>,
    additions: Additions,
) -> PyResult<PyModel> {
    additions.read(py, |reader| reader.read_equations(&equations, &variables))
}

#[pyfunction]
pub fn read_file(py: Python<'_>, path: PathBuf, additions: Additions) -> PyResult<PyModel> {
    additions.read(py, |reader| reader.read_file(path))
}

/// Whether the text can stand for a variable in an equation.
#[pyfunction]
pub fn is_name(text: &str) -> bool {
    let read = Reader::new().read_equations(&["0 = 0"], &[text]);
    read.is_ok_and(|parsed| parsed.model().find(text).is_some())
}

#[pymethods]
impl PyModel {
    #[getter]
    fn variables(&self) -> Vec<&str> {
        self.model.vars().map(|var| self.model.name(var)).collect()
    }

    /// The variables that no constraint reads.
    #[getter]
    fn unread(&self) -> Vec<&str> {
        let mut names: Vec<Option<&str>> = self.variables().into_iter().map(Some).collect();
        self.requirements().variables().into_iter().for_each(|var| names[var.index()] = None);
        names.into_iter().flatten().collect()
    }

    /// The model with some variables under other names, which need not be ones that text can have.
    fn renamed(&self, names: HashMap<String, String>) -> Self {
        let (old, mut model) = (&self.model, Model::new());
        let declare = |var: Var| {
            let name = names.get(old.name(var)).map_or(old.name(var), String::as_str);
            if old.is_integer(var) {
                model.integer(name, old.domain(var))
            } else {
                model.var(name, old.domain(var))
            }
        };
        let new: Vec<Var> = old.vars().map(declare).collect();
        model.add(self.requirements().with_variables(&|var| new.get(var.index()).copied().unwrap_or(var)));
        Self { model, warnings: self.warnings.clone() }
    }

    fn __str__(&self) -> String {
        self.model.to_string()
    }
}

impl PyModel {
    fn requirements(&self) -> Formula {
        let constraints = self.model.constraints().iter().cloned().map(Formula::from);
        Formula::all(constraints.chain(self.model.formulas().iter().cloned()))
    }
}
