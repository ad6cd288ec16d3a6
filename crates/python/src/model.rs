//! Models, from a file or from the parts that Python gathers.

use std::collections::HashMap;

use boxshave::formats::Reader;
use boxshave::{Expr, Formula, FormulaKind, Model};
use pyo3::prelude::*;

use crate::domain::{Declaration, Domain, declared, narrowed, no_integer};
use crate::graph::{Built, Graph};
use crate::powers;
use crate::quantify::{Binding, quantify};
use crate::text::{Text, Value, read_error, reader};

#[pyclass(name = "Model", module = "boxshave._native", frozen)]
pub struct PyModel {
    pub model: Model,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl PyModel {
    #[getter]
    fn variables(&self) -> Vec<&str> {
        self.model.vars().map(|var| self.model.name(var)).collect()
    }

    fn __str__(&self) -> String {
        self.model.to_string()
    }
}

/// `boxshave._parts.Parts`, which describes them.
#[derive(FromPyObject)]
pub struct Parts {
    graph: Graph,
    pub equations: Vec<usize>,
    text: Text,
    constants: HashMap<String, Value>,
    variables: Vec<Declaration>,
    quantifiers: Vec<bool>,
}

impl Parts {
    /// A model of the variables alone, their domains, and the graph on them.
    pub fn declare(&self) -> PyResult<(Model, Vec<Domain>, Built)> {
        let mut model = Model::new();
        let domains = self.variables.iter().map(|it| it.declare(&mut model)).collect::<PyResult<_>>()?;
        let mut names: HashMap<&str, Expr> = model.vars().map(|var| (model.name(var), var.into())).collect();
        for (name, value) in &self.constants {
            names.insert(name, value.to_expr()?);
        }
        let built = self.graph.build(&names)?;
        Ok((model, domains, built))
    }

    fn build(&self) -> PyResult<PyModel> {
        let (mut model, written, mut built) = self.declare()?;
        let domains = declared(&model);
        let mut formulas = |nodes: &[usize]| {
            let mut formulas = Vec::new();
            for &node in nodes {
                let step = built.requirement(node)?;
                formulas.extend(built.logic.requirements(step, &domains)?);
            }
            PyResult::Ok(formulas)
        };
        let (mut assumed, mut bindings) = (Vec::new(), Vec::new());
        let free_count = written.len().saturating_sub(self.quantifiers.len());
        for ((var, domain), declaration) in model.vars().zip(written).zip(&self.variables) {
            let assumptions = formulas(&declaration.assumptions)?;
            if let Some(position) = var.index().checked_sub(free_count) {
                let assumptions =
                    assumptions.into_iter().filter(|it| !make_integer(&mut model, it)).collect();
                bindings.push(Binding { is_exists: self.quantifiers[position], var, domain, assumptions });
                continue;
            }
            let ranges = domain.ranges(model.is_integer(var));
            model.set_domain(var, ranges.outer).map_err(|_| no_integer(model.name(var)))?;
            assumed.extend(ranges.guard(var).filter(|_| model.is_integer(var)));
            assumed.extend(assumptions);
        }
        formulas(&self.equations)?.into_iter().for_each(|formula| model.add(formula));
        // An integer that is assumed is one in the text's powers too.
        assumed.retain(|formula| !make_integer(&mut model, formula));

        let with_assumptions = |model: &Model| {
            let mut model = model.clone();
            let of_bound = bindings.iter().flat_map(|it| &it.assumptions);
            assumed.iter().chain(of_bound).for_each(|formula| model.add(formula.clone()));
            model
        };
        let mut warnings = Vec::new();
        if !self.text.is_empty() {
            let known = with_assumptions(&model);
            warnings =
                self.text.add_to(&mut model, &narrowed(&known, known.constraints()).unwrap_or(domains))?;
        }
        warnings.extend(powers::warnings(&with_assumptions(&model), &built.real_powers));
        if !bindings.is_empty() {
            model = quantify(&model, &bindings);
        }
        model.add(Formula::all(assumed));
        Ok(PyModel { model, warnings })
    }
}

/// Makes a variable an integer, if that is what the formula says. With no integer in its domain, the model would be
/// invalid, and it is only one without solutions.
fn make_integer(model: &mut Model, formula: &Formula) -> bool {
    let FormulaKind::Integer(it) = formula.kind() else { return false };
    let var = it.expr().as_var().filter(|&var| !model.domain(var).integers().is_empty());
    var.inspect(|&var| model.require_integer(var)).is_some()
}

#[pyfunction]
pub fn build(py: Python<'_>, parts: Parts) -> PyResult<PyModel> {
    py.detach(|| parts.build())
}

/// A quantifier is whether it is `exists`, and its text.
#[pyfunction]
pub fn read_file(
    py: Python<'_>,
    name: &str,
    content: &[u8],
    constants: Vec<String>,
    quantifiers: Vec<(bool, String)>,
) -> PyResult<PyModel> {
    let bind = |reader: Reader, (is_exists, text): (bool, String)| {
        if is_exists { reader.exists(text) } else { reader.for_all(text) }
    };
    let reader = quantifiers.into_iter().fold(reader(&constants), bind);
    let parsed = py.detach(|| reader.read_bytes(name, content)).map_err(read_error)?;
    let warnings = parsed.warnings().iter().map(ToString::to_string).collect();
    Ok(PyModel { warnings, model: parsed.into_model() })
}
