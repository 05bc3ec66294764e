"""The laws of draws, for `sim.run`. host/compiler/library/_laws.py is the same for the compiler."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np

from .draws import Draws, Stream

Size = int | tuple[int, ...] | None
Shape = tuple[int, ...]
LARGEST_MEAN = 1e6
_NUMBERS = (int, float, np.int64, np.float64)
_normal_quantile = NormalDist().inv_cdf


def require(holds: Any, rule: str) -> None:
    if not (holds is True or np.all(holds)):
        raise ValueError(f"a draw has a bad argument: {rule}")


def plain(value: Any) -> Any:
    """One number is Python's, as NumPy's draws are."""
    return value if np.ndim(value) else np.asarray(value).item()


def shape_of(size: Size) -> Shape:
    return (
        ()
        if size is None
        else (size,)
        if isinstance(size, int)
        else tuple(np.atleast_1d(size).tolist())
    )


def poisson_quantile(mean: float, u: float) -> int:
    """What lies more than 8 deviations below a large mean is under 1e-15, and is left out."""
    k, term = 0, math.exp(-mean)
    if mean >= 200:
        k = math.floor(mean - 8 * math.sqrt(mean))
        stirling = 0.5 * math.log(2 * math.pi * k) + (1 / 12 - 1 / 360 / k**2) / k
        term = math.exp(k * math.log1p((mean - k) / k) - (mean - k) - stirling)
    total = term
    while total < u and k < 2 * mean + 100:
        k += 1
        term *= mean / k
        total += term
    return k


def _poisson_quantiles(mean: Any, u: np.ndarray) -> np.ndarray:
    """The same sums for many at once, for small means."""
    counts = np.zeros(u.shape, dtype=int)
    term = total = np.exp(-mean)
    k = 0
    while (is_further := (total < u) & (k < 2 * mean + 100)).any():
        counts += is_further
        k += 1
        term = term * (mean / k)
        total = total + term
    return counts


def binomial_quantile(n: float, p: float, u: float) -> int:
    """It counts the rarer outcome."""
    chance = min(p, 1 - p)
    k, exponent = 0, n * math.log1p(-chance)
    if n * chance >= 200:
        k = math.floor(n * chance - 8 * math.sqrt(n * chance * (1 - chance)))
        ways = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
        exponent = ways + k * math.log(chance) + (n - k) * math.log1p(-chance)
    term = total = math.exp(exponent)
    while total < u and k < n and term > 0:
        term *= chance / (1 - chance) * ((n - k) / (k + 1))
        total += term
        k += 1
    return k if p <= 0.5 else int(n) - k


def _each(quantile: Callable[..., int], *arguments: Any) -> Any:
    if isinstance(arguments[-1], float):
        return quantile(*arguments)
    columns = (one.ravel().tolist() for one in np.broadcast_arrays(*arguments))
    return np.array(list(map(quantile, *columns)), dtype=int).reshape(arguments[-1].shape)


class Visit:
    """One visit to a draw. Each law takes NumPy's parameters, in NumPy's order."""

    __slots__ = ("draws", "stream")

    def __init__(self, draws: Draws, stream: Stream) -> None:
        self.draws, self.stream = draws, stream

    def _take(self, size: Size, *given: Any) -> tuple[Any, ...]:
        """The uniform numbers, and then each parameter. With no shape, all are plain numbers."""
        if size is None:
            for one in given:
                if type(one) not in _NUMBERS:
                    break
            else:
                return self.draws.uniform(self.stream), *given
        own = [one if type(one) in _NUMBERS else np.asarray(one, dtype=float) for one in given]
        shape = np.broadcast_shapes(*map(np.shape, own)) if size is None else shape_of(size)
        if not shape:
            return self.draws.uniform(self.stream), *map(float, own)
        for one in own:
            if type(one) not in _NUMBERS and one.shape != shape:
                np.broadcast_to(one, shape)
        return self.draws.uniforms(self.stream, shape), *own

    def uniform(self, low: Any, high: Any, size: Size) -> Any:
        u, low, high = self._take(size, low, high)
        require((low <= high) & (high - low < math.inf), "low must be finite, and at most high")
        value = low + (high - low) * u
        return float(value) if type(u) is float else value

    def integers(self, low: Any, high: Any, size: Size) -> Any:
        u, low, high = self._take(size, low, high)
        require((low < high) & (high - low <= 2**32), "high - low must be from 1 to 2**32")
        if type(u) is float:
            return int(low) + int((high - low) * u)
        return (low + np.floor((high - low) * u)).astype(int)

    def bernoulli(self, p: Any, size: Size) -> Any:
        u, p = self._take(size, p)
        require((p >= 0) & (p <= 1), "p must be from 0 to 1")
        return int(u < p) if type(u) is float else (u < p).astype(int)

    def index(self, weights: Any, size: Size) -> Any:
        (u,) = self._take(size)
        weights = np.asarray(weights, dtype=float)
        sums = weights.cumsum()
        require(
            weights.min() >= 0 and 0 < sums[-1] < math.inf,
            "weights must be 0 or more, and not all 0",
        )
        found = sums[:-1].searchsorted(u * sums[-1], side="right")
        return int(found) if type(u) is float else found

    def exponential(self, mean: Any, size: Size) -> Any:
        u, mean = self._take(size, mean)
        require((mean >= 0) & (mean < math.inf), "the mean must be finite, and 0 or more")
        return float(-mean * math.log(u)) if type(u) is float else -mean * np.log(u)

    def normal(self, mean: Any, deviation: Any, size: Size) -> Any:
        u, mean, deviation = self._take(size, mean, deviation)
        require(
            (deviation >= 0) & (deviation < math.inf) & (abs(mean) < math.inf),
            "both must be finite, and the deviation 0 or more",
        )
        if type(u) is float:
            return float(mean + deviation * _normal_quantile(u))
        return mean + deviation * np.reshape(
            list(map(_normal_quantile, u.ravel().tolist())), u.shape
        )

    def poisson(self, mean: Any, size: Size) -> Any:
        u, mean = self._take(size, mean)
        require((mean >= 0) & (mean <= LARGEST_MEAN), "the mean must be from 0 to 1e6")
        if np.size(u) > 64 and np.max(mean) < 200:
            return _poisson_quantiles(mean, u)
        return _each(poisson_quantile, mean, u)

    def binomial(self, n: Any, p: Any, size: Size) -> Any:
        u, n, p = self._take(size, n, p)
        require(
            (n >= 0) & (n <= LARGEST_MEAN) & (p >= 0) & (p <= 1),
            "n is from 0 to 1e6, and p from 0 to 1",
        )
        return _each(binomial_quantile, n // 1, p, u)

    def multinomial(self, n: int, pvals: Any) -> Any:
        u, chances = self._take(None, pvals)
        require(
            (chances >= 0) & (chances[:-1].sum() <= 1 + 1e-12) & (0 <= n <= LARGEST_MEAN),
            "pvals are chances",
        )
        counts, rest = np.zeros(len(chances), dtype=int), 1.0
        for i, chance in enumerate(chances[:-1]):
            counts[i] = binomial_quantile(
                n - counts.sum(), min(chance / rest, 1) if rest > 0 else 0, u[i]
            )
            rest -= chance
        counts[-1] = n - counts.sum()
        return counts

    def geometric(self, p: Any, size: Size) -> Any:
        u, p = self._take(size, p)
        require((p >= 1e-14) & (p <= 1), "p must be from 1e-14 to 1")
        with np.errstate(divide="ignore"):
            return plain(np.maximum(np.ceil(np.log(u) / np.log1p(-p)), 1).astype(int))

    def rayleigh(self, scale: Any, size: Size) -> Any:
        u, scale = self._take(size, scale)
        require(scale >= 0, "the scale must be 0 or more")
        return plain(scale * np.sqrt(-2 * np.log(u)))

    def pareto(self, a: Any, size: Size) -> Any:
        u, a = self._take(size, a)
        require(a > 0, "a must be above 0")
        return plain(np.expm1(-np.log(u) / a))

    def weibull(self, a: Any, size: Size) -> Any:
        u, a = self._take(size, a)
        require(a > 0, "a must be above 0")
        return plain((-np.log(u)) ** (1 / a))

    def laplace(self, loc: Any, scale: Any, size: Size) -> Any:
        u, loc, scale = self._take(size, loc, scale)
        require(scale > 0, "the scale must be above 0")
        return plain(loc + scale * np.copysign(np.log(2 * np.minimum(u, 1 - u)), u - 0.5))

    def logistic(self, loc: Any, scale: Any, size: Size) -> Any:
        u, loc, scale = self._take(size, loc, scale)
        require(scale > 0, "the scale must be above 0")
        return plain(loc + scale * np.log(u / (1 - u)))

    def triangular(self, left: Any, mode: Any, right: Any, size: Size) -> Any:
        u, left, mode, right = self._take(size, left, mode, right)
        require((left <= mode) & (mode <= right) & (left < right), "the three must rise")
        width = right - left
        rising, falling = (
            np.sqrt(u * width * (mode - left)),
            np.sqrt((1 - u) * width * (right - mode)),
        )
        return plain(np.where(u * width < mode - left, left + rising, right - falling))

    def _gamma_parts(self, k: Any, shape: Shape, first: int) -> tuple[Any, Any]:
        """By Marsaglia and Tsang's method. A variate is the first times exp of the second."""
        require((k > 0) & (k < math.inf), "the shape must be above 0")

        def numbers(part: int) -> Any:
            return self.draws.uniforms(self.stream, shape, first + part)

        d = np.where(k < 1, k + 1, k) - 1 / 3
        core, is_open, part = np.zeros(shape), np.ones(shape, dtype=bool), 0
        while is_open.any():
            x = np.vectorize(NormalDist().inv_cdf, otypes=[float])(numbers(part))
            v = (1 + x / np.sqrt(9 * d)) ** 3
            level = 0.5 * x * x + d - d * v + d * np.log(np.maximum(v, 1e-300))
            core = np.where(is_open, d * abs(v), core)
            is_open &= ~((v > 0) & (np.log(numbers(part + 1)) < level)) & (part < 125)
            part = part + 2 if part else 3
        return core, np.where(k < 1, np.log(numbers(2)) / k, 0) if np.any(k < 1) else 0.0

    def gamma(self, k: Any, scale: Any, size: Size) -> Any:
        u, k, scale = self._take(size, k, scale)
        require(scale >= 0, "the scale must be 0 or more")
        core, exponent = self._gamma_parts(k, np.shape(u), 0)
        return plain(scale * (core * np.exp(exponent)))

    def beta(self, a: Any, b: Any, size: Size) -> Any:
        u, a, b = self._take(size, a, b)
        x, x_exponent = self._gamma_parts(a, np.shape(u), 0)
        y, y_exponent = self._gamma_parts(b, np.shape(u), 128)
        with np.errstate(over="ignore"):
            return plain(x / (x + y * np.exp(y_exponent - x_exponent)))

    def dirichlet(self, alpha: Any) -> Any:
        u, alpha = self._take(None, alpha)
        core, exponent = self._gamma_parts(alpha, u.shape, 0)
        shares = core * np.exp(exponent - np.max(exponent))
        return shares / shares.sum()

    def shuffled_places(self, count: int, picks: int) -> np.ndarray:
        require(0 <= picks <= count, "there are too few to pick from")
        order = list(range(count))
        for i, u in enumerate(self.draws.uniforms(self.stream, (picks,)).tolist()):
            k = i + int((count - i) * u)
            order[i], order[k] = order[k], order[i]
        return np.array(order[:picks], dtype=int)

    def weighted_places(self, weights: Any, picks: int) -> np.ndarray:
        left, order = np.array(weights, dtype=float), []
        for u in self.draws.uniforms(self.stream, (picks,)):
            sums = left.cumsum()
            require(sums[-1] > 0 and left.min() >= 0, "there are too few to pick from")
            order.append(int((sums[:-1] <= u * sums[-1]).sum()))
            left[order[-1]] = 0
        return np.array(order, dtype=int)
