//! Functions beyond the built-in ones, each defined with the public
//! [`register_function!`](boxshave_expr::register_function).
//!
//! Each takes a variable or an expression and gives an expression, or takes an interval and gives an
//! enclosure. Model text knows them by the same names.
//!
//! ```
//! use boxshave_expr::Var;
//! use boxshave_functions::{erf, log10};
//! use boxshave_interval::Interval;
//!
//! let equation = erf(Var::from_index(0)).equals(0.5);
//! assert_eq!(log10(Interval::new(10.0, 1000.0)), Interval::new(1.0, 3.0));
//! ```

mod any_order;
mod asymptotes;
mod bessel;
mod bounds;
mod error;
mod gammas;
mod incomplete_gamma;
mod lambert;
mod logarithms;
mod quantiles;
mod roots;
mod trigonometry;

pub use any_order::*;
pub use bessel::*;
pub use error::*;
pub use gammas::*;
pub use incomplete_gamma::*;
pub use lambert::*;
pub use logarithms::*;
pub use quantiles::*;
pub use roots::*;
pub use trigonometry::*;
