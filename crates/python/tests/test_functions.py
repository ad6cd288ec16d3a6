"""The special functions of SciPy, mpmath and SymPy are the solver's."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from scipy import special
from support import assert_roots
from sympy.physics.mechanics import dynamicsymbols

import boxshave
from boxshave import ModelWarning, TraceError, solve
from boxshave._stand_ins import SCALAR_RULES
from boxshave._sympy import FUNCTIONS
from boxshave._ufuncs import UFUNCS

s = sympy.Symbol("s")
POINT = 0.625


def value_of(function, point=POINT):
    narrowed = boxshave.propagate(
        lambda v: function(v[0]) - v[1], bounds=[(point, point), None], strategy="hc4"
    )
    return narrowed["x[1]"].lo


def ufunc_named(name):
    function = getattr(np, name, None)
    return function if isinstance(function, np.ufunc) else getattr(special, name, None)


@pytest.mark.parametrize(
    "name", [it for it in UFUNCS if ufunc_named(it) and not it.startswith(("_", "bit", "logical", "invert"))]
)
def test_each_ufunc(name):
    ufunc, point = ufunc_named(name), 1.5 if name == "arccosh" else POINT
    first = [3] * (ufunc.nin - 1)
    assert value_of(lambda x: ufunc(*first, x), point) == pytest.approx(
        float(ufunc(*first, point)), rel=1e-12
    )


@pytest.mark.parametrize(
    ("module", "name"), [(it, name) for it in (math, mpmath) for name in SCALAR_RULES[it.__name__]]
)
def test_each_function_of_math_and_mpmath(module, name):
    function, point = getattr(module, name), 1.5 if name == "acosh" else POINT

    def applied(x):
        if name in ("fsum", "dist"):
            return function(*[[x, 2], [3, 5]][: 1 + (name == "dist")])
        is_binary = name.startswith(("bessel", "pow", "atan2", "hypot", "gammainc"))
        return function(3, x) if is_binary else function(x)

    assert value_of(applied, point) == pytest.approx(float(applied(point)), rel=1e-12)


@pytest.mark.parametrize("name", [it for it in FUNCTIONS if it not in ("And", "Or", "Not")])
def test_each_function_of_sympy(name):
    is_binary = name.startswith("bessel") or name in (
        "atan2",
        "Min",
        "Max",
        "Add",
        "Mul",
        "Pow",
        "lowergamma",
    )
    first = sympy.Rational(1, 3) if name == "lowergamma" else 3
    tree, point = getattr(sympy, name)(*[first] * is_binary, s), 1.5 if name == "acosh" else POINT
    narrowed = boxshave.propagate(tree - sympy.Symbol("y"), bounds={s: (point, point)}, strategy="hc4")
    expected = special.erfcinv(point) if name == "erfcinv" else float(tree.subs(s, point))
    assert narrowed["y"].lo == pytest.approx(expected, rel=1e-12)


def test_the_branches_of_lambert_s_function():
    assert_roots(solve(lambda v: special.lambertw(v).real - 1, bounds=(0, 9)), np.e)
    assert_roots(
        solve(lambda v: np.real(special.lambertw(v[0], k=-1)) + 2, bounds=(-0.3, -0.1)), -2 / np.e**2
    )
    assert_roots(solve(sympy.LambertW(s, -1) + 2, bounds=(-1, 1)), -2 / np.e**2)
    with pytest.warns(ModelWarning, match="W is not real"):
        boxshave.Model(lambda v: special.lambertw(v).real - 1)
    with pytest.raises(TraceError, match="branches 0 and -1"):
        solve(lambda v: special.lambertw(v, 1))


def test_the_orders_of_bessel_functions():
    k = sympy.Symbol("k", integer=True)
    assert_roots(solve([sympy.besselj(k + 1, s), k - 2], bounds=(1, 7)), [2, special.jn_zeros(3, 1)[0]])
    assert_roots(solve(lambda v: special.jv(0.5, v), bounds=(1, 7)), [np.pi, 2 * np.pi])
    assert_roots(solve(sympy.bessely(sympy.S.Half, s), bounds=(-3, 3)), np.pi / 2)
    with pytest.raises(TraceError, match="use `kv`"):
        solve(lambda v: special.kn(1.5, v) - 1)


def test_loggamma_is_not_real_for_negative_numbers():
    assert_roots(solve(sympy.loggamma(s), bounds=(-5, 5)), [1, 2])
    assert_roots(solve(lambda v: special.loggamma(v), bounds=(-5, 5)), [1, 2])


def test_dynamic_symbols_and_their_rates_are_unknowns():
    q = dynamicsymbols("q", positive=True)
    result = solve([q**2 - 4, q.diff() - 3 * q], variables=[q, q.diff()], bounds={q: (-9, 9)})
    assert result.variables[0] == "q(t)"
    assert_roots(result, [2, 6])


def test_a_piece_may_have_any_condition():
    assert_roots(solve(sympy.Piecewise((s - 1, (s > 0) & (s < 2)), (s + 3, True)), bounds=(-9, 9)), [-3, 1])
