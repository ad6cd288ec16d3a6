//! Builds the expressions and formulas that Python sends as flat arrays.

use std::collections::HashMap;

use boxshave::expr::Unary;
use boxshave::{Expr, Function, Interval, Number};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::logic::{Logic, Step};
use crate::model_error;
use crate::powers::RealPower;

/// `boxshave._graph.Graph`, which describes the arrays.
#[derive(FromPyObject)]
pub struct Graph {
    operations: Vec<PyBackedStr>,
    counts: Vec<usize>,
    operands: Vec<usize>,
    floats: Vec<f64>,
    texts: Vec<PyBackedStr>,
}

#[derive(Clone)]
enum Item {
    Expr(Expr),
    /// A step of the logic.
    Formula(usize),
}

/// What each node of a graph has become.
#[derive(Default)]
pub struct Built {
    items: Vec<Item>,
    pub logic: Logic,
    pub real_powers: Vec<RealPower>,
    functions: HashMap<(String, usize), Function>,
}

impl Graph {
    /// `names` gives the variables and the constants.
    pub fn build(&self, names: &HashMap<&str, Expr>) -> PyResult<Built> {
        let mut built = Built::default();
        let (mut operands, mut floats, mut texts) = (&self.operands[..], &self.floats[..], self.texts.iter());
        for (operation, &count) in self.operations.iter().zip(&self.counts) {
            let operands = operands.split_off(..count).ok_or_else(malformed)?;
            let mut text = || texts.next().map(|it| &**it).ok_or_else(malformed);
            let item = match &**operation {
                "#float" => Item::Expr(floats.split_off_first().ok_or_else(malformed)?.into()),
                "#number" => Item::Expr(number(text()?)?),
                "#variable" => Item::Expr(names.get(text()?).ok_or_else(malformed)?.clone()),
                "#linear" => {
                    let coefficients = floats.split_off(..count).ok_or_else(malformed)?;
                    Item::Expr(built.linear(coefficients, operands)?)
                }
                "#truth" if let [formula] = *operands => Item::Expr(built.value(formula)?),
                "~" | "&" | "|" | "==" | "!=" | "<=" | ">=" | "<" | ">" | "#integer" => {
                    let step = built.step(operation, operands)?;
                    Item::Formula(built.logic.push(step))
                }
                _ => Item::Expr(built.operation(operation, &built.exprs(operands)?)?),
            };
            built.items.push(item);
        }
        Ok(built)
    }
}

impl Built {
    /// The value of a node: for a formula, 1 or 0.
    pub fn value(&mut self, node: usize) -> PyResult<Expr> {
        Ok(match self.item(node)?.clone() {
            Item::Expr(expr) => expr,
            Item::Formula(step) => self.logic.truth(step),
        })
    }

    fn item(&self, node: usize) -> PyResult<&Item> {
        self.items.get(node).ok_or_else(malformed)
    }

    /// The step that a node requires: for an expression, that it be 0.
    pub fn requirement(&mut self, node: usize) -> PyResult<usize> {
        Ok(match self.item(node)?.clone() {
            Item::Expr(expr) => self.logic.push(Step::Equal(expr, 0.into())),
            Item::Formula(step) => step,
        })
    }

    fn expr(&self, node: usize) -> PyResult<&Expr> {
        match self.item(node)? {
            Item::Expr(expr) => Ok(expr),
            Item::Formula(_) => Err(model_error("expected an expression, but this is a comparison")),
        }
    }

    fn exprs(&self, nodes: &[usize]) -> PyResult<Vec<Expr>> {
        nodes.iter().map(|&node| self.expr(node).cloned()).collect()
    }

    fn formula(&self, node: usize) -> PyResult<usize> {
        match self.item(node)? {
            Item::Formula(step) => Ok(*step),
            Item::Expr(_) => Err(model_error("expected a comparison, but this is an expression")),
        }
    }

    fn linear(&self, coefficients: &[f64], operands: &[usize]) -> PyResult<Expr> {
        let mut terms = Vec::new();
        for (&coefficient, &operand) in coefficients.iter().zip(operands) {
            let operand = self.expr(operand)?;
            // Anything but a variable may be undefined, and then so is its product with 0.
            if coefficient != 0.0 || operand.as_var().is_none() {
                terms.push(coefficient * operand);
            }
        }
        Ok(terms.into_iter().sum())
    }

    fn step(&self, operation: &str, operands: &[usize]) -> PyResult<Step> {
        let expr = |node: &usize| self.expr(*node).cloned();
        Ok(match (operation, operands) {
            ("==", [a, b]) => Step::Equal(expr(a)?, expr(b)?),
            ("!=", [a, b]) => Step::Differs(expr(a)?, expr(b)?),
            ("<=", [a, b]) => Step::AtMost(expr(a)?, expr(b)?),
            (">=", [a, b]) => Step::AtLeast(expr(a)?, expr(b)?),
            ("<", [a, b]) => Step::Less(expr(a)?, expr(b)?),
            (">", [a, b]) => Step::Greater(expr(a)?, expr(b)?),
            ("#integer", [a]) => Step::Integer(expr(a)?),
            ("~", [a]) => Step::Not(self.formula(*a)?),
            ("&" | "|", _) => {
                let parts = operands.iter().map(|&it| self.formula(it)).collect::<PyResult<_>>()?;
                Step::Join { is_all: operation == "&", parts }
            }
            _ => return Err(malformed()),
        })
    }

    fn operation(&mut self, name: &str, operands: &[Expr]) -> PyResult<Expr> {
        Ok(match (name, operands) {
            ("#pi", []) => Expr::pi(),
            ("#determinant", [formula]) => formula.clone(),
            ("+", _) => operands.iter().sum(),
            ("*", _) => operands.iter().product(),
            ("-", [a]) => -a,
            ("-", [a, b]) => a - b,
            ("/", [a, b]) => a / b,
            ("pow", [base, exponent]) => self.power(base, exponent),
            ("log", [a]) => a.ln(),
            ("atan2", [y, x]) => y.atan2(x),
            ("min", [first, rest @ ..]) if !rest.is_empty() => rest.iter().fold(first.clone(), Expr::min),
            ("max", [first, rest @ ..]) if !rest.is_empty() => rest.iter().fold(first.clone(), Expr::max),
            ("chi", [condition, then, otherwise]) => Expr::chi(condition, then, otherwise),
            ("diff", [a, by]) if let Some(var) = by.as_var() => a.derivative(var),
            (_, [a]) if let Some(function) = Unary::from_name(name) => a.apply(function),
            _ => self.call(name, operands)?,
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Expr {
        let power = base.pow(exponent);
        let is_real = power.has_real_power() && !exponent.number().is_some_and(|it| it.is_integer());
        if is_real && !base.constant_value().is_some_and(|it| it.is_subset(Interval::NON_NEGATIVE)) {
            self.real_powers.push(RealPower { power: power.clone(), base: base.clone() });
        }
        power
    }

    fn call(&mut self, name: &str, operands: &[Expr]) -> PyResult<Expr> {
        let (key, count) = ((name.to_owned(), operands.len()), operands.len());
        let function = self.functions.get(&key).map_or_else(|| Function::find(name, count), |it| Ok(*it));
        let function = function.map_err(|error| model_error(format!("{error}: see `boxshave functions`")))?;
        self.functions.insert(key, function);
        Ok(function.of(operands))
    }
}

/// Reads a decimal, or a fraction of any length.
fn number(text: &str) -> PyResult<Expr> {
    let read = |text: &str| text.parse::<Number>().map(Expr::from).map_err(|_| malformed());
    match text.split_once('/') {
        Some((numerator, denominator)) => Ok(read(numerator)? / read(denominator)?),
        None => read(text),
    }
}

fn malformed() -> PyErr {
    model_error("the graph of the expressions is malformed")
}

/// Whether a function that a model may hide has this name.
#[pyfunction]
pub fn is_function(name: &str) -> bool {
    name == "log" || Function::registered().iter().any(|it| it.name().eq_ignore_ascii_case(name))
}
