"""The figures of a report on linear programs."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from ... import plots
from ..._replicates import swept_axes
from ..._report_parts import Chart, Section, each_in_full, has_optimum, section_of


def _charts(one: xr.Dataset) -> Iterator[Chart]:
    if "window" in one.dims:
        window = int(one.attrs["series_window"])
        yield Chart(
            "iterates",
            "Each policy's iterates (dots"
            + f", each the mean of {window}" * (window > 1)
            + "), their running means (lines) and an optimum (dashes).",
            [partial(plots.iterates, one, policy=policy) for policy in one.policy.values],
            shares_y=True,
        )
    if "epsilon" in one.coords and has_optimum(one):
        yield Chart(
            "error-against-epsilon",
            "The error of the mean x, and its largest violation. A zero is left out.",
            [
                partial(plots.error_against_epsilon, one),
                partial(plots.error_against_epsilon, one, variable="violation"),
            ],
        )
    if one.sizes["V"] > 1 or "window" not in one.dims:
        variables = ["objective", "violation"] if has_optimum(one) else ["violation"]
        yield Chart(
            "error-against-v",
            "How near the mean x and the last x come. A zero is drawn at 1e-16.",
            [
                partial(plots.objective_error, one, of=of, variable=variable)  # type: ignore[arg-type]
                for variable in variables
                for of in ("mean", "last")
            ],
        )


def sections(results: xr.Dataset) -> list[Section]:
    if few := each_in_full(results, _charts):
        return few
    first = str(results.problem.values[0])
    example = section_of(results, first, _charts, f"One of them, the first: {first}", "example-")
    axes = swept_axes(results)[:3] if has_optimum(results) else []
    optima = Chart(
        "summary-optimum",
        "The optimum along each vary axis.",
        [partial(plots.optimum_against, results, axis) for axis in axes],
    )
    return (
        [Section(f"All {results.sizes['problem']:,} together", [optima]), example]
        if axes
        else [example]
    )
