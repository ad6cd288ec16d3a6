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
    #[inline(always)]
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

    /// Whether an operand passes the test.
    #[inline(always)]
    pub(crate) fn any(&self, mut test: impl FnMut(&T) -> bool) -> bool {
        let mut has_passed = false;
        self.map(|operand| has_passed |= test(operand));
        has_passed
    }
}

impl Node<Option<Interval>> {
    /// The value of an operation on constants, if it is surely defined.
    pub(crate) fn fold_constants(self) -> Option<Interval> {
        let apply = |function: Function, arguments: &[Interval]| {
            let value = function.value(arguments);
            (value, function.regularity(arguments, value))
        };
        let (value, regularity) = match self {
            Self::Constant(value) => (value, Regularity::Continuous),
            Self::Var(_) => return None,
            Self::Unary(function, x) => apply(function.function(), &[x?]),
            Self::Binary(function, a, b) => apply(function.function(), &[a?, b?]),
            Self::Call(function, operands) => {
                apply(function, &operands.into_operands().collect::<Option<SmallVec<[_; 4]>>>()?)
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

/// A model is mostly these, so what few of them need is boxed.
struct Shared {
    operation: Operation,
    detail: Option<Box<Detail>>,
    /// The number of its nodes if none were shared, as far as that fits.
    size: u32,
    has_variables: bool,
    has_real_power: bool,
}

/// A [`Node`] in half the room.
enum Operation {
    Constant { lo: f64, hi: f64 },
    Var(Var),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    Powi(Expr, i32),
    Other(Box<Node<Expr>>),
}

/// What the operation does not say of a constant's value.
enum Detail {
    Within(Interval),
    Fraction(Interval, Number),
    /// An infinite `f64`. It is no real number, but can stand for the lack of a bound.
    Infinity(f64),
}

/// A constant whose enclosure is relatively wider than this is replaced by its exact value.
const LOOSE: f64 = 1e-14;

impl From<Node<Expr>> for Expr {
    #[inline(always)]
    fn from(node: Node<Expr>) -> Self {
        let is_plain = match &node {
            Node::Constant(_) | Node::Var(_) => true,
            Node::Chi(..) => false,
            _ => node.any(|operand| operand.has_variables() && operand.0.detail.is_none()),
        };
        if is_plain { Self::new(node, None) } else { Self::folded(node) }
    }
}

impl From<Number> for Expr {
    fn from(number: Number) -> Self {
        let value = number.enclosure();
        let is_inexact_fraction = number.fraction().is_some() && !value.is_point();
        Self::new(Node::Constant(value), is_inexact_fraction.then(|| Detail::Fraction(value, number).into()))
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        if value.is_infinite() {
            return Self::new(Node::Constant(Interval::EMPTY), Some(Detail::Infinity(value).into()));
        }
        Interval::point(value).into()
    }
}

impl Expr {
    #[inline(always)]
    fn new(node: Node<Expr>, detail: Option<Box<Detail>>) -> Self {
        let has_variables = matches!(node, Node::Var(_)) || node.any(Self::has_variables);
        let has_real_power = matches!(node, Node::Binary(Binary::Pow, ..)) || node.any(Self::has_real_power);
        let mut size = 1_u32;
        node.map(|operand| size = size.saturating_add(operand.0.size));
        let operation = match node {
            Node::Constant(value) => Operation::Constant { lo: value.lo(), hi: value.hi() },
            Node::Var(var) => Operation::Var(var),
            Node::Unary(function, x) => Operation::Unary(function, x),
            Node::Binary(function, a, b) => Operation::Binary(function, a, b),
            Node::Powi(x, exponent) => Operation::Powi(x, exponent),
            Node::Chi(..) | Node::Call(..) => Operation::Other(Box::new(node)),
        };
        Self(Arc::new(Shared { operation, detail, size, has_variables, has_real_power }))
    }

    /// An operation whose value may be constant.
    fn folded(node: Node<Expr>) -> Self {
        let is_computed = !node.any(Self::has_variables);
        if is_computed && check_environment().is_err() {
            return Self::new(Node::Constant(Interval::EMPTY), None);
        }
        let constant = node.map(Expr::constant_value).fold_constants();
        if let Some(value) = constant.filter(|value| value.is_point()) {
            return Self::new(Node::Constant(value), None);
        }
        let may_be_exact = is_computed && !node.any(|operand| !operand.is_exact());
        let exact = may_be_exact.then(|| Number::of_node(node.map(Expr::number))).flatten();
        match (exact.filter(|exact| exact.fraction().is_some()), constant) {
            // An inexact constant keeps its operands: they tell it from others with the same enclosure.
            (Some(exact), Some(x)) if x.width() <= LOOSE * x.mig() && !exact.enclosure().is_point() => {
                Self::new(node, Some(Detail::Fraction(x, exact).into()))
            }
            (Some(exact), _) => exact.into(),
            (None, _) => Self::new(node, constant.map(|x| Detail::Within(x).into())),
        }
    }

    /// Gives `body` the operation. Inlined, it is compiled for each kind, and no `Node` goes through memory.
    #[inline(always)]
    fn with_node<'a, R>(&'a self, body: impl FnOnce(Node<&'a Expr>) -> R) -> R {
        match &self.0.operation {
            &Operation::Constant { lo, hi } => body(Node::Constant(Interval::new(lo, hi))),
            Operation::Var(var) => body(Node::Var(*var)),
            Operation::Unary(function, x) => body(Node::Unary(*function, x)),
            Operation::Binary(function, a, b) => body(Node::Binary(*function, a, b)),
            Operation::Powi(x, exponent) => body(Node::Powi(x, *exponent)),
            Operation::Other(node) => body(node.map(|operand| operand)),
        }
    }

    /// The number π.
    pub fn pi() -> Self {
        static PI: LazyLock<Expr> = LazyLock::new(|| Interval::PI.into());
        PI.clone()
    }

    /// An enclosure of the value, if it is a constant that is surely defined.
    #[inline]
    pub fn constant_value(&self) -> Option<Interval> {
        match (&self.0.operation, self.0.detail.as_deref()) {
            (&Operation::Constant { lo, hi }, _) => (lo <= hi).then(|| Interval::new(lo, hi)),
            (_, Some(&(Detail::Within(value) | Detail::Fraction(value, _)))) => Some(value),
            _ => None,
        }
    }

    /// As [`constant_value`](Self::constant_value), and exact if it is a fraction of moderate size.
    pub fn number(&self) -> Option<Number> {
        match self.0.detail.as_deref() {
            Some(Detail::Fraction(_, exact)) => Some(exact.clone()),
            _ => self.constant_value().map(Number::from),
        }
    }

    fn is_exact(&self) -> bool {
        matches!(self.0.detail.as_deref(), Some(Detail::Fraction(..)))
            || self.constant_value().is_some_and(Interval::is_point)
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
    #[inline]
    pub fn has_real_power(&self) -> bool {
        self.0.has_real_power
    }

    /// Whether a variable occurs in the expression.
    #[inline]
    pub fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    /// Whether it has no operands.
    #[doc(hidden)] // For the readers alone.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        matches!(self.0.operation, Operation::Constant { .. } | Operation::Var(_))
    }

    /// The variable, if the expression is nothing else.
    #[inline]
    pub fn as_var(&self) -> Option<Var> {
        match self.0.operation {
            Operation::Var(var) => Some(var),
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
        visit: impl FnMut(Node<T>, &'a Expr) -> T,
    ) -> Vec<T> {
        let mut values = Vec::new();
        Self::walk(roots, |_| false, &mut Visited::default(), &mut values, visit);
        values
    }

    /// At least the number of its nodes, unless that is beyond 32 bits.
    pub(crate) fn size(&self) -> usize {
        self.0.size as usize
    }

    /// Whether a copy would be the same number, as it is of a variable or a float.
    #[inline(always)]
    pub(crate) fn is_known_by_value(&self) -> bool {
        match self.0.operation {
            Operation::Constant { lo, hi } => lo == hi,
            Operation::Var(_) => true,
            _ => false,
        }
    }

    /// Appends the value of each root to `values`. A node that `may_repeat` is visited at each of its uses.
    #[inline(always)]
    pub(crate) fn walk<'a, T: Clone>(
        roots: impl IntoIterator<Item = &'a Expr>,
        may_repeat: impl Fn(&Expr) -> bool,
        visited: &mut Visited<T>,
        values: &mut Vec<T>,
        mut visit: impl FnMut(Node<T>, &'a Expr) -> T,
    ) {
        let mut work: Vec<(&Expr, bool)> = Vec::with_capacity(32);
        for root in roots {
            // The top of the stack is kept apart, as it is mostly taken again at once.
            let mut next = Some((root, false));
            while let Some((expr, operands_done)) = next.take().or_else(|| work.pop()) {
                let address = Arc::as_ptr(&expr.0).addr();
                let is_shared = Arc::strong_count(&expr.0) > 1 && !may_repeat(expr);
                if !operands_done {
                    if let Some(value) = is_shared.then(|| visited.get(&address)).flatten() {
                        values.push(value.clone());
                        continue;
                    }
                    if !expr.is_leaf() {
                        // The last operand is visited first, so the first one's value ends on top.
                        next = Some((expr, true));
                        let mut put_first = |operand| next.replace((operand, false)).map(|it| work.push(it));
                        expr.with_node(
                            #[inline(always)]
                            |node| _ = node.map(|&operand| put_first(operand)),
                        );
                        continue;
                    }
                }
                let value = expr.with_node(
                    #[inline(always)]
                    |node| visit(node.map(|_| values.pop().expect("one value per operand")), expr),
                );
                if is_shared {
                    visited.insert(address, value.clone());
                }
                values.push(value);
            }
        }
    }
}

/// The values of shared nodes, by address.
pub(crate) type Visited<T> = FxHashMap<usize, T>;

/// An expression equals its clones, and a variable or a float equals the same one. Two that are built
/// alike are not equal. For an equation, use [`Expr::equals`].
impl PartialEq for Expr {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.operation, &other.0.operation) {
            (Operation::Var(a), Operation::Var(b)) => a == b,
            (Operation::Constant { lo, hi }, _) if lo == hi => {
                self.constant_value() == other.constant_value()
            }
            _ => Arc::ptr_eq(&self.0, &other.0),
        }
    }
}

impl Drop for Shared {
    /// Frees the operands in a loop, because a long sum would overflow the stack.
    fn drop(&mut self) {
        if matches!(self.operation, Operation::Constant { .. } | Operation::Var(_)) {
            return;
        }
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
        match std::mem::replace(&mut self.operation, Operation::Var(Var::from_index(0))) {
            Operation::Constant { .. } | Operation::Var(_) => {}
            Operation::Unary(_, a) | Operation::Powi(a, _) => orphans.push(a),
            Operation::Binary(_, a, b) => [a, b].into_iter().for_each(|operand| orphans.push(operand)),
            Operation::Other(node) => _ = node.map(|operand| orphans.push(operand.clone())),
        }
    }
}
