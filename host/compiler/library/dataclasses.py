"""Dataclasses."""

from _core import _comes_of, _keys, _kind, _refuse
from _types import Function, Value


class _field:
    def __init__(
        self, default: Value, factory: Value, is_argument: Value, is_compared: Value
    ) -> None:
        self.default, self.factory = default, factory
        self.is_argument, self.is_compared = is_argument, is_compared


def field(
    *,
    default: Value = ...,
    default_factory: Function | None = None,
    init: Value = True,
    compare: Value = True,
    repr: Value = True,
) -> Value:
    return _field(default, default_factory, init, compare)


def _spec(kind: Value, name: Value) -> Value:
    given = getattr(kind, name) if hasattr(kind, name) else ...
    return given if _comes_of(given, _field) else _field(given, None, True, True)


def _initialise(self, *values: Value, **named: Value) -> None:
    taken = 0
    for name in self.__fields__:
        spec = _spec(type(self), name)
        if spec.is_argument and taken < len(values):
            setattr(self, name, values[taken])
            taken += 1
        elif name in named:
            setattr(self, name, named[name])
        elif spec.factory is not None:
            setattr(self, name, spec.factory())
        elif spec.default is not ...:
            setattr(self, name, spec.default)
        elif spec.is_argument:
            _refuse("{call} needs '{}'", name)
    if taken < len(values):
        _refuse("{call} is given too many arguments")
    for name in _keys(named):
        if name not in self.__fields__:
            _refuse("{call} takes no '{}'", name)
    if hasattr(self, "__post_init__"):
        self.__post_init__()


def _compared(self, names: Value) -> Value:
    if not names:
        return ()
    rest = _compared(self, names[1:])
    return (getattr(self, names[0]), *rest) if _spec(type(self), names[0]).is_compared else rest


def _equal(self, other: Value) -> Value:
    if _kind(other) != "object" or type(other) is not type(self):
        return False
    return _compared(self, self.__fields__) == _compared(other, self.__fields__)


def _less(self, other: Value) -> Value:
    return _compared(self, self.__fields__) < _compared(other, self.__fields__)


def _less_or_equal(self, other: Value) -> Value:
    return _compared(self, self.__fields__) <= _compared(other, self.__fields__)


def dataclass(
    kind: Value = None,
    *,
    order: Value = False,
    eq: Value = True,
    frozen: Value = False,
    slots: Value = False,
    repr: Value = True,
) -> Value:
    if kind is None:
        return lambda own: dataclass(own, order=order, eq=eq)
    names = getattr(kind, "__fields__", ())
    for name in kind.__annotations__:
        names = names if name in names else (*names, name)
    kind.__fields__ = names
    if "__init__" not in _keys(kind):
        kind.__init__ = _initialise
    if eq and "__eq__" not in _keys(kind):
        kind.__eq__ = _equal
    if order:
        kind.__lt__, kind.__le__ = _less, _less_or_equal
    return kind
