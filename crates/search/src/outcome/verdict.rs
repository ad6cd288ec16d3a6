//! An outcome in one line.

use boxshave_interval::Interval;

use super::{Kind, Outcome, Reason, Solution, Status};

/// A verdict names so many variables at most.
const NAMES_SHOWN: usize = 4;

impl Outcome {
    /// What is proved and what is not, in a sentence or two for people.
    pub fn verdict(&self) -> String {
        let stop = match self.status {
            Status::Complete => "",
            Status::Timeout => "Out of time. ",
            Status::Interrupted => "Interrupted. ",
            Status::Limit => "Stopped at a limit. ",
        };
        let unit = self.unit().map_or_else(String::new, |unit| format!("In unit {unit} alone: "));
        format!("{stop}{unit}{}", finding(self))
    }

    /// Where the search gave up on an unbounded domain: a round number such that every point of a
    /// [far](Reason::Far) box has a coordinate at least so large.
    pub fn horizon(&self) -> Option<f64> {
        let distance = |far: &Solution| far.bounds().iter().map(|x| x.mig()).fold(0.0, f64::max);
        let nearest = self.boxes.iter().filter(|it| is_far(it)).map(distance).reduce(f64::min)?;
        Interval::point(nearest).lo_text(1).parse().ok().filter(|&horizon| horizon > 0.0)
    }
}

fn is_far(solution: &Solution) -> bool {
    solution.reason() == Some(Reason::Far)
}

fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with('x') { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// As in `|x| and |y| under 10`. It leaves out the variables of which that is true in every box.
fn under(horizon: f64, outcome: &Outcome) -> String {
    let reaches = |index: usize| outcome.boxes.iter().any(|it| it.bounds()[index].mag() >= horizon);
    let names = outcome.variables().iter().enumerate().filter(|&(index, _)| reaches(index));
    let names: Vec<String> = names.take(NAMES_SHOWN + 1).map(|(_, name)| format!("|{name}|")).collect();
    let number = if (1e-4..1e7).contains(&horizon) { horizon.to_string() } else { format!("{horizon:e}") };
    match &names[..] {
        [only] => format!("{only} under {number}"),
        [first @ .., last] if names.len() <= NAMES_SHOWN => {
            format!("{} and {last} under {number}", first.join(", "))
        }
        _ => format!("all {} variables under {number} in magnitude", outcome.variables().len()),
    }
}

fn finding(outcome: &Outcome) -> String {
    let horizon = outcome.horizon();
    let unknown = || outcome.of_kind(Kind::Unknown).iter().filter(|it| horizon.is_none() || !is_far(it));
    let (unique, inner) = (outcome.of_kind(Kind::Unique), outcome.of_kind(Kind::Inner).len());
    let inhabited = unknown().filter(|it| it.has_solution()).count();
    let both = |parts: [(usize, &str); 2]| {
        let parts = parts.into_iter().filter(|&(count, _)| count > 0);
        parts.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(" and ")
    };
    let proved = both([(unique.len(), "solution"), (inner, "inner box")]);
    let open = both([
        (unknown().count() - inhabited, "unknown box"),
        (outcome.of_kind(Kind::Pending).len(), "pending box"),
    ]);
    if let Some(horizon) = horizon.filter(|_| open.is_empty() && inhabited + inner == 0) {
        return roots_within(horizon, outcome);
    }
    let place = if inhabited == 1 { "1 box".to_owned() } else { format!("each of {inhabited} boxes") };
    let sure = match (proved.is_empty(), inhabited) {
        (_, 0) => (!proved.is_empty()).then(|| format!("{proved} proved")),
        (true, _) => Some(format!("At least one solution in {place}")),
        (false, _) => Some(format!("{proved} proved, and at least one more in {place}")),
    };
    let near = match (sure, open.is_empty()) {
        (None, true) => "No solution: it is proved that there is none.".to_owned(),
        (None, false) => format!("No solution proved; {open} may hold some."),
        (Some(sure), false) => format!("{sure}; {open} may hold more."),
        (Some(sure), true) if inhabited > 0 => format!("{sure}; none elsewhere."),
        (Some(sure), true) if inner > 0 => format!("{sure}, and no solution elsewhere."),
        (Some(_), true) if unique.len() == 1 => "Exactly 1 solution, proved.".to_owned(),
        (Some(_), true) => format!("Exactly {proved}, each proved."),
    };
    match horizon {
        Some(horizon) => {
            format!("{near} That is with {}; beyond that, undecided.", under(horizon, outcome))
        }
        None => near,
    }
}

fn roots_within(horizon: f64, outcome: &Outcome) -> String {
    let roots = outcome.of_kind(Kind::Unique);
    let count =
        |is_so: &dyn Fn(&Interval) -> bool| roots.iter().filter(|it| it.bounds().iter().all(is_so)).count();
    let (within, maybe_within) = (count(&|x| x.mag() < horizon), count(&|x| x.mig() < horizon));
    let near = match within {
        _ if maybe_within > within => format!("From {within} to {}", counted(maybe_within, "solution")),
        0 => "No solution".to_owned(),
        _ => format!("Exactly {}", counted(within, "solution")),
    };
    let beyond = match roots.len() - maybe_within {
        0 => "undecided".to_owned(),
        more => format!("{more} more proved and the rest undecided"),
    };
    format!("{near} with {}; beyond that, {beyond}.", under(horizon, outcome))
}
