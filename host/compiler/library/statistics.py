"""Averages."""

import numpy as np
from _core import _require
from _types import Items


def fmean(data: Items) -> float:
    values = list(data)
    _require(len(values) > 0, "empty")
    return float(np.mean(values))


mean = fmean
