"""Runs driftsweep sweeps and analyses their results. Figures are in `driftsweep.plots`."""

from . import sim
from ._errors import BadInputError, DriftsweepError, SweepWarning
from ._kinds.network.design import backlog_at_quality, choose_v
from ._replicates import replicate_interval
from ._results import model, open, unstack
from ._running import run
from ._statistics import fit_scaling, gap, mean_interval, paired_difference, unsettled

__all__ = [
    "BadInputError",
    "DriftsweepError",
    "SweepWarning",
    "backlog_at_quality",
    "choose_v",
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
]
