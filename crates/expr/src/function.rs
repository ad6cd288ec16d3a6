//! The built-in functions: value, reverse, derivative and where each is continuous.

use boxshave_interval::Interval;

use crate::power::{pown, pown_derivative, pown_regularity, pown_rev};

/// How well a function behaves on the whole of its argument, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Regularity {
    /// It may be undefined somewhere.
    Partial,
    /// It is defined everywhere but may jump.
    Defined,
    /// It is defined and continuous.
    Continuous,
}

impl Regularity {
    pub(crate) fn continuous_or(self, continuous: bool) -> Self {
        if continuous { Self::Continuous } else { self }
    }
}

macro_rules! unary_functions {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// A function of one real.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Unary {
            $(#[doc = $doc] $variant,)*
        }

        impl Unary {
            /// Every function of one real.
            pub const ALL: &[Unary] = &[$(Self::$variant,)*];

            /// The function's lower-case name.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

unary_functions! {
    Sqr "sqr" "The square.",
    Sqrt "sqrt" "The square root.",
    Exp "exp" "The exponential.",
    Ln "ln" "The natural logarithm.",
    Sin "sin" "The sine.",
    Cos "cos" "The cosine.",
    Tan "tan" "The tangent.",
    Asin "asin" "The inverse sine.",
    Acos "acos" "The inverse cosine.",
    Atan "atan" "The inverse tangent.",
    Sinh "sinh" "The hyperbolic sine.",
    Cosh "cosh" "The hyperbolic cosine.",
    Tanh "tanh" "The hyperbolic tangent.",
    Asinh "asinh" "The inverse hyperbolic sine.",
    Acosh "acosh" "The inverse hyperbolic cosine.",
    Atanh "atanh" "The inverse hyperbolic tangent.",
    Abs "abs" "The absolute value.",
    Sign "sign" "The sign, which is 0 at 0.",
    Floor "floor" "The nearest integer below.",
    Ceil "ceil" "The nearest integer above.",
    Sinc "sinc" "`sin(x)/x`, continued at 0.",
    Atanhc "atanhc" "`atanh(x)/x`, continued at 0.",
    Atanhccc "atanhccc" "`(atanh(x) - x)/x^3`, continued at 0.",
}

/// A derivative that has no value (`sqrt` at 0) says nothing about the slope.
fn or_unbounded(derivative: Interval) -> Interval {
    if derivative.is_empty() { Interval::ENTIRE } else { derivative }
}

impl Unary {
    /// The function with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|function| function.name() == name)
    }

    /// Encloses the values on the part of `x` where the function is defined.
    pub fn value(self, x: Interval) -> Interval {
        match self {
            Self::Sqr => x.sqr(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::Abs => x.abs(),
            Self::Sign => x.sign(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Sinc => x.sinc(),
            Self::Atanhc => x.atanhc(),
            Self::Atanhccc => x.atanhccc(),
        }
    }

    /// Encloses the points of `x` that the function takes into `result`.
    pub(crate) fn reverse(self, result: Interval, x: Interval) -> Interval {
        match self {
            Self::Sqr => result.sqr_rev(x),
            Self::Sqrt => result.sqrt_rev(x),
            Self::Exp => result.exp_rev(x),
            Self::Ln => result.ln_rev(x),
            Self::Sin => result.sin_rev(x),
            Self::Cos => result.cos_rev(x),
            Self::Tan => result.tan_rev(x),
            Self::Asin => result.asin_rev(x),
            Self::Acos => result.acos_rev(x),
            Self::Atan => result.atan_rev(x),
            Self::Sinh => result.sinh_rev(x),
            Self::Cosh => result.cosh_rev(x),
            Self::Tanh => result.tanh_rev(x),
            Self::Asinh => result.asinh_rev(x),
            Self::Acosh => result.acosh_rev(x),
            Self::Atanh => result.atanh_rev(x),
            Self::Abs => result.abs_rev(x),
            Self::Sign => result.sign_rev(x),
            Self::Floor => result.floor_rev(x),
            Self::Ceil => result.ceil_rev(x),
            // |sinc(x)| is at most 1/|x|.
            Self::Sinc => Interval::new(-1.0, 1.0).mul_rev(result, x),
            Self::Atanhc | Self::Atanhccc => x.intersect(Interval::new(-1.0, 1.0)),
        }
    }

    /// Encloses every slope between two points of `x`, provided the function is continuous there.
    /// `value` must enclose the function on `x`.
    pub fn derivative(self, x: Interval, value: Interval) -> Interval {
        or_unbounded(match self {
            Self::Sqr => x + x,
            Self::Sqrt => 0.5 / value,
            Self::Exp => value,
            Self::Ln => x.recip(),
            Self::Sin => x.cos(),
            Self::Cos => -x.sin(),
            Self::Tan => 1.0 + value.sqr(),
            Self::Asin => (1.0 - x.sqr()).sqrt().recip(),
            Self::Acos => -(1.0 - x.sqr()).sqrt().recip(),
            Self::Atan => (1.0 + x.sqr()).recip(),
            Self::Sinh => x.cosh(),
            Self::Cosh => x.sinh(),
            Self::Tanh => 1.0 - value.sqr(),
            Self::Asinh => (1.0 + x.sqr()).sqrt().recip(),
            Self::Acosh => (x.sqr() - 1.0).sqrt().recip(),
            Self::Atanh => (1.0 - x.sqr()).recip(),
            Self::Abs if x.lo() > 0.0 => Interval::ONE,
            Self::Abs if x.hi() < 0.0 => -Interval::ONE,
            Self::Abs => Interval::new(-1.0, 1.0),
            Self::Sign | Self::Floor | Self::Ceil => Interval::ZERO,
            Self::Sinc => x.sinc_derivative(),
            Self::Atanhc => x.atanhc_derivative(),
            Self::Atanhccc => x.atanhccc_derivative(),
        })
    }

    pub(crate) fn regularity(self, x: Interval, value: Interval) -> Regularity {
        let defined = match self {
            Self::Sign | Self::Floor | Self::Ceil => {
                return Regularity::Defined.continuous_or(value.is_point());
            }
            Self::Sqrt => x.lo() >= 0.0,
            Self::Ln => x.lo() > 0.0,
            Self::Tan => value.is_bounded(),
            Self::Asin | Self::Acos => x.mag() <= 1.0,
            Self::Acosh => x.lo() >= 1.0,
            Self::Atanh | Self::Atanhc | Self::Atanhccc => x.mag() < 1.0,
            Self::Sqr | Self::Exp | Self::Sin | Self::Cos | Self::Atan | Self::Abs | Self::Sinc => true,
            Self::Sinh | Self::Cosh | Self::Tanh | Self::Asinh => true,
        };
        Regularity::Partial.continuous_or(defined)
    }

    /// Whether the function is surely defined and continuous on `x`, where `value` encloses it.
    pub fn is_continuous(self, x: Interval, value: Interval) -> bool {
        self.regularity(x, value) == Regularity::Continuous
    }

    /// Whether the function is defined and continuous on all the reals.
    pub(crate) fn is_total(self) -> bool {
        self.is_continuous(Interval::ENTIRE, Interval::ENTIRE)
    }
}

/// A function of two reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// The sum.
    Add,
    /// The difference.
    Sub,
    /// The product.
    Mul,
    /// The quotient.
    Div,
    /// The real power of a positive base, or of 0 under a positive exponent.
    Pow,
    /// The smaller.
    Min,
    /// The larger.
    Max,
    /// The angle of the point whose ordinate is the first argument.
    Atan2,
    /// The power of any base, which is defined where the exponent is an integer.
    Pown,
}

impl Binary {
    /// Every function of two reals. [`Pown`](Self::Pown), of a real and an integer, is not among them.
    pub const ALL: &[Binary] =
        &[Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Pow, Self::Min, Self::Max, Self::Atan2];

    /// The function with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().chain([Self::Pown]).find(|function| function.name() == name)
    }

    /// The operator's sign, or the function's lower-case name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Pow => "pow",
            Self::Min => "min",
            Self::Max => "max",
            Self::Atan2 => "atan2",
            Self::Pown => "pown",
        }
    }

    /// Encloses the values on the part of `a` × `b` where the function is defined.
    pub fn value(self, a: Interval, b: Interval) -> Interval {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => a.pow(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => a.atan2(b),
            Self::Pown => pown(a, b),
        }
    }

    /// Narrows both arguments to where the function takes them into `result`.
    pub(crate) fn reverse(self, result: Interval, a: Interval, b: Interval) -> [Interval; 2] {
        // The second argument gains from what the first has lost.
        let then = |a: Interval, second: &dyn Fn(Interval) -> Interval| [a, second(a)];
        match self {
            Self::Add => then(a.intersect(result - b), &|a| b.intersect(result - a)),
            Self::Sub => then(a.intersect(result + b), &|a| b.intersect(a - result)),
            Self::Mul => then(result.mul_rev(b, a), &|a| result.mul_rev(a, b)),
            Self::Div => then(a.intersect(result * b), &|a| a.mul_rev(result, b)),
            Self::Pow => then(result.pow_rev_base(b, a), &|a| result.pow_rev_exponent(a, b)),
            Self::Min => then(result.min_rev(b, a), &|a| result.min_rev(a, b)),
            Self::Max => then(result.max_rev(b, a), &|a| result.max_rev(a, b)),
            Self::Atan2 => then(result.atan2_rev_y(b, a), &|a| result.atan2_rev_x(a, b)),
            Self::Pown => pown_rev(result, a, b),
        }
    }

    /// Encloses both partial derivatives on `a` × `b`, provided the function is continuous there.
    /// `value` must enclose the function on `a` × `b`.
    pub fn derivatives(self, a: Interval, b: Interval, value: Interval) -> [Interval; 2] {
        const FIRST: [Interval; 2] = [Interval::ONE, Interval::ZERO];
        const SECOND: [Interval; 2] = [Interval::ZERO, Interval::ONE];
        match self {
            Self::Add => [Interval::ONE; 2],
            Self::Sub => [Interval::ONE, -Interval::ONE],
            Self::Mul => [b, a],
            Self::Div => [b.recip(), -value / b],
            Self::Pow => [b * a.pow(b - 1.0), value * a.ln()],
            // It is continuous only where the exponent is fixed.
            Self::Pown => [pown_derivative(a, b), Interval::ZERO],
            Self::Min if a.hi() < b.lo() => FIRST,
            Self::Min if b.hi() < a.lo() => SECOND,
            Self::Max if a.lo() > b.hi() => FIRST,
            Self::Max if b.lo() > a.hi() => SECOND,
            Self::Min | Self::Max => [Interval::new(0.0, 1.0); 2],
            Self::Atan2 => {
                let squared_radius = a.sqr() + b.sqr();
                [b / squared_radius, -a / squared_radius]
            }
        }
        .map(or_unbounded)
    }

    /// Whether the function is surely defined and continuous on `a` × `b`.
    pub fn is_continuous(self, a: Interval, b: Interval) -> bool {
        self.regularity(a, b) == Regularity::Continuous
    }

    pub(crate) fn regularity(self, a: Interval, b: Interval) -> Regularity {
        match self {
            Self::Div => Regularity::Partial.continuous_or(!b.contains(0.0)),
            Self::Pow => Regularity::Partial.continuous_or(a.lo() > 0.0),
            Self::Atan2 if a.contains(0.0) && b.contains(0.0) => Regularity::Partial,
            Self::Atan2 => {
                let crosses_cut = b.lo() < 0.0 && a.lo() < 0.0 && a.hi() >= 0.0;
                Regularity::Defined.continuous_or(!crosses_cut)
            }
            Self::Pown => pown_regularity(a, b),
            Self::Add | Self::Sub | Self::Mul | Self::Min | Self::Max => Regularity::Continuous,
        }
    }
}

pub(crate) fn powi_regularity(x: Interval, exponent: i32) -> Regularity {
    Regularity::Partial.continuous_or(exponent >= 0 || !x.contains(0.0))
}

pub(crate) fn powi_derivative(x: Interval, exponent: i32) -> Interval {
    match exponent {
        0 => Interval::ZERO,
        i32::MIN => Interval::ENTIRE,
        _ => or_unbounded(Interval::from(exponent) * x.powi(exponent - 1)),
    }
}

/// The branch that `chi` takes on the whole of `condition`, if it is one branch.
pub(crate) fn chi_branch<T>(condition: Interval, then: T, otherwise: T) -> Option<T> {
    if condition.is_empty() {
        None
    } else if condition.hi() <= 0.0 {
        Some(then)
    } else {
        (condition.lo() > 0.0).then_some(otherwise)
    }
}

pub(crate) fn chi_value(condition: Interval, then: Interval, otherwise: Interval) -> Interval {
    if condition.is_empty() {
        return Interval::EMPTY;
    }
    chi_branch(condition, then, otherwise).unwrap_or_else(|| then.hull(otherwise))
}
