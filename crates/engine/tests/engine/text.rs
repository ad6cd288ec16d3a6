//! The text form of strategies.

use boxshave_engine::{Ac3, Propagator, QueueOrder, Strategy, ac3, choose};
use boxshave_hc4::hc4;
use boxshave_vsbc::vsbc;
use fastrand::Rng;
use insta::assert_snapshot;

const TEXTS: [&str; 5] = [
    "hc4",
    "vsbc(arith=hybrid, switch=1e-7)",
    "fixpoint(seq(ac3(hc4, vsbc(arith=f32)), sbc), ratio=0.01)",
    "ac3(union(hc4, sbc), qinter(hc4, q=2), ratio=0.5, order=cheapest)",
    "switch(hc4, vsbc, width=inf)",
];

fn parse(text: &str) -> Strategy {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn text_prints_back() {
    for text in TEXTS {
        assert_eq!(parse(text).to_string(), text);
    }
    let loose = " ac3 (\n order = fifo , hc4( ) ,ratio=.50,\tvsbc, ) ";
    assert_eq!(parse(loose).to_string(), "ac3(hc4, vsbc, ratio=0.5, order=fifo)");
}

#[test]
fn typed_and_parsed_strategies_are_equal() {
    let typed = ac3([hc4(), vsbc()]).then(hc4()).then(vsbc()).fixpoint(0.01);
    assert_eq!(typed, parse("fixpoint(seq(ac3(hc4, vsbc), hc4, vsbc), ratio=0.01)"));
    assert_ne!(parse("seq(hc4, vsbc)"), parse("seq(vsbc, hc4)"));
}

#[test]
fn a_closure_has_no_text_and_equals_only_its_clones() {
    let chosen = || choose(|_| hc4());
    let ordered = || Ac3::default().order(QueueOrder::by(|_, _| 0.0)).of([hc4()]);
    for (strategy, twin, text) in
        [(chosen(), chosen(), "<choose>"), (ordered(), ordered(), "ac3(hc4, order=<closure>)")]
    {
        assert_eq!(strategy.to_string(), text);
        assert!(strategy == strategy.clone() && strategy != twin && text.parse::<Strategy>().is_err());
    }
}

#[test]
fn errors_point_at_the_fault_and_suggest() {
    let texts = [
        "",
        "vbsc",
        "HC4",
        "seq(hc4, fixpiont(sbc))",
        "vsbc(airth=f32)",
        "ac3(hc4, precision=2)",
        "seq(hc4, ratio=1)",
        "vsbc(arith=f23)",
        "ac3(hc4, order=random)",
        "ac3(hc4, ratio=much)",
        "ac3(hc4, ratio=1.5)",
        "ac3(hc4, ratio=NaN)",
        "ac3(hc4, ratio=0,5)",
        "qinter(hc4, q=-1)",
        "ac3(hc4, ratio=0.1, ratio=0.2)",
        "ac3(hc4, ratio=)",
        "seq",
        "hc4(sbc)",
        "fixpoint(hc4, sbc)",
        "switch(hc4)",
        "seq(hc4 sbc)",
        "seq(hc4",
        "seq(hc4,",
        "hc4, sbc",
        "seq(\u{a0}hc4,\n vsbç)",
    ];
    // Which names are listed depends on the tests that have registered theirs by now.
    let error = |text: &str| text.parse::<Strategy>().unwrap_err().to_string().replace(" unlisted,", "");
    assert_snapshot!(texts.map(error).join("\n\n"));
}

#[test]
fn deep_nesting_is_refused() {
    let nested =
        |depth: usize| format!("{}hc4{}", "seq(".repeat(depth), ")".repeat(depth)).parse::<Strategy>();
    assert!(nested(64).is_ok());
    assert_eq!(nested(100_000).unwrap_err().message(), "strategies nest at most 64 deep");
}

fn mutate(text: &mut Vec<char>, rng: &mut Rng) {
    const PIECES: [&str; 16] = [
        "(",
        ")",
        ",",
        "=",
        " ",
        "-",
        "0",
        "9",
        "e308",
        "é",
        "\0",
        "\u{2003}",
        "🦀",
        ", hc4",
        "seq(",
        ", ratio=0",
    ];
    let start = rng.usize(..=text.len());
    let span = start..(start + rng.usize(..4)).min(text.len());
    let new: Vec<char> = match rng.u8(..4) {
        0 => Vec::new(),
        1 => TEXTS[rng.usize(..TEXTS.len())].chars().skip(rng.usize(..20)).take(rng.usize(..40)).collect(),
        _ => PIECES[rng.usize(..PIECES.len())].chars().collect(),
    };
    text.splice(span, new);
}

#[test]
fn mutated_text_is_read_or_refused_in_good_order() {
    let (mut model, [x, y]) = crate::model();
    model.add((x * y + x).equals(4));
    let (mut rng, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let mut text: Vec<char> = TEXTS[rng.usize(..TEXTS.len())].chars().collect();
        (0..rng.usize(1..4)).for_each(|_| mutate(&mut text, &mut rng));
        let text = String::from_iter(text);
        match text.parse::<Strategy>() {
            Ok(strategy) => {
                assert_eq!(parse(&strategy.to_string()), strategy, "{text}");
                if let Ok(mut propagator) = Propagator::new(&model, &strategy) {
                    assert!(propagator.propagate().is_ok_and(|domains| domains[x].contains(2.0)), "{text}");
                    accepted += 1;
                }
            }
            Err(error) => {
                assert!(text.get(error.span()).is_some(), "{text}");
                assert_eq!(error.to_string().lines().count(), 3, "{text}");
            }
        }
    }
    assert!(accepted > 200, "{accepted}");
}
