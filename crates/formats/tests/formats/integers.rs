//! The bounds of integer variables are rounded inward as they are written.

use boxshave_engine::{Model, Truth};
use boxshave_formats::Reader;

use crate::support::*;

const ABOVE_1: &str = "1.00000000000000000001";
const BELOW_2: &str = "1.99999999999999999999";
/// It holds no integer, which no arithmetic of doubles or fractions can tell.
const UNDECIDED: &str = "k integer in [1 + exp(-99), 2 - exp(-99)]";

fn truth(model: &Model, x: f64) -> Truth {
    propagator(model).truth(&[x.into()])
}

#[test]
fn fractions_are_rounded_exactly() {
    let domain = format!("k integer in [{ABOVE_1}, {BELOW_2} + 2]");
    let free = Reader::new().read_equations(&["k >= 0"], &[&domain]).unwrap().into_model();
    let files = [
        realpaver(&format!("Variables {domain}; Constraints k >= 0;")),
        minibex(&format!("Variables {}; Constraints integer(k); k >= 0; end", domain.replace("integer", ""))),
    ];
    for model in files.iter().chain([&free]) {
        assert_eq!((domains(model), model.constraints().len()), (vec![(2.0, 3.0)], 1));
    }
    let some = Reader::new().exists(&domain).read_equations(&["x = k"], &[]).unwrap().into_model();
    assert_eq!([1.0, 2.0, 3.0, 4.0].map(|x| holds(&some, &[x])), [false, true, true, false]);
    let every = Reader::new().for_all(&domain).read_equations(&["x >= k"], &[]).unwrap().into_model();
    assert_eq!([2.5, 3.0].map(|x| holds(&every, &[x])), [false, true]);
    let set = realpaver(&format!("Variables k integer in {{0, [{ABOVE_1}, 2]}}; Constraints k >= 0;"));
    assert_eq!([0.0, 1.0, 2.0].map(|k| holds(&set, &[k])), [true, false, true]);
}

#[test]
fn a_domain_that_holds_no_integer_is_refused() {
    let interval = format!("[{ABOVE_1}, {BELOW_2}]");
    let domain = format!("k integer in {interval}");
    let file = "Variables x in [0, 1], k integer in [0, 9]; Constraints x == 1;";
    let reads = [
        Reader::new().read_equations(&["k = 1"], &[&domain]),
        Reader::new().exists(&domain).read_equations(&["x = 1"], &[]),
        Reader::new().for_all(&domain).read_equations(&["x = k"], &[]),
        Reader::new().exists(format!("k in {interval}")).read_str("m.rp", file),
        Reader::new().read_str("m.rp", &file.replace("[0, 9]", &interval)),
        Reader::new().read_str("m.rp", &file.replace("[0, 9]", &format!("{{{ABOVE_1}, {interval}}}"))),
    ];
    for read in reads {
        assert_eq!(read.unwrap_err().message(), "the domain of `k` holds no integer");
    }
    let constrained = minibex(&format!("Variables k in {interval}; Constraints integer(k); end"));
    assert_eq!([1.0, 2.0].map(|k| holds(&constrained, &[k])), [false, false]);
}

#[test]
fn bounds_that_are_reversed_by_less_than_a_double_are_refused() {
    let error = Reader::new().exists(format!("p in [{ABOVE_1}1, {ABOVE_1}]")).read_equations(&["x = 1"], &[]);
    assert_eq!(error.unwrap_err().message(), "the bounds of this interval are reversed");
}

#[test]
fn a_bound_that_cannot_be_rounded_decides_nothing() {
    let free = Reader::new().read_equations(&["k >= 0"], &[UNDECIDED]).unwrap();
    assert_ne!(truth(free.model(), 1.0), Truth::True);
    for body in ["x >= 1", "x >= 1; x + k >= 0"] {
        let some = Reader::new().exists(UNDECIDED).read_equations(&[body], &[]).unwrap();
        assert_ne!(truth(some.model(), 2.0), Truth::True, "{body}");
        let every = Reader::new().for_all(UNDECIDED).read_equations(&[body], &[]).unwrap();
        assert_ne!(truth(every.model(), 0.0), Truth::False, "{body}");
    }
}
