"""Dataclasses."""

from _core import _comes_of, _keys, _kind, _refuse


class _field:
    def __init__(self, default, factory, is_argument, is_compared):
        self.default, self.factory = default, factory
        self.is_argument, self.is_compared = is_argument, is_compared


def field(*, default=..., default_factory=None, init=True, compare=True, repr=True):
    return _field(default, default_factory, init, compare)


def _spec(kind, name):
    given = getattr(kind, name, ...)
    return given if _comes_of(given, _field) else _field(given, None, True, True)


def _initialise(self, *values, **named):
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


def _compared(self, names):
    if not names:
        return ()
    rest = _compared(self, names[1:])
    return (getattr(self, names[0]), *rest) if _spec(type(self), names[0]).is_compared else rest


def _equal(self, other):
    if _kind(other) != "object" or type(other) is not type(self):
        return False
    return _compared(self, self.__fields__) == _compared(other, self.__fields__)


def _less(self, other):
    return _compared(self, self.__fields__) < _compared(other, self.__fields__)


def _less_or_equal(self, other):
    return _compared(self, self.__fields__) <= _compared(other, self.__fields__)


def dataclass(kind=None, *, order=False, eq=True, frozen=False, slots=False, repr=True):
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
