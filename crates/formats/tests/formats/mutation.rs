//! Damaged models give a model or a placed error, and never a panic.

use boxshave_formats::Format::{self, Minibex, RealPaver};
use boxshave_formats::Reader;
use fastrand::Rng;

use crate::support::*;

const ROUNDS: usize = 10_000;
const FRAGMENTS: &str = "( ) [ ] { } , ; : ' | - ^ * / < > = -> # // /* \r \n \t . 0 1 -1 0.1 1e400 1e-400 1e18 \
    oo +inf pi in end for sum diff integer table p q g a m (1,2) (1;2) [0,1] [-oo,oo] 1/0 − é 漢 \u{301} \0 \
    .. .* np. θ π not and or <=";

/// Cuts text into runs of letters or digits, and single other bytes.
fn pieces(text: &str) -> Vec<&[u8]> {
    text.as_bytes().chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()).collect()
}

fn mutate(seed: &str, random: &mut Rng) -> Vec<u8> {
    let fragments: Vec<_> = FRAGMENTS.split(' ').map(str::as_bytes).collect();
    let mut pieces = pieces(seed);
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        let fragment = fragments[random.usize(..fragments.len())];
        match random.u8(..9) {
            0 => pieces.truncate(at + 1),
            1 => pieces[at] = b"",
            2 => pieces[at] = b"\xe9",
            3 => pieces.swap(at, other),
            4 | 5 => pieces.insert(at, fragment),
            _ => pieces[at] = fragment,
        }
    }
    pieces.concat()
}

fn survive(format: Format, seed: &str) {
    read(format, seed);
    let mut random = Rng::with_seed(2026);
    let mut accepted = 0;
    for round in 0..ROUNDS {
        let bytes = mutate(seed, &mut random);
        let reader = if round % 4 == 0 { Reader::new() } else { Reader::new().format(format) };
        match reader.read_bytes("model", &bytes) {
            Ok(parsed) => {
                accepted += 1;
                // It may have no solution, but the engine must find it valid.
                _ = propagator(parsed.model()).propagate();
                assert!(parsed.warnings().iter().all(|it| it.to_string().contains(it.message())));
            }
            Err(error) => {
                let place = format!("model:{}:{}", error.line().unwrap(), error.column().unwrap());
                assert!(error.to_string().contains(&place), "{error}");
            }
        }
    }
    assert!((ROUNDS / 100..ROUNDS / 2).contains(&accepted), "{accepted} mutants were accepted");
}

#[test]
fn minibex_survives_mutation() {
    survive(Minibex, include_str!("../seeds/everything.bch"));
}

#[test]
fn realpaver_survives_mutation() {
    survive(RealPaver, include_str!("../seeds/everything.rp"));
}

#[test]
fn loose_equations_survive_mutation() {
    let seeds = [
        "not (0 <= np.sin(θ) < a or |x.^2| in [0, 1]) and integer(k*p), x - t, x != 2**θ**a'",
        "k integer in [0, a]",
        "a = 2*pi",
        "p in [0, a]",
    ];
    let (mut random, mut accepted) = (Rng::with_seed(2026), 0);
    for round in 0..ROUNDS {
        let mut texts = seeds.map(str::to_owned);
        texts[round % 4] = String::from_utf8_lossy(&mutate(seeds[round % 4], &mut random)).into_owned();
        let [equation, variable, constant, quantifier] = texts;
        match Reader::new().constant(constant).exists(quantifier).read_equations(&[equation], &[variable]) {
            Ok(parsed) => accepted += usize::from(propagator(parsed.model()).propagate().is_ok()),
            Err(error) => assert!(error.to_string().starts_with("error: "), "{error}"),
        }
    }
    assert!((ROUNDS / 100..ROUNDS / 2).contains(&accepted), "{accepted} mutants were accepted");
}
