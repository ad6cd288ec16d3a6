//! Finds the powers that cut off part of a domain, because their base may not be negative.

use boxshave::expr::{Binary, Evaluator, Node, Tape};
use boxshave::{Expr, Model};

use crate::domain::{declared, narrowed};

const MOST_WARNINGS: usize = 10;

/// A power whose exponent is no constant integer.
pub struct RealPower {
    pub power: Expr,
    pub base: Expr,
}

/// A warning for each power whose base may be negative within the model's domains.
pub fn warnings(model: &Model, powers: &[RealPower]) -> Vec<String> {
    if powers.is_empty() {
        return Vec::new();
    }
    let mut bases = Evaluator::new(Tape::compile(powers.iter().map(|it| &it.base)));
    bases.evaluate(&narrowed(model, model.constraints()).unwrap_or_else(|| declared(model)));
    let settled = Expr::with_integer_powers(powers.iter().map(|it| &it.power), |var| model.is_integer(var));
    let stays_real = Expr::fold(&settled, |node: Node<bool>| matches!(node, Node::Binary(Binary::Pow, ..)));
    let doubtful = (powers.iter().zip(bases.tape().outputs()).zip(stays_real))
        .filter(|&((_, &base), stays_real)| stays_real && bases.values()[base as usize].lo() < 0.0);
    let warning = |power: &Expr| {
        format!(
            "this power has no value where its base is negative, so no solution is sought there: `{power:.160}`\n\
             help: only an integer exponent takes any base; bound the base from below by 0, or write an odd root \
             as `sign(x)*abs(x)**(1/3)`"
        )
    };
    doubtful.take(MOST_WARNINGS).map(|((it, _), _)| warning(&it.power)).collect()
}
