//! A model as bytes: variables, then tables of nodes and constraints, then what must hold.
//!
//! The tables keep what is shared, because an inexact constant is the same number only as the same
//! node. Each entry refers to earlier ones, so expressions of any depth need no recursion.

use std::collections::HashMap;

use boxshave_engine::{Formula, FormulaKind, Model};
use boxshave_expr::{Binary, Constraint, Expr, Function, Node, Number, Unary, Var};
use boxshave_interval::Interval;

use super::bytes::{Decoded, Reader, Writer};

const CONSTANT: u8 = b'c';
const FRACTION: u8 = b'q';
const VARIABLE: u8 = b'v';
const BOUND_VARIABLE: u8 = b'w';
const UNARY: u8 = b'u';
const BINARY: u8 = b'b';
const POWER: u8 = b'p';
const CALL: u8 = b'f';
const CHI: u8 = b'x';

const HOLDS: u8 = b'H';
const FAILS: u8 = b'F';
const INTEGER: u8 = b'I';
const ALL: u8 = b'&';
const ANY: u8 = b'|';
const NOT_INTEGER: u8 = b'N';
const EXISTS: u8 = b'E';
const FOR_ALL: u8 = b'A';

const DEEPEST_FORMULA: usize = 1024;
const MOST_BOUND_VARIABLES: usize = 1 << 30;

fn deeper(depth: usize) -> Result<usize, String> {
    let fault = || format!("a checkpoint's formulas nest at most {DEEPEST_FORMULA} deep");
    (depth < DEEPEST_FORMULA).then_some(depth + 1).ok_or_else(fault)
}

/// The distinct constraints, in the order of their first use.
#[derive(Default)]
struct Table<'a> {
    constraints: Vec<&'a Constraint>,
    /// The clones of a constraint have their expression at one address.
    positions: HashMap<*const Expr, usize>,
    /// Bound variables are numbered in the order of their quantifiers.
    bound: HashMap<Var, usize>,
    needs_version_3: bool,
}

impl<'a> Table<'a> {
    fn write_atom(&mut self, out: &mut Writer, tag: u8, constraint: &'a Constraint) {
        out.tag(tag);
        out.size(*self.positions.entry(constraint.expr()).or_insert_with(|| {
            self.constraints.push(constraint);
            self.constraints.len() - 1
        }));
    }

    fn write_formula(&mut self, out: &mut Writer, formula: &'a Formula, depth: usize) -> Result<(), String> {
        match formula.kind() {
            FormulaKind::Holds(constraint) => self.write_atom(out, HOLDS, constraint),
            FormulaKind::Fails(constraint) => self.write_atom(out, FAILS, constraint),
            FormulaKind::Integer(constraint) => self.write_atom(out, INTEGER, constraint),
            FormulaKind::NotInteger(constraint) => {
                self.needs_version_3 = true;
                self.write_atom(out, NOT_INTEGER, constraint);
            }
            kind @ (FormulaKind::Exists(it) | FormulaKind::ForAll(it)) => {
                self.needs_version_3 = true;
                out.tag(if matches!(kind, FormulaKind::Exists(_)) { EXISTS } else { FOR_ALL });
                let next = self.bound.len();
                out.size(*self.bound.entry(it.var()).or_insert(next));
                out.text(it.name());
                out.interval(it.domain());
                self.write_formula(out, it.body(), deeper(depth)?)?;
            }
            kind @ (FormulaKind::All(parts) | FormulaKind::Any(parts)) => {
                out.tag(if matches!(kind, FormulaKind::All(_)) { ALL } else { ANY });
                out.size(parts.len());
                parts.iter().try_for_each(|part| self.write_formula(out, part, deeper(depth)?))?;
            }
            other => return Err(format!("a checkpoint cannot hold the formula {other:?}")),
        }
        Ok(())
    }
}

pub(crate) fn encode(model: &Model) -> Result<Vec<u8>, String> {
    let (mut table, mut requirements) = (Table::default(), Writer::default());
    requirements.size(model.constraints().len() + model.formulas().len());
    model.constraints().iter().for_each(|constraint| table.write_atom(&mut requirements, HOLDS, constraint));
    model.formulas().iter().try_for_each(|formula| table.write_formula(&mut requirements, formula, 0))?;

    let mut nodes = Vec::new();
    let roots = Expr::fold_with_source(table.constraints.iter().map(|it| it.expr()), |node, source| {
        nodes.push((node, fraction(&node, source)));
        nodes.len() - 1
    });

    let mut out = Writer::default();
    out.list(model.vars(), |out, var| write_variable(out, model, var));
    out.size(nodes.len());
    for (node, fraction) in nodes {
        match fraction {
            Some(fraction) => {
                out.tag(FRACTION);
                out.text(&fraction.to_string());
            }
            None if let Node::Var(var) = node
                && let Some(&number) = table.bound.get(&var) =>
            {
                out.tag(BOUND_VARIABLE);
                out.size(number);
            }
            None => write_node(&mut out, node)?,
        }
    }
    out.list(table.constraints.iter().zip(roots), |out, (constraint, root)| {
        out.size(root);
        out.interval(constraint.range());
        out.interval(constraint.inner_range());
    });
    out.0.extend(requirements.0);
    Ok(out.0)
}

/// The exact value of a constant that no float equals.
fn fraction<T>(node: &Node<T>, source: &Expr) -> Option<Number> {
    let is_inexact = matches!(node, Node::Constant(value) if !value.is_point());
    source.number().filter(|number| is_inexact && number.exact_bits().is_some())
}

/// Version 2 brought fractions, `pown` and registered functions, and version 3 quantifiers and negated integrality.
pub(super) fn oldest_version(model: &Model) -> u32 {
    let (mut table, mut fits) = (Table::default(), true);
    table.constraints.extend(model.constraints());
    let atoms = model.formulas().iter().try_for_each(|it| table.write_formula(&mut Writer::default(), it, 0));
    Expr::fold_with_source(table.constraints.iter().map(|it| it.expr()), |node: Node<()>, source| {
        fits &= fraction(&node, source).is_none()
            && !matches!(node, Node::Binary(Binary::Pown, ..) | Node::Call(..));
    });
    if table.needs_version_3 { 3 } else { 2 - u32::from(fits && atoms.is_ok()) }
}

fn write_variable(out: &mut Writer, model: &Model, var: Var) {
    // A domain without an integer is valid, unlike the empty one that it rounds to.
    let domain = if model.domain(var).is_empty() { Interval::point(0.5) } else { model.domain(var) };
    out.text(model.name(var));
    out.interval(domain);
    out.flag(model.is_integer(var));
    out.option(model.tolerance(var), |out, (relative, absolute)| {
        out.float(relative);
        out.float(absolute);
    });
}

fn write_node(out: &mut Writer, node: Node<usize>) -> Result<(), String> {
    match node {
        Node::Constant(value) => {
            out.tag(CONSTANT);
            out.interval(value);
        }
        Node::Var(var) => {
            out.tag(VARIABLE);
            out.size(var.index());
        }
        Node::Unary(function, _) => {
            out.tag(UNARY);
            out.text(function.name());
        }
        Node::Binary(function, ..) => {
            out.tag(BINARY);
            out.text(function.name());
        }
        Node::Powi(_, exponent) => {
            out.tag(POWER);
            out.number(i64::from(exponent).cast_unsigned());
        }
        Node::Call(function, _) => {
            out.tag(CALL);
            out.text(function.name());
            out.size(function.arity());
        }
        Node::Chi(..) => out.tag(CHI),
        other => return Err(format!("a checkpoint cannot hold the operation {other:?}")),
    }
    node.map(|&operand| out.size(operand));
    Ok(())
}

pub(super) fn decode(bytes: &[u8]) -> Decoded<Model> {
    let (input, mut model) = (&mut Reader(bytes), Model::new());
    input.list(|input| read_variable(input, &mut model))?;
    let mut nodes = Vec::new();
    for _ in 0..input.length()? {
        nodes.push(read_node(input, &nodes, model.vars().len())?);
    }
    let has_bound_variables =
        nodes.iter().filter_map(Expr::as_var).any(|var| var.index() >= model.vars().len());
    let constraints = input.list(|input| {
        let (expr, range, inner_range) =
            (input.one_of(&nodes, "node")?, input.interval()?, input.interval()?);
        if !inner_range.is_subset(range) {
            return Err("an inner range exceeds its range".to_owned());
        }
        Ok(Constraint::new(expr, range, inner_range))
    })?;
    let variables = model.vars().len();
    input.list(|input| {
        let formula = read_formula(input, (&constraints, variables), 0)?;
        if has_bound_variables && formula.variables().last().is_some_and(|var| var.index() >= variables) {
            return Err("a bound variable has no quantifier".to_owned());
        }
        model.add(formula);
        Ok(())
    })?;
    input.finish().map(|()| model)
}

fn read_variable(input: &mut Reader<'_>, model: &mut Model) -> Decoded<()> {
    let var = model.var(input.text()?, input.interval()?);
    if input.flag()? {
        model.require_integer(var);
    }
    if input.flag()? {
        model.set_tolerance(var, input.float()?, input.float()?);
    }
    Ok(())
}

fn read_node(input: &mut Reader<'_>, earlier: &[Expr], variables: usize) -> Decoded<Expr> {
    let operand = |input: &mut Reader<'_>| input.one_of(earlier, "node");
    let unknown = |name: &str| format!("the function {name:?} is unknown");
    Ok(Expr::from(match input.tag()? {
        FRACTION => {
            return input.text()?.parse::<Number>().map(Expr::from).or(Err("a fraction is malformed".into()));
        }
        CONSTANT => Node::Constant(input.interval()?),
        VARIABLE => Node::Var(Var::from_index(input.below(variables, "variable")?)),
        BOUND_VARIABLE => Node::Var(read_bound_variable(input, variables)?),
        UNARY => {
            let name = input.text()?;
            Node::Unary(Unary::from_name(name).ok_or_else(|| unknown(name))?, operand(input)?)
        }
        BINARY => {
            let name = input.text()?;
            Node::Binary(
                Binary::from_name(name).ok_or_else(|| unknown(name))?,
                operand(input)?,
                operand(input)?,
            )
        }
        POWER => {
            let exponent = input.number()?.cast_signed().try_into().or(Err("an exponent is out of range"))?;
            Node::Powi(operand(input)?, exponent)
        }
        CALL => {
            let function =
                Function::find(input.text()?, input.below(Function::MOST_ARGUMENTS + 1, "count")?)?;
            return Ok(
                function.of(&(0..function.arity()).map(|_| operand(input)).collect::<Decoded<Vec<_>>>()?)
            );
        }
        CHI => Node::Chi(operand(input)?, operand(input)?, operand(input)?),
        other => return Err(format!("no operation has the tag {other}")),
    }))
}

/// Until its quantifier is read, it stands after the model's variables.
fn read_bound_variable(input: &mut Reader<'_>, variables: usize) -> Decoded<Var> {
    Ok(Var::from_index(variables + input.below(MOST_BOUND_VARIABLES, "bound variable")?))
}

fn read_formula(
    input: &mut Reader<'_>,
    tables @ (constraints, variables): (&[Constraint], usize),
    depth: usize,
) -> Decoded<Formula> {
    let parts = |input: &mut Reader<'_>| input.list(|input| read_formula(input, tables, deeper(depth)?));
    Ok(Formula::from(match input.tag()? {
        HOLDS => FormulaKind::Holds(input.one_of(constraints, "constraint")?),
        FAILS => FormulaKind::Fails(input.one_of(constraints, "constraint")?),
        INTEGER => FormulaKind::Integer(input.one_of(constraints, "constraint")?),
        NOT_INTEGER => FormulaKind::NotInteger(input.one_of(constraints, "constraint")?),
        tag @ (EXISTS | FOR_ALL) => {
            let (bound, name, domain) =
                (read_bound_variable(input, variables)?, input.text()?, input.interval()?);
            let body = read_formula(input, tables, deeper(depth)?)?;
            let body = |new| body.with_variables(&|var| if var == bound { new } else { var });
            return Ok(if tag == EXISTS {
                Formula::exists(name, domain, body)
            } else {
                Formula::for_all(name, domain, body)
            });
        }
        ALL => FormulaKind::All(parts(input)?),
        ANY => FormulaKind::Any(parts(input)?),
        other => return Err(format!("no formula has the tag {other}")),
    }))
}
