//! Finds the gains of a PI controller that keep a plant stable, whatever its uncertain parameters are.
//!
//! `cargo run --release --example robust_stability`

use std::error::Error;

use boxshave::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Model::new();
    let (kp, ki) = (model.var("kp", 0..=10), model.var("ki", 0..=10));
    // The plant is 1/((s + 1)(s² + 2 z w s + w²)), with a damping z and a frequency w.
    model.add(Formula::for_all("z", 0.5..=0.75, |z| {
        Formula::for_all("w", 1.5..=2.0, |w| {
            // The closed loop is s⁴ + a s³ + b s² + c s + ki, and these are the conditions of Routh and Hurwitz.
            let (a, b, c) = (1 + 2 * z * w, w * (2 * z + w), w.sqr() + kp);
            (&a * &b - &c).at_least(0) & (&c * (&a * b - &c)).at_least(a.sqr() * ki)
        })
    }));

    let outcome = Solver::new(&model).eps(0.05).solve()?;
    let region = &outcome.pieces()[0];
    println!("The stable gains have an area in {:.3}.", region.volume());
    println!(
        "None has kp above {:.2} or ki above {:.2}.",
        region.bounds()[kp].hi(),
        region.bounds()[ki].hi()
    );

    let holds =
        |found: &Solution, gains: [f64; 2]| found[kp].contains(gains[0]) && found[ki].contains(gains[1]);
    assert!(outcome.of_kind(Kind::Inner).iter().any(|found| holds(found, [2.5, 3.0])));
    assert!(!outcome.boxes().iter().any(|found| holds(found, [2.5, 4.0])));
    println!("kp = 2.5 is proved to work with ki = 3, and to fail with ki = 4.");
    Ok(())
}
