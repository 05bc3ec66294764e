"""Makes a draw for many slots at once, while its arguments stay the same.

One at a time, a draw costs ten times what NumPy's own does.
"""

import functools
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from .draws import Draws
from .instance import running

Spelling = TypeVar("Spelling", bound=Callable[..., Any])
_UNCHANGING = {int, float, bool, type(None), np.float64, np.int64}


def _snapshot(value: Any) -> Any:
    """Two are equal only if the values were, even if one has since been changed in place."""
    if type(value) in _UNCHANGING:
        return value
    if type(value) is np.ndarray and value.dtype != object:
        return value.tobytes(), value.shape, value.dtype
    if type(value) in (list, tuple):
        return (*map(_snapshot, value),)
    return value if type(value) is str else object()


class _Ahead:
    """Of one visit to one call."""

    __slots__ = ("arguments", "end", "first", "gives_python", "has_changed", "values")

    def __init__(self, arguments: Any, value: Any) -> None:
        self.arguments, self.gives_python = arguments, type(value) in (int, float)
        self.has_changed = False
        self.first = self.end = 0
        self.values: list[Any] = []

    def refill(self, draws: Draws, make: Callable[[], Any]) -> Any:
        draws.takes_many = True
        try:
            made = make()
        finally:
            draws.takes_many = False
        self.first, self.values = draws.slot, made.tolist() if self.gives_python else list(made)
        self.end = self.first + len(self.values)
        return self.values[0]


def made_ahead(spelling: Spelling, outside: Callable[..., Any] | None = None) -> Spelling:
    """For one that makes a single draw, each of whose values comes of one uniform number.

    `outside` is what other threads call, where no instance is running.
    """

    @functools.wraps(spelling)
    def draw(*values: Any, **named: Any) -> Any:
        own = running.get(None)
        if own is None:
            return (outside or spelling)(*values, **named)
        draws = own.draws
        if not draws.in_slot:
            return spelling(*values, **named)
        frame = sys._getframe(1)
        call = id(frame.f_code), frame.f_lasti, spelling
        known = draws.calls.get(call)
        if known is None:
            value = spelling(*values, **named)
            draws.calls[call] = draws.last_place, {}
            return value
        place, by_visit = known
        visit = draws.made if place is None else draws.visits.get(place, 0)
        arguments = (*values, *named.values()) if named else values
        for argument in arguments:
            if type(argument) not in _UNCHANGING:
                arguments = _snapshot(arguments)
                break
        ahead = by_visit.get(visit)
        if ahead is None:
            draws.is_elementwise = True
            value = spelling(*values, **named)
            by_visit[visit] = ahead = _Ahead(arguments, value)
            ahead.has_changed = not draws.is_elementwise
            return value
        if ahead.has_changed or ahead.arguments != arguments:
            ahead.has_changed = True
            return spelling(*values, **named)
        if draws.slot >= ahead.end:
            return ahead.refill(draws, lambda: spelling(*values, **named))
        if place is None:
            draws.made += 1
        else:
            draws.visits[place] = visit + 1
        return ahead.values[draws.slot - ahead.first]

    return cast(Spelling, draw)
