//! How a function vanishes or grows, in elementary terms.

use boxshave_interval::Interval;

/// The form `factor * u^power * exp(rate * u) + logarithm * ln(u) + constant`, where `u` is the distance of a
/// function's last argument from `centre`.
///
/// Between 0 and 0.5, `gamma(x)` is unbounded, so its range says nothing about `x * gamma(x)`. But it is `1/x` times a
/// number from 0.88 to 1, and that bounds the product:
///
/// ```
/// # use boxshave_expr::Asymptote;
/// # use boxshave_interval::Interval;
/// let gamma = Asymptote::of_power(Interval::new(0.88, 1.0), -1.0);
/// assert!(gamma.at(0.25.into()).contains(3.6256));
/// ```
///
/// At each point of a box where the function is defined, its value must have this form for some numbers in these
/// intervals. The numbers may differ from point to point. A term whose coefficient is 0 is left out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Asymptote {
    /// The point from which `u` is measured.
    pub centre: f64,
    /// The coefficient of the first term.
    pub factor: Interval,
    /// The exponent of `u`.
    pub power: Interval,
    /// The coefficient of `u` in the exponential.
    pub rate: Interval,
    /// The coefficient of `ln(u)`.
    pub logarithm: Interval,
    /// The last term.
    pub constant: Interval,
}

impl Asymptote {
    /// `factor * u^power`.
    pub fn of_power(factor: impl Into<Interval>, power: impl Into<Interval>) -> Self {
        let (factor, power, zero) = (factor.into(), power.into(), Interval::ZERO);
        Self { centre: 0.0, factor, power, rate: zero, logarithm: zero, constant: zero }
    }

    /// `factor * ln(u)`.
    pub fn of_logarithm(factor: impl Into<Interval>) -> Self {
        Self { logarithm: factor.into(), ..Self::of_power(0.0, 0.0) }
    }

    /// Multiplies the first term by `exp(rate * u)`.
    #[must_use]
    pub fn times_exp(self, rate: impl Into<Interval>) -> Self {
        Self { rate: self.rate + rate.into(), ..self }
    }

    /// Adds a constant.
    #[must_use]
    pub fn plus(self, constant: impl Into<Interval>) -> Self {
        Self { constant: self.constant + constant.into(), ..self }
    }

    /// Measures `u` from this point, and not from 0.
    #[must_use]
    pub fn centred_at(self, centre: f64) -> Self {
        Self { centre, ..self }
    }

    /// Encloses its values where the last argument lies in `x`.
    pub fn at(self, x: Interval) -> Interval {
        let u = (x - self.centre).abs();
        let term = |factor: Interval, value| if factor == Interval::ZERO { factor } else { factor * value };
        let power = if self.power == Interval::ZERO { Interval::ONE } else { u.pow(self.power) };
        term(self.factor, power * (self.rate * u).exp()) + term(self.logarithm, u.ln()) + self.constant
    }
}
