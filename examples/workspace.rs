//! Finds the points that a robot arm of two links can reach, within the limits of its joints.
//!
//! `cargo run --release --example workspace`

use std::error::Error;

use boxshave::prelude::*;

const LINKS: [f64; 2] = [1.0, 0.75];
/// The ranges of the shoulder and the elbow, in radians.
const SHOULDER: [f64; 2] = [-0.5, 2.0];
const ELBOW: [f64; 2] = [0.25, 2.5];

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Model::new();
    let (x, y) = (model.var("x", -2..=2), model.var("y", -2..=2));
    model.add(Formula::exists("shoulder", SHOULDER[0]..=SHOULDER[1], |shoulder| {
        Formula::exists("elbow", ELBOW[0]..=ELBOW[1], |elbow| {
            let forearm = shoulder + elbow;
            x.equals(LINKS[0] * shoulder.cos() + LINKS[1] * forearm.cos())
                & y.equals(LINKS[0] * shoulder.sin() + LINKS[1] * forearm.sin())
        })
    }));

    let outcome = Solver::new(&model).eps(0.02).solve()?;
    let workspace = &outcome.pieces()[0];
    println!("The arm reaches an area in {:.3}.", workspace.volume());
    println!("It stays within x in {:.3} and y in {:.3}.", workspace.bounds()[x], workspace.bounds()[y]);

    // The elbow bends one way only, so each point has one posture, and the area is an integral over the joints.
    let exact = LINKS[0] * LINKS[1] * (SHOULDER[1] - SHOULDER[0]) * (ELBOW[0].cos() - ELBOW[1].cos());
    assert!(workspace.volume().contains(exact) && workspace.volume().width() < 0.1 * exact);
    Ok(())
}
