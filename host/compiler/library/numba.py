"""Decorators that only add speed."""

from _core import _kind, _same
from _types import Function, Value


def njit(function: Function | None = None, **options: Value) -> Value:
    return function if _kind(function) == "other" else _same


jit = njit
prange = range
