//! Expressions and constraints as short text, for people.

use std::fmt;

use boxshave_interval::Interval;

use crate::{Binary, Constraint, Expr, Node, Var};

/// Longer text is cut, which also bounds the work on heavily shared expressions.
const LONGEST_LABEL: usize = 160;
const LONGEST_TEXT: usize = 4000;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
struct Text(String, Binding);

impl Text {
    fn new(mut text: String, binding: Binding, longest: usize) -> Self {
        if text.len() > longest {
            text.truncate(text.floor_char_boundary(longest));
            text.push('…');
        }
        Self(text, binding)
    }

    fn binding(self, least: Binding) -> String {
        if self.1 >= least { self.0 } else { format!("({})", self.0) }
    }
}

fn number(value: Interval) -> String {
    let within_rounding = value.is_bounded() && value.width() <= 1e-14 * value.mag();
    if within_rounding {
        let shown: f64 = format!("{:.12e}", value.mid()).parse().unwrap_or(value.mid());
        format!("{shown:?}").trim_end_matches(".0").to_owned()
    } else {
        format!("{value:.6}")
    }
}

fn describe_node(node: Node<Text>, name: &impl Fn(Var) -> String, longest: usize) -> Text {
    use Binding::{Atom, Power, Product, Sum};
    let (text, binding) = match node {
        Node::Constant(value) => (number(value), if value.hi() < 0.0 { Product } else { Atom }),
        Node::Var(var) => (name(var), Atom),
        Node::Unary(function, x) => (format!("{}({})", function.name(), x.0), Atom),
        Node::Powi(x, exponent) => (format!("{}^{exponent}", x.binding(Atom)), Power),
        Node::Chi(a, b, c) => (format!("chi({}, {}, {})", a.0, b.0, c.0), Atom),
        Node::Call(function, operands) => {
            let operands: Vec<String> = operands.into_operands().map(|operand| operand.0).collect();
            (format!("{}({})", function.name(), operands.join(", ")), Atom)
        }
        Node::Binary(function, a, b) => match function {
            Binary::Add => (format!("{} + {}", a.0, b.0), Sum),
            Binary::Sub if b.0 == "0" => return a,
            Binary::Sub if b.0.starts_with('-') && b.1 != Sum => (format!("{} + {}", a.0, &b.0[1..]), Sum),
            Binary::Sub => (format!("{} - {}", a.0, b.binding(Product)), Sum),
            Binary::Mul if a.0 == "-1" => (format!("-{}", b.binding(Product)), Product),
            Binary::Mul => (format!("{}*{}", a.binding(Product), b.binding(Product)), Product),
            Binary::Div => (format!("{}/{}", a.binding(Product), b.binding(Power)), Product),
            _ => (format!("{}({}, {})", function.name(), a.0, b.0), Atom),
        },
    };
    Text::new(text, binding, longest)
}

impl Expr {
    fn describe(&self, name: impl Fn(Var) -> String, longest: usize) -> String {
        Expr::fold([self], |node| describe_node(node, &name, longest)).remove(0).0
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|var| format!("v{}", var.index()), LONGEST_LABEL))
    }
}

/// For people: numbers are rounded to 13 digits, and text of thousands of characters is cut.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.describe(|var| var.to_string(), LONGEST_TEXT))
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.with_range(&self.expr().to_string()))
    }
}

impl Constraint {
    /// A label for people, with numbers rounded and long text cut.
    pub fn describe(&self, name: impl Fn(Var) -> String) -> String {
        self.with_range(&self.expr().describe(name, LONGEST_LABEL))
    }

    fn with_range(&self, expr: &str) -> String {
        let range = self.range();
        let bound = |value: f64| number(Interval::point(value));
        match (range.lo().is_finite(), range.hi().is_finite()) {
            _ if range.is_point() => format!("{expr} = {}", bound(range.lo())),
            (true, false) => format!("{expr} >= {}", bound(range.lo())),
            (false, true) => format!("{expr} <= {}", bound(range.hi())),
            (true, true) => format!("{expr} in [{}, {}]", bound(range.lo()), bound(range.hi())),
            (false, false) => format!("{expr} in {range}"),
        }
    }
}
