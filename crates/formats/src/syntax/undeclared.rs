//! Warnings on undeclared names that loose equations make variables of, where something else may be meant.

use rustc_hash::FxHashMap;

use super::mistakes::ONLY_REAL;
use super::{Doubt, Mention, Parser};
use crate::fault::Fault;

/// Those that textbooks write without parentheses. Of two that start alike, the longer comes first.
const FUNCTIONS: &[&str] =
    &["sinh", "cosh", "tanh", "sin", "cos", "tan", "exp", "sqrt", "ln", "log10", "log"];
const USUAL_ARGUMENTS: &[&str] = &["x", "y", "z", "θ", "theta", "pi"];

/// Greek, Cyrillic and technical letters, each with the one that it looks like or is a form of.
const LOOKALIKES: [&str; 2] = [
    "аеорсухАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ\u{b5}\u{2126}\u{212a}ϕϵϑℎ",
    "aeopcyxABEKMHOPCTXoABEZHIKMNOPTYXμΩKφεθh",
];

impl Parser<'_> {
    pub(super) fn doubt_undeclared(&mut self) {
        if self.undeclared.is_empty() {
            return;
        }
        let model = &self.machine.model;
        let equations = model.constraints().iter().filter(|it| it.is_equation()).count();
        let has_spare_variable = (1..model.vars().len() - self.bound.len()).contains(&equations);
        let mut earlier: FxHashMap<String, &str> =
            self.declared.iter().map(|it| (skeleton(it.name), it.name)).collect();
        for &mention in &self.undeclared {
            let Mention { name, text, span, .. } = mention;
            let twin = earlier.insert(skeleton(name), name);
            let hint = (twin
                .map(|twin| format!("it is spelt otherwise than `{twin}`, which is another name")))
            .or_else(|| self.other_meaning(name))
            .or_else(|| has_spare_variable.then(|| self.possible_slip(mention))?);
            if let Some(hint) = hint {
                self.texts[text].2.add(Doubt::ReadAsVariable, span, || {
                    Fault::new(format!("`{name}` is read as a variable")).hint(hint)
                });
            }
        }
    }

    /// A hint, if the name is likely to mean something else.
    fn other_meaning(&self, name: &str) -> Option<String> {
        let plain = if name.is_ascii() { name.to_owned() } else { skeleton(name) };
        Some(match plain.as_str() {
            "e" => "for the exponential, write `exp(x)`".to_owned(),
            "im" | "I" | "ⅈ" => format!("if it is the imaginary unit, {ONLY_REAL}"),
            "not" => "to negate what starts with a sign, put it in parentheses".to_owned(),
            "Infinity" | "infinity" | "infty" => {
                "infinity is `oo`, and can only bound an interval".to_owned()
            }
            "nan" | "NaN" | "True" | "False" | "true" | "false" => {
                "only real numbers are values here".to_owned()
            }
            "Degree" => "write an angle in degrees as `30*pi/180`".to_owned(),
            _ if self.called.contains(name) => {
                format!("`{name}(...)` is read as the function; give the variable another name")
            }
            _ => format!(
                "if it is a call of `{}`, put the argument in parentheses",
                self.glued_function(name)?
            ),
        })
    }

    /// The function in a name such as `sinx`, `cos2x` or `sqrt2`.
    fn glued_function(&self, name: &str) -> Option<&'static str> {
        FUNCTIONS.iter().copied().find(|function| {
            name.strip_prefix(function).is_some_and(|argument| {
                match argument.trim_start_matches(|c: char| c.is_ascii_digit()) {
                    "" => !argument.is_empty(),
                    factor => USUAL_ARGUMENTS.contains(&factor) || self.is_known(factor),
                }
            })
        })
    }

    /// A hint on a name that is ordinary, but would explain why there are more variables than equations.
    fn possible_slip(&self, Mention { name, text, span, .. }: Mention<'_>) -> Option<String> {
        let rest = self.texts[text].1[span.range().end..].trim_start();
        let exponent = rest.strip_prefix('^').or_else(|| rest.strip_prefix("**"));
        match name {
            "i" | "j" => return Some(format!("if it is the imaginary unit, {ONLY_REAL}")),
            "E" if exponent.is_some() => return Some("for the exponential, write `exp(x)`".to_owned()),
            _ => {}
        }
        let lower = name.to_lowercase();
        if lower != name && self.is_known(&lower) {
            return Some(format!("names are case-sensitive, so `{lower}` is another"));
        }
        let mut splits = name.char_indices().skip(1).map(|(offset, _)| name.split_at(offset));
        splits.find_map(|(left, right)| match right {
            _ if !self.is_known(left) => None,
            "2" | "3" | "4" if !self.is_known(&format!("{left}1")) => {
                Some(format!("if it is a power, write `{left}^{right}`"))
            }
            _ => self.is_known(right).then(|| format!("if it is a product, write `{left}*{right}`")),
        })
    }

    fn is_known(&self, name: &str) -> bool {
        name == "pi" || self.names.get(name).is_some()
    }
}

/// What is the same in names that a reader would take for one, such as `x1`, `x_1`, `x₁` and `𝑥1`.
pub(super) fn skeleton(name: &str) -> String {
    let nth = |letters: &str, c: char, first: char| letters.chars().nth(c as usize - first as usize);
    let plain = |c: char| match c {
        _ if c.is_ascii() => None,
        '₀'..='₉' => nth("0123456789", c, '₀'),
        '𝐴'..='𝑧' => nth("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz", c, '𝐴'),
        _ => LOOKALIKES[0].chars().zip(LOOKALIKES[1].chars()).find(|it| it.0 == c).map(|it| it.1),
    };
    name.chars().filter(|&c| c != '_').map(|c| plain(c).unwrap_or(c)).collect()
}
