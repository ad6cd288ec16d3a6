//! The floating-point settings that the arithmetic needs of each thread.

use std::fmt;

/// The calling thread's floating-point settings are not the default ones, so intervals computed on
/// it may miss their true values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnvironmentError(pub(crate) Departure);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Departure {
    FlushesToZero,
    RoundsOtherwise,
    #[cfg(target_arch = "x86_64")]
    Traps,
}

impl fmt::Display for EnvironmentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let habit = match self.0 {
            Departure::FlushesToZero => "flush tiny numbers to zero, as code built with -ffast-math asks",
            Departure::RoundsOtherwise => "round in another direction than to nearest",
            #[cfg(target_arch = "x86_64")]
            Departure::Traps => "trap floating-point exceptions",
        };
        write!(
            f,
            "this thread is set to {habit}, so no bound can be trusted: \
             restore the default floating-point environment before calling boxshave"
        )
    }
}

impl std::error::Error for EnvironmentError {}

/// Checks that the calling thread rounds to nearest and keeps subnormal numbers, as a Rust program
/// does unless foreign code has changed that. It takes a few nanoseconds, and changes nothing.
///
/// # Errors
/// If it does not.
#[inline]
pub fn check_environment() -> Result<(), EnvironmentError> {
    departure().map_or(Ok(()), |departure| Err(EnvironmentError(departure)))
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn departure() -> Option<Departure> {
    departure_of(crate::register::mxcsr())
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn departure_of(mxcsr: u32) -> Option<Departure> {
    const FLUSHING: u32 = 0x8040;
    const ROUNDING: u32 = 0x6000;
    const EXCEPTION_MASKS: u32 = 0x1f80;
    if mxcsr & FLUSHING != 0 {
        Some(Departure::FlushesToZero)
    } else if mxcsr & ROUNDING != 0 {
        Some(Departure::RoundsOtherwise)
    } else {
        (mxcsr & EXCEPTION_MASKS != EXCEPTION_MASKS).then_some(Departure::Traps)
    }
}

/// Without a register to read, the settings show in what sums come to.
#[cfg(not(target_arch = "x86_64"))]
fn departure() -> Option<Departure> {
    let sum = |a: f64, b: f64| (std::hint::black_box(a) + std::hint::black_box(b)).to_bits();
    if sum(f64::from_bits(1), f64::from_bits(1)) != 2 {
        return Some(Departure::FlushesToZero);
    }
    [1e-30, -1e-30]
        .iter()
        .any(|&tiny| sum(1.0, tiny) != 1_f64.to_bits())
        .then_some(Departure::RoundsOtherwise)
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn every_setting_but_the_default_is_refused() {
        assert_eq!(check_environment(), Ok(()));
        assert_eq!([0x1f80, 0x1fbf].map(departure_of), [None; 2]);
        assert_eq!([0x9f80, 0x1fc0].map(departure_of), [Some(Departure::FlushesToZero); 2]);
        assert_eq!([0x3f80, 0x5f80, 0x7f80].map(departure_of), [Some(Departure::RoundsOtherwise); 3]);
        assert_eq!([0x1f00, 0x1d80].map(departure_of), [Some(Departure::Traps); 2]);
    }

    #[test]
    fn arithmetic_leaves_the_settings_and_raises_no_needless_flag() {
        const OVERFLOW_FLAG: u32 = 0b1000;
        let before = crate::register::mxcsr();
        let third = std::hint::black_box(crate::Interval::ONE) / 3.0;
        std::hint::black_box(third * third);
        let kept = !0x3f | OVERFLOW_FLAG;
        assert_eq!(crate::register::mxcsr() & kept, before & kept);
    }
}
