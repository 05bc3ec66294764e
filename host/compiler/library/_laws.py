"""The laws of draws. analysis/driftsweep/_sim/laws.py is the same for sim.run."""

import numpy as np
import scipy.special
from _core import (
    _as_python,
    _at,
    _broadcast_shape,
    _build,
    _counting,
    _draw_led,
    _first,
    _fixed,
    _is_known,
    _is_steady,
    _kind,
    _lesser,
    _log_uniforms,
    _may_be,
    _most,
    _normal_at,
    _normals,
    _note_luck,
    _note_outcome,
    _note_uniform,
    _numeric,
    _once,
    _poisson_quantile,
    _quotient,
    _refill,
    _refuse,
    _require,
    _same,
    _shape,
    _spread,
    _stream,
    _uniform_at,
    _uniforms,
    _whole,
    _within,
)
from _types import Array, Size, Value

_LARGEST = 8.98846567431158e307


def parameter(x: Array) -> Array:
    """As floats, computed before the first slot if it can be."""
    return _once(_same, _as_python(_numeric(x), 0.0))


def shape_for(size: Size, *parameters: Array) -> Array:
    if size is None:
        return _broadcast_shape(*parameters)
    shape = _shape(size)
    for one in parameters:
        _spread(one, shape)
    return shape


def require_between(least: Array, x: Array, most: Array) -> None:
    _require(_once(_is_between, least, x, most), "draw")


def _is_between(least: Array, x: Array, most: Array) -> Array:
    return (least <= x) & (x <= most)


def real(x: Array) -> Array:
    """One number is Python's, as NumPy's draws are."""
    return _as_python(x, 0.0)


def whole(x: Array) -> Array:
    return _as_python(x, 0)


def element(x: Array, shape: Size, index: Value) -> Array:
    return _at(_spread(x, shape), index)


def uniform(low: Array, high: Array, size: Size) -> Array:
    stream = _stream()
    low, high = parameter(low), parameter(high)
    shape = shape_for(size, low, high)
    width = parameter(high - low)
    require_between(0, width, _LARGEST)
    return _note_uniform(
        real(low + width * _uniforms(stream, shape)), parameter(low + 0.5 * width), width
    )


def integers(low: Array, high: Array, size: Size) -> Array:
    stream = _stream()
    low, high = _whole(_numeric(low)), _whole(_numeric(high))
    if _may_be(low, "float") or _may_be(high, "float"):
        _refuse("{call} takes whole numbers")
    low, high = parameter(low), parameter(high)
    shape = shape_for(size, low, high)
    width = parameter(high - low)
    require_between(1, width, 4294967296)
    drawn = whole(low) + whole(np.floor(width * _uniforms(stream, shape)))
    return _note_luck(drawn, parameter(low + 0.5 * (width - 1)))


def bernoulli(p: Array, size: Size) -> Array:
    stream = _stream()
    p = parameter(p)
    shape = shape_for(size, p)
    require_between(0, p, 1)
    return _note_luck(whole(_uniforms(stream, shape) < p), p)


def exponential(mean: Array, size: Size) -> Array:
    stream = _stream()
    mean = parameter(mean)
    shape = shape_for(size, mean)
    require_between(0, mean, _LARGEST)
    return _note_luck(real(-mean * _log_uniforms(stream, shape)), mean)


def normal(mean: Array, deviation: Array, size: Size) -> Array:
    stream = _stream()
    mean, deviation = parameter(mean), parameter(deviation)
    shape = shape_for(size, mean, deviation)
    require_between(-_LARGEST, mean, _LARGEST)
    require_between(0, deviation, _LARGEST)
    return _note_luck(real(mean + deviation * _normals(stream, shape)), mean)


def count_at_most(row: Array, width: Array, x: Array) -> Array:
    """How many of a rising row's first `width` entries are at most x."""
    count = 0.0
    if width <= 16:
        for k in range(width):
            count += row[k] <= x
    else:
        steps = _fixed(int(np.floor(np.log2(width))), "this") + 1
        step = 2.0 ** (steps - 1)
        for _ in range(steps):
            further = _lesser(count + step, width)
            count = further if row[_within(whole(further - 1), width)] <= x else count
            step *= 0.5
    return _within(whole(count), width + 1)


def choice(weights: Array, size: Size) -> Array:
    stream = _stream()
    weights = parameter(weights)
    if np.ndim(weights) != 1 or _most(len(weights)) == 0:
        _refuse(
            "{call} takes a list of weights and gives an index, as in "
            "VALUES[sim.choice([0.2, 0.8])]; for equal chances, write sim.integers(0, N)"
        )
    require_between(0, weights, np.inf)
    sums = _once(np.cumsum, weights)
    total = _once(_last, sums)
    require_between(1.1830521861667747e-271, total, _LARGEST)
    shape = shape_for(size)
    if not _is_known(len(sums)):
        return _build(
            shape, lambda i: whole(np.sum(sums[:-1] <= _at(_uniforms(stream, shape), i) * total))
        )
    drawn = _uniforms(stream, shape) * total
    index = _build(shape, lambda i: count_at_most(sums, len(sums) - 1, _at(drawn, i)))
    tails = _once(_tails, sums, total)
    if _fixed(len(sums), "this") > 6:
        return _note_luck(index, _once(np.sum, tails))
    _note_outcomes(drawn, sums, tails, 0)
    return index


def _last(sums: Array) -> Array:
    return sums[-1]


def _tails(sums: Array, total: Array) -> Array:
    """The chance that the index is above each value."""
    return 1 - _quotient(sums, total)


def _note_outcomes(drawn: Array, sums: Array, tails: Array, k: int) -> None:
    if k + 1 < _fixed(len(sums), "this"):
        _note_outcome(sums[k] <= drawn, tails[k], k)
        _note_outcomes(drawn, sums, tails, k + 1)


def _poisson_table(mean: Array) -> Value:
    """The first values of the CDF, summed just as _poisson_quantile sums them."""

    def row_at(index: Value) -> Array:
        own = _at(mean, index)
        term, total = np.exp(-own), 0.0
        row = np.zeros(16)
        for k in range(16):
            total += term
            row[k] = total
            term *= _quotient(own, k + 1)
        return row

    return _build(np.shape(mean), row_at)


def _poisson_from(table: Array, mean: Array, u: Array) -> Value:
    shape = np.shape(u)

    return _build(
        shape,
        lambda i: _poisson_by_row(
            _spread(table, (*shape, 16))[i], element(mean, shape, i), _at(u, i)
        ),
    )


def poisson(mean: Array, size: Size) -> Array:
    stream = _stream()
    mean = parameter(mean)
    shape = shape_for(size, mean)
    require_between(0, mean, 1e6)
    if _is_steady(mean) and _most(np.size(mean)) <= 256:
        table = _once(_poisson_table, mean)
        return _note_luck(_poisson_from(table, mean, _uniforms(stream, shape)), mean)
    return _note_luck(_poisson_quantile(mean, _uniforms(stream, shape)), mean)


def _poisson_by_row(row: Array, mean: Array, u: Array) -> Value:
    """Most draws are settled by the first few entries, and nearly all by the table."""
    count = count_at_most(row, 4, u)
    if _draw_led(count == 4):
        count = count_at_most(row, 16, u)
        if _draw_led(count == 16):
            count = _poisson_quantile(mean, u)
    return count


def by_inversion(size: Size, *parameters: Array) -> Array:
    """A uniform number for each element."""
    stream = _stream()
    return _uniforms(stream, shape_for(size, *parameters))


def positive(x: Array) -> Array:
    x = parameter(x)
    require_between(5e-324, x, _LARGEST)
    return x


def standard_exponential(size: Size, *parameters: Array) -> Array:
    stream = _stream()
    return _note_luck(-_log_uniforms(stream, shape_for(size, *parameters)), 1.0)


def _gamma_core(stream: Value, place: Array, first: Value, k: Array, x: Array, u: Array) -> Value:
    """Marsaglia and Tsang's method, for a shape from 1. The first try comes from the tape."""
    d = k - 1 / 3
    c = _quotient(1.0, np.sqrt(9 * d))
    part = first + 3
    while True:
        v = (1 + c * x) ** 3
        if (v > 0 and np.log(u) < 0.5 * x * x + d - d * v + d * np.log(v)) or part > first + 125:
            return real(d * abs(v))
        x, u = _normal_at(stream, place, part), _uniform_at(stream, place, part + 1)
        part += 2


def gamma_parts(stream: Value, k: Array, shape: Array, first: Value) -> Array:
    """A gamma variate is the first times exp of the second, which may be too small to take."""
    places, x, u = (
        _counting(shape),
        _normals(stream, shape, first),
        _uniforms(stream, shape, first + 1),
    )
    raised = np._select(k < 1, k + 1, k)
    core = _build(
        shape,
        lambda i: _gamma_core(
            stream, _at(places, i), first, element(raised, shape, i), _at(x, i), _at(u, i)
        ),
    )
    return core, np._select(k < 1, _quotient(_log_uniforms(stream, shape, first + 2), k), 0.0)


def binomial_quantile(n: Array, p: Array, u: Array) -> Array:
    """Of the rarer outcome. For a large mean, the sum starts 8 deviations below it."""
    chance = min(p, 1 - p)
    odds = _quotient(chance, 1 - chance)
    k = 0.0
    exponent = n * np.log1p(-chance)
    if n * chance >= 200:
        k = real(np.floor(n * chance - 8 * np.sqrt(n * chance * (1 - chance))))
        ways = (
            scipy.special.gammaln(n + 1)
            - scipy.special.gammaln(k + 1)
            - scipy.special.gammaln(n - k + 1)
        )
        exponent = ways + k * np.log(chance) + (n - k) * np.log1p(-chance)
    term = total = np.exp(exponent)
    while total < u and k < n and term > 0:
        term *= odds * _quotient(n - k, k + 1)
        total += term
        k += 1
    return whole(k if p <= 0.5 else n - k)


def shuffled_places(count: Array, picks: int) -> Array:
    """The first `picks` of a random order, by Fisher and Yates's swaps."""
    u = _uniforms(_stream(), _shape(picks))
    order = np.arange(count)
    for i in range(picks):
        k = _within(i + whole(np.floor((count - i) * u[i])), count)
        order[i], order[k] = order[k], order[i]
    return np.copy(_first(_within(order, count), picks))


def shuffle(x: Array) -> None:
    order = shuffled_places(len(x), len(x))
    if _kind(x) == "array":
        x[...] = x[order]
    else:
        _refill(x, [x[i] for i in order])


def weighted_places(weights: Array, picks: int) -> Array:
    """Each is drawn from those that are left."""
    u = _uniforms(_stream(), _shape(picks))
    left = np.float64(weights)
    order = np.zeros(picks, int)
    for i in range(picks):
        sums = np.cumsum(left)
        _require(sums[-1] > 0, "draw")
        order[i] = np.sum(sums[:-1] <= u[i] * sums[-1])
        left[order[i]] = 0
    return order
