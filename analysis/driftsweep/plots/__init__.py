"""Figures. Each function takes the results, draws on `ax` or on new axes, and returns the axes.

Where the results hold several topologies or problems, `topology` or `problem` picks one by label.
"""

from ._curves import (
    backlog_against_v,
    convergence,
    error_against_epsilon,
    policy_difference,
    quality_against_backlog,
    quality_against_v,
)
from ._devices import format_mix, network, peaks_against_limits
from ._ensemble import across_topologies, backlog_ratios, optimum_against
from ._general import plot
from ._programs import iterates, objective_error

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
