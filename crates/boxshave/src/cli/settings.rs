//! The arguments that decide the result of a complete search.

use clap::Args;

use super::text::number;
use crate::{Branching, Kind, Model, Outcome, Reason, SearchOrder, Solution, Solver, Status, Strategy};

/// The solver's precision, unless it has a reason to choose another.
const USUAL_EPS: f64 = 1e-6;

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchSettings {
    /// How to narrow each box; `contractors` lists the parts
    #[arg(short, long, default_value = "auto")]
    strategy: Strategy,

    /// Width below which a domain is not split [default: 1e-6 of its scale, coarser for a continuum]
    #[arg(long, value_name = "WIDTH", value_parser = width, allow_hyphen_values = true)]
    eps: Option<f64>,

    /// Which variable to split: smear, round-robin or largest-first
    #[arg(long, value_name = "RULE", default_value = "smear")]
    branching: Branching,

    /// Which box to explore next: depth-first or breadth-first
    #[arg(long, default_value = "depth-first")]
    order: SearchOrder,

    /// Do not prove roots by interval Newton
    #[arg(long)]
    no_proofs: bool,
}

impl SearchSettings {
    /// A solver with these settings.
    pub fn solver<'a>(&self, model: &'a Model) -> Solver<'a> {
        let solver = Solver::new(model)
            .strategy(self.strategy.clone())
            .branching(self.branching.clone())
            .order(self.order.clone())
            .proofs(!self.no_proofs);
        match self.eps {
            Some(eps) => solver.eps(eps),
            None => solver,
        }
    }

    /// Whether every setting is as it would be without arguments.
    pub fn are_default(&self) -> bool {
        self.strategy == crate::strategies::auto()
            && self.eps.is_none()
            && self.branching.to_string() == Branching::default().to_string()
            && self.order.to_string() == SearchOrder::default().to_string()
            && !self.no_proofs
    }

    /// Says which precision the solver chose, if it was left to choose and that may surprise.
    pub fn advice(&self, outcome: &Outcome) -> Option<String> {
        let is_split_to_eps = |it: &Solution| it.kind() == Kind::Unknown && it.reason() != Some(Reason::Far);
        if self.eps.is_some() || outcome.eps() == USUAL_EPS || !outcome.boxes().iter().any(is_split_to_eps) {
            return None;
        }
        if outcome.eps().is_finite() {
            return Some(format!(
                "The solver chose the precision {}. Set another with --eps.",
                number(outcome.eps())
            ));
        }
        let advice = "Even a coarse precision gave too many boxes, so these are wide. Narrow the domains, or set --eps.";
        (outcome.status() == Status::Complete).then(|| advice.to_owned())
    }
}

fn width(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&width: &f64| width >= 0.0).ok_or("expected a number that is at least 0")
}
