"""Figures. Each function takes the results, draws on `ax` or on new axes, and returns the axes.

Where the results hold several topologies or problems, `topology` or `problem` picks one by label.
"""

from .._kinds.network.curves import (
    backlog_against_v,
    convergence,
    policy_difference,
    quality_against_backlog,
    quality_against_v,
)
from .._kinds.network.device_plots import format_mix, network, peaks_against_limits
from .._kinds.network.ensemble_plots import across_topologies, backlog_ratios, optimum_against
from .._kinds.program.curves import iterates, objective_error
from ._epsilon import error_against_epsilon
from ._general import plot

__all__ = [
    "across_topologies",
    "backlog_against_v",
    "backlog_ratios",
    "convergence",
    "error_against_epsilon",
    "format_mix",
    "iterates",
    "network",
    "objective_error",
    "optimum_against",
    "peaks_against_limits",
    "plot",
    "policy_difference",
    "quality_against_backlog",
    "quality_against_v",
]
