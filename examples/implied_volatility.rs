//! The volatility at which the Black-Scholes formula gives an option's market price.
//!
//! The price is a parameter, so one solver serves every quote.

use boxshave::functions::normcdf;
use boxshave::prelude::*;

fn main() {
    let (spot, strike, rate, years) = (100.0, 105.0, 0.03125, 0.5_f64);
    let mut model = Model::new();
    let volatility = model.var("volatility", 0.001..=10.0);
    let price = model.parameter("price", 0.0);

    let spread = volatility * Expr::from(years).sqrt();
    let discounted = strike * Expr::from(-rate * years).exp();
    let upper = (spot / &discounted).ln() / &spread + &spread / 2;
    model.add((spot * normcdf(&upper) - discounted * normcdf(&upper - spread)).equals(price));

    let mut solver = Solver::new(&model);
    // No volatility makes a call worth more than its stock.
    for (quote, expected) in [(4.25, Some(0.201_695)), (7.5, Some(0.317_467)), (101.0, None)] {
        let outcome = solver.set(price, quote).search().unwrap();
        let root = outcome.of_kind(Kind::Unique).first().map(|root| root[volatility]);
        match root {
            Some(root) => println!("A price of {quote} implies exactly one volatility, in {root:.9}."),
            None => println!("No volatility gives a price of {quote}."),
        }
        assert_eq!(outcome.boxes().len(), usize::from(root.is_some()));
        assert_eq!(root.map(|root| (root.mid() * 1e6).round() / 1e6), expected);
    }
}
