"""Writes a constant as text that means the same, or refuses it."""

import math
from typing import Any

import numpy as np

from ..._errors import BadInputError

NUMPY = "_numpy"
_ELEMENTS = {np.dtype(np.bool_): "bool_", np.dtype(np.int64): "int64", np.dtype(float): "float64"}


def _array(name: str, value: np.ndarray | np.generic) -> str:
    if isinstance(value, np.ndarray) and type(value) not in (np.ndarray, np.memmap):
        raise BadInputError(
            f"the model uses {name!r}, a {type(value).__name__}, which does not compute as a plain "
            "array does; a model has only plain arrays"
        )
    element = _ELEMENTS.get(value.dtype.newbyteorder("="))
    if not element:
        raise BadInputError(
            f"the model uses {name!r}, of {value.dtype}, which does not compute as int64 or "
            "float64 does; a model has only those and bool"
        )
    items = literal(name, value.tolist())
    if not value.size:
        return f"{NUMPY}.zeros({value.shape}, dtype={NUMPY}.{element})"
    if value.ndim:
        return f"{NUMPY}.array({items}, dtype={NUMPY}.{element})"
    return f"{NUMPY}.{element}({items})"


def literal(name: str, value: Any) -> str:
    """A subclass may compute in its own way, so only a named tuple passes for its base."""
    kind = type(value)
    if kind is np.str_:
        return repr(str(value))
    if isinstance(value, np.ndarray | np.generic):
        return _array(name, value)
    if kind is dict:
        entries = "".join(
            f"{literal(name, key)}: {literal(name, item)}, " for key, item in value.items()
        )
        return f"{{{entries}}}"
    if kind in (list, tuple) or (isinstance(value, tuple) and hasattr(value, "_fields")):
        items = "".join(f"{literal(name, item)}, " for item in value)
        return f"[{items}]" if kind is list else f"({items})"
    if kind is float and not math.isfinite(value):
        return f'float("{value}")'
    if value is None or kind in (bool, int, float, str, range):
        return repr(value)
    raise BadInputError(
        f"the model uses {name!r}, a {kind.__name__}; its constants can be numbers, strings, "
        "lists, dicts and arrays"
    )
