//! The ITF1788 test vectors for IEEE 1788, read in place from `../shared/itf1788`.

use std::collections::BTreeMap;
use std::fs;

use boxshave_interval::{Form, Interval};

use crate::forms::{BINARY, Call, UNARY, available};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/itf1788");
const TIGHTEST: &str =
    "neg add sub mul div recip sqr sqrt abs sign floor ceil min max intersect hull absRev mulRevToPair";

/// Cases whose published result is too wide, with the true one: a base in [1/4, 1] reaches 2 only
/// under an exponent of -1/2 or less.
const CORRECTIONS: [(&str, &str); 2] = [
    ("powRev2 [0.25, 0.5] [2.0, infinity] [entire]", "[-infinity, -0.5]"),
    ("powRev2 [0.25, 1.0] [2.0, infinity] [entire]", "[-infinity, -0.5]"),
];

type Operation = Box<dyn Fn([Interval; 3]) -> Interval>;

/// A decimal or hexadecimal float, to nearest.
fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, hex)) = text.split_once("0x") else { return text.parse().expect(&text) };
    let (mantissa, exponent) = hex.split_once('p').unwrap();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let integer = u128::from_str_radix(&[whole, fraction].concat(), 16).unwrap() as f64;
    let exponent = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    let magnitude = integer * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2);
    if sign == "-" { -magnitude } else { magnitude }
}

/// The intervals of one side of a case, and the words after them.
fn operands(mut text: &str) -> (Vec<Interval>, Vec<&str>) {
    let mut intervals = Vec::new();
    while let Some((inside, rest)) = text.split_once(']') {
        intervals.push(match inside.trim().trim_start_matches('[') {
            "empty" => Interval::EMPTY,
            "entire" => Interval::ENTIRE,
            bounds => bounds.split_once(',').map(|(lo, hi)| Interval::new(number(lo), number(hi))).unwrap(),
        });
        text = rest;
    }
    (intervals, text.split_whitespace().collect())
}

/// An operation that gives numbers, with 1 for true.
fn measure(name: &str, [x, y, _]: [Interval; 3]) -> Option<Vec<f64>> {
    Some(vec![match name {
        "inf" => x.lo(),
        "sup" => x.hi(),
        "mid" => x.mid(),
        "rad" => x.radius(),
        "midRad" => return Some(vec![x.mid(), x.radius()]),
        "wid" => x.width(),
        "mag" => x.mag(),
        "mig" => x.mig(),
        "isEmpty" => x.is_empty().into(),
        "isEntire" => (x == Interval::ENTIRE).into(),
        "equal" => (x == y).into(),
        "subset" => x.is_subset(y).into(),
        "interior" => x.is_interior(y).into(),
        "disjoint" => (!x.overlaps(y)).into(),
        _ => return None,
    }])
}

/// An operation that gives intervals, for the result with this index.
fn operation(name: &str, exponent: i32, index: usize) -> Option<Operation> {
    if let Some(&(_, f)) = UNARY.iter().find(|entry| entry.0 == name) {
        return Some(Box::new(move |[x, ..]| f(x)));
    }
    if let Some(&(_, f)) = BINARY.iter().find(|entry| entry.0 == name) {
        return Some(Box::new(move |[x, y, _]| f(x, y)));
    }
    Some(match name {
        "neg" | "powi" | "intersect" | "hull" => Box::new(|_| unreachable!("it has a vector form")),
        "exp2" => Box::new(|[x, ..]| boxshave_functions::exp2(x)),
        "log2" => Box::new(|[x, ..]| boxshave_functions::log2(x)),
        "log10" => Box::new(|[x, ..]| boxshave_functions::log10(x)),
        "roundTiesToAway" => Box::new(|[x, ..]| boxshave_functions::round(x)),
        "absRev" => Box::new(|[c, x, _]| c.abs_rev(x)),
        "sqrRev" => Box::new(|[c, x, _]| c.sqr_rev(x)),
        "sinRev" => Box::new(|[c, x, _]| c.sin_rev(x)),
        "cosRev" => Box::new(|[c, x, _]| c.cos_rev(x)),
        "tanRev" => Box::new(|[c, x, _]| c.tan_rev(x)),
        "coshRev" => Box::new(|[c, x, _]| c.cosh_rev(x)),
        "pownRev" => Box::new(move |[c, x, _]| c.powi_rev(x, exponent)),
        "mulRev" => Box::new(|[b, c, x]| c.mul_rev(b, x)),
        "mulRevToPair" => Box::new(move |[b, c, _]| c.div_pieces(b)[index]),
        "powRev1" => Box::new(|[b, c, x]| c.pow_rev_base(b, x)),
        "powRev2" => Box::new(|[a, c, x]| c.pow_rev_exponent(a, x)),
        _ => return None,
    })
}

/// The faults that a case shows, or `None` if the operation is not offered.
fn run(name: &str, arguments: &str, results: &str) -> Option<Vec<String>> {
    let name = match name {
        "log" => "ln",
        "pown" => "powi",
        "intersection" => "intersect",
        "convexHull" => "hull",
        _ => name.trim_end_matches("Bin").trim_end_matches("Ten"),
    };
    let ((intervals, integer), (expected, words)) = (operands(arguments), operands(results));
    let arguments = [0, 1, 2].map(|index| intervals.get(index).copied().unwrap_or(Interval::ENTIRE));
    if expected.is_empty() {
        let wanted = words.iter().map(|word| word.parse::<bool>().map_or_else(|_| number(word), f64::from));
        let differs = |(got, wanted): &(f64, f64)| got != wanted && !(got.is_nan() && wanted.is_nan());
        let faults = measure(name, arguments)?.into_iter().zip(wanted).filter(differs);
        return Some(faults.map(|(got, _)| format!("got {got:e}")).collect());
    }
    let exponent = integer.first().map_or(0, |word| word.parse().unwrap());
    let mut faults = Vec::new();
    for (index, &expected) in expected.iter().enumerate() {
        let call = Call { name, exponent, lanes: [arguments; 2], scalar: &operation(name, exponent, index)? };
        for form in available() {
            let is_tightest = form != Form::F32 && TIGHTEST.split(' ').any(|tightest| tightest == name);
            let is_right =
                |&got: &Interval| if is_tightest { got == expected } else { expected.is_subset(got) };
            let wrong = call.run(form).into_iter().find(|got| !is_right(got));
            faults.extend(wrong.map(|got| format!("{form:?} gives {got:?} for {expected:?}")));
        }
    }
    Some(faults)
}

#[test]
fn every_form_encloses_every_expected_result() {
    let Ok(entries) = fs::read_dir(FOLDER) else {
        return println!("ITF1788: skipped, as ../shared/itf1788 is absent");
    };
    let paths = entries.map(|entry| entry.unwrap().path());
    let (mut ran, mut decorated, mut not_offered, mut faults) = (0, 0, BTreeMap::new(), Vec::new());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "itl")) {
        for line in fs::read_to_string(path).unwrap().lines() {
            let code = line.split("//").next().unwrap().trim();
            let Some((call, results)) = code.strip_suffix(';').and_then(|case| case.split_once('=')) else {
                continue;
            };
            let correction = CORRECTIONS.iter().find(|(case, _)| *case == call.trim());
            let results = correction.map_or(results, |(_, results)| results);
            let (name, arguments) = call.split_once(' ').unwrap();
            if code.contains("]_") || code.contains("[nai]") {
                decorated += 1;
            } else if let Some(found) = run(name, arguments, results) {
                ran += 1;
                faults.extend(found.first().map(|fault| format!("{code} {fault}")));
            } else {
                *not_offered.entry(name.to_owned()).or_insert(0) += 1;
            }
        }
    }
    println!("ITF1788: {ran} cases ran in {:?}", available().collect::<Vec<_>>());
    println!("  {} of them against a corrected result", CORRECTIONS.len());
    println!("  {decorated} skipped for decorations");
    println!("  {} skipped for operations not offered: {not_offered:?}", not_offered.values().sum::<u32>());
    assert!(ran > 0 && faults.is_empty(), "{} cases fail:\n{}", faults.len(), faults.join("\n"));
}
