"""The figures of a report on networks."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ... import plots
from ..._replicates import groups, swept_axes
from ..._report_parts import (
    Chart,
    Panel,
    Section,
    each_in_full,
    has_optimum,
    left_out,
    section_of,
    shown_name,
)
from ..._results import families, uses_axis
from ..._statistics import compared_policies
from ...plots._style import GREY, MARKERS, finish
from .comparison import compare_groups
from .design import QUEUES, best_known_quality, settled_means

MOST_PANELS = 4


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
        "Quality against backlog over the last 5% of quality, a point for each V. "
        "Up and to the left is better.",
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
    if pair := compared_policies(one):
        yield Chart(
            "policy-difference",
            f"{pair[0]} less {pair[1]} at equal V, paired on the same random draws.",
            [partial(plots.policy_difference, one, variable=v) for v in ("quality", "backlog")],
        )


def _charts(one: xr.Dataset) -> Iterator[Chart]:
    if "epsilon" in one.coords and has_optimum(one):
        yield Chart(
            "error-against-epsilon",
            "The distance of the mean quality from the optimum.",
            [partial(plots.error_against_epsilon, one)],
        )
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
    yield Chart("network", "The devices and their relay links.", [partial(plots.network, one)])


def _group_panel(results: xr.Dataset, label: str, y: str, x: str, *, ax: Axes) -> Axes:
    best, best_name = best_known_quality(results)
    values: dict[str, str | xr.DataArray] = {
        "quality": (100 * results.quality / best.where(best > 0))
        .rename("quality")
        .assign_attrs(units=f"% of the {best_name}"),
        "backlog": (results.backlog / results.devices)
        .rename("backlog per device")
        .assign_attrs(units="data"),
        "V": "V",
    }
    ax.set_title(label, parse_math=False, fontsize="medium")
    plots.plot(results, values[y], values[x], ax=ax)
    if y == "quality":
        ax.axhline(100, color="#444444", linestyle="--", linewidth=1)
        reached = 100 * (settled_means(results)[0] / best).mean("topology").max("V")
        if x == "backlog" and reached.min() > 0:
            ax.set_ylim(0.95 * float(reached.min()), max(float(reached.max()), 100) + 0.7)
    return ax


def _ratio_panel(results: xr.Dataset, axis: str, pair: tuple[str, str], *, ax: Axes) -> Axes:
    rows = [row for row in compare_groups(results, pair) if uses_axis(results[axis])[row.places[0]]]
    names = np.array(families(results))
    for place, family in enumerate(
        list(dict.fromkeys(names[row.places[0]] for row in rows))[:MOST_PANELS]
    ):
        own = [row for row in rows if names[row.places[0]] == family]
        values = [results[axis].values[row.places[0]] for row in own]
        ax.errorbar(
            values,
            [row.ratio.estimate for row in own],
            np.transpose([np.abs(np.subtract(row.ratio[1:], row.ratio.estimate)) for row in own]),
            color=GREY,
            label=family if len(set(names)) > 1 else None,
            marker=MARKERS[place],
            markersize=3.5,
            linestyle="-" * (len(set(values)) == len(values)),
        )
    ax.axhline(1, color="#444444", linestyle="--", linewidth=1)
    ax.set_ylim(bottom=0)
    return finish(ax, shown_name(results, axis), f"backlog, {pair[0]} / {pair[1]}")


def _summary_charts(results: xr.Dataset) -> Iterator[Chart]:
    found = list(groups(results).items())
    shown = [
        found[i]
        for i in np.linspace(0, len(found) - 1, min(len(found), MOST_PANELS)).round().astype(int)
    ]
    means = "Means over seeds and replicates" + f", for {len(shown)} of {len(found):,} groups" * (
        len(shown) < len(found)
    )

    def panels(y: str, x: str) -> list[Panel]:
        return [
            partial(_group_panel, results.isel(topology=places), label, y, x)
            for label, places in shown
        ]

    varied = [axis for axis in swept_axes(results) if len(set(results[axis].values)) > 1]
    axes = varied[:3]
    others = left_out([shown_name(results, axis) for axis in varied[3:]])
    pair = compared_policies(results)
    if results.sizes["V"] > 1:
        yield Chart(
            "summary-quality-against-backlog",
            f"Quality against backlog, over the last 5% of quality. {means}.",
            panels("quality", "backlog"),
        )
        yield Chart(
            "summary-quality-against-v", f"Quality against V. {means}.", panels("quality", "V")
        )
    if pair and results.sizes["V"] > 1:
        caption = (
            f"At equal quality, {pair[0]} needs the shorter queues where the ratio is under 1."
            + others
            + left_out(list(dict.fromkeys(families(results)))[MOST_PANELS:] * bool(axes))
        )
        by_axis: list[Panel] = [partial(_ratio_panel, results, axis, pair) for axis in axes]
        yield Chart(
            "summary-backlog-ratios", caption, by_axis or [partial(plots.backlog_ratios, results)]
        )
    if has_optimum(results) and axes:
        yield Chart(
            "summary-optimum",
            "The optimum along each vary axis." + others,
            [partial(plots.optimum_against, results, axis) for axis in axes],
        )


def sections(results: xr.Dataset) -> list[Section]:
    """A few topologies are each shown in full. Many get a summary, and one example."""
    if few := each_in_full(results, _charts):
        return few
    place, why = 0, "the first"
    if has_optimum(results):
        place, why = (
            int(np.argsort(results.optimum.values)[results.optimum.size // 2]),
            "the median",
        )
    label = str(results.topology.values[place])
    summary = Section(f"All {results.sizes['topology']:,} together", list(_summary_charts(results)))
    example = section_of(results, label, _charts, f"One of them, {why}: {label}", "example-")
    return [summary, example] if summary.charts else [example]
