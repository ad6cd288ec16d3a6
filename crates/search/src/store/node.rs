//! A box that waits to be explored.

use boxshave_engine::Model;
use boxshave_expr::Var;

use crate::boxes::Bounds;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) bounds: Bounds,
    /// The variable that was split, if the box was propagated before that.
    pub(crate) split: Option<Var>,
    /// Its share of the search tree.
    pub(crate) share: f64,
}

impl Node {
    pub(crate) fn root(model: &Model) -> Self {
        Self { bounds: model.vars().map(|var| model.domain(var)).collect(), split: None, share: 1.0 }
    }
}
