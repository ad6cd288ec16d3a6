//! A relation without a formula: where can a motor, known by its data sheet, give 9 kW?
//!
//! `cargo run --example lookup_table`

use std::error::Error;

use boxshave::prelude::*;

/// Bands of speed in rad/s, and the most torque in each in N·m.
const DATA_SHEET: [(f64, f64, f64); 4] =
    [(0.0, 100.0, 60.0), (100.0, 200.0, 55.0), (200.0, 300.0, 40.0), (300.0, 400.0, 20.0)];

/// The rows as boxes of speed and torque.
fn cells() -> impl Iterator<Item = [Interval; 2]> {
    DATA_SHEET.into_iter().map(|(from, to, most)| [Interval::new(from, to), Interval::new(0.0, most)])
}

fn motor(speed: Var, torque: Var) -> Strategy {
    let contract = move |domains: &mut Domains| {
        let mut hull = [Interval::EMPTY; 2];
        for [s, t] in cells().map(|[s, t]| [s.intersect(domains[speed]), t.intersect(domains[torque])]) {
            if !s.is_empty() && !t.is_empty() {
                hull = [hull[0].hull(s), hull[1].hull(t)];
            }
        }
        domains.narrow(speed, hull[0])?;
        domains.narrow(torque, hull[1])
    };
    // The solver calls a box `inner` only if this says that the table allows all of it.
    let vouch = move |bounds: &[Interval]| {
        cells().any(|[s, t]| bounds[speed.index()].is_subset(s) && bounds[torque.index()].is_subset(t))
    };
    relation_fn("motor", [speed, torque], contract, vouch)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Model::new();
    let (speed, torque) = (model.var("speed", 0..=1000), model.var("torque", 0..=1000));
    model.add((speed * torque).at_least(9000));

    let outcome = Solver::new(&model).strategy(ac3([hc4(), motor(speed, torque)])).eps(0.5).solve()?;
    let hull = outcome.hull().ok_or("the motor is too weak")?;
    println!("It takes a speed in {:.4} and a torque in {:.4}.", hull[0], hull[1]);
    assert_eq!(format!("{:.4} {:.4}", hull[0], hull[1]), "[163.6, 300] [30, 55]");

    let area = |kind| outcome.of_kind(kind).iter().map(|b| b[speed].width() * b[torque].width()).sum::<f64>();
    println!(
        "An area of {:.0} is proved to work, and {:.0} is undecided.",
        area(Kind::Inner),
        area(Kind::Unknown)
    );
    assert!(area(Kind::Inner) > 5.0 * area(Kind::Unknown));
    Ok(())
}
