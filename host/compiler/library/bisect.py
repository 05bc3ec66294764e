"""Searches in a sorted list."""

from _types import Value


def _first_place(a: Value, x: Value, is_left: bool) -> int:
    low, high = 0, len(a)
    while low < high:
        middle = (low + high) // 2
        if a[middle] < x if is_left else not x < a[middle]:
            low = middle + 1
        else:
            high = middle
    return low


def bisect_left(a: Value, x: Value) -> int:
    return _first_place(a, x, True)


def bisect_right(a: Value, x: Value) -> int:
    return _first_place(a, x, False)


def insort(a: Value, x: Value) -> None:
    a.insert(bisect_right(a, x), x)


bisect = bisect_right
