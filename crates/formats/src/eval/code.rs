//! Postfix code: what the parser writes and the machine runs. Being flat, it can hold a sum of any
//! length, and a loop or a function runs it again without parsing it again.

use std::rc::Rc;

use boxshave_expr::{Binary, Expr};

use super::{Builtin, Shape};
use crate::fault::Span;

/// Where the value of a name is kept. No function can call itself, so parameters have fixed slots.
pub(crate) type Slot = usize;

pub(crate) struct Instruction {
    pub(crate) op: Op,
    /// The text whose value this computes.
    pub(crate) span: Span,
}

pub(crate) enum Op {
    Exact(f64),
    Inexact(Expr),
    Load(Slot),
    Store(Slot),
    Negate,
    Transpose,
    Binary(Binary),
    /// `.*`
    EntrywiseProduct,
    /// `[lo, hi]`. It takes a value for each bound that is finite.
    Interval {
        is_finite: [bool; 2],
    },
    /// `<centre, radius>`
    Ball,
    /// `(a, b, …)`
    Row(usize),
    /// `(a; b; …)`
    Column(usize),
    Index(Index),
    /// The commonest index, as in `v(12)`.
    Entry(u32),
    Builtin(Builtin, usize),
    Call(Rc<Function>),
    /// Takes two bounds, and runs the instructions that follow once for each integer between them.
    Repeat(Box<Loop>),
    /// These take values, and leave a formula on a stack of its own.
    Compare(Comparison),
    IsInteger,
    /// These take formulas.
    Not,
    All(usize),
    Any(usize),
    Require,
}

#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub(crate) relation: Relation,
    /// Whether its right side is the left side of the next, as in `a <= b <= c`.
    pub(crate) is_chained: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Equal,
    Differs,
    AtMost,
    AtLeast,
    Less,
    Greater,
    In,
}

#[derive(Clone, Copy)]
pub(crate) struct Index {
    /// The index of the first entry: 1 in parentheses, 0 in square brackets.
    pub(crate) origin: u8,
    pub(crate) first: Selector,
    pub(crate) second: Option<Selector>,
    /// Whether this is the `[i]` of `m[i][j]`.
    pub(crate) is_followed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Selector {
    One,
    Between,
    All,
}

pub(crate) struct Loop {
    pub(crate) counter: Slot,
    pub(crate) name: String,
    /// How many instructions the body has.
    pub(crate) length: usize,
    pub(crate) is_sum: bool,
}

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: Vec<Instruction>,
    /// The text that the spans of the body are in.
    pub(crate) text: usize,
    /// How deep the calls under this one go.
    pub(crate) depth: usize,
}

pub(crate) struct Parameter {
    pub(crate) slot: Slot,
    pub(crate) shape: Shape,
    /// Whether the body differentiates with respect to it.
    pub(crate) is_symbolic: bool,
}
