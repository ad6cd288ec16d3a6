//! The constraint graph as DOT.

use boxshave_engine::{Formula, Model};
use insta::assert_snapshot;

#[test]
fn variables_are_joined_to_what_reads_them() {
    let (mut model, [x, y, z, _]) = crate::model();
    model.add((x.sqr() + y).equals(1));
    model.add(Formula::any([y.at_most(1), z.at_least(2)]));
    assert_snapshot!(model.to_dot());
}

#[test]
fn names_stay_text() {
    let mut model = Model::new();
    model.var("a\" ] b [ \\", ..);
    model.var("two\nlines", ..);
    let dot = model.to_dot();
    assert!(dot.contains(r#"label = "a\" ] b [ \\" "#) && dot.contains(r#"label = "two\llines" "#), "{dot}");
}
