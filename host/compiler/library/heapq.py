"""Heaps, on lists. They take the steps that Python's do, so equal items come out alike."""

from _types import Function, Items, Value


def _swap(heap: Value, i: Value, k: Value) -> None:
    heap[i], heap[k] = heap[k], heap[i]


def _rise(heap: Value, top: Value, place: Value) -> None:
    while place > top and heap[place] < heap[(place - 1) // 2]:
        _swap(heap, place, (place - 1) // 2)
        place = (place - 1) // 2


def _sink(heap: Value, top: Value) -> None:
    """All the way down, and then up to its place."""
    place = top
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap) and not heap[child] < heap[child + 1]:
            child += 1
        _swap(heap, place, child)
        place = child
    _rise(heap, top, place)


def heappush(heap: Value, item: Value) -> None:
    heap.append(item)
    _rise(heap, 0, len(heap) - 1)


def heappop(heap: Value) -> Value:
    _swap(heap, 0, -1)
    least = heap.pop()
    _sink(heap, 0)
    return least


def heapify(heap: Value) -> None:
    for top in reversed(range(len(heap) // 2)):
        _sink(heap, top)


def nlargest(n: Value, iterable: Items, key: Function | None = None) -> Value:
    return sorted(iterable, key=key, reverse=True)[: max(n, 0)]


def nsmallest(n: Value, iterable: Items, key: Function | None = None) -> Value:
    return sorted(iterable, key=key)[: max(n, 0)]
