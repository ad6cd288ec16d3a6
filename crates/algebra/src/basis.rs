//! Polynomials that are known to be 0, and Buchberger's algorithm on them.

use boxshave_expr::Number;

use crate::polynomial::{Monomial, Polynomial, Ring};

const MOST_POLYNOMIALS: usize = 80;

/// The equation `leading + tail = 0`.
struct Member {
    leading: Monomial,
    tail: Polynomial,
}

pub(crate) struct Basis {
    pub(crate) ring: Ring,
    /// For each symbol, whether it is 0 at no solution.
    is_nonzero: Vec<bool>,
    members: Vec<Member>,
    /// The pairs of members still to combine, with the least common multiple of their leading terms.
    pairs: Vec<(Monomial, usize, usize)>,
    /// Consequences whose leading coefficient may be 0, so that they cannot reduce others.
    others: Vec<Polynomial>,
}

impl Basis {
    pub(crate) fn new(ring: Ring, is_nonzero: Vec<bool>) -> Self {
        Self { ring, is_nonzero, members: Vec::new(), pairs: Vec::new(), others: Vec::new() }
    }

    pub(crate) fn complete(&mut self, mut given: Vec<Polynomial>) -> Option<()> {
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

    /// An equal polynomial, none of whose terms a member can replace.
    pub(crate) fn reduced(&mut self, mut polynomial: Polynomial) -> Option<Polynomial> {
        let mut reduced = Polynomial::default();
        while let Some((monomial, coefficient)) = polynomial.0.pop_last() {
            match self.members.iter().position(|member| member.leading.divides(&monomial)) {
                Some(member) => self.replace(&mut polynomial, (&monomial, &coefficient), member)?,
                None => reduced.add_term(monomial, coefficient),
            }
        }
        Some(reduced)
    }

    pub(crate) fn insert(&mut self, polynomial: Polynomial) -> Option<()> {
        let mut reduced = self.reduced(polynomial)?;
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
        let tail = self.ring.product(&Polynomial::constant(inverse), &reduced)?;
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
    pub(crate) fn into_polynomials(self) -> Vec<Polynomial> {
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
