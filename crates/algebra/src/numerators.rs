//! Clears denominators, and drops the factors that cannot be 0.
//!
//! Every expression is written as a product of powers, and a sum takes out the least power of each
//! factor. Nothing is multiplied out, since `(1 + r)^99` would then be useless near -1.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use boxshave_expr::{Binary, Constraint, Expr, Node, Number, Unary};

use crate::graph::{Graph, Id};

/// A product of more factors counts as one, which keeps the work linear.
const MOST_FACTORS: usize = 32;
/// The nodes between two looks at the clock.
const NODES_PER_POLL: usize = 1024;

/// Equations without poles, which hold at every point that satisfies some constraints.
pub struct Numerators {
    zeros: Vec<Option<Expr>>,
    nonzero: Vec<Expr>,
}

impl Numerators {
    /// For each constraint that is an equation, an expression that is 0 and has none of the poles that
    /// divisions and tangents make.
    pub fn zeros(&self) -> &[Option<Expr>] {
        &self.zeros
    }

    /// Parts of the constraints that are 0 at no such point, such as denominators.
    pub fn nonzero(&self) -> &[Expr] {
        &self.nonzero
    }

    /// Those of these constraints.
    pub fn new(constraints: &[Constraint]) -> Self {
        Self::excluding(constraints, &[], &|| false)
    }

    /// As [`new`](Self::new), for the points at which each of `excluded` is defined and not 0. Once `should_stop`,
    /// the remaining denominators stay.
    pub fn excluding(constraints: &[Constraint], excluded: &[Expr], should_stop: &dyn Fn() -> bool) -> Self {
        let differences: Vec<Expr> = (constraints.iter())
            .map(|it| if it.is_equation() { it.expr() - it.range() } else { it.expr().clone() })
            .collect();
        let graph = Graph::new(differences.iter().chain(excluded));
        let mut factoring =
            Factoring { graph: &graph, products: Vec::new(), bases: [].into(), nonzero: [].into() };
        let mut is_stopped = false;
        for (id, is_defined) in graph.surely_defined().into_iter().enumerate() {
            is_stopped = is_stopped || ((id + 1).is_multiple_of(NODES_PER_POLL) && should_stop());
            let product = (is_defined && !is_stopped).then(|| factoring.product(id)).flatten();
            let product = product.filter(|product| product.powers.len() <= MOST_FACTORS);
            let product = product.unwrap_or_else(|| factoring.whole(id));
            factoring.products.push(product);
        }
        graph.roots[constraints.len()..].iter().for_each(|&root| factoring.exclude_zero(root));
        let roots = constraints.iter().zip(&graph.roots);
        let zeros =
            roots.map(|(constraint, &root)| constraint.is_equation().then(|| factoring.numerator(root)));
        let nonzero = factoring.nonzero.iter().filter_map(|factor| factoring.bases.get(factor).cloned());
        Self { zeros: zeros.collect(), nonzero: nonzero.collect() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    /// The value of a node.
    Whole(Id),
    /// What is left of a sum without its common factors.
    Rest(Id),
    Sine(Id),
    Cosine(Id),
}

#[derive(Clone)]
struct Product {
    constant: Expr,
    /// Exact exponents other than 0. Only a factor that is not negative has a fractional one.
    powers: BTreeMap<Factor, Number>,
}

impl Product {
    fn of(factor: Factor, exponent: Number) -> Self {
        Self { constant: 1.into(), powers: [(factor, exponent)].into() }
    }

    fn times(mut self, other: &Self) -> Self {
        self.constant *= &other.constant;
        for (&factor, exponent) in &other.powers {
            let total = self.powers.entry(factor).or_insert_with(|| 0.into());
            *total = &*total + exponent;
        }
        self.powers.retain(|_, exponent| !exponent.is_zero());
        self
    }

    fn powi(&self, n: i32) -> Self {
        let powers = self.powers.iter().map(|(&factor, exponent)| (factor, exponent * &n.into()));
        Self { constant: self.constant.powi(n), powers: powers.filter(|_| n != 0).collect() }
    }

    fn is_zero(&self) -> bool {
        self.constant.number().is_some_and(|constant| constant.is_zero())
    }

    fn is_exact(&self) -> bool {
        self.powers.values().all(|exponent| exponent.exact_bits().is_some_and(|bits| bits < 200))
    }
}

fn is_positive(exponent: &Number) -> bool {
    exponent.compare(&0.into()) == Some(Ordering::Greater)
}

struct Factoring<'a> {
    graph: &'a Graph,
    /// For each node so far, a product that equals it at every solution.
    products: Vec<Product>,
    bases: BTreeMap<Factor, Expr>,
    /// The factors that are 0 at no solution.
    nonzero: BTreeSet<Factor>,
}

impl Factoring<'_> {
    /// The node as a product, unless it has no factors but itself.
    fn product(&mut self, id: Id) -> Option<Product> {
        let (node, source) = &self.graph.nodes[id];
        if !source.has_variables() {
            return Some(Product { constant: source.clone(), powers: [].into() });
        }
        let product = match *node {
            Node::Binary(Binary::Add, a, b) => self.sum(id, a, self.products[b].clone()),
            Node::Binary(Binary::Sub, a, b) => {
                let negated = Product { constant: -&self.products[b].constant, ..self.products[b].clone() };
                self.sum(id, a, negated)
            }
            Node::Binary(Binary::Mul, a, b) => self.products[a].clone().times(&self.products[b]),
            Node::Binary(Binary::Div, a, b) => self.powi(b, -1).times(&self.products[a]),
            Node::Binary(Binary::Pow, a, b) => self.real_power(id, a, b)?,
            Node::Powi(x, n) => self.powi(x, n),
            Node::Unary(Unary::Sqr, x) => self.powi(x, 2),
            Node::Unary(Unary::Sqrt, x) => self.fractional_power(x, Number::from(1).over(&2.into())?),
            Node::Unary(Unary::Sin, x) => self.wave(Factor::Sine(x), Unary::Sin, x),
            Node::Unary(Unary::Cos, x) => self.wave(Factor::Cosine(x), Unary::Cos, x),
            Node::Unary(Unary::Tan, x) => {
                self.nonzero.insert(Factor::Cosine(x));
                let cosine = self.wave(Factor::Cosine(x), Unary::Cos, x);
                self.wave(Factor::Sine(x), Unary::Sin, x).times(&cosine.powi(-1))
            }
            Node::Unary(Unary::Exp | Unary::Cosh, _) => {
                self.nonzero.insert(Factor::Whole(id));
                return None;
            }
            Node::Unary(Unary::Ln, x) => {
                self.exclude_zero(x);
                return None;
            }
            _ => return None,
        };
        product.is_exact().then_some(product)
    }

    fn whole(&mut self, id: Id) -> Product {
        self.fractional_power(id, 1.into())
    }

    fn wave(&mut self, factor: Factor, function: Unary, x: Id) -> Product {
        self.bases.entry(factor).or_insert_with(|| self.graph.nodes[x].1.apply(function));
        Product::of(factor, 1.into())
    }

    fn exclude_zero(&mut self, id: Id) {
        self.nonzero.extend(self.products[id].powers.keys());
    }

    fn powi(&mut self, x: Id, n: i32) -> Product {
        if n < 0 {
            self.exclude_zero(x);
        }
        self.products[x].powi(n)
    }

    fn real_power(&mut self, id: Id, base: Id, exponent: Id) -> Option<Product> {
        if self.graph.nodes[base].1.constant_value().is_some_and(|base| base.lo() > 0.0) {
            self.nonzero.insert(Factor::Whole(id));
        }
        let exponent = self.graph.nodes[exponent].1.number().filter(|exponent| !exponent.is_zero())?;
        if exponent.enclosure().hi() < 0.0 {
            self.exclude_zero(base);
            self.nonzero.insert(Factor::Whole(base));
        }
        Some(self.fractional_power(base, exponent))
    }

    fn fractional_power(&mut self, base: Id, exponent: Number) -> Product {
        self.bases.entry(Factor::Whole(base)).or_insert_with(|| self.graph.nodes[base].1.clone());
        Product::of(Factor::Whole(base), exponent)
    }

    fn sum(&mut self, id: Id, a: Id, b: Product) -> Product {
        let a = self.products[a].clone();
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        }
        let least = |factor: &Factor| {
            let [p, q] = [&a, &b].map(|it| it.powers.get(factor).cloned().unwrap_or_else(|| 0.into()));
            (*factor, if p.compare(&q) == Some(Ordering::Less) { p } else { q })
        };
        let powers = a.powers.keys().chain(b.powers.keys()).map(least).filter(|(_, least)| !least.is_zero());
        let common = Product { constant: 1.into(), powers: powers.collect() };
        let inverse = common.powi(-1);
        let rest = self.expr(&a.times(&inverse)) + self.expr(&b.times(&inverse));
        let factor = if common.powers.is_empty() { Factor::Whole(id) } else { Factor::Rest(id) };
        self.bases.insert(factor, rest);
        common.times(&Product::of(factor, 1.into()))
    }

    fn expr(&self, product: &Product) -> Expr {
        let powers = product.powers.iter().map(|(factor, exponent)| self.bases[factor].pow(exponent.clone()));
        powers.fold(product.constant.clone(), |product, power| product * power)
    }

    fn numerator(&self, id: Id) -> Expr {
        let Product { constant, powers } = &self.products[id];
        let may_vanish = constant.constant_value().is_none_or(|value| value.contains(0.0));
        let factors = powers
            .iter()
            .filter(|&(factor, exponent)| is_positive(exponent) && !self.nonzero.contains(factor));
        factors.map(|(factor, _)| &self.bases[factor]).chain(may_vanish.then_some(constant)).product()
    }
}
