"""Functions of functions."""

from _core import _require, _unset
from _types import Function, Items, Value


def reduce(function: Function, iterable: Items, initial: Value = ...) -> Value:
    has_total = initial is not ...
    total = initial if has_total else _unset()
    for item in iterable:
        total = function(total, item) if has_total else item
        has_total = True
    _require(has_total, "empty")
    return total


def partial(function: Function, *first: Value, **named: Value) -> Function:
    def call(*rest: Value, **more: Value) -> Value:
        return function(*first, *rest, **dict(named, **more))

    return call
