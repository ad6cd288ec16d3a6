//! The boxes that wait to be explored, and their order.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use boxshave_engine::one_of;
use boxshave_interval::Interval;

use crate::SolveError;
use crate::store::Node;

type Key = dyn Fn(&[Interval]) -> f64 + Send + Sync;

/// Which waiting box each thread explores next. As text it is `depth-first` or `breadth-first`.
#[derive(Clone, Default)]
pub struct SearchOrder(Order);

#[derive(Clone, Default)]
enum Order {
    #[default]
    DepthFirst,
    BreadthFirst,
    By(Arc<Key>),
}

impl SearchOrder {
    /// The newest, which keeps few boxes waiting. This is the default.
    pub fn depth_first() -> Self {
        Self(Order::DepthFirst)
    }

    /// The oldest, which refines the whole domain evenly.
    pub fn breadth_first() -> Self {
        Self(Order::BreadthFirst)
    }

    /// The one of least `key`, which is given the box in declaration order.
    pub fn by(key: impl Fn(&[Interval]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Order::By(Arc::new(key)))
    }
}

impl fmt::Display for SearchOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Order::DepthFirst => "depth-first",
            Order::BreadthFirst => "breadth-first",
            Order::By(_) => "<closure>",
        })
    }
}

impl fmt::Debug for SearchOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for SearchOrder {
    type Err = SolveError;

    fn from_str(text: &str) -> Result<Self, SolveError> {
        let orders = [("depth-first", Self::depth_first()), ("breadth-first", Self::breadth_first())];
        one_of(text, &orders).map_err(SolveError::Setting)
    }
}

struct Ranked(f64, Node);

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

pub(crate) struct Frontier {
    order: Order,
    line: VecDeque<Node>,
    ranked: BinaryHeap<Ranked>,
}

impl Frontier {
    pub(crate) fn new(order: &SearchOrder) -> Self {
        Self { order: order.0.clone(), line: VecDeque::new(), ranked: BinaryHeap::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.line.len() + self.ranked.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Node> {
        self.line.iter().chain(self.ranked.iter().map(|ranked| &ranked.1))
    }

    pub(crate) fn push(&mut self, node: Node) {
        match &self.order {
            Order::By(key) => self.ranked.push(Ranked(key(&node.bounds), node)),
            _ => self.line.push_back(node),
        }
    }

    pub(crate) fn pop(&mut self) -> Option<Node> {
        match self.order {
            Order::DepthFirst => self.line.pop_back(),
            _ => self.pop_oldest(),
        }
    }

    /// Makes a depth-first search go on with the boxes of greatest `size`.
    pub(crate) fn largest_first(&mut self, size: impl Fn(&[Interval]) -> f64) {
        if matches!(self.order, Order::DepthFirst) {
            self.line.make_contiguous().sort_by_cached_key(|node| size(&node.bounds).to_bits());
        }
    }

    /// The box to give to another thread, which is likely to be a lot of work.
    pub(crate) fn pop_oldest(&mut self) -> Option<Node> {
        self.line.pop_front().or_else(|| self.ranked.pop().map(|ranked| ranked.1))
    }
}
