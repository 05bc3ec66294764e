"""Which figures a sweep gets, and how they are saved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from .._design import QUEUES
from .._results import is_network, scenario_dimension, select, vary_axes

MOST_IN_FULL = 4
MOST_VARY_PANELS = 3
Panel = Callable[..., Axes]


@dataclass
class Chart:
    name: str
    caption: str
    panels: Sequence[Panel]
    title: str = ""


@dataclass
class Section:
    heading: str
    charts: list[Chart]


def _has_optimum(one: xr.Dataset) -> bool:
    return "optimum" in one and bool(np.isfinite(one.optimum).any())


def _convergence_chart(one: xr.Dataset) -> Chart:
    slots, window = int(one.slots[one.V.argmax("V")]), int(one.attrs["series_window"])
    return Chart(
        "convergence",
        f"Convergence at V = {float(one.V.max()):g}: the average since slot 0, and the early "
        f"average over windows of {window} slots.",
        [
            partial(plots.convergence, one),
            partial(plots.convergence, one, average="moving", until=max(slots // 25, 20 * window)),
        ],
    )


def _charts_against_v(one: xr.Dataset) -> Iterator[Chart]:
    yield Chart(
        "quality-against-backlog",
        "Quality against backlog, a point for each V. Up and to the left is better.",
        [partial(plots.quality_against_backlog, one)],
    )
    yield Chart("quality-against-v", "Quality against V.", [partial(plots.quality_against_v, one)])
    queues = QUEUES if "device" in one.dims else ()
    yield Chart(
        "backlog-against-v",
        "Mean backlog against V, summed over the devices.",
        [partial(plots.backlog_against_v, one, queue=queue) for queue in queues]
        + [partial(plots.backlog_against_v, one)],
    )
    if one.sizes["policy"] > 1:
        yield Chart(
            "policy-difference",
            "Quadratic less max-weight at equal V, paired on the same random draws.",
            [partial(plots.policy_difference, one, variable=v) for v in ("quality", "backlog")],
        )


def _network_charts(one: xr.Dataset) -> Iterator[Chart]:
    # With one V, each curve would be a point, and the headlines give those as a table.
    if one.sizes["V"] > 1:
        yield from _charts_against_v(one)
    if "window" in one.dims:
        yield _convergence_chart(one)
    if "device" in one.dims:
        yield Chart(
            "format-mix",
            "The formats chosen. In the other slots there was no event, or it went unreported.",
            [partial(plots.format_mix, one, policy=policy) for policy in one.policy.values],
        )
    if "device" in one.dims and one.sizes["V"] > 1:
        yield Chart(
            "peaks-against-limits",
            "The longest queues in any seed and device, and their worst-case limits.",
            [partial(plots.peaks_against_limits, one, queue=queue) for queue in QUEUES],
        )
    if "epsilon" in one.coords and _has_optimum(one):
        yield Chart(
            "error-against-epsilon",
            "The distance of the mean quality from the optimum.",
            [partial(plots.error_against_epsilon, one)],
        )
    yield Chart("network", "The devices and their relay links.", [partial(plots.network, one)])


def _problem_charts(one: xr.Dataset) -> Iterator[Chart]:
    if "window" in one.dims:
        window = int(one.attrs["series_window"])
        yield Chart(
            "iterates",
            "Each policy's iterates" + (f", as means of {window}." if window > 1 else "."),
            [partial(plots.iterates, one, policy=policy) for policy in one.policy.values],
        )
    if "epsilon" in one.coords and _has_optimum(one):
        yield Chart(
            "error-against-epsilon",
            "The error of the mean x, and its largest violation. A zero is left out.",
            [
                partial(plots.error_against_epsilon, one),
                partial(plots.error_against_epsilon, one, variable="violation"),
            ],
        )
    if one.sizes["V"] > 1 or "window" not in one.dims:
        variables = ["objective", "violation"] if _has_optimum(one) else ["violation"]
        yield Chart(
            "error-against-v",
            "How near the mean x and the last x come. A zero is drawn at 1e-16.",
            [
                partial(plots.objective_error, one, of=of, variable=variable)  # type: ignore[arg-type]
                for variable in variables
                for of in ("mean", "last")
            ],
        )


def _summary_charts(results: xr.Dataset) -> Iterator[Chart]:
    spread = "Lines are medians over the topologies; bands hold the middle 80% of them."
    if is_network(results):
        yield Chart(
            "summary-quality-against-backlog",
            f"Quality against backlog. {spread}",
            [partial(plots.across_topologies, results, x="backlog")],
        )
        if results.sizes["policy"] > 1 and results.sizes["V"] > 1:
            yield Chart(
                "summary-backlog-ratios",
                "Left of the dashed line, quadratic needs the shorter queues.",
                [partial(plots.backlog_ratios, results)],
            )
        yield Chart(
            "summary-against-v",
            f"Quality and backlog against V. {spread}",
            [partial(plots.across_topologies, results, y=y) for y in ("quality", "backlog")],
        )
    if _has_optimum(results) and (axes := vary_axes(results)[:MOST_VARY_PANELS]):
        yield Chart(
            "summary-optimum",
            "The optimum along each vary axis.",
            [partial(plots.optimum_against, results, axis) for axis in axes],
        )


def _section(results: xr.Dataset, label: str, heading: str, prefix: str) -> Section:
    one = select(results, label)
    charts = list(_network_charts(one) if is_network(one) else _problem_charts(one))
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
    typical, why = labels[0], "the first"
    if is_network(results) and _has_optimum(results):
        typical, why = labels[np.argsort(results.optimum.values)[len(labels) // 2]], "the median"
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
