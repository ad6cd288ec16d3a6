//! From the hash-consed graph to a tape: chains of sums and constant factors become one step.

use boxshave_interval::Interval;

use crate::dag::{Dag, Id};
use crate::tape::Code;
use crate::{Binary, Call, Node, Slot, Step, Sum, Term, Unary};

struct Linear {
    offset: Interval,
    terms: Vec<(Id, Interval)>,
}

enum Plan {
    Unused,
    Plain,
    Linear(Linear),
}

pub(crate) fn lower(dag: &Dag, roots: &[Id]) -> Code {
    let plans = plan(dag, roots);
    let mut emitter = Emitter { slots: vec![0; plans.len()], ..Emitter::default() };
    emitter.variables(dag, &plans);
    for (id, plan) in plans.into_iter().enumerate() {
        emitter.slots[id] = match (plan, dag.nodes()[id]) {
            (Plan::Unused, _) | (_, Node::Var(_)) => continue,
            (Plan::Linear(linear), _) => emitter.sum(linear),
            (Plan::Plain, node) => emitter.plain(node),
        };
    }
    emitter.code.outputs = roots.iter().map(|&root| emitter.slots[root as usize]).collect();
    emitter.code
}

/// Decides which nodes get a slot, from the roots down.
fn plan(dag: &Dag, roots: &[Id]) -> Vec<Plan> {
    let uses = count_uses(dag, roots);
    let mut plans: Vec<Plan> = dag.nodes().iter().map(|_| Plan::Unused).collect();
    for &root in roots {
        plans[root as usize] = Plan::Plain;
    }
    for (id, node) in dag.nodes().iter().enumerate().rev() {
        if matches!(plans[id], Plan::Unused) {
            continue;
        }
        if matches!(node, Node::Binary(Binary::Add, ..)) || dag.as_scaled(id as Id).is_some() {
            let linear = expand(dag, &uses, id as Id);
            for &(term, _) in &linear.terms {
                plans[term as usize] = Plan::Plain;
            }
            plans[id] = Plan::Linear(linear);
        } else {
            node.map(|&operand| plans[operand as usize] = Plan::Plain);
        }
    }
    plans
}

fn count_uses(dag: &Dag, roots: &[Id]) -> Vec<u8> {
    let mut uses = vec![0_u8; dag.nodes().len()];
    for &root in roots {
        uses[root as usize] = uses[root as usize].saturating_add(1);
    }
    for (id, node) in dag.nodes().iter().enumerate().rev() {
        // A constant factor is copied into each sum that uses it, and its operand with it.
        let copies = if dag.as_scaled(id as Id).is_some() { uses[id] } else { uses[id].min(1) };
        node.map(|&operand| uses[operand as usize] = uses[operand as usize].saturating_add(copies));
    }
    uses
}

/// Multiplies out the sums and constant factors under `root`, stopping at sums used elsewhere.
fn expand(dag: &Dag, uses: &[u8], root: Id) -> Linear {
    let mut linear = Linear { offset: Interval::ZERO, terms: Vec::new() };
    let mut work = vec![(root, Interval::ONE)];
    while let Some((id, coefficient)) = work.pop() {
        let scaled = dag.as_scaled(id).and_then(|(factor, rest)| {
            let product = coefficient * dag.constant(factor)?;
            (product.mig() > 1e-200 && product.mag() < 1e200).then_some((rest, product))
        });
        match dag.nodes()[id as usize] {
            Node::Constant(value) => linear.offset += coefficient * value,
            Node::Binary(Binary::Add, a, b) if id == root || uses[id as usize] == 1 => {
                work.extend([(b, coefficient), (a, coefficient)]);
            }
            _ => match scaled {
                Some(scaled) => work.push(scaled),
                None => linear.terms.push((id, coefficient)),
            },
        }
    }
    linear.terms.sort_by_key(|&(id, _)| id);
    linear.terms.dedup_by(|next, kept| {
        let is_like_term = next.0 == kept.0;
        if is_like_term {
            kept.1 += next.1;
        }
        is_like_term
    });
    // Any other term that cancels must stay, for it may be undefined.
    linear.terms.retain(|&(id, coefficient)| {
        coefficient != Interval::ZERO || !matches!(dag.nodes()[id as usize], Node::Var(_))
    });
    linear
}

#[derive(Default)]
struct Emitter {
    code: Code,
    slots: Vec<Slot>,
    /// For each slot, the first variable it depends on. Sums are sorted by it, so that a
    /// projection finds its variable's terms side by side.
    leading: Vec<Slot>,
}

impl Emitter {
    fn variables(&mut self, dag: &Dag, plans: &[Plan]) {
        let mut used: Vec<_> = (dag.nodes().iter().zip(plans).enumerate())
            .filter_map(|(id, planned)| match planned {
                (Node::Var(var), Plan::Plain) => Some((*var, id)),
                _ => None,
            })
            .collect();
        used.sort_unstable();
        for (slot, (var, id)) in (0..).zip(used) {
            self.slots[id] = slot;
            self.leading.push(slot);
            self.code.variables.push(var);
        }
    }

    fn push(&mut self, step: Step, leading: Option<Slot>) -> Slot {
        self.code.steps.push(step);
        self.leading.push(leading.unwrap_or(Slot::MAX));
        (self.leading.len() - 1) as Slot
    }

    fn plain(&mut self, node: Node<Id>) -> Slot {
        let node = node.map(|&operand| self.slots[operand as usize]);
        let leading = node.operands().iter().map(|&&slot| self.leading[slot as usize]).min();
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
        self.push(step, leading)
    }

    fn constant(&mut self, offset: Interval) -> Slot {
        self.push(Step::Sum(Sum { offset, start: 0, end: 0 }), None)
    }

    fn sum(&mut self, linear: Linear) -> Slot {
        let mut terms: Vec<Term> = Vec::with_capacity(linear.terms.len());
        for (id, coefficient) in linear.terms {
            let slot = self.slots[id as usize];
            terms.push(if coefficient.mig() > 1e-300 && coefficient.mag() < 1e300 {
                Term::new(slot, coefficient)
            } else {
                let factor = self.constant(coefficient);
                let leading = self.leading[slot as usize];
                Term::new(self.push(Step::Mul(factor, slot), Some(leading)), Interval::ONE)
            });
        }
        if let [term] = terms[..]
            && term.coefficient() == Interval::ONE
            && linear.offset == Interval::ZERO
        {
            return term.slot;
        }
        terms.sort_unstable_by_key(|term| (self.leading[term.slot as usize], term.slot));
        let leading = terms.first().map(|term| self.leading[term.slot as usize]);
        let start = self.code.terms.len() as u32;
        self.code.terms.extend(terms);
        let end = self.code.terms.len() as u32;
        self.push(Step::Sum(Sum { offset: linear.offset, start, end }), leading)
    }
}
