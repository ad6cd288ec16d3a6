//! Quantifiers that are given beside a model.

use boxshave_engine::Truth;
use boxshave_formats::{Parsed, Reader};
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
fn no_value_beyond_the_written_bounds_is_a_witness() {
    let cases = [("x*cos(p)", "[-pi/2, pi/2]"), ("x*(p - 1) - 0.1", "[1.1, 2]"), ("-x*sin(p)", "[pi, 2*pi]")];
    for (expression, domain) in cases {
        let minibex = format!("Variables x; p in {domain}; Constraints {expression} >= 0; end");
        let realpaver = format!("Variables x in [0, 2], p in {domain}; Constraints {expression} >= 0;");
        let (flag, negation) = (format!("p in {domain}"), format!("not ({expression} >= 0)"));
        let true_ones = [
            Reader::new().for_all("p").read_str("m.bch", &minibex),
            Reader::new().for_all("p").read_str("m.rp", &realpaver),
            Reader::new().for_all(&flag).read_str("m.bch", &minibex.replace(domain, "[0, 9]")),
        ];
        let truth = |parsed: Result<Parsed, _>| propagator(parsed.unwrap().model()).truth(&[1.0.into()]);
        assert!(true_ones.into_iter().all(|parsed| truth(parsed) != Truth::False), "{expression}");
        assert_ne!(truth(Reader::new().exists(&flag).read_equations(&[&negation], &[])), Truth::True);
    }
}

#[test]
fn a_set_domain_limits_a_bound_variable_and_a_free_one() {
    let text = "Variables k in {1, [4, 5]}, b binary, x in {[0, 3], 9}; Constraints |x - k| >= 0.5 + b/4;";
    let model = Reader::new().for_all("k, b").read_str("m.rp", text).unwrap().into_model();
    assert_eq!([2.5, 1.6, 7.0, 9.0].map(|x| holds(&model, &[x])), [true, false, false, true]);
}

#[test]
fn mistakes() {
    let texts = ["q", "c", "p, p(1)", "p, x", "x in (1; 2)", "2"];
    let errors =
        texts.map(|text| Reader::new().exists(text).read_str("model.bch", FILE).unwrap_err().to_string());
    assert_snapshot!(errors.join("\n\n"));
}

#[test]
fn a_domain_may_call_a_file_s_function_that_is_at_fault() {
    let text = "function f(t) return t(3); end function g(t) return chi(t, 1, t^0.3); end
                Variables x; p; Constraints x = p; end";
    let error = Reader::new().exists("p in [0, f(1)]").read_str("m.bch", text).unwrap_err();
    assert_eq!((error.message(), error.column()), ("index 3 is out of range for a scalar", Some(10)));
    let parsed = Reader::new().exists("p in [0, g(-1)]").read_str("m.bch", text).unwrap();
    assert_eq!(parsed.warnings()[0].column(), text.find("t^").unwrap() + 1);
}
