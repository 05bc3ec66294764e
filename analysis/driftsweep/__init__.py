"""Runs driftsweep sweeps and analyses their results. Figures are in `driftsweep.plots`."""

import importlib
from typing import TYPE_CHECKING, Any

from . import sim
from ._errors import BadInputError, DriftsweepError, SweepWarning

if TYPE_CHECKING:
    from ._estimates import estimate
    from ._fits import fit_scaling
    from ._kinds.network.design import backlog_at_quality, choose_v
    from ._replicates import replicate_interval
    from ._results import model, open, unstack
    from ._running import run
    from ._statistics import gap, mean_interval, paired_difference
    from ._verdicts import unsettled, verdict

__all__ = [
    "BadInputError",
    "DriftsweepError",
    "SweepWarning",
    "backlog_at_quality",
    "choose_v",
    "estimate",
    "fit_scaling",
    "gap",
    "mean_interval",
    "model",
    "open",
    "paired_difference",
    "replicate_interval",
    "run",
    "sim",
    "unsettled",
    "unstack",
    "verdict",
]

# These need xarray, which takes seconds to import, and a model that runs in CPython does not.
_IMPORTED_LATE = {
    "_estimates": ("estimate",),
    "_fits": ("fit_scaling",),
    "_kinds.network.design": ("backlog_at_quality", "choose_v"),
    "_replicates": ("replicate_interval",),
    "_results": ("model", "open", "unstack"),
    "_running": ("run",),
    "_statistics": ("gap", "mean_interval", "paired_difference"),
    "_verdicts": ("unsettled", "verdict"),
}


def __getattr__(name: str) -> Any:
    for path, names in _IMPORTED_LATE.items():
        if name in names:
            return getattr(importlib.import_module(f".{path}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
