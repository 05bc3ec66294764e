"""The numbers that a report on networks opens with. A row is of one group of replicates."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
import xarray as xr

from ..._replicates import groups, replicate_interval
from ..._report_parts import MOST_LISTED, Headlines, Table, number, with_margin
from ..._results import scenario_dimension
from ..._statistics import compared_policies, fits_by_seed, gap, unsettled
from .comparison import TARGET, compare_groups
from .design import (
    INTERPOLATED_STEP,
    PICKED_STEP,
    QUEUES,
    best_known_quality,
    cheapest_v,
    common_quality,
    grid_warning,
)

Item = TypeVar("Item")


def _some(items: list[Item]) -> list[Item]:
    places = np.linspace(0, len(items) - 1, min(len(items), MOST_LISTED)).round().astype(int)
    return [items[place] for place in places]


def _listed(results: xr.Dataset) -> tuple[xr.Dataset, str]:
    """The groups that the tables have room for, and words for a caption if there are more."""
    found = list(groups(results).values())
    places = [place for group in _some(found) for place in group]
    more = f" These are {MOST_LISTED} of {len(found):,} groups." * (len(found) > MOST_LISTED)
    return results.isel({scenario_dimension(results): places}), more


def _rows(table: xr.Dataset, dimension: str) -> Iterator[tuple[list[str], xr.Dataset]]:
    for label in table[dimension].values:
        for policy in table.policy.values:
            yield [str(label), str(policy)], table.sel({dimension: label, "policy": policy})


def _cell(interval: xr.Dataset, digits: int = 5) -> str:
    return with_margin(interval.estimate, interval.high - interval.estimate, digits)


def _compare_policies(results: xr.Dataset, pair: tuple[str, str], best_name: str) -> Iterator[str]:
    for row in compare_groups(results, pair):
        replicates = len(row.places)
        margin = f" ± {row.margin:.2f}" * bool(row.margin > 0)
        among = (
            f" These are means over {row.compared:,} of {replicates:,} replicates"
            if replicates > 1
            else ""
        )
        if among:
            among += (
                f", of which {row.short_of_target:,} never reached {TARGET:.0%} under both."
                if row.short_of_target
                else "."
            )
        yield (
            f"{row.label}: at {row.share:.1%} of the {best_name}, {pair[0]}'s backlog is "
            f"{number(row.backlogs[0], 3)} and {pair[1]}'s {number(row.backlogs[1], 3)}, "
            f"a ratio of {row.ratio:.2f}{margin}.{among}"
        )


def _buffer_cell(reached: xr.Dataset, queue: str) -> str:
    limit = f"{queue}_limit"
    worst = f" ({number(np.ceil(float(reached[limit].max())))})" if limit in reached else ""
    return number(reached[f"{queue}_peak"].max()) + worst


def _design_table(results: xr.Dataset, best: xr.DataArray, best_name: str) -> Table:
    dimension, found = scenario_dimension(results), groups(results)
    design = cheapest_v(results, TARGET * best).assign(best=best)
    queues = QUEUES if "input_peak" in design else ()
    has_replicates = len(found) < results.sizes[dimension]
    rows = []
    for label, places in found.items():
        for policy in design.policy.values:
            own = design.isel({dimension: places}).sel(policy=policy)
            reached = own.isel({dimension: own["V"].notnull().values})
            cells = [
                label,
                str(policy),
                *[f"{reached.sizes[dimension]} of {len(places)}"] * has_replicates,
            ]
            if not reached.sizes[dimension]:
                rows.append(
                    [*cells, number(own.best.mean(), 6), "not reached", *[""] * (2 + len(queues))]
                )
                continue
            cells += [
                number(reached[name].mean(), digits)
                for name, digits in (("best", 6), ("V", 4), ("quality", 5), ("backlog", 4))
            ]
            rows.append(cells + [_buffer_cell(reached, queue) for queue in queues])
    caption = f"The swept V that gives {TARGET:.0%} of the {best_name} with the least backlog."
    caption += " Each row has means over just the replicates that get there." * has_replicates
    if queues:
        caption += " Buffers are the largest seen at any device, with the worst case in brackets."
    columns = [
        dimension,
        "policy",
        *["reached"] * has_replicates,
        best_name,
        "V",
        "quality",
        "backlog",
    ]
    return Table(caption, columns + [f"{queue} buffer" for queue in queues], rows)


def _largest_v_table(results: xr.Dataset, best_name: str) -> Table:
    dimension = scenario_dimension(results)
    one = results.isel(V=int(np.argmax(results.V.values)))
    values = {name: one[name] for name in ("quality", "backlog", "delay") if name in one.data_vars}
    columns = [name + f" ({own.units})" * (own.units != "1") for name, own in values.items()]
    if best_name == "optimum":
        values["gap"] = 100 * gap(one, relative=True)
        columns.append("gap to the optimum (%)")
    tables = [_rows(replicate_interval(one, own), dimension) for own in values.values()]
    rows = [
        cells[0][0] + [_cell(interval, 4) for _, interval in cells]
        for cells in zip(*tables, strict=True)
    ]
    return Table(f"Means at V = {number(one.V)}.", [dimension, "policy", *columns], rows)


def _fit_table(results: xr.Dataset) -> Table | None:
    dimension, fits = scenario_dimension(results), fits_by_seed(results)
    filling = unsettled(results.isel(V=results.V.values >= fits.attrs["least_v"])).any("V")
    tables = [
        _rows(replicate_interval(results, fits[name].where(~filling)), dimension)
        for name in ("gap_coefficient", "backlog_slope")
    ]
    rows = []
    for (names, coefficient), (_, slope) in zip(*tables, strict=True):
        cells = [
            f"({_cell(own, 3)}) {unit}" if own.low > 0 else "-"
            for own, unit in ((coefficient, "/ V"), (slope, "V"))
        ]
        rows += [names + cells] * (cells != ["-", "-"])
    caption = (
        f"The O(1/V) and O(V) laws, fitted from V = {number(fits.attrs['least_v'])} up. "
        "A fit is left out unless its interval is above 0 and its queues had settled."
    )
    return (
        Table(caption, [dimension, "policy", "gap to the optimum", "growth of the backlog"], rows)
        if rows
        else None
    )


def _warnings(results: xr.Dataset, best: xr.DataArray, best_name: str) -> Iterator[str]:
    """Beside those of `driftsweep show`."""
    sweeps_v = results.sizes["V"] > 1
    coarse = grid_warning(results, TARGET * best, PICKED_STEP) if sweeps_v else None
    if compared_policies(results) and sweeps_v and not coarse:
        coarse = grid_warning(results, common_quality(results), INTERPOLATED_STEP)
    if coarse:
        yield f"{coarse[0].upper()}{coarse[1:]}."
    if (doubtful := unsettled(results)).any():
        yield (
            f"In {int(doubtful.sum()):,} of {doubtful.size:,} results the queues were still "
            "filling. The comparison and the choice of V leave them out."
        )
    if best_name == "optimum" and not results.optimum_is_exact.all():
        yield "Some optima are only upper bounds, so the true gaps may be smaller."
    if (
        results.sizes["seed"] == 1
        and len(groups(results)) == results.sizes[scenario_dimension(results)]
    ):
        yield "There is one seed, so there are no intervals."


def headlines(results: xr.Dataset) -> Headlines:
    found = Headlines(warnings=list(_warnings(results, *best_known_quality(results))))
    results, more = _listed(results)
    best, best_name = best_known_quality(results)
    sweeps_v = results.sizes["V"] > 1
    if (pair := compared_policies(results)) and sweeps_v:
        found.sentences += _compare_policies(results, pair, best_name)
    if sweeps_v:
        found.tables.append(_design_table(results, best, best_name))
    found.tables.append(_largest_v_table(results, best_name))
    if best_name == "optimum" and (results.V > 0).sum() > 1 and (fits := _fit_table(results)):
        found.tables.append(fits)
    found.tables[0].caption += more
    return found
