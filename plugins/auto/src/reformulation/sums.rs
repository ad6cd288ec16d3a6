//! Finds a long sum that many rows share, each up to a factor and a few terms of its own.

use std::cmp::Reverse;

use boxshave_expr::Slot;
use boxshave_interval::Interval;
use rustc_hash::FxHashMap;

use super::{Row, Term};

/// A sum must have so many terms, and be in so many rows.
const FEWEST: usize = 3;
/// The search may visit each term about this often, which keeps it linear.
const PASSES: usize = 40;

/// Rewrites the rows with the common sums, numbered from `first`, and returns those sums.
pub(super) fn extract(rows: &mut [Row], first: Slot) -> Vec<Row> {
    let mut users: FxHashMap<Slot, Vec<(usize, f64)>> = FxHashMap::default();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.terms.len() > FEWEST) {
        exact_terms(row)
            .for_each(|(slot, coefficient)| users.entry(slot).or_default().push((index, coefficient)));
    }
    let mut effort = PASSES * users.values().map(Vec::len).sum::<usize>();
    let mut seeds: Vec<usize> = (0..rows.len()).filter(|&index| rows[index].terms.len() > FEWEST).collect();
    seeds.sort_by_key(|&index| Reverse(rows[index].terms.len()));
    let (mut sums, mut is_rewritten) = (Vec::new(), vec![false; rows.len()]);
    for seed in seeds {
        if is_rewritten[seed] || effort == 0 {
            continue;
        }
        let mut ratios = Vec::new();
        for (slot, coefficient) in exact_terms(&rows[seed]) {
            let others = users[&slot].iter().filter(|&&(index, _)| !is_rewritten[index]);
            ratios.extend(others.map(|&(index, other)| (index, other / coefficient)));
            effort = effort.saturating_sub(users[&slot].len());
        }
        let mut members = modes(ratios, |count| count >= FEWEST.max(rows[seed].terms.len() / 2));
        // A long row may be a member for every seed.
        effort = effort.saturating_sub(members.iter().map(|&(index, _)| rows[index].terms.len()).sum());
        if members.len() < FEWEST {
            continue;
        }
        let scaled = members
            .iter()
            .flat_map(|&(index, factor)| exact_terms(&rows[index]).map(move |(slot, c)| (slot, c / factor)));
        let terms = modes(scaled.collect(), |count| 2 * count > members.len());
        let sum = Row {
            offset: Interval::ZERO,
            terms: terms.into_iter().map(|(slot, c)| (slot, c.into())).collect(),
        };
        let name = first + sums.len() as Slot;
        let rewritten =
            members.drain(..).map(|(index, factor)| (index, without(&rows[index], &sum, factor, name)));
        let shorter: Vec<_> =
            rewritten.filter(|(index, terms)| terms.len() + 2 <= rows[*index].terms.len()).collect();
        let saved: usize = shorter.iter().map(|(index, terms)| rows[*index].terms.len() - terms.len()).sum();
        if shorter.len() >= FEWEST && saved > sum.terms.len() {
            for (index, terms) in shorter {
                (rows[index].terms, is_rewritten[index]) = (terms, true);
            }
            sums.push(sum);
        }
    }
    sums
}

/// Only exact coefficients can cancel.
fn exact_terms(row: &Row) -> impl Iterator<Item = (Slot, f64)> {
    row.terms.iter().filter(|(_, coefficient)| coefficient.is_point()).map(|&(slot, c)| (slot, c.lo()))
}

/// For each key, its commonest value if that is common enough.
fn modes<K: Ord + Copy>(mut pairs: Vec<(K, f64)>, is_enough: impl Fn(usize) -> bool) -> Vec<(K, f64)> {
    pairs.retain(|(_, value)| (1e-50..1e50).contains(&value.abs()));
    pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let commonest = pairs
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(|of_key| of_key.chunk_by(|a, b| a.1 == b.1).max_by_key(|run| run.len()));
    commonest.filter(|run| is_enough(run.len())).map(|run| run[0]).collect()
}

/// The terms of `row - factor * sum + factor * name`.
fn without(row: &Row, sum: &Row, factor: f64, name: Slot) -> Vec<Term> {
    let taken = sum.terms.iter().map(|&(slot, coefficient)| (slot, -coefficient * factor));
    let mut terms: Vec<Term> =
        row.terms.iter().copied().chain(taken).chain([(name, factor.into())]).collect();
    terms.sort_by_key(|&(slot, _)| slot);
    let collected = terms
        .chunk_by(|a, b| a.0 == b.0)
        .map(|like| (like[0].0, like.iter().fold(Interval::ZERO, |total, term| total + term.1)));
    collected.filter(|&(_, coefficient)| coefficient != Interval::ZERO).collect()
}
