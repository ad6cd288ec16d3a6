//! Gives each round of an iteration a variable of its own.
//!
//! In `f(f(f(x)))`, where `f` uses its argument twice, `x` occurs eight times, and the overestimate of interval
//! evaluation grows exponentially with the rounds. With `u = f(x)` and `v = f(u)`, each equation has one round.

use boxshave_expr::{Constraint, Expr, Tape, Var};

use crate::graph::Graph;

/// A tape is an iteration if it would be so many times as long with nothing shared.
const LEAST_GROWTH: f64 = 16.0;
/// More would make a Newton step take seconds.
const MOST_NAMES: usize = 500;

/// Constraints with names for some of their parts. They have the same solutions as before, each with one value
/// for every name.
pub struct Lifting {
    /// Each new variable and what it stands for, in terms of the model's variables and earlier names.
    pub names: Vec<(Var, Expr)>,
    /// The constraints, in their order and in terms of the names.
    pub constraints: Vec<Constraint>,
}

impl Lifting {
    /// The lifting of constraints on a model of so many `variables`, if one of them is an iteration.
    pub fn new(constraints: &[Constraint], variables: usize) -> Option<Self> {
        // Constraints of one shape have their steps at one address.
        let mut shapes = constraints.chunk_by(|a, b| std::ptr::eq(a.tape().steps(), b.tape().steps()));
        if !shapes.any(|alike| is_iteration(alike[0].tape())) {
            return None;
        }
        // A named part must be defined at every solution, which a branch not taken need not be.
        let graph =
            Some(Graph::new(constraints.iter().map(Constraint::expr))).filter(|it| !it.has_branches())?;
        let mut uses = vec![0_usize; graph.nodes.len()];
        graph.nodes.iter().for_each(|(node, _)| _ = node.map(|&operand| uses[operand] += 1));
        // For each node, how often a variable or a name occurs in it.
        let (mut names, mut occurrences) = (Vec::new(), vec![0_usize; graph.nodes.len()]);
        let roots = graph.rewritten(|id, expr| {
            let mut count = usize::from(expr.as_var().is_some());
            graph.nodes[id].0.map(|&operand| count += occurrences[operand]);
            if uses[id] < 2 || count < 2 {
                occurrences[id] = count;
                return expr;
            }
            let name = Var::from_index(variables + names.len());
            names.push((name, expr));
            occurrences[id] = 1;
            name.into()
        });
        let constraints = constraints.iter().zip(roots).map(|(it, expr)| it.with_expr(expr)).collect();
        (1..=MOST_NAMES).contains(&names.len()).then_some(Self { names, constraints })
    }

    /// An equation for each name.
    pub fn definitions(&self) -> impl Iterator<Item = Constraint> {
        self.names.iter().map(|(name, part)| part.equals(name))
    }
}

fn is_iteration(tape: &Tape) -> bool {
    // A shorter tape cannot grow so much, and most are shorter.
    if tape.steps().len() < 8 {
        return false;
    }
    let mut lengths = Vec::with_capacity(tape.slot_count());
    lengths.resize(tape.variables().len(), 1.0);
    for step in tape.steps() {
        lengths.push(tape.operands(step).map(|operand| lengths[operand as usize]).sum::<f64>());
    }
    lengths[tape.outputs()[0] as usize] > LEAST_GROWTH * tape.cost() as f64
}
