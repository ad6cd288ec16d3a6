//! Reverse operations: `result.f_rev(x)` encloses the points of `x` that `f` takes into `result`.

use crate::elementary::HALF_PI;
use crate::{Interval, Lanes};

impl Interval {
    /// The numbers whose product with a number of `divisor` lies in `self`, as two intervals in
    /// order. The second is empty if one suffices. If both hold 0, that is all the reals.
    #[inline]
    pub fn div_pieces(self, divisor: Self) -> [Self; 2] {
        if self.contains(0.0) && divisor.contains(0.0) {
            return [Self::ENTIRE, Self::EMPTY];
        }
        if !Self::ZERO.is_interior(divisor) {
            return [self / divisor, Self::EMPTY];
        }
        let by_negative = self / divisor.intersect(Self::NON_POSITIVE);
        let by_positive = self / divisor.intersect(Self::NON_NEGATIVE);
        if self.lo() > 0.0 { [by_negative, by_positive] } else { [by_positive, by_negative] }
    }

    /// The points of `x` whose product with a number of `factor` lies in `self`.
    #[inline(always)]
    pub fn mul_rev(self, factor: Self, x: Self) -> Self {
        if factor.zero_mask() == 0 {
            x.intersect(self / factor)
        } else if self.zero_mask() != 0 {
            x
        } else {
            x.meet_either(self.div_pieces(factor))
        }
    }

    #[inline(always)]
    fn meet_either(self, [first, second]: [Self; 2]) -> Self {
        self.intersect(first).hull(self.intersect(second))
    }

    /// The reverse of [`abs`](Self::abs).
    #[inline(always)]
    pub fn abs_rev(self, x: Self) -> Self {
        let magnitudes = self.intersect(Self::NON_NEGATIVE);
        x.meet_either([-magnitudes, magnitudes])
    }

    /// The reverse of [`sqr`](Self::sqr).
    #[inline(always)]
    pub fn sqr_rev(self, x: Self) -> Self {
        let roots = self.sqrt();
        x.meet_either([-roots, roots])
    }

    /// The reverse of [`sqrt`](Self::sqrt).
    pub fn sqrt_rev(self, x: Self) -> Self {
        x.intersect(self.intersect(Self::NON_NEGATIVE).sqr())
    }

    /// The reverse of [`powi`](Self::powi).
    pub fn powi_rev(self, x: Self, exponent: i32) -> Self {
        let degree = exponent.unsigned_abs();
        let reverse = |powers: Self| match degree % 2 {
            0 => powers.sqrt().root(degree / 2).abs_rev(x),
            _ => x.intersect(powers.root(degree)),
        };
        match exponent {
            1.. => reverse(self),
            0 if self.contains(1.0) => x,
            0 => Self::EMPTY,
            _ => Self::ONE.div_pieces(self).map(reverse).into_iter().fold(Self::EMPTY, Self::hull),
        }
    }

    /// The real root, of the part that is not negative if the degree is even.
    fn root(self, degree: u32) -> Self {
        match degree {
            _ if degree == 1 || self.is_empty() => self,
            _ if degree.is_multiple_of(2) => self.sqrt().root(degree / 2),
            _ => Self::new(-odd_root_up(-self.lo(), degree), odd_root_up(self.hi(), degree)),
        }
    }

    /// The points of `base` that [`pow`](Self::pow) takes into `self` with some of `exponent`.
    pub fn pow_rev_base(self, exponent: Self, base: Self) -> Self {
        let positive = self.ln().mul_rev(exponent, base.ln()).exp();
        let zero = if self.contains(0.0) && exponent.hi() > 0.0 { Self::ZERO } else { Self::EMPTY };
        base.meet_either([zero, positive])
    }

    /// The points of `exponent` with which [`pow`](Self::pow) takes some of `base` into `self`.
    pub fn pow_rev_exponent(self, base: Self, exponent: Self) -> Self {
        let of_zero = if self.contains(0.0) && base.contains(0.0) { Self::NON_NEGATIVE } else { Self::EMPTY };
        exponent.meet_either([of_zero, self.ln().mul_rev(base.ln(), exponent)])
    }

    /// The reverse of [`exp`](Self::exp).
    pub fn exp_rev(self, x: Self) -> Self {
        x.intersect(self.ln())
    }

    /// The reverse of [`ln`](Self::ln).
    pub fn ln_rev(self, x: Self) -> Self {
        x.intersect(self.exp())
    }

    /// The reverse of [`asin`](Self::asin).
    pub fn asin_rev(self, x: Self) -> Self {
        x.intersect(self.intersect(HALF_PI.hull(-HALF_PI)).sin())
    }

    /// The reverse of [`acos`](Self::acos).
    pub fn acos_rev(self, x: Self) -> Self {
        x.intersect(self.intersect(Self::PI.hull(Self::ZERO)).cos())
    }

    /// The reverse of [`atan`](Self::atan).
    pub fn atan_rev(self, x: Self) -> Self {
        // The floats strictly inside (-π/2, π/2) end here.
        let last = HALF_PI.lo();
        if self.lo() > last || self.hi() < -last {
            return Self::EMPTY;
        }
        let lo = if self.lo() < -last { f64::NEG_INFINITY } else { Self::point(self.lo()).tan().lo() };
        let hi = if self.hi() > last { f64::INFINITY } else { Self::point(self.hi()).tan().hi() };
        x.intersect(Self::new(lo, hi))
    }

    /// The reverse of [`sinh`](Self::sinh).
    pub fn sinh_rev(self, x: Self) -> Self {
        x.intersect(self.asinh())
    }

    /// The reverse of [`cosh`](Self::cosh).
    pub fn cosh_rev(self, x: Self) -> Self {
        self.acosh().abs_rev(x)
    }

    /// The reverse of [`tanh`](Self::tanh).
    pub fn tanh_rev(self, x: Self) -> Self {
        x.intersect(self.atanh())
    }

    /// The reverse of [`asinh`](Self::asinh).
    pub fn asinh_rev(self, x: Self) -> Self {
        x.intersect(self.sinh())
    }

    /// The reverse of [`acosh`](Self::acosh).
    pub fn acosh_rev(self, x: Self) -> Self {
        x.intersect(self.intersect(Self::NON_NEGATIVE).cosh())
    }

    /// The reverse of [`atanh`](Self::atanh).
    pub fn atanh_rev(self, x: Self) -> Self {
        x.intersect(self.tanh())
    }

    /// The points of `y` whose [`atan2`](Self::atan2) with some of `x` lies in `self`.
    pub fn atan2_rev_y(self, x: Self, y: Self) -> Self {
        let angles = self.intersect(Self::PI.hull(-Self::PI));
        polar(angles.sin(), angles.cos(), x, y)
    }

    /// The points of `x` with which the [`atan2`](Self::atan2) of some of `y` lies in `self`.
    pub fn atan2_rev_x(self, y: Self, x: Self) -> Self {
        let angles = self.intersect(Self::PI.hull(-Self::PI));
        polar(angles.cos(), angles.sin(), y, x)
    }

    /// The reverse of [`sign`](Self::sign).
    pub fn sign_rev(self, x: Self) -> Self {
        let signs = [
            (-1.0, x.lo() < 0.0, Self::NON_POSITIVE),
            (0.0, true, Self::ZERO),
            (1.0, x.hi() > 0.0, Self::NON_NEGATIVE),
        ];
        let possible = signs.into_iter().filter(|&(sign, occurs, _)| occurs && self.contains(sign));
        possible.map(|(.., side)| x.intersect(side)).fold(Self::EMPTY, Self::hull)
    }

    /// The reverse of [`floor`](Self::floor).
    pub fn floor_rev(self, x: Self) -> Self {
        x.intersect(self.intersect(x.floor()).integers() + Self::new(0.0, 1.0))
    }

    /// The reverse of [`ceil`](Self::ceil).
    pub fn ceil_rev(self, x: Self) -> Self {
        -(-self).floor_rev(-x)
    }

    /// The points of `x` whose [`max`](Self::max) with some of `other` lies in `self`.
    pub fn max_rev(self, other: Self, x: Self) -> Self {
        if self.is_empty() || other.lo() > self.hi() || other.is_empty() {
            Self::EMPTY
        } else if other.overlaps(self) {
            x.intersect((..=self.hi()).into())
        } else {
            x.intersect(self)
        }
    }

    /// The points of `x` whose [`min`](Self::min) with some of `other` lies in `self`.
    pub fn min_rev(self, other: Self, x: Self) -> Self {
        -(-self).max_rev(-other, -x)
    }
}

/// Narrows `wanted = r * along`, given `other = r * across` for the same radius `r`.
fn polar(along: Interval, across: Interval, other: Interval, wanted: Interval) -> Interval {
    let radius = other.mul_rev(across, (wanted.sqr() + other.sqr()).sqrt());
    wanted.intersect(radius * along)
}

/// An upper bound on the root of odd degree: an estimate, raised until its power is checked.
fn odd_root_up(x: f64, degree: u32) -> f64 {
    if x == 0.0 || x.is_infinite() {
        return x;
    }
    let mut root = match degree {
        3 => pxfm::f_cbrt(x),
        _ => pxfm::f_pow(x.abs(), 1.0 / f64::from(degree)).copysign(x),
    };
    let mut step = root.abs() * f64::EPSILON;
    while Interval::point(root).powi(degree as i32).lo() < x {
        (root, step) = (root + step, 2.0 * step);
    }
    root
}
