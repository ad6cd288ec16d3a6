//! Outward-rounded interval arithmetic.
//!
//! [`Interval`] is one interval of `f64` bounds, with every function that the solver knows and its
//! reverse. [`Lanes`] is the arithmetic that also runs on two intervals at once, in each [`Form`].
//!
//! ```
//! use boxshave_interval::Interval;
//!
//! let tenth: Interval = "0.1".parse()?;
//! assert!((tenth * 10.0).contains(1.0));
//! assert_eq!(Interval::new(-2.0, 3.0).sqr(), Interval::new(0.0, 9.0));
//! assert_eq!(format!("{:.3}", Interval::point(2.0).sqrt()), "[1.41, 1.42]");
//! # Ok::<(), boxshave_interval::ParseIntervalError>(())
//! ```

mod cardinal;
mod decimal;
mod elementary;
mod environment;
mod form;
mod interval;
mod lanes;
mod numbers;
mod operators;
mod periodic;
mod quad;
#[doc(hidden)] // For the code generator and the contractors that use it.
pub mod record;
mod register;
mod reverse;
#[cfg(feature = "serde")]
mod serialization;
mod vector;

pub use decimal::ParseIntervalError;
pub use environment::{EnvironmentError, check_environment};
pub use form::{Form, FormVisitor, vectorized};
pub use interval::Interval;
pub use lanes::Lanes;
pub use numbers::{Carried, Carrier, Mask, Numbers};
pub use quad::{Quad, Simd, SimdVisitor, with_best_simd};
