//! The bytes of x86-64 instructions.
//!
//! A routine runs with rdi at the cells, rsi at its own step of the sequence, rdx at the slots for what the registers
//! cannot hold, and in r8 the rounds that loops may still take. It uses rax for itself.

use boxshave_interval::record::{Binary, Unary};

use super::sequence::{HEADER_BYTES, SKIP_OFFSET};

pub(super) type Register = u8;
pub(super) const REGISTER_BYTES: usize = 32;

/// The last operand of an instruction.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(Register),
    Slot(usize),
    /// The constant at this offset in the code.
    Constant(usize),
    /// So many bytes into the cell that [`Encoder::follow_link`] has found.
    Cell(u8),
}

/// A vector instruction with the prefix 66: its opcode map, its bit W, its opcode, and a last byte.
#[derive(Clone, Copy)]
pub(super) struct Opcode(u8, bool, u8, Option<u8>);

const fn plain(opcode: u8) -> Opcode {
    Opcode(1, false, opcode, None)
}

const fn with_byte(map: u8, opcode: u8, byte: u8) -> Opcode {
    Opcode(map, false, opcode, Some(byte))
}

pub(super) const LOAD: Opcode = plain(0x10);
pub(super) const STORE: Opcode = plain(0x11);
pub(super) const COPY: Opcode = plain(0x28);
pub(super) const BROADCAST: Opcode = Opcode(2, false, 0x19, None);
const SIGN_BITS: Opcode = plain(0x50);

impl Opcode {
    pub(super) fn of_binary(op: Binary) -> Self {
        match op {
            Binary::Add => plain(0x58),
            Binary::Sub => plain(0x5c),
            Binary::Mul => plain(0x59),
            Binary::Div => plain(0x5e),
            Binary::Min => plain(0x5d),
            Binary::Max => plain(0x5f),
            Binary::And => plain(0x54),
            Binary::Or => plain(0x56),
            Binary::Xor => plain(0x57),
            Binary::AndNot => plain(0x55),
            Binary::Less => with_byte(1, 0xc2, 0x11),
            Binary::NotAtMost => with_byte(1, 0xc2, 0x16),
            Binary::EitherNan => with_byte(1, 0xc2, 0x03),
            Binary::AddBits => plain(0xd4),
            Binary::Merge => with_byte(3, 0x0d, 0b1010),
            Binary::Join => with_byte(3, 0x18, 1),
        }
    }

    /// The last operand is a factor. The result replaces the first, which is the addend or else the other factor.
    pub(super) fn mul_add(subtracts: bool, replaces_addend: bool) -> Self {
        Self(2, true, 0x98 + 4 * u8::from(subtracts) + 0x20 * u8::from(replaces_addend), None)
    }

    pub(super) fn select(mask: Register) -> Self {
        with_byte(3, 0x4b, mask << 4)
    }
}

/// When to jump, as the low bits of the opcode.
#[derive(Clone, Copy)]
pub(super) enum Condition {
    Zero = 4,
    NotZero = 5,
    Negative = 8,
}

/// The end of a jump whose target is not yet known.
#[must_use]
pub(super) struct Jump(usize);

#[derive(Default)]
pub(super) struct Encoder {
    pub(super) bytes: Vec<u8>,
    /// The number of links that the code follows.
    pub(super) links: usize,
}

impl Encoder {
    /// An instruction on four floats if `is_wide`, and else on two. `second` is 0 if it has no such operand.
    pub(super) fn vector(
        &mut self,
        opcode: Opcode,
        is_wide: bool,
        first: Register,
        second: Register,
        last: Operand,
    ) {
        let Opcode(map, w, opcode, byte) = opcode;
        let (is_first_high, is_last_high) = (first >= 8, matches!(last, Operand::Register(8..)));
        let tail = (!second & 15) << 3 | u8::from(is_wide) << 2 | 1;
        if map == 1 && !w && !is_last_high {
            self.bytes.extend([0xc5, u8::from(!is_first_high) << 7 | tail, opcode]);
        } else {
            let head = u8::from(!is_first_high) << 7 | 1 << 6 | u8::from(!is_last_high) << 5 | map;
            self.bytes.extend([0xc4, head, u8::from(w) << 7 | tail, opcode]);
        }
        let first = (first & 7) << 3;
        match last {
            Operand::Register(last) => self.bytes.push(0xc0 | first | last & 7),
            Operand::Cell(offset) => self.bytes.extend([0x44 | first, 0x07, offset]),
            Operand::Slot(slot) => self.with_number(&[0x82 | first], (slot * REGISTER_BYTES) as isize),
            Operand::Constant(offset) => {
                let end = self.bytes.len() + 5 + usize::from(byte.is_some());
                self.with_number(&[0x05 | first], offset as isize - end as isize);
            }
        }
        self.bytes.extend(byte);
    }

    pub(super) fn unary(&mut self, op: Unary, is_wide: bool, to: Register, x: Register) {
        let (opcode, is_wide, [first, second, last]) = match op {
            Unary::Sqrt => (plain(0x51), is_wide, [to, 0, x]),
            Unary::Round => (with_byte(3, 0x09, 8), is_wide, [to, 0, x]),
            Unary::ShiftLeft(bits) => (with_byte(1, 0x73, bits), is_wide, [6, to, x]),
            Unary::ShiftRight(bits) => (with_byte(1, 0x73, bits), is_wide, [2, to, x]),
            Unary::Swap => (with_byte(1, 0xc6, 0b01), false, [to, x, x]),
            Unary::Firsts => (with_byte(1, 0xc6, 0b00), false, [to, x, x]),
            Unary::Seconds => (with_byte(1, 0xc6, 0b11), false, [to, x, x]),
            Unary::Spread => (BROADCAST, true, [to, 0, x]),
            Unary::Low => (COPY, false, [to, 0, x]),
            Unary::High => (with_byte(3, 0x19, 1), true, [x, 0, to]),
        };
        self.vector(opcode, is_wide, first, second, Operand::Register(last));
    }

    fn with_number(&mut self, start: &[u8], number: isize) {
        self.bytes.extend_from_slice(start);
        self.bytes.extend(i32::try_from(number).expect("a routine is short").to_le_bytes());
    }

    /// `mov eax, [rsi + link]`
    pub(super) fn follow_link(&mut self, link: u32) {
        self.links = self.links.max(link as usize + 1);
        self.with_number(&[0x8b, 0x86], (HEADER_BYTES + 4 * link as usize) as isize);
    }

    /// Sets the zero flag if the sign bits of the mask are `bits`.
    pub(super) fn compare_signs(&mut self, mask: Register, is_wide: bool, bits: u8) {
        self.vector(SIGN_BITS, is_wide, 0, 0, Operand::Register(mask));
        self.bytes.extend([0x83, 0xf8, bits]);
    }

    /// `dec r8`
    pub(super) fn count_round(&mut self) {
        self.bytes.extend([0x49, 0xff, 0xc8]);
    }

    /// A jump in any case, or on a condition.
    pub(super) fn jump(&mut self, condition: Option<Condition>) -> Jump {
        match condition {
            Some(condition) => self.with_number(&[0x0f, 0x80 | condition as u8], 0),
            None => self.with_number(&[0xe9], 0),
        }
        Jump(self.bytes.len())
    }

    pub(super) fn aim(&mut self, Jump(end): Jump, target: usize) {
        let distance = i32::try_from(target as isize - end as isize).expect("a routine is short");
        self.bytes[end - 4..end].copy_from_slice(&distance.to_le_bytes());
    }

    /// Goes on with the step that follows a step of so many bytes: `add rsi, bytes; jmp [rsi]`.
    pub(super) fn advance(&mut self, bytes: usize) {
        self.with_number(&[0x48, 0x81, 0xc6], bytes as isize);
        self.bytes.extend([0xff, 0x26]);
    }

    /// `mov eax, [rsi + skip]; add rsi, rax; jmp [rsi]`
    pub(super) fn skip(&mut self) {
        self.bytes.extend([0x8b, 0x46, SKIP_OFFSET, 0x48, 0x01, 0xc6, 0xff, 0x26]);
    }

    /// `mov ecx, code; vzeroupper; ret`
    pub(super) fn exit(&mut self, code: u8) {
        self.bytes.extend([0xb9, code, 0, 0, 0, 0xc5, 0xf8, 0x77, 0xc3]);
    }

    /// Pads the code with instructions that do nothing.
    pub(super) fn align(&mut self, bytes: usize) {
        const LONG_NOP: [u8; 8] = [0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0];
        let padding = self.bytes.len().next_multiple_of(bytes) - self.bytes.len();
        (0..padding / 8).for_each(|_| self.bytes.extend(LONG_NOP));
        self.bytes.extend(std::iter::repeat_n(0x90, padding % 8));
    }
}
