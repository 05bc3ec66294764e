"""Python's spellings of the draws. A Random has the same ones."""

import _laws
import numpy as np
from _core import _note_seeding, _require
from _types import Items, Value

seed = _note_seeding
shuffle = _laws.shuffle


def random() -> Value:
    return _laws.uniform(0, 1, None)


def uniform(a: Value, b: Value) -> Value:
    return _laws.real(a + (b - a) * _laws.uniform(0, 1, None))


def randint(a: Value, b: Value) -> Value:
    return _laws.integers(a, b + 1, None)


def randrange(start: Value, stop: Value = None, step: Value = 1) -> Value:
    return choice(range(start) if stop is None else range(start, stop, step))


def choice(seq: Value) -> Value:
    return seq[_laws.integers(0, len(seq), None)]


def choices(population: Items, weights: Value = None, *, k: Value = 1) -> Value:
    if weights is not None:
        _require(len(weights) == len(population), "draw")
    places = _laws.integers(0, len(population), k) if weights is None else _laws.choice(weights, k)
    return [population[i] for i in places]


def sample(population: Items, k: Value) -> Value:
    _require(0 <= k <= len(population), "draw")
    return [population[i] for i in _laws.shuffled_places(len(population), k)]


def expovariate(lambd: Value = 1.0) -> Value:
    return _laws.exponential(1 / lambd, None)


def gauss(mu: Value = 0.0, sigma: Value = 1.0) -> Value:
    return _laws.normal(mu, sigma, None)


normalvariate = gauss


def lognormvariate(mu: Value, sigma: Value) -> Value:
    return np.random.lognormal(mu, sigma)


def gammavariate(alpha: Value, beta: Value) -> Value:
    return np.random.gamma(alpha, beta)


def betavariate(alpha: Value, beta: Value) -> Value:
    return np.random.beta(alpha, beta)


def paretovariate(alpha: Value) -> Value:
    return 1 + np.random.pareto(alpha)


def weibullvariate(alpha: Value, beta: Value) -> Value:
    return _laws.real(alpha * np.random.weibull(beta))


def triangular(low: Value = 0.0, high: Value = 1.0, mode: Value = None) -> Value:
    return np.random.triangular(low, (low + high) / 2 if mode is None else mode, high)


class Random:
    seed = staticmethod(seed)
    shuffle = staticmethod(shuffle)
    random = staticmethod(random)
    uniform = staticmethod(uniform)
    randint = staticmethod(randint)
    randrange = staticmethod(randrange)
    choice = staticmethod(choice)
    choices = staticmethod(choices)
    sample = staticmethod(sample)
    expovariate = staticmethod(expovariate)
    gauss = staticmethod(gauss)
    normalvariate = staticmethod(normalvariate)
    lognormvariate = staticmethod(lognormvariate)
    gammavariate = staticmethod(gammavariate)
    betavariate = staticmethod(betavariate)
    paretovariate = staticmethod(paretovariate)
    weibullvariate = staticmethod(weibullvariate)
    triangular = staticmethod(triangular)

    def __init__(self, *ignored: Value) -> None:
        _note_seeding()
