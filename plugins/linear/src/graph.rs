//! The structure of the relaxation, which depends on the model only.
//!
//! Each slot of the constraints' joint tape, less its centre, is a weighted sum of other nodes, plus a constant
//! within an error. The leaves are unknown numbers in [-1, 1]: one for each variable, one for each product of two
//! variables that several steps bend by, and one for the error of each step that several constraints share.

use std::ops::Range;

use boxshave_expr::{Constraint, Slot, Step, Sum, Tape};
use boxshave_interval::Interval;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The most variables of an operand whose products are multiplied out.
const WIDEST_FORM: usize = 8;

/// A slot, or after the slots a leaf.
pub(crate) type Node = u32;

/// The variables that a slot depends on, by their slots, if they are few.
type Support = Option<SmallVec<[Slot; WIDEST_FORM]>>;

/// Where the linear part of a slot is kept, with a coefficient for each variable that it depends on.
pub(crate) struct Form {
    pub(crate) coefficients: Range<usize>,
    /// For each coefficient of each operand in turn: where it is, and the one that it adds to.
    pub(crate) sources: Vec<[u32; 2]>,
}

pub(crate) struct Vertex {
    /// To its operands, then to its products of variables, then to its own error.
    pub(crate) edges: Range<usize>,
    pub(crate) operands: usize,
    /// For each product: the two coefficients that make it, and whether it is a square.
    pub(crate) products: Vec<([u32; 2], bool)>,
    pub(crate) has_own_error: bool,
    pub(crate) form: Option<Form>,
}

pub(crate) struct Row {
    pub(crate) position: usize,
    pub(crate) range: Interval,
    /// The slots that it needs, the last first.
    pub(crate) slots: Vec<Slot>,
    pub(crate) leaves: Vec<Node>,
    /// Its expression, if that is a sum of several distinct variables and of other terms.
    pub(crate) mixed_sum: Option<Sum>,
}

pub(crate) struct Graph {
    pub(crate) tape: Tape,
    /// One for each slot.
    pub(crate) vertices: Vec<Vertex>,
    /// Where each edge leads.
    pub(crate) targets: Vec<Node>,
    pub(crate) rows: Vec<Row>,
    pub(crate) node_count: usize,
    pub(crate) coefficient_count: usize,
    /// A bound on the relative error of any sum along it, with as much again to spare.
    pub(crate) rounding: f64,
}

/// The two operands by whose product a step departs from a plane, to second order.
pub(crate) fn factors(step: &Step) -> Option<[Slot; 2]> {
    match *step {
        Step::Mul(a, b) => Some([a, b]),
        Step::Sqr(x) | Step::Powi(x, _) | Step::Unary(_, x) => Some([x, x]),
        Step::Call(call) if call.operands().len() == 1 => Some([call.operands()[0]; 2]),
        _ => None,
    }
}

/// The slots that the enclosure of a step reads. That of a choice between branches is flat.
fn operands(tape: &Tape, step: &Step) -> impl Iterator<Item = Slot> + use<> {
    tape.operands(step).take(if matches!(step, Step::Chi(..)) { 0 } else { usize::MAX })
}

impl Graph {
    pub(crate) fn new(constraints: &[Constraint]) -> Self {
        let tape = Tape::compile(constraints.iter().map(Constraint::expr));
        let (variables, slots) = (tape.variables().len(), tape.slot_count());
        let mut graph = Self {
            vertices: Vec::with_capacity(slots),
            targets: Vec::new(),
            rows: Vec::new(),
            node_count: slots + variables,
            coefficient_count: 0,
            rounding: 0.0,
            tape,
        };
        let users = graph.add_rows(constraints);
        graph.add_vertices(&users);
        let mut longest = WIDEST_FORM.pow(2);
        for Row { slots: needed, leaves, .. } in &mut graph.rows {
            let targets =
                needed.iter().flat_map(|&slot| &graph.targets[graph.vertices[slot as usize].edges.clone()]);
            longest = longest.max(targets.clone().count() + needed.len());
            leaves.extend(targets.filter(|&&node| node as usize >= slots));
            leaves.sort_unstable();
            leaves.dedup();
        }
        Self { rounding: (longest + 16) as f64 * f64::EPSILON, ..graph }
    }

    fn step(&self, slot: Slot) -> Option<&Step> {
        self.tape.steps().get((slot as usize).checked_sub(self.tape.variables().len())?)
    }

    /// Returns how many rows need each slot.
    fn add_rows(&mut self, constraints: &[Constraint]) -> Vec<u32> {
        let mut users = vec![0; self.tape.slot_count()];
        let mut last_user = vec![usize::MAX; users.len()];
        for (row, constraint) in constraints.iter().enumerate() {
            let (mut slots, mut work) = (Vec::new(), vec![self.tape.outputs()[row]]);
            while let Some(slot) = work.pop() {
                if std::mem::replace(&mut last_user[slot as usize], row) != row {
                    users[slot as usize] += 1;
                    slots.push(slot);
                    work.extend(self.step(slot).into_iter().flat_map(|step| operands(&self.tape, step)));
                }
            }
            slots.sort_unstable_by(|a, b| b.cmp(a));
            let mixed_sum = self.mixed_sum(slots[0]);
            self.rows.push(Row {
                position: row,
                range: constraint.range(),
                slots,
                leaves: Vec::new(),
                mixed_sum,
            });
        }
        users
    }

    fn mixed_sum(&self, slot: Slot) -> Option<Sum> {
        let &Step::Sum(sum) = self.step(slot)? else { return None };
        let terms = self.tape.terms(&sum);
        let variables: Vec<Slot> =
            terms.iter().map(|term| term.slot()).filter(|&slot| self.step(slot).is_none()).collect();
        ((2..terms.len()).contains(&variables.len()) && variables.is_sorted_by(|a, b| a < b)).then_some(sum)
    }

    fn supports(&self) -> Vec<Support> {
        let variables = 0..self.tape.variables().len() as Slot;
        let mut supports: Vec<Support> = variables.map(|slot| Some([slot].into_iter().collect())).collect();
        for step in self.tape.steps() {
            let support = operands(&self.tape, step).try_fold(SmallVec::new(), |mut all, operand| {
                all.extend_from_slice(supports[operand as usize].as_ref()?);
                all.sort_unstable();
                all.dedup();
                (all.len() <= WIDEST_FORM).then_some(all)
            });
            supports.push(support);
        }
        supports
    }

    fn add_vertices(&mut self, users: &[u32]) {
        let (supports, slots) = (self.supports(), self.tape.slot_count() as Slot);
        let mut products: Vec<Vec<Product>> = (0..slots).map(|slot| self.products(slot, &supports)).collect();
        keep_shared(&mut products);
        let mut has_form = vec![false; slots as usize];
        for slot in (0..slots).rev().filter(|&slot| slot as usize >= self.tape.variables().len()) {
            if has_form[slot as usize] || !products[slot as usize].is_empty() {
                let operands = self.step(slot).into_iter().flat_map(|step| operands(&self.tape, step));
                operands.for_each(|operand| has_form[operand as usize] = true);
            }
        }
        let mut leaves: FxHashMap<[Slot; 2], Node> = FxHashMap::default();
        for (slot, products) in (0..slots).zip(products) {
            let (start, step) = (self.targets.len(), self.step(slot).copied());
            match &step {
                Some(step) => self.targets.extend(operands(&self.tape, step)),
                None => self.targets.push(slots + slot),
            }
            let operands = if step.is_some() { self.targets.len() - start } else { 0 };
            let form = has_form[slot as usize].then(|| self.form(slot, start..start + operands, &supports));
            for product in &products {
                let leaf = *leaves.entry(product.variables).or_insert_with(|| self.new_leaf());
                self.targets.push(leaf);
            }
            let has_own_error = users[slot as usize] > 1 && !matches!(step, None | Some(Step::Sum(_)));
            if has_own_error {
                let leaf = self.new_leaf();
                self.targets.push(leaf);
            }
            let coefficient = |side: usize, product: &Product| {
                let factor = step.as_ref().and_then(factors).map_or(0, |factors| factors[side]);
                let form = self.vertices[factor as usize].form.as_ref().expect("a factor has a form");
                (form.coefficients.start + product.positions[side]) as u32
            };
            let products = products
                .iter()
                .map(|it| ([coefficient(0, it), coefficient(1, it)], it.variables[0] == it.variables[1]));
            let vertex = Vertex {
                edges: start..self.targets.len(),
                operands,
                products: products.collect(),
                has_own_error,
                form,
            };
            self.vertices.push(vertex);
        }
    }

    fn new_leaf(&mut self) -> Node {
        self.node_count += 1;
        self.node_count as Node - 1
    }

    /// The products of variables in the second-order part of a step.
    fn products(&self, slot: Slot, supports: &[Support]) -> Vec<Product> {
        let Some([a, b]) = self.step(slot).and_then(factors) else { return Vec::new() };
        let (Some(first), Some(second)) = (&supports[a as usize], &supports[b as usize]) else {
            return Vec::new();
        };
        // The square of a sum is not negative, which its products no longer show.
        if a == b && first.len() > 1 {
            return Vec::new();
        }
        let pairs = (0..first.len()).flat_map(|i| (0..second.len()).map(move |j| [i, j]));
        pairs
            .map(|[i, j]| Product {
                positions: [i, j],
                variables: [first[i].min(second[j]), first[i].max(second[j])],
            })
            .collect()
    }

    fn form(&mut self, slot: Slot, operands: Range<usize>, supports: &[Support]) -> Form {
        let support = |slot: Slot| supports[slot as usize].as_deref().unwrap_or_default();
        let start = self.coefficient_count;
        self.coefficient_count += support(slot).len();
        let mut sources = Vec::new();
        for &operand in &self.targets[operands] {
            let from = self.vertices[operand as usize].form.iter().flat_map(|form| form.coefficients.clone());
            let to = support(operand)
                .iter()
                .map(|variable| start + support(slot).partition_point(|it| it < variable));
            sources.extend(from.zip(to).map(|(from, to)| [from as u32, to as u32]));
        }
        Form { coefficients: start..self.coefficient_count, sources }
    }
}

struct Product {
    /// In the supports of the two factors.
    positions: [usize; 2],
    variables: [Slot; 2],
}

/// Multiplying out gains only where terms can cancel. So a step keeps its products if others have most of them.
fn keep_shared(products: &mut [Vec<Product>]) {
    let mut users: FxHashMap<[Slot; 2], (usize, bool)> = FxHashMap::default();
    for (slot, of_step) in products.iter().enumerate() {
        for product in of_step {
            let (first, is_shared) = users.entry(product.variables).or_insert((slot, false));
            *is_shared |= *first != slot;
        }
    }
    for of_step in products {
        if 2 * of_step.iter().filter(|it| users[&it.variables].1).count() < of_step.len() {
            of_step.clear();
        }
    }
}
