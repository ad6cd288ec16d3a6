//! Combines equations so that their dominant terms cancel.
//!
//! Two circles of one radius look alike far out, but their difference is a line. Buchberger's
//! algorithm finds all such combinations, and a system with finitely many complex roots has no
//! solution at infinity once they are added. Every polynomial on the way follows from the
//! equations, so the algorithm can stop at any step.

use boxshave_expr::{Binary, Expr, Node, Number, Unary, Var};

use crate::Numerators;
use crate::graph::{Graph, Id};
use crate::polynomial::{Monomial, Polynomial, Ring};

const MOST_SYMBOLS: usize = 40;
const MOST_POLYNOMIALS: usize = 80;
/// That of a far variable. It is even, so that a square root can have half.
const FAR_WEIGHT: u32 = 4;

impl Numerators {
    /// More expressions that are 0 wherever these are, with other terms that dominate where the variables
    /// that are `is_far` grow. `effort` bounds the operations on short coefficients.
    pub fn consequences(&self, is_far: impl Fn(Var) -> bool, effort: usize) -> Vec<Expr> {
        let graph = Graph::new(self.zeros().iter().flatten());
        let ring = Ring { weights: Vec::new(), work_left: effort };
        let mut expansion = Expansion { ring, symbols: Vec::new(), relations: Vec::new(), nodes: Vec::new() };
        for (id, is_defined) in graph.surely_defined().into_iter().enumerate() {
            let polynomial = is_defined.then(|| expansion.expand(&graph, id, &is_far)).flatten();
            expansion.nodes.push(polynomial);
        }
        let Expansion { ring, symbols, relations, nodes } = expansion;
        let given = graph.roots.iter().filter_map(|&root| nodes[root].clone()).chain(relations);
        let is_nonzero =
            symbols.iter().map(|it| it.as_var().is_some_and(|var| self.nonzero.contains(&var))).collect();
        let mut basis =
            Basis { ring, is_nonzero, members: Vec::new(), pairs: Vec::new(), others: Vec::new() };
        basis.complete(given.collect());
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
            return Some(constant(source.number()?));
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
            Node::Binary(Binary::Div, a, b) if number(b).is_some() => {
                self.ring.product(self.nodes[a].as_ref()?, &constant(Number::from(1).over(&number(b)?)?))
            }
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
        let mut exponents = vec![0; self.symbols.len()];
        exponents.push(1);
        self.symbols.push(expr.clone());
        self.ring.weights.push(weight);
        Some(Polynomial::term(Monomial::new(exponents, &self.ring.weights), 1.into()))
    }

    fn sum(&mut self, mut a: Polynomial, sign: i32, b: Id) -> Option<Polynomial> {
        self.ring.work_left = self.ring.work_left.checked_sub(a.0.len() / 8)?;
        self.ring.add_multiple(&mut a, (&Monomial::default(), &sign.into()), self.nodes[b].as_ref()?)?;
        Some(a)
    }

    fn power(&mut self, x: Id, n: i32) -> Option<Polynomial> {
        let x = self.nodes[x].as_ref()?;
        (0..n).try_fold(constant(1.into()), |power, _| self.ring.product(&power, x))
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

fn constant(value: Number) -> Polynomial {
    Polynomial::term(Monomial::default(), value)
}

/// The equation `leading + tail = 0`.
struct Member {
    leading: Monomial,
    tail: Polynomial,
}

struct Basis {
    ring: Ring,
    /// For each symbol, whether it is 0 at no solution.
    is_nonzero: Vec<bool>,
    members: Vec<Member>,
    /// The pairs of members still to combine, with the least common multiple of their leading terms.
    pairs: Vec<(Monomial, usize, usize)>,
    /// Consequences whose leading coefficient may be 0, so that they cannot reduce others.
    others: Vec<Polynomial>,
}

impl Basis {
    fn complete(&mut self, mut given: Vec<Polynomial>) -> Option<()> {
        given.sort_by(|a, b| a.leading().map(|it| it.0).cmp(&b.leading().map(|it| it.0)));
        given.into_iter().try_for_each(|polynomial| self.insert(polynomial))?;
        while self.members.len() < MOST_POLYNOMIALS && !self.bounds_every_symbol() {
            let least = (0..self.pairs.len()).min_by_key(|&index| &self.pairs[index].0)?;
            let (multiple, a, b) = self.pairs.swap_remove(least);
            if !self.is_implied(&multiple, a, b) {
                let mut difference = Polynomial::default();
                self.replace(&mut difference, (&multiple, &1.into()), a)?;
                self.replace(&mut difference, (&multiple, &(-1).into()), b)?;
                self.insert(difference)?;
            }
        }
        Some(())
    }

    /// Whether each far symbol leads some member alone, so that none can grow without bound.
    fn bounds_every_symbol(&self) -> bool {
        let leads = |symbol: usize, Member { leading, .. }: &Member| {
            leading.exponents().get(symbol).copied().unwrap_or(0) == leading.total()
        };
        let mut far = self.ring.weights.iter().enumerate().filter(|&(_, &weight)| weight > 0);
        far.all(|(symbol, _)| self.members.iter().any(|member| leads(symbol, member)))
    }

    /// Buchberger's chain criterion.
    fn is_implied(&self, multiple: &Monomial, a: usize, b: usize) -> bool {
        let is_done =
            |i: usize, j: usize| !self.pairs.iter().any(|&(_, p, q)| (p, q) == (i.min(j), i.max(j)));
        let mut third = self.members.iter().enumerate().filter(|&(c, _)| c != a && c != b);
        third.any(|(c, member)| member.leading.divides(multiple) && is_done(a, c) && is_done(b, c))
    }

    /// Adds to `sum` the smaller terms that `term` equals by a member whose leading term divides it.
    fn replace(&mut self, sum: &mut Polynomial, term: (&Monomial, &Number), member: usize) -> Option<()> {
        let Member { leading, tail } = &self.members[member];
        let quotient = term.0.with(leading, &self.ring.weights, |a, b| a - b);
        self.ring.add_multiple(sum, (&quotient, &-term.1), tail)
    }

    fn insert(&mut self, mut polynomial: Polynomial) -> Option<()> {
        let mut reduced = Polynomial::default();
        while let Some((monomial, coefficient)) = polynomial.0.pop_last() {
            match self.members.iter().position(|member| member.leading.divides(&monomial)) {
                Some(member) => self.replace(&mut polynomial, (&monomial, &coefficient), member)?,
                None => reduced.add_term(monomial, coefficient),
            }
        }
        if let Some(factor) = self.nonzero_factor(&reduced) {
            let divided = |(it, coefficient): (Monomial, _)| {
                (it.with(&factor, &self.ring.weights, |a, b| a - b), coefficient)
            };
            return self.insert(Polynomial(reduced.0.into_iter().map(divided).collect()));
        }
        let Some(inverse) = reduced.leading().and_then(|(_, coefficient)| Number::from(1).over(coefficient))
        else {
            let is_informative = reduced.0.values().any(|coefficient| !coefficient.enclosure().contains(0.0));
            self.others
                .extend((is_informative && self.others.len() < self.ring.weights.len()).then_some(reduced));
            return Some(());
        };
        let (leading, _) = reduced.0.pop_last()?;
        let tail = self.ring.product(&constant(inverse), &reduced)?;
        for (index, member) in self.members.iter().enumerate() {
            let multiple = leading.with(&member.leading, &self.ring.weights, u32::max);
            // Leading terms with no symbol in common give nothing new.
            if multiple.total() < leading.total() + member.leading.total() {
                self.pairs.push((multiple, index, self.members.len()));
            }
        }
        self.members.push(Member { leading, tail });
        Some(())
    }

    /// A product of nonzero symbols that divides every term.
    fn nonzero_factor(&self, polynomial: &Polynomial) -> Option<Monomial> {
        let any = Monomial::new(
            self.is_nonzero.iter().map(|&it| if it { 1000 } else { 0 }).collect(),
            &self.ring.weights,
        );
        let common =
            polynomial.0.keys().fold(any, |common, it| common.with(it, &self.ring.weights, u32::min));
        (!polynomial.0.is_empty() && common.total() > 0).then_some(common)
    }

    /// Leaves out the members that later ones have superseded.
    fn into_polynomials(self) -> Vec<Polynomial> {
        let mut polynomials = self.others;
        for (index, Member { leading, tail }) in self.members.iter().enumerate() {
            if !self.members[index + 1..].iter().any(|later| later.leading.divides(leading)) {
                let mut polynomial = tail.clone();
                polynomial.add_term(leading.clone(), 1.into());
                polynomials.push(polynomial);
            }
        }
        polynomials
    }
}
