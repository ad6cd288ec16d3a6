//! Operations that are valid, but whose operands show that another was probably meant.

use boxshave_expr::Binary;
use boxshave_interval::Interval;

use super::{Builtin, Comparison, Machine, Op, Relation, Scalar, Shape, Value};
use crate::fault::{Fault, Span};

impl Machine {
    /// Looks at an instruction that is about to run.
    pub(super) fn seek_oddity(&mut self, op: &Op, span: Span) {
        if self.oddity.is_none() {
            self.oddity =
                oddity(op, &self.stack).map(|(message, hint)| (span, Fault::new(message).hint(hint)));
        }
    }
}

/// A message and a hint.
fn oddity(op: &Op, stack: &[Value]) -> Option<(&'static str, &'static str)> {
    const NO_VALUE: (&str, &str) = (
        "this has no real value, so no comparison with it holds",
        "look for a division by 0, or a function applied outside its domain",
    );
    Some(match (op, stack) {
        (Op::Transpose, [.., Value::Scalar(x)]) if x.has_variables() => {
            ("`'` transposes, which leaves a scalar as it is", "write a derivative as `diff(f, x)`")
        }
        (Op::Builtin(Builtin::Diff, 2), [.., f @ Value::Scalar(_), x @ Value::Scalar(_)])
            if f.variables().is_some_and(|it| Some(it) != x.variables()) =>
        {
            (
                "this derivative is 0, as no variable depends on another",
                "differential equations are not solved",
            )
        }
        (Op::Builtin(Builtin::Registered(function), 2), [.., Value::Scalar(x), Value::Scalar(base)])
            if function.name() == "log" && is_base_first(x, base) =>
        {
            ("the second argument of `log` is read as the base", "to leave no doubt, write `ln(x)/ln(base)`")
        }
        (Op::Builtin(Builtin::Unary(function), _), [.., Value::Scalar(x)])
            if function.value(number(x)?).is_empty() =>
        {
            NO_VALUE
        }
        (Op::Binary(Binary::Div), [.., Value::Scalar(Scalar::Exact(0.0))]) => NO_VALUE,
        (Op::Compare(Comparison { relation: Relation::In, .. }), [.., set]) if is_pair_of_numbers(set) => (
            "this is read as a row of two numbers, and not as an interval",
            "write an interval as `[0, 1]`, and an open one as `0 < x < 1`",
        ),
        (
            Op::Compare(Comparison { relation: Relation::Equal, .. }),
            [.., Value::Scalar(a), Value::Scalar(b)],
        ) if number(a)? != number(b)? => (
            "this equation compares two constants",
            "a constant such as `pi` cannot be given a value by an equation",
        ),
        _ => return None,
    })
}

fn number(x: &Scalar) -> Option<Interval> {
    x.known_bounds().filter(|_| !x.is_range()).map(|[enclosure, _]| enclosure)
}

/// Julia and Mathematica write `log(2, x)` and `log(2, 8)`.
fn is_base_first(first: &Scalar, second: &Scalar) -> bool {
    number(first)
        .is_some_and(|first| first.lo() >= 2.0 && number(second).is_none_or(|it| first.hi() < it.lo()))
}

fn is_pair_of_numbers(value: &Value) -> bool {
    value.shape() == (Shape { rows: 1, columns: 2 }) && value.entries().iter().all(|it| number(it).is_some())
}
