"""What a model calls. driftsweep compiles a model; `run` runs it in CPython, on the same draws."""

import functools
import inspect
import math
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from statistics import NormalDist
from typing import Any, Concatenate, ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from ._errors import BadInputError
from ._kinds.model.draws import Draws, poisson_quantile, stream_key
from ._kinds.model.sources import Channel, Network, resolve, whole_floats_as_ints

__all__ = [
    "Channel",
    "Network",
    "bernoulli",
    "choice",
    "exponential",
    "integers",
    "normal",
    "poisson",
    "record",
    "run",
    "sample",
    "slots",
    "uniform",
]

Size = int | tuple[int, ...] | None
_Options = ParamSpec("_Options")
_LARGEST_MEAN = 1e6


class _Instance:
    def __init__(self, slot_count: int, seed: int, warmup: int) -> None:
        self.slot_count, self.warmup = slot_count, warmup
        self.draws = Draws(seed)
        self.recorded: dict[str, Any] = {}
        self.totals: dict[str, Any] = {}

    def run(self, function: Callable[..., Any], arguments: dict[str, Any]) -> dict[str, Any]:
        token = _running.set(self)
        try:
            function(**arguments)
        finally:
            _running.reset(token)
        for name in self.recorded:
            self.totals[name] = self.totals[name] / (self.slot_count - self.warmup)
        return {name: _plain(total) for name, total in self.totals.items()}

    def close_slot(self, slot: int) -> None:
        for name, value in self.recorded.items() if slot >= self.warmup else ():
            self.totals[name] = self.totals.get(name, 0) + value
            peak = self.totals.get(f"{name}_peak", value)
            self.totals[f"{name}_peak"] = np.maximum(peak, value)
            self.totals[f"{name}_final"] = value


_running: ContextVar[_Instance] = ContextVar("running")


def _instance() -> _Instance:
    if (instance := _running.get(None)) is None:
        raise RuntimeError("a model runs in a sweep, or through sim.run(model, slots, ...)")
    return instance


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
    arguments = resolve(parameters)
    try:
        return _Instance(slots, key, warmup).run(function, arguments)
    except (IndexError, TypeError):
        # In a sweep, floats that are whole may be an index or a size.
        wholes = whole_floats_as_ints(arguments)
        if not wholes:
            raise
    return _Instance(slots, key, warmup).run(function, arguments | wholes)


def slots() -> Iterator[int]:
    """The numbers of the slots, from 0. The loop over them is the model's last statement."""
    instance = _instance()
    for slot in range(instance.slot_count):
        names, instance.recorded = set(instance.recorded), {}
        instance.draws.start_slot(slot)
        yield slot
        if slot and names != set(instance.recorded):
            raise ValueError(f"slot {slot} records other names than the slot before it")
        instance.close_slot(slot)


def record(**values: ArrayLike) -> None:
    """What to average: numbers or arrays, each name once in every slot."""
    recorded = _instance().recorded
    for name, value in values.items():
        if name in recorded:
            raise ValueError(f"{name!r} is recorded twice in a slot")
        recorded[name] = np.array(value, dtype=float)
        if np.isnan(recorded[name]).any():
            raise ValueError(f"{name!r} is recorded as NaN")


def _plain(value: Any) -> Any:
    return value if np.ndim(value) else np.asarray(value).item()


def _shape(size: Size) -> tuple[int, ...]:
    return () if size is None else tuple(np.atleast_1d(size).tolist())


def _draw(size: Size, *given: ArrayLike) -> list[Any]:
    """The next uniform numbers, and then each argument in their shape."""
    shape = np.broadcast_shapes(*map(np.shape, given)) if size is None else _shape(size)
    arguments = [np.broadcast_to(np.asarray(one, dtype=float), shape) for one in given]
    draws = _instance().draws
    return [draws.uniforms(draws.next_stream(), shape), *arguments]


def _require(holds: Any, rule: str) -> None:
    if not np.all(holds):
        raise ValueError(f"a draw has a bad argument: {rule}")


def uniform(low: ArrayLike = 0, high: ArrayLike = 1, size: Size = None) -> Any:
    u, least, most = _draw(size, low, high)
    _require((least <= most) & np.isfinite(most - least), "low must be finite, and at most high")
    return _plain(least + (most - least) * u)


def integers(low: ArrayLike, high: ArrayLike, size: Size = None) -> Any:
    """From low to below high."""
    u, least, end = _draw(size, low, high)
    _require((least < end) & (end - least <= 2**32), "high - low must be from 1 to 2**32")
    return _plain((least + np.floor((end - least) * u)).astype(int))


def bernoulli(p: ArrayLike, size: Size = None) -> Any:
    """1 with probability p, and else 0."""
    u, chance = _draw(size, p)
    _require((chance >= 0) & (chance <= 1), "p must be from 0 to 1")
    return _plain((u < chance).astype(int))


def choice(weights: ArrayLike, size: Size = None) -> Any:
    """An index into the weights, which need not sum to 1."""
    (u,) = _draw(size)
    sums = np.cumsum(np.asarray(weights, dtype=float))
    _require(
        np.min(weights) >= 0 and 0 < sums[-1] < math.inf, "weights must be 0 or more, and not all 0"
    )
    return _plain(np.searchsorted(sums[:-1], u * sums[-1], side="right"))


def exponential(mean: ArrayLike = 1, size: Size = None) -> Any:
    u, scale = _draw(size, mean)
    _require((scale >= 0) & np.isfinite(scale), "the mean must be finite, and 0 or more")
    return _plain(-scale * np.log(u))


def normal(mean: ArrayLike = 0, deviation: ArrayLike = 1, size: Size = None) -> Any:
    u, centre, scale = _draw(size, mean, deviation)
    _require(
        (scale >= 0) & np.isfinite(scale) & np.isfinite(centre),
        "both must be finite, and the deviation 0 or more",
    )
    return _plain(centre + scale * np.vectorize(NormalDist().inv_cdf, otypes=[float])(u))


def poisson(mean: ArrayLike, size: Size = None) -> Any:
    u, rate = _draw(size, mean)
    _require((rate >= 0) & (rate <= _LARGEST_MEAN), "the mean must be from 0 to 1e6")
    return _plain(np.vectorize(poisson_quantile, otypes=[int])(rate, u))


def sample(channel: Channel, size: Size = None) -> Any:
    """The next value of a channel. Each element has its own chain.

    In a trace, all have the same row, unless it has `start: random`.
    """
    return _plain(channel.sample(_instance().draws, _shape(size)))
