//! Constants that are given beside a model.

use boxshave_engine::Model;
use boxshave_expr::Step;
use boxshave_formats::{ReadError, Reader};
use insta::assert_snapshot;

use crate::support::*;

const FILE: &str =
    "Constants a = 1; b = 2*a; c[2] = b + 1; Variables x; Constraints x = a; x = b; x = c(2); end";

fn with(constants: &[&str]) -> Reader {
    constants.iter().fold(Reader::new(), |reader, &text| reader.constant(text))
}

fn file(constants: &[&str]) -> Result<Model, ReadError> {
    with(constants).read_str("model.bch", FILE).map(|parsed| parsed.into_model())
}

/// Each constraint alone is too short for the reader to remember any of its constants.
#[test]
fn a_constant_that_is_computed_again_gives_the_same_tape() {
    let steps = |model: &Model, index: usize| {
        let tape = model.constraints()[index].tape();
        let terms = |step: &Step| if let Step::Sum(sum) = step { tape.terms(sum) } else { &[] };
        format!("{:?}", tape.steps().iter().map(|step| (step, terms(step))).collect::<Vec<_>>())
    };
    let model = |constraints: &[String]| {
        let declarations =
            "Constants h = 1/101; a in [1, 2]; b in [1, 2]; c = exp(a); d = exp(b); Variables x;";
        minibex(&format!("{declarations} Constraints {}; end", constraints.join("; ")))
    };
    let mut rng = fastrand::Rng::with_seed(21);
    let mut constant = || {
        let [first, second] = [(); 2].map(|()| ["h", "0.1", "pi", "a", "c", "d", "3"][rng.usize(..7)]);
        format!("(1 - {}*{first} {} {second})", rng.u8(99..102), ["+", "-", "*", "/"][rng.usize(..4)])
    };
    let constraint = |_| {
        let [p, q] = [(); 2].map(|()| constant());
        format!(
            "sin(x + {p}) + sin(x + {p}) + sin(x + {q}) + cos(x + (1 - 100*h)) - cos(x + (1 - 100*h)) = 0"
        )
    };
    let constraints: Vec<String> = (0..1000).map(constraint).collect();
    let together = model(&constraints);
    for (index, constraint) in constraints.chunks(1).enumerate() {
        assert_eq!(steps(&together, index), steps(&model(constraint), 0), "{constraint:?}");
    }
}

#[test]
fn loose_equations_get_new_constants() {
    let parsed = with(&["a = 2", "b = a^3", "c = (1; b)"])
        .read_equations(&["x = b + c(2)"], &["x in [a, b]"])
        .unwrap();
    assert_eq!(domains(parsed.model()), [(2.0, 8.0)]);
    assert_residuals(parsed.model(), &[0.0], &[-16.0]);
}

#[test]
fn a_file_s_constant_is_replaced_with_all_that_depends_on_it() {
    let cases: [(&[&str], [f64; 3]); 5] = [
        (&["a = 5"], [5.0, 10.0, 11.0]),
        (&["b = a + 6"], [1.0, 7.0, 8.0]),
        (&["c = (0; 9)"], [1.0, 2.0, 9.0]),
        (&["b = 8", "a = b/2"], [4.0, 8.0, 9.0]),
        (&["helper = 3", "a = helper^2"], [9.0, 18.0, 19.0]),
    ];
    for (constants, values) in cases {
        assert_residuals(&file(constants).unwrap(), &[0.0], &values.map(|it| -it));
    }
    let text = "Constants r = 1, s = 2*r; Variables x in [0, s]; Constraints x == r;";
    assert_eq!(domains(with(&["r = 4"]).read_str("model.rp", text).unwrap().model()), [(0.0, 8.0)]);
}

#[test]
fn mistakes() {
    let cases: [&[&str]; 9] = [
        &["A = 2"],
        &["x = 2"],
        &["a = 2", "a = 3"],
        &["a = b"],
        &["a = a + 1"],
        &["c = (1; 2; 3)"],
        &["a 2"],
        &["a = 0,5"],
        &["h = 1/0", "a = h"],
    ];
    assert_snapshot!(cases.map(|constants| file(constants).unwrap_err().to_string()).join("\n\n"));
}
