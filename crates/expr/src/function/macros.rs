//! The macro that defines a function, and what it expands to.

use boxshave_interval::Interval;

use super::{Asymptote, Function};
use crate::Expr;

/// Defines a function of one to four reals, for Rust models, model text and every contractor.
///
/// ```
/// use boxshave_expr::{Var, register_function};
/// use boxshave_interval::Interval;
///
/// register_function! {
///     /// The logistic curve, which rises from 0 to 1.
///     pub fn logistic(x) -> value {
///         enclosure: 1.0 / (1.0 + (-x).exp()),
///         continuous: true,
///         derivative: value * (1.0 - value),
///         reverse: -(1.0 / value - 1.0).ln(),
///     }
/// }
///
/// assert_eq!(logistic(Interval::ZERO), Interval::point(0.5));
/// let equation = logistic(2 * Var::from_index(0)).equals(0.75);
/// assert_eq!(logistic::FUNCTION.summary(), "The logistic curve, which rises from 0 to 1.");
/// ```
///
/// You name the arguments and the value. In each clause they are [`Interval`]s, none of them empty.
/// With several arguments, a clause that gives one result for each gives a tuple.
///
/// | Clause | Gives | Without it |
/// |---|---|---|
/// | `enclosure` | An interval that holds every value on the part of the box where the function is defined. | Required |
/// | `continuous` | Whether it is surely defined and continuous on the whole box. | Nothing is proved. |
/// | `defined` | Whether it is surely defined on the whole box, if it may jump. | As `continuous` |
/// | `whole` | `true` if every value is an integer. | As an exponent, it needs a positive base. |
/// | `derivative` | The derivative. It is also compiled for `&Expr` in place of `Interval`, for `diff`. | No root is proved by Newton. |
/// | `slopes`, `symbolic` | The same for intervals alone, and for expressions alone. At a kink, `slopes` must hold both sides. | |
/// | `reverse` | Where the argument can lie if the function lies in `value`. | `hc4` refutes but does not narrow. |
/// | `curvature` | The second derivative, for one argument. | `linear` relaxes more loosely. |
/// | `asymptote` | An [`Asymptote`] that holds on the whole box, or `None`. | An unknown box may stay where it meets 0 × ∞, 0/0 or an overflow. |
/// | `formula` | The function in terms of others, as the only clause. Models then hold that formula. | |
#[macro_export]
macro_rules! register_function {
    (
        $(#[doc = $doc:literal])*
        $visibility:vis fn $name:ident($first:ident $(, $other:ident)*) -> $value:ident { $($clauses:tt)* }
    ) => {
        $(#[doc = $doc])*
        #[allow(dead_code)]
        $visibility fn $name<T: $crate::Argument>($first: T $(, $other: impl Into<T::Output>)*) -> T::Output {
            $first.call($name::FUNCTION, &[$($other.into()),*])
        }

        #[doc = concat!("Holds the definition of [`", stringify!($name), "()`].")]
        #[allow(non_camel_case_types)]
        #[derive(Debug)]
        $visibility enum $name {}

        impl $name {
            /// The definition, for tests and for explicit registration.
            pub const FUNCTION: $crate::Function = $crate::__define_function!(
                stringify!($name), concat!($($doc, "\n",)* ""), [$first $(, $other)*] $value { $($clauses)* }
            );
        }

        $crate::__private::inventory::submit!($name::FUNCTION);
    };
}

/// The [`Function`] with these clauses.
#[doc(hidden)]
#[macro_export]
macro_rules! __define_function {
    ($name:expr, $doc:expr, $parameters:tt $value:ident { $($clause:ident: $body:expr),* $(,)? }) => {{
        #[allow(unused_variables)]
        static DEFINITION: $crate::__private::Definition = {
            let parameters = $crate::__define_function!(@names $parameters);
            let mut definition = $crate::__private::Definition::new($name, $doc, module_path!(), parameters);
            $($crate::__define_function!(@$clause definition $parameters $value $body);)*
            definition.checked(&[$(stringify!($clause)),*])
        };
        DEFINITION.function()
    }};
    (@names [$($x:ident),*]) => { &[$(stringify!($x)),*] };
    (@bind $given:expr, [$($x:ident),*]) => {
        let [$($x),*] = $given else { panic!("a function got the wrong number of arguments") };
    };
    (@each $output:ty, [$($x:ident),*], $body:expr) => {
        $crate::__private::Partials::<$output, { [$(stringify!($x)),*].len() }>::each($body)
    };
    (@enclosure $to:ident $parameters:tt $value:ident $body:expr) => {
        $to.enclosure = |given| {
            $crate::__define_function!(@bind *given, $parameters);
            $body
        }
    };
    (@symbolic $to:ident $parameters:tt $value:ident $body:expr) => {
        $to.symbolic = Some(|given, $value| {
            $crate::__define_function!(@bind given, $parameters);
            $crate::__define_function!(@each $crate::Expr, $parameters, $body).into()
        })
    };
    (@slopes $to:ident $parameters:tt $value:ident $body:expr) => {
        $to.slopes = Some(|given, $value, slopes| {
            $crate::__define_function!(@bind *given, $parameters);
            let each = $crate::__define_function!(@each $crate::__private::Interval, $parameters, $body);
            slopes[..each.len()].copy_from_slice(&each);
        })
    };
    (@derivative $($rest:tt)*) => {{
        $crate::__define_function!(@slopes $($rest)*);
        $crate::__define_function!(@symbolic $($rest)*)
    }};
    (@reverse $to:ident $parameters:tt $value:ident $body:expr) => {
        $to.reverse = |$value, given| {
            $crate::__define_function!(@bind *given, $parameters);
            let each = $crate::__define_function!(@each $crate::__private::Interval, $parameters, $body);
            given.iter_mut().zip(each).for_each(|(x, to)| *x = x.intersect(to));
        }
    };
    (@formula $to:ident $parameters:tt $value:ident $body:expr) => {{
        $crate::__define_function!(@enclosure $to $parameters $value $body);
        $to.formula = Some(|given| {
            $crate::__define_function!(@bind given, $parameters);
            $body
        })
    }};
    // `continuous`, `defined`, `whole`, `curvature` and `asymptote`.
    (@$clause:ident $to:ident $parameters:tt $value:ident $body:expr) => {
        $to.$clause = |given, $value| {
            $crate::__define_function!(@bind *given, $parameters);
            $body
        }
    };
}

type Rule<T> = fn(&[Interval], Interval) -> T;
type SlopeRule = fn(&[Interval], Interval, &mut [Interval; Function::MOST_ARGUMENTS]);
type SymbolicRule = fn(&[Expr], &Expr) -> Vec<Expr>;

/// The clauses of a function. Each default claims nothing.
#[doc(hidden)]
pub struct Definition {
    pub(super) name: &'static str,
    pub(super) doc: &'static str,
    pub(super) origin: &'static str,
    pub(super) parameters: &'static [&'static str],
    pub enclosure: fn(&[Interval]) -> Interval,
    pub continuous: Rule<bool>,
    pub defined: Rule<bool>,
    pub whole: Rule<bool>,
    pub slopes: Option<SlopeRule>,
    pub symbolic: Option<SymbolicRule>,
    pub reverse: fn(Interval, &mut [Interval]),
    pub curvature: Rule<Interval>,
    pub asymptote: Rule<Option<Asymptote>>,
    pub formula: Option<fn(&[Expr]) -> Expr>,
}

impl Definition {
    pub const fn new(
        name: &'static str,
        doc: &'static str,
        origin: &'static str,
        parameters: &'static [&'static str],
    ) -> Self {
        Self {
            name,
            doc,
            origin,
            parameters,
            enclosure: |_| Interval::ENTIRE,
            continuous: |_, _| false,
            defined: |_, _| false,
            whole: |_, _| false,
            slopes: None,
            symbolic: None,
            reverse: |_, _| (),
            curvature: |_, _| Interval::ENTIRE,
            asymptote: |_, _| None,
            formula: None,
        }
    }

    /// Refuses, at compile time, a definition that cannot be what was meant.
    pub const fn checked(self, clauses: &[&str]) -> Self {
        assert!(self.parameters.len() <= Function::MOST_ARGUMENTS, "a function has at most four arguments");
        if self.formula.is_some() {
            assert!(clauses.len() == 1, "`formula` must be the only clause");
        } else {
            assert!(has(clauses, "enclosure"), "a function needs an `enclosure` or a `formula`");
        }
        assert!(
            self.slopes.is_none() || has(clauses, "continuous"),
            "a derivative holds only where the function is continuous: add `continuous: true`, or a test"
        );
        self
    }

    pub const fn function(&'static self) -> Function {
        Function(self)
    }
}

const fn has(clauses: &[&str], wanted: &str) -> bool {
    matches!(clauses, [first, rest @ ..] if first.eq_ignore_ascii_case(wanted) || has(rest, wanted))
}

/// One result for each of `N` arguments: a value, or a tuple of values.
#[doc(hidden)]
pub trait Partials<T, const N: usize> {
    fn each(self) -> [T; N];
}

impl<T, A: Into<T>> Partials<T, 1> for A {
    #[inline(always)]
    fn each(self) -> [T; 1] {
        [self.into()]
    }
}

macro_rules! tuples {
    ($($count:literal: $($part:ident $index:tt),*;)*) => {$(
        impl<T, $($part: Into<T>),*> Partials<T, $count> for ($($part),*) {
            #[inline(always)]
            fn each(self) -> [T; $count] {
                [$(self.$index.into()),*]
            }
        }
    )*};
}

tuples! {
    2: A 0, B 1;
    3: A 0, B 1, C 2;
    4: A 0, B 1, C 2, D 3;
}

/// An enum of built-in functions, each with the clauses of [`register_function!`].
macro_rules! built_in {
    (
        $(#[doc = $enum_doc:literal])*
        enum $enum:ident $parameters:tt -> $value:ident {
            $(#[doc = $doc:literal] $variant:ident $name:literal $clauses:tt)*
        }
    ) => {
        $(#[doc = $enum_doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $enum {
            $(#[doc = $doc] $variant,)*
        }

        impl $enum {
            const EVERY: &[Self] = &[$(Self::$variant),*];

            /// Its definition.
            #[inline]
            pub fn function(self) -> $crate::Function {
                const FUNCTIONS: &[$crate::Function] =
                    &[$($crate::__define_function!($name, $doc, $parameters $value $clauses)),*];
                FUNCTIONS[self as usize]
            }

            /// The operator's sign, or the function's lower-case name.
            pub fn name(self) -> &'static str {
                self.function().name()
            }

            /// The function with this [`name`](Self::name).
            pub fn from_name(name: &str) -> Option<Self> {
                Self::EVERY.iter().copied().find(|function| function.name() == name)
            }
        }
    };
}

pub(super) use built_in;
