"""Iterators. Each goes to one loop."""

from _core import _fixed, _is_known, _unset
from _types import Function, Items, Value


def _product_of(pools: Value) -> Items:
    if not pools:
        yield ()
    else:
        for x in pools[0]:
            for rest in _product_of(pools[1:]):
                yield (x, *rest)


def _listed(iterables: Items) -> Value:
    return (list(iterables[0]), *_listed(iterables[1:])) if iterables else ()


def product(*iterables: Items, repeat: Value = 1) -> Value:
    return _product_of(_listed(iterables) * _fixed(repeat, "repeat"))


def _picks(pool: Value, count: Value, taken: Value, rule: Value) -> Items:
    if count == 0:
        yield ()
    else:
        for i in range(len(pool)):
            if rule(i, taken):
                for rest in _picks(pool, count - 1, (*taken, i), rule):
                    yield (pool[i], *rest)


def _counted(picks: int, count: Value) -> Value:
    """A list of them has a fixed length, although a filter picks them."""
    found = list(picks)
    return [found[i] for i in range(count)] if _is_known(count) else found


def permutations(iterable: Items, r: Value = None) -> Value:
    pool = list(iterable)
    count = _fixed(len(pool) if r is None else r, "r")
    return _counted(
        _picks(pool, count, (), lambda i, taken: i not in taken), _falling(len(pool), count)
    )


def _falling(n: Value, count: Value) -> Value:
    return _falling(n - 1, count - 1) * max(n, 0) if count else 1


def combinations(iterable: Items, r: Value) -> Value:
    pool = list(iterable)
    count = _fixed(r, "r")
    picks = _picks(pool, count, (), lambda i, taken: not taken or i > taken[-1])
    return _counted(picks, _falling(len(pool), count) // _falling(count, count))


def combinations_with_replacement(iterable: Items, r: Value) -> Value:
    pool = list(iterable)
    count = _fixed(r, "r")
    picks = _picks(pool, count, (), lambda i, taken: not taken or i >= taken[-1])
    return _counted(picks, _falling(len(pool) + count - 1, count) // _falling(count, count))


def chain(*iterables: Items) -> Value:
    return _chain_from_iterable(iterables)


def _chain_from_iterable(iterables: Items) -> None:
    for iterable in iterables:
        yield from iterable


def accumulate(iterable: Items, func: Function | None = None) -> Items:
    has_total = False
    total = _unset()
    for x in iterable:
        total = (total + x if func is None else func(total, x)) if has_total else x
        has_total = True
        yield total


def repeat(item: Value, times: Value) -> Value:
    return (item for _ in range(times))


def pairwise(iterable: Items) -> Value:
    items = list(iterable)
    return zip(items, items[1:])


def islice(iterable: Items, *ends: Value) -> Value:
    return list(iterable)[slice(*ends)]
