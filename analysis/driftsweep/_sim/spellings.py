"""NumPy's and Python's spellings of the draws, which stand in for theirs while a model runs."""

import contextlib
import functools
import inspect
import math
import random
from collections.abc import Callable, Iterator, MutableSequence, Sequence
from typing import Any

import numpy as np

from .ahead import made_ahead
from .instance import instance, running, visit
from .laws import Size, plain, require, shape_of


class NumpyDraws:
    """Both np.random and a Generator. What it lacks comes from one with the instance's seed."""

    def __init__(self, *ignored: Any, **others: Any) -> None:
        self._rest: np.random.Generator | None = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self._rest = self._rest or _real_generator([instance().draws.seed, visit().stream.first])
        return getattr(self._rest, name)

    @staticmethod
    def seed(*ignored: Any, **others: Any) -> None:
        """The sweep's seed takes its place."""

    @staticmethod
    @made_ahead
    def random(size: Size = None) -> Any:
        return visit().uniform(0, 1, size)

    @staticmethod
    @made_ahead
    def random_sample(size: Size = None) -> Any:
        return visit().uniform(0, 1, size)

    @staticmethod
    @made_ahead
    def rand(*shape: int) -> Any:
        return visit().uniform(0, 1, shape or None)

    @staticmethod
    @made_ahead
    def randn(*shape: int) -> Any:
        return visit().normal(0, 1, shape or None)

    @staticmethod
    @made_ahead
    def uniform(low: Any = 0.0, high: Any = 1.0, size: Size = None) -> Any:
        return visit().uniform(low, high, size)

    @staticmethod
    @made_ahead
    def randint(low: Any, high: Any = None, size: Size = None, dtype: Any = int) -> Any:
        low, high = (0, low) if high is None else (low, high)
        drawn = visit().integers(low, high, size)
        return drawn if dtype is int else np.dtype(dtype).type(drawn)

    @staticmethod
    @made_ahead
    def normal(loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return visit().normal(loc, scale, size)

    @staticmethod
    @made_ahead
    def standard_normal(size: Size = None) -> Any:
        return visit().normal(0, 1, size)

    @staticmethod
    @made_ahead
    def exponential(scale: Any = 1.0, size: Size = None) -> Any:
        return visit().exponential(scale, size)

    @staticmethod
    @made_ahead
    def standard_exponential(size: Size = None) -> Any:
        return visit().exponential(1, size)

    @staticmethod
    @made_ahead
    def poisson(lam: Any = 1.0, size: Size = None) -> Any:
        return visit().poisson(lam, size)

    @staticmethod
    @made_ahead
    def lognormal(mean: Any = 0.0, sigma: Any = 1.0, size: Size = None) -> Any:
        return plain(np.exp(visit().normal(mean, sigma, size)))

    @staticmethod
    @made_ahead
    def rayleigh(scale: Any = 1.0, size: Size = None) -> Any:
        return visit().rayleigh(scale, size)

    @staticmethod
    @made_ahead
    def pareto(a: Any, size: Size = None) -> Any:
        return visit().pareto(a, size)

    @staticmethod
    @made_ahead
    def weibull(a: Any, size: Size = None) -> Any:
        return visit().weibull(a, size)

    @staticmethod
    @made_ahead
    def geometric(p: Any, size: Size = None) -> Any:
        return visit().geometric(p, size)

    @staticmethod
    @made_ahead
    def laplace(loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return visit().laplace(loc, scale, size)

    @staticmethod
    @made_ahead
    def logistic(loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return visit().logistic(loc, scale, size)

    @staticmethod
    def triangular(left: Any, mode: Any, right: Any, size: Size = None) -> Any:
        return visit().triangular(left, mode, right, size)

    @staticmethod
    def gamma(shape: Any, scale: Any = 1.0, size: Size = None) -> Any:
        return visit().gamma(shape, scale, size)

    @staticmethod
    def chisquare(df: Any, size: Size = None) -> Any:
        return visit().gamma(np.divide(df, 2), 2.0, size)

    @staticmethod
    def beta(a: Any, b: Any, size: Size = None) -> Any:
        return visit().beta(a, b, size)

    @staticmethod
    def dirichlet(alpha: Any) -> Any:
        return visit().dirichlet(alpha)

    @staticmethod
    @made_ahead
    def binomial(n: Any, p: Any, size: Size = None) -> Any:
        return visit().binomial(n, p, size)

    @staticmethod
    def multinomial(n: int, pvals: Any) -> Any:
        return visit().multinomial(n, pvals)

    @staticmethod
    @made_ahead
    def integers(
        low: Any, high: Any = None, size: Size = None, dtype: Any = np.int64, endpoint: bool = False
    ) -> Any:
        low, high = (0, low) if high is None else (low, high)
        return np.dtype(dtype).type(visit().integers(low, np.add(high, endpoint), size))

    @staticmethod
    def permutation(x: Any) -> Any:
        items = np.asarray(x) if np.ndim(x) else np.arange(x)
        return items[visit().shuffled_places(len(items), len(items))]

    @staticmethod
    def shuffle(x: MutableSequence[Any] | np.ndarray) -> None:
        order = visit().shuffled_places(len(x), len(x))
        shuffled = x[order] if isinstance(x, np.ndarray) else [x[i] for i in order]
        for place, item in enumerate(shuffled):
            x[place] = item

    @staticmethod
    @made_ahead
    def choice(a: Any, size: Size = None, replace: bool = True, p: Any = None) -> Any:
        is_count = isinstance(a, int | np.integer)
        count = a if is_count else len(a)
        require(
            p is None or (len(p) == count and abs(math.fsum(p) - 1) <= 2**-26), "p must sum to 1"
        )
        if size is None or replace:
            places = visit().integers(0, count, size) if p is None else visit().index(p, size)
        else:
            instance().draws.is_elementwise = False
            picks = math.prod(shape_of(size))
            places = (
                visit().shuffled_places(count, picks)
                if p is None
                else visit().weighted_places(p, picks)
            )
            places = places.reshape(shape_of(size))
        return places if is_count else np.take(a, places, axis=0)


class PythonDraws:
    """Both random and a Random."""

    seed = staticmethod(NumpyDraws.seed)
    shuffle = staticmethod(NumpyDraws.shuffle)

    def __init__(self, *ignored: Any) -> None:
        pass

    @staticmethod
    @made_ahead
    def random() -> Any:
        return visit().uniform(0, 1, None)

    @staticmethod
    @made_ahead
    def uniform(a: float, b: float) -> Any:
        return plain(a + (b - a) * visit().uniform(0, 1, None))

    @staticmethod
    @made_ahead
    def randint(a: int, b: int) -> Any:
        return visit().integers(a, b + 1, None)

    @staticmethod
    def randrange(start: int, stop: int | None = None, step: int = 1) -> Any:
        return PythonDraws.choice(range(start) if stop is None else range(start, stop, step))

    @staticmethod
    def choice(seq: Sequence[Any]) -> Any:
        return seq[visit().integers(0, len(seq), None)]

    @staticmethod
    def sample(population: Sequence[Any], k: int) -> Any:
        return [population[i] for i in visit().shuffled_places(len(population), k)]

    @staticmethod
    @made_ahead
    def expovariate(lambd: float = 1.0) -> Any:
        return visit().exponential(1 / lambd, None)

    @staticmethod
    @made_ahead
    def gauss(mu: float = 0.0, sigma: float = 1.0) -> Any:
        return visit().normal(mu, sigma, None)

    @staticmethod
    @made_ahead
    def normalvariate(mu: float = 0.0, sigma: float = 1.0) -> Any:
        return visit().normal(mu, sigma, None)

    @staticmethod
    def lognormvariate(mu: float, sigma: float) -> Any:
        return math.exp(visit().normal(mu, sigma, None))

    @staticmethod
    def gammavariate(alpha: float, beta: float) -> Any:
        return visit().gamma(alpha, beta, None)

    @staticmethod
    def betavariate(alpha: float, beta: float) -> Any:
        return visit().beta(alpha, beta, None)

    @staticmethod
    def paretovariate(alpha: float) -> Any:
        return 1 + visit().pareto(alpha, None)

    @staticmethod
    def weibullvariate(alpha: float, beta: float) -> Any:
        return float(alpha * visit().weibull(beta, None))

    @staticmethod
    def triangular(low: float = 0.0, high: float = 1.0, mode: float | None = None) -> Any:
        return visit().triangular(low, (low + high) / 2 if mode is None else mode, high, None)

    @staticmethod
    def choices(population: Sequence[Any], weights: Any = None, *, k: int = 1) -> Any:
        require(weights is None or len(weights) == len(population), "each needs a weight")
        places = (
            visit().integers(0, len(population), k)
            if weights is None
            else visit().index(weights, k)
        )
        return [population[i] for i in places]


_real_generator = np.random.default_rng
_real_argsort = np.argsort


def _stable_argsort(
    a: Any, axis: int | None = -1, kind: Any = None, order: Any = None, **others: Any
) -> Any:
    return _real_argsort(a, axis, "stable", order)


def _while_running(real: Callable[..., Any], own: Callable[..., Any]) -> Callable[..., Any]:
    """Other threads keep the real one."""
    if hasattr(own, "__wrapped__"):
        spelling: Callable[..., Any] = inspect.unwrap(own)
        return made_ahead(spelling, outside=real)

    @functools.wraps(own, updated=())
    def draw(*values: Any, **named: Any) -> Any:
        return (real if running.get(None) is None else own)(*values, **named)

    return draw


def _stand_ins() -> Iterator[tuple[Any, str, Callable[..., Any]]]:
    for module, draws in (np.random, NumpyDraws), (random, PythonDraws):
        for name in vars(draws):
            if not name.startswith("_") and hasattr(module, name):
                yield module, name, getattr(draws, name)
    yield np.random, "default_rng", NumpyDraws
    # NumPy leaves the order of ties open, and these give the compiler's.
    yield np, "argsort", _stable_argsort
    yield np, "argpartition", lambda a, kth, axis=-1: _stable_argsort(a, axis)
    yield np, "partition", lambda a, kth, axis=-1: np.sort(a, axis)


class _Module:
    """A module with one class replaced, for the model alone: other code tests for the real one."""

    def __init__(self, module: Any, **replaced: Any) -> None:
        self._module = module
        vars(self).update(replaced)

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._module, name)
        setattr(self, name, value)
        return value


def _for_model(value: Any, replaced: dict[int, Any]) -> Any:
    if isinstance(value, np.random.Generator | np.random.RandomState):
        return NumpyDraws()
    if isinstance(value, random.Random):
        return PythonDraws()
    return replaced.get(id(value), value)


@contextlib.contextmanager
def standing_in(names: dict[str, Any]) -> Iterator[None]:
    """`names` are the globals of the model, which may have taken the real ones by name."""
    numpy_random = _Module(np.random, RandomState=NumpyDraws, Generator=NumpyDraws)
    replaced: dict[int, Any] = {
        id(np): _Module(np, random=numpy_random),
        id(np.random): numpy_random,
        id(random): _Module(random, Random=PythonDraws),
        id(np.random.RandomState): NumpyDraws,
        id(random.Random): PythonDraws,
    }
    with contextlib.ExitStack() as undo:
        for module, name, own in list(_stand_ins()):
            real = getattr(module, name)
            replaced[id(real)] = own
            setattr(module, name, _while_running(real, own))
            undo.callback(setattr, module, name, real)
        for name, value in list(names.items()):
            if (own := _for_model(value, replaced)) is not value:
                names[name] = own
                undo.callback(names.__setitem__, name, value)
        yield
