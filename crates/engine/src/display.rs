//! Models and formulas as text for people.

use std::fmt;

use boxshave_expr::Constraint;

use crate::{Formula, FormulaKind, Model};

impl Formula {
    fn text(&self, atom: &impl Fn(&Constraint) -> String) -> String {
        let joined = |parts: &[Formula], word: &str, of_none: &str| {
            let bracketed = |part: &Formula| match part.kind() {
                FormulaKind::All(parts) | FormulaKind::Any(parts) if parts.len() > 1 => {
                    format!("({})", part.text(atom))
                }
                FormulaKind::Exists(_) | FormulaKind::ForAll(_) => format!("({})", part.text(atom)),
                _ => part.text(atom),
            };
            if parts.is_empty() {
                of_none.to_owned()
            } else {
                parts.iter().map(bracketed).collect::<Vec<_>>().join(word)
            }
        };
        match self.kind() {
            FormulaKind::Holds(constraint) => atom(constraint),
            FormulaKind::Fails(constraint) => format!("not {}", atom(constraint)),
            FormulaKind::Integer(constraint) => {
                format!("integer({})", atom(constraint).trim_end_matches(" in [-inf, inf]"))
            }
            FormulaKind::NotInteger(_) => format!("not {}", (!self.clone()).text(atom)),
            FormulaKind::Exists(it) => {
                format!("exists {} in {:?}: {}", it.name, it.domain, it.body.text(atom))
            }
            FormulaKind::ForAll(it) => {
                format!("forall {} in {:?}: {}", it.name, it.domain, it.body.text(atom))
            }
            FormulaKind::All(parts) => joined(parts, " and ", "true"),
            FormulaKind::Any(parts) => joined(parts, " or ", "false"),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&Constraint::to_string))
    }
}

/// One line for each variable and each requirement, with numbers rounded to 13 digits.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Variables")?;
        for var in self.vars() {
            let kind = if self.is_integer(var) { " integer" } else { "" };
            write!(f, "\n  {}{kind} in {:?}", self.name(var), self.domain(var))?;
        }
        f.write_str("\nConstraints")?;
        let atom = |constraint: &Constraint| self.describe(constraint);
        self.constraints().iter().try_for_each(|constraint| write!(f, "\n  {}", atom(constraint)))?;
        self.formulas().iter().try_for_each(|formula| write!(f, "\n  {}", formula.text(&atom)))
    }
}
