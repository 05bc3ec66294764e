"""What only the lowering can do. The library is built on these, and users cannot name them.

The library is lowered, and never run. So an `if` on a shape or a type costs nothing, and a fault
is reported at the user's line. An array that is a parameter stays lazy; one that is assigned to
any other name is computed there.
"""

from _types import Axis, Function, Items, Size, Value


def primitive(heading: Value) -> None:
    """Marks a heading whose body is in host/compiler/lower."""


@primitive
def _require(condition: Value, fault: Value) -> Value:
    """Stops the instance unless it holds, in every element."""


@primitive
def _refuse(text: Value, *values: Value) -> Value:
    """{call} stands for the name that the user called, and each {} for a value."""


@primitive
def _kind(x: Value) -> Value:
    """Such as "number", "array", "list", "tuple", "dict" or "none"."""


@primitive
def _may_be(x: Value, family: Value) -> Value:
    """Of "bool", "int", "float", "numpy" or "python", on some path."""


@primitive
def _is_known(x: Value) -> bool:
    """Whether it is a number that is fixed before the run."""


@primitive
def _fixed(x: Value, what: Value) -> Value:
    """The number, which must be fixed before the run."""


@primitive
def _most(x: Value) -> Value:
    """The greatest that it can be."""


@primitive
def _within(x: Value, count: Value) -> Value:
    """A promise that x is from 0 to below count, so that it needs no check as an index."""


@primitive
def _is_steady(x: Value) -> bool:
    """Whether we are in the slot, and it is the same in every one."""


@primitive
def _once(function: Function, *arguments: Value) -> Value:
    """Calls it before the first slot if the arguments are steady. It must make no check."""


@primitive
def _draw_led(condition: Value) -> Value:
    """Marks a condition that draws alone decide."""


@primitive
def _unset() -> Value:
    """For a name that will be set before it is read."""


@primitive
def _opaque(what: Value) -> Value:
    """Something that may be passed around, but never looked at."""


@primitive
def _numeric(x: Value) -> Value:
    """A number or an array, as NumPy would take it."""


@primitive
def _number(x: Value) -> Value:
    """One number, or the only element of an array."""


@primitive
def _whole(x: Value) -> Value:
    """What may stand as an index."""


@primitive
def _as_python(x: Value, like: Value) -> Value:
    """The same bits, with the type of `like`, as Python's."""


@primitive
def _as_numpy(x: Value, like: Value) -> Value:
    """The same bits, with the type of `like`, as NumPy's."""


@primitive
def _lesser(x: Value, y: Value) -> Value:
    """x if x < y else y"""


@primitive
def _greater(x: Value, y: Value) -> Value:
    """x if x > y else y"""


@primitive
def _quotient(x: Value, y: Value) -> Value:
    """x / y, which is an infinity or a NaN where y is 0."""


@primitive
def _shape(size: Size) -> Value:
    """As a tuple."""


@primitive
def _build(shape: Value, function: Function) -> Value:
    """An array of what the function gives for each index. With the shape (), just that."""


@primitive
def _grid(shape: Value) -> Value:
    """The indices, to loop over."""


@primitive
def _broadcast_view(a: Value, shape: Value) -> Value:
    """Of an array. `_spread` makes a new one."""


@primitive
def _diagonal(matrix: Value) -> Value:
    """A view."""


@primitive
def _transposed(a: Value, axes: Axis) -> Value:
    """A view."""


@primitive
def _reshaped(a: Value, shape: Value) -> Value:
    """A view, where there can be one."""


@primitive
def _is_contiguous(a: Value) -> bool:
    """Whether its elements lie one after another."""


@primitive
def _spread(x: Value, shape: Value) -> Value:
    """A new array."""


@primitive
def _broadcast_shape(*arrays: Value) -> Value:
    """That they have together."""


@primitive
def _counting(shape: Value) -> Value:
    """0, 1, 2, and so on."""


@primitive
def _new_sequence(kind: Value, iterables: Items, maxlen: Value = None) -> Value:
    """A list, a deque or a long tuple, with the items of each."""


@primitive
def _least_type_from(sequence: Value, original: Value) -> Value:
    """A promise that it has every item of the original, so an array of it is no narrower."""


@primitive
def _maxlen(sequence: Value) -> Value:
    """Or None."""


@primitive
def _append(sequence: Value, item: Value) -> Value:
    """At the right."""


@primitive
def _append_left(sequence: Value, item: Value) -> Value:
    """At the left."""


@primitive
def _pop(sequence: Value) -> Value:
    """From the right."""


@primitive
def _pop_left(sequence: Value) -> Value:
    """From the left."""


@primitive
def _clear(sequence: Value) -> Value:
    """Of all its items."""


@primitive
def _keeps_its_keys(keys: Value) -> Value:
    """Whether the set-up filled this list, and we are now in the slot."""


@primitive
def _tuple(iterable: Items, kind: Value = None) -> Value:
    """Of fixed length. With a class, a named one."""


@primitive
def _new_dict() -> Value:
    """An empty one."""


@primitive
def _keys(owner: Value) -> Value:
    """The strings of a dict, or the attributes of an object."""


@primitive
def _has_key(table: Value, key: Value) -> Value:
    """Of a dict of strings."""


@primitive
def _to_table(table: Value) -> Value:
    """Starts again, with a _table in place of this dict."""


@primitive
def _new_object(kind: Value) -> Value:
    """With no attributes."""


@primitive
def _subclass(base: Value, name: Value) -> Value:
    """A new class."""


@primitive
def _comes_of(x: Value, kind: Value) -> Value:
    """Whether it is an instance."""


@primitive
def _words(text: Value) -> Value:
    """Those between its spaces and commas."""


@primitive
def _new_range(start: Value, step: Value, length: Value) -> Value:
    """With a fixed step."""


@primitive
def _range_part(whole: Value, which: Value) -> Value:
    """Its start, or its step."""


@primitive
def _first(a: Value, count: Value) -> Value:
    """a[:count], for a count that is known to be in range."""


@primitive
def _has_memory(a: Value) -> Value:
    """Whether a store to the array could be seen."""


@primitive
def _holds_numbers(items: Value) -> Value:
    """Whether a list or a tuple has nothing else."""


@primitive
def _refill(sequence: Value, items: Value) -> Value:
    """With as many items, which may be its own in another order."""


@primitive
def _stream() -> Value:
    """One visit to the draw that the user's call stands for."""


@primitive
def _uniforms(stream: Value, shape: Value, part: Value = 0) -> Value:
    """Each part of a stream has numbers of its own, and there are 256."""


@primitive
def _log_uniforms(stream: Value, shape: Value, part: Value = 0) -> Value:
    """The logarithms of the same numbers."""


@primitive
def _normals(stream: Value, shape: Value, part: Value = 0) -> Value:
    """Their inverse normal CDF."""


@primitive
def _uniform_at(stream: Value, element: Value, part: Value) -> Value:
    """One number, of a part that is chosen in the run."""


@primitive
def _normal_at(stream: Value, element: Value, part: Value) -> Value:
    """Its inverse normal CDF."""


@primitive
def _poisson_quantile(mean: Value, u: Value) -> Value:
    """The least k with u <= P(X <= k)."""


@primitive
def _note_seeding(*ignored: Value, **others: Value) -> Value:
    """So that `check` can say that the sweep's seeds are used."""


def _at(x: Value, index: Value) -> Value:
    return x if _kind(x) == "number" else x[index]


def _each(function: Function, *arguments: Value) -> Value:
    """The function of each element, with the arguments broadcast."""
    x = _numeric(arguments[0])
    y = _numeric(arguments[-1])
    shape = _broadcast_shape(x, y)
    if len(arguments) == 1:
        return _build(shape, lambda i: function(_at(x, i)))
    return _build(shape, lambda i: function(_at(_spread(x, shape), i), _at(_spread(y, shape), i)))


def _same(x: Value) -> Value:
    return x


@primitive
def _note_luck(x: Value, mean: Value) -> Value:
    """Gives the draw x, and keeps a sum of it less its expectation."""


@primitive
def _note_uniform(x: Value, mean: Value, width: Value) -> Value:
    """The same for a uniform draw, whose sum a comparison may replace."""


@primitive
def _note_outcome(happened: Value, chance: Value, part: Value) -> None:
    """The same for one of several sums of a draw."""
