"""Python's own functions."""

import numpy as np
from _containers import _range, _table, dict, list, object, set, str, tuple
from _core import (
    _as_python,
    _comes_of,
    _fixed,
    _greater,
    _holds_numbers,
    _kind,
    _lesser,
    _may_be,
    _new_range,
    _opaque,
    _refuse,
    _require,
    _unset,
    primitive,
)
from _types import Function, Items, Value

print = _opaque("what print gives")
format = repr = _opaque("a formatted string")
__name__ = "model"


@primitive
def abs(x: Value) -> Value: ...
@primitive
def bool(x: Value = False) -> Value: ...
@primitive
def int(x: Value = 0) -> Value: ...
@primitive
def float(x: Value = 0.0) -> Value: ...
@primitive
def _round(x: Value) -> Value: ...
@primitive
def len(x: Value) -> Value: ...
@primitive
def range(start: Value, stop: Value = None, step: Value = None) -> Value: ...
@primitive
def enumerate(iterable: Items, start: Value = 0) -> Value: ...
@primitive
def _zip(*iterables: Items) -> Value: ...
@primitive
def _slice(start: Value, stop: Value, step: Value) -> Value: ...
@primitive
def staticmethod(function: Function) -> Value: ...
@primitive
def classmethod(function: Function) -> Value: ...
@primitive
def property(function: Function) -> Value: ...
@primitive
def super(kind: Value = None, owner: Value = None) -> Value: ...
@primitive
def hasattr(owner: Value, name: Value) -> Value: ...
@primitive
def _getattr(owner: Value, name: Value) -> Value: ...
@primitive
def setattr(owner: Value, name: Value, value: Value) -> Value: ...
@primitive
def type(owner: Value) -> Value: ...


def getattr(owner: Value, name: Value, default: Value = ...) -> Value:
    return _getattr(owner, name) if default is ... or hasattr(owner, name) else default


def slice(*ends: Value) -> Value:
    if len(ends) == 1:
        return _slice(None, ends[0], None)
    return _slice(ends[0], ends[1], ends[2] if len(ends) > 2 else None)


def zip(*iterables: Items, strict: Value = False) -> Value:
    for other in iterables[1:] if strict else ():
        _require(len(other) == len(iterables[0]), "raised")
    return _zip(*iterables)


def _halves(x: Value) -> Value:
    scaled = 134217729.0 * x
    high = scaled - (scaled - x)
    return high, x - high


def round(number: Value, ndigits: Value = None) -> Value:
    if _kind(number) == "opaque":
        return number
    if ndigits is None:
        return _round(number)
    if _may_be(number, "numpy"):
        return np.round(number, ndigits)
    digits = _fixed(ndigits, "ndigits")
    if digits < 0 or digits > 22:
        return _as_python(np.round(number, digits), number)
    # Python rounds the exact product, which may lie just beside a tie.
    scale = float(10**digits) if digits < 16 else 1e15 * 10 ** (digits - 15)
    scaled = number * scale
    a, b = _halves(number)
    c, d = _halves(scale)
    error = a * c - scaled + a * d + b * c + b * d
    is_false_tie = scaled - np.floor(scaled) == 0.5 and error != 0
    whole = (
        (np.ceil(scaled) if error > 0 else np.floor(scaled)) if is_false_tie else np.round(scaled)
    )
    return _as_python(whole / scale if abs(scaled) < 4503599627370496.0 else number, number)


def pow(base: Value, exp: Value) -> Value:
    return base**exp


def divmod(x: Value, y: Value) -> Value:
    return x // y, x % y


def sum(iterable: Items, start: Value = 0) -> Value:
    for x in iterable:
        start = start + x
    return start


def any(iterable: Items) -> Value:
    found = False
    for x in iterable:
        if _kind(iterable) == "other":
            if x:
                return True
        else:
            found = found | bool(x)
    return found


def all(iterable: Items) -> Value:
    holds = True
    for x in iterable:
        if _kind(iterable) == "other":
            if not x:
                return False
        else:
            holds = holds & bool(x)
    return holds


def _better(x: Value, best: Value, is_least: Value) -> Value:
    if _kind(x) == "number" and _kind(best) == "number":
        return _lesser(x, best) if is_least else _greater(x, best)
    if (_kind(x) == "array" and np.size(x) != 1) or (_kind(best) == "array" and np.size(best) != 1):
        _refuse(
            "{call} compares numbers, and this is an array; if each element is meant, that "
            "is np.{}(a, b)",
            "minimum" if is_least else "maximum",
        )
    return x if (x < best if is_least else x > best) else best


def _in_any_order(iterable: Items) -> Value:
    return iterable._items._keys if _comes_of(iterable, set) else iterable


def _extreme(values: Value, key: Value, default: Value, is_least: Value) -> Value:
    items = values[0] if len(values) == 1 else values
    found = False
    best = least = _unset()
    for x in _in_any_order(items) if key is None else items:
        if key is None:
            best = _better(x, best, is_least) if found else x
        else:
            own = key(x)
            if not found or (own < least if is_least else own > least):
                best, least = x, own
        found = True
    if default is ...:
        _require(found, "empty")
        return best
    return best if found else default


def min(*values: Value, key: Function | None = None, default: Value = ...) -> Value:
    if len(values) == 2 and key is None:
        return _better(values[1], values[0], True)
    return _extreme(values, key, default, True)


def max(*values: Value, key: Function | None = None, default: Value = ...) -> Value:
    if len(values) == 2 and key is None:
        return _better(values[1], values[0], False)
    return _extreme(values, key, default, False)


def _order_of(keys: Value) -> Value:
    """By insertion, which keeps equal keys in their order."""
    order = np.arange(len(keys))
    for i in range(1, len(keys)):
        k = i
        while k > 0 and keys[i] < keys[order[k - 1]]:
            order[k] = order[k - 1]
            k -= 1
        order[k] = i
    return order


def sorted(iterable: Items, *, key: Function | None = None, reverse: Value = False) -> Value:
    items = list(_in_any_order(iterable) if key is None else iterable)
    keys = items if key is None else [key(x) for x in items]
    count = len(items)
    backwards = _fixed(reverse, "reverse")
    keys = keys[::-1] if backwards else keys
    order = np.argsort(keys) if _holds_numbers(keys) else _order_of(keys)
    if backwards:
        return [items[count - 1 - order[count - 1 - i]] for i in range(count)]
    return [items[order[i]] for i in range(count)]


def reversed(sequence: Value) -> Value:
    if _kind(sequence) == "range":
        last = sequence.start + (len(sequence) - 1) * sequence.step
        return _new_range(last, -sequence.step, len(sequence))
    count = len(sequence)
    return (sequence[count - 1 - i] for i in range(count))


def map(function: Function, *iterables: Items) -> Value:
    return (function(*items) for items in _zip(*iterables))


def filter(function: Function, iterable: Items) -> Value:
    return (x for x in iterable if (x if function is None else function(x)))


def iter(iterable: Items) -> Value:
    return (x for x in iterable)


def next(iterator: Value, default: Value = ...) -> Value:
    for x in iterator:
        return x
    _require(default is not ..., "raised")
    return default


def _is_number(x: Value) -> Value:
    if _kind(x) == "choice":
        _refuse("what this is depends on the path taken; test it with `is None`")
    return _kind(x) == "number"


def _is_of_family(x: Value, kind: Value) -> Value:
    if kind is float:
        wanted, others = "float", ("int", "bool")
    elif kind is int:
        wanted, others = "int", ("float",)
    else:
        wanted, others = "bool", ("int", "float")
    may_be = _may_be(x, wanted) or (kind is int and _may_be(x, "bool"))
    may_be = may_be and (kind is float or _may_be(x, "python"))
    may_not_be = any(_may_be(x, other) for other in others) or (
        kind is not float and _may_be(x, "numpy")
    )
    if may_be and may_not_be:
        _refuse("the type of this number depends on the path taken")
    return may_be


def isinstance(x: Value, kind: Value) -> Value:
    if _kind(kind) == "tuple":
        return any([isinstance(x, one) for one in kind])
    if _kind(kind) == "class":
        return _is_instance(x, kind)
    if kind is not int and kind is not float and kind is not bool:
        _refuse("isinstance takes int, float, bool or a class in a model")
    return _is_number(x) and _is_of_family(x, kind)


def _is_instance(x: Value, kind: Value) -> Value:
    if kind is dict:
        return _comes_of(x, dict) or _comes_of(x, _table)
    return _comes_of(x, kind) and not (kind is np.ndarray and _kind(x) == "number")
