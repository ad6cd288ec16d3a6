//! The expression graph, and the one traversal that everything else is built on.

use std::sync::{Arc, LazyLock};

use boxshave_interval::Interval;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::function::{Binary, Regularity, Unary, chi_branch, powi_regularity};

/// A variable: a position in a model's list of domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

impl Var {
    /// The variable declared at this position, counting from 0.
    ///
    /// # Panics
    /// If `index` does not fit in 32 bits.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(u32::try_from(index).expect("a model has fewer than 2^32 variables"))
    }

    /// The position of the variable's declaration, counting from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One operation of an expression, with operands of type `T`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Node<T> {
    /// One real number, known to lie in the interval.
    Constant(Interval),
    /// A variable.
    Var(Var),
    /// A function of one operand.
    Unary(Unary, T),
    /// A function of two operands.
    Binary(Binary, T, T),
    /// An integer power.
    Powi(T, i32),
    /// The second operand where the first is at most 0, and the third elsewhere.
    Chi(T, T, T),
}

impl<T> Node<T> {
    /// The same operation on operands mapped from left to right.
    pub fn map<'a, U>(&'a self, mut f: impl FnMut(&'a T) -> U) -> Node<U> {
        match self {
            Self::Constant(value) => Node::Constant(*value),
            Self::Var(var) => Node::Var(*var),
            Self::Unary(function, a) => Node::Unary(*function, f(a)),
            Self::Binary(function, a, b) => Node::Binary(*function, f(a), f(b)),
            Self::Powi(a, exponent) => Node::Powi(f(a), *exponent),
            Self::Chi(a, b, c) => Node::Chi(f(a), f(b), f(c)),
        }
    }

    pub(crate) fn operands(&self) -> SmallVec<[&T; 3]> {
        let mut operands = SmallVec::new();
        self.map(|operand| operands.push(operand));
        operands
    }
}

impl Node<Option<Interval>> {
    /// The value of an operation on constants, if it is surely defined.
    pub(crate) fn fold_constants(self) -> Option<Interval> {
        let (value, regularity) = match self {
            Self::Constant(value) => (value, Regularity::Continuous),
            Self::Var(_) => return None,
            Self::Unary(function, x) => {
                let value = function.value(x?);
                (value, function.regularity(x?, value))
            }
            Self::Binary(function, a, b) => (function.value(a?, b?), function.regularity(a?, b?)),
            Self::Powi(x, exponent) => (x?.powi(exponent), powi_regularity(x?, exponent)),
            Self::Chi(condition, then, otherwise) => {
                (chi_branch(condition?, then, otherwise)??, Regularity::Continuous)
            }
        };
        (regularity >= Regularity::Defined && !value.is_empty()).then_some(value)
    }
}

/// A real-valued expression. Cloning is cheap and shares the expression.
///
/// Build one from [`Var`]s and numbers with the usual operators. An `f64` stands for itself; write
/// `"0.1".parse::<Interval>()` for the decimal. An [`Interval`] stands for one real number that lies
/// in it: clones of that expression are the same number, and a second conversion is another.
#[derive(Clone)]
pub struct Expr(Arc<Shared>);

struct Shared {
    node: Node<Expr>,
    constant: Option<Interval>,
    has_variables: bool,
}

impl From<Node<Expr>> for Expr {
    fn from(mut node: Node<Expr>) -> Self {
        let constant = node.map(Expr::constant_value).fold_constants();
        // An inexact constant keeps its operands: they tell it from others with the same enclosure.
        if let Some(value) = constant.filter(|value| value.is_point()) {
            node = Node::Constant(value);
        }
        let has_variables = matches!(node, Node::Var(_)) || node.operands().iter().any(|e| e.has_variables());
        Self(Arc::new(Shared { node, constant, has_variables }))
    }
}

impl Expr {
    /// The number π.
    pub fn pi() -> Self {
        static PI: LazyLock<Expr> = LazyLock::new(|| Interval::PI.into());
        PI.clone()
    }

    /// An enclosure of the value, if it is a constant that is surely defined.
    pub fn constant_value(&self) -> Option<Interval> {
        self.0.constant
    }

    /// Whether a variable occurs in the expression.
    pub fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    /// The variable, if the expression is nothing else.
    pub fn as_var(&self) -> Option<Var> {
        match self.0.node {
            Node::Var(var) => Some(var),
            _ => None,
        }
    }

    /// Computes a value for each root from the leaves up, visiting a shared node once.
    /// It does not recurse, so any depth is safe.
    pub fn fold<'a, T: Clone>(
        roots: impl IntoIterator<Item = &'a Expr>,
        mut visit: impl FnMut(Node<T>) -> T,
    ) -> Vec<T> {
        Self::fold_with_source(roots, |node, _| visit(node))
    }

    pub(crate) fn fold_with_source<'a, T: Clone>(
        roots: impl IntoIterator<Item = &'a Expr>,
        mut visit: impl FnMut(Node<T>, &'a Expr) -> T,
    ) -> Vec<T> {
        let mut shared: FxHashMap<*const Shared, T> = FxHashMap::default();
        let mut values: Vec<T> = Vec::new();
        let mut work: Vec<(&Expr, bool)> = Vec::new();
        for root in roots {
            work.push((root, false));
            while let Some((expr, operands_done)) = work.pop() {
                let (address, node) = (Arc::as_ptr(&expr.0), &expr.0.node);
                let is_shared = Arc::strong_count(&expr.0) > 1;
                if operands_done {
                    let node = node.map(|_| values.pop().expect("one value per operand"));
                    let value = visit(node, expr);
                    if is_shared {
                        shared.insert(address, value.clone());
                    }
                    values.push(value);
                } else if let Some(value) = is_shared.then(|| shared.get(&address)).flatten() {
                    values.push(value.clone());
                } else {
                    work.push((expr, true));
                    // The last operand is visited first, so the first one's value ends on top.
                    node.map(|operand| work.push((operand, false)));
                }
            }
        }
        values
    }
}

impl Drop for Shared {
    /// Frees the operands in a loop, because a long sum would overflow the stack.
    fn drop(&mut self) {
        let mut orphans: SmallVec<[Expr; 4]> = SmallVec::new();
        self.release_operands(&mut orphans);
        while let Some(expr) = orphans.pop() {
            if let Some(mut shared) = Arc::into_inner(expr.0) {
                shared.release_operands(&mut orphans);
            }
        }
    }
}

impl Shared {
    fn release_operands(&mut self, orphans: &mut SmallVec<[Expr; 4]>) {
        match std::mem::replace(&mut self.node, Node::Var(Var(0))) {
            Node::Constant(_) | Node::Var(_) => {}
            Node::Unary(_, a) | Node::Powi(a, _) => orphans.push(a),
            Node::Binary(_, a, b) => orphans.extend([a, b]),
            Node::Chi(a, b, c) => orphans.extend([a, b, c]),
        }
    }
}
