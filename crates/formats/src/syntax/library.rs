//! The names that Python, Julia and MATLAB have for functions and constants.

use boxshave_expr::{Binary, Expr, Unary};

use super::{Doubt, Parser, Token};
use crate::eval::{Builtin, Op};
use crate::fault::{Fault, Result};

const PREFIXES: &[&str] = &["np", "numpy", "math", "sp", "sympy", "special", "scipy.special"];

/// Each of their names that is another here, and means just the same.
const SYNONYMS: &[(&str, &str)] = &[
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("arctan2", "atan2"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("absolute", "abs"),
    ("fabs", "abs"),
    ("ceiling", "ceil"),
    ("square", "sqr"),
    ("power", "pow"),
    ("minimum", "min"),
    ("maximum", "max"),
    ("gammaln", "lgamma"),
];

/// Our name for a function.
pub(super) fn own_name(name: &str) -> &str {
    SYNONYMS.iter().find(|(theirs, _)| *theirs == name).map_or(name, |(_, ours)| ours)
}

pub(super) fn euler() -> Op {
    Op::Inexact(Expr::from(1.0).exp())
}

impl Parser<'_> {
    /// Reads a name such as `np.sin`, with its arguments. No name of the model hides it.
    pub(super) fn qualified(&mut self) -> Result<Op> {
        let (span, text) = (self.span, self.text(self.span));
        let (prefix, name) = text.rsplit_once('.').unwrap_or_default();
        if !PREFIXES.contains(&prefix) {
            let fault = Fault::new(format!("unknown prefix `{prefix}.`"));
            return Err(fault
                .hint("`np.`, `numpy.`, `math.`, `sympy.` and `scipy.special.` are read")
                .at(span));
        }
        let is_numpy = !matches!(prefix, "math" | "sp" | "sympy");
        let differs =
            |hint| Err(Fault::new(format!("`{text}` is not boxshave's `{name}`")).hint(hint).at(span));
        match name {
            "pi" => self.advance().map(|_| Op::Inexact(Expr::pi())),
            "e" | "E" => self.advance().map(|_| euler()),
            "round" => differs("it takes a half to the even side; `round` takes it away from 0"),
            "min" | "max" if is_numpy => {
                differs("its second argument is an axis; write `min(a, b)` or `max(a, b)`")
            }
            "sinc" if prefix == "sp" => {
                let hint = "for SciPy's `sin(pi*x)/(pi*x)`, write `special.sinc`";
                self.doubts.warn(Doubt::Notation, span, "this is read as SymPy's `sin(x)/x`", hint);
                self.call_of(name)?.ok_or_else(|| self.unknown_function(span))
            }
            // NumPy's is `sin(pi*x)/(pi*x)`.
            "sinc" if is_numpy && self.peek() == Token::OpenParen => {
                self.call_of(name)?;
                self.emit(Op::Inexact(Expr::pi()), span)?;
                self.emit(Op::Binary(Binary::Mul), span)?;
                Ok(Op::Builtin(Builtin::Unary(Unary::Sinc), 1))
            }
            // Minibex's functions of these names are others.
            "diff" | "inf" | "mid" | "sup" | "chi" => Err(self.unknown_function(span)),
            _ => self.call_of(name)?.ok_or_else(|| self.unknown_function(span)),
        }
    }
}
