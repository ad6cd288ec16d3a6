//! The latest values of the elementary functions, for each thread.
//!
//! Propagation mostly changes one variable at a time, and constraints often share a term such as `cos(x)`.
//! So most arguments have been seen just before.

use std::cell::Cell;

use boxshave_interval::{Interval, check_environment};

use crate::Unary;

const PLACES: usize = 512;

#[derive(Clone, Copy)]
struct Entry {
    function: Unary,
    argument: Interval,
    value: Interval,
}

thread_local! {
    static LATEST: [Cell<Entry>; PLACES] = const {
        [const { Cell::new(Entry { function: Unary::Sqr, argument: Interval::ZERO, value: Interval::ZERO }) }; PLACES]
    };
}

/// `function.value(argument)`
#[inline(always)]
pub(crate) fn value(function: Unary, argument: Interval) -> Interval {
    let bits = argument.lo().to_bits() ^ argument.hi().to_bits().rotate_left(29) ^ function as u64;
    let place = (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PLACES.ilog2())) as usize;
    let known = LATEST.with(|latest| latest[place].get());
    if known.function == function && known.argument == argument {
        known.value
    } else {
        compute(function, argument, place)
    }
}

#[inline(never)]
fn compute(function: Unary, argument: Interval, place: usize) -> Interval {
    let value = function.value(argument);
    // A value that was computed under other settings must not outlive them.
    if check_environment().is_ok() {
        LATEST.with(|latest| latest[place].set(Entry { function, argument, value }));
    }
    value
}
