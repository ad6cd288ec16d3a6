//! The registration macro.

/// Registers a contractor under a name, with a summary and typed options.
///
/// It defines a function of that name, which gives the [`Strategy`](crate::Strategy) with default options, and a
/// struct of options with one setter each. The doc comment's first paragraph is the summary. An
/// option may end in `=> range` to bound its values. Without `options:`, the struct has the
/// function's name, so the registry entry is `check::PLUGIN`.
///
/// A contractor without inner strategies may have parameters, which must be given in order:
/// `name: polar(x: VarName, y: VarName)`. They are fields of the struct too, and the arguments of its
/// `new`. Parameters and options are of any type that implements [`OptionValue`](crate::OptionValue).
///
/// The last line says how contractors are made. Each closure returns a `Result` of a
/// [`Contractor`](crate::Contractor), boxed or not, and a [`BuildError`](crate::BuildError).
///
/// | Last line | Makes | From options to a strategy |
/// |---|---|---|
/// | `per_constraint: \|options, target\|` | one for each [`Target`](crate::Target) | `.into()` |
/// | `whole_model: \|options, context\|` | one from the [`Context`](crate::Context) | `.into()` |
/// | `around: \|options, inner, context\|` | one around an inner strategy | `.of(inner)` |
/// | `combining(2..=4): \|options, inners, context\|` | one from so many inner strategies | `.of(inners)` |
///
/// ```
/// use boxshave_engine::{Contractor, Domains, Infeasible, Scope, Strategy, register_contractor};
/// use boxshave_expr::{Evaluator, Var};
/// use boxshave_interval::Interval;
///
/// #[derive(Clone)]
/// struct Check(Evaluator, Interval, Scope);
///
/// impl Contractor for Check {
///     fn scope(&self) -> &[Var] {
///         &self.2
///     }
///
///     fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
///         let value = self.0.evaluate(domains.as_slice());
///         if value.overlaps(self.1) { Ok(()) } else { Err(Infeasible) }
///     }
/// }
///
/// register_contractor! {
///     /// Refutes a box by one evaluation.
///     name: check,
///     options: CheckOptions {
///         /// How far to widen the allowed range.
///         margin: f64 = 0.0 => 0.0..,
///     },
///     per_constraint: |options, target| {
///         let constraint = target.constraint();
///         let range = constraint.range() + Interval::new(-options.margin, options.margin);
///         Ok(Check(constraint.evaluator(), range, constraint.variables().into()))
///     },
/// }
///
/// let typed: Strategy = CheckOptions::default().margin(0.5).into();
/// assert_eq!(typed, "check(margin=0.5)".parse().unwrap());
/// assert_eq!(check().to_string(), "check");
/// ```
#[macro_export]
macro_rules! register_contractor {
    (
        $(#[doc = $doc:literal])*
        name: $name:ident $(($($parameter:ident: $parameter_type:ty),* $(,)?))?,
        options: $options:ident { $($fields:tt)* },
        $($rest:tt)*
    ) => {
        $crate::__contractor! {
            $(#[doc = $doc])* $name($($($parameter: $parameter_type),*)?) $options { $($fields)* } $($rest)*
        }
    };
    (
        $(#[doc = $doc:literal])*
        name: $name:ident $(($($parameter:ident: $parameter_type:ty),* $(,)?))?,
        $($rest:tt)*
    ) => {
        $crate::__contractor! {
            $(#[doc = $doc])* $name($($($parameter: $parameter_type),*)?) $name {} $($rest)*
        }
    };
}

/// [`register_contractor!`] with nothing left out.
#[doc(hidden)]
#[macro_export]
macro_rules! __contractor {
    (
        $(#[doc = $doc:literal])*
        $name:ident($($parameter:ident: $parameter_type:ty),*)
        $options:ident {
            $($(#[doc = $option_doc:literal])* $option:ident: $type:ty = $default:expr $(=> $range:expr)?),* $(,)?
        }
        $kind:ident $(($arity:expr))?: $make:expr $(,)?
    ) => {
        #[doc = concat!("The options of [`", stringify!($name), "()`].")]
        #[derive(Clone, Debug)]
        #[allow(non_camel_case_types)]
        pub struct $options {
            $($parameter: $parameter_type,)*
            $($option: $type,)*
            #[allow(dead_code)]
            __given: ::std::vec::Vec<&'static str>,
        }

        $crate::__contractor_kind!(
            new $options($($parameter: $parameter_type),*) { $($option: $default,)* __given: ::std::vec::Vec::new() }
        );

        #[allow(dead_code)]
        impl $options {
            /// The registry entry, for explicit registration.
            pub const PLUGIN: $crate::Plugin = $crate::Plugin::__new::<Self>(
                concat!($($doc, "\n",)* ""),
                concat!(module_path!(), "::", stringify!($options)),
            );

            $(
                $(#[doc = $option_doc])*
                #[must_use]
                pub fn $option(mut self, value: $type) -> Self {
                    self.$option = value;
                    self.__given.push(stringify!($option));
                    self
                }
            )*
        }

        impl $crate::__private::Options for $options {
            const NAME: &'static str = stringify!($name);
            const ARITY: ::std::ops::RangeInclusive<usize> = $crate::__contractor_kind!(arity $kind $($arity)?);

            const PARAMETERS: &'static [&'static str] = &[$(stringify!($parameter)),*];

            fn from_arguments(arguments: &[&str]) -> ::std::result::Result<Self, (usize, ::std::string::String)> {
                let mut _arguments = arguments.iter().enumerate();
                Ok(Self {
                    $($parameter: {
                        let (position, text) = _arguments.next().expect("the parser counts the arguments");
                        $crate::OptionValue::from_text(text).map_err(|message| (position, message))?
                    },)*
                    $($option: $default,)*
                    __given: ::std::vec::Vec::new(),
                })
            }

            fn arguments(&self) -> ::std::vec::Vec<::std::string::String> {
                ::std::vec![$($crate::OptionValue::to_text(&self.$parameter)),*]
            }

            fn describe() -> ::std::vec::Vec<$crate::OptionInfo> {
                ::std::vec![$($crate::OptionInfo::__new(
                    stringify!($option),
                    concat!($($option_doc,)* ""),
                    $crate::OptionValue::to_text(&{
                        let default: $type = $default;
                        default
                    }),
                )),*]
            }

            fn given(&self) -> ::std::vec::Vec<(&'static str, ::std::string::String)> {
                let mut all = ::std::vec![$((stringify!($option), $crate::OptionValue::to_text(&self.$option))),*];
                all.retain(|(name, _)| self.__given.contains(name));
                all
            }

            fn set(&mut self, _name: &str, _text: &str) -> ::std::result::Result<(), ::std::string::String> {
                $(if _name == stringify!($option) {
                    *self = self.clone().$option($crate::OptionValue::from_text(_text)?);
                })*
                Ok(())
            }

            fn check(&self) -> ::std::result::Result<(), ::std::string::String> {
                $($($crate::__private::check_range(stringify!($option), &self.$option, $range)?;)?)*
                Ok(())
            }

            fn build(
                &self,
                _inner: &[$crate::Strategy],
                context: &mut $crate::Context<'_>,
            ) -> ::std::result::Result<$crate::__private::Built, $crate::BuildError> {
                $crate::__contractor_kind!(build $kind self _inner context $make)
            }
        }

        $crate::__contractor_kind!(items $kind $name($($parameter: $parameter_type),*) $options $(#[doc = $doc])*);
        $crate::__private::inventory::submit!($options::PLUGIN);
    };
}

/// The parts of [`register_contractor!`] that depend on the kind of contractor.
#[doc(hidden)]
#[macro_export]
macro_rules! __contractor_kind {
    (new $options:ident() { $($fields:tt)* }) => {
        impl ::std::default::Default for $options {
            fn default() -> Self {
                Self { $($fields)* }
            }
        }
    };
    (new $options:ident($($parameter:ident: $type:ty),+) { $($fields:tt)* }) => {
        impl $options {
            /// The default options, with these arguments.
            pub fn new($($parameter: impl Into<$type>),+) -> Self {
                Self { $($parameter: $parameter.into(),)+ $($fields)* }
            }
        }
    };
    (default $options:ident) => { $options::default() };
    (default $options:ident $($parameter:ident)+) => { $options::new($($parameter),+) };

    (arity combining $arity:expr) => { $arity };
    (arity around) => { 1..=1 };
    (arity $leaf:ident) => { 0..=0 };

    (build combining $options:ident $inner:ident $context:ident $make:expr) => {
        $crate::__private::Built::combinator($options, $inner, $context, $make)
    };
    (build around $options:ident $inner:ident $context:ident $make:expr) => {
        $crate::__private::Built::combinator($options, &$inner[0], $context, $make)
    };
    (build $leaf:ident $options:ident $inner:ident $context:ident $make:expr) => {
        $crate::__private::Built::$leaf($options, $context, $make)
    };

    (items combining $name:ident() $options:ident $(#[$doc:meta])*) => {
        $(#[$doc])*
        #[allow(dead_code)]
        pub fn $name(inner: impl IntoIterator<Item = $crate::Strategy>) -> $crate::Strategy {
            $options::default().of(inner)
        }

        impl $options {
            /// The strategy with these options, over `inner`.
            pub fn of(self, inner: impl IntoIterator<Item = $crate::Strategy>) -> $crate::Strategy {
                $crate::Strategy::__from_options(self, inner.into_iter().collect())
            }
        }
    };
    (items around $name:ident() $options:ident $(#[$doc:meta])*) => {
        $(#[$doc])*
        #[allow(dead_code)]
        pub fn $name(inner: impl Into<$crate::Strategy>) -> $crate::Strategy {
            $options::default().of(inner)
        }

        impl $options {
            /// The strategy with these options, around `inner`.
            pub fn of(self, inner: impl Into<$crate::Strategy>) -> $crate::Strategy {
                $crate::Strategy::__from_options(self, ::std::vec![inner.into()])
            }
        }
    };
    (items $leaf:ident $name:ident($($parameter:ident: $type:ty),*) $options:ident $(#[$doc:meta])*) => {
        $(#[$doc])*
        #[allow(dead_code)]
        pub fn $name($($parameter: impl Into<$type>),*) -> $crate::Strategy {
            $crate::__contractor_kind!(default $options $($parameter)*).into()
        }

        impl From<$options> for $crate::Strategy {
            fn from(options: $options) -> Self {
                Self::__from_options(options, ::std::vec::Vec::new())
            }
        }
    };
}
