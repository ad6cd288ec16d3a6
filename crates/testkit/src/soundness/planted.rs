//! Random models built around a solution that is chosen first.
//!
//! Rounding to nearest seldom loses a solution that is a float. So some coordinates are the exact
//! result of one operation, such as 1/3, and an equation with exact constants pins them there.

use boxshave_engine::Model;
use boxshave_expr::{Binary, Constraint, Node, Unary};
use boxshave_interval::Interval;
use fastrand::Rng;

use super::tree::{NAMES, Tree, exactly, random_number};

#[derive(Clone)]
pub(super) struct Planted {
    /// Each coordinate is a float, or lies strictly between two neighbours.
    pub(super) solution: Vec<Interval>,
    pub(super) is_integer: Vec<bool>,
    conditions: Vec<(Tree, Bound)>,
}

/// What a tree is compared with. All but `Exactly` follow from its value at the solution.
#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Exactly(f64),
    Equal,
    /// How far the range reaches below and above the value.
    Within(f64, f64),
}

impl Planted {
    pub(super) fn random(rng: &mut Rng) -> Self {
        let size = rng.usize(1..=NAMES.len());
        let mut planted = Self { solution: Vec::new(), is_integer: Vec::new(), conditions: Vec::new() };
        for _ in 0..size {
            let is_integer = rng.u8(..8) == 0;
            let value = match rng.u8(..6) {
                _ if is_integer => rng.i32(-5..=5).into(),
                0 => planted.pin_next(rng),
                _ => random_number(rng).into(),
            };
            planted.solution.push(value);
            planted.is_integer.push(is_integer);
        }
        let is_square = rng.u8(..3) == 0;
        let count = if is_square { size } else { rng.usize(1..=3) };
        let is_smooth = rng.u8(..if is_square { 2 } else { 5 }) == 0;
        while planted.conditions.len() < count {
            let depth = rng.u32(1..=4);
            let tree = Tree::random(rng, size, depth, is_smooth);
            let slack = |rng: &mut Rng| if rng.bool() { 0.0 } else { random_number(rng).abs() };
            let bound = match rng.u8(..if is_square { 1 } else { 6 }) {
                0..3 => Bound::Equal,
                3 => Bound::Within(slack(rng), f64::INFINITY),
                4 => Bound::Within(f64::INFINITY, slack(rng)),
                _ => Bound::Within(slack(rng), slack(rng)),
            };
            if planted.value(&tree).is_some() {
                planted.conditions.push((tree, bound));
            }
        }
        planted
    }

    /// Adds an equation for the next variable, and returns the tightest enclosure of its root.
    fn pin_next(&mut self, rng: &mut Rng) -> Interval {
        let mut plain = || f64::from(rng.i32(1..=99)) / if rng.bool() { 1.0 } else { 10.0 };
        let (c, k, x) = (plain(), plain(), Tree::var(self.solution.len()));
        let (other, k) = match self.solution.last() {
            Some(&last) if last.is_point() && (1e-9..1e9).contains(&last.mag()) && rng.bool() => {
                (Tree::var(self.solution.len() - 1), last)
            }
            _ => (Tree::constant(k), Interval::point(k)),
        };
        let (node, root) = match rng.u8(..6) {
            0 => (Node::Binary(Binary::Add, x, other), c - k),
            1 => (Node::Binary(Binary::Mul, other, x), c / k),
            2 => (Node::Binary(Binary::Div, x, other), c * k),
            3 => (Node::Unary(Unary::Sqr, x), Interval::point(c).sqrt()),
            4 => (Node::Unary(Unary::Sqr, x), -Interval::point(c).sqrt()),
            _ => (Node::Unary(Unary::Sqrt, x), Interval::point(c).sqr()),
        };
        self.conditions.push((node.into(), Bound::Exactly(c)));
        root
    }

    fn value(&self, tree: &Tree) -> Option<Interval> {
        tree.value(&self.solution).filter(|value| value.is_bounded())
    }

    /// Each constraint with its text, or `None` if one may be undefined at the solution.
    pub(super) fn constraints(&self) -> Option<Vec<(Constraint, String)>> {
        let constraint = |(tree, bound): &(Tree, Bound)| {
            let equation =
                |value: Interval| (tree.expr().equals(value), format!("{tree} = {}", exactly(value)));
            Some(match *bound {
                Bound::Exactly(value) => equation(value.into()),
                Bound::Equal => equation(self.value(tree)?),
                Bound::Within(below, above) => {
                    let range = self.value(tree)? + Interval::new(-below, above);
                    (tree.expr().within(range), format!("{tree} in {}", exactly(range)))
                }
            })
        };
        self.conditions.iter().map(constraint).collect()
    }

    pub(super) fn model(&self, domain: impl Fn(usize) -> Interval) -> Option<Model> {
        let mut model = Model::new();
        for (index, &is_integer) in self.is_integer.iter().enumerate() {
            let var = model.var(NAMES[index], domain(index));
            if is_integer {
                model.require_integer(var);
            }
        }
        self.constraints()?.into_iter().for_each(|(constraint, _)| model.add(constraint));
        Some(model)
    }

    pub(super) fn size(&self) -> usize {
        self.solution.len() + self.conditions.iter().map(|(tree, _)| tree.size()).sum::<usize>()
    }

    fn is_pinned(&self, index: usize) -> bool {
        self.conditions.iter().any(|(tree, bound)| matches!(bound, Bound::Exactly(_)) && tree.uses(index))
    }

    /// The model with a variable replaced by its value.
    pub(super) fn without_variable(&self, index: usize) -> Option<Self> {
        if self.solution.len() == 1 || (self.is_pinned(index) && !self.solution[index].is_point()) {
            return None;
        }
        let mut smaller = self.clone();
        let value = smaller.solution.remove(index);
        smaller.is_integer.remove(index);
        let renamed = |old: usize| {
            if old == index { Tree::constant(value) } else { Tree::var(old - usize::from(old > index)) }
        };
        smaller.conditions.iter_mut().for_each(|(tree, _)| *tree = tree.substitute(&renamed));
        Some(smaller)
    }

    /// Models with the same variables and one thing simpler. Each keeps a true solution, if its
    /// constraints are defined there.
    pub(super) fn simpler(&self) -> Vec<Self> {
        let mut models = Vec::new();
        let mut edit = |change: &dyn Fn(&mut Self)| {
            let mut model = self.clone();
            change(&mut model);
            models.push(model);
        };
        for (index, (tree, bound)) in self.conditions.iter().enumerate() {
            edit(&|model| drop(model.conditions.remove(index)));
            if !matches!(bound, Bound::Exactly(_)) {
                edit(&|model| model.conditions[index].1 = Bound::Equal);
                tree.simpler()
                    .iter()
                    .for_each(|tree| edit(&|model| model.conditions[index].0 = tree.clone()));
            }
        }
        for (index, value) in self.solution.iter().enumerate() {
            edit(&|model| model.is_integer[index] = false);
            if !self.is_pinned(index) && !self.is_integer[index] {
                for plain in [1.0, 8.0, 1024.0].map(|grid| (value.lo() * grid).round() / grid) {
                    edit(&|model| model.solution[index] = plain.clamp(f64::MIN, f64::MAX).into());
                }
            }
        }
        models
    }
}
