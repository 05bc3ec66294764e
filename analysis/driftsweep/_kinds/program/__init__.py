"""Sweeps of linear programs."""

from .._kind import Kind

KIND = Kind(
    name="program",
    scenario="problem",
    scenarios="problems",
    steps="iterations",
    gap=lambda results, optimum: abs(results.objective - optimum),
    gap_label="|optimum - objective|",
)
