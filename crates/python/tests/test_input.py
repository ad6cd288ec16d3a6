"""The forms that equations, numbers and bounds can take, and what a mistake gets."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.special
import sympy
from support import assert_roots

import boxshave
from boxshave import ModelError, ModelWarning, solve

x, y = boxshave.variables("x y")
s, t = sympy.symbols("s t")


def test_one_call():
    assert_roots(solve(["x**2 + y**2 == 25", "x*y == 12"]), [[-4, -3], [-3, -4], [3, 4], [4, 3]])


def test_forms_mix_by_name():
    assert_roots(solve(["x + y = 3", y == 2 * x, sympy.Symbol("z") - sympy.Symbol("y") ** 2]), [1, 2, 4])


def test_variables_are_in_natural_order_unless_listed():
    equations = ["x10 = 1", "x2 = 2", "a = 3"]
    assert solve(equations, bounds={"x10": (0, None)}).variables == ("a", "x2", "x10")
    assert_roots(solve(equations, variables="x10 a x2"), [1, 3, 2])


def test_any_name_will_do_for_a_symbol():
    names = ["in", r"\alpha_{1}", "pi", "sin", "not", "x y", "I"]
    result = solve([sympy.Symbol(name) - value for value, name in enumerate(names)], variables=names)
    assert result.variables == tuple(names)
    assert_roots(result, range(len(names)))


@pytest.mark.parametrize("number", [0.1, -1e-300, 5e-324, 1e300, np.float32(0.1), sympy.Float(0.1), 2**60])
def test_a_float_is_that_double(number):
    unknown = s if isinstance(number, sympy.Basic) else x
    assert solve(unknown - number).boxes.tolist() == [[[float(number)] * 2]]


@pytest.mark.parametrize(
    "equation", ["x = 0.1", x - Fraction(1, 10), x - Decimal("0.1"), s - sympy.Rational(1, 10)]
)
def test_a_decimal_or_a_fraction_is_that_real_number(equation):
    ((lo, hi),) = solve(equation).boxes[0]
    assert lo < Fraction(1, 10) < hi


def test_bounds_integers_and_constants():
    assert_roots(solve("sin(x)", bounds=(1, "2.5*pi")), [np.pi, 2 * np.pi])
    assert_roots(solve([x**2 - 4, y**2 - 9], bounds=[(0, np.inf), (None, 0)]), [2, -3])
    assert_roots(
        solve("k^2 + j^2 = r^2", bounds=(1, 9), integers="k j", constants={"r": 5}), [[3, 4], [4, 3]]
    )
    assert_roots(solve(s**2 - t, bounds={s: (0, sympy.oo)}, constants={t: sympy.pi}), [np.sqrt(np.pi)])


def test_a_file_takes_constants_and_quantifiers(tmp_path):
    path = tmp_path / "model.bch"
    path.write_text("Constants c[2] = (1; 1); Variables x; p in [0, 1]; Constraints c(1)*x = c(2)*p; end")
    result = solve(str(path), constants={"c": [2, 6]}, quantifiers=[boxshave.exists("p")])
    (piece,) = result.pieces
    assert (result.variables, piece.volume) == (("x",), pytest.approx((3, 3), abs=1e-4))


def test_logic_and_quantifiers():
    inside = ((x - y) ** 2 <= 1) & ~(x >= 2)
    for quantifier, length in [(boxshave.exists, 3), (boxshave.forall, 0.5)]:
        (piece,) = solve(inside, quantifiers=[quantifier(y, (0, 1.5))], bounds=(-9, 9)).pieces
        assert piece.volume == pytest.approx((length, length), abs=1e-4)


def test_sympy_s_functions_and_assumptions():
    assert_roots(
        solve(sympy.Matrix([sympy.erf(s) - 0.5, sympy.sqrt(t) - sympy.E])),
        [scipy.special.erfinv(0.5), np.e**2],
    )
    assert_roots(solve(sympy.besselj(0, s), bounds=(0, 6)), scipy.special.jn_zeros(0, 2))
    assert_roots(
        solve(sympy.Piecewise((-s, s < 0), (s**2, s <= 3), (12 - s, True)) - 4, bounds=(-20, 20)), [-4, 2, 8]
    )
    assert_roots(solve([sympy.Eq(s**2, 4), sympy.Or(s >= 1, s <= -3)]), [2])
    positive = sympy.Symbol("p", positive=True)
    assert_roots(solve(positive**2 - 4), [2])


def test_a_function_is_traced_as_fsolve_would_call_it():
    def system(v, scale):
        out = np.zeros_like(v)
        out[0] = np.sin(v[0]) - scale * np.maximum(v, 0.5)[1]
        out[1:] += scipy.special.erf(v[1:])
        return out

    assert_roots(solve(system, args=(1,), bounds=[(0, 1), (-1, 1)]), [np.pi / 6, 0])
    assert solve(lambda v: np.sqrt(np.array([v[0], v[1]])) - [1, 2], variables="a b").variables == ("a", "b")
    assert solve(lambda v: np.linalg.norm(v) - 1, variables=2, eps=0.1).has_solution.all()


def test_shared_and_deep_expressions_stay_small():
    def iterate(v):
        for _ in range(2000):
            v = (v + np.cos(v)) / 2 + 0 * v
        return v

    assert_roots(solve([y == iterate(x), x == 0], strategy="hc4", bounds=(-1, 1)), [0, 0.7390851332151607])


def test_an_error_in_text_is_underlined():
    with pytest.raises(ModelError) as raised:
        solve(["x = 1", "y + 2x = 1"])
    assert "<equation 2>:1:6" in str(raised.value)
    assert "1 | y + 2x = 1\n  |      ^\n" in str(raised.value)


@pytest.mark.parametrize(
    ("equations", "options", "error", "words"),
    [
        (s**2 == 4, {}, TypeError, r"write `Eq\(a, b\)`"),
        (s - sympy.I, {}, TypeError, "over the reals"),
        (sympy.Function("sin")(s), {}, ModelError, "no counterpart"),
        ("x = 1", {"bounds": {"z": (0, 1)}}, ModelError, "no equation has the variable `z`"),
        ("x = a", {"variables": ["x"]}, ModelError, "`variables` lacks `a`"),
        ("x = 1", {"bounds": (2, 1)}, ModelError, "reversed"),
        ("x = 1", {"bounds": [1.0]}, TypeError, "no starting point"),
        ("x = 1", {"bounds": (math.nan, 1)}, ValueError, "not a real number"),
        ("x = 1", {"strategy": "hc5"}, ModelError, "hc4"),
        ("x = 1", {"threads": -1}, ValueError, "threads"),
        ("x = 1", {"timeout": -1}, ValueError, "timeout"),
        ("x = 1", {"eps": -1}, boxshave.SolveError, "eps"),
        ("missing.bch", {}, ModelError, "cannot read `missing.bch`"),
        ([], {}, ModelError, "no equation"),
    ],
)
def test_mistakes(equations, options, error, words):
    with pytest.raises(error, match=words):
        solve(equations, **options)


def test_a_doubt_is_a_warning_at_the_caller_s_line():
    with pytest.warns(ModelWarning, match="`e` is read as a variable") as caught:
        solve(["e^2 = 4"])
    assert [warning.filename for warning in caught] == [__file__]
