"""What only the lowering can do. The library is built on these, and users cannot name them.

The library is lowered, and never run. So an `if` on a shape or a type costs nothing, and a fault
is reported at the user's line. An array that is a parameter stays lazy; one that is assigned to
any other name is computed there.
"""


def primitive(heading):
    """Marks a heading whose body is in host/compiler/lower."""


@primitive
def _require(condition, fault):
    """Stops the instance unless it holds, in every element."""


@primitive
def _refuse(text, *values):
    """{call} stands for the name that the user called, and each {} for a value."""


@primitive
def _kind(x):
    """Such as "number", "array", "list", "tuple", "dict" or "none"."""


@primitive
def _may_be(x, family):
    """Of "bool", "int", "float", "numpy" or "python", on some path."""


@primitive
def _is_known(x):
    """Whether it is a number that is fixed before the run."""


@primitive
def _fixed(x, what):
    """The number, which must be fixed before the run."""


@primitive
def _most(x):
    """The greatest that it can be."""


@primitive
def _within(x, count):
    """A promise that x is from 0 to below count, so that it needs no check as an index."""


@primitive
def _is_steady(x):
    """Whether we are in the slot, and it is the same in every one."""


@primitive
def _once(function, *arguments):
    """Calls it before the first slot if the arguments are steady. It must make no check."""


@primitive
def _draw_led(condition):
    """Marks a condition that draws alone decide."""


@primitive
def _unset():
    """For a name that will be set before it is read."""


@primitive
def _opaque(what):
    """Something that may be passed around, but never looked at."""


@primitive
def _numeric(x):
    """A number or an array, as NumPy would take it."""


@primitive
def _number(x):
    """One number, or the only element of an array."""


@primitive
def _whole(x):
    """What may stand as an index."""


@primitive
def _as_python(x, like):
    """The same bits, with the type of `like`, as Python's."""


@primitive
def _as_numpy(x, like):
    """The same bits, with the type of `like`, as NumPy's."""


@primitive
def _lesser(x, y):
    """x if x < y else y"""


@primitive
def _greater(x, y):
    """x if x > y else y"""


@primitive
def _quotient(x, y):
    """x / y, which is an infinity or a NaN where y is 0."""


@primitive
def _shape(size):
    """As a tuple."""


@primitive
def _build(shape, function):
    """An array of what the function gives for each index. With the shape (), just that."""


@primitive
def _grid(shape):
    """The indices, to loop over."""


@primitive
def _transposed(a, axes):
    """A view."""


@primitive
def _reshaped(a, shape):
    """A view, where there can be one."""


@primitive
def _is_contiguous(a):
    """Whether its elements lie one after another."""


@primitive
def _spread(x, shape):
    """A new array."""


@primitive
def _broadcast_shape(*arrays):
    """That they have together."""


@primitive
def _counting(shape):
    """0, 1, 2, and so on."""


@primitive
def _new_sequence(kind, iterables, maxlen=None):
    """A list, a deque or a long tuple, with the items of each."""


@primitive
def _least_type_from(sequence, original):
    """A promise that it has every item of the original, so an array of it is no narrower."""


@primitive
def _maxlen(sequence):
    """Or None."""


@primitive
def _append(sequence, item):
    """At the right."""


@primitive
def _append_left(sequence, item):
    """At the left."""


@primitive
def _pop(sequence):
    """From the right."""


@primitive
def _pop_left(sequence):
    """From the left."""


@primitive
def _clear(sequence):
    """Of all its items."""


@primitive
def _keeps_its_keys(keys):
    """Whether the set-up filled this list, and we are now in the slot."""


@primitive
def _tuple(iterable, kind=None):
    """Of fixed length. With a class, a named one."""


@primitive
def _new_dict():
    """An empty one."""


@primitive
def _keys(owner):
    """The strings of a dict, or the attributes of an object."""


@primitive
def _has_key(table, key):
    """Of a dict of strings."""


@primitive
def _to_table(table):
    """Starts again, with a _table in place of this dict."""


@primitive
def _new_object(kind):
    """With no attributes."""


@primitive
def _subclass(base, name):
    """A new class."""


@primitive
def _comes_of(x, kind):
    """Whether it is an instance."""


@primitive
def _words(text):
    """Those between its spaces and commas."""


@primitive
def _new_range(start, step, length):
    """With a fixed step."""


@primitive
def _range_part(whole, which):
    """Its start, or its step."""


@primitive
def _first(a, count):
    """a[:count], for a count that is known to be in range."""


@primitive
def _has_memory(a):
    """Whether a store to the array could be seen."""


@primitive
def _holds_numbers(items):
    """Whether a list or a tuple has nothing else."""


@primitive
def _refill(sequence, items):
    """With as many items, which may be its own in another order."""


@primitive
def _stream():
    """One visit to the draw that the user's call stands for."""


@primitive
def _uniforms(stream, shape, part=0):
    """Each part of a stream has numbers of its own, and there are 256."""


@primitive
def _log_uniforms(stream, shape, part=0):
    """The logarithms of the same numbers."""


@primitive
def _normals(stream, shape, part=0):
    """Their inverse normal CDF."""


@primitive
def _uniform_at(stream, element, part):
    """One number, of a part that is chosen in the run."""


@primitive
def _normal_at(stream, element, part):
    """Its inverse normal CDF."""


@primitive
def _poisson_quantile(mean, u):
    """The least k with u <= P(X <= k)."""


@primitive
def _note_seeding(*ignored, **others):
    """So that `check` can say that the sweep's seeds are used."""


def _at(x, index):
    return x if _kind(x) == "number" else x[index]


def _each(function, *arguments):
    """The function of each element, with the arguments broadcast."""
    x = _numeric(arguments[0])
    y = _numeric(arguments[-1])
    shape = _broadcast_shape(x, y)
    if len(arguments) == 1:
        return _build(shape, lambda i: function(_at(x, i)))
    return _build(shape, lambda i: function(_at(_spread(x, shape), i), _at(_spread(y, shape), i)))


def _same(x):
    return x
