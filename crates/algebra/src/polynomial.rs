//! Sparse polynomials in numbered symbols, ordered by degree.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use boxshave_expr::Number;

/// A coefficient that is longer gives way to its enclosure, which keeps every step quick.
const MOST_BITS: usize = 700;

/// A product of powers of symbols.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Monomial {
    /// The degree that counts far out: the sum of the exponents, each times its symbol's weight.
    weight: u32,
    total: u32,
    /// For each symbol up to the last that occurs.
    exponents: Vec<u32>,
}

impl Monomial {
    pub(crate) fn new(mut exponents: Vec<u32>, weights: &[u32]) -> Self {
        while exponents.pop_if(|last| *last == 0).is_some() {}
        let weight = exponents.iter().zip(weights).map(|(exponent, weight)| exponent * weight).sum();
        Self { weight, total: exponents.iter().sum(), exponents }
    }

    pub(crate) fn weight(&self) -> u32 {
        self.weight
    }

    pub(crate) fn total(&self) -> u32 {
        self.total
    }

    pub(crate) fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    /// Combines the exponents of each symbol.
    pub(crate) fn with(&self, other: &Self, weights: &[u32], combine: impl Fn(u32, u32) -> u32) -> Self {
        let at = |monomial: &Self, symbol: usize| monomial.exponents.get(symbol).copied().unwrap_or(0);
        let symbols = 0..self.exponents.len().max(other.exponents.len());
        Self::new(symbols.map(|symbol| combine(at(self, symbol), at(other, symbol))).collect(), weights)
    }

    pub(crate) fn divides(&self, other: &Self) -> bool {
        self.exponents.len() <= other.exponents.len()
            && self.exponents.iter().zip(&other.exponents).all(|(own, other)| own <= other)
    }
}

/// By weight, then in graded reverse lexicographic order.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        ((self.weight, self.total).cmp(&(other.weight, other.total)))
            .then_with(|| other.exponents.len().cmp(&self.exponents.len()))
            .then_with(|| other.exponents.iter().rev().cmp(self.exponents.iter().rev()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Each coefficient is one real number, which may be known only by an enclosure.
#[derive(Clone, Default)]
pub(crate) struct Polynomial(pub(crate) BTreeMap<Monomial, Number>);

impl Polynomial {
    pub(crate) fn term(monomial: Monomial, coefficient: Number) -> Self {
        let mut term = Self::default();
        term.add_term(monomial, coefficient);
        term
    }

    pub(crate) fn constant(value: Number) -> Self {
        Self::term(Monomial::default(), value)
    }

    pub(crate) fn leading(&self) -> Option<(&Monomial, &Number)> {
        self.0.last_key_value()
    }

    pub(crate) fn add_term(&mut self, monomial: Monomial, coefficient: Number) {
        let shortened = |number: Number| match number.exact_bits() {
            Some(bits) if bits > MOST_BITS => number.enclosure().into(),
            _ => number,
        };
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => _ = entry.insert(shortened(coefficient)),
            Entry::Occupied(mut entry) => match entry.get() + &coefficient {
                sum if sum.is_zero() => _ = entry.remove(),
                sum => _ = entry.insert(shortened(sum)),
            },
        }
    }
}

/// The weights of the symbols, and the work that may still be done.
pub(crate) struct Ring {
    pub(crate) weights: Vec<u32>,
    pub(crate) work_left: usize,
}

impl Ring {
    /// A higher degree could overflow, and is of no use in floating point.
    const HIGHEST_DEGREE: u32 = 200;

    /// Books work, unless that uses up all that is left.
    pub(crate) fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.saturating_sub(work);
        (self.work_left > 0).then_some(())
    }

    /// A new symbol, as a polynomial.
    pub(crate) fn symbol(&mut self, weight: u32) -> Polynomial {
        let mut exponents = vec![0; self.weights.len()];
        exponents.push(1);
        self.weights.push(weight);
        Polynomial::term(Monomial::new(exponents, &self.weights), 1.into())
    }

    /// Adds `coefficient * monomial * terms` to `sum`, unless that is too much work.
    pub(crate) fn add_multiple(
        &mut self,
        sum: &mut Polynomial,
        (monomial, coefficient): (&Monomial, &Number),
        terms: &Polynomial,
    ) -> Option<()> {
        for (other, factor) in &terms.0 {
            let (product, coefficient) =
                (monomial.with(other, &self.weights, |a, b| a + b), coefficient * factor);
            let work = 1 + coefficient.exact_bits().unwrap_or(0) / 64;
            self.spend(work).filter(|()| product.total <= Self::HIGHEST_DEGREE)?;
            sum.add_term(product, coefficient);
        }
        Some(())
    }

    pub(crate) fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::default();
        a.0.iter().try_for_each(|term| self.add_multiple(&mut product, term, b))?;
        Some(product)
    }
}
