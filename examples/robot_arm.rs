//! Inverse kinematics: every way a planar arm of three links can hold its tool at a given pose.
//!
//! `cargo run --example robot_arm`

use std::error::Error;

use boxshave::prelude::*;

const LINKS: [f64; 3] = [1.0, 0.75, 0.25];

fn main() -> Result<(), Box<dyn Error>> {
    let poses = postures(1.25, 0.75, 0.5)?;
    assert_eq!(poses, 2, "elbow up and elbow down");
    let poses = postures(1.875, 0.75, 0.5)?;
    assert_eq!(poses, 0, "out of reach");
    Ok(())
}

/// Prints the joint angles that put the tool at (`x`, `y`) with this heading, and counts them.
fn postures(x: f64, y: f64, heading: f64) -> Result<usize, Box<dyn Error>> {
    let mut model = Model::new();
    let joints = ["shoulder", "elbow", "wrist"].map(|name| model.var(name, -3.0..=3.0));
    let [shoulder, elbow, wrist] = joints;
    let directions = [shoulder.into(), shoulder + elbow, shoulder + elbow + wrist];
    let reach = |along: fn(&Expr) -> Expr| -> Expr {
        LINKS.iter().zip(&directions).map(|(&length, direction)| length * along(direction)).sum()
    };
    model.add(reach(Expr::cos).equals(x));
    model.add(reach(Expr::sin).equals(y));
    model.add(directions[2].equals(heading));

    let outcome = Solver::new(&model).solve()?;
    let proved = outcome.of_kind(Kind::Unique);
    assert_eq!(proved.len(), outcome.boxes().len(), "nothing is left undecided");
    println!("Tool at ({x}, {y}), heading {heading}: exactly {} postures", proved.len());
    for posture in proved {
        println!(
            "  {}",
            joints.map(|joint| format!("{} {:.6}", model.name(joint), posture[joint])).join("  ")
        );
    }
    Ok(proved.len())
}
