//! Shows by exact algebra that an equation follows from others.
//!
//! No enclosure can show that a root lies exactly on `x = y` or at `x = π`. But if `x = π` is assumed, `sin(x)` is 0.
//! Expressions are multiplied out into polynomials, in which each value of a function is a symbol.

use boxshave_expr::{Binary, Expr, Node, Number, Unary};

use crate::basis::Basis;
use crate::graph::Graph;
use crate::polynomial::{Monomial, Polynomial, Ring};

/// Operations on coefficients that take a few milliseconds.
const EFFORT: usize = 30_000;
/// With these weights an equation replaces a function before a variable, and a variable before a constant.
const OF_CONSTANT: u32 = 0;
const OF_VARIABLE: u32 = 1;
const OF_FUNCTION: u32 = 2;

/// The positions of some of `zeros` from which the others follow: at a point where all are defined and those are
/// 0, all are 0. Earlier ones are preferred. It is `None` if that takes too much work.
pub fn generators(zeros: &[Expr]) -> Option<Vec<usize>> {
    // Every part must be defined, which a branch not taken need not be.
    let graph = Some(Graph::new(zeros)).filter(|graph| !graph.has_branches())?;
    let basis = Basis::new(Ring { weights: Vec::new(), work_left: EFFORT }, Vec::new());
    let mut facts = Facts { basis, calls: Vec::new(), pi: None };
    let (mut values, mut generators): (Vec<Polynomial>, _) = (Vec::new(), Vec::new());
    for (position, &root) in graph.roots.iter().enumerate() {
        // A part is expanded as late as can be, when the most is known of its arguments.
        for (node, source) in graph.nodes.iter().take(root + 1).skip(values.len()) {
            values.push(facts.expand(node.map(|&operand| values[operand].clone()), source)?);
        }
        let rest = facts.basis.reduced(values[root].clone())?;
        if !rest.0.is_empty() {
            facts.basis.insert(rest)?;
            generators.push(position);
        }
    }
    Some(generators)
}

struct Facts {
    basis: Basis,
    /// The operations that have a symbol, each with that symbol.
    calls: Vec<(Node<Polynomial>, Polynomial)>,
    pi: Option<Polynomial>,
}

impl Facts {
    fn expand(&mut self, node: Node<Polynomial>, source: &Expr) -> Option<Polynomial> {
        if let Some(exact) = source.number().filter(|number| number.exact_bits().is_some()) {
            return Some(Polynomial::constant(exact));
        }
        let value = match node {
            Node::Var(_) => self.basis.ring.symbol(OF_VARIABLE),
            Node::Constant(_) if *source == Expr::pi() => {
                self.pi.insert(self.basis.ring.symbol(OF_CONSTANT)).clone()
            }
            Node::Constant(_) => self.basis.ring.symbol(OF_CONSTANT),
            Node::Binary(Binary::Add, a, b) => self.sum(a, 1, &b)?,
            Node::Binary(Binary::Sub, a, b) => self.sum(a, -1, &b)?,
            Node::Binary(Binary::Mul, a, b) => self.basis.ring.product(&a, &b)?,
            Node::Binary(Binary::Div, a, b) => {
                let inverse = self.call(Node::Powi(b, -1))?;
                self.basis.ring.product(&a, &inverse)?
            }
            Node::Unary(Unary::Sqr, x) => self.basis.ring.product(&x, &x)?,
            Node::Powi(x, n @ -64..=64) => {
                let base = if n < 0 { self.call(Node::Powi(x, -1))? } else { x };
                (0..n.abs()).try_fold(constant(1), |power, _| self.basis.ring.product(&power, &base))?
            }
            node => self.call(node)?,
        };
        self.basis.reduced(value)
    }

    fn sum(&mut self, mut a: Polynomial, sign: i32, b: &Polynomial) -> Option<Polynomial> {
        self.basis.ring.add_multiple(&mut a, (&Monomial::default(), &sign.into()), b)?;
        Some(a)
    }

    fn are_equal(&mut self, a: &Polynomial, b: &Polynomial) -> bool {
        let difference = self.sum(a.clone(), -1, b).and_then(|it| self.basis.reduced(it));
        difference.is_some_and(|it| it.0.is_empty())
    }

    /// The value of an operation that is no polynomial: an exact one, an earlier symbol, or a new symbol.
    fn call(&mut self, node: Node<Polynomial>) -> Option<Polynomial> {
        let node = node.map(|operand| self.basis.reduced(operand.clone()).unwrap_or_else(|| operand.clone()));
        if let Some(value) = exact_value(&node).or_else(|| self.special_value(&node)) {
            return Some(value);
        }
        for index in 0..self.calls.len() {
            if self.calls[index].0.map(|_| ()) == node.map(|_| ()) {
                let (known, symbol) = self.calls[index].clone();
                if operands(&known).into_iter().zip(operands(&node)).all(|(a, b)| self.are_equal(a, b)) {
                    return Some(symbol);
                }
            }
        }
        let is_constant =
            operands(&node).iter().flat_map(|it| it.0.keys()).all(|it| it.weight() == OF_CONSTANT);
        let symbol = self.basis.ring.symbol(if is_constant { OF_CONSTANT } else { OF_FUNCTION });
        let equal_parts = match &node {
            Node::Unary(Unary::Sqrt, x) => Some((self.basis.ring.product(&symbol, &symbol)?, x.clone())),
            Node::Powi(x, -1) => Some((self.basis.ring.product(&symbol, x)?, constant(1))),
            _ => None,
        };
        if let Some((left, right)) = equal_parts {
            let difference = self.sum(left, -1, &right)?;
            self.basis.insert(difference)?;
        }
        self.calls.push((node, symbol.clone()));
        Some(symbol)
    }

    /// The value of a function of its own inverse, or of a circular function at a round angle.
    fn special_value(&mut self, node: &Node<Polynomial>) -> Option<Polynomial> {
        let Node::Unary(function, x) = node else { return None };
        match function {
            Unary::Exp => self.argument_of(Unary::Ln, x),
            Unary::Ln => self.argument_of(Unary::Exp, x),
            Unary::Sin => self.twelfths_of_pi(x).and_then(|angle| self.sine(angle)),
            Unary::Cos => self.twelfths_of_pi(x).and_then(|angle| self.sine(angle + 6)),
            Unary::Tan => {
                let angle = self.twelfths_of_pi(x)?;
                let (sine, cosine) = (self.sine(angle)?, self.sine(angle + 6)?);
                // The square of the cosine is a fraction.
                let square = self.basis.ring.product(&cosine, &cosine)?;
                let (inverse, product) =
                    (self.call(Node::Powi(square, -1))?, self.basis.ring.product(&sine, &cosine)?);
                self.basis.ring.product(&product, &inverse)
            }
            _ => None,
        }
    }

    /// What `function` was applied to, if `value` is its result.
    fn argument_of(&mut self, function: Unary, value: &Polynomial) -> Option<Polynomial> {
        self.calls.clone().into_iter().find_map(|(node, symbol)| match node {
            Node::Unary(known, x) if known == function && self.are_equal(&symbol, value) => Some(x),
            _ => None,
        })
    }

    /// The integer `n` if `x` is `n π / 12`.
    fn twelfths_of_pi(&self, x: &Polynomial) -> Option<i64> {
        let (monomial, coefficient) = x.leading().filter(|_| x.0.len() == 1)?;
        let twelfths = coefficient * &12.into();
        let is_round = twelfths.is_integer() && twelfths.enclosure().mag() < 1e15;
        (is_round && monomial == self.pi.as_ref()?.leading()?.0).then(|| twelfths.enclosure().lo() as i64)
    }

    /// The sine of so many twelfths of π, if it is half the square root of an integer.
    fn sine(&mut self, twelfths: i64) -> Option<Polynomial> {
        let in_half_turn = twelfths.rem_euclid(12);
        let square = [0, 2, 3, 4, 6].iter().position(|&it| it == in_half_turn.min(12 - in_half_turn))?;
        let root = self.call(Node::Unary(Unary::Sqrt, constant(square as i32)))?;
        let half = Number::from(1).over(&if twelfths.rem_euclid(24) < 12 { 2 } else { -2 }.into())?;
        self.basis.ring.product(&root, &Polynomial::constant(half))
    }
}

fn constant(value: i32) -> Polynomial {
    Polynomial::constant(value.into())
}

fn operands<T>(node: &Node<T>) -> Vec<&T> {
    let mut operands = Vec::new();
    node.map(|operand| operands.push(operand));
    operands
}

/// The value of an operation on fractions, if that is a fraction too.
fn exact_value(node: &Node<Polynomial>) -> Option<Polynomial> {
    if operands(node).iter().flat_map(|it| it.0.keys()).any(|monomial| monomial.total() > 0) {
        return None;
    }
    let number = |x: &Polynomial| x.leading().map_or_else(|| 0.into(), |(_, it)| Expr::from(it));
    let value = Expr::from(node.map(number)).value_at(&[])?;
    value.exact_bits().map(|_| Polynomial::constant(value))
}
