"""What the lowering calls for some operators."""

import numpy as np
from _core import _as_python, _each, _fixed, _is_known, _kind, _new_sequence, _refuse, _require
from _types import Value


def contains(whole: Value, item: Value) -> Value:
    if _kind(whole) == "array":
        return bool(np.any(whole == item))
    if _kind(whole) == "str":
        _refuse("a model cannot look inside a string")
    found = False
    for own in whole:
        if _kind(own) == "number" or _kind(own) == "str":
            found = found | bool(own == item)
        elif are_equal(own, item):
            return True
    return found


def are_equal(x: Value, y: Value) -> bool:
    """As a list compares its items."""
    if _kind(x) == "object" and x is y:
        return True
    return bool(x == y)


def items_at(whole: Value, places: Value) -> Value:
    if _kind(whole) == "deque":
        _refuse("a deque has no slices; list(a)[i:j] has")
    if _kind(whole) == "range":
        return [whole[i] for i in places]
    return _new_sequence(type(whole), ((whole[i] for i in places),))


def set_items_at(whole: Value, places: Value, values: Value) -> None:
    items = list(values)
    if _is_known(len(items)) and _is_known(len(places)) and len(items) == len(places):
        for k in range(len(items)):
            whole[places[k]] = items[k]
    elif places.step == 1:
        items = whole[: places.start] + items + whole[places.start + len(places) :]
        whole.clear()
        whole.extend(items)
    else:
        _require(len(items) == len(places), "shape")
        for k in range(len(items)):
            whole[places[k]] = items[k]


def _bits(symbol: str, x: Value, y: Value) -> Value:
    """Negative numbers end in ones, as in two's complement."""
    total, weight = 0 * x * y, 1
    while x * (x + 1) != 0 or y * (y + 1) != 0:
        total += weight * _bit(symbol, x % 2, y % 2)
        x, y, weight = x // 2, y // 2, weight * 2
    return total - weight * _bit(symbol, -x, -y)


def _bit(symbol: str, x: Value, y: Value) -> Value:
    if symbol == "&":
        return x * y
    return x + y - x * y if symbol == "|" else x + y - 2 * x * y


def bitwise(symbol: str, x: Value, y: Value) -> Value:
    if symbol == "<<" or symbol == ">>":
        _require(y >= 0, "domain")
        factor = _as_python(2**y, 1)
        return x * factor if symbol == "<<" else x // factor
    if symbol == "&" and _is_known(y) and _fixed(y, "this") == 1:
        return (x + 0) % 2
    return _each(lambda p, q: _bits(symbol, p + 0, q + 0), x, y)
