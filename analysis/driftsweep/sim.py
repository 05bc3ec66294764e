"""What a model calls. driftsweep compiles a model; `run` runs it in CPython, on the same draws."""

import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any, Concatenate, ParamSpec

from numpy.typing import ArrayLike

from ._errors import BadInputError
from ._sim.ahead import made_ahead
from ._sim.draws import stream_key
from ._sim.instance import FINAL, PEAK, SUM, Instance, instance, visit
from ._sim.laws import Size, plain, shape_of
from ._sim.running import run_instance
from ._sim.sources import Channel, Network, resolve
from ._sim.spellings import NumpyDraws

__all__ = [
    "Channel",
    "Network",
    "bernoulli",
    "beta",
    "binomial",
    "choice",
    "exponential",
    "gamma",
    "geometric",
    "horizon",
    "integers",
    "lognormal",
    "normal",
    "pareto",
    "permutation",
    "poisson",
    "rayleigh",
    "record",
    "run",
    "sample",
    "shuffle",
    "slots",
    "uniform",
    "weibull",
]

_Options = ParamSpec("_Options")

beta = NumpyDraws.beta
binomial = NumpyDraws.binomial
gamma = NumpyDraws.gamma
geometric = NumpyDraws.geometric
lognormal = NumpyDraws.lognormal
pareto = NumpyDraws.pareto
permutation = NumpyDraws.permutation
rayleigh = NumpyDraws.rayleigh
shuffle = NumpyDraws.shuffle
weibull = NumpyDraws.weibull


def _refusing_clashes(
    run: Callable[Concatenate[Callable[..., Any], _Options], dict[str, Any]],
) -> Callable[Concatenate[Callable[..., Any], _Options], dict[str, Any]]:
    """A keyword that both `run` and the model take could be meant for either."""

    @functools.wraps(run)
    def checked(
        function: Callable[..., Any], /, *settings: _Options.args, **keywords: _Options.kwargs
    ) -> dict[str, Any]:
        taken = set(inspect.signature(function).parameters) - set(getattr(function, "keywords", ()))
        for name in sorted(taken & {"slots", "seed", "warmup", "stream"} & set(keywords)):
            raise BadInputError(
                f"both sim.run and the model take {name!r}; give the model its own with "
                f"sim.run(functools.partial(model, {name}=...), ...)"
            )
        return run(function, *settings, **keywords)

    return checked


@_refusing_clashes
def run(
    function: Callable[..., Any],
    /,
    slots: int,
    seed: int = 0,
    warmup: int = 0,
    stream: int = 0,
    **parameters: Any,
) -> dict[str, Any]:
    """Runs one instance, and gives each record's mean, `_peak` and `_final`.

    Parameters are as in a sweep: a list becomes an array, and a dict is a channel or a file's
    column. `network` is a topology's dict.
    """
    if not 0 <= warmup < slots:
        raise ValueError("warmup must be from 0 to below slots")
    key = stream_key(seed, stream)
    done = run_instance(
        function, resolve(parameters), lambda code: Instance(code, slots, key, warmup)
    )
    found = {}
    for name, totals in done.totals.items():
        found[name] = plain(totals[SUM] / (slots - warmup))
        found[f"{name}_peak"], found[f"{name}_final"] = plain(totals[PEAK]), plain(totals[FINAL])
    return found


def slots() -> Iterator[int]:
    """The numbers of the slots, from 0. Nothing after the loop over them is run."""
    return instance().slots()


def horizon() -> int:
    """The number of slots."""
    return instance().slot_count


def record(**values: ArrayLike) -> None:
    """What to average: numbers or arrays, each name once in every slot."""
    instance().record(values)


@made_ahead
def uniform(low: ArrayLike = 0, high: ArrayLike = 1, size: Size = None) -> Any:
    return visit(may_have_number=True).uniform(low, high, size)


@made_ahead
def integers(low: ArrayLike, high: ArrayLike, size: Size = None) -> Any:
    """From low to below high."""
    return visit(may_have_number=True).integers(low, high, size)


@made_ahead
def bernoulli(p: ArrayLike, size: Size = None) -> Any:
    """1 with probability p, and else 0."""
    return visit(may_have_number=True).bernoulli(p, size)


@made_ahead
def choice(weights: ArrayLike, size: Size = None) -> Any:
    """An index into the weights, which need not sum to 1."""
    return visit(may_have_number=True).index(weights, size)


@made_ahead
def exponential(mean: ArrayLike = 1, size: Size = None) -> Any:
    return visit(may_have_number=True).exponential(mean, size)


@made_ahead
def normal(mean: ArrayLike = 0, deviation: ArrayLike = 1, size: Size = None) -> Any:
    return visit(may_have_number=True).normal(mean, deviation, size)


@made_ahead
def poisson(mean: ArrayLike, size: Size = None) -> Any:
    return visit(may_have_number=True).poisson(mean, size)


def sample(channel: Channel, size: Size = None) -> Any:
    """The next value of a channel. Each element has its own chain.

    In a trace, all have the same row, unless it has `start: random`.
    """
    return plain(channel.sample(instance().draws, shape_of(size)))
