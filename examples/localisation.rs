//! Locates a robot from its ranges to five beacons, of which one is an echo.
//!
//! `cargo run --example localisation`

use std::error::Error;

use boxshave::prelude::*;

/// Each beacon's place and measured range. The robot is at (3, 4), so the last range is wrong.
const READINGS: [(f64, f64, f64); 5] =
    [(0.0, 0.0, 5.03), (10.0, 0.0, 8.02), (0.0, 10.0, 6.75), (10.0, 10.0, 9.2), (5.0, -2.0, 11.4)];
const NOISE: f64 = 0.1;

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Model::new();
    let (x, y) = (model.var("x", -20..=20), model.var("y", -20..=20));
    for (east, north, range) in READINGS {
        let distance = ((x - east).sqr() + (y - north).sqr()).sqrt();
        model.add(distance.within(range + Interval::new(-NOISE, NOISE)));
    }

    let strict = Solver::new(&model).strategy(hc4()).solve()?;
    assert!(strict.boxes().is_empty());
    println!("No place agrees with all {} ranges.", READINGS.len());

    let all_but_one = Qinter::default().q(1).of([hc4()]);
    let outcome = Solver::new(&model).strategy(all_but_one).eps(0.01).solve()?;
    let hull = outcome.hull().ok_or("more than one range is wrong")?;
    assert!(hull[0].contains(3.0) && hull[1].contains(4.0) && hull.iter().all(|side| side.width() < 0.5));
    println!("If at most one is wrong, x is in {:.3} and y in {:.3}.", hull[0], hull[1]);

    let is_refuted =
        |constraint: &Constraint| !constraint.evaluator().evaluate(&hull).overlaps(constraint.range());
    let outlier = model.constraints().iter().position(is_refuted).ok_or("no range is surely wrong")?;
    assert_eq!(outlier, 4);
    println!("The wrong one is range {}.", outlier + 1);
    Ok(())
}
