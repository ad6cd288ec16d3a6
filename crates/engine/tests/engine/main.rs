//! Tests of the engine through its public API.

mod ac3;
mod combinators;
mod formulas;
mod graph;
mod observer;
mod propagator;
mod registry;
mod relations;
mod text;
mod validation;

use std::sync::{Arc, Mutex};

use boxshave_engine::{Domains, Infeasible, Model, Propagator, Strategy, contractor_fn};
use boxshave_expr::Var;
use boxshave_interval::Interval;

fn iv(lo: impl Into<f64>, hi: impl Into<f64>) -> Interval {
    Interval::new(lo.into(), hi.into())
}

/// A model of x, y, z and w from 0 to 100, without constraints.
fn model<const N: usize>() -> (Model, [Var; N]) {
    let mut model = Model::new();
    let vars = std::array::from_fn(|i| model.var(["x", "y", "z", "w"][i], 0..=100));
    (model, vars)
}

fn propagated(model: &Model, strategy: impl Into<Strategy>) -> Result<Vec<Interval>, Infeasible> {
    let mut propagator = Propagator::new(model, &strategy.into()).unwrap();
    propagator.propagate().map(|domains| domains.as_slice().to_vec())
}

/// A contractor that narrows one variable to an interval.
fn clamp(var: Var, to: Interval) -> Strategy {
    contractor_fn("clamp", [var], move |domains| domains.narrow(var, to))
}

/// Records the order in which its contractors are called, by one letter each.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<String>>);

impl Log {
    fn doing(
        &self,
        letter: char,
        scope: impl IntoIterator<Item = Var>,
        contract: impl Fn(&mut Domains) -> Result<(), Infeasible> + Clone + Send + Sync + 'static,
    ) -> Strategy {
        let log = self.clone();
        contractor_fn(&letter.to_string(), scope, move |domains| {
            log.0.lock().unwrap().push(letter);
            contract(domains)
        })
    }

    fn reading(&self, letter: char, scope: impl IntoIterator<Item = Var>) -> Strategy {
        self.doing(letter, scope, |_| Ok(()))
    }

    fn take(&self) -> String {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
