//! Says where to compare a traced function with its trace, and what to expect there.

use boxshave::expr::{Binary, Node};
use boxshave::{Expr, Function, Interval, Model};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::estimate::{Estimate, HUGE, estimate};
use crate::model::Parts;
use crate::points::{MOST_BOXES, Points, Signs};

/// The most telling come first, as a large graph gets only the first few.
const SPREAD: [(f64, Signs); 9] = [
    (1.0, Signs::Mixed),
    (0.5, Signs::Positive),
    (3.0, Signs::Negative),
    (10.0, Signs::Mixed),
    (0.0, Signs::Positive),
    (0.01, Signs::Mixed),
    (100.0, Signs::Positive),
    (1e4, Signs::Mixed),
    (1e7, Signs::Mixed),
];
const FEWEST_POINTS: usize = 3;
/// Bounds the operations that are spent on points, and on the search for them.
const WORK: usize = 2_000_000;
const MOST_SEARCHES: usize = 64;
/// The domain of every function ends within one of these, or between two.
const CELLS: [Interval; 4] = [
    Interval::new(f64::NEG_INFINITY, -1.000001),
    Interval::new(-0.999999, -1.0 / HUGE),
    Interval::new(1.0 / HUGE, 0.999999),
    Interval::new(1.000001, f64::INFINITY),
];

/// The equations of a graph, as operations on earlier operations. A formula counts as 1 or 0.
#[pyclass(module = "boxshave._native", frozen)]
pub struct Sampler {
    model: Model,
    steps: Vec<(Node<usize>, Expr)>,
    outputs: Vec<usize>,
}

/// `boxshave._check.Expected`: bounds unless it is unsure or undefined, and the function that makes it undefined.
type Expected = (Option<(f64, f64)>, Option<&'static str>);

#[pymethods]
impl Sampler {
    #[new]
    fn new(parts: Parts) -> PyResult<Self> {
        let (model, _, mut built) = parts.declare()?;
        let roots = parts.equations.iter().map(|&node| built.value(node)).collect::<PyResult<Vec<_>>>()?;
        let mut steps = Vec::new();
        let outputs = Expr::fold_with_source(&roots, |node, source| {
            steps.push((node, source.clone()));
            steps.len() - 1
        });
        Ok(Self { model, steps, outputs })
    }

    /// Points of many sizes, on each side of each branch, and inside and outside the domain of each function.
    fn points(&self) -> Vec<Vec<f64>> {
        let (mut source, affordable) = (Points::new(&self.model), WORK / (1 + self.steps.len()));
        let spread = SPREAD.iter().take(affordable.max(FEWEST_POINTS));
        let mut points: Vec<Vec<f64>> = spread.map(|&(size, signs)| source.near(size, signs)).collect();
        let mut unmet: Vec<(usize, Interval)> = self.steps.iter().flat_map(|(node, _)| cases(node)).collect();
        unmet.retain(|&(step, _)| self.steps[step].1.has_variables());
        points.iter().for_each(|point| self.drop_met(&mut unmet, point));
        for _ in 0..(affordable / MOST_BOXES).clamp(2, MOST_SEARCHES) {
            let Some((step, range)) = unmet.pop() else { break };
            if let Some(point) = source.where_within(&self.steps[step].1, range) {
                self.drop_met(&mut unmet, &point);
                points.push(point);
            }
        }
        points
    }

    /// What each equation may be on floats if each operation is wrong by `slack`, and whether any may overflow.
    fn expect(&self, point: Vec<f64>, slack: f64) -> PyResult<(Vec<Expected>, bool)> {
        if point.len() != self.model.vars().len() {
            return Err(PyValueError::new_err("a point needs a value for each variable"));
        }
        let estimates = self.estimates(&point, slack);
        let expected = self.outputs.iter().map(|&step| match estimates[step] {
            Estimate::Within(x) => (Some((x.lo(), x.hi())), None),
            Estimate::Undefined(cause) => (None, Some(cause)),
            Estimate::Unsure => (None, None),
        });
        let may_overflow = estimates.iter().any(|it| matches!(it, Estimate::Within(x) if x.mag() > HUGE));
        Ok((expected.collect(), may_overflow))
    }
}

impl Sampler {
    fn estimates(&self, point: &[f64], slack: f64) -> Vec<Estimate> {
        let mut estimates: Vec<Estimate> = Vec::with_capacity(self.steps.len());
        for (node, _) in &self.steps {
            estimates.push(estimate(node.map(|&step| estimates[step]), point, slack));
        }
        estimates
    }

    fn drop_met(&self, cases: &mut Vec<(usize, Interval)>, point: &[f64]) {
        if !cases.is_empty() {
            let estimates = self.estimates(point, 0.0);
            cases.retain(
                |&(step, range)| !matches!(estimates[step], Estimate::Within(x) if x.is_subset(range)),
            );
        }
    }
}

/// The ranges of an operand in which an operation behaves differently.
fn cases(node: &Node<usize>) -> Vec<(usize, Interval)> {
    let (operand, ranges) = match node {
        Node::Chi(operand, ..) | Node::Binary(Binary::Pow, operand, _) => {
            (*operand, vec![CELLS[0].hull(CELLS[1]), CELLS[2].hull(CELLS[3])])
        }
        Node::Unary(function, operand) => (*operand, runs_of_cells(function.function())),
        Node::Call(function, operands) if let Some(&last) = operands.iter().last() => {
            (last, runs_of_cells(*function))
        }
        _ => return Vec::new(),
    };
    ranges.into_iter().map(|range| (operand, range)).collect()
}

/// The ranges of its last argument where a function has values and where it has none, if there are both.
fn runs_of_cells(function: Function) -> Vec<Interval> {
    let has_values = CELLS.map(|cell| {
        let mut arguments = vec![Interval::ONE; function.arity() - 1];
        arguments.push(cell);
        (cell, !function.value(&arguments).is_empty())
    });
    let runs: Vec<_> =
        has_values.chunk_by(|a, b| a.1 == b.1).map(|run| run[0].0.hull(run[run.len() - 1].0)).collect();
    if runs.len() > 1 { runs } else { Vec::new() }
}
