//! Combines equations so that their dominant terms cancel.
//!
//! Two circles of one radius look alike far out, but their difference is a line. Buchberger's
//! algorithm finds all such combinations, and a system with finitely many complex roots has no
//! solution at infinity once they are added. Every polynomial on the way follows from the
//! equations, so the algorithm can stop at any step.

use boxshave_expr::{Binary, Expr, Node, Number, Unary, Var};

use crate::Numerators;
use crate::basis::Basis;
use crate::graph::{Graph, Id};
use crate::polynomial::{Monomial, Polynomial, Ring};

const MOST_SYMBOLS: usize = 40;
/// That of a far variable. It is even, so that a square root can have half.
const FAR_WEIGHT: u32 = 4;

impl Numerators {
    /// More expressions that are 0 wherever these are, with other terms that dominate where the variables
    /// that are `is_far` grow. `effort` bounds the operations on short coefficients, and is reduced by those done.
    pub fn consequences(&self, is_far: impl Fn(Var) -> bool, effort: &mut usize) -> Vec<Expr> {
        let graph = Graph::new(self.zeros().iter().flatten());
        let ring = Ring { weights: Vec::new(), work_left: *effort };
        let mut expansion = Expansion { ring, symbols: Vec::new(), relations: Vec::new(), nodes: Vec::new() };
        for (id, is_defined) in graph.surely_defined().into_iter().enumerate() {
            let polynomial = is_defined.then(|| expansion.expand(&graph, id, &is_far)).flatten();
            expansion.nodes.push(polynomial);
        }
        let Expansion { ring, symbols, relations, nodes } = expansion;
        let given = graph.roots.iter().filter_map(|&root| nodes[root].clone()).chain(relations);
        let is_nonzero =
            symbols.iter().map(|it| it.as_var().is_some() && self.nonzero().contains(it)).collect();
        let mut basis = Basis::new(ring, is_nonzero);
        basis.complete(given.collect());
        *effort = basis.ring.work_left;
        basis.into_polynomials().iter().map(|polynomial| written(polynomial, &symbols)).collect()
    }
}

fn written(polynomial: &Polynomial, symbols: &[Expr]) -> Expr {
    let term = |(monomial, coefficient): (&Monomial, &Number)| {
        let powers = monomial.exponents().iter().zip(symbols).filter(|&(&exponent, _)| exponent > 0);
        let powers = powers.map(|(&exponent, symbol)| symbol.powi(exponent.cast_signed()));
        powers.fold(Expr::from(coefficient.clone()), |product, power| product * power)
    };
    polynomial.0.iter().map(term).sum()
}

/// Multiplies expressions out. Whatever is no polynomial becomes a symbol.
struct Expansion {
    ring: Ring,
    symbols: Vec<Expr>,
    /// What ties a square root to its argument.
    relations: Vec<Polynomial>,
    nodes: Vec<Option<Polynomial>>,
}

impl Expansion {
    fn expand(&mut self, graph: &Graph, id: Id, is_far: impl Fn(Var) -> bool) -> Option<Polynomial> {
        let (node, source) = &graph.nodes[id];
        if !source.has_variables() {
            return Some(Polynomial::constant(source.number()?));
        }
        let number = |id: Id| graph.nodes[id].1.number();
        let is_half = |id: Id| number(id).is_some_and(|it| it.enclosure() == 0.5.into());
        match *node {
            Node::Var(var) => self.symbol(source, if is_far(var) { FAR_WEIGHT } else { 0 }),
            Node::Binary(Binary::Add, a, b) => self.sum(self.nodes[a].clone()?, 1, b),
            Node::Binary(Binary::Sub, a, b) => self.sum(self.nodes[a].clone()?, -1, b),
            Node::Binary(Binary::Mul, a, b) => {
                self.ring.product(self.nodes[a].as_ref()?, self.nodes[b].as_ref()?)
            }
            Node::Binary(Binary::Div, a, b) if number(b).is_some() => self
                .ring
                .product(self.nodes[a].as_ref()?, &Polynomial::constant(Number::from(1).over(&number(b)?)?)),
            Node::Unary(Unary::Sqr, x) => self.power(x, 2),
            Node::Powi(x, n @ 0..=64) => self.power(x, n),
            Node::Unary(Unary::Sqrt, x) => self.square_root(source, x),
            Node::Binary(Binary::Pow, x, exponent) if is_half(exponent) => self.square_root(source, x),
            _ => self.symbol(source, 0),
        }
    }

    fn symbol(&mut self, expr: &Expr, weight: u32) -> Option<Polynomial> {
        if self.symbols.len() == MOST_SYMBOLS {
            return None;
        }
        self.symbols.push(expr.clone());
        Some(self.ring.symbol(weight))
    }

    fn sum(&mut self, mut a: Polynomial, sign: i32, b: Id) -> Option<Polynomial> {
        self.ring.spend(a.0.len() / 8)?;
        self.ring.add_multiple(&mut a, (&Monomial::default(), &sign.into()), self.nodes[b].as_ref()?)?;
        Some(a)
    }

    fn power(&mut self, x: Id, n: i32) -> Option<Polynomial> {
        let x = self.nodes[x].as_ref()?;
        (0..n).try_fold(Polynomial::constant(1.into()), |power, _| self.ring.product(&power, x))
    }

    fn square_root(&mut self, source: &Expr, x: Id) -> Option<Polynomial> {
        let weight = self.nodes[x].as_ref()?.leading()?.0.weight() / 2;
        let root = self.symbol(source, weight.min(100 * FAR_WEIGHT))?;
        let square = self.ring.product(&root, &root)?;
        let relation = self.sum(square, -1, x)?;
        self.relations.push(relation);
        Some(root)
    }
}
