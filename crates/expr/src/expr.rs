//! The expression graph, and the one traversal that everything else is built on.

use std::sync::{Arc, LazyLock};

use boxshave_interval::{Interval, check_environment};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::function::{Arguments, Binary, Function, Regularity, Unary, chi_branch, powi_regularity};
use crate::{Number, Var};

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
    /// A registered function. Make one with [`Function::of`].
    Call(Function, Arguments<T>),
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
            Self::Call(function, operands) => Node::Call(*function, Arguments::new(operands.iter().map(f))),
        }
    }

    /// The function that it applies, unless it is a leaf, an integer power or a branch.
    pub fn function(&self) -> Option<Function> {
        match *self {
            Self::Unary(function, _) => Some(function.function()),
            Self::Binary(function, ..) => Some(function.function()),
            Self::Call(function, _) => Some(function),
            Self::Constant(_) | Self::Var(_) | Self::Powi(..) | Self::Chi(..) => None,
        }
    }

    pub(crate) fn operands(&self) -> SmallVec<[&T; 4]> {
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
            Self::Unary(..) | Self::Binary(..) | Self::Call(..) => {
                let (mut arguments, mut count) = ([Interval::EMPTY; Function::MOST_ARGUMENTS], 0);
                for operand in self.operands() {
                    (arguments[count], count) = ((*operand)?, count + 1);
                }
                let (function, arguments) = (self.function()?, &arguments[..count]);
                let value = function.value(arguments);
                (value, function.regularity(arguments, value))
            }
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
/// `"0.1".parse::<Number>()` for the decimal. An [`Interval`] stands for one real number that lies
/// in it: clones of that expression are the same number, and a second conversion is another.
#[derive(Clone)]
pub struct Expr(Arc<Shared>);

struct Shared {
    node: Node<Expr>,
    constant: Option<Interval>,
    /// The value of a constant, where it says more than the enclosure.
    detail: Option<Box<Detail>>,
    has_variables: bool,
    has_real_power: bool,
}

enum Detail {
    Fraction(Number),
    /// An infinite `f64`. It is no real number, but can stand for the lack of a bound.
    Infinity(f64),
}

/// A constant whose enclosure is relatively wider than this is replaced by its exact value.
const LOOSE: f64 = 1e-14;

impl From<Node<Expr>> for Expr {
    fn from(node: Node<Expr>) -> Self {
        let operands = node.operands();
        let is_computed = !operands.is_empty() && operands.iter().all(|operand| !operand.has_variables());
        if is_computed && check_environment().is_err() {
            return Self::new(Node::Constant(Interval::EMPTY), None, None);
        }
        let constant = node.map(Expr::constant_value).fold_constants();
        if let Some(value) = constant.filter(|value| value.is_point()) {
            return Self::new(Node::Constant(value), constant, None);
        }
        let may_be_exact = is_computed && operands.iter().all(|operand| operand.is_exact());
        let exact = may_be_exact.then(|| Number::of_node(node.map(Expr::number))).flatten();
        drop(operands);
        match exact.filter(|exact| exact.fraction().is_some()) {
            // An inexact constant keeps its operands: they tell it from others with the same enclosure.
            Some(exact)
                if constant.is_some_and(|x| x.width() <= LOOSE * x.mig())
                    && !exact.enclosure().is_point() =>
            {
                Self::new(node, constant, Some(Detail::Fraction(exact)))
            }
            Some(exact) => exact.into(),
            None => Self::new(node, constant, None),
        }
    }
}

impl From<Number> for Expr {
    fn from(number: Number) -> Self {
        let value = number.enclosure();
        let detail = (number.fraction().is_some() && !value.is_point()).then_some(Detail::Fraction(number));
        Self::new(Node::Constant(value), Some(value).filter(|value| !value.is_empty()), detail)
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        if value.is_infinite() {
            return Self::new(Node::Constant(Interval::EMPTY), None, Some(Detail::Infinity(value)));
        }
        Interval::point(value).into()
    }
}

impl Expr {
    fn new(node: Node<Expr>, constant: Option<Interval>, detail: Option<Detail>) -> Self {
        let mut has_variables = matches!(node, Node::Var(_));
        let mut has_real_power = matches!(node, Node::Binary(Binary::Pow, ..));
        node.map(|operand| {
            has_variables |= operand.0.has_variables;
            has_real_power |= operand.0.has_real_power;
        });
        Self(Arc::new(Shared { node, constant, detail: detail.map(Box::new), has_variables, has_real_power }))
    }

    /// The number π.
    pub fn pi() -> Self {
        static PI: LazyLock<Expr> = LazyLock::new(|| Interval::PI.into());
        PI.clone()
    }

    /// An enclosure of the value, if it is a constant that is surely defined.
    pub fn constant_value(&self) -> Option<Interval> {
        self.0.constant
    }

    /// As [`constant_value`](Self::constant_value), and exact if it is a fraction of moderate size.
    pub fn number(&self) -> Option<Number> {
        match self.0.detail.as_deref() {
            Some(Detail::Fraction(exact)) => Some(exact.clone()),
            _ => self.0.constant.map(Number::from),
        }
    }

    fn is_exact(&self) -> bool {
        self.0.constant.is_some_and(|value| value.is_point() || self.0.detail.is_some())
    }

    pub(crate) fn is_infinity(&self, infinity: f64) -> bool {
        matches!(self.0.detail.as_deref(), Some(&Detail::Infinity(value)) if value == infinity)
    }

    /// The value where each variable is the number at its index, if it is surely defined there.
    /// Arithmetic on fractions is exact.
    pub fn value_at(&self, point: &[Number]) -> Option<Number> {
        let mut values = Self::fold_with_source([self], |node, source| match node {
            Node::Var(var) => point.get(var.index()).cloned(),
            node => source.number().or_else(|| Number::of_node(node)),
        });
        values.pop()?
    }

    /// Whether a [`Binary::Pow`] occurs in the expression.
    #[doc(hidden)] // For `Model` and the readers.
    pub fn has_real_power(&self) -> bool {
        self.0.has_real_power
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

    /// As [`fold`](Self::fold), and `visit` also gets the subexpression that it is at.
    pub fn fold_with_source<'a, T: Clone>(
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

/// An expression equals its clones, and a variable or a float equals the same one. Two that are built
/// alike are not equal. For an equation, use [`Expr::equals`].
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.node, &other.0.node) {
            (Node::Var(a), Node::Var(b)) => a == b,
            (Node::Constant(a), Node::Constant(b)) if a.is_point() => a == b,
            _ => Arc::ptr_eq(&self.0, &other.0),
        }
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
        match std::mem::replace(&mut self.node, Node::Var(Var::from_index(0))) {
            Node::Constant(_) | Node::Var(_) => {}
            Node::Unary(_, a) | Node::Powi(a, _) => orphans.push(a),
            Node::Binary(_, a, b) => orphans.extend([a, b]),
            Node::Chi(a, b, c) => orphans.extend([a, b, c]),
            Node::Call(_, operands) => orphans.extend(operands.into_operands()),
        }
    }
}
