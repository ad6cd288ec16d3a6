//! The steps that have no form in lanes, one lane after the other.

use boxshave_expr::Function;
use boxshave_interval::{Interval, Simd};

use super::bounds::{Bounds, LANES};
use super::revise::Place;

type Arguments = [[Interval; Function::MOST_ARGUMENTS]; LANES];

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Power(i32),
    Function(Function),
}

#[derive(Clone)]
pub(super) struct Scalar {
    pub(super) kind: Kind,
    pub(super) operands: Box<[Place]>,
}

/// The lanes whose bits are set.
#[inline(always)]
pub(super) fn each_lane(lanes: u8) -> impl Iterator<Item = usize> {
    (0..LANES).filter(move |lane| lanes >> lane & 1 == 1)
}

impl Scalar {
    #[inline(always)]
    fn arguments<S: Simd>(&self, values: &[Bounds<S>]) -> Arguments {
        let mut arguments = [[Interval::ZERO; Function::MOST_ARGUMENTS]; LANES];
        for (position, &place) in self.operands.iter().enumerate() {
            arguments
                .iter_mut()
                .zip(values[place as usize].unpack())
                .for_each(|(of_lane, x)| of_lane[position] = x);
        }
        arguments
    }

    /// A lane in which it has no value dies.
    #[inline(always)]
    pub(super) fn value<S: Simd>(&self, values: &[Bounds<S>], alive: &mut u8) -> Bounds<S> {
        Bounds::pack(self.value_of_each(&self.arguments(values), alive))
    }

    #[inline(never)]
    fn value_of_each(&self, arguments: &Arguments, alive: &mut u8) -> [Interval; LANES] {
        let (mut results, count) = ([Interval::ZERO; LANES], self.operands.len());
        let mut last: Option<(&[Interval], Interval)> = None;
        for lane in each_lane(*alive) {
            let arguments = &arguments[lane][..count];
            let value = match (self.kind, last) {
                (_, Some((known, value))) if known == arguments => value,
                (Kind::Power(exponent), _) => arguments[0].powi(exponent),
                (Kind::Function(function), _) => function.value(arguments),
            };
            (results[lane], last) =
                (if value.is_empty() { Interval::ZERO } else { value }, Some((arguments, value)));
            *alive &= !(u8::from(value.is_empty()) << lane);
        }
        results
    }

    /// Narrows the operands to where the value, which was `forward`, may be `result`.
    #[inline(always)]
    pub(super) fn reverse<S: Simd>(
        &self,
        result: Bounds<S>,
        forward: Bounds<S>,
        values: &mut [Bounds<S>],
        alive: u8,
    ) {
        let mut arguments = self.arguments(values);
        self.reverse_each(result.unpack(), result.narrower_than(forward), &mut arguments, alive);
        for (position, &place) in self.operands.iter().enumerate() {
            let narrowed = Bounds::pack(arguments.map(|of_lane| of_lane[position]));
            values[place as usize] = values[place as usize].intersect(narrowed);
        }
    }

    #[inline(never)]
    fn reverse_each(&self, results: [Interval; LANES], narrowed: u8, arguments: &mut Arguments, alive: u8) {
        for lane in each_lane(alive) {
            let (result, arguments) = (results[lane], &mut arguments[lane][..self.operands.len()]);
            match self.kind {
                Kind::Power(exponent) => arguments[0] = result.powi_rev(arguments[0], exponent),
                // Where it is undefined, it narrows its arguments even if its result has stayed.
                Kind::Function(function)
                    if narrowed >> lane & 1 == 0 && function.is_continuous(arguments, result) => {}
                Kind::Function(function) => function.reverse(result, arguments),
            }
        }
    }
}
