//! A version-1 file, which every later version must read.

use boxshave_engine::{Formula, Model};
use boxshave_expr::{Binary, Expr, Node, Unary};
use boxshave_interval::Interval;
use boxshave_search::{Checkpoint, Kind, Solver, Status};

use crate::support::*;

/// A stopped search of [`everything`]. It must never be written again.
pub const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/checkpoint/version-1.ckpt");

/// Uses every operation and formula of version 1. Its six roots have x = kπ, and n = 1 or 4.
fn everything() -> Model {
    let mut model = Model::new();
    let (x, n, half) = (model.var("x", 1.0..=10.0), model.integer("n", 0.0..=5.0), model.var("½", 0.5..=0.5));
    model.set_tolerance(x, 1e-9, 1e-7);
    model.add(x.sin().equals(0));
    model.add(Formula::any([Formula::from(n.equals(1)), Formula::all([n.at_least(3), n.at_most(5)])]));
    model.add(Formula::implies(n.at_least(5), n.at_most(0)));
    model.add(Formula::any([Formula::integer(n / 2), n.at_most(1).into()]));
    let unary = "sqr sqrt exp ln sin cos tan asin acos atan sinh cosh tanh asinh atanh abs sign floor ceil \
                 sinc atanhc atanhccc";
    let unary = unary.split(' ').map(|name| half.apply(Unary::from_name(name).unwrap()));
    let binary = [
        Binary::Add,
        Binary::Sub,
        Binary::Mul,
        Binary::Div,
        Binary::Pow,
        Binary::Min,
        Binary::Max,
        Binary::Atan2,
    ];
    let binary = binary.map(|function| Node::Binary(function, Expr::from(half), Expr::pi()).into());
    let others = [(half + 1).acosh(), half.powi(-3), Expr::chi(half, 1, 2)];
    let decimal = |text: &str| text.parse::<Interval>().unwrap();
    model.add(unary.chain(binary).chain(others).sum::<Expr>().between(decimal("0.1"), decimal("99.9")));
    model
}

/// Everything about a model, as far as it prints.
fn description(model: &Model) -> String {
    let variables =
        model.vars().map(|v| (model.name(v), model.domain(v), model.is_integer(v), model.tolerance(v)));
    let mut nodes = Vec::new();
    let roots = Expr::fold(model.constraints().iter().map(|constraint| constraint.expr()), |node| {
        nodes.push(node);
        nodes.len()
    });
    let ranges: Vec<_> = model.constraints().iter().map(|c| (c.range(), c.inner_range())).collect();
    let formulas: Vec<_> = model.formulas().iter().map(Formula::variables).collect();
    format!("{:?}", (variables.collect::<Vec<_>>(), nodes, roots, ranges, formulas))
}

fn assert_finishes_everything(saved: &Checkpoint) {
    assert_eq!(description(saved.model()), description(&everything()));
    let outcome = Solver::resume(saved).solve().unwrap();
    assert_eq!((outcome.status(), outcome.boxes().len()), (Status::Complete, 6));
    let roots = outcome.of_kind(Kind::Unique).iter().map(|root| root.bounds());
    let roots: Vec<_> = roots.map(|root| (root[0].mid() as i32, root[1].mid() as i32)).collect();
    assert_eq!(roots, [(3, 1), (3, 4), (6, 1), (6, 4), (9, 1), (9, 4)]);
}

#[test]
fn every_part_of_a_model_is_saved() {
    let saved = saved_by(weak(&everything()).max_solutions(2));
    assert_finishes_everything(&saved);
}

#[test]
fn the_version_1_file_is_resumed() {
    let saved = Checkpoint::load(VERSION_1).unwrap();
    assert_eq!((saved.outcome().status(), saved.outcome().of_kind(Kind::Unique).len()), (Status::Limit, 2));
    assert_finishes_everything(&saved);
}

#[test]
fn loading_and_saving_changes_no_bit() {
    assert_eq!(bytes_of(&Checkpoint::load(VERSION_1).unwrap()), std::fs::read(VERSION_1).unwrap());
}

#[test]
fn quantifiers_are_saved_as_version_3() {
    let mut model = Model::new();
    let x = model.var("x", -9..=9);
    let near = |q| Formula::exists("k", 0..=3, |k| Formula::integer(k) & (x - 3 * k - q).abs().at_most(1));
    model.add(Formula::for_all("q", -0.5..=0.5, near) & !Formula::integer(x / 100));
    let saved = saved_by(weak(&model).eps(1e-3).max_nodes(3));
    assert_eq!((saved.model().to_string(), bytes_of(&saved)[20]), (model.to_string(), 3));
    let pieces = Solver::resume(&saved).solve().unwrap().pieces();
    let length = pieces.iter().fold(Interval::ZERO, |total, piece| total + piece.volume());
    assert!(length.contains(3.5) && length.width() < 0.02, "{length:?}");
}
