//! The block triangular form of a system of equations (Dulmage and Mendelsohn).

use boxshave_engine::Model;
use boxshave_expr::{Constraint, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::matching::match_variables;

/// As many equations as unknowns. Any other variable in the equations is a parameter.
#[derive(Clone, Debug)]
pub struct Block {
    equations: Vec<Constraint>,
    unknowns: Vec<Var>,
}

impl Block {
    /// The equations.
    pub fn equations(&self) -> &[Constraint] {
        &self.equations
    }

    /// The unknowns, each matched with the equation at the same position.
    pub fn unknowns(&self) -> &[Var] {
        &self.unknowns
    }
}

/// Splits the equations among `constraints` into the smallest square blocks, ordered so that each
/// depends only on those before it. Integer and fixed variables are no unknowns, and what cannot be
/// matched is left out.
pub fn triangular_blocks(model: &Model, constraints: &[Constraint]) -> Vec<Block> {
    blocks_of(&unknowns(model), constraints)
}

/// For each variable, whether it is an unknown.
pub(crate) fn unknowns(model: &Model) -> Vec<bool> {
    model.vars().map(|var| !model.is_integer(var) && !model.domain(var).is_point()).collect()
}

pub(crate) fn blocks_of(unknowns: &[bool], constraints: &[Constraint]) -> Vec<Block> {
    let is_unknown = |var: &Var| unknowns[var.index()];
    let equations: Vec<&Constraint> = constraints.iter().filter(|c| c.is_equation()).collect();
    let all = equations.iter().flat_map(|equation| equation.variables()).copied().filter(is_unknown);
    let all: Vec<Var> = all.collect();
    let mut rest = &all[..];
    let row = |equation: &&Constraint| {
        rest.split_off(..equation.variables().iter().filter(|var| is_unknown(var)).count())
            .unwrap_or_default()
    };
    let rows: Vec<&[Var]> = equations.iter().map(row).collect();
    let equation_of = match_variables(&rows, unknowns.len());

    let matched: Vec<(Var, usize)> = (0..unknowns.len())
        .map(Var::from_index)
        .filter_map(|var| Some((var, equation_of[var.index()]?)))
        .collect();
    let mut needs = DiGraph::<(Var, usize), ()>::with_capacity(matched.len(), all.len());
    let mut node_of = vec![None; equation_of.len()];
    for &pair in &matched {
        node_of[pair.0.index()] = Some(needs.add_node(pair));
    }
    for node in needs.node_indices() {
        for needed in rows[needs[node].1].iter().filter_map(|var| node_of[var.index()]) {
            needs.add_edge(node, needed, ());
        }
    }
    let block = |mut nodes: Vec<NodeIndex>| {
        nodes.sort_unstable();
        let (unknowns, equations) =
            nodes.iter().map(|&node| (needs[node].0, equations[needs[node].1].clone())).unzip();
        Block { equations, unknowns }
    };
    kosaraju_scc(&needs).into_iter().map(block).collect()
}
