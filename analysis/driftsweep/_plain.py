"""Python's values as a sweep file would have them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._errors import BadInputError


def plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.floating):
        # Through its text, so that a float32 0.1 stays 0.1.
        return float(str(value))
    if isinstance(value, np.generic):
        return value.item()
    if np.ma.is_masked(value):
        raise BadInputError("a sweep cannot hold the mask of an array; give the values to use")
    if hasattr(value, "__array__"):
        value = np.asarray(value)
        return [plain(item) for item in value] if value.ndim else plain(value[()])
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain(item) for item in value]
    return value
