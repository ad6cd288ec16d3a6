//! Four intervals at once, without branches.
//!
//! Each operation rounds to nearest and then moves its bounds out by more than it can have erred. That is a
//! few floats looser than `Interval`, and several times cheaper. Operands must be within [`LARGEST`]. A lane
//! that is empty has no solution to lose, so it may come out as anything.

use boxshave_interval::{Interval, Quad, Simd};

pub(crate) const LANES: usize = 4;
/// No product of two such numbers overflows.
pub(super) const LARGEST: f64 = 1e150;
/// It covers underflow, and its square is no subnormal number, which would be slow.
pub(super) const TINY: f64 = 1e-150;
/// Up to this degree, four Newton steps find a root to a dozen digits.
pub(super) const HIGHEST_DEGREE: i32 = 8;

/// Upper bounds on `-x` and on `x`.
#[derive(Clone, Copy)]
pub(super) struct Bounds<S>(pub(super) [Quad<S>; 2]);

/// An upper bound on a number that came out as `x` after so many roundings.
#[inline(always)]
fn up<S: Simd>(x: Quad<S>, roundings: u32) -> Quad<S> {
    x + (x.abs() * (f64::from(roundings) * f64::EPSILON) + TINY)
}

/// A positive power, with fewer roundings than the exponent.
#[inline(always)]
fn power<S: Simd>(x: Quad<S>, exponent: u32) -> Quad<S> {
    let mut power = x;
    for _ in 1..exponent {
        power = power * x;
    }
    power
}

impl<S: Simd> From<Interval> for Bounds<S> {
    #[inline(always)]
    fn from(x: Interval) -> Self {
        Self([(-x.lo()).into(), x.hi().into()])
    }
}

impl<S: Simd> Bounds<S> {
    #[inline(always)]
    pub(super) fn pack([a, b, c, d]: [Interval; LANES]) -> Self {
        Self([[-a.lo(), -b.lo(), -c.lo(), -d.lo()].into(), [a.hi(), b.hi(), c.hi(), d.hi()].into()])
    }

    #[inline(always)]
    pub(super) fn unpack(self) -> [Interval; LANES] {
        let (lo, hi) = ((-self.0[0]).to_array(), self.0[1].to_array());
        [0, 1, 2, 3].map(|lane| Interval::new(lo[lane], hi[lane]))
    }

    /// It is negative in an empty lane.
    #[inline(always)]
    pub(super) fn width(self) -> Quad<S> {
        self.0[0] + self.0[1]
    }

    #[inline(always)]
    pub(super) fn magnitude(self) -> Quad<S> {
        self.0[0].max(self.0[1])
    }

    /// `largest`, raised to the magnitude. Overflow can leave one bound NaN, which must not hide the other.
    #[inline(always)]
    pub(super) fn raise(self, largest: Quad<S>) -> Quad<S> {
        largest.max(self.0[0]).max(self.0[1])
    }

    /// The lanes that are narrower than in `other`, which holds them.
    #[inline(always)]
    pub(super) fn narrower_than(self, other: Self) -> u8 {
        (self.0[0] - other.0[0]).min(self.0[1] - other.0[1]).below(0.0)
    }

    #[inline(always)]
    pub(super) fn intersect(self, other: Self) -> Self {
        Self([self.0[0].min(other.0[0]), self.0[1].min(other.0[1])])
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    #[inline(always)]
    pub(super) fn times(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.0, other.0);
        let (minus_ac, minus_bd, ad, bc) = (-(a * c), -(b * d), a * d, b * c);
        let lower = minus_ac.max(minus_bd).max(ad.max(bc));
        let upper = (-minus_ac.min(minus_bd)).max(-ad.min(bc));
        Self([up(lower, 1), up(upper, 1)])
    }

    /// It is unbounded in a lane that comes near 0.
    #[inline(always)]
    pub(super) fn reciprocal(self) -> Self {
        let ([minus_lo, hi], one, infinity) = (self.0, Quad::from(1.0), Quad::from(f64::INFINITY));
        let clearance = minus_lo.min(hi);
        Self([
            clearance.if_below(-TINY, up(-(one / hi), 1), infinity),
            clearance.if_below(-TINY, up(-(one / minus_lo), 1), infinity),
        ])
    }

    /// The points whose product with some number of `factor` lies in `product`.
    #[inline(always)]
    pub(super) fn factor_of(self, product: Self, factor: Self) -> Self {
        Self([last_factor(self.0[0], product, factor.negated()), last_factor(self.0[1], product, factor)])
    }

    #[inline(always)]
    pub(super) fn power(self, exponent: u32) -> Self {
        let [minus_lo, hi] = self.0;
        if exponent % 2 == 1 {
            return Self([up(power(minus_lo, exponent), exponent), up(power(hi, exponent), exponent)]);
        }
        let least = power(minus_lo.min(hi).min(0.0), exponent);
        Self([up(-least, exponent).min(0.0), up(power(self.magnitude(), exponent), exponent)])
    }

    /// The points whose power lies in `powers`, which is not negative if the exponent is even.
    #[inline(always)]
    pub(super) fn root_of(self, powers: Self, exponent: u32) -> Self {
        let roots = Self([root_up(powers.0[0], exponent), root_up(powers.0[1], exponent)]);
        if exponent % 2 == 1 {
            return self.intersect(roots);
        }
        let [minus_inner, outer] = roots.0;
        // A bound in the gap between the two branches falls back to the other branch.
        let [a, b] = self.0;
        Self([
            a.min(a.if_below(-minus_inner, minus_inner, outer)),
            b.min(b.if_below(-minus_inner, minus_inner, outer)),
        ])
    }
}

/// The greatest number up to `x` that some number of `factor` takes into `product`, or an upper bound on it.
#[inline(always)]
fn last_factor<S: Simd>(x: Quad<S>, product: Bounds<S>, factor: Bounds<S>) -> Quad<S> {
    let ([least, most], [lo, hi]) = ([-product.0[0], product.0[1]], [-factor.0[0], factor.0[1]]);
    // Rounding is monotone, so a product that comes out beyond a float does lie beyond it.
    let (lowest, highest) = ((x * lo).min(x * hi), (x * lo).max(x * hi));
    // If `x` misses, the way down first meets the bound that it missed, or nothing at all.
    let missed = most.if_below(lowest, most, least);
    let entry = x.min(up(missed / missed.if_below(0.0, hi, lo), 1));
    most.if_below(lowest, entry, highest.if_below(least, entry, x))
}

/// An upper bound on the root of `|x|`, taken with the sign of `x`.
#[inline(always)]
fn root_up<S: Simd>(x: Quad<S>, degree: u32) -> Quad<S> {
    let size = x.abs().max(TINY);
    let (above, below) = if degree == 2 {
        (size.sqrt(), size.sqrt())
    } else {
        // From any guess, a Newton step is a mean whose geometric kin is the root, so it lands above that.
        let share = 1.0 / f64::from(degree);
        let mut root = size.rough_power(share);
        for _ in 0..4 {
            root = (root * f64::from(degree - 1) + size / power(root, degree - 1)) * share;
        }
        root = up(root, degree + 4);
        (root, size / power(root, degree - 1))
    };
    up(x.if_below(-TINY, -below, above), degree)
}
