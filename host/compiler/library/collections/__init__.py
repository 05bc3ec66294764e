"""Deques, named tuples, and dicts with a default."""

from _containers import _mapping, _members, _mutable
from _core import (
    _append_left,
    _comes_of,
    _kind,
    _maxlen,
    _new_sequence,
    _pop,
    _pop_left,
    _refuse,
    _subclass,
    _tuple,
    _whole,
    _words,
)
from _types import Function, Items, Value

OrderedDict = dict


class deque(_mutable):
    appendleft = _append_left
    pop = _pop
    popleft = _pop_left
    maxlen = property(_maxlen)

    def __new__(cls, iterable: Items = (), maxlen: Value = None) -> Value:
        return _new_sequence(deque, (iterable,), maxlen)

    def extendleft(self, iterable: Items) -> None:
        for x in iterable:
            _append_left(self, x)

    def rotate(self, n: Value = 1) -> None:
        for _ in range(_whole(n) % max(len(self), 1)):
            _append_left(self, _pop(self))


class defaultdict(_members):
    def __init__(self, default_factory: Function) -> None:
        self._keys = []
        self._values = []
        self._factory = default_factory

    def __getitem__(self, key: Value) -> Value:
        place = self._find(key)
        if place < 0:
            place = len(self._keys)
            self._keys.append(key)
            self._values.append(self._factory())
        return self._values[place]

    def copy(self) -> None:
        _refuse("a model cannot copy a defaultdict")


class Counter(_members):
    def __init__(self, iterable: Items = ()) -> None:
        self._keys = []
        self._values = []
        self.update(iterable)

    def __getitem__(self, key: Value) -> Value:
        return self.get(key, 0)

    def update(self, iterable: Items) -> None:
        if _comes_of(iterable, _mapping):
            for key, count in iterable.items():
                self[key] += count
        else:
            for key in iterable:
                self[key] += 1

    def total(self) -> Value:
        return sum(self._values)

    def most_common(self, n: Value = None) -> Value:
        return sorted(self.items(), key=lambda entry: entry[1], reverse=True)[:n]

    def copy(self) -> Value:
        return Counter(self)


class _named_tuple(tuple):
    def __new__(cls, *values: Value, **named: Value) -> Value:
        return _tuple(_fields_from(cls, cls._fields, values, named), cls)

    def __init_subclass__(cls) -> None:
        cls._fields = cls.__annotations__

    def _replace(self, **named: Value) -> Value:
        return _tuple(_replaced(self, self._fields, named), type(self))


def _fields_from(kind: Value, names: Value, values: Value, named: Value) -> Value:
    if not names:
        if values:
            _refuse("{call} is given too many arguments")
        return ()
    if values:
        return (values[0], *_fields_from(kind, names[1:], values[1:], named))
    value = named[names[0]] if names[0] in named else getattr(kind, names[0])
    return (value, *_fields_from(kind, names[1:], (), named))


def _replaced(old: Value, names: Value, named: Value) -> Value:
    if not names:
        return ()
    return (named.get(names[0], getattr(old, names[0])), *_replaced(old, names[1:], named))


def namedtuple(typename: str, field_names: Value) -> Value:
    kind = _subclass(_named_tuple, typename)
    kind._fields = _words(field_names) if _kind(field_names) == "str" else _tuple(field_names)
    return kind
