//! Multiplies a polynomial tape out.

use boxshave_expr::{Slot, Step, Tape, Var};
use boxshave_interval::Interval;
use rustc_hash::FxHashMap;

use crate::tensor::Shape;

/// A tensor of more variables would have over a million entries.
const MOST_VARIABLES: usize = 20;
const HIGHEST_DEGREE: u16 = 100;

/// A bound on the degree of each variable, if the tape is a polynomial of moderate size.
pub(crate) fn degrees(tape: &Tape) -> Option<impl Iterator<Item = (Var, usize)>> {
    let count = Some(tape.variables().len()).filter(|count| (1..=MOST_VARIABLES).contains(count))?;
    let unit = |position| std::array::from_fn(|other| u16::from(other == position));
    let mut slots: Vec<[u16; MOST_VARIABLES]> = Vec::with_capacity(tape.slot_count());
    slots.extend((0..count).map(unit));
    for step in tape.steps() {
        let at = |slot: Slot| slots[slot as usize];
        let degrees = match *step {
            Step::Sum(sum) => tape.terms(&sum).iter().fold([0; MOST_VARIABLES], |most, term| {
                std::array::from_fn(|position| most[position].max(at(term.slot())[position]))
            }),
            Step::Mul(a, b) => std::array::from_fn(|position| at(a)[position] + at(b)[position]),
            Step::Sqr(x) => at(x).map(|degree| 2 * degree),
            // A sum over exponents writes such terms. Any other base might be costly to multiply out.
            Step::Powi(x, 0) if (x as usize) < count => [0; MOST_VARIABLES],
            Step::Powi(x, n @ 1..=100) => at(x).map(|degree| n as u16 * degree),
            _ => return None,
        };
        slots.push(degrees.iter().all(|&degree| degree <= HIGHEST_DEGREE).then_some(degrees)?);
    }
    Some(tape.variables().iter().copied().zip(slots[tape.outputs()[0] as usize].map(usize::from)))
}

/// Coefficients by their place in a tensor. Multiplying monomials adds their places.
pub(crate) type Terms = FxHashMap<usize, Interval>;

/// The coefficients of a tape whose [`degrees`] fit the shape.
pub(crate) fn expand(tape: &Tape, shape: &Shape) -> Terms {
    let single = |place: usize, coefficient: Interval| Terms::from_iter([(place, coefficient)]);
    let mut slots: Vec<Terms> =
        tape.variables().iter().map(|&var| single(shape.stride(var), Interval::ONE)).collect();
    for step in tape.steps() {
        let at = |slot: Slot| &slots[slot as usize];
        let terms = match *step {
            Step::Sum(sum) => {
                let mut total = single(0, sum.offset());
                for term in tape.terms(&sum) {
                    add_multiple(&mut total, (0, term.coefficient()), at(term.slot()));
                }
                total
            }
            Step::Mul(a, b) => product(at(a), at(b)),
            Step::Sqr(x) => product(at(x), at(x)),
            Step::Powi(_, 0) => single(0, Interval::ONE),
            Step::Powi(x, n) => (1..n).fold(at(x).clone(), |power, _| product(&power, at(x))),
            _ => unreachable!("`degrees` accepts no other step"),
        };
        slots.push(terms);
    }
    slots.swap_remove(tape.outputs()[0] as usize)
}

fn add_multiple(total: &mut Terms, (place, factor): (usize, Interval), terms: &Terms) {
    for (other, &coefficient) in terms {
        *total.entry(place + other).or_insert(Interval::ZERO) += factor * coefficient;
    }
}

fn product(a: &Terms, b: &Terms) -> Terms {
    let mut product = Terms::default();
    a.iter().for_each(|(&place, &factor)| add_multiple(&mut product, (place, factor), b));
    product
}
