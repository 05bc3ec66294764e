"""The numbers that a report on networks opens with. A row is of one group of replicates."""

from collections.abc import Iterator
from functools import partial
from typing import TypeVar

import numpy as np
import xarray as xr
from scipy import special

from ..._fits import backlog_course, fits_by_seed, fitted_rows, gap_course
from ..._replicates import groups, marked_replicate_interval, replicate_interval
from ..._report_parts import MOST_LISTED, Headlines, Table, number, with_margin
from ..._results import label_of, scenario_dimension
from ..._statistics import compared_policies, gap
from ..._verdicts import VERDICTS
from .comparison import TARGET, Range, compare_groups
from .design import (
    INTERPOLATED_STEP,
    PICKED_STEP,
    QUEUES,
    best_known_quality,
    cheapest_v,
    common_quality,
    grid_warning,
    settled_intervals,
)

Item = TypeVar("Item")
GAP_WORDS = {
    "uneven": "uneven in V: gap · V ranges from {} to {}",
    "falling": "falls faster than the 1/V bound: gap · V goes from {} to {}",
    "rising": "falls more slowly than 1/V: gap · V goes from {} to {}",
}
BACKLOG_WORDS = {
    "falling": "more slowly than V: its slope goes from {} to {}",
    "rising": "faster than V: its slope goes from {} to {}",
}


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


def _with_range(value: Range) -> str:
    """It may be lopsided, and open at one end where a quality is barely reached."""
    spread = np.fmax(value.high - value.estimate, value.estimate - value.low)
    if not spread > 0:
        return number(value.estimate, 3)
    decimals = int(np.clip(-np.floor(np.log10(spread)), 0, 6))
    centre, low, high = (f"{own:,.{decimals}f}" for own in value)
    if np.isnan(value.low) or np.isnan(value.high):
        return (
            f"{centre} (at least {low})" if np.isnan(value.high) else f"{centre} (at most {high})"
        )
    return f"{centre} ({low} to {high})"


def _compare_policies(results: xr.Dataset, pair: tuple[str, str], best_name: str) -> Iterator[str]:
    for row in compare_groups(results, pair):
        replicates = len(row.places)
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
            f"{_with_range(row.backlogs[0])} and {pair[1]}'s {_with_range(row.backlogs[1])}, "
            f"a ratio of {_with_range(row.ratio)}.{among}"
        )


def _buffer_cell(reached: xr.Dataset, queue: str) -> str:
    limit = f"{queue}_limit"
    worst = f" ({number(np.ceil(float(reached[limit].max())))})" if limit in reached else ""
    return number(reached[f"{queue}_peak"].max()) + worst


def _design_cell(reached: xr.Dataset, name: str, digits: int) -> str:
    """Its interval is over the replicates if there are several, and else over the seeds."""
    means = reached[name].values
    margin = reached[f"{name} margin"].values[0]
    if means.size > 1:
        margin = special.stdtrit(means.size - 1, 0.975) * means.std(ddof=1) / means.size**0.5
    return with_margin(means.mean(), margin, digits)


def _design_table(results: xr.Dataset, best: xr.DataArray, best_name: str) -> Table:
    dimension, found = scenario_dimension(results), groups(results)
    design = cheapest_v(results, TARGET * best).assign(best=best)
    for name, own in zip(("quality", "backlog"), settled_intervals(results), strict=True):
        margins = (own.high - own.estimate).where(design["V"].variable == own.V)
        design[f"{name} margin"] = margins.sum("V", min_count=1).variable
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
            cells += [number(reached.best.mean(), 6), number(reached["V"].mean())]
            cells += [_design_cell(reached, "quality", 5), _design_cell(reached, "backlog", 4)]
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
    columns = [label_of(own) for own in values.values()]
    if best_name == "optimum":
        values["gap"] = 100 * gap(one, relative=True)
        columns.append("gap to the optimum (%)")
    tables = [_rows(marked_replicate_interval(one, own), dimension) for own in values.values()]
    rows = [
        cells[0][0]
        + [_cell(interval, 4) for _, interval in cells]
        + [VERDICTS[int(cells[0][1].verdict)]]
        for cells in zip(*tables, strict=True)
    ]
    return Table(f"Means at V = {number(one.V)}.", [dimension, "policy", *columns, "verdict"], rows)


def _law_cell(fit: xr.Dataset, course: xr.Dataset, law: str, words: dict[str, str]) -> str:
    if course.course == "steady" and fit.low > 0:
        return law.format(_cell(fit, 3))
    return words.get(str(course.course.values), "-").format(
        number(course["first"], 2), number(course["last"], 2)
    )


def _fit_table(results: xr.Dataset) -> Table | None:
    dimension, (large, v) = scenario_dimension(results), fitted_rows(results, None)
    fits, interval = fits_by_seed(large, v), partial(replicate_interval, large)
    tables = (
        interval(fits["gap_coefficient"]),
        gap_course(large, v, interval),
        interval(fits["backlog_slope"]),
        backlog_course(large, v, interval),
    )
    rows = []
    for found in zip(*(_rows(table, dimension) for table in tables), strict=True):
        coefficient, gap_law, slope, backlog_law = (own for _, own in found)
        cells = [
            _law_cell(coefficient, gap_law, "({}) / V", GAP_WORDS),
            _law_cell(slope, backlog_law, "({}) V", BACKLOG_WORDS),
        ]
        rows += [found[0][0] + cells] * (cells != ["-", "-"])
    caption = (
        f"The O(1/V) and O(V) laws, over the settled rows from V = {number(large.V.min())} up. "
        "A fit is given only where the data follow its law."
    )
    columns = [dimension, "policy", "gap to the optimum", "growth of the backlog"]
    return Table(caption, columns, rows) if rows else None


def _warnings(results: xr.Dataset, best: xr.DataArray, best_name: str) -> Iterator[str]:
    """Beside those of `driftsweep show`."""
    sweeps_v = results.sizes["V"] > 1
    coarse = grid_warning(results, TARGET * best, PICKED_STEP) if sweeps_v else None
    if compared_policies(results) and sweeps_v and not coarse:
        coarse = grid_warning(results, common_quality(results), INTERPOLATED_STEP)
    if coarse:
        yield f"{coarse[0].upper()}{coarse[1:]}."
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
