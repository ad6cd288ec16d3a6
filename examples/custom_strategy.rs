//! Builds BC4 (Benhamou, Goualard, Granvilliers and Puget) from the combinators, and compares it
//! with its parts on Broyden's tridiagonal system.
//!
//! `cargo run --example custom_strategy`

use std::error::Error;

use boxshave::prelude::*;

/// The cheap hc4 is as tight as can be on a variable that occurs once. Only the others need vsbc.
fn bc4() -> Strategy {
    choose(|occurrence| if occurrence.is_repeated { vsbc() } else { hc4() })
}

fn broyden_tridiagonal(size: usize) -> Model {
    let mut model = Model::new();
    let x: Vec<Var> = (1..=size).map(|i| model.var(format!("x{i}"), -100..=100)).collect();
    for i in 0..size {
        let at = |j: usize| x.get(j).map_or(0.into(), Expr::from);
        model.add(((3 - 2 * x[i]) * x[i] + 1).equals(at(i.wrapping_sub(1)) + 2 * at(i + 1)));
    }
    model
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = broyden_tridiagonal(10);
    let strategies = [
        hc4(),
        vsbc(),
        bc4(),
        Ac3::default().order(QueueOrder::cheapest()).of([bc4()]).then(newton()),
        "fixpoint(seq(ac3(hc4, vsbc), newton), ratio=0.01)".parse()?,
    ];
    println!("{:>6}  {:>11}  strategy", "nodes", "evaluations");
    for strategy in strategies {
        let outcome = Solver::new(&model).strategy(strategy.clone()).threads(1).solve()?;
        assert_eq!(outcome.of_kind(Kind::Unique).len(), 2);
        println!("{:6}  {:11}  {strategy}", outcome.stats().nodes, outcome.stats().evaluations);
    }
    Ok(())
}
