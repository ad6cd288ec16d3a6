//! The latest values and slopes of the elementary functions, for each thread.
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
    is_slope: bool,
    argument: Interval,
    result: Interval,
}

const FIRST_ENTRY: Entry =
    Entry { function: Unary::Sqr, is_slope: false, argument: Interval::ZERO, result: Interval::ZERO };

thread_local! {
    static LATEST: [Cell<Entry>; PLACES] = const { [const { Cell::new(FIRST_ENTRY) }; PLACES] };
}

/// `function.value(argument)`
#[inline(always)]
pub(crate) fn value(function: Unary, argument: Interval) -> Interval {
    look_up(function, false, argument)
}

/// `function.derivative(argument, value(function, argument))`
#[inline(always)]
pub(crate) fn slope(function: Unary, argument: Interval) -> Interval {
    look_up(function, true, argument)
}

#[inline(always)]
fn look_up(function: Unary, is_slope: bool, argument: Interval) -> Interval {
    let bits = argument.lo().to_bits()
        ^ argument.hi().to_bits().rotate_left(29)
        ^ (2 * function as u64 + u64::from(is_slope));
    let place = (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PLACES.ilog2())) as usize;
    let known = LATEST.with(|latest| latest[place].get());
    if (known.function, known.is_slope) == (function, is_slope) && known.argument == argument {
        known.result
    } else {
        compute(function, is_slope, argument, place)
    }
}

#[inline(never)]
fn compute(function: Unary, is_slope: bool, argument: Interval, place: usize) -> Interval {
    let result = if is_slope {
        function.derivative(argument, value(function, argument))
    } else {
        function.value(argument)
    };
    // A result that was computed under other settings must not outlive them.
    if check_environment().is_ok() {
        LATEST.with(|latest| latest[place].set(Entry { function, is_slope, argument, result }));
    }
    result
}
