//! The constraint graph: variables on one side, and what reads them on the other.

use boxshave_expr::Var;
use petgraph::csr::Csr;
use petgraph::dot::{Config, Dot};
use petgraph::graph::{NodeIndex, UnGraph};

use crate::Model;

/// Node `i` is reader `i`, and the variables follow. Edges lead from a variable to its readers.
#[derive(Debug)]
pub(crate) struct ConstraintGraph {
    edges: Csr<(), ()>,
    readers: usize,
}

impl ConstraintGraph {
    pub(crate) fn new<'a>(scopes: impl ExactSizeIterator<Item = &'a [Var]>) -> Self {
        let readers = scopes.len();
        let mut edges: Vec<(u32, u32)> = (0..)
            .zip(scopes)
            .flat_map(|(reader, scope)| scope.iter().map(move |var| ((readers + var.index()) as u32, reader)))
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let edges = Csr::from_sorted_edges(&edges).expect("the edges are sorted and distinct");
        Self { edges, readers }
    }

    #[inline]
    pub(crate) fn readers_of(&self, var: Var) -> &[u32] {
        let node = self.readers + var.index();
        if node < self.edges.node_count() { self.edges.neighbors_slice(node as u32) } else { &[] }
    }
}

impl Model {
    /// The constraint graph in Graphviz's DOT: variables as ellipses, constraints as boxes.
    pub fn to_dot(&self) -> String {
        let mut graph = UnGraph::<String, &str>::default();
        for var in self.vars() {
            graph.add_node(self.name(var).to_owned());
        }
        let constraints = self.constraints().iter().map(|c| (self.describe(c), c.variables().to_vec()));
        let formulas = (1..).zip(self.formulas()).map(|(i, f)| (format!("formula {i}"), f.variables()));
        for (label, variables) in constraints.chain(formulas) {
            let reader = graph.add_node(label);
            graph.extend_with_edges(variables.iter().map(|var| (NodeIndex::new(var.index()), reader)));
        }
        let shape = |_, (node, _): (NodeIndex, _)| {
            if node.index() < self.vars().len() { "" } else { "shape = box " }.to_owned()
        };
        Dot::with_attr_getters(&graph, &[Config::EdgeNoLabel], &|_, _| String::new(), &shape).to_string()
    }
}
