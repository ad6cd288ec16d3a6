//! Calls of the model's own functions.

use boxshave_expr::{Expr, Node, Var};

use super::scalar::size;
use super::{Function, Machine, Scalar};
use crate::fault::{Fault, Result};
use crate::limits::ENTRIES;

impl Machine {
    pub(super) fn call(&mut self, function: &Function) -> Result<()> {
        let first_placeholder = ENTRIES + self.placeholders;
        let held_back = self.bind(function)?;
        let caller = std::mem::replace(&mut self.text, function.text);
        let outcome = self.run(&function.body);
        self.text = caller;
        outcome.map_err(|mut fault| {
            // A fault is shown in the caller's text, which is another where a quantifier calls a file's function.
            fault.0.span.take_if(|_| function.text != caller);
            fault.note(format!("in a call of `{}`", function.name))
        })?;
        if !held_back.is_empty() {
            self.placeholders -= held_back.len();
            self.substitute(first_placeholder, &held_back)?;
        }
        Ok(())
    }

    /// Moves the arguments to the parameters. Where the body differentiates with respect to a
    /// parameter, it gets variables beyond the model's instead, and the argument is returned.
    fn bind(&mut self, function: &Function) -> Result<Vec<Expr>> {
        let mut held_back = Vec::new();
        for (position, parameter) in function.parameters.iter().enumerate().rev() {
            let mut argument = self.pop();
            let (expected, found) = (parameter.shape, argument.shape());
            if found != expected && found.is_vector() && expected.is_vector() && found.len() == expected.len()
            {
                argument = argument.transpose(&mut self.budget)?;
            } else if found != expected {
                let (position, name) = (position + 1, &function.name);
                let message = format!("argument {position} of `{name}` must be {expected}, not {found}");
                return Err(Fault::new(message).suspect_comma());
            }
            if parameter.is_symbolic {
                argument = argument.map(&mut self.budget, |entry, budget| {
                    budget.terms(1)?;
                    held_back.push(entry.into_expr(budget)?);
                    self.placeholders += 1;
                    Ok(Scalar::Expr(Var::from_index(ENTRIES + self.placeholders - 1).into()))
                })?;
            }
            self.slots[parameter.slot] = argument;
        }
        Ok(held_back)
    }

    /// Replaces the placeholders in a call's result by the arguments.
    fn substitute(&mut self, first_placeholder: usize, arguments: &[Expr]) -> Result<()> {
        let result = self.pop().map(&mut self.budget, |entry, budget| {
            let expr = entry.into_expr(budget)?;
            budget.terms(size(&expr))?;
            let mut roots = Expr::fold_with_source([&expr], |node, source| match node {
                _ if !source.has_variables() => source.clone(),
                Node::Var(var) if var.index() >= first_placeholder => {
                    arguments[var.index() - first_placeholder].clone()
                }
                node => node.into(),
            });
            Ok(roots.remove(0).into())
        })?;
        self.stack.push(result);
        Ok(())
    }
}
