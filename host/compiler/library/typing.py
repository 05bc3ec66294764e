"""Annotations are never looked at, so only this is needed."""

from collections import _named_tuple

NamedTuple = _named_tuple
