//! A whole program: its entries, jumps and exits.
//!
//! The code is entered by a call, and returns in r10 what its caller does next. It changes rax, r10 and the
//! vector registers, and uses no stack.

use boxshave_interval::Form;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, dynasm};

use super::assembler::Predicate::{Less, NotAtMost};
use super::assembler::{Assembler, Common, SIGNS, ZERO};
use crate::kernel::{DONE, FAILED, Layout, Next};
use crate::program::{Condition, Label, Op, Place, Shape, Unary};

/// The code, and its layout with addresses counted from 0. It is `None` if a label is missing or lies behind.
pub(super) fn translate(shape: &Shape) -> Option<(Vec<u8>, Layout)> {
    let mut asm = Assembler::new(shape.is_paired);
    let mut labels: Vec<_> = (0..shape.labels).map(|_| Some(asm.bytes.new_dynamic_label())).collect();
    let (failed, mut detours) = (asm.bytes.new_dynamic_label(), Vec::new());
    let mut calls: Vec<(u32, Next)> = Vec::new();
    let start = asm.entry(&shape.ops, 0);
    for (position, &op) in shape.ops.iter().enumerate() {
        match op {
            Op::Unary(Place::Cell(region, index), Unary::Copy, x) => {
                let x = asm.read(0, x);
                asm.store(region, index, x);
            }
            Op::Unary(to, op, x) => {
                let x = asm.read(0, x);
                asm.write(to, |asm, to| asm.unary(to, op, x));
            }
            Op::Binary(to, op, a, b) => {
                let operands = [asm.read(0, a), asm.read(1, b)];
                asm.write(to, |asm, to| asm.binary(to, op, operands, &mut detours));
            }
            Op::Narrow(place, to, flag) => asm.narrow(place, to, flag, failed),
            Op::ClearFlags(count) => asm.clear_flags(count),
            Op::Jump(condition, Label(label)) => asm.jump(condition, (*labels.get(label as usize)?)?),
            Op::Label(Label(label)) => {
                let label = labels.get_mut(label as usize)?.take()?;
                dynasm!(asm.bytes; .arch x64; =>label);
                asm.forget_recent();
            }
            Op::Call(number) => {
                asm.exit(calls.len() as u32);
                calls.push((number, asm.entry(&shape.ops[position + 1..], calls.len() as u32 + 1)));
            }
        }
    }
    asm.exit(DONE);
    dynasm!(asm.bytes; .arch x64; =>failed);
    asm.exit(FAILED);
    detours.into_iter().for_each(|detour| asm.detour(detour));
    let Assembler { bytes, cells, flags, constants, .. } = asm;
    let form = if shape.is_paired { Form::Avx2 } else { Form::Sse2 };
    Some((bytes.finalize().ok()?, Layout { start, calls, form, cells, flags, constants }))
}

impl Assembler {
    /// How to go on with `ops`. A run of calls needs no machine code in between.
    fn entry(&mut self, ops: &[Op], next_call: u32) -> Next {
        self.forget_recent();
        match ops.first() {
            None => Next::Done,
            Some(Op::Call(_)) => Next::Call(next_call),
            Some(_) => {
                let offset = self.bytes.offset().0;
                self.xor(ZERO, ZERO, ZERO);
                self.fill(SIGNS, Common::NegativeZero);
                Next::Code(offset)
            }
        }
    }

    fn exit(&mut self, code: u32) {
        if self.is_paired {
            dynasm!(self.bytes; .arch x64; vzeroupper);
        }
        dynasm!(self.bytes; .arch x64; mov r10d, code.cast_signed(); ret);
    }

    fn narrow(&mut self, place: Place, to: Place, flag: u32, failed: DynamicLabel) {
        let (before, to) = (self.read(0, place), self.read(1, to));
        let is_empty = self.meet(before, to);
        self.test(is_empty);
        dynasm!(self.bytes; .arch x64; jnz =>failed);
        let has_changed = self.compare(3, 2, Less, before);
        self.test(has_changed);
        let flag = self.flag_offset(flag);
        dynasm!(self.bytes; .arch x64; setnz al; or [rcx + flag], al);
        self.write(place, |asm, to| asm.copy(to, 2));
    }

    fn clear_flags(&mut self, count: u32) {
        if count < 8 {
            for flag in 0..count {
                let flag = self.flag_offset(flag);
                dynasm!(self.bytes; .arch x64; mov BYTE [rcx + flag], 0);
            }
            return;
        }
        for first in (0..count).step_by(8) {
            let last = self.flag_offset((first + 7).min(count - 1));
            dynasm!(self.bytes; .arch x64; mov QWORD [rcx + last - 7], 0);
        }
    }

    fn jump(&mut self, condition: Condition, label: DynamicLabel) {
        match condition {
            Condition::Always => dynasm!(self.bytes; .arch x64; jmp =>label),
            Condition::Unflagged(flag) => {
                let flag = self.flag_offset(flag);
                dynasm!(self.bytes; .arch x64; cmp BYTE [rcx + flag], 0; je =>label);
            }
            Condition::HoldsZero(x) | Condition::ExcludesZero(x) => {
                let x = self.read(0, x);
                self.compare(0, ZERO, NotAtMost, x);
                dynasm!(self.bytes; .arch x64; vtestpd xmm0, xmm0);
                if matches!(condition, Condition::HoldsZero(_)) {
                    dynasm!(self.bytes; .arch x64; jz =>label);
                } else {
                    dynasm!(self.bytes; .arch x64; jnz =>label);
                }
            }
            Condition::Narrower(x, factor, than) => {
                let (x, than) = (self.read(0, x), self.read(1, than));
                let swapped = self.swap(2, x);
                let width = self.add(2, x, swapped);
                if let Some(factor) = factor {
                    let greatest = self.bound_of(3, factor, true);
                    self.mul(width, width, greatest);
                }
                dynasm!(self.bytes; .arch x64; vucomisd Rx(than), Rx(width); ja =>label);
            }
        }
    }
}
