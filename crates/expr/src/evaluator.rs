//! Values, gradients and continuity of a tape on a box.

use boxshave_interval::{Interval, Lanes, vectorized};

use crate::function::{Regularity, chi_branch, chi_value, powi_derivative, powi_regularity};
use crate::{Slot, Step, Tape, Var};

/// Runs a [`Tape`] on boxes. It owns its working memory, so evaluation does not allocate.
///
/// A box is a slice of domains indexed by [`Var::index`]. The methods that speak
/// of "the expression" mean the tape's first output.
#[derive(Clone, Debug)]
pub struct Evaluator {
    pub(crate) tape: Tape,
    pub(crate) values: Vec<Interval>,
    /// For each term of a sum, the total of the offset and the terms before it.
    pub(crate) before: Vec<Interval>,
    pub(crate) marked: Vec<bool>,
    adjoints: Vec<Interval>,
}

impl Evaluator {
    /// An evaluator of `tape`.
    pub fn new(tape: Tape) -> Self {
        Self {
            values: vec![Interval::ENTIRE; tape.slot_count()],
            before: vec![Interval::ENTIRE; tape.0.terms.len()],
            marked: vec![false; tape.slot_count()],
            adjoints: Vec::new(),
            tape,
        }
    }

    /// The tape.
    #[inline]
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The value of every slot after the last evaluation.
    #[inline]
    pub fn values(&self) -> &[Interval] {
        &self.values
    }

    /// Encloses the expression on the points of the box where it is defined.
    pub fn evaluate(&mut self, domains: &[Interval]) -> Interval {
        self.evaluate_with(|_, var| domains[var.index()])
    }

    /// As [`evaluate`](Self::evaluate), asking `domain` for each of [`Tape::variables`] in turn,
    /// with its position in that list.
    #[inline]
    pub fn evaluate_with(&mut self, mut domain: impl FnMut(usize, Var) -> Interval) -> Interval {
        for (position, (value, &var)) in self.values.iter_mut().zip(self.tape.variables()).enumerate() {
            *value = domain(position, var);
        }
        self.run()
    }

    fn run(&mut self) -> Interval {
        vectorized(
            #[inline(always)]
            || self.run_steps(),
        )
    }

    #[inline(always)]
    fn run_steps(&mut self) -> Interval {
        let code = &*self.tape.0;
        let values = &mut self.values[..];
        for (slot, step) in (code.variables.len()..).zip(&code.steps) {
            let at = |slot: Slot| values[slot as usize];
            values[slot] = match *step {
                Step::Sum(ref sum) => {
                    let mut total = sum.offset;
                    for (term, before) in code.terms[sum.range()].iter().zip(&mut self.before[sum.range()]) {
                        *before = total;
                        total = term.add_to(total, at(term.slot));
                    }
                    total
                }
                Step::Mul(a, b) => at(a) * at(b),
                Step::Sqr(x) => at(x).sqr(),
                Step::Powi(x, exponent) => at(x).powi(exponent),
                Step::Unary(function, x) => function.value(at(x)),
                Step::Binary(function, a, b) => function.value(at(a), at(b)),
                Step::Chi(a, b, c) => chi_value(at(a), at(b), at(c)),
                Step::Call(ref call) => call.value(at),
            };
        }
        code.outputs.first().map_or(Interval::EMPTY, |&output| values[output as usize])
    }

    /// Whether the tape is surely defined on the whole box last evaluated.
    pub fn is_defined(&mut self) -> bool {
        self.regularity() >= Regularity::Defined
    }

    /// Whether the tape is surely defined and continuous on the whole box last evaluated.
    /// A Newton step or a mean-value form is valid only then.
    #[inline]
    pub fn is_continuous(&mut self) -> bool {
        self.tape.0.irregular.is_empty() || self.regularity() == Regularity::Continuous
    }

    fn regularity(&mut self) -> Regularity {
        if self.tape.0.has_chi {
            self.mark_branches_taken();
        }
        let code = &*self.tape.0;
        let at = |slot: Slot| self.values[slot as usize];
        let mut worst = Regularity::Continuous;
        for &index in &code.irregular {
            let slot = code.variables.len() + index as usize;
            if code.has_chi && !self.marked[slot] {
                continue;
            }
            worst = worst.min(match code.steps[index as usize] {
                _ if self.values[slot].is_empty() => Regularity::Partial,
                Step::Powi(x, exponent) => powi_regularity(at(x), exponent),
                step @ (Step::Unary(..) | Step::Binary(..) | Step::Call(_)) => {
                    step.call().map_or(Regularity::Partial, |call| call.regularity(at, self.values[slot]))
                }
                Step::Chi(a, ..) => Regularity::Defined.continuous_or(chi_branch(at(a), (), ()).is_some()),
                Step::Sum(_) | Step::Mul(..) | Step::Sqr(_) => Regularity::Continuous,
            });
        }
        worst
    }

    /// Marks the slots that the outputs need, leaving out each branch that is surely not taken.
    fn mark_branches_taken(&mut self) {
        self.marked.fill(false);
        for &output in self.tape.outputs() {
            self.marked[output as usize] = true;
        }
        for (index, step) in self.tape.steps().iter().enumerate().rev() {
            if !self.marked[self.tape.variables().len() + index] {
                continue;
            }
            if let Step::Chi(a, b, c) = *step
                && let Some(taken) = chi_branch(self.values[a as usize], b, c)
            {
                self.marked[a as usize] = true;
                self.marked[taken as usize] = true;
            } else if let Step::Sum(sum) = step {
                // `operands` would allocate for a long sum.
                self.tape.terms(sum).iter().for_each(|term| self.marked[term.slot as usize] = true);
            } else {
                self.tape.operands(step).for_each(|slot| self.marked[slot as usize] = true);
            }
        }
    }

    /// Evaluates on the box, and shares out one point among the variables by how much each widens the
    /// value: its derivative times its width. `scores` is indexed like the box. Nothing is added if
    /// the value surely lies in `range`, for no split can then help.
    pub fn add_relative_smear(&mut self, domains: &[Interval], range: Interval, scores: &mut [f64]) {
        if self.evaluate(domains).is_subset(range) && self.is_defined() {
            return;
        }
        self.gradient();
        let smears = self.tape.variables().iter().zip(&self.adjoints).map(|(var, slope)| {
            let x = domains[var.index()];
            // The caps keep a product finite, and turn an empty slope into a large one.
            (var, slope.mag().min(1e150) * (x.hi() - x.lo()).min(1e150))
        });
        let total: f64 = smears.clone().map(|(_, smear)| smear).sum();
        if total > 0.0 {
            smears.for_each(|(var, smear)| scores[var.index()] += smear / total);
        }
    }

    /// The expression's partial derivatives on the box last evaluated, in the order of
    /// [`Tape::variables`]. They enclose every slope only if [`is_continuous`](Self::is_continuous).
    pub fn gradient(&mut self) -> &[Interval] {
        vectorized(
            #[inline(always)]
            || self.sweep_adjoints(),
        );
        &self.adjoints[..self.tape.variables().len()]
    }

    #[inline(always)]
    fn sweep_adjoints(&mut self) {
        let code = &*self.tape.0;
        self.adjoints.clear();
        self.adjoints.resize(self.values.len(), Interval::ZERO);
        let adjoints = &mut self.adjoints[..];
        if let Some(&output) = code.outputs.first() {
            adjoints[output as usize] = Interval::ONE;
        }
        let at = |slot: Slot| self.values[slot as usize];
        for (index, step) in code.steps.iter().enumerate().rev() {
            let slot = code.variables.len() + index;
            let adjoint = adjoints[slot];
            // A branch not taken may be undefined, and must not pass on its empty values.
            if code.has_chi && adjoint == Interval::ZERO {
                continue;
            }
            let mut chain = |operand: Slot, derivative: Interval| {
                adjoints[operand as usize] = adjoints[operand as usize].add_product(adjoint, derivative);
            };
            match *step {
                Step::Sum(ref sum) => {
                    for term in &code.terms[sum.range()] {
                        let total = &mut adjoints[term.slot as usize];
                        *total = term.add_to(*total, adjoint);
                    }
                }
                Step::Mul(a, b) => {
                    chain(a, at(b));
                    chain(b, at(a));
                }
                Step::Sqr(x) => chain(x, at(x) + at(x)),
                Step::Powi(x, exponent) => chain(x, powi_derivative(at(x), exponent)),
                Step::Unary(..) | Step::Binary(..) | Step::Call(_) => {
                    if let Some(call) = step.call() {
                        let slopes = call.slopes(at, self.values[slot]);
                        call.operands()
                            .iter()
                            .zip(slopes)
                            .for_each(|(&operand, slope)| chain(operand, slope));
                    }
                }
                Step::Chi(a, b, c) => match chi_branch(at(a), b, c) {
                    Some(taken) => chain(taken, Interval::ONE),
                    None => [a, b, c].into_iter().for_each(|x| chain(x, Interval::ENTIRE)),
                },
            }
        }
    }
}
