"""Models keep their meaning on the way to the solver, whatever their names, depth and sharing."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.special
import sympy
from support import assert_roots

import boxshave
from boxshave import Model, ModelError, ModelWarning, call, exists, forall, propagate, solve

x, y, n = boxshave.variables("x y n")
s, t = sympy.symbols("s t")
DEEP = 100_000


def length(result):
    return sum(piece.volume[0] for piece in result.pieces)


def test_no_name_hides_a_function():
    k0, gamma = sympy.symbols("k0 gamma")
    assert_roots(solve(s - k0 * sympy.besselk(0, 1), constants={k0: 5}), 5 * scipy.special.k0(1))
    assert_roots(solve([gamma - sympy.gamma(4), "x = gamma(3)"]), [6, 2])
    assert_roots(solve([s - k0, "x = k0(1)"], constants={k0: 5}), [5, scipy.special.k0(1)])
    constants = {"k0": 5, "a": sympy.besselk(0, 1)}
    assert_roots(solve("x = a*k0", constants=constants), 5 * scipy.special.k0(1))


def test_names_are_doubted_as_on_the_command_line_only_if_equations_are_lacking():
    with pytest.warns(ModelWarning, match="`xy` is read as a variable"):
        Model(["x + y = 3", "xy = 2"])
    assert_roots(solve(["X = 2*x", x == 1]), [2, 1])
    assert Model("X >= 2*x").variables == ("X", "x")


def test_constants_serve_every_form_and_each_other():
    alpha = sympy.Symbol(r"\alpha")
    constants = {alpha: 2, "b": 3 * alpha, "c": "b + 0.5", "v": [1, 2], "top": "10*v(2)"}
    equations = [x - boxshave.Variable("c"), "y = v(2)*b", s**2 - alpha**2]
    assert_roots(solve(equations, constants=constants, bounds=(0, "top")), [2, 6.5, 12])


@pytest.mark.parametrize("number", [0.1, -5e-324, 1e300, 2**60])
def test_a_float_is_that_double_in_text_too(number):
    assert solve("x = c", constants={"c": number}).boxes.tolist() == [[[float(number)] * 2]]


def test_a_constant_named_pi_is_used_or_refused():
    assert_roots(solve(x - boxshave.Variable("pi"), constants={"pi": 3}), 3)
    with pytest.raises(ModelError, match="`pi` is always π"):
        solve("x = pi", constants={"pi": 3})
    with pytest.warns(ModelWarning, match="no equation has the constant `pi`"):
        solve(s - sympy.pi, constants={"pi": 3})


@pytest.mark.parametrize("equation", ["x = 1e-3", x - 1, s - 1, lambda v: v - 1])
@pytest.mark.parametrize("options", [{"constants": {"e": 2}}, {"quantifiers": [exists("e", (0, 1))]}])
def test_what_no_equation_uses_gets_one_warning(equation, options):
    with pytest.warns(ModelWarning, match="no equation has the .* `e`") as caught:
        assert len(solve(equation, **options).roots) == 1
    assert len(caught) == 1


def test_a_deep_expression():
    deep = x
    for _ in range(DEEP // 2):
        deep = 1 - abs(deep)
    copy = pickle.loads(pickle.dumps(deep))
    assert repr(copy) == repr(deep) and repr(deep).startswith("1 - abs(1 - abs(") and len(repr(deep)) < 3000
    model = pickle.loads(pickle.dumps(Model([y == copy, x == 0.25])))
    assert propagate(model, strategy="hc4")["y"] == boxshave.Interval(0.25)


def test_a_deep_tree_of_sympy():
    deep = s
    for _ in range(DEEP // 10):
        deep = sympy.Add(deep, 1, evaluate=False)
    assert propagate(deep, strategy="hc4")["s"] == boxshave.Interval(-DEEP // 10)


def test_deep_and_long_formulas():
    deep = chain = x >= 0
    for index in range(2000):
        deep = (deep | (x <= -index - 2)) & (x <= index + 1)
        chain &= x <= index + 1
    for formula in (deep, chain):
        assert length(solve(formula, bounds=(-1, 3), strategy="hc4", eps=1e-3)) == pytest.approx(1, abs=0.01)


def test_shared_formulas_stay_shared():
    twice = factored = (x == 1) | (x == 2)
    parity = x >= 0
    for index in range(60):
        twice = (twice | twice) & twice
        factored = (factored & (x <= index + 2)) | (factored & (x >= 9))
        parity = (parity & (x < index + 1)) | (~parity & (x >= index + 1))
    assert_roots(solve(twice), [1, 2])
    assert_roots(solve(factored), [1, 2])
    result = solve(parity, bounds=(0, 5), strategy="hc4", eps=1e-3)
    assert length(result) == pytest.approx(3, abs=0.01)


def test_a_huge_formula_that_may_be_undefined_is_refused():
    deep = np.sqrt(x) >= 1
    for index in range(300):
        deep = (deep | (x <= -index)) & (x <= index)
    with pytest.raises(ModelError, match="256 levels"):
        Model(deep)


def test_a_matrix_product_is_one_node_for_each_row():
    matrix = np.random.default_rng(0).uniform(-1, 1, (30, 30)) + 30 * np.eye(30)
    for product in (lambda v: matrix @ v, lambda v: v @ matrix.T, lambda v: np.dot(matrix, v), matrix.dot):
        model = Model(lambda v, product=product: product(v) - 1)
        assert len(model._source.graph.operations) < 200
        assert_roots(solve(model, strategy="newton"), np.linalg.solve(matrix, np.ones(30)))


def test_shared_partial_sums_stay_shared():
    sums = np.cumsum([2.0 * boxshave.Variable(f"v{index}") for index in range(200)])
    for equations in (sums - 2, sums[::-1] - 2):
        model = Model(equations)
        assert len(model._source.graph.operands) < 2000
        assert_roots(solve(model, strategy="hc4"), np.eye(200)[0])


def test_repr():
    assert repr((x + 0.1) * -y / (2 - x) ** Fraction(1, 3)) == "(x + 0.1)*(-y)/(2 - x)**(1/3)"
    assert repr(~((np.sin(x) < 1) | (x != y))) == "~((sin(x) < 1) | (x != y))"


def test_a_model_pickles(tmp_path):
    path = tmp_path / "model.bch"
    path.write_text("Constants c = 1; Variables x in [0, 9]; Constraints x^2 = c; end")
    models = [
        Model(path, constants={"c": 4}),
        Model(lambda v: v**2 - 4, bounds=(0, None)),
        Model(["x^2 = c", x > 0], constants={"c": Fraction(4)}, integers="x"),
    ]
    pickles = list(map(pickle.dumps, models))
    path.unlink()
    for model, copy in zip(models, map(pickle.loads, pickles), strict=True):
        assert repr(copy) == repr(model)
        assert_roots(solve(copy), 2)


def test_a_power_of_a_base_that_may_be_negative_is_warned_of_in_the_user_s_names():
    with pytest.warns(ModelWarning, match=r"base is negative.*`pow\(x\[0\] \+ 0.1, 0.3\)`"):
        Model(lambda v: (v + 0.1) ** 0.3 - 2)
    with pytest.warns(ModelWarning, match="<equation 2>"):
        Model([y == 1, "x^0.3 = 2"])
    for equations, options in [
        (x**0.5 - 2, {"bounds": (0, 9)}),
        ([x**0.5 - 2, "x >= 0"], {}),
        (["x^0.5 = 2", x > 0], {}),
        (sympy.Symbol("p", positive=True) ** 0.5 - 2, {}),
        ([x**n - 4, "n = 2", "x >= -9"], {"integers": "n", "bounds": {"x": (3 - 4, 9)}}),
    ]:
        assert len(solve(equations, **options).roots) == 1


@pytest.mark.parametrize(
    ("equations", "roots"),
    [
        ([x * (x - 1), x > 0], [1]),
        ([x * (x - 1), x < 1], [0]),
        ([x * (x - 1), x != 0], [1]),
        ([x**2 - 1, np.sqrt(x) != 5], [1]),
        ([s * (s - 1), s > 0], [1]),
        ([s * (s - 1), sympy.Lt(s, 1)], [0]),
        ([s * (s - 1), sympy.Ne(s, 1)], [0]),
        (sympy.Symbol("p", positive=True) * (sympy.Symbol("p", positive=True) - 1), [1]),
        (sympy.Symbol("p", nonzero=True) * (sympy.Symbol("p", nonzero=True) + 1), [-1]),
    ],
)
def test_strict_comparisons(equations, roots):
    assert_roots(solve(equations), roots)


@pytest.mark.parametrize("number", [Fraction, Decimal, str])
@pytest.mark.parametrize("equation", [x == n, "x = n"])
def test_the_domain_of_an_integer_is_as_written(number, equation):
    between = (number("1.00000000000000000001"), number("1.99999999999999999999"))
    options = {"integers": "n", "bounds": (0, 3)}
    assert_roots(solve(equation, quantifiers=[exists(n, between)], **options), [])
    assert length(solve([equation, x <= 1], quantifiers=[forall(n, between)], **options)) == 3
    assert_roots(solve(equation, integers="n", bounds={n: (between[0], 2)}, variables="n x"), [2, 2])


def test_the_domain_of_a_real_is_as_written():
    result = solve(
        (x >= 0) & (y <= Fraction(1, 10)), bounds=(0, 1), quantifiers=[forall(y, (0, "0.1"))], eps=0.1
    )
    assert len(result.boxes) > 0


@pytest.mark.parametrize(
    ("assumption", "values"),
    [
        ({"integer": True}, [-2, -1, 0, 1, 2]),
        ({"integer": True, "positive": True}, [1, 2]),
        ({"integer": True, "nonzero": True}, [-2, -1, 1, 2]),
        ({"odd": True}, [-1, 1]),
        ({"even": True, "nonpositive": True}, [-2, 0]),
    ],
)
def test_assumptions_on_a_quantified_symbol(assumption, values):
    k = sympy.Symbol("k", **assumption)
    options = {"integers": "s", "bounds": (-3, 3)}
    for equation in (s - k, "s = k"):
        result = solve(equation, quantifiers=[exists(k, (-2, 2))], **options)
        assert sorted(result.boxes[:, 0, 0]) == values
    result = solve(sympy.Ne(s, k), quantifiers=[forall("k", (-2, 2))], **options)
    found = {value for lo, hi in result.boxes[:, 0] for value in range(int(lo), int(hi) + 1)}
    assert found == set(range(-3, 4)) - set(values)


def test_a_quantified_integer_is_an_exponent_of_any_base():
    k = sympy.Symbol("k", integer=True)
    assert solve(s - (-2) ** k, quantifiers=[exists(k, (0, 2))]).boxes.mean(axis=(1, 2)).round(
        4
    ).tolist() == [-2, 1, 4]


def test_assumptions_that_leave_no_value_or_cannot_be_kept():
    positive, whole, even = (sympy.Symbol("p", **{it: True}) for it in ("positive", "integer", "even"))
    for p, domain in [(positive, (-2, -1)), (positive, (-2, 0)), (whole, (0.2, 0.8)), (even, (0.5, 1.5))]:
        result = solve([s <= p, s <= 1], quantifiers=[forall(p, domain)], bounds=(0, 3), eps=0.01)
        assert length(result) == pytest.approx(3)
    with pytest.warns(ModelWarning, match="`p` to be prime"):
        Model(sympy.Symbol("p", prime=True) - 4)
    with pytest.raises(ModelError, match="not to be real"):
        Model(sympy.Symbol("p", imaginary=True) - 4)


@pytest.mark.parametrize(
    ("equations", "options", "words"),
    [
        (call("nothing", x), {}, "no function `nothing`"),
        (call("sin", x, x), {}, "no function `sin` of 2 arguments"),
        ([x == 1, "y + 2y"], {}, "<equation 2>"),
        (x - y, {"variables": "x y x"}, "listed twice"),
        (x - y, {"variables": "x y", "constants": {"y": 1}}, "both a variable and a constant"),
        (x - y, {"constants": {"y": [1, 2]}}, "is an array"),
        (x - y, {"constants": {"y": "1/0"}}, "has no value"),
        (x - y, {"quantifiers": [exists(y), forall(y)]}, "quantified twice"),
        (x - 1, {"quantifiers": [exists(x)]}, "every variable is quantified"),
        (x - 1, {"integers": "x", "bounds": (0.2, 0.8)}, "holds no integer"),
        (x - 1, {"bounds": (Fraction("1.00000000000000000001"), 1)}, "reversed"),
        ("a = 1", {"constants": {"a": 1}}, "no variable"),
    ],
)
def test_mistakes(equations, options, words):
    with pytest.raises(ModelError, match=words):
        Model(equations, **options)
