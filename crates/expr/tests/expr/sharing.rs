//! Expressions that differ only in their variables share steps, and no others do.

use boxshave_expr::{Evaluator, Expr, Node, Step, Tape, Var};
use boxshave_interval::Interval;
use fastrand::Rng;

use crate::random::{Sample, samples};
use crate::{iv, vars};

fn text(tape: &Tape, steps: &[Step]) -> String {
    let terms = |step: &Step| if let Step::Sum(sum) = step { tape.terms(sum) } else { &[] };
    let steps: Vec<_> = steps.iter().map(|step| (step, terms(step))).collect();
    let facts = (tape.variables(), tape.outputs()[0], tape.repeated_variables(), tape.is_verbatim());
    format!("{steps:?} {facts:?}")
}

fn share_steps(a: &Tape, b: &Tape) -> bool {
    !a.steps().is_empty() && std::ptr::eq(a.steps(), b.steps())
}

/// A tape of several expressions is never shared. The second adds one step at the end, which is left out.
fn text_of_unshared(expr: &Expr) -> String {
    let both = [expr.clone(), iv(1, 2).into()];
    let tape = Tape::compile(&both);
    assert!(!share_steps(&tape, &Tape::compile(&both)));
    text(&tape, &tape.steps()[..tape.steps().len() - 1])
}

/// The expression in other variables, which may change order or coincide. Its constants are inexact, and each is
/// one of two numbers with the same enclosure.
fn variant(expr: &Expr, rng: &mut Rng) -> Expr {
    let first = rng.usize(..1000);
    let renamed =
        [0, 1, 2].map(|index| Var::from_index(first + if rng.bool() { index } else { rng.usize(..3) }));
    let numbers = [(); 2].map(|()| Expr::from(iv(0.1, 0.1_f64.next_up())));
    let replace = |node: Node<Expr>| match node {
        Node::Var(var) => renamed[var.index()].into(),
        Node::Constant(_) => numbers[rng.usize(..2)].clone(),
        node => node.into(),
    };
    Expr::fold([expr], replace).remove(0)
}

#[test]
fn a_shared_tape_is_the_one_that_lowering_gives() {
    let (mut rng, mut shared) = (Rng::with_seed(21), 0);
    for Sample { expr, .. } in samples(21, 4000) {
        let variants: Vec<Expr> = (0..8).map(|_| variant(&expr, &mut rng)).collect();
        let tapes: Vec<Tape> = variants.iter().map(|variant| Tape::compile([variant])).collect();
        for (variant, tape) in variants.iter().zip(&tapes) {
            assert_eq!(text(tape, tape.steps()), text_of_unshared(variant), "{variant:?}");
        }
        shared += tapes[1..].iter().filter(|tape| share_steps(tape, &tapes[0])).count();
    }
    assert!(shared > 10_000, "{shared}");
}

#[test]
fn two_numbers_with_one_enclosure_are_not_taken_for_one() {
    let [x, y, _] = vars();
    let [a, b] = [(); 2].map(|()| Expr::from(iv(1, 2)));
    let same = Tape::compile([&((x + &a).sin() - (x + &a).sin())]);
    let different = Tape::compile([&((y + &a).sin() - (y + &b).sin())]);
    assert!(!share_steps(&same, &different));
    assert_eq!(Evaluator::new(same).evaluate(&[Interval::ZERO; 2]), Interval::ZERO);
    assert!(Evaluator::new(different).evaluate(&[Interval::ZERO; 2]).width() > 0.1);
}

#[test]
fn variables_keep_their_order_and_may_cancel() {
    let tape = |[a, b, c]: [usize; 3]| {
        let [a, b, c] = [a, b, c].map(Var::from_index);
        Tape::compile([&(a + b / c - a)])
    };
    let (first, shifted, turned) = (tape([0, 1, 2]), tape([3, 5, 9]), tape([0, 2, 1]));
    assert!(share_steps(&first, &shifted) && !share_steps(&first, &turned));
    assert_eq!(shifted.variables(), [5, 9].map(Var::from_index));
}
