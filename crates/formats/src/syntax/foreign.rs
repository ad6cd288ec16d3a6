//! Recognises the language of RealPaver 0.4, which version 1 replaced.

use super::{Parser, Token};
use crate::Format;
use crate::fault::Fault;

/// Its sections of solver options.
const OPTIONS: [&str; 4] = ["Branch", "Bisection", "Consistency", "Output"];

impl Parser<'_> {
    /// The fault of a model, told as what it is if the model is in that language.
    #[cold]
    pub(super) fn as_old_realpaver(&self, fault: Fault) -> Fault {
        let text = self.lexer.text;
        let code = without_comments(text);
        let words: Vec<&str> = code
            .split(|c: char| !c.is_alphanumeric() && !"_@$".contains(c))
            .filter(|it| !it.is_empty())
            .collect();
        let is_its_own = |pair: &[&str]| matches!(pair, ["Variables", "real" | "int"] | [_, "@pi"]);
        let has_options = code
            .split(';')
            .filter_map(|section| section.split_whitespace().next())
            .any(|it| OPTIONS.contains(&it));
        // It has the comments and the `=` of Minibex, and the commas of RealPaver 1.
        let is_a_mix =
            text.contains("/*") && (self.format == Format::RealPaver || self.token == Token::Comma);
        let is_old = words.contains(&"Variables")
            && !code.contains("==")
            && !words.iter().any(|word| word.eq_ignore_ascii_case("end"))
            && (is_a_mix || has_options || code.contains("]-oo,") || words.windows(2).any(is_its_own));
        if !is_old {
            return fault;
        }
        let old = Fault::new("this looks like a model for RealPaver 0.4, whose language is not read").hint(
            "for RealPaver 1, write `==` and `#` comments, `x integer in` for `int x in`, `pi` for `@pi` and \
             `inf` for `oo`, and remove the sections of solver options",
        );
        fault.0.span.into_iter().fold(old, Fault::at)
    }
}

fn without_comments(text: &str) -> String {
    let mut parts = text.split("/*");
    let first = parts.next().unwrap_or_default();
    let code: String =
        [first].into_iter().chain(parts.filter_map(|it| Some(it.split_once("*/")?.1))).collect();
    code.lines().filter_map(|line| line.split('#').next()?.split("//").next()).collect::<Vec<_>>().join("\n")
}
