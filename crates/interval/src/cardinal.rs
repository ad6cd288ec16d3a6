//! Quotients with a removable singularity at 0, and their derivatives.

use crate::Interval;

/// The least value of `sinc`, rounded down.
const SINC_TROUGH: f64 = -0.2173;

impl Interval {
    /// `sin(x)/x`, which is 1 at 0.
    pub fn sinc(self) -> Self {
        let at = |x: f64| if x == 0.0 { Self::ONE } else { Self::point(x).sin() / x };
        let near = self.abs().intersect((..=3.0).into());
        let far = self.abs().intersect((3.0..).into());
        // It falls on [0, 3].
        let values = at(near.lo()).hull(at(near.hi())).hull(far.sin() / far);
        values.intersect(Self::new(SINC_TROUGH, 1.0))
    }

    /// The derivative of [`sinc`](Self::sinc).
    pub fn sinc_derivative(self) -> Self {
        // The second derivative at t lies in [-1/3, -1/3 + t²/10].
        let curvature = self.hull(Self::ZERO).sqr() / 10.0 - Self::ONE / 3.0;
        let near = (self * curvature).intersect(Self::new(-0.5, 0.5));
        if self.contains(0.0) { near } else { near.intersect((self.cos() - self.sinc()) / self) }
    }

    /// `atanh(x)/x`, which is 1 at 0, on the part strictly between -1 and 1.
    pub fn atanhc(self) -> Self {
        1.0 + self.sqr() * self.atanhccc()
    }

    /// The derivative of [`atanhc`](Self::atanhc).
    pub fn atanhc_derivative(self) -> Self {
        self * (self.atanh_derivative() - self.atanhccc())
    }

    /// `(atanh(x) - x)/x³`, which is 1/3 at 0, on the part strictly between -1 and 1.
    pub fn atanhccc(self) -> Self {
        if self.is_empty() || self.mig() >= 1.0 {
            return Self::EMPTY;
        }
        let hi = if self.mag() < 1.0 { atanhccc_at(self.mag()).hi() } else { f64::INFINITY };
        Self::new(atanhccc_at(self.mig()).lo(), hi)
    }

    /// The derivative of [`atanhccc`](Self::atanhccc).
    pub fn atanhccc_derivative(self) -> Self {
        // The series is x (2/5 + 4/7 x² + ...), with every coefficient under 1.
        let tail = (self.sqr() * self.atanh_derivative()).hull(Self::ZERO);
        let near = self * (Self::point(2.0) / 5.0 + tail);
        if self.contains(0.0) {
            near
        } else {
            near.intersect((self.atanh_derivative() - 3.0 * self.atanhccc()) / self)
        }
    }

    fn atanh_derivative(self) -> Self {
        (1.0 - self.sqr()).intersect(Self::NON_NEGATIVE).recip()
    }
}

/// For `x` in [0, 1). The quotient cancels near 0, so there it is the sum of x²ᵏ/(2k + 3).
fn atanhccc_at(x: f64) -> Interval {
    let x = Interval::point(x);
    if x.hi() > 0.25 {
        return (x.atanh() - x) / x.powi(3);
    }
    let rest = Interval::new(0.0, 1.0);
    (0..14).rev().fold(rest, |sum, k| Interval::from(2 * k + 3).recip() + x.sqr() * sum)
}
