"""Which figures a sweep gets, and how they are saved."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

import xarray as xr
from matplotlib.figure import Figure

from .. import plots
from .._kinds import kind_name
from .._report_parts import Chart, Section, has_optimum
from .._results import scenario_dimension, select, vary_axes

MOST_IN_FULL = 4
MOST_VARY_PANELS = 3


def _own_charts(results: xr.Dataset) -> ModuleType:
    """It has `charts`, and may have `summary_charts` and `example`."""
    return import_module(f"driftsweep._kinds.{kind_name(results)}.charts")


def _summary_charts(results: xr.Dataset) -> Iterator[Chart]:
    if own := getattr(_own_charts(results), "summary_charts", None):
        yield from own(results)
    if has_optimum(results) and (axes := vary_axes(results)[:MOST_VARY_PANELS]):
        yield Chart(
            "summary-optimum",
            "The optimum along each vary axis.",
            [partial(plots.optimum_against, results, axis) for axis in axes],
        )


def _section(results: xr.Dataset, label: str, heading: str, prefix: str) -> Section:
    one = select(results, label)
    charts = list(_own_charts(one).charts(one))
    for chart in charts:
        chart.name, chart.title = prefix + chart.name, label
    return Section(heading, charts)


def plan_sections(results: xr.Dataset) -> list[Section]:
    """A few topologies or problems are each shown in full. Many get a summary, and one example."""
    labels = [str(label) for label in results[scenario_dimension(results)].values]
    if len(labels) <= MOST_IN_FULL:
        return [
            _section(results, label, label, f"{i}-" if len(labels) > 1 else "")
            for i, label in enumerate(labels, 1)
        ]
    pick = getattr(_own_charts(results), "example", lambda _: (0, "the first"))
    place, why = pick(results)
    typical = labels[place]
    summary = Section(f"All {len(labels):,} together", list(_summary_charts(results)))
    example = _section(results, typical, f"One of them, {why}: {typical}", "example-")
    return [summary, example] if summary.charts else [example]


def save(chart: Chart, folder: Path) -> bytes:
    """Writes the PNG and the PDF, and gives the PNG."""
    count = len(chart.panels)
    rows, columns = (2, 2) if count == 4 else (1, count)
    size = (5.6, 3.9) if count == 1 else (11.2, 0.4 + 3.5 * rows)
    figure = Figure(figsize=size, layout="constrained")
    for ax, panel in zip(
        figure.subplots(rows, columns, squeeze=False).flat, chart.panels, strict=True
    ):
        panel(ax=ax)
    if chart.title:
        figure.suptitle(chart.title, parse_math=False, fontsize="medium")
    figure.savefig(folder / f"{chart.name}.png", dpi=150)
    figure.set_layout_engine("none")
    figure.savefig(folder / f"{chart.name}.pdf")
    return (folder / f"{chart.name}.png").read_bytes()
