//! Expressions and constraints as short text, for people.

use std::fmt;

use boxshave_interval::Interval;

use crate::{Binary, Constraint, Expr, Node, Var};

/// Longer text is cut, which also bounds the work on heavily shared expressions.
const LONGEST: usize = 160;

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
    fn new(mut text: String, binding: Binding) -> Self {
        if text.len() > LONGEST {
            text.truncate(text.floor_char_boundary(LONGEST));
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

fn describe_node(node: Node<Text>, name: &impl Fn(Var) -> String) -> Text {
    use Binding::{Atom, Power, Product, Sum};
    let (text, binding) = match node {
        Node::Constant(value) => (number(value), if value.hi() < 0.0 { Product } else { Atom }),
        Node::Var(var) => (name(var), Atom),
        Node::Unary(function, x) => (format!("{}({})", function.name(), x.0), Atom),
        Node::Powi(x, exponent) => (format!("{}^{exponent}", x.binding(Atom)), Power),
        Node::Chi(a, b, c) => (format!("chi({}, {}, {})", a.0, b.0, c.0), Atom),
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
    Text::new(text, binding)
}

impl Expr {
    fn describe(&self, name: impl Fn(Var) -> String) -> String {
        Expr::fold([self], |node| describe_node(node, &name)).remove(0).0
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|var| format!("v{}", var.index())))
    }
}

impl Constraint {
    /// A label for people, with numbers rounded and long text cut.
    pub fn describe(&self, name: impl Fn(Var) -> String) -> String {
        let (expr, range) = (self.expr().describe(name), self.range());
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
