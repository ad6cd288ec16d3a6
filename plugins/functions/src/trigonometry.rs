//! Reciprocal trigonometric functions, and those of degrees.

use boxshave_expr::register_function;
use boxshave_interval::Interval;

fn degree() -> Interval {
    Interval::PI / 180.0
}

/// The sine of `x + shift` degrees. Whole turns are taken off exactly, so that it is exact wherever it
/// is rational.
fn sine_of_degrees(x: Interval, shift: f64) -> Interval {
    if !x.is_bounded() || x.width() >= 360.0 {
        return Interval::new(-1.0, 1.0);
    }
    let start = Interval::point(x.lo() % 360.0) + shift;
    // From the nearest multiple of 180, the sine keeps its relative accuracy near a zero.
    let half_turns = (start.lo() / 180.0).round();
    let from_zero = Interval::point(x.lo() % 360.0) + (shift - 180.0 * half_turns);
    let angle = from_zero + Interval::new(0.0, x.width());
    let sign = if half_turns % 2.0 == 0.0 { 1.0 } else { -1.0 };
    sign * match angle.mag() {
        30.0 if angle.is_point() => 0.5 * angle.sign(),
        90.0 if angle.is_point() => angle.sign(),
        _ => (angle * degree()).sin(),
    }
}

register_function! {
    /// The sine of an angle in degrees.
    pub fn sind(x) -> value {
        enclosure: sine_of_degrees(x, 0.0),
        continuous: true,
        derivative: cosd(x) * degree(),
        reverse: value.sin_rev(x * degree()) / degree(),
        curvature: -value * degree().sqr(),
    }
}

register_function! {
    /// The cosine of an angle in degrees.
    pub fn cosd(x) -> value {
        enclosure: sine_of_degrees(x, 90.0),
        continuous: true,
        derivative: -sind(x) * degree(),
        reverse: value.cos_rev(x * degree()) / degree(),
        curvature: -value * degree().sqr(),
    }
}

register_function! {
    /// The tangent of an angle in degrees.
    pub fn tand(x) -> value { formula: sind(x) / cosd(x) }
}

register_function! {
    /// The cotangent.
    pub fn cot(x) -> value { formula: x.cos() / x.sin() }
}

register_function! {
    /// The secant.
    pub fn sec(x) -> value { formula: 1.0 / x.cos() }
}

register_function! {
    /// The cosecant.
    pub fn csc(x) -> value { formula: 1.0 / x.sin() }
}

register_function! {
    /// The hyperbolic cotangent.
    pub fn coth(x) -> value { formula: 1.0 / x.tanh() }
}
