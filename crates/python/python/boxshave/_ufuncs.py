"""The text for each function of NumPy and `scipy.special`, by its name there."""

_ALIKE = (
    "sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh exp exp2 expm1 log log2 log10 log1p "
    "sqrt cbrt square absolute fabs sign floor ceil erf erfc gamma gammaln j0 j1 y0 y1 i0 i1 k0 k1"
)

TEMPLATES: dict[str, str] = {
    **{name: name + "({})" for name in _ALIKE.split()},
    **{name: name + "({}, {})" for name in ("arctan2", "hypot", "minimum", "maximum")},
    "add": "({} + {})",
    "subtract": "({} - {})",
    "multiply": "({}*{})",
    "divide": "({}/{})",
    "power": "({}^{})",
    "float_power": "({}^{})",
    "negative": "(-{})",
    "positive": "{}",
    "conjugate": "{}",
    "reciprocal": "(1/{})",
    "deg2rad": "({}*pi/180)",
    "radians": "({}*pi/180)",
    "rad2deg": "({}*180/pi)",
    "degrees": "({}*180/pi)",
    "psi": "digamma({})",
    "ndtr": "normcdf({})",
    "equal": "{} = {}",
    "not_equal": "not ({} = {})",
    "less_equal": "{} <= {}",
    "greater_equal": "{} >= {}",
    "less": "{} < {}",
    "greater": "{} > {}",
}
