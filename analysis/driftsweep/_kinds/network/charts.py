"""The figures of a report on networks."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from ... import plots
from ..._design import QUEUES
from ..._report_parts import Chart, has_optimum
from .headlines import has_both_policies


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
    if has_both_policies(one):
        yield Chart(
            "policy-difference",
            "Quadratic less max-weight at equal V, paired on the same random draws.",
            [partial(plots.policy_difference, one, variable=v) for v in ("quality", "backlog")],
        )


def charts(one: xr.Dataset) -> Iterator[Chart]:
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
    if "epsilon" in one.coords and has_optimum(one):
        yield Chart(
            "error-against-epsilon",
            "The distance of the mean quality from the optimum.",
            [partial(plots.error_against_epsilon, one)],
        )
    yield Chart("network", "The devices and their relay links.", [partial(plots.network, one)])


def summary_charts(results: xr.Dataset) -> Iterator[Chart]:
    spread = "Lines are medians over the topologies; bands hold the middle 80% of them."
    yield Chart(
        "summary-quality-against-backlog",
        f"Quality against backlog. {spread}",
        [partial(plots.across_topologies, results, x="backlog")],
    )
    if has_both_policies(results) and results.sizes["V"] > 1:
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


def example(results: xr.Dataset) -> tuple[int, str]:
    if has_optimum(results):
        return int(np.argsort(results.optimum.values)[results.optimum.size // 2]), "the median"
    return 0, "the first"
