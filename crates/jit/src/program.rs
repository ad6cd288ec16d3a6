//! The language that kernels are written in.

use boxshave_interval::{Form, Interval};

/// How many slices of intervals a kernel works on.
pub(crate) const REGIONS: usize = 3;

/// Where an interval is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// One of four registers. They do not outlive a [`Op::Call`].
    Register(u8),
    /// A region and a position in it.
    Cell(u8, u32),
    /// See [`Program::constant`].
    Constant(u32),
}

/// A constant that is positive and bounded, and so cheap to multiply by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Factor {
    pub(crate) index: u32,
    pub(crate) is_point: bool,
}

/// The target of a jump, which must lie ahead of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub(crate) u32);

/// An operation on one interval. Each gives what the method of that name on `Interval` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// The interval itself.
    Copy,
    /// `-x`
    Neg,
    /// The square root.
    Sqrt,
    /// A positive power.
    Power(u32),
    /// The product with a factor.
    Scale(Factor),
    /// The quotient by a factor.
    Unscale(Factor),
    /// All the reals in place of the empty interval.
    OrEntire,
    /// `[-r, r]` for the lesser of `-lo` and `hi`. It may be reversed, so it serves only [`Condition::Narrower`].
    Clearance,
}

/// An operation on two intervals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Intersect,
    Hull,
}

/// When to jump. A program on pairs of intervals tests the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// In any case.
    Always,
    /// If this flag is false.
    Unflagged(u32),
    /// If the interval holds 0.
    HoldsZero(Place),
    /// If it does not.
    ExcludesZero(Place),
    /// If the width of the first, times the factor and rounded up, is below the second, a [`Unary::Clearance`].
    Narrower(Place, Option<Factor>, Place),
}

/// One step. The first place is the result's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// Computes from one interval.
    Unary(Place, Unary, Place),
    /// Computes from two.
    Binary(Place, Binary, Place, Place),
    /// Intersects the first with the second, and sets the flag if that changes it. If nothing is left,
    /// the kernel [fails](crate::Pause::Failed).
    Narrow(Place, Place, u32),
    /// Sets so many flags, from the first, to false.
    ClearFlags(u32),
    /// Goes on at the label if the condition holds.
    Jump(Condition, Label),
    /// Where a jump lands.
    Label(Label),
    /// [Pauses](crate::Pause::Call) with this number, for the caller to do a step itself.
    Call(u32),
}

/// What decides the machine code. Programs that differ only in their constants share it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub(crate) name: &'static str,
    pub(crate) ops: Vec<Op>,
    /// Whether a cell is a pair of intervals.
    pub(crate) is_paired: bool,
    pub(crate) labels: u32,
}

/// Operations, and the constants that they read.
#[derive(Debug)]
pub struct Program {
    pub(crate) shape: Shape,
    /// An interval is held as `(-lo, hi)`, and a factor as `(lo, hi)`.
    pub(crate) constants: Vec<[f64; 2]>,
}

impl Program {
    /// An empty program on cells of this form, if there can be code for it. The name is for profiles.
    pub fn new(name: &'static str, form: Form) -> Option<Self> {
        let shape = Shape { name, ops: Vec::new(), is_paired: form == Form::Avx2, labels: 0 };
        matches!(form, Form::Sse2 | Form::Avx2).then_some(Self { shape, constants: Vec::new() })
    }

    /// Appends a step.
    pub fn push(&mut self, op: Op) {
        self.shape.ops.push(op);
    }

    /// Appends a step on one interval, and gives the place of its result.
    pub fn unary(&mut self, to: Place, op: Unary, x: Place) -> Place {
        self.push(Op::Unary(to, op, x));
        to
    }

    /// Appends a step on two intervals, and gives the place of its result.
    pub fn binary(&mut self, to: Place, op: Binary, a: Place, b: Place) -> Place {
        self.push(Op::Binary(to, op, a, b));
        to
    }

    /// Appends a jump to a new label, which must be pushed later.
    pub fn jump(&mut self, condition: Condition) -> Label {
        let label = Label(self.shape.labels);
        self.shape.labels += 1;
        self.push(Op::Jump(condition, label));
        label
    }

    /// A place that holds `value`, in every lane.
    pub fn constant(&mut self, value: Interval) -> Place {
        Place::Constant(self.store(if value.is_empty() { [f64::NAN; 2] } else { [-value.lo(), value.hi()] }))
    }

    /// `value` as a factor.
    ///
    /// # Panics
    /// If it is not positive and bounded.
    pub fn factor(&mut self, value: Interval) -> Factor {
        assert!(0.0 < value.lo() && value.lo() <= value.hi() && value.hi() < f64::INFINITY);
        Factor { index: self.store([value.lo(), value.hi()]), is_point: value.is_point() }
    }

    fn store(&mut self, bounds: [f64; 2]) -> u32 {
        self.constants.push(bounds);
        self.constants.len() as u32 - 1
    }
}
