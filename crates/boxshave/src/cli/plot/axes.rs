//! Which variables to draw.

use crate::cli::text::printable;
use crate::{Model, Var};

const NAMES_SUGGESTED: usize = 8;

/// The variables that `axes` names, or else the usual ones.
pub fn choose(model: &Model, axes: Option<&str>) -> Result<(Var, Option<Var>), String> {
    let chosen: Vec<Var> = match axes {
        Some(axes) => names(axes).map(|name| find(model, name)).collect::<Result<_, _>>()?,
        None => usual(model),
    };
    match chosen[..] {
        [] => Err("--plot has nothing to draw: the model has no variable".to_owned()),
        [x] => Ok((x, None)),
        [x, y] if x == y => Err(format!("--axes names `{}` twice", model.name(x))),
        [x, y] => Ok((x, Some(y))),
        _ => Err(format!("--axes takes one or two variables, not {}", chosen.len())),
    }
}

/// `x` across and `y` up. The first of the other variables stand in for one that is missing.
fn usual(model: &Model) -> Vec<Var> {
    let named = [model.find("x"), model.find("y")];
    let mut others = model.vars().filter(|&var| !named.contains(&Some(var)));
    named.into_iter().filter_map(|var| var.or_else(|| others.next())).collect()
}

/// Splits at commas, except those inside a name such as `m(1,2)`.
fn names(axes: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    axes.split(move |c| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        c == ',' && depth == 0
    })
}

fn find(model: &Model, name: &str) -> Result<Var, String> {
    let name = name.replace(char::is_whitespace, "");
    model.find(&name).ok_or_else(|| {
        let known: Vec<&str> = model.vars().take(NAMES_SUGGESTED).map(|var| model.name(var)).collect();
        let more = if model.vars().len() > known.len() { ", ..." } else { "" };
        format!(
            "--axes: no variable is named `{}`; the model has {}{more}",
            printable(&name),
            known.join(", ")
        )
    })
}
