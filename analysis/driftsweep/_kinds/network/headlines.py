"""The numbers that a report on networks opens with, as plain text."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..._blocks import largest
from ..._design import (
    INTERPOLATED_STEP,
    PICKED_STEP,
    QUEUES,
    best_known_quality,
    cheapest_v,
    common_quality,
    grid_warning,
    least_backlog,
)
from ..._report_parts import MOST_LISTED, Headlines, Table, number
from ..._statistics import fit_scaling, mean_interval, unsettled


def has_both_policies(results: xr.Dataset) -> bool:
    return {"quadratic", "max-weight"} <= set(results.policy.values)


def _by_topology(table: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    if table.sizes["topology"] > MOST_LISTED:
        yield f"Median of {table.sizes['topology']:,}", table.median("topology")
    else:
        yield from ((str(name), table.sel(topology=name)) for name in table.topology.values)


def _by_policy(table: xr.Dataset) -> Iterator[tuple[list[str], xr.Dataset]]:
    for name, one in _by_topology(table):
        for policy in one.policy.values:
            yield [name, str(policy)], one.sel(policy=policy)


def _compare_policies(results: xr.Dataset, best: xr.DataArray, best_name: str) -> Iterator[str]:
    quality = common_quality(results)
    backlog = least_backlog(results, quality)
    ours, theirs = (
        backlog.sel(policy="quadratic", drop=True),
        backlog.sel(policy="max-weight", drop=True),
    )
    table = xr.Dataset(
        {"ours": ours, "theirs": theirs, "ratio": ours / theirs, "share": quality / best}
    )
    for name, row in _by_topology(table):
        if np.isfinite(row.ratio):
            yield (
                f"{name}: at {float(row.share):.1%} of the {best_name}, quadratic's backlog is "
                f"{number(row.ours, 3)} and max-weight's {number(row.theirs, 3)}, a ratio of "
                f"{float(row.ratio):.2f}."
            )
    if results.sizes["topology"] > MOST_LISTED:
        yield (
            f"At equal quality, quadratic has the smaller backlog in "
            f"{int((ours < theirs).sum()):,} of {int(table.ratio.count()):,} topologies."
        )


def _design_table(results: xr.Dataset, best: xr.DataArray, best_name: str) -> Table:
    design = cheapest_v(results, 0.99 * best)
    reached = design["V"].notnull()
    queues = QUEUES if "input_peak" in design else ()
    rows = []
    for names, row in _by_policy(design.assign(best=best)):
        cells = [number(row.best, 6), number(row["V"]), number(row.quality, 5), number(row.backlog)]
        for queue in queues:
            limit = (
                f" ({number(np.ceil(float(row[f'{queue}_limit'])))})"
                if f"{queue}_limit" in row
                else ""
            )
            cells.append(number(row[f"{queue}_peak"]) + limit)
        missed = [cells[0], "not reached", *[""] * (len(cells) - 2)]
        rows.append(names + (missed if np.isnan(row["V"]) else cells))
    caption = f"The swept V that gives 99% of the {best_name} with the least backlog."
    if queues:
        caption += " Buffers are the largest seen at any device, with the worst case in brackets."
    if results.sizes["topology"] > MOST_LISTED:
        counts = [f"{int(reached.sel(policy=p).sum()):,} under {p}" for p in design.policy.values]
        caption += f" Medians are of the topologies that get there: {', '.join(counts)}."
    columns = ["topology", "policy", best_name, "V", "quality", "backlog"]
    return Table(caption, columns + [f"{queue} buffer" for queue in queues], rows)


def _single_v_table(results: xr.Dataset) -> Table:
    names = ["quality", "backlog", "delay"]
    intervals = {name: mean_interval(results[name].isel(V=0)) for name in names}
    table = xr.Dataset(
        {name: own.estimate for name, own in intervals.items()}
        | {f"{name}_margin": own.high - own.estimate for name, own in intervals.items()}
    )
    rows = []
    for cells, row in _by_policy(table):
        for name in names:
            margin = row[f"{name}_margin"]
            cells.append(number(row[name], 5) + (f" ± {number(margin, 2)}" * bool(margin > 0)))
        rows.append(cells)
    columns = [f"{name} ({results[name].units})" for name in names]
    return Table(f"Means at V = {number(results.V[0])}.", ["topology", "policy", *columns], rows)


def _fit_table(results: xr.Dataset) -> Table:
    fits = fit_scaling(results)
    rows = [
        [
            *names,
            f"{number(row.gap_coefficient, 3)} / V",
            f"{number(row.backlog_slope, 3)} V {'-' if row.backlog_intercept < 0 else '+'} "
            + number(abs(row.backlog_intercept), 3),
        ]
        for names, row in _by_policy(fits)
    ]
    caption = f"The O(1/V) and O(V) laws, fitted from V = {number(fits.attrs['least_v'])} up."
    return Table(caption, ["topology", "policy", "gap to the optimum", "backlog"], rows)


def headlines(results: xr.Dataset) -> Headlines:
    found = Headlines()
    best, best_name = best_known_quality(results)
    if has_both_policies(results) and results.sizes["V"] > 1:
        found.sentences += _compare_policies(results, best, best_name)
    if results.sizes["V"] == 1:
        found.tables.append(_single_v_table(results))
    found.tables.append(_design_table(results, best, best_name))
    if best_name == "optimum" and (results.V > 0).sum() > 1:
        found.tables.append(_fit_table(results))
    coarse = grid_warning(results, 0.99 * best, PICKED_STEP)
    if found.sentences and not coarse:
        coarse = grid_warning(results, common_quality(results), INTERPOLATED_STEP)
    if coarse:
        found.warnings.append(f"{coarse[0].upper()}{coarse[1:]}.")
    if (
        idle := (largest(results.admitted, "V", "seed") == 0)
        & (largest(results.quality, "V", "seed") == 0)
    ).any():
        found.warnings.append(
            f"In {int(idle.sum()):,} of {idle.size:,} cases nothing was admitted at any V. "
            "`driftsweep show` gives the range of V that suits these units."
        )
    if "optimum" in results and (unknown := results.optimum.isnull()).any():
        found.warnings.append(f"{int(unknown.sum()):,} of the topologies have no verified optimum.")
    if (doubtful := unsettled(results)).any():
        found.warnings.append(
            f"In {int(doubtful.sum()):,} of {doubtful.size:,} results the queues were still "
            "filling, so quality reads high. The comparison and the choice of V leave them out. "
            "Run more slots, with a warm-up."
        )
    if best_name == "optimum" and not results.optimum_is_exact.all():
        found.warnings.append("Some optima are only upper bounds, so the true gaps may be smaller.")
    if results.sizes["seed"] == 1:
        found.warnings.append("There is one seed, so there are no intervals.")
    return found
