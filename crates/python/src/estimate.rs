//! What floating-point code that computes an expression may give. This is for checking traces, and proves nothing.

use boxshave::expr::{Binary, Node};
use boxshave::{Function, Interval};

/// Beyond this, and below its reciprocal, a library may overflow or flush to 0.
pub const HUGE: f64 = 1e290;
/// Libraries give up on special functions of larger arguments.
const LARGEST_ARGUMENT: f64 = 1e8;
/// Special functions are so much less accurate than arithmetic.
const SPECIAL_SLACK: f64 = 1e3;

#[derive(Clone, Copy)]
pub enum Estimate {
    Within(Interval),
    /// NaN, a complex number or an exception, because of the function of this name.
    Undefined(&'static str),
    /// It depends on rounding, or on the rules for infinities.
    Unsure,
}

use Estimate::{Undefined, Unsure, Within};

/// The estimate for one operation, which may be wrong by `slack` times its value.
pub fn estimate(node: Node<Estimate>, point: &[f64], slack: f64) -> Estimate {
    match node {
        Node::Constant(value) if !value.is_empty() => Within(value),
        Node::Var(var) => Within(widened(point[var.index()].into(), slack)),
        Node::Chi(Within(condition), then, _) if condition.hi() <= 0.0 => then,
        Node::Chi(Within(condition), _, otherwise) if condition.lo() > 0.0 => otherwise,
        Node::Chi(Within(_), Within(a), Within(b)) => Within(a.hull(b)),
        Node::Chi(Undefined(cause), ..) | Node::Powi(Undefined(cause), ..=-1 | 1..) => Undefined(cause),
        Node::Powi(Within(x), n) if n >= 0 || !x.contains(0.0) => Within(widened(x.powi(n), slack)),
        // `nan**0` and `1**nan` are 1, and the sign of a zero turns an angle.
        Node::Binary(Binary::Pow, Within(base), Undefined(_)) if base.contains(1.0) => Unsure,
        Node::Binary(Binary::Pow, Undefined(_), Within(exponent)) if exponent.contains(0.0) => Unsure,
        Node::Binary(Binary::Pow, Unsure, _) | Node::Binary(Binary::Pow, _, Unsure) => Unsure,
        Node::Binary(Binary::Atan2, Within(y), _) if y.contains(0.0) => Unsure,
        Node::Binary(Binary::Pow, Within(base), Within(exponent))
            if base.lo() < 0.0 && !exponent.integers().is_empty() =>
        {
            Unsure
        }
        Node::Binary(Binary::Div, Within(a), Within(b)) if a == Interval::ZERO && b == a => Undefined("/"),
        _ => {
            let Some(function) = node.function() else { return Unsure };
            let (mut operands, mut count) = ([Unsure; Function::MOST_ARGUMENTS], 0);
            node.map(|&operand| (operands[count], count) = (operand, count + 1));
            call(function, &operands[..count], matches!(node, Node::Call(..)), slack)
        }
    }
}

fn call(function: Function, operands: &[Estimate], is_special: bool, slack: f64) -> Estimate {
    if let Some(&undefined) = operands.iter().find(|it| matches!(it, Undefined(_))) {
        return undefined;
    }
    let slack = if is_special { SPECIAL_SLACK * slack } else { slack };
    let mut arguments = [Interval::EMPTY; Function::MOST_ARGUMENTS];
    for (argument, operand) in arguments.iter_mut().zip(operands) {
        *argument = match *operand {
            Within(x) if !is_special || x.is_point() => x,
            Within(x) if x.mag() <= LARGEST_ARGUMENT => widened(x, slack),
            _ => return Unsure,
        };
    }
    let arguments = &arguments[..operands.len()];
    let value = function.value(arguments);
    if function.is_defined(arguments, value) && !value.is_empty() {
        return Within(widened(value, slack));
    }
    // At a pole, floats give an infinity, and may go on to a number.
    let is_near_domain = || {
        let around: Vec<Interval> =
            arguments.iter().map(|&x| widened(x, slack) + Interval::new(-1.0, 1.0) / HUGE).collect();
        !function.value(&around).is_empty()
    };
    if value.is_empty() && !is_near_domain() { Undefined(function.name()) } else { Unsure }
}

/// An exact 0 stays one, so that 0/0 is known for what it is.
fn widened(x: Interval, slack: f64) -> Interval {
    if x == Interval::ZERO {
        return x;
    }
    let error = |bound: f64| slack * bound.abs().min(f64::MAX) + 1.0 / HUGE;
    Interval::new(x.lo() - error(x.lo()), x.hi() + error(x.hi()))
}
