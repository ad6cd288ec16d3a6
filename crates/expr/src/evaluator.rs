//! Values, gradients and continuity of a tape on a box.

use boxshave_interval::{Interval, Lanes, vectorized};

use crate::forward::Memory;
use crate::function::{Regularity, chi_branch, powi_derivative};
use crate::{Slot, Step, Tape, Unary, Var, memo, native};

/// Runs a [`Tape`] on boxes. It owns its working memory, and once a pass over the tape
/// proves hot, it runs as machine code that gives the same bounds.
///
/// A box is a slice of domains indexed by [`Var::index`]. The methods that speak
/// of "the expression" mean the tape's first output.
#[derive(Clone, Debug)]
pub struct Evaluator {
    pub(crate) tape: Tape,
    pub(crate) memory: Memory,
    adjoints: Vec<Interval>,
}

impl Evaluator {
    /// An evaluator of `tape`.
    pub fn new(tape: Tape) -> Self {
        Self { memory: Memory::default(), tape, adjoints: Vec::new() }
    }

    /// The tape.
    #[inline]
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The value of every slot after the last evaluation.
    #[inline]
    pub fn values(&self) -> &[Interval] {
        &self.memory.values
    }

    /// Encloses the expression on the points of the box where it is defined.
    pub fn evaluate(&mut self, domains: &[Interval]) -> Interval {
        self.evaluate_with(|_, var| domains[var.index()])
    }

    /// As [`evaluate`](Self::evaluate), asking `domain` for each of [`Tape::variables`] in turn,
    /// with its position in that list.
    #[inline]
    pub fn evaluate_with(&mut self, domain: impl FnMut(usize, Var) -> Interval) -> Interval {
        self.memory.load(&self.tape, domain);
        self.memory.run(&self.tape);
        self.memory.output(&self.tape)
    }

    /// Whether the tape is surely defined on the whole box last evaluated.
    pub fn is_defined(&mut self) -> bool {
        self.memory.regularity(&self.tape) >= Regularity::Defined
    }

    /// Whether the tape is surely defined and continuous on the whole box last evaluated.
    /// A Newton step or a mean-value form is valid only then.
    #[inline]
    pub fn is_continuous(&mut self) -> bool {
        self.memory.is_continuous(&self.tape)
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
        let Self { tape, memory, adjoints } = self;
        memory.prepare(tape);
        if let Some(kernel) = tape.0.kernels.gradient.get(|| native::gradient(tape)) {
            adjoints.resize(tape.slot_count(), Interval::ZERO);
            native::interpreted_slopes(tape, &memory.values, adjoints);
            kernel.start().resume([&mut memory.values, &mut [], adjoints], &mut []);
        } else {
            vectorized!(self.sweep_adjoints());
        }
        &self.adjoints[..self.tape.variables().len()]
    }

    #[inline(always)]
    fn sweep_adjoints(&mut self) {
        let code = &*self.tape.0;
        self.adjoints.clear();
        self.adjoints.resize(self.memory.values.len(), Interval::ZERO);
        let adjoints = &mut self.adjoints[..];
        if let Some(&output) = code.outputs.first() {
            adjoints[output as usize] = Interval::ONE;
        }
        let at = |slot: Slot| self.memory.values[slot as usize];
        for (index, step) in code.steps.iter().enumerate().rev() {
            let slot = self.tape.variables().len() + index;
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
                Step::Unary(function @ (Unary::Sin | Unary::Cos), x) => {
                    chain(x, memo::slope(function, at(x)))
                }
                Step::Unary(..) | Step::Binary(..) | Step::Call(_) => {
                    if let Some(call) = step.call() {
                        let slopes = call.slopes(at, self.memory.values[slot]);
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
