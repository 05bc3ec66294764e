"""The error of each function against mpmath, and the fit of each law of draws."""

import mpmath
import numpy as np
import pytest
from model_support import in_cpython, model_file, model_sweep, run_everywhere
from scipy import stats
from support import run, trace

mpmath.mp.prec = 120
COUNT = 1500


def arguments(random):
    wide = np.exp(random.uniform(-740, 709, COUNT // 3))
    positive = np.concatenate(
        [wide, random.uniform(0.4, 2.2, COUNT // 3), 1 + random.normal(0, 1e-3, COUNT // 3) ** 3]
    )
    signed = np.concatenate(
        [random.uniform(-700, 700, COUNT // 2), random.normal(0, 0.7, COUNT // 2)]
    )
    return positive, signed


FUNCTIONS = {
    "np.exp(s)": lambda p, s: mpmath.exp(s),
    "np.log(p)": lambda p, s: mpmath.log(p),
    "np.log2(p)": lambda p, s: mpmath.log(p, 2),
    "np.log10(p)": lambda p, s: mpmath.log10(p),
    "np.log1p(p)": lambda p, s: mpmath.log1p(p),
    "np.log1p(-p / (1 + 2 * p))": lambda p, s: mpmath.log1p(-p / (1 + 2 * p)),
    "np.cbrt(-p)": lambda p, s: -mpmath.cbrt(p),
    "p ** (s / 750)": lambda p, s: mpmath.mpf(p) ** (s / 750),
    "(1 + p % 1) ** s": lambda p, s: mpmath.mpf(1 + p % 1) ** s,
    "s ** 3": lambda p, s: mpmath.mpf(s) ** 3,
}


SPECIAL_FUNCTIONS = {
    "np.expm1(s / 9)": lambda p, s: mpmath.expm1(s / 9),
    "np.sin(s)": lambda p, s: mpmath.sin(s),
    "np.cos(s * 1000)": lambda p, s: mpmath.cos(s * 1000),
    "np.arctan(p)": lambda p, s: mpmath.atan(p),
    "np.arctan(s)": lambda p, s: mpmath.atan(s),
    "special.erf(s)": lambda p, s: mpmath.erf(s),
    "special.erfc(s % 26)": lambda p, s: mpmath.erfc(s % 26),
}


@pytest.mark.parametrize(("functions", "units"), [(FUNCTIONS, 2), (SPECIAL_FUNCTIONS, 6)])
def test_each_function_is_within_a_few_units_in_the_last_place(functions, units):
    positive, signed = arguments(np.random.default_rng(1))
    records = ", ".join(f"f{i}={text}" for i, text in enumerate(functions))
    # With V, the arguments differ between lanes, so the vector functions run.
    code = model_file(
        f"p, s = ps * V, ss * V\nsim.record({records})",
        arguments="V, ps, ss",
        helpers="from scipy import special\n",
    )
    sweep = model_sweep(
        code, {"ps": positive.tolist(), "ss": signed.tolist()}, slots=1, seeds=1, V=[1, 0.5, 0.25]
    )
    results = run_everywhere(sweep)
    for i, (text, exact) in enumerate(functions.items()):
        found = results[f"f{i}"][0, 0, 0, 0]
        errors = [
            abs(exact(float(p), float(s)) - float(x)) / np.spacing(abs(x))
            for p, s, x in zip(positive, signed, found, strict=True)
        ]
        print(f"{text}: {float(max(errors)):.2f} ulp")
        assert max(errors) < units, text


EDGES = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -2.5,
    2.0,
    3.0,
    -3.0,
    8.0,
    1000.0,
    27.0,
    0.1,
    5e-324,
    1e308,
    np.inf,
    -np.inf,
]


@pytest.mark.parametrize(
    "text",
    [
        "np.exp(x)",
        "np.log(x)",
        "np.log2(x)",
        "np.log10(x)",
        "np.log1p(x)",
        "np.cbrt(x)",
        "np.round(x)",
        "x ** y",
        "np.minimum(x / y, y)",
        "np.argmax(x / y, axis=0)",
    ],
)
def test_edges_are_as_in_numpy(text):
    code = model_file(f"z = {text}\nsim.record(a=0)", "y = np.array([[v] for v in x])", "V, x")
    x = np.array(EDGES)
    (slot,) = trace(model_sweep(code, {"x": EDGES}), "--slots=1")
    with np.errstate(all="ignore"):
        expected = eval(text, {"np": np, "x": x, "y": x[:, None]})
    np.testing.assert_allclose(slot["z"], expected, rtol=5e-16, atol=1e-322)
    whole = expected == np.round(expected)
    whole &= abs(expected) < 2**53
    np.testing.assert_array_equal(np.array(slot["z"])[whole], expected[whole])


def test_division_rounds_down_as_in_python():
    a = [1.0, -1.0, 7.0, -7.0, 0.3, 2.0**52 + 1, -5.5, 0.0]
    code = model_file(
        "q = x // y\nr = x % y\nsim.record(a=0)",
        "y = np.array([[0.1], [-0.1], [3], [-2], [np.inf]])\nx = np.minimum(a, y * y * 1e15)",
        "V, a",
    )
    (slot,) = trace(model_sweep(code, {"a": a}), "--slots=1")
    np.testing.assert_array_equal(slot["q"], np.array(slot["x"]) // slot["y"])
    np.testing.assert_array_equal(slot["r"], np.array(slot["x"]) % slot["y"])


WEIGHTS = np.arange(40) % 5
LAWS = {
    "uniform(-1, 3": stats.uniform(-1, 4),
    "exponential(2.5": stats.expon(scale=2.5),
    "normal(1, 3": stats.norm(1, 3),
    "integers(-3, 9": stats.randint(-3, 9),
    "bernoulli(0.3": stats.bernoulli(0.3),
    "choice([1, 0, 3]": stats.rv_discrete(values=([0, 1, 2], [0.25, 0, 0.75])),
    "choice(np.arange(40) % 5": stats.rv_discrete(values=(range(40), WEIGHTS / WEIGHTS.sum())),
    "sample(channel": stats.rv_discrete(values=([-1, 2, 4], [0.2, 0.3, 0.5])),
    **{f"poisson({mean}": stats.poisson(mean) for mean in (0.02, 1.5, 12, 199, 200, 5000, 1e6)},
    "poisson(V": stats.poisson(3),
}


@pytest.mark.parametrize("law", LAWS)
def test_each_law_fits_its_distribution(law):
    size = 50 if law.endswith("1000000.0") else 500
    code = model_file(f"sim.record(x=sim.{law}, size={size}))", arguments="V, channel")
    channel = {"rates": [-1, 2, 4], "p": [0.2, 0.3, 0.5]}
    results = run(
        model_sweep(code, {"channel": channel}, V=3, seeds=1, slots=100, record={"series": 1}),
        backend="reference",
    )
    drawn, exact = results["x_series"].ravel(), LAWS[law]
    edges = np.unique(exact.ppf([0.001, *np.linspace(0.05, 0.95, 19), 0.999]))
    chances = np.diff([0, *exact.cdf(edges), 1])
    counts = np.bincount(np.searchsorted(edges, drawn), minlength=len(chances))
    assert not counts[chances < 1e-12].any()
    assert (
        stats.chisquare(counts[chances >= 1e-12], drawn.size * chances[chances >= 1e-12]).pvalue
        > 1e-3
    )
    first = in_cpython(code, 1, V=3, channel=channel)["x"]
    np.testing.assert_allclose(results["x_series"][0, 0, 0, 0, :, 0], first, rtol=1e-13, atol=1e-14)
    if "poisson" in law:
        u = in_cpython(model_file(f"sim.record(x=sim.uniform(size={size}))"), 1, V=0)["x"]
        np.testing.assert_array_equal(first, exact.ppf(u))
