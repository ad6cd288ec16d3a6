//! Each feature of Minibex, on a model with a known answer.

use std::f64::consts::PI;

use boxshave_engine::Truth;
use boxshave_formats::Format::Minibex;
use boxshave_interval::Interval;

use crate::support::*;

const INFINITY: f64 = f64::INFINITY;

#[test]
fn numbers() {
    let numbers = [("7", 7.0), ("7.", 7.0), (".5", 0.5), ("7.e-3", 0.007), ("7e3", 7e3), ("1e+2", 100.0)];
    for (text, expected) in numbers.into_iter().chain([("#4000000000000000", 2.0), ("pi", PI)]) {
        assert_value(Minibex, &format!("x + {text}"), [0.0; 2], expected);
    }
    let beyond_doubles = value(Minibex, "x + 9007199254740993", [0.0; 2]);
    assert_eq!(beyond_doubles, Interval::new(9007199254740992.0, 9007199254740994.0));
}

#[test]
fn precedence() {
    let cases = [
        ("-x^2", -9.0),
        ("x - y - 1", 0.0),
        ("12/x/y", 2.0),
        ("1 + x*y^2", 13.0),
        ("y^-1 + x", 3.5),
        ("x - -y", 5.0),
        ("- + -x*y", 6.0),
        ("(x + 1)*y", 8.0),
        ("(x)^2 - ((y))", 7.0),
        ("(x) - y", 1.0),
    ];
    for (expression, expected) in cases {
        assert_value(Minibex, expression, [3.0, 2.0], expected);
    }
}

#[test]
fn scalar_builtins() {
    let x: f64 = 0.5;
    let cases = [
        ("sqr(x)", 0.25),
        ("sqrt(x)", x.sqrt()),
        ("exp(x)", x.exp()),
        ("ln(x)", x.ln()),
        ("abs(y)", 2.5),
        ("sign(y)", -1.0),
        ("floor(y)", -3.0),
        ("ceil(y)", -2.0),
        ("sin (x)", x.sin()),
        ("cos(x)", x.cos()),
        ("tan(x)", x.tan()),
        ("asin(x)", x.asin()),
        ("acos(x)", x.acos()),
        ("atan(x)", x.atan()),
        ("sinh(x)", x.sinh()),
        ("cosh(x)", x.cosh()),
        ("tanh(x)", x.tanh()),
        ("asinh(x)", x.asinh()),
        ("acosh(x + 1)", (x + 1.0).acosh()),
        ("atanh(x)", x.atanh()),
        ("sinc(x)", x.sin() / x),
        ("atanhc(x)", x.atanh() / x),
        ("atanhccc(x)", (x.atanh() - x) / x.powi(3)),
        ("pow(x, y)", x.powf(-2.5)),
        ("atan2(x, y)", x.atan2(-2.5)),
        ("min(x, 7, y)", -2.5),
        ("max(x, 7, y)", 7.0),
        ("chi(y, 1, 2) + chi(x, 10, 20) + chi(x - 0.5, 100, 200)", 121.0),
        ("x*inf([1, 3]) + 10*mid([1, 3]) + 100*sup([1, 3])", 320.5),
    ];
    for (expression, expected) in cases {
        assert_value(Minibex, expression, [x, -2.5], expected);
    }
}

#[test]
fn a_real_power_needs_a_positive_base() {
    assert!(value(Minibex, "x^(1/3)", [-8.0, 0.0]).is_empty());
    assert!(value(Minibex, "x^y", [-2.0, 2.0]).is_empty());
    let root = with_constraint(Minibex, "x^0.5 <= 1");
    assert_ne!(propagator(root.model()).truth(&[Interval::ZERO; 2]), Truth::True);
    assert_value(Minibex, "x^0.5", [4.0, 0.0], 2.0);
}

#[test]
fn domains_of_every_kind() {
    let model = minibex(
        "Constants r = 2; box in [1, 3];
         Variables a; b in [-oo, 1], c in [r, +oo]; d in [0, oo]; e in <1, r>; f in 4; g in box;
           h in 2*box - 1; v[2] in ([0, 1]; [2, 3]); one[1] in [5, 6];
         Constraints a = one(1); end",
    );
    assert_eq!(names(&model), ["a", "b", "c", "d", "e", "f", "g", "h", "v(1)", "v(2)", "one(1)"]);
    let unbounded = [(-INFINITY, INFINITY), (-INFINITY, 1.0), (2.0, INFINITY), (0.0, INFINITY)];
    let bounded = [(-1.0, 3.0), (4.0, 4.0), (1.0, 3.0), (1.0, 5.0), (0.0, 1.0), (2.0, 3.0), (5.0, 6.0)];
    assert_eq!(domains(&model), [&unbounded[..], &bounded].concat());
}

#[test]
fn constants() {
    let model = minibex(
        "constants a = 2; *b in a + 1; v[2] = (a; b); m[2][2] = ((1, 2); (3, 4)); fill[3] = 7;
         variables x; constraints x = a*b; x = v(2); x = m(2, 1); x = fill(3); end",
    );
    assert_residuals(&model, &[0.0], &[-6.0, -3.0, -3.0, -7.0]);
}

#[test]
fn a_named_interval_is_one_number_and_each_literal_is_its_own() {
    let model = minibex(
        "Constants c in [1, 2]; v[2] in [1, 2]; Variables x;
         Constraints x*[1, 2] - x*[1, 2] = 0; x*v(1) - x*v(2) = 0; sum(k=0:1, (-1)^k*[1, 2]*x) = 0;
           (c*x - 1.5)*(c*x - 1.5) = 0; ([1, 2]*x - 1.5)*([1, 2]*x - 1.5) = 0; end",
    );
    let values = enclosures(&model, &[1.0]);
    assert_eq!(values[..3], [Interval::new(-1.0, 1.0); 3]);
    assert_eq!(values[3..], [Interval::new(0.0, 0.25), Interval::new(-0.25, 0.25)]);
}

#[test]
fn indices_and_slices() {
    let model = minibex(
        "Variables v[3]; m[2][3]; r[1][2];
         Constraints v(1) = 0; v[1] = 0; m(2, 1) = 0; m[0][2] = 0; r(2) = 0; r[0][1] = 0; r[0] = 0;
           v(2:3) = (0; 0); v[0:1] = (0; 0); m(2) = (0, 0, 0); m(:, 2) = (0; 0); m(1, 2:3) = (0, 0);
           (2*v)(3) = 0; m'(3, 2) = 0; end",
    );
    assert_eq!(
        names(&model)[2..],
        ["v(3)", "m(1,1)", "m(1,2)", "m(1,3)", "m(2,1)", "m(2,2)", "m(2,3)", "r(1,1)", "r(1,2)"]
    );
    let point = [1, 2, 3, 11, 12, 13, 21, 22, 23, 31, 32].map(f64::from);
    let expected = [1, 2, 21, 13, 32, 32, 31, 2, 3, 1, 2, 21, 22, 23, 12, 22, 12, 13, 6, 23];
    assert_residuals(&model, &point, &expected.map(f64::from));
}

#[test]
fn linear_algebra() {
    let check = |constraint: &str, expected: &[i32]| {
        let model = minibex(&format!(
            "Constants a[2][2] = ((1, 2); (3, 4)); Variables v[2]; w[3]; Constraints {constraint} end"
        ));
        let expected: Vec<_> = expected.iter().map(|&it| f64::from(it)).collect();
        assert_residuals(&model, &[5.0, 6.0, 1.0, 2.0, 3.0], &expected);
    };
    check("a*v = (0; 0)", &[17, 39]);
    check("v'*a = (0, 0)", &[23, 34]);
    check("v'*v = 0", &[61]);
    check("v*v' = a", &[24, 28, 27, 32]);
    check("-v + 3*v - v*2/2 = (0; 0)", &[5, 6]);
    check("trace(a*v*v') = 0", &[319]);
    check("cross(w, (4; 5; 7)) = (0; 0; 0)", &[-1, 5, -3]);
    check("(v, a*v) = a", &[4, 15, 3, 35]);
    check("(v; w(1)) = w", &[4, 4, -2]);
    check("sum(k=1:2, k*v) = v", &[10, 12]);
}

#[test]
fn loops_and_sums() {
    let model = minibex(
        "Constants n = 3; Variables x[n];
         Constraints
           for i=1:n; for j=i+1:n; x(i)*x(j) = 0 end end;
           for i=2:1; x(99) = 0; end
           for i=-1:0; x[i+1] = i; end
           sum(i=1:n, sum(j=1:i, j*x(i))) = 0
         end",
    );
    assert_residuals(&model, &[2.0, 3.0, 5.0], &[6.0, 10.0, 15.0, 3.0, 3.0, 41.0]);
}

#[test]
fn functions() {
    let model = minibex(
        "Constants k = 10; t = 1000;
         function cube(t) s = t*t; s = s*t; return s; end
         function dot(a[2], b[2]) return a'*b + k; end
         Variables x; v[2];
         function pair(t) return (cube(t); cube(cube(t))); end
         function pick(a[2], i) return a(i); end
         Constraints cube(x) = t; dot(v, pair(x)) = 0; pair(x)(2) = 0; pick(v, 2) = 0; end",
    );
    assert_residuals(&model, &[2.0, 1.0, 3.0], &[-992.0, 1554.0, 512.0, 3.0]);
}

#[test]
fn aliases() {
    let text = "Variables x[2]; Constraints s = x(1) + x(2); for i=1:2; t = s*x(i); t = 1; end end";
    let parsed = read(Minibex, text);
    assert_residuals(parsed.model(), &[2.0, 3.0], &[9.0, 14.0]);
    assert!(parsed.warnings().is_empty());
}

#[test]
fn relations() {
    let cases = [
        ("x = y", [false, true, false]),
        ("x <= y", [true, true, false]),
        ("x >= y", [false, true, true]),
        ("x < y", [true, false, false]),
        ("((x > y))", [false, false, true]),
        ("x != y", [true, false, true]),
        ("(x; 1) < (3; x)", [false, true, false]),
        ("(x; x) != (1; 3)", [false, true, false]),
        ("<2, 0> < x", [false, false, true]),
        ("x <<2, 0>", [true, false, false]),
        ("x <><2, 0>", [true, false, true]),
        ("x + y in [4, 5]", [false, true, true]),
        ("x in [-oo, 1]", [true, false, false]),
        ("x in -[-oo, -3]", [false, false, true]),
        ("x in <2, 0.5>", [false, true, false]),
        ("x in 2*[1, 2] - 2", [true, true, false]),
        ("(x; y) in ([0, 1]; [2, 2])", [true, false, false]),
        ("(x; y) in [2, 3]", [false, true, true]),
        ("(integer(x/y))", [false, true, false]),
    ];
    for (constraint, expected) in cases {
        let model = with_constraint(Minibex, constraint).into_model();
        assert_eq!([1.0, 2.0, 3.0].map(|x| holds(&model, &[x, 2.0])), expected, "{constraint}");
    }
}

#[test]
fn inexact_bounds_prove_nothing_and_refute_nothing() {
    for constraint in ["x in [0, 0.1]", "x in [0, 1]/10", "x in sqrt([0, 0.01])"] {
        let model = with_constraint(Minibex, constraint).into_model();
        // The double 0.1 is just above a tenth.
        let point = [Interval::point(0.1); 2];
        assert_eq!(propagator(&model).truth(&point), Truth::Unknown, "{constraint}");
    }
}

#[test]
fn integer_variables() {
    let model = minibex("Variables v[2] in [0.5, 3.5]; x; Constraints integer(v); x = v(1); end");
    assert_eq!(model.vars().map(|var| model.is_integer(var)).collect::<Vec<_>>(), [true, true, false]);
    assert_eq!(domains(&model)[..2], [(1.0, 3.0); 2]);

    let without_integers = minibex("Variables x in [0.25, 0.75]; Constraints integer(x); end");
    assert!(propagator(&without_integers).propagate().is_err());
}

#[test]
fn derivatives() {
    assert_value(Minibex, "diff(x^3*y, x)", [2.0, 5.0], 60.0);
    assert_value(Minibex, "diff(diff(x^3*y, x), y)", [2.0, 5.0], 12.0);
    let gradient = with_constraint(Minibex, "diff(x^3*y, x, y) = (0, 0)");
    assert_residuals(gradient.model(), &[2.0, 5.0], &[60.0, 8.0]);
    let jacobian = minibex("Variables v[2]; Constraints diff((v'*v; 7*v(2)), v) = ((0, 0); (0, 0)); end");
    assert_residuals(&jacobian, &[2.0, 5.0], &[4.0, 10.0, 0.0, 7.0]);
}

#[test]
fn a_function_differentiates_before_it_is_applied() {
    let model = minibex(
        "function slope(s, t) return diff(s^2*t, s); end
         function curvature(s) return diff(slope(s, s^2), s); end
         function partial(v[2], i) return diff(v(1)*v(2)^2, v(i)); end
         Variables x;
         Constraints slope(3*x, x) = 0; slope(x, x) = 0; x*slope(4, 1) = 0; curvature(x + 1) = 0;
           partial((x; 5), 2) = 0; end",
    );
    assert_residuals(&model, &[2.0], &[24.0, 8.0, 16.0, 54.0, 20.0]);
    assert!(model.constraints().iter().all(|it| it.variables().len() == 1));
}

#[test]
fn comments() {
    let model = minibex("/** a **/ Variables x; // b /*\n Constraints x /* c // */ = 4/*/*/; end // d");
    assert_residuals(&model, &[1.0], &[-3.0]);
}
