//! The relaxation on one box: a linear row over the leaves for each constraint, valid at every solution.
//!
//! It is computed in plain floats. Whatever weight a row gives to a slot, that slot's error covers the rounding
//! of the sums that pass the weight on, so the sweep over a row needs no bound of its own.

use std::ops::Range;
use std::sync::Arc;

use boxshave_expr::{Constraint, Evaluator, Step, Sum, Var};
use boxshave_interval::{Interval, vectorized};

use crate::exact;
use crate::graph::{self, Graph, Vertex, factors};
use crate::strips::{Ball, LARGEST, Strip, Strips};

/// Covers underflow in any one slot or row, since values are below 1e150.
const UNDERFLOW: f64 = 1e-160;
/// The share of the products of variables that is expected not to cancel.
const UNCANCELLED: f64 = 0.4;
/// Errors this many times the linear part of a row swamp it.
const SWAMPED: f64 = 1e3;

/// The deviation of a slot is within `error` of `offset` plus the weighted sum along its edges.
#[derive(Clone, Copy, Default)]
struct Relation {
    offset: f64,
    error: f64,
}

/// The deviation of a slot is within `error` of `offset` plus a linear form of the variables' leaves.
#[derive(Clone, Copy, Default)]
struct Affine {
    offset: f64,
    /// The sum of the magnitudes of the form's coefficients.
    reach: f64,
    error: f64,
}

/// The sum of the entries times their leaves is within `error` of a number in `range`.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) constraint: usize,
    pub(crate) entries: Range<usize>,
    pub(crate) range: Interval,
    pub(crate) error: f64,
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    graph: Arc<Graph>,
    evaluator: Evaluator,
    ranges: Vec<Interval>,
    balls: Vec<Ball>,
    relations: Vec<Relation>,
    affines: Vec<Affine>,
    coefficients: Vec<f64>,
    weights: Vec<f64>,
    /// For each function of one operand, its last argument and the strips on that.
    known: Vec<Option<(Interval, Strips)>>,
    adjoints: Vec<f64>,
    pub(crate) rows: Vec<Row>,
    /// Leaves are counted from 0 here, and the variables' come first.
    pub(crate) entries: Vec<(u32, f64)>,
    pub(crate) work: usize,
}

impl Relaxation {
    pub(crate) fn new(constraints: &[Constraint]) -> Self {
        let graph = Graph::new(constraints);
        let slots = graph.vertices.len();
        Self {
            evaluator: Evaluator::new(graph.tape.clone()),
            ranges: graph.rows.iter().map(|row| row.range).collect(),
            balls: vec![Ball::default(); slots],
            relations: vec![Relation::default(); slots],
            affines: vec![Affine::default(); slots],
            coefficients: vec![0.0; graph.coefficient_count],
            weights: vec![0.0; graph.targets.len()],
            known: vec![None; slots],
            adjoints: vec![0.0; graph.node_count],
            rows: Vec::new(),
            entries: Vec::new(),
            work: 0,
            graph: Arc::new(graph),
        }
    }

    pub(crate) fn variables(&self) -> &[Var] {
        self.graph.tape.variables()
    }

    pub(crate) fn leaf_count(&self) -> usize {
        self.graph.node_count - self.graph.vertices.len()
    }

    /// The domain of a variable as it was loaded, after one pass of HC4.
    pub(crate) fn domain(&self, position: usize) -> Interval {
        self.evaluator.values()[position]
    }

    /// The values of a variable whose leaf lies in `leaf`.
    pub(crate) fn unscaled(&self, position: usize, leaf: Interval) -> Interval {
        self.balls[position].centre + leaf * self.balls[position].radius
    }

    /// What the constraints, added up with these multipliers, leave of a variable.
    pub(crate) fn solve_exactly(&self, position: usize, multipliers: &[(usize, f64)]) -> Interval {
        exact::solve_for(position, multipliers, (&self.graph.tape, &self.ranges, self.evaluator.values()))
    }

    /// Whether a variable's leaf can move it.
    pub(crate) fn is_free(&self, position: usize) -> bool {
        let Ball { centre, radius } = self.balls[position];
        radius > 1e-12 * centre.abs() && radius.is_finite()
    }

    /// Relaxes the constraints on a box, unless it turns out to hold no solution.
    pub(crate) fn load(&mut self, domains: &[Interval]) -> Option<()> {
        let graph = Arc::clone(&self.graph);
        self.work += 2 * graph.tape.cost();
        self.evaluator.revise_all(domains, &self.ranges)?;
        self.rows.clear();
        self.entries.clear();
        vectorized!({
            for (slot, vertex) in graph.vertices.iter().enumerate() {
                self.relate(&graph, slot, vertex);
            }
            for row in &graph.rows {
                if !self.add_row(&graph, row) {
                    self.add_flat_row(&graph, row);
                }
            }
        });
        self.work += 2 * graph.vertices.len() + graph.targets.len() / 2;
        Some(())
    }

    #[inline(always)]
    fn relate(&mut self, graph: &Graph, slot: usize, vertex: &Vertex) {
        let ball = Ball::around(self.evaluator.values()[slot]);
        self.balls[slot] = ball;
        let Some(index) = slot.checked_sub(graph.tape.variables().len()) else {
            let (radius, error) =
                if ball.radius.is_finite() { (ball.radius, 0.0) } else { (0.0, ball.radius) };
            self.weights[vertex.edges.start] = radius;
            self.relations[slot] = Relation { offset: 0.0, error: error + graph.rounding * radius };
            if let Some(form) = &vertex.form {
                self.coefficients[form.coefficients.start] = radius;
                self.affines[slot] = Affine { offset: 0.0, reach: radius, error };
            }
            return;
        };
        let (constant, mut error) = match &graph.tape.steps()[index] {
            Step::Sum(sum) => self.relate_sum(graph, sum, vertex),
            step => self.relate_strip(graph, slot, step, vertex),
        };
        let offset = constant - ball.centre;
        let edges = vertex.edges.start..vertex.edges.start + vertex.operands;
        let mut size = offset.abs() + error;
        for (&weight, &operand) in self.weights[edges.clone()].iter().zip(&graph.targets[edges.clone()]) {
            size += if weight == 0.0 { 0.0 } else { weight.abs() * self.balls[operand as usize].radius };
        }
        let products: f64 =
            self.weights[edges.end..][..vertex.products.len()].iter().map(|it| it.abs()).sum();
        let rounding = graph.rounding * (size + products) + UNDERFLOW;
        if vertex.form.is_some() {
            self.linearise(graph, slot, vertex, Relation { offset, error: error + products + rounding });
        }
        if vertex.has_own_error {
            self.weights[vertex.edges.end - 1] = std::mem::take(&mut error);
        }
        self.relations[slot] = Relation { offset, error: error + rounding };
    }

    /// Sets the weights, and returns the constant and its error.
    #[inline(always)]
    fn relate_sum(&mut self, graph: &Graph, sum: &Sum, vertex: &Vertex) -> (f64, f64) {
        let Ball { centre: mut constant, radius: mut error } = Ball::around(sum.offset());
        let mut size = constant.abs();
        let terms = graph.tape.terms(sum);
        for (term, weight) in terms.iter().zip(&mut self.weights[vertex.edges.clone()]) {
            let (x, coefficient) = (self.balls[term.slot() as usize], Ball::around(term.coefficient()));
            *weight = coefficient.centre;
            constant += coefficient.centre * x.centre;
            size += (coefficient.centre * x.centre).abs();
            error += coefficient.radius * (x.centre.abs() + x.radius);
        }
        (constant, error + (terms.len() + 2) as f64 * f64::EPSILON * size)
    }

    #[inline(always)]
    fn relate_strip(&mut self, graph: &Graph, slot: usize, step: &Step, vertex: &Vertex) -> (f64, f64) {
        let values = self.evaluator.values();
        let argument = factors(step)
            .filter(|_| !matches!(step, Step::Mul(..) | Step::Sqr(_)))
            .map(|[x, _]| values[x as usize]);
        let (plane, bent) = match (argument, &self.known[slot]) {
            (Some(argument), &Some((last, strips))) if last == argument => strips,
            _ => {
                let strips = Strip::of(step, values[slot], values, &self.balls);
                if let Some(argument) = argument {
                    self.work += if matches!(step, Step::Powi(..)) { 20 } else { 50 };
                    // A flat strip rests on the result's bounds, which another box need not have.
                    self.known[slot] = (strips.0.slopes[0] != 0.0).then_some((argument, strips));
                }
                strips
            }
        };
        let expanded = match (bent, factors(step)) {
            (Some(bent), Some(factors)) if !vertex.products.is_empty() => {
                self.expand(graph, vertex, bent, factors, plane.error)
            }
            _ => None,
        };
        let weights = &mut self.weights[vertex.edges.clone()];
        if expanded.is_none() {
            weights[vertex.operands..].fill(0.0);
        }
        let strip = expanded.unwrap_or(plane);
        weights[..vertex.operands].iter_mut().zip(strip.slopes).for_each(|(weight, slope)| *weight = slope);
        (strip.constant, strip.error)
    }

    /// Multiplies the bend out into products of variables, if that promises less than the error of a plane.
    /// It sets their weights, and returns the rest.
    #[inline(always)]
    fn expand(
        &mut self,
        graph: &Graph,
        vertex: &Vertex,
        mut strip: Strip,
        factors: [u32; 2],
        to_beat: f64,
    ) -> Option<Strip> {
        let ([a, b], bend, is_square) =
            (factors.map(|slot| self.affines[slot as usize]), strip.bend, factors[0] == factors[1]);
        let remainder = bend.abs() * (a.reach * b.error + a.error * (b.reach + b.error));
        let spread = bend.abs() * a.reach * b.reach * if is_square { 0.5 } else { 1.0 };
        (strip.error + remainder + UNCANCELLED * spread < to_beat).then_some(())?;
        // The product of the deviations, about their offsets.
        let size = bend.abs() * (a.offset.abs() + a.reach + a.error) * (b.offset.abs() + b.reach + b.error);
        let mut constant = -bend * a.offset * b.offset;
        strip.slopes[0] += bend * b.offset;
        strip.slopes[vertex.operands - 1] += bend * a.offset;
        let weights = &mut self.weights[vertex.edges.start + vertex.operands..];
        for (&([i, j], is_diagonal), weight) in vertex.products.iter().zip(weights) {
            let product = bend * self.coefficients[i as usize] * self.coefficients[j as usize];
            // The leaf of a square is 2 x² - 1.
            *weight = product * if is_diagonal { 0.5 } else { 1.0 };
            constant += if is_diagonal { *weight } else { 0.0 };
        }
        strip.constant += constant;
        strip.error += remainder + 4.0 * graph.rounding * size + f64::EPSILON * strip.constant.abs();
        Some(strip)
    }

    /// Finds the linear form of a slot, given its relation to its operands alone.
    #[inline(always)]
    fn linearise(
        &mut self,
        graph: &Graph,
        slot: usize,
        vertex: &Vertex,
        Relation { mut offset, mut error }: Relation,
    ) {
        let Some(form) = &vertex.form else { return };
        self.coefficients[form.coefficients.clone()].fill(0.0);
        let (mut sources, mut size) = (&form.sources[..], offset.abs());
        for edge in vertex.edges.clone().take(vertex.operands) {
            let (weight, operand) = (self.weights[edge], graph.targets[edge] as usize);
            let own;
            (own, sources) =
                sources.split_at(graph.vertices[operand].form.as_ref().map_or(0, |it| it.coefficients.len()));
            if weight != 0.0 {
                let x = self.affines[operand];
                own.iter().for_each(|&[from, to]| {
                    self.coefficients[to as usize] += weight * self.coefficients[from as usize]
                });
                offset += weight * x.offset;
                error += weight.abs() * x.error;
                size += weight.abs() * (x.offset.abs() + x.reach);
            }
        }
        let reach: f64 = self.coefficients[form.coefficients.clone()].iter().map(|it| it.abs()).sum();
        let [reach, error] = [reach, error + graph.rounding * size].map(|it| it * (1.0 + graph.rounding));
        self.affines[slot] =
            Affine { offset, reach, error: if reach < LARGEST { error } else { f64::INFINITY } };
    }

    /// Substitutes the relations into one constraint, from its output down. Returns whether its
    /// variables still count beside its errors.
    #[inline(always)]
    fn add_row(&mut self, graph: &Graph, row: &graph::Row) -> bool {
        let (adjoints, output) = (&mut self.adjoints[..], row.slots[0] as usize);
        let (mut offset, mut error, mut steps) = (0.0, UNDERFLOW * row.slots.len() as f64, 0);
        adjoints[output] = 1.0;
        for &slot in &row.slots {
            let adjoint = std::mem::take(&mut adjoints[slot as usize]);
            // A slot that this row does not reach may be unbounded.
            if adjoint == 0.0 {
                continue;
            }
            let (relation, edges) =
                (self.relations[slot as usize], graph.vertices[slot as usize].edges.clone());
            offset += adjoint * relation.offset;
            error += adjoint.abs() * relation.error;
            steps += 3 + edges.len();
            for (&weight, &target) in self.weights[edges.clone()].iter().zip(&graph.targets[edges]) {
                adjoints[target as usize] += adjoint * weight;
            }
        }
        let (start, first_leaf) = (self.entries.len(), graph.vertices.len() as u32);
        self.entries.extend(
            row.leaves.iter().map(|&leaf| (leaf - first_leaf, std::mem::take(&mut adjoints[leaf as usize]))),
        );
        self.work += (steps + 4 * row.leaves.len()) / 4;
        if (offset + error).is_finite() {
            let range = row.range - self.balls[output].centre - offset;
            self.rows.push(Row {
                constraint: row.position,
                entries: start..self.entries.len(),
                range,
                error: error * (1.0 + graph.rounding),
            });
        }
        if row.mixed_sum.is_none() {
            return true;
        }
        let (mut of_variables, mut of_errors) = (0.0, error);
        for &(leaf, entry) in &self.entries[start..] {
            *(if (leaf as usize) < graph.tape.variables().len() {
                &mut of_variables
            } else {
                &mut of_errors
            }) += entry.abs();
        }
        of_errors < SWAMPED * of_variables
    }

    /// Adds the constraint with its nonlinear terms as intervals. On a very wide box that keeps what a centre
    /// and a radius lose, such as that an exponential is positive.
    #[inline(always)]
    fn add_flat_row(&mut self, graph: &Graph, row: &graph::Row) {
        let Some(sum) = &row.mixed_sum else { return };
        let (start, mut range, mut error) = (self.entries.len(), row.range - sum.offset(), 0.0);
        let is_kept =
            |slot: usize| slot < graph.tape.variables().len() && self.balls[slot].radius.is_finite();
        for term in graph.tape.terms(sum) {
            let (slot, coefficient) = (term.slot() as usize, term.coefficient());
            if is_kept(slot) {
                let entry = Ball::around(coefficient * self.balls[slot].radius);
                range -= coefficient * self.balls[slot].centre;
                self.entries.push((term.slot(), entry.centre));
                error += entry.radius * (1.0 + graph.rounding);
            } else {
                range -= coefficient * self.evaluator.values()[slot];
            }
        }
        self.work += 2 * graph.tape.terms(sum).len();
        self.rows.push(Row { constraint: row.position, entries: start..self.entries.len(), range, error });
    }
}
