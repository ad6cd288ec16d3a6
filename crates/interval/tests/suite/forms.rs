//! Operations by name in every form, and the agreement of the forms.

use boxshave_interval::{Form, FormVisitor, Interval, Lanes};

use crate::random::{Random, cases};

pub type Unary = fn(Interval) -> Interval;
pub type Binary = fn(Interval, Interval) -> Interval;

macro_rules! by_name {
    ($($function:ident)*) => { &[$((stringify!($function), Interval::$function)),*] };
}

pub const UNARY: &[(&str, Unary)] = by_name!(
    sqr sqrt recip abs sign floor ceil exp ln sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
    sinc sinc_derivative atanhc atanhc_derivative atanhccc atanhccc_derivative
);
pub const BINARY: &[(&str, Binary)] = {
    use std::ops::{Add, Div, Mul, Sub};
    by_name!(add sub mul div min max pow atan2)
};

pub fn available() -> impl Iterator<Item = Form> {
    Form::ALL.iter().copied().filter(|form| form.is_available())
}

/// An operation on up to three intervals and an integer.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub name: &'a str,
    pub exponent: i32,
    /// The arguments of each lane.
    pub lanes: [[Interval; 3]; 2],
    /// The operation, if it has no vector form.
    pub scalar: &'a dyn Fn([Interval; 3]) -> Interval,
}

impl Call<'_> {
    /// The result in each lane.
    pub fn run(self, form: Form) -> Vec<Interval> {
        form.dispatch(self).unwrap()
    }
}

impl FormVisitor for Call<'_> {
    type Output = Vec<Interval>;

    fn visit<L: Lanes>(self) -> Vec<Interval> {
        L::vectorized(|| {
            let [x, y, z] = [0, 1, 2].map(|i| L::pack(self.lanes[0][i], self.lanes[1][i]));
            let result = match self.name {
                "neg" => -x,
                "add" => x + y,
                "sub" => x - y,
                "mul" => x * y,
                "div" => x / y,
                "recip" => x.recip(),
                "sqr" => x.sqr(),
                "sqrt" => x.sqrt(),
                "powi" => x.powi(self.exponent),
                "intersect" => x.intersect(y),
                "hull" => x.hull(y),
                "scale" => x.scale(y),
                "add_scaled" => z.add_scaled(x, y),
                "add_product" => z.add_product(x, y),
                "exp" => x.exp(),
                "ln" => x.ln(),
                "sin" => x.sin(),
                "cos" => x.cos(),
                "sinh" => x.sinh(),
                "cosh" => x.cosh(),
                "sin_cos.0" => x.sin_cos().0,
                "sin_cos.1" => x.sin_cos().1,
                "sinh_cosh.0" => x.sinh_cosh().0,
                "sinh_cosh.1" => x.sinh_cosh().1,
                _ => {
                    let lane = std::cell::Cell::new(0);
                    x.map(|x| {
                        let index = lane.replace(1);
                        (self.scalar)([x, y.lane(index), z.lane(index)])
                    })
                }
            };
            let lanes: Vec<_> = (0..L::COUNT).map(|index| result.lane(index)).collect();
            for (index, lane) in lanes.iter().enumerate() {
                assert_eq!(
                    result.empty_mask() >> index & 1 == 1,
                    lane.is_empty(),
                    "{} {result:?}",
                    self.name
                );
                assert_eq!(
                    result.zero_mask() >> index & 1 == 1,
                    lane.contains(0.0),
                    "{} {result:?}",
                    self.name
                );
                assert_eq!(*lane, Interval::new(lane.lo(), lane.hi()), "{} is malformed", self.name);
            }
            lanes
        })
    }
}

fn vector_call(name: &str, exponent: i32, lanes: [[Interval; 3]; 2]) -> Call<'_> {
    Call { name, exponent, lanes, scalar: &|_| unreachable!("it has a vector form") }
}

const ARITHMETIC: &str =
    "neg add sub mul div recip sqr sqrt powi intersect hull scale add_scaled add_product";
const ELEMENTARY: &str = "exp ln sin cos sinh cosh sin_cos.0 sin_cos.1 sinh_cosh.0 sinh_cosh.1";

fn arguments(random: &mut Random, name: &str) -> [Interval; 3] {
    let mut arguments = [(); 3].map(|()| random.interval());
    if name.contains("scale") {
        let [a, b] = [(); 2].map(|()| Interval::point(random.float().abs().max(5e-324)));
        arguments[1] = a.hull(b);
    }
    arguments
}

#[test]
fn every_lane_agrees_with_one_interval_whatever_is_in_the_other() {
    let mut random = Random::new(1);
    for name in ARITHMETIC.split(' ').chain(ELEMENTARY.split(' ')) {
        for _ in 0..cases(5000) {
            let lanes = [(); 2].map(|()| arguments(&mut random, name));
            let exponent = random.0.i32(-9..=9);
            let alone = |form, index: usize| vector_call(name, exponent, [lanes[index]; 2]).run(form)[0];
            for form in available() {
                for (index, got) in vector_call(name, exponent, lanes).run(form).into_iter().enumerate() {
                    let single = alone(Form::Sse2, index);
                    let agrees = match form {
                        // Either may be the tighter by some ulps of an `f64`.
                        Form::F32 if ELEMENTARY.contains(name) => {
                            got == alone(form, index) && (single.is_empty() || single.overlaps(got))
                        }
                        Form::F32 => got == alone(form, index) && single.is_subset(got),
                        _ => got == single,
                    };
                    assert!(
                        agrees,
                        "{form:?} {name} {exponent} {lanes:?}: lane {index} is {got:?}, not {single:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn compound_operations_equal_their_parts() {
    let mut random = Random::new(2);
    for _ in 0..cases(5000) {
        let [x, factor, z] = arguments(&mut random, "scale");
        assert_eq!(x.scale(factor), x * factor);
        assert_eq!(z.add_scaled(x, factor), z + x * factor);
        assert_eq!(x.sin_cos(), (x.sin(), x.cos()));
        assert_eq!(x.sinh_cosh(), (x.sinh(), x.cosh()));
    }
}

#[test]
fn a_factor_beyond_single_precision_scales_zero_to_zero() {
    let lanes = [[Interval::new(0.0, 1.0), Interval::point(1e39), Interval::ZERO]; 2];
    for form in available() {
        let scaled = vector_call("scale", 0, lanes).run(form)[0];
        assert!(scaled.lo() == 0.0 && scaled.contains(1e39), "{form:?} {scaled:?}");
    }
}

#[test]
fn the_next_bound_is_the_nearest_that_the_form_holds() {
    struct Check;
    impl FormVisitor for Check {
        type Output = ();
        fn visit<L: Lanes>(self) {
            let mut random = Random::new(3);
            for _ in 0..cases(5000) {
                let x = random.float();
                let held = L::splat(Interval::new(x.next_down(), x.next_up())).lane(0);
                assert_eq!((L::next_down(x), L::next_up(x)), (held.lo(), held.hi()), "{x:e}");
            }
        }
    }
    available().for_each(|form| form.dispatch(Check).unwrap());
}

/// The choice is made once per process, so this needs another.
#[test]
fn the_arithmetic_is_the_same_without_fma() {
    let tests = ["results_are_the_same_everywhere", "every_lane_agrees", "every_form_encloses"];
    let mut suite = std::process::Command::new(std::env::current_exe().unwrap());
    let output = suite.args(tests).env("BOXSHAVE_NO_AVX2", "1").output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("3 passed"), "{report}");
}
