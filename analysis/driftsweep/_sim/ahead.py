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

    __slots__ = ("arguments", "first", "gives_python", "has_changed", "values")

    def __init__(self, arguments: Any, value: Any) -> None:
        self.arguments, self.gives_python = arguments, type(value) in (int, float)
        self.has_changed = False
        self.first = 0
        self.values: list[Any] = []

    def refill(self, draws: Draws, make: Callable[[], Any]) -> Any:
        draws.takes_many = True
        try:
            made = make()
        finally:
            draws.takes_many = False
        self.first, self.values = draws.slot, made.tolist() if self.gives_python else list(made)
        return self.values[0]


def made_ahead(spelling: Spelling) -> Spelling:
    """For one that makes a single draw, each of whose values comes of one uniform number."""

    @functools.wraps(spelling)
    def draw(*values: Any, **named: Any) -> Any:
        own = running.get(None)
        if own is None or not own.draws.in_slot:
            return spelling(*values, **named)
        draws = own.draws
        frame = sys._getframe(1)
        if frame.f_code.co_name == "_own_or_real" and frame.f_back:
            frame = frame.f_back
        call = id(frame.f_code), frame.f_lasti, spelling
        if call not in draws.calls:
            value = spelling(*values, **named)
            draws.calls[call] = draws.last_place, {}
            return value
        place, by_visit = draws.calls[call]
        visit = draws.made if place is None else draws.visits.get(place, 0)
        arguments = (*map(_snapshot, (*values, *named.values())),) if values or named else ()
        ahead = by_visit.get(visit)
        if ahead is None or ahead.has_changed or ahead.arguments != arguments:
            value = spelling(*values, **named)
            if ahead is None:
                by_visit[visit] = _Ahead(arguments, value)
            else:
                ahead.has_changed = True
            return value
        if draws.slot - ahead.first >= len(ahead.values):
            return ahead.refill(draws, lambda: spelling(*values, **named))
        if place is None:
            draws.made += 1
        else:
            draws.visits[place] = visit + 1
        return ahead.values[draws.slot - ahead.first]

    return cast(Spelling, draw)
