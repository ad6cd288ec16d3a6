//! Checks that the clauses of a function's definition agree with each other, and with a reference.

use std::sync::Arc;

use boxshave_expr::{Evaluator, Expr, Function, Tape, Var};
use boxshave_interval::Interval;
use fastrand::Rng;

use crate::Failure;
use crate::soundness::panics;

type Reference = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// Checks the definition of a [`Function`] on random boxes, and on points inside them.
///
/// ```
/// use boxshave::prelude::*;
/// use boxshave_testkit::FunctionSoundness;
///
/// register_function! {
///     /// The cube, with a wrong derivative.
///     fn cube(x) -> value { enclosure: x.powi(3), continuous: true, derivative: 2.0 * x.sqr() }
/// }
///
/// let failure = FunctionSoundness::of(cube::FUNCTION).against(|x| x[0].powi(3)).check().unwrap_err();
/// assert!(failure.to_string().contains("slopes"));
/// ```
#[derive(Clone)]
#[must_use = "nothing runs until `check` is called"]
pub struct FunctionSoundness {
    function: Function,
    seed: u64,
    cases: usize,
    reference: Option<Arc<Reference>>,
}

impl FunctionSoundness {
    /// The check of `function`, on 5,000 random boxes.
    pub fn of(function: Function) -> Self {
        Self { function, seed: 0, cases: 5000, reference: None }
    }

    /// Picks other cases. The same seed always gives the same ones.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// How many cases to run.
    pub fn cases(mut self, cases: usize) -> Self {
        self.cases = cases;
        self
    }

    /// Also compares with the same function on floats, to nine digits, wherever that is finite.
    /// Without it, a definition that agrees with itself passes though it is of another function.
    pub fn against(mut self, reference: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        self.reference = Some(Arc::new(reference));
        self
    }

    /// Runs the cases.
    ///
    /// # Errors
    /// With the clause at fault and the box, if a clause is wrong or panics.
    pub fn check(self) -> Result<(), Failure> {
        let mut rng = Rng::with_seed(self.seed);
        let mut symbolic = symbolic_derivatives(self.function);
        for number in 1..=self.cases {
            let case = Case::random(self.function, &mut rng);
            let checked = panics::catch(|| {
                case.check_values(self.reference.as_deref())?;
                case.check_reverse()?;
                case.check_derivatives(&mut symbolic)
            });
            if let Err(fault) = checked.and_then(|result| result) {
                let (function, seed, Case { bounds, points, .. }) = (self.function, self.seed, &case);
                return Err(Failure(format!(
                    "`{function}`: {fault} (seed {seed}, case {number})\n\nbox: {bounds:?}\npoints: {points:?}"
                )));
            }
        }
        Ok(())
    }
}

fn symbolic_derivatives(function: Function) -> Vec<Evaluator> {
    let arguments: Vec<Expr> = (0..function.arity()).map(|index| Var::from_index(index).into()).collect();
    let derivatives = function.derivatives(&arguments, &function.of(&arguments));
    derivatives.iter().flatten().map(|derivative| Evaluator::new(Tape::compile([derivative]))).collect()
}

/// A box, and two points in it.
struct Case {
    function: Function,
    bounds: Vec<Interval>,
    points: [Vec<Interval>; 2],
}

fn require(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

impl Case {
    fn random(function: Function, rng: &mut Rng) -> Self {
        let mut case = Self { function, bounds: Vec::new(), points: [Vec::new(), Vec::new()] };
        for _ in 0..function.arity() {
            let first = match rng.u8(..8) {
                0 | 1 => f64::from(rng.i32(-8..=8)) / 2.0,
                2 => (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-300..300)),
                3 => (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-9..9)),
                _ => (rng.f64() - 0.5) * 24.0,
            };
            let step = [0.0, 1e-9, 1e-3, 0.1, 1.0, 6.0][rng.usize(..6)] * (rng.f64() - 0.5);
            let [first, second] = [first, first + step].map(Interval::point);
            let mut margin = || [0.0, 0.0, 0.0, 0.0, 0.0, step.abs(), 3.0, f64::INFINITY][rng.usize(..8)];
            case.bounds.push(first.hull(second) + Interval::new(-margin(), margin()));
            case.points[0].push(first);
            case.points[1].push(second);
        }
        case
    }

    fn check_values(&self, reference: Option<&Reference>) -> Result<(), String> {
        let (function, on_box) = (self.function, self.function.value(&self.bounds));
        for point in &self.points {
            let value = function.value(point);
            if function.is_defined(&self.bounds, on_box) {
                require(
                    !value.is_empty(),
                    "`continuous` or `defined` holds on a box with a point that has no value",
                )?;
            }
            if self.has_value_at(point) {
                require(value.overlaps(on_box), "the `enclosure` of the box misses that of a point in it")?;
                let form = function.asymptote(&self.bounds, on_box).zip(point.last());
                require(
                    form.is_none_or(|(form, &x)| form.at(x).overlaps(value)),
                    "the `asymptote` of the box misses the value of a point in it",
                )?;
            }
            let floats: Vec<f64> = point.iter().map(|x| x.lo()).collect();
            if let Some(expected) = reference.map(|reference| reference(&floats)).filter(|it| it.is_finite())
            {
                let is_near = (value - expected).mig() <= 1e-9 * expected.abs().max(1e-3);
                require(is_near, &format!("the `enclosure` {value:?} misses the reference {expected:?}"))?;
            }
        }
        Ok(())
    }

    /// A definition that never vouches for a point is taken at its enclosure's word.
    fn has_value_at(&self, point: &[Interval]) -> bool {
        let value = self.function.value(point);
        !value.is_empty() && (value.is_bounded() || self.function.is_defined(point, value))
    }

    fn check_reverse(&self) -> Result<(), String> {
        let [point, other] = &self.points;
        let value = self.function.value(point);
        for result in [value, value.hull(self.function.value(other)), value + Interval::NON_NEGATIVE] {
            let mut narrowed = self.bounds.clone();
            self.function.reverse(result, &mut narrowed);
            let is_kept = point.iter().zip(narrowed).all(|(x, narrowed)| x.is_subset(narrowed));
            require(
                is_kept || !self.has_value_at(point),
                &format!("`reverse` of {result:?} loses the first point"),
            )?;
        }
        Ok(())
    }

    fn check_derivatives(&self, symbolic: &mut [Evaluator]) -> Result<(), String> {
        let (function, [from, to]) = (self.function, &self.points);
        let on_box = function.value(&self.bounds);
        if !function.is_continuous(&self.bounds, on_box) {
            return Ok(());
        }
        let steps = || to.iter().zip(from).map(|(&to, &from)| to - from);
        let rise = function.value(to) - function.value(from);
        let by_slopes = steps().zip(function.slopes(&self.bounds, on_box)).map(|(step, slope)| step * slope);
        require(
            by_slopes.sum::<Interval>().overlaps(rise),
            "the slopes miss the rise between the points: the derivative is wrong, or it is not `continuous`",
        )?;
        let slopes_at = |point: &[Interval]| function.slopes(point, function.value(point));
        for (index, (derivative, slope)) in symbolic.iter_mut().zip(slopes_at(from)).enumerate() {
            // Along an argument that cannot move, any slope is right.
            let is_free = !self.bounds[index].is_point();
            let agrees = derivative.evaluate(from).overlaps(slope) || !derivative.is_defined();
            require(agrees || !is_free, "`symbolic` and `slopes` disagree")?;
        }
        if let [x] = self.bounds[..] {
            let by_curvature = function.curvature(x, on_box) * (to[0] - from[0]);
            require(
                by_curvature.overlaps(slopes_at(to)[0] - slopes_at(from)[0]),
                "`curvature` misses a change of slope",
            )?;
        }
        Ok(())
    }
}
