//! An expression written out as a list, in which a variable is only its rank among the variables.
//!
//! Lowering reads nothing else, so expressions with one listing have the same steps.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::dag::Id;
use crate::expr::Visited;
use crate::{Expr, Node, Var};

#[derive(Default)]
pub(crate) struct Listing {
    /// Operands come first, and the root last. An inexact constant is listed once, so its position tells it from others with the
    /// same enclosure.
    pub(crate) nodes: Vec<Node<Id>>,
    /// The variable of each rank.
    pub(crate) variables: Vec<Var>,
    /// Whether two variables of one position have different names.
    pub(crate) mixes_models: bool,
    /// A hash of the leaves.
    pub(crate) fingerprint: u64,
    occurrences: Vec<(Var, Id)>,
    operands: Vec<Id>,
    visited: Visited<Id>,
}

impl Listing {
    /// Lists this expression in place of the last.
    pub(crate) fn load(&mut self, expr: &Expr) {
        let Self { nodes, operands, occurrences, visited, .. } = self;
        nodes.clear();
        operands.clear();
        occurrences.clear();
        visited.clear();
        let mut hasher = FxHasher::default();
        Expr::walk(
            [expr],
            Expr::is_known_by_value,
            visited,
            operands,
            #[inline(always)]
            |node, _| {
                let id = nodes.len() as Id;
                match node {
                    Node::Var(var) => occurrences.push((var, id)),
                    Node::Constant(value) => hasher.write_u64(value.hi().to_bits()),
                    _ => {}
                }
                nodes.push(node);
                id
            },
        );
        self.rank_variables(&mut hasher);
        self.fingerprint = hasher.finish();
    }

    fn rank_variables(&mut self, hasher: &mut FxHasher) {
        self.variables.clear();
        self.mixes_models = false;
        self.occurrences.sort_unstable_by_key(|&(var, id)| (var.index() as u64) << 32 | u64::from(id));
        for (rank, occurrences) in self.occurrences.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let first = occurrences[0].0;
            for &(var, id) in occurrences {
                self.mixes_models |= !(var.may_be(first) && first.may_be(var));
                self.nodes[id as usize] = Node::Var(Var::from_index(rank));
                hasher.write_u32(id);
            }
            self.variables.push(first);
        }
    }
}
