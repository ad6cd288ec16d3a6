//! Every LP0m mode of a step-index optical fibre.
//!
//! The field is a Bessel function `j0` in the core and `k0` in the cladding, and a mode is where the two
//! join smoothly. The equation has a pole between each two modes, at which root finders often stop.

use boxshave::functions::{j0, j1, k0, k1};
use boxshave::prelude::*;

fn main() {
    let normalised_frequency = 8;
    let mut model = Model::new();
    let (u, w) = (model.var("u", 0.0..), model.var("w", 0.001..));
    model.add((u.sqr() + w.sqr()).equals(normalised_frequency * normalised_frequency));
    model.add((u * j1(u) / j0(u)).equals(w * k1(w) / k0(w)));

    let outcome = Solver::new(&model).solve().unwrap();
    println!("{model}\n\n{outcome}");

    let modes: Vec<f64> =
        outcome.of_kind(Kind::Unique).iter().map(|mode| (mode[u].mid() * 1e6).round() / 1e6).collect();
    assert_eq!((modes, outcome.boxes().len()), (vec![2.134_583, 4.865_797, 7.452_857], 3));
}
