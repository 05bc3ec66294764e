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

print = _opaque("what print gives")
format = repr = _opaque("a formatted string")
__name__ = "model"


@primitive
def abs(x): ...
@primitive
def bool(x): ...
@primitive
def int(x): ...
@primitive
def float(x): ...
@primitive
def _round(x): ...
@primitive
def len(x): ...
@primitive
def range(start, stop=None, step=None): ...
@primitive
def enumerate(iterable, start=0): ...
@primitive
def _zip(*iterables): ...
@primitive
def _slice(start, stop, step): ...
@primitive
def staticmethod(function): ...
@primitive
def classmethod(function): ...
@primitive
def property(function): ...
@primitive
def super(kind=None, owner=None): ...
@primitive
def hasattr(owner, name): ...
@primitive
def _getattr(owner, name): ...
@primitive
def setattr(owner, name, value): ...
@primitive
def type(owner): ...


def getattr(owner, name, default=...):
    return _getattr(owner, name) if default is ... or hasattr(owner, name) else default


def slice(*ends):
    if len(ends) == 1:
        return _slice(None, ends[0], None)
    return _slice(ends[0], ends[1], ends[2] if len(ends) > 2 else None)


def zip(*iterables, strict=False):
    for other in iterables[1:] if strict else ():
        _require(len(other) == len(iterables[0]), "raised")
    return _zip(*iterables)


def _halves(x):
    scaled = 134217729.0 * x
    high = scaled - (scaled - x)
    return high, x - high


def round(number, ndigits=None):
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


def pow(base, exp):
    return base**exp


def divmod(x, y):
    return x // y, x % y


def sum(iterable, start=0):
    for x in iterable:
        start = start + x
    return start


def any(iterable):
    found = False
    for x in iterable:
        if _kind(iterable) == "other":
            if x:
                return True
        else:
            found = found | bool(x)
    return found


def all(iterable):
    holds = True
    for x in iterable:
        if _kind(iterable) == "other":
            if not x:
                return False
        else:
            holds = holds & bool(x)
    return holds


def _better(x, best, is_least):
    if _kind(x) == "number" and _kind(best) == "number":
        return _lesser(x, best) if is_least else _greater(x, best)
    if (_kind(x) == "array" and np.size(x) != 1) or (_kind(best) == "array" and np.size(best) != 1):
        _refuse(
            "{call} compares numbers, and this is an array; if each element is meant, that "
            "is np.{}(a, b)",
            "minimum" if is_least else "maximum",
        )
    return x if (x < best if is_least else x > best) else best


def _in_any_order(iterable):
    return iterable._items._keys if _comes_of(iterable, set) else iterable


def _extreme(values, key, default, is_least):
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


def min(*values, key=None, default=...):
    if len(values) == 2 and key is None:
        return _better(values[1], values[0], True)
    return _extreme(values, key, default, True)


def max(*values, key=None, default=...):
    if len(values) == 2 and key is None:
        return _better(values[1], values[0], False)
    return _extreme(values, key, default, False)


def _order_of(keys):
    """By insertion, which keeps equal keys in their order."""
    order = np.arange(len(keys))
    for i in range(1, len(keys)):
        k = i
        while k > 0 and keys[i] < keys[order[k - 1]]:
            order[k] = order[k - 1]
            k -= 1
        order[k] = i
    return order


def sorted(iterable, *, key=None, reverse=False):
    items = list(_in_any_order(iterable) if key is None else iterable)
    keys = items if key is None else [key(x) for x in items]
    count = len(items)
    backwards = _fixed(reverse, "reverse")
    keys = keys[::-1] if backwards else keys
    order = np.argsort(keys) if _holds_numbers(keys) else _order_of(keys)
    if backwards:
        return [items[count - 1 - order[count - 1 - i]] for i in range(count)]
    return [items[order[i]] for i in range(count)]


def reversed(sequence):
    if _kind(sequence) == "range":
        last = sequence.start + (len(sequence) - 1) * sequence.step
        return _new_range(last, -sequence.step, len(sequence))
    count = len(sequence)
    return (sequence[count - 1 - i] for i in range(count))


def map(function, *iterables):
    return (function(*items) for items in _zip(*iterables))


def filter(function, iterable):
    return (x for x in iterable if (x if function is None else function(x)))


def iter(iterable):
    return (x for x in iterable)


def next(iterator, default=...):
    for x in iterator:
        return x
    _require(default is not ..., "raised")
    return default


def _is_number(x):
    if _kind(x) == "choice":
        _refuse("what this is depends on the path taken; test it with `is None`")
    return _kind(x) == "number"


def _is_of_family(x, kind):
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


def isinstance(x, kind):
    if _kind(kind) == "tuple":
        return any([isinstance(x, one) for one in kind])
    if _kind(kind) == "class":
        return _is_instance(x, kind)
    if kind is not int and kind is not float and kind is not bool:
        _refuse("isinstance takes int, float, bool or a class in a model")
    return _is_number(x) and _is_of_family(x, kind)


def _is_instance(x, kind):
    if kind is dict:
        return _comes_of(x, dict) or _comes_of(x, _table)
    return _comes_of(x, kind) and not (kind is np.ndarray and _kind(x) == "number")
