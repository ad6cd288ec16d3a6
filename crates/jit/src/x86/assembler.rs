//! Vector instructions, in the width of a cell, and the moving of intervals to and from registers.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, VecAssembler, dynasm};

use crate::program::{Factor, Place, REGIONS};

/// A vector register. Those from 0 to 5 are scratch, within one operation.
pub(super) type Xmm = u8;

pub(super) const ZERO: Xmm = 6;
pub(super) const SIGNS: Xmm = 7;
/// Four registers from here hold the cells that were written last, as a load would wait for the store.
const RECENT: Xmm = 8;
/// Four from here are those of `Place::Register`.
const NAMED: Xmm = 12;

/// The general registers that point to the regions: rdi, rsi and rdx. Flags are at rcx and constants at r8.
const BASES: [u8; REGIONS] = [7, 6, 2];
const CONSTANTS: u8 = 8;
const COMMON: u8 = 9;
/// Keeps every displacement within 32 bits.
const MOST_CELLS: u32 = 1 << 24;

/// A position in the table that `enter` provides.
#[derive(Clone, Copy)]
pub(super) enum Common {
    NegativeZero = 1,
    Infinity,
    LeastNormal,
}

/// How to compare. All but the first hold if an operand is NaN.
#[derive(Clone, Copy)]
pub(super) enum Predicate {
    Less,
    NotLess,
    NotAtMost,
    EitherNan,
}

pub(super) struct Assembler {
    pub(super) bytes: VecAssembler<X64Relocation>,
    pub(super) is_paired: bool,
    recent: [Option<Place>; 4],
    oldest: usize,
    /// How much of each kind of memory the code touches. Every access is counted here.
    pub(super) cells: [usize; REGIONS],
    pub(super) flags: usize,
    pub(super) constants: usize,
}

/// One instruction whose first operands are vector registers, for either width. With three registers and
/// a number, as in `vcmppd`, dynasm 5.1 exchanges the two sources, so they must then be the same. It also
/// encodes `vpsrlq` on 256 bits as on 128. Disassemble any instruction that you add.
macro_rules! vector {
    ($asm:ident, $op:ident $($register:ident),+ $(; $($rest:tt)+)?) => {
        if $asm.is_paired {
            dynasm!($asm.bytes; .arch x64; $op $(Ry($register)),+ $(, $($rest)+)?)
        } else {
            dynasm!($asm.bytes; .arch x64; $op $(Rx($register)),+ $(, $($rest)+)?)
        }
    };
}

macro_rules! three_registers {
    ($($method:ident $op:ident),*) => {$(
        pub(super) fn $method(&mut self, to: Xmm, a: Xmm, b: Xmm) -> Xmm {
            vector!(self, $op to, a, b);
            to
        }
    )*};
}

impl Assembler {
    pub(super) fn new(is_paired: bool) -> Self {
        let bytes = VecAssembler::new(0);
        Self { bytes, is_paired, recent: [None; 4], oldest: 0, cells: [0; REGIONS], flags: 0, constants: 0 }
    }

    // `min` and `max` give `b` if either is NaN, and `and_not` is `!a & b`.
    three_registers!(add vaddpd, mul vmulpd, div vdivpd, min vminpd, max vmaxpd);
    // `second_of_each` makes an interval of the second bounds of `a` and `b`.
    three_registers!(second_of_each vunpckhpd);
    three_registers!(and vandpd, and_not vandnpd, or vorpd, xor vxorpd);

    pub(super) fn sqrt(&mut self, to: Xmm, x: Xmm) -> Xmm {
        vector!(self, vsqrtpd to, x);
        to
    }

    pub(super) fn copy(&mut self, to: Xmm, x: Xmm) -> Xmm {
        vector!(self, vmovapd to, x);
        to
    }

    pub(super) fn compare(&mut self, to: Xmm, a: Xmm, predicate: Predicate, b: Xmm) -> Xmm {
        match predicate {
            Predicate::Less => vector!(self, vcmplt_oqpd to, a, b),
            Predicate::NotLess => vector!(self, vcmpnltpd to, a, b),
            Predicate::NotAtMost => vector!(self, vcmpnlepd to, a, b),
            Predicate::EitherNan => vector!(self, vcmpunordpd to, a, b),
        }
        to
    }

    /// `then` where the sign bit of `mask` is set.
    pub(super) fn select(&mut self, to: Xmm, mask: Xmm, then: Xmm, otherwise: Xmm) -> Xmm {
        vector!(self, vblendvpd to, otherwise, then, mask);
        to
    }

    pub(super) fn swap(&mut self, to: Xmm, x: Xmm) -> Xmm {
        self.shuffle(to, x, 0b0101)
    }

    pub(super) fn firsts(&mut self, to: Xmm, x: Xmm) -> Xmm {
        self.shuffle(to, x, 0b0000)
    }

    pub(super) fn seconds(&mut self, to: Xmm, x: Xmm) -> Xmm {
        self.shuffle(to, x, 0b1111)
    }

    fn shuffle(&mut self, to: Xmm, x: Xmm, order: i8) -> Xmm {
        vector!(self, vshufpd to, x, x; order);
        to
    }

    /// A number of the table at r9, in every bound.
    pub(super) fn fill(&mut self, to: Xmm, number: Common) -> Xmm {
        self.broadcast(to, COMMON, 8 * number as i32)
    }

    /// Sets the zero flag if no sign bit of `mask` is set.
    pub(super) fn test(&mut self, mask: Xmm) {
        vector!(self, vtestpd mask, mask);
    }

    /// One bound of a factor, in every bound.
    pub(super) fn bound_of(&mut self, to: Xmm, factor: Factor, is_upper: bool) -> Xmm {
        let offset = self.constant_offset(factor.index) + 8 * i32::from(is_upper);
        self.broadcast(to, CONSTANTS, offset)
    }

    fn broadcast(&mut self, to: Xmm, base: u8, offset: i32) -> Xmm {
        if self.is_paired {
            dynasm!(self.bytes; .arch x64; vbroadcastsd Ry(to), QWORD [Rq(base) + offset]);
        } else {
            dynasm!(self.bytes; .arch x64; vmovddup Rx(to), QWORD [Rq(base) + offset]);
        }
        to
    }

    /// A register that holds the place: `scratch`, unless another does already.
    pub(super) fn read(&mut self, scratch: Xmm, place: Place) -> Xmm {
        if let Some(position) = self.recent.iter().position(|&it| it == Some(place)) {
            return RECENT + position as Xmm;
        }
        match place {
            Place::Register(index) => return NAMED + index % 4,
            Place::Cell(region, index) => {
                let (base, offset) = self.address(region, index);
                vector!(self, vmovupd scratch; [Rq(base) + offset]);
            }
            Place::Constant(index) => {
                let offset = self.constant_offset(index);
                if self.is_paired {
                    dynasm!(self.bytes; .arch x64; vbroadcastf128 Ry(scratch), [Rq(CONSTANTS) + offset]);
                } else {
                    dynasm!(self.bytes; .arch x64; vmovupd Rx(scratch), [Rq(CONSTANTS) + offset]);
                }
            }
        }
        scratch
    }

    /// Lets `compute` put a result in the register that it is given, and writes that to the place. The
    /// register may hold an operand, so only the last instruction may write it.
    pub(super) fn write(&mut self, place: Place, compute: impl FnOnce(&mut Self, Xmm) -> Xmm) {
        match place {
            Place::Register(index) => _ = compute(self, NAMED + index % 4),
            Place::Constant(_) => panic!("a constant cannot be written"),
            Place::Cell(region, index) => {
                let position = self.recent.iter().position(|&it| it == Some(place)).unwrap_or(self.oldest);
                let result = compute(self, RECENT + position as Xmm);
                (self.recent[position], self.oldest) = (Some(place), (position + 1) % 4);
                self.store(region, index, result);
            }
        }
    }

    /// Writes a register to a cell, with no copy kept.
    pub(super) fn store(&mut self, region: u8, index: u32, x: Xmm) {
        let (base, offset) = self.address(region, index);
        if self.is_paired {
            dynasm!(self.bytes; .arch x64; vmovupd [Rq(base) + offset], Ry(x));
        } else {
            dynasm!(self.bytes; .arch x64; vmovupd [Rq(base) + offset], Rx(x));
        }
        let stale = |(position, it): (usize, &Option<Place>)| {
            *it == Some(Place::Cell(region, index)) && RECENT + position as Xmm != x
        };
        if let Some(position) = self.recent.iter().enumerate().position(stale) {
            self.recent[position] = None;
        }
    }

    /// Where paths join, the registers may hold anything.
    pub(super) fn forget_recent(&mut self) {
        self.recent = [None; 4];
    }

    pub(super) fn flag_offset(&mut self, index: u32) -> i32 {
        counted(&mut self.flags, index)
    }

    fn constant_offset(&mut self, index: u32) -> i32 {
        16 * counted(&mut self.constants, index)
    }

    fn address(&mut self, region: u8, index: u32) -> (u8, i32) {
        let size = if self.is_paired { 32 } else { 16 };
        (BASES[usize::from(region)], size * counted(&mut self.cells[usize::from(region)], index))
    }
}

/// The index, which `length` is made to cover.
fn counted(length: &mut usize, index: u32) -> i32 {
    assert!(index < MOST_CELLS, "a kernel has too many cells");
    *length = (*length).max(index as usize + 1);
    index as i32
}
