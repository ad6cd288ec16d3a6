//! Reads models written in Minibex, the language of Ibex, or in the language of RealPaver.
//!
//! ```
//! use boxshave_formats::Reader;
//!
//! let text = "Variables x[2] in [-1, 1];
//!             Constraints x(1)^2 + x(2)^2 = 1; x(2) = sin(x(1)); end";
//! let model = Reader::new().read_str("circle.bch", text)?.into_model();
//! assert_eq!(model.constraints().len(), 2);
//! assert!(model.find("x(2)").is_some());
//! # Ok::<(), boxshave_formats::ReadError>(())
//! ```
//!
//! No input makes a reader panic, hang or exhaust memory: past its limits on size, nesting and
//! expansion, it returns a [`ReadError`].

mod decode;
mod diagnostic;
mod eval;
mod fault;
mod format;
mod limits;
mod quantify;
mod reader;
mod syntax;

pub use diagnostic::{ReadError, Warning};
pub use format::{Format, ParseFormatError};
pub use reader::{Parsed, Reader};
