//! Every rewrite keeps a planted solution of random equations.

use boxshave_algebra::{Lifting, Numerators, generators, homogenised};
use boxshave_expr::{Binary, Constraint, Expr, Node, Number, Unary, Var};
use boxshave_interval::Interval;
use fastrand::Rng;

fn fraction(rng: &mut Rng) -> Number {
    format!("{}/{}", rng.i32(-6..=6), rng.i32(1..=3)).parse().unwrap()
}

/// Equations that share parts, and a point that satisfies them.
fn planted(rng: &mut Rng) -> (Vec<Constraint>, Vec<Number>) {
    let point: Vec<Number> = (0..2).map(|_| fraction(rng)).collect();
    let mut parts: Vec<Expr> = (0..2).map(|index| Var::from_index(index).into()).collect();
    while parts.len() < 12 {
        let [a, b, c] = [(); 3].map(|()| parts[rng.usize(..parts.len())].clone());
        let functions = [Unary::Sqr, Unary::Sqrt, Unary::Exp, Unary::Ln, Unary::Tan, Unary::Cos, Unary::Abs];
        let part = match rng.u8(..12) {
            0..6 => Node::Binary(Binary::ALL[rng.usize(..4)], a, b).into(),
            6 => a + fraction(rng),
            7 => a.powi(rng.i32(-2..=3)),
            8 => a.pow(fraction(rng)),
            9 => Expr::chi(a, b.min(1), 1 / c),
            _ => a.apply(functions[rng.usize(..functions.len())]),
        };
        parts.extend(part.value_at(&point).filter(|value| value.enclosure().mag() < 1e6).map(|_| part));
    }
    let equation = |part: &Expr| part.equals(part.value_at(&point).unwrap());
    (parts[9..].iter().map(equation).collect(), point)
}

fn at(expr: &Expr, point: &[Number]) -> Interval {
    expr.within(..).evaluator().evaluate(&point.iter().map(Number::enclosure).collect::<Vec<_>>())
}

#[test]
fn numerators_and_their_consequences_are_zero_at_a_solution() {
    let mut sharp = 0;
    for seed in 0..1500 {
        let (equations, point) = planted(&mut Rng::with_seed(seed));
        let numerators = Numerators::new(&equations);
        let consequences = numerators.consequences(|var| var.index() <= seed as usize % 2, &mut 1000);
        for zero in numerators.zeros().iter().flatten().chain(&consequences) {
            assert!(at(zero, &point).contains(0.0), "seed {seed}: {zero:?}");
            sharp += usize::from(at(zero, &point).width() < 1e-6);
        }
    }
    assert!(sharp > 5000, "{sharp}");
}

#[test]
fn a_homogenised_expression_has_the_same_sign() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (equations, point) = planted(rng);
        let (t, shift) = (Number::from(1).over(&rng.i32(1..99).into()).unwrap(), rng.i32(-1..=1));
        let u = (&point[0] * &t).over(&4.into()).unwrap();
        let in_chart = [u, point[1].clone(), t];
        let shifted: Vec<Expr> = equations.iter().map(|equation| equation.expr() + shift).collect();
        for form in homogenised(&shifted, |var| (var.index() == 0).then_some(4.0), Var::from_index(2)) {
            assert!(at(&form, &in_chart).sign().contains(shift.into()), "seed {seed}: {form:?}");
        }
    }
}

#[test]
fn two_circles_differ_by_a_line() {
    let (x, y) = (Var::from_index(0), Var::from_index(1));
    let circles = [(x.sqr() + y.sqr()).equals(4), ((x - 2).sqr() + y.sqr()).equals(4)];
    let consequences = Numerators::new(&circles).consequences(|_| true, &mut 1000);
    assert!(consequences.iter().any(|it| it.within(0).tape().is_linear() && at(it, &[3.into()]) == 2.into()));
}

#[test]
fn a_lifting_keeps_the_value_of_an_iteration() {
    let (x, point) = (Var::from_index(0), "1/3".parse::<Number>().unwrap());
    let equation = (0..9).fold(Expr::from(x), |u, _| 3 * &u * (1 - &u)).equals(x);
    let lifting = Lifting::new(std::slice::from_ref(&equation), 1).unwrap();
    let mut values = vec![point];
    lifting.names.iter().for_each(|(_, part)| values.push(part.value_at(&values).unwrap()));
    let [lifted, whole] = [&lifting.constraints[0], &equation].map(|it| it.expr().value_at(&values).unwrap());
    assert!(lifting.names.len() == 8 && (&lifted - &whole).is_zero());
}

#[test]
fn an_equation_that_misses_a_point_never_follows_from_those_that_hold_there() {
    let mut followed = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (equations, point) = planted(rng);
        let mut zeros: Vec<Expr> =
            (0..rng.usize(..=2)).map(|index| Var::from_index(index) - &point[index]).collect();
        zeros.extend(equations.iter().map(|it| it.expr().clone()));
        let miss = &zeros[rng.usize(..zeros.len())] + "1e-40".parse::<Number>().unwrap();
        // Rounded constants make the planted equations inexact, so only exact ones count.
        zeros.retain(|zero| zero.value_at(&point).is_some_and(|it| it.is_zero()));
        let is_miss = miss.value_at(&point).is_some_and(|it| it.exact_bits().is_some());
        zeros.push(miss);
        let Some(chosen) = generators(&zeros).filter(|_| is_miss) else { continue };
        assert!(chosen.contains(&(zeros.len() - 1)), "seed {seed}: {zeros:?}");
        followed += zeros.len() - chosen.len();
    }
    assert!(followed > 200, "{followed}");
}
