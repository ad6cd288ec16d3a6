//! A polynomial tape in plain `f64`, as the yardstick for interval evaluation.
//!
//! It has a projection's instructions and dispatch, and likewise keeps the latest result out of memory.

use boxshave::expr::{Step, Tape};

#[derive(Clone, Copy)]
enum Instruction {
    Add(u32, u32),
    Sub(u32, u32),
    AddScaled(u32, u32, f64),
    Scale(u32, f64),
    Mul(u32, u32),
    Sqr(u32),
    Cube(u32),
}

pub struct Plain {
    /// Each with the register of its result. Register 0 is the variable.
    instructions: Vec<(Instruction, u32)>,
    registers: Vec<f64>,
}

impl Plain {
    /// The tape must have one variable, and no steps but sums, products, squares and cubes.
    pub fn new(tape: &Tape) -> Self {
        assert_eq!(tape.variables().len(), 1);
        let mut plain = Self { instructions: Vec::new(), registers: vec![0.0] };
        let mut slots = vec![0];
        for step in tape.steps() {
            let at = |slot: u32| slots[slot as usize];
            let result = match *step {
                Step::Mul(a, b) => plain.push(Instruction::Mul(at(a), at(b))),
                Step::Sqr(x) => plain.push(Instruction::Sqr(at(x))),
                Step::Powi(x, 3) => plain.push(Instruction::Cube(at(x))),
                Step::Sum(sum) => {
                    let offset = sum.offset().mid();
                    let mut total = (offset != 0.0).then(|| plain.register(offset));
                    for term in tape.terms(&sum) {
                        let x = at(term.slot());
                        total = Some(match (total, term.coefficient().mid()) {
                            (None, 1.0) => x,
                            (None, factor) => plain.push(Instruction::Scale(x, factor)),
                            (Some(total), 1.0) => plain.push(Instruction::Add(total, x)),
                            (Some(total), -1.0) => plain.push(Instruction::Sub(total, x)),
                            (Some(total), factor) => plain.push(Instruction::AddScaled(total, x, factor)),
                        });
                    }
                    total.expect("a sum has a term")
                }
                _ => panic!("{step:?} has no plain instruction"),
            };
            slots.push(result);
        }
        plain
    }

    pub fn instruction_count(&self) -> usize {
        self.instructions.len()
    }

    #[inline(never)]
    pub fn value(&mut self, x: f64) -> f64 {
        let registers = &mut self.registers[..];
        registers[0] = x;
        let (mut latest, mut value) = (0, x);
        for &(instruction, result) in &self.instructions {
            let at = |register: u32| if register == latest { value } else { registers[register as usize] };
            value = match instruction {
                Instruction::Add(a, b) => at(a) + at(b),
                Instruction::Sub(a, b) => at(a) - at(b),
                Instruction::AddScaled(a, b, factor) => at(a) + at(b) * factor,
                Instruction::Scale(x, factor) => at(x) * factor,
                Instruction::Mul(a, b) => at(a) * at(b),
                Instruction::Sqr(x) => at(x) * at(x),
                Instruction::Cube(x) => at(x) * at(x) * at(x),
            };
            latest = result;
            registers[latest as usize] = value;
        }
        value
    }

    fn register(&mut self, value: f64) -> u32 {
        self.registers.push(value);
        self.registers.len() as u32 - 1
    }

    fn push(&mut self, instruction: Instruction) -> u32 {
        let result = self.register(0.0);
        self.instructions.push((instruction, result));
        result
    }
}
