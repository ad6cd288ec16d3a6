//! The parts of a model that are written as text.

use std::collections::HashMap;

use boxshave::expr::Node;
use boxshave::formats::{Parsed, ReadError, Reader};
use boxshave::{Expr, Formula, Interval, Model, Var};
use pyo3::prelude::*;

use crate::model_error;

/// The reader wants a variable in what it reads, so a part of a model gets equations on this one at its end.
const SPARE: &str = "_boxshave_";

/// `boxshave._parts.Text`: equations, with the constants and the known variables that they mention.
#[derive(FromPyObject)]
pub struct Text {
    equations: Vec<String>,
    constants: Vec<String>,
    variables: Vec<String>,
}

impl Text {
    pub fn is_empty(&self) -> bool {
        self.equations.is_empty()
    }

    /// Adds the equations to a model that has their variables, and gives the warnings, which go by `domains`.
    pub fn add_to(&self, model: &mut Model, domains: &[Interval]) -> PyResult<Vec<String>> {
        let by_name: HashMap<&str, Var> = model.vars().map(|it| (model.name(it), it)).collect();
        let own: Vec<Var> = self.variables.iter().filter_map(|name| by_name.get(&**name).copied()).collect();
        let declare = |&var: &Var| declaration(model.name(var), model.is_integer(var), domains[var.index()]);
        let parsed = self.read(own.iter().map(declare).collect(), 1)?;
        let read = parsed.model();
        if read.vars().len() != own.len() + 1 {
            return Err(model_error("the text has a variable that the model lacks"));
        }
        for (_, &var) in read.vars().zip(&own).filter(|&(theirs, _)| read.is_integer(theirs)) {
            model.require_integer(var);
        }
        let constraints = read.constraints().iter().take(read.constraints().len() - 1).cloned();
        let formulas = Formula::all(constraints.map(Formula::from).chain(read.formulas().iter().cloned()));
        model.add(formulas.with_variables(&|var| own.get(var.index()).copied().unwrap_or(var)));
        Ok(parsed.warnings().iter().map(ToString::to_string).collect())
    }

    fn read(&self, declarations: Vec<String>, spare_equations: usize) -> PyResult<Parsed> {
        let equations = [&self.equations[..], &vec![format!("{SPARE} = 0"); spare_equations]].concat();
        reader(&self.constants).read_equations(&equations, &declarations).map_err(read_error)
    }
}

fn declaration(name: &str, is_integer: bool, domain: Interval) -> String {
    let exactly = |x: f64| {
        let sign = if x < 0.0 { "-" } else { "" };
        if x.is_finite() { format!("{sign}#{:016x}", x.abs().to_bits()) } else { format!("{sign}oo") }
    };
    let kind = if is_integer && !domain.integers().is_empty() { " integer" } else { "" };
    format!("{name}{kind} in [{}, {}]", exactly(domain.lo()), exactly(domain.hi()))
}

/// `boxshave._parts.Value`: a float, or the name of a constant with the definitions that it needs.
#[derive(FromPyObject)]
pub enum Value {
    Float(f64),
    Written(String, Vec<String>),
}

impl Value {
    pub fn to_expr(&self) -> PyResult<Expr> {
        let (name, definitions) = match self {
            Self::Float(value) => return Ok((*value).into()),
            Self::Written(name, definitions) => (name, definitions),
        };
        let parsed = reader(definitions).read_equations(&[format!("{SPARE} <= {name}")], &[]);
        let model = parsed.map_err(read_error)?.into_model();
        let right_side = |node: Node<Expr>, source: &Expr| match node {
            Node::Binary(_, _, right) if source.has_variables() => right,
            _ => source.clone(),
        };
        Ok(Expr::fold_with_source([model.constraints()[0].expr()], right_side).remove(0))
    }
}

pub fn reader(constants: &[String]) -> Reader {
    constants.iter().fold(Reader::new(), Reader::constant)
}

pub fn read_error(error: ReadError) -> PyErr {
    model_error(error.to_string().trim_start_matches("error: "))
}

/// The variables of the text, and the warnings about those that were not known.
#[pyfunction]
pub fn variables_in(
    py: Python<'_>,
    text: Text,
    spare_equations: usize,
) -> PyResult<(Vec<String>, Vec<String>)> {
    let parsed = py.detach(|| text.read(text.variables.clone(), spare_equations))?;
    let model = parsed.model();
    let names = model.vars().map(|var| model.name(var).to_owned()).filter(|name| name != SPARE);
    let warnings = parsed.warnings().iter().filter(|it| it.message().ends_with("is read as a variable"));
    Ok((names.collect(), warnings.map(ToString::to_string).collect()))
}

/// Whether the text can stand for a variable in an equation.
#[pyfunction]
pub fn is_name(text: &str) -> bool {
    let read = Reader::new().read_equations(&["0 = 0"], &[text]);
    read.is_ok_and(|parsed| parsed.model().find(text).is_some())
}
