"""A sweep shows its own progress."""

from _types import Items, Value


def tqdm(iterable: Items, *ignored: Value, **options: Value) -> Value:
    return iterable


def trange(*ends: Value, **options: Value) -> Value:
    return range(*ends)
