"""NumPy's spellings of the draws. A Generator or a RandomState has the same ones."""

import _laws
from _core import (
    _at,
    _build,
    _fixed,
    _holds_numbers,
    _is_known,
    _kind,
    _most,
    _note_luck,
    _note_seeding,
    _numeric,
    _once,
    _quotient,
    _refuse,
    _require,
    _shape,
    _stream,
    _whole,
)
from _types import Array, DType, Size, Value

import numpy as np

seed = _note_seeding


def random(size: Size = None) -> Array:
    return _laws.uniform(0, 1, size)


random_sample = random


def rand(*shape: Size) -> Array:
    return _laws.uniform(0, 1, shape or None)


def randn(*shape: Size) -> Array:
    return _laws.normal(0, 1, shape or None)


def uniform(low: Array = 0.0, high: Array = 1.0, size: Size = None) -> Array:
    return _laws.uniform(low, high, size)


def randint(low: Array, high: Array | None = None, size: Size = None, dtype: DType = int) -> Array:
    if dtype is not int and dtype is not np.int64:
        _refuse("{call} gives only int64 in a model")
    return _laws.integers(0, low, size) if high is None else _laws.integers(low, high, size)


def _integers(
    low: Array,
    high: Array | None = None,
    size: Size = None,
    dtype: DType = int,
    endpoint: bool = False,
) -> Value:
    if high is None:
        low, high = 0, low
    return np._own(randint(low, _numeric(high) + endpoint, size, dtype))


def normal(loc: Array = 0.0, scale: Array = 1.0, size: Size = None) -> Array:
    return _laws.normal(loc, scale, size)


def standard_normal(size: Size = None) -> Array:
    return _laws.normal(0, 1, size)


def exponential(scale: Array = 1.0, size: Size = None) -> Array:
    return _laws.exponential(scale, size)


def standard_exponential(size: Size = None) -> Array:
    return _laws.exponential(1, size)


def poisson(lam: Array = 1.0, size: Size = None) -> Array:
    return _laws.poisson(lam, size)


def lognormal(mean: Array = 0.0, sigma: Array = 1.0, size: Size = None) -> Array:
    return _laws.real(np.exp(_laws.normal(mean, sigma, size)))


def rayleigh(scale: Array = 1.0, size: Size = None) -> Array:
    scale = _laws.parameter(scale)
    _laws.require_between(0, scale, np.inf)
    return _laws.real(scale * np.sqrt(2 * _laws.standard_exponential(size, scale)))


def pareto(a: Array, size: Size = None) -> Array:
    a = _laws.positive(a)
    return _laws.real(np.expm1(_quotient(_laws.standard_exponential(size, a), a)))


def weibull(a: Array, size: Size = None) -> Array:
    a = _laws.positive(a)
    return _laws.real(np.power(_laws.standard_exponential(size, a), _quotient(1.0, a)))


def geometric(p: Array, size: Size = None) -> Array:
    p = _laws.parameter(p)
    _laws.require_between(1e-14, p, 1)
    return _laws.whole(
        np.maximum(np.ceil(_quotient(_laws.standard_exponential(size, p), -np.log1p(-p))), 1)
    )


def laplace(loc: Array = 0.0, scale: Array = 1.0, size: Size = None) -> Array:
    loc, scale = _laws.parameter(loc), _laws.positive(scale)
    u = _laws.by_inversion(size, loc, scale)
    return _laws.real(loc + scale * np.copysign(np.log(2 * np.minimum(u, 1 - u)), u - 0.5))


def logistic(loc: Array = 0.0, scale: Array = 1.0, size: Size = None) -> Array:
    loc, scale = _laws.parameter(loc), _laws.positive(scale)
    u = _laws.by_inversion(size, loc, scale)
    return _laws.real(loc + scale * np.log(u / (1 - u)))


def triangular(left: Array, mode: Array, right: Array, size: Size = None) -> Array:
    left, mode, right = _laws.parameter(left), _laws.parameter(mode), _laws.parameter(right)
    _require((left <= mode) & (mode <= right) & (left < right), "draw")
    u = _laws.by_inversion(size, left, mode, right)
    width = right - left
    rising, falling = np.sqrt(u * width * (mode - left)), np.sqrt((1 - u) * width * (right - mode))
    return _laws.real(np._select(u * width < mode - left, left + rising, right - falling))


def gamma(shape: Array, scale: Array = 1.0, size: Size = None) -> Array:
    k, scale = _laws.positive(shape), _laws.parameter(scale)
    _laws.require_between(0, scale, np.inf)
    core, exponent = _laws.gamma_parts(_stream(), k, _laws.shape_for(size, k, scale), 0)
    return _note_luck(_laws.real(scale * (core * np.exp(exponent))), k * scale)


def chisquare(df: Array, size: Size = None) -> Array:
    return gamma(_numeric(df) / 2, 2.0, size)


def beta(a: Array, b: Array, size: Size = None) -> Array:
    a, b = _laws.positive(a), _laws.positive(b)
    stream, shape = _stream(), _laws.shape_for(size, a, b)
    x, x_exponent = _laws.gamma_parts(stream, a, shape, 0)
    y, y_exponent = _laws.gamma_parts(stream, b, shape, 128)
    return _laws.real(_quotient(x, x + y * np.exp(y_exponent - x_exponent)))


def dirichlet(alpha: Array) -> Array:
    k = _laws.positive(alpha)
    core, exponent = _laws.gamma_parts(_stream(), k, np.shape(k), 0)
    shares = core * np.exp(exponent - np.max(exponent))
    return shares / np.sum(shares)


def binomial(n: Array, p: Array, size: Size = None) -> Array:
    n, p = _laws.parameter(np.trunc(_numeric(n) + 0)), _laws.parameter(p)
    _laws.require_between(0, n, 1e6)
    _laws.require_between(0, p, 1)
    u = _laws.by_inversion(size, n, p)
    if _is_known(n) and _most(n) == 1:
        return _note_luck(_laws.whole(np._select(p <= 0.5, u > 1 - p, u <= p)), p)
    shape = np.shape(u)
    counts = _build(
        shape,
        lambda i: _laws.binomial_quantile(
            _laws.element(n, shape, i), _laws.element(p, shape, i), _at(u, i)
        ),
    )
    return _note_luck(counts, n * p)


def multinomial(n: Array, pvals: Array) -> Array:
    chances = np.float64(pvals)
    _laws.require_between(0, chances, 1)
    _require(0 <= n <= 1e6 and np.sum(chances[:-1]) <= 1 + 1e-12, "draw")
    u = _laws.by_inversion(None, chances)
    counts = np.zeros(len(chances), int)
    left, rest = float(n), 1.0
    for i in range(len(chances) - 1):
        counts[i] = _laws.binomial_quantile(
            left, min(chances[i] / rest, 1.0) if rest > 0 else 0.0, u[i]
        )
        left, rest = left - counts[i], rest - chances[i]
    counts[-1] = left
    return counts


def permutation(x: Array) -> Array:
    if _kind(x) == "number":
        return _laws.shuffled_places(x, x)
    return np.copy(_numeric(x)[_laws.shuffled_places(len(x), len(x))])


shuffle = _laws.shuffle


def choice(a: Array, size: Size = None, replace: bool = True, p: Array | None = None) -> Array:
    count = _whole(a) if _kind(a) == "number" else len(a)
    if p is not None:
        p = _laws.parameter(p)
        _require(len(p) == count and abs(_once(np.sum, p) - 1) <= 1.4901161193847656e-08, "draw")
    if size is None or _fixed(replace, "replace"):
        places = _laws.integers(0, count, size) if p is None else _laws.choice(p, size)
    else:
        shape = _shape(size)
        picks = np._product(shape)
        _require(picks <= count, "draw")
        if p is not None:
            _laws.require_between(0, p, 1)
        places = (
            _laws.shuffled_places(count, picks) if p is None else _laws.weighted_places(p, picks)
        )
        places = np.reshape(places, shape)
    if _kind(a) == "number":
        return places
    if size is not None or _kind(a) == "array":
        return np.copy(_numeric(a)[places])
    return np._own(_numeric(a)[places]) if _holds_numbers(a) else a[places]


class Generator:
    integers = staticmethod(_integers)
    random = staticmethod(random)
    uniform = staticmethod(uniform)
    normal = staticmethod(normal)
    standard_normal = staticmethod(standard_normal)
    exponential = staticmethod(exponential)
    standard_exponential = staticmethod(standard_exponential)
    poisson = staticmethod(poisson)
    lognormal = staticmethod(lognormal)
    rayleigh = staticmethod(rayleigh)
    pareto = staticmethod(pareto)
    weibull = staticmethod(weibull)
    geometric = staticmethod(geometric)
    laplace = staticmethod(laplace)
    logistic = staticmethod(logistic)
    triangular = staticmethod(triangular)
    gamma = staticmethod(gamma)
    chisquare = staticmethod(chisquare)
    beta = staticmethod(beta)
    dirichlet = staticmethod(dirichlet)
    binomial = staticmethod(binomial)
    multinomial = staticmethod(multinomial)
    permutation = staticmethod(permutation)
    shuffle = staticmethod(shuffle)
    choice = staticmethod(choice)
    rand = staticmethod(rand)
    randn = staticmethod(randn)
    randint = staticmethod(randint)
    random_sample = staticmethod(random_sample)
    seed = staticmethod(seed)

    def __init__(self, *ignored: Value) -> None:
        _note_seeding()


RandomState = Generator


def default_rng(seed: Array | None = None) -> Value:
    return Generator()
