"""Decorators that only add speed."""

from _core import _kind, _same


def njit(function=None, **options):
    return function if _kind(function) == "other" else _same


jit = njit
prange = range
