"""The methods of lists, tuples, dicts and sets."""

from _core import (
    _append,
    _append_left,
    _clear,
    _comes_of,
    _fixed,
    _has_key,
    _is_known,
    _keeps_its_keys,
    _keys,
    _kind,
    _least_type_from,
    _maxlen,
    _may_be,
    _new_dict,
    _new_sequence,
    _opaque,
    _pop,
    _pop_left,
    _range_part,
    _refill,
    _refuse,
    _require,
    _to_table,
    _tuple,
    _whole,
)
from _operators import are_equal
from _types import Function, Items, Value


class object:
    def __init__(self) -> None:
        pass


class str:
    """A model's strings are only compared. Whatever is made of them can only be printed."""

    format = join = upper = lower = _opaque("a formatted string")

    def __new__(cls, x: Value = "") -> Value:
        return x if _kind(x) == "str" else _opaque("a formatted string")

    def __add__(self, other: Value) -> Value:
        if _kind(other) != "str":
            _refuse("+ does not take a string and {}", other)
        return _opaque("a joined string")

    def __mod__(self, other: Value) -> Value:
        return _opaque("a formatted string")

    __mul__ = __rmul__ = __mod__


class _range:
    @property
    def start(self) -> Value:
        return _range_part(self, 0)

    @property
    def step(self) -> Value:
        return _range_part(self, 1)


class _sequence:
    def __eq__(self, other: Value) -> bool:
        if not _comes_of(other, tuple if _comes_of(self, tuple) else type(self)):
            return False
        if len(self) != len(other):
            return False
        holds = True
        for i in _places(self):
            holds = holds and are_equal(self[i], other[i])
        return holds

    def __lt__(self, other: Value) -> bool:
        for i in _places(self if len(self) <= len(other) else other):
            if not are_equal(self[i], other[i]):
                return bool(self[i] < other[i])
        return len(self) < len(other)

    def __le__(self, other: Value) -> bool:
        return self < other or self == other

    def __gt__(self, other: Value) -> bool:
        return other < self

    def __ge__(self, other: Value) -> bool:
        return other <= self

    def __add__(self, other: Value) -> Value:
        if _kind(other) != _kind(self):
            _refuse(
                "+ does not work on each item of a list; if it is meant to, make an array "
                "with np.array([...])"
            )
        if _kind(self) == "tuple" and _is_known(len(self) + len(other)):
            return (*self, *other)
        return _new_sequence(
            type(self), (self, other), _maxlen(self) if _kind(self) == "deque" else None
        )

    def __mul__(self, times: Value) -> Value:
        if _kind(times) != "number" or (_may_be(times, "float") and not _is_known(times)):
            _refuse(
                "* repeats a list; if each item is meant to be scaled, that is np.array([...]) * x"
            )
        if _may_be(times, "float") and _fixed(times, "this") % 1 != 0:
            _refuse(
                "* repeats a list; if each item is meant to be scaled, that is np.array([...]) * x"
            )
        count = _whole(times)
        items = list(self) if _kind(self) == "tuple" else self
        repeated = _new_sequence(type(self), ((x for _ in range(count) for x in items),))
        repeated = _least_type_from(repeated, items)
        return tuple(repeated) if _kind(self) == "tuple" else repeated

    __rmul__ = __mul__

    def count(self, item: Value) -> Value:
        total = 0
        for own in self:
            total += are_equal(own, item)
        return total

    def index(self, item: Value) -> Value:
        for i in range(len(self)):
            if are_equal(self[i], item):
                return i
        _require(False, "missing")


def _places(sequence: Value) -> Value:
    """As a tuple for a tuple, whose items may be unlike."""
    if _kind(sequence) == "tuple" and _is_known(len(sequence)):
        return _tuple(range(len(sequence)))
    return range(len(sequence))


class tuple(_sequence):
    def __new__(cls, iterable: Items = ()) -> Value:
        if _kind(iterable) == "tuple" and _is_known(len(iterable)) and len(iterable) <= 64:
            return _tuple(iterable)
        items = _new_sequence(tuple, (iterable,))
        return (
            _tuple(items) if _is_known(len(items)) and _fixed(len(items), "this") <= 64 else items
        )


class _mutable(_sequence):
    append = _append
    clear = _clear

    def extend(self, iterable: Items) -> None:
        for x in list(iterable) if _is_own(self, iterable) else iterable:
            _append(self, x)

    def __iadd__(self, iterable: Items) -> Value:
        self.extend(iterable)
        return self

    def __imul__(self, times: Value) -> Value:
        items = self * times
        _clear(self)
        self.extend(items)
        return self

    def __delitem__(self, index: Value) -> None:
        if _kind(index) == "slice":
            self[index] = []
            return
        _require(-len(self) <= index < len(self), "index")
        if _is_known(index) and index == 0:
            _pop_left(self)
            return
        for i in range(index if index >= 0 else index + len(self), len(self) - 1):
            self[i] = self[i + 1]
        _pop(self)

    def remove(self, item: Value) -> None:
        del self[self.index(item)]

    def insert(self, index: Value, item: Value) -> None:
        index = _whole(index)
        if _is_known(index) and index == 0:
            _append_left(self, item)
            return
        place = min(max(index if index >= 0 else index + len(self), 0), len(self))
        _append(self, item)
        for i in range(len(self) - 1, place, -1):
            self[i], self[i - 1] = self[i - 1], self[i]

    def reverse(self) -> None:
        for i in range(len(self) // 2):
            self[i], self[-1 - i] = self[-1 - i], self[i]

    def copy(self) -> Value:
        return _new_sequence(type(self), (self,), _maxlen(self))


def _is_own(sequence: Value, iterable: Items) -> bool:
    return _kind(iterable) == _kind(sequence)


class list(_mutable):
    def __new__(cls, iterable: Items = ()) -> Value:
        return _new_sequence(list, (iterable,))

    def pop(self, index: Value = -1) -> Value:
        if _is_known(index) and _fixed(index, "this") == -1:
            return _pop(self)
        if _is_known(index) and _fixed(index, "this") == 0:
            return _pop_left(self)
        item = self[index]
        del self[index]
        return item

    def sort(self, *, key: Function | None = None, reverse: bool = False) -> None:
        _refill(self, sorted(self, key=key, reverse=reverse))


class _mapping:
    def __iter__(self) -> Value:
        return self.keys()

    def get(self, key: Value, default: Value = None) -> Value:
        return self[key] if key in self else default

    def setdefault(self, key: Value, default: Value = None) -> Value:
        if key not in self:
            self[key] = default
        return self[key]

    def update(self, other: Value = (), **more: Value) -> None:
        for key, value in other.items() if _comes_of(other, _mapping) else other:
            self[key] = value
        for key in _keys(more):
            self[key] = more[key]

    def copy(self) -> Value:
        return dict(self)

    def __eq__(self, other: Value) -> bool:
        if not _comes_of(other, _mapping) or len(self) != len(other):
            return False
        holds = True
        for key in self.keys():
            holds = holds and key in other and are_equal(self[key], other[key])
        return holds


class dict(_mapping):
    """With keys that are fixed strings. Any other is a _table."""

    __contains__ = _has_key
    keys = _keys

    def __new__(cls, other: Value = (), **more: Value) -> Value:
        table = _new_dict()
        table.update(other, **more)
        return table

    @staticmethod
    def fromkeys(keys: Value, value: Value = None) -> Value:
        return {key: value for key in keys}

    def __len__(self) -> int:
        return len(_keys(self))

    def values(self) -> Value:
        return _view(self, False)

    def items(self) -> Value:
        return _view(self, True)

    def pop(self, *ignored: Value) -> None:
        _to_table(self)

    __delitem__ = clear = popitem = pop


class _view:
    """Of a dict's values or items, as they are when each is reached."""

    def __init__(self, table: Value, has_keys: bool) -> None:
        self._table, self._has_keys = table, has_keys

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Items:
        table = self._table
        if _comes_of(table, _table):
            for place in range(len(table)):
                yield table._keys[place], table._values[place]
        else:
            for key in _keys(table):
                yield (key, table[key]) if self._has_keys else table[key]

    def __contains__(self, item: Value) -> bool:
        return any(are_equal(own, item) for own in self)


class _table(_mapping):
    """If the set-up fills it, its keys are then fixed, so that its length is."""

    def __init__(self) -> None:
        self._keys = []
        self._values = []

    def _find(self, key: Value) -> Value:
        # Most often the keys are 0, 1, 2, and so on.
        is_index = _kind(key) == "number" and not _may_be(key, "float") and not _may_be(key, "bool")
        if is_index and 0 <= key < len(self._keys) and self._keys[key] == key:
            return int(key)
        for i in range(len(self._keys)):
            if are_equal(self._keys[i], key):
                return i
        return -1

    def _may_grow(self) -> Value:
        return not _keeps_its_keys(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, key: Value) -> bool:
        return self._find(key) >= 0

    def __getitem__(self, key: Value) -> Value:
        place = self._find(key)
        _require(place >= 0, "missing")
        return self._values[place]

    def __setitem__(self, key: Value, value: Value) -> None:
        place = self._find(key)
        if place < 0 and self._may_grow():
            self._keys.append(key)
            self._values.append(value)
        else:
            _require(place >= 0, "missing")
            self._values[place] = value

    def __delitem__(self, key: Value) -> None:
        place = self._find(key)
        _require(place >= 0, "missing")
        del self._keys[place]
        del self._values[place]

    def get(self, key: Value, default: Value = None) -> Value:
        place = self._find(key)
        return self._values[place] if place >= 0 else default

    def pop(self, key: Value, default: Value = ...) -> Value:
        if default is not ... and key not in self:
            return default
        value = self[key]
        del self[key]
        return value

    def clear(self) -> None:
        self._keys.clear()
        self._values.clear()

    def keys(self) -> Value:
        return self._keys

    def values(self) -> Value:
        return self._values

    def items(self) -> Value:
        return _view(self, True)


class _members(_table):
    def _may_grow(self) -> Value:
        return True


class set:
    """Python's order of its items cannot be foretold, so only sorted, min and max go over one."""

    def __init__(self, iterable: Items = ()) -> None:
        self._items = _members()
        self.update(iterable)

    def __iter__(self) -> None:
        _refuse("the order of a set is Python's own affair; loop over sorted(a)")

    def __len__(self) -> int:
        return len(self._items)

    def __contains__(self, item: Value) -> bool:
        return item in self._items

    def __eq__(self, other: Value) -> bool:
        return len(self) == len(other) and all(x in other for x in self._items._keys)

    def add(self, item: Value) -> None:
        self._items[item] = True

    def update(self, iterable: Items) -> None:
        for item in iterable._items._keys if _comes_of(iterable, set) else iterable:
            self.add(item)

    def remove(self, item: Value) -> None:
        del self._items[item]

    def discard(self, item: Value) -> None:
        self._items.pop(item, None)

    def clear(self) -> None:
        self._items.clear()

    def copy(self) -> Value:
        return set(self)

    def __or__(self, other: Value) -> Value:
        return set(self._items._keys + other._items._keys)

    def __and__(self, other: Value) -> Value:
        return set(x for x in self._items._keys if x in other)

    def __sub__(self, other: Value) -> Value:
        return set(x for x in self._items._keys if x not in other)
