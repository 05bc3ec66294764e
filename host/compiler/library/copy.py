"""Copies."""

import numpy as np
from _core import _keys, _kind, _maxlen, _new_object, _new_sequence, _refuse, _require
from _types import Value


def copy(x: Value) -> Value:
    if _kind(x) == "choice":
        _refuse("{call} needs one kind of thing, and this is {}", x)
    if _kind(x) != "object":
        return x.copy() if _kind(x) in ("array", "list", "deque", "dict") else x
    twin = _new_object(type(x))
    for name in _keys(x):
        value = getattr(x, name)
        setattr(
            twin, name, value.copy() if hasattr(x, "_find") and _kind(value) == "list" else value
        )
    return twin


def _require_distinct(items: Value) -> None:
    """One thing that is held twice would be two in the copy."""
    for i in range(len(items)):
        if _kind(items[i]) in ("array", "list", "deque", "dict"):
            for k in range(i):
                _require(items[i] is not items[k], "shared")


def deepcopy(x: Value) -> Value:
    kind = _kind(x)
    if kind in ("list", "deque", "dict"):
        _require_distinct(list(x.values()) if kind == "dict" else x)
    if kind == "array":
        return np.copy(x)
    if kind == "list" or kind == "deque":
        return _new_sequence(type(x), ((deepcopy(item) for item in x),), _maxlen(x))
    if kind == "dict":
        return {key: deepcopy(x[key]) for key in _keys(x)}
    if kind not in ("number", "str", "none"):
        _refuse("{call} takes arrays, and lists and dicts of those or of numbers, not {}", x)
    return x
