"""Runs a model's function in CPython."""

import contextlib
import functools
import inspect
from collections.abc import Callable
from types import CodeType
from typing import Any

from .instance import Instance, SlotsEnded, running
from .sources import whole_floats_as_ints
from .spellings import standing_in


def _run(
    function: Callable[..., Any],
    arguments: dict[str, Any],
    make: Callable[[CodeType | None], Instance],
) -> Instance:
    inner: Any = function
    while isinstance(inner, functools.partial):
        inner = inner.func
    inner = inspect.unwrap(inner)
    own = make(getattr(inner, "__code__", None))
    token = running.set(own)
    try:
        with standing_in(getattr(inner, "__globals__", {})), contextlib.suppress(SlotsEnded):
            function(**arguments)
    finally:
        running.reset(token)
    return own


def run_instance(
    function: Callable[..., Any],
    arguments: dict[str, Any],
    make: Callable[[CodeType | None], Instance],
) -> Instance:
    try:
        return _run(function, arguments, make)
    except (IndexError, TypeError):
        # In a sweep, floats that are whole may be an index or a size.
        wholes = whole_floats_as_ints(arguments)
        if not wholes:
            raise
    return _run(function, arguments | wholes, make)
