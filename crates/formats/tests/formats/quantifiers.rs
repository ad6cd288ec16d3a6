//! Quantifiers that are given beside a model.

use boxshave_formats::Reader;
use insta::assert_snapshot;

use crate::support::*;

const FILE: &str =
    "Constants c = 2; Variables p[2] in [0, 1]; x in [-9, 9]; Constraints x >= -1; x <= p(1) + p(2); end";

#[test]
fn they_nest_in_the_order_given() {
    let read = |reader: Reader| reader.read_equations(&["abs(p - q) <= x"], &[]).unwrap().into_model();
    let follows = read(Reader::new().for_all("q in [0, 4]").exists("p in [0, 4]"));
    let commits = read(Reader::new().exists("p in [0, 4]").for_all("q in [0, 4]"));
    assert_eq!((names(&follows), names(&commits)), (vec!["x"], vec!["x"]));
    assert_eq!(
        [1.5, 2.5].map(|x| [holds(&follows, &[x]), holds(&commits, &[x])]),
        [[true, false], [true, true]]
    );
}

#[test]
fn they_name_a_file_s_variables_and_may_change_their_domains() {
    let read = |reader: Reader| reader.read_str("model.bch", FILE).unwrap().into_model();
    let both = read(Reader::new().exists("p"));
    assert_eq!((names(&both), both.constraints().len()), (vec!["x"], 1));
    assert_eq!([1.9, 2.1].map(|x| holds(&both, &[x])), [true, false]);
    let one = read(Reader::new().for_all("p(2) in [c, 3]"));
    assert_eq!(names(&one), ["p(1)", "x"]);
    assert_eq!([2.4, 2.6].map(|x| holds(&one, &[0.5, x])), [true, false]);
}

#[test]
fn a_bound_variable_may_be_an_integer_or_cancel() {
    let read = |reader: Reader, text| reader.read_equations(&[text], &[]).unwrap().into_model();
    let even = read(Reader::new().exists("k integer in [0, 9]"), "x = 2*k");
    assert_eq!([6.0, 7.0, 20.0].map(|x| holds(&even, &[x])), [true, false, false]);
    let apart = read(Reader::new().for_all("k integer in [0, 9]"), "abs(x - k) >= 0.25");
    assert_eq!([3.5, 3.1].map(|x| holds(&apart, &[x])), [true, false]);
    assert!(holds(&read(Reader::new().for_all("p"), "x + p - p >= 1"), &[2.0]));
}

#[test]
fn mistakes() {
    let texts = ["q", "c", "p, p(1)", "p, x", "x in (1; 2)", "2"];
    let errors =
        texts.map(|text| Reader::new().exists(text).read_str("model.bch", FILE).unwrap_err().to_string());
    assert_snapshot!(errors.join("\n\n"));
}
