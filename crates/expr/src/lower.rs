//! From the hash-consed graph to a tape: chains of sums and constant factors become one step.

use std::ops::Range;

use boxshave_interval::Interval;

use crate::dag::{Dag, Id};
use crate::tape::Code;
use crate::{Binary, Call, Node, Slot, Step, Sum, Term, Unary};

/// A constant plus a range of [`Plans::terms`].
struct Linear {
    offset: Interval,
    terms: Range<usize>,
}

/// Which nodes get a slot, and how.
struct Plans {
    is_used: Vec<bool>,
    /// The used nodes that are sums or have a constant factor, from the last to the first.
    sums: Vec<(Id, Linear)>,
    terms: Vec<(Id, Interval)>,
}

pub(crate) fn lower(dag: &Dag) -> Code {
    let Plans { is_used, mut sums, terms } = Plans::new(dag);
    let mut emitter = Emitter::new(dag, &is_used, terms.len());
    for (id, node) in dag.nodes().iter().enumerate() {
        if is_used[id] && !matches!(node, Node::Var(_)) {
            emitter.slots[id] = match sums.pop_if(|(sum, _)| *sum as usize == id) {
                Some((_, linear)) => emitter.sum(linear.offset, &terms[linear.terms]),
                None => emitter.plain(node),
            };
        }
    }
    let outputs = dag.roots.iter().map(|&root| emitter.slots[root as usize]).collect();
    let is_verbatim = !dag.is_suspect && emitter.ranks.len() == dag.variables.len();
    Code::new(emitter.ranks, emitter.steps, emitter.terms, outputs, is_verbatim)
}

impl Plans {
    /// Decides from the roots down.
    fn new(dag: &Dag) -> Self {
        let (uses, count) = (count_uses(dag), dag.nodes().len());
        let mut plans = Self {
            is_used: vec![false; count],
            sums: Vec::with_capacity(count / 4),
            terms: Vec::with_capacity(count / 2),
        };
        for &root in &dag.roots {
            plans.is_used[root as usize] = true;
        }
        let mut work = Vec::with_capacity(16);
        for (id, node) in dag.nodes().iter().enumerate().rev() {
            if !plans.is_used[id] {
                continue;
            }
            if matches!(node, Node::Binary(Binary::Add, ..)) || dag.as_scaled(id as Id).is_some() {
                let start = plans.terms.len();
                let offset = plans.expand(dag, &uses, id as Id, &mut work);
                plans.collect_like_terms(dag, start);
                plans.sums.push((id as Id, Linear { offset, terms: start..plans.terms.len() }));
            } else {
                node.map(|&operand| plans.is_used[operand as usize] = true);
            }
        }
        plans
    }

    /// Multiplies out the sums and constant factors under `root`, stopping at sums used elsewhere. It appends the
    /// terms, and gives the constant.
    fn expand(&mut self, dag: &Dag, uses: &[u8], root: Id, work: &mut Vec<(Id, Interval)>) -> Interval {
        // Most coefficients are 1, and a product costs far more than this test.
        let times = |coefficient: Interval, x| if coefficient == Interval::ONE { x } else { coefficient * x };
        let mut offset = Interval::ZERO;
        work.push((root, Interval::ONE));
        while let Some((id, coefficient)) = work.pop() {
            let scaled = dag.as_scaled(id).and_then(|(factor, rest)| {
                let product = times(coefficient, dag.constant(factor)?);
                (product.mig() > 1e-200 && product.mag() < 1e200).then_some((rest, product))
            });
            match dag.nodes()[id as usize] {
                Node::Constant(value) => offset += coefficient * value,
                Node::Binary(Binary::Add, a, b) if id == root || uses[id as usize] == 1 => {
                    work.extend([(b, coefficient), (a, coefficient)]);
                }
                _ => match scaled {
                    Some(scaled) => work.push(scaled),
                    None => self.terms.push((id, coefficient)),
                },
            }
        }
        offset
    }

    /// Adds up the terms of each node from `start` on, and marks those nodes as used.
    fn collect_like_terms(&mut self, dag: &Dag, start: usize) {
        self.terms[start..].sort_by_key(|&(id, _)| id);
        let (mut next, mut end) = (start, start);
        while let Some(&(id, mut coefficient)) = self.terms.get(next) {
            next += 1;
            while let Some(like) = self.terms.get(next).filter(|term| term.0 == id) {
                (coefficient, next) = (coefficient + like.1, next + 1);
            }
            // Any other term that cancels must stay, for it may be undefined.
            if coefficient != Interval::ZERO || !matches!(dag.nodes()[id as usize], Node::Var(_)) {
                (self.terms[end], end) = ((id, coefficient), end + 1);
                self.is_used[id as usize] = true;
            }
        }
        self.terms.truncate(end);
    }
}

fn count_uses(dag: &Dag) -> Vec<u8> {
    let mut uses = vec![0_u8; dag.nodes().len()];
    for &root in &dag.roots {
        uses[root as usize] = uses[root as usize].saturating_add(1);
    }
    for (id, node) in dag.nodes().iter().enumerate().rev() {
        // A constant factor is copied into each sum that uses it, and its operand with it.
        let copies = if dag.as_scaled(id as Id).is_some() { uses[id] } else { uses[id].min(1) };
        node.map(|&operand| uses[operand as usize] = uses[operand as usize].saturating_add(copies));
    }
    uses
}

struct Emitter {
    ranks: Vec<u32>,
    steps: Vec<Step>,
    terms: Vec<Term>,
    slots: Vec<Slot>,
    /// For each slot, the first variable it depends on. Sums are sorted by it, so that a
    /// projection finds its variable's terms side by side.
    leading: Vec<Slot>,
}

impl Emitter {
    /// Gives the variables their slots.
    fn new(dag: &Dag, is_used: &[bool], terms: usize) -> Self {
        let used = is_used.iter().filter(|&&is_used| is_used).count();
        let (mut slots, mut ranks) = (vec![0; is_used.len()], Vec::with_capacity(dag.variables.len()));
        for (rank, &(_, id)) in (0..).zip(&dag.variables).filter(|&(_, &(_, id))| is_used[id as usize]) {
            slots[id as usize] = ranks.len() as Slot;
            ranks.push(rank);
        }
        let mut leading = Vec::with_capacity(used);
        leading.extend(0..ranks.len() as Slot);
        Self {
            steps: Vec::with_capacity(used - ranks.len()),
            terms: Vec::with_capacity(terms),
            ranks,
            slots,
            leading,
        }
    }

    fn push(&mut self, step: Step, leading: Option<Slot>) -> Slot {
        self.steps.push(step);
        self.leading.push(leading.unwrap_or(Slot::MAX));
        (self.leading.len() - 1) as Slot
    }

    fn plain(&mut self, node: &Node<Id>) -> Slot {
        let node = node.map(|&operand| self.slots[operand as usize]);
        let mut leading = Slot::MAX;
        node.map(|&slot| leading = leading.min(self.leading[slot as usize]));
        let step = match node {
            Node::Constant(offset) => return self.constant(offset),
            Node::Var(_) => unreachable!("variables have slots of their own"),
            Node::Unary(Unary::Sqr, x) => Step::Sqr(x),
            Node::Unary(function, x) => Step::Unary(function, x),
            Node::Binary(Binary::Mul, a, b) => Step::Mul(a, b),
            Node::Binary(function, a, b) => Step::Binary(function, a, b),
            Node::Powi(x, exponent) => Step::Powi(x, exponent),
            Node::Chi(a, b, c) => Step::Chi(a, b, c),
            Node::Call(function, slots) => {
                Step::Call(Call::new(function, &slots.into_operands().collect::<Vec<_>>()))
            }
        };
        self.push(step, Some(leading))
    }

    fn constant(&mut self, offset: Interval) -> Slot {
        self.push(Step::Sum(Sum { offset, start: 0, end: 0 }), None)
    }

    fn sum(&mut self, offset: Interval, terms: &[(Id, Interval)]) -> Slot {
        let start = self.terms.len();
        for &(id, coefficient) in terms {
            let slot = self.slots[id as usize];
            let term = if coefficient.mig() > 1e-300 && coefficient.mag() < 1e300 {
                Term::new(slot, coefficient)
            } else {
                let factor = self.constant(coefficient);
                let leading = self.leading[slot as usize];
                Term::new(self.push(Step::Mul(factor, slot), Some(leading)), Interval::ONE)
            };
            self.terms.push(term);
        }
        if let [term] = self.terms[start..]
            && term.coefficient() == Interval::ONE
            && offset == Interval::ZERO
        {
            self.terms.truncate(start);
            return term.slot;
        }
        let terms = &mut self.terms[start..];
        terms.sort_unstable_by_key(|term| (self.leading[term.slot as usize], term.slot));
        let leading = terms.first().map(|term| self.leading[term.slot as usize]);
        self.push(Step::Sum(Sum { offset, start: start as u32, end: self.terms.len() as u32 }), leading)
    }
}
