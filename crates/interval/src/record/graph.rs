//! Operations on registers of floats, of which equal ones are one node.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A position in a [`Graph`]. Operands come before their users.
pub type Id = u32;

/// One instruction. All arithmetic rounds upward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// The bits of two floats.
    Constant([u64; 2]),
    /// Both floats of the cell that this link leads to.
    Cell(u32),
    /// The first or the second float of such a cell.
    Bound(u32, bool),
    /// What the last routine or the last round left in this register.
    Carried(u8),
    /// An operation on one register.
    Unary(Unary, Id),
    /// An operation on two.
    Binary(Binary, Id, Id),
    /// `a * b + c` rounded once, or with `true`, `c - a * b`.
    MulAdd([Id; 3], bool),
    /// The second where the first has its sign bit, and else the third.
    Select([Id; 3]),
}

/// See [`Node::Unary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Unary {
    Sqrt,
    /// To the nearest integer.
    Round,
    ShiftLeft(u8),
    ShiftRight(u8),
    /// These three rearrange two floats.
    Swap,
    Firsts,
    Seconds,
    /// The first float in all four places.
    Spread,
    /// These two take two of four floats.
    Low,
    High,
}

/// See [`Node::Binary`]. Most are as the methods of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    And,
    Or,
    Xor,
    AndNot,
    Less,
    NotAtMost,
    EitherNan,
    AddBits,
    /// The first float of one operand and the second of the other.
    Merge,
    /// Two floats of each, as four.
    Join,
}

/// Which floats of a register mean something, and which are known to be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// Four equal ones.
    Uniform,
    /// Two equal ones.
    Twin,
    /// Two.
    Narrow,
    /// Four.
    Wide,
}

/// One multiplication, where the derived hash takes one for each field.
impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let packed = |[a, b, c]: [Id; 3]| u64::from(a) ^ u64::from(b) << 16 ^ u64::from(c) << 32;
        state.write_u64(match *self {
            Self::Constant([a, b]) => a.rotate_left(20) ^ b.rotate_left(40),
            Self::Cell(link) | Self::Bound(link, _) | Self::Unary(_, link) => link.into(),
            Self::Carried(register) => register.into(),
            Self::Binary(op, a, b) => packed([a, b, op as Id]),
            Self::MulAdd(ids, _) | Self::Select(ids) => packed(ids),
        });
    }
}

impl Node {
    /// The nodes that it reads.
    pub fn operands(self) -> impl Iterator<Item = Id> + Clone {
        let (ids, count) = match self {
            Self::Constant(_) | Self::Cell(_) | Self::Bound(..) | Self::Carried(_) => ([0; 3], 0),
            Self::Unary(_, x) => ([x; 3], 1),
            Self::Binary(_, a, b) => ([a, b, b], 2),
            Self::MulAdd(ids, _) | Self::Select(ids) => (ids, 3),
        };
        ids.into_iter().take(count)
    }
}

/// The nodes of one routine.
#[derive(Debug, Default)]
pub struct Graph {
    /// Each with its width, and whether it depends on a carried register.
    nodes: Vec<(Node, Width, bool)>,
    ids: FxHashMap<Node, Id>,
}

const SIGN: u64 = 1 << 63;

impl Graph {
    /// An empty graph with room for a usual routine.
    pub(super) fn new() -> Self {
        Self { nodes: Vec::with_capacity(400), ids: FxHashMap::with_capacity_and_hasher(400, FxBuildHasher) }
    }

    /// The number of nodes.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The operation of a node.
    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize].0
    }

    /// The width of its result.
    pub fn width(&self, id: Id) -> Width {
        self.nodes[id as usize].1
    }

    /// Whether it depends on a carried register.
    pub fn varies(&self, id: Id) -> bool {
        self.nodes[id as usize].2
    }

    pub(super) fn constant(&self, id: Id) -> Option<[u64; 2]> {
        if let Node::Constant(bits) = self.node(id) { Some(bits) } else { None }
    }

    /// A node with the value of this one, which may be simpler.
    pub(super) fn add(&mut self, node: Node) -> Id {
        let simpler = match node {
            Node::Unary(op, x) => self.simpler_unary(op, x),
            Node::Binary(op, a, b) => self.simpler_binary(op, a, b),
            Node::Select([mask, then, otherwise]) => {
                match self.constant(mask).map(|it| it.map(|x| x >= SIGN)) {
                    Some([false, false]) => Some(otherwise),
                    signs => (then == otherwise || signs == Some([true, true])).then_some(then),
                }
            }
            _ => None,
        };
        simpler.unwrap_or_else(|| self.intern(node))
    }

    fn intern(&mut self, node: Node) -> Id {
        let next = self.nodes.len() as Id;
        let id = *self.ids.entry(node).or_insert(next);
        if id == next {
            let width = match node {
                Node::Constant([a, b]) if a == b => Width::Uniform,
                Node::Bound(..) | Node::Unary(Unary::Spread, _) => Width::Uniform,
                Node::Unary(Unary::Firsts | Unary::Seconds, _) => Width::Twin,
                Node::Unary(Unary::Low | Unary::High, _) | Node::Binary(Binary::Merge, ..) => Width::Narrow,
                Node::Binary(Binary::Join, ..) => Width::Wide,
                _ => node.operands().map(|it| self.width(it)).max().unwrap_or(Width::Narrow),
            };
            let varies = matches!(node, Node::Carried(_)) || node.operands().any(|it| self.varies(it));
            self.nodes.push((node, width, varies));
        }
        id
    }

    /// The node of which this one is the negation.
    fn negated(&self, id: Id) -> Option<Id> {
        let Node::Binary(Binary::Xor, x, signs) = self.node(id) else { return None };
        (self.constant(signs) == Some([SIGN; 2])).then_some(x)
    }

    fn simpler_unary(&mut self, op: Unary, x: Id) -> Option<Id> {
        use Unary::{Firsts, High, Low, Seconds, Spread, Swap};
        let simpler = match (op, self.node(x)) {
            (Swap | Firsts | Seconds, _) if self.width(x) <= Width::Twin => return Some(x),
            (Spread | Low | High, _) if self.width(x) == Width::Uniform => return Some(x),
            (Swap, Node::Unary(Swap, x)) | (Low, Node::Binary(Binary::Join, x, _)) => return Some(x),
            (High, Node::Binary(Binary::Join, _, x)) => return Some(x),
            (Swap, Node::Constant([a, b])) => Node::Constant([b, a]),
            (Firsts | Spread, Node::Constant([bits, _])) | (Seconds, Node::Constant([_, bits])) => {
                Node::Constant([bits; 2])
            }
            (Firsts | Spread | Seconds, Node::Cell(link)) => Node::Bound(link, op == Seconds),
            (Firsts | Spread, Node::Binary(Binary::Merge, x, _))
            | (Seconds, Node::Binary(Binary::Merge, _, x)) => Node::Unary(op, x),
            (Firsts, Node::Unary(Swap, x)) => Node::Unary(Seconds, x),
            (Seconds, Node::Unary(Swap, x)) => Node::Unary(Firsts, x),
            (Spread, Node::Unary(Firsts, x)) => Node::Unary(Spread, x),
            _ => return None,
        };
        Some(self.add(simpler))
    }

    fn simpler_binary(&mut self, op: Binary, a: Id, b: Id) -> Option<Id> {
        use Binary::{Add, And, AndNot, EitherNan, Less, Max, Merge, Min, Mul, Or, Sub, Xor};
        let simpler = match (op, self.node(a), self.node(b)) {
            (Min | Max | And | Or | Merge, ..) if a == b => return Some(a),
            (Or | Xor, _, Node::Constant([0, 0])) => return Some(a),
            (Or | Xor | AndNot, Node::Constant([0, 0]), _) => return Some(b),
            (And | Or | Xor | AndNot | Less | EitherNan, Node::Constant(x), Node::Constant(y)) => {
                Node::Constant([0, 1].map(|index| folded(op, x[index], y[index])))
            }
            (Merge, Node::Constant([first, _]), Node::Constant([_, second])) => {
                Node::Constant([first, second])
            }
            (Xor, Node::Binary(Xor, x, signs), _) if signs == b => return Some(x),
            // A change of sign costs nothing where the other operand or the operation can take it.
            (Add, ..) if let Some(x) = self.negated(a) => Node::Binary(Sub, b, x),
            (Add | Sub, ..) if let Some(y) = self.negated(b) => {
                Node::Binary(if op == Add { Sub } else { Add }, a, y)
            }
            (Mul, _, Node::Constant(bits)) if let Some(x) = self.negated(a) => {
                Node::Binary(Mul, x, self.intern(Node::Constant(bits.map(|it| it ^ SIGN))))
            }
            (Less, Node::Constant([0, 0]), _) if let Some(y) = self.negated(b) => Node::Binary(Less, y, a),
            // The step to the next float needs a rounded operand.
            (Add, _, Node::Constant([1, 1])) => return None,
            // One rounding in place of two is no less of an upper bound, and errs less.
            (Add | Sub, _, Node::Binary(Mul, x, y)) => Node::MulAdd([x, y, a], op == Sub),
            (Add, Node::Binary(Mul, x, y), _) => Node::MulAdd([x, y, b], false),
            (Add | Mul | And | Or | EitherNan, ..) if a > b => Node::Binary(op, b, a),
            _ => return None,
        };
        Some(self.add(simpler))
    }
}

fn folded(op: Binary, a: u64, b: u64) -> u64 {
    let [x, y] = [a, b].map(f64::from_bits);
    match op {
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::AndNot => !a & b,
        Binary::Less => u64::MAX * u64::from(x < y),
        _ => u64::MAX * u64::from(x.is_nan() || y.is_nan()),
    }
}
