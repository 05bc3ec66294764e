"""Operators as functions, and keys to sort by."""

from _types import Value


def itemgetter(key: Value) -> Value:
    return lambda owner: owner[key]


def attrgetter(name: Value) -> Value:
    return lambda owner: getattr(owner, name)


def add(a: Value, b: Value) -> Value:
    return a + b


def sub(a: Value, b: Value) -> Value:
    return a - b


def mul(a: Value, b: Value) -> Value:
    return a * b


def truediv(a: Value, b: Value) -> Value:
    return a / b
