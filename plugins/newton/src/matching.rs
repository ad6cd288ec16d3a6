//! A maximum matching of equations and variables (Pothen and Fan).
//!
//! petgraph's is for general graphs, and takes quadratic time on an overdetermined system.

use boxshave_expr::Var;

/// For each variable, its equation. `rows` lists the variables of each equation.
pub(crate) fn match_variables(rows: &[&[Var]], variables: usize) -> Vec<Option<usize>> {
    let mut matching =
        Matching { rows, equation_of: vec![None; variables], visited: vec![0; variables], round: 0 };
    // Most systems are written so that the greedy pass is perfect.
    let mut unmatched: Vec<usize> = (0..rows.len()).filter(|&it| !matching.take_free_variable(it)).collect();
    loop {
        // The searches of one round share their marks, so that a round takes linear time.
        matching.round += 1;
        let before = unmatched.len();
        unmatched.retain(|&equation| !matching.augment(equation));
        if unmatched.len() == before {
            return matching.equation_of;
        }
    }
}

struct Matching<'a> {
    rows: &'a [&'a [Var]],
    equation_of: Vec<Option<usize>>,
    /// For each variable, the last round that visited it.
    visited: Vec<usize>,
    round: usize,
}

impl Matching<'_> {
    fn take_free_variable(&mut self, equation: usize) -> bool {
        let free = self.rows[equation].iter().find(|var| self.equation_of[var.index()].is_none());
        free.map(|var| self.equation_of[var.index()] = Some(equation)).is_some()
    }

    /// Looks depth first for a chain of equations, each of which can take the variable of the next.
    fn augment(&mut self, start: usize) -> bool {
        // Each equation, with how many of its variables it has tried.
        let mut path = vec![(start, 0)];
        while let Some((equation, tried)) = path.pop() {
            if tried == 0 && self.take_free_variable(equation) {
                for (equation, tried) in path {
                    self.equation_of[self.rows[equation][tried - 1].index()] = Some(equation);
                }
                return true;
            }
            let Some(var) = self.rows[equation].get(tried) else { continue };
            path.push((equation, tried + 1));
            if std::mem::replace(&mut self.visited[var.index()], self.round) != self.round {
                path.extend(self.equation_of[var.index()].map(|holder| (holder, 0)));
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use petgraph::graph::UnGraph;

    use super::*;

    #[test]
    fn it_is_as_large_as_petgraph_s() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (equations, variables) = (rng.usize(1..14), rng.usize(1..14));
            let row = |_| (0..variables).filter(|_| rng.u8(..5) == 0).map(Var::from_index).collect();
            let rows: Vec<Vec<Var>> = (0..equations).map(row).collect();
            let edges =
                (100..).zip(&rows).flat_map(|(node, row)| row.iter().map(move |x| (node, x.index() as u32)));
            let largest = petgraph::algo::maximum_matching(&UnGraph::<(), ()>::from_edges(edges)).len();

            let slices: Vec<&[Var]> = rows.iter().map(Vec::as_slice).collect();
            let matched = match_variables(&slices, variables).into_iter().enumerate();
            let pairs = matched.filter_map(|(var, equation)| Some((equation?, Var::from_index(var))));
            let pairs: std::collections::BTreeMap<usize, Var> = pairs.collect();
            assert_eq!(pairs.len(), largest, "{rows:?}");
            assert!(pairs.iter().all(|(&equation, var)| rows[equation].contains(var)), "{rows:?}");
        }
    }
}
