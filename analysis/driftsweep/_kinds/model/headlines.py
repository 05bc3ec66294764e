"""The numbers that a report on models opens with."""

import numpy as np
import xarray as xr

from ..._replicates import marked_replicate_interval
from ..._report_parts import Headlines, Table, left_out, number, with_margin
from ..._results import label_of
from ..._verdicts import VERDICTS
from ..network import headlines as network
from .panels import spread_places
from .records import is_on_a_network, scalar_records, shown_values

MOST_ROWS, MOST_RECORDS, MOST_STOPPED = 30, 6, 10
CAUSES = (
    "an index out of range",
    "a failed assert",
    "a bad argument to a draw",
    "a recorded NaN",
    "too many turns of a loop",
    "a division by zero",
    "an argument outside a function's domain",
    "a name with no value",
    "min or max of nothing",
    "a whole number past 2^53",
    "a length past max_length",
    "None used as a value",
    "a missing key or item",
    "two lengths that do not match",
    "an exception",
    "an object used in one place after it was put in another",
)


def _swept(results: xr.Dataset) -> list[str]:
    return [
        "model",
        *(axis for axis in ("policy", "V") if results[axis].attrs.get("long_name") != "not swept"),
    ]


def _cell(value: object) -> str:
    return number(value) if isinstance(value, float) else str(value)


def _means(results: xr.Dataset) -> Table:
    names, axes = scalar_records(results), _swept(results)
    values = [shown_values(results, name) for name in names[:MOST_RECORDS]]
    intervals = [marked_replicate_interval(results, own) for own in values]
    sizes = intervals[0].sizes
    vs = spread_places(sizes["V"], min(max(MOST_ROWS // (sizes["model"] * sizes["policy"]), 2), 6))
    models = spread_places(sizes["model"], max(MOST_ROWS // (sizes["policy"] * vs.size), 1))
    tables = [
        interval.isel(V=vs, model=models).to_dataframe(["model", "policy", "V"]).reset_index()
        for interval in intervals
    ]
    rows = [
        [_cell(tables[0][axis][i]) for axis in axes]
        + [with_margin(own.estimate[i], own.high[i] - own.estimate[i]) for own in tables]
        + [VERDICTS[tables[0].verdict[i]]]
        for i in range(min(len(tables[0]), 2 * MOST_ROWS))
    ]
    total = sizes["model"] * sizes["policy"] * sizes["V"]
    part = f" These are {len(rows)} of {total:,} rows; driftsweep show prints them all." * (
        len(rows) < total
    )
    caption = f"Means after the warm-up.{part}{left_out(names[MOST_RECORDS:])}"
    return Table(caption, [*axes, *map(label_of, values), "verdict"], rows)


def _stopped(results: xr.Dataset) -> Table:
    axes, rows = [*_swept(results), "seed"], []
    places = np.argwhere(results.fault_line.notnull().values)
    for place in places[:MOST_STOPPED]:
        one = results[["fault_line", "fault_slot", "fault_kind"]].isel(
            dict(zip(results.fault_line.dims, place, strict=True))
        )
        slot = "set-up" if one.fault_slot < 0 else str(int(one.fault_slot))
        rows.append(
            [
                *(_cell(one[axis].item()) for axis in axes),
                slot,
                str(int(one.fault_line)),
                CAUSES[int(one.fault_kind)],
            ]
        )
    return Table(
        f"Stopped instances: {len(rows)} of {len(places):,}.",
        [*axes, "slot", "line", "cause"],
        rows,
    )


def headlines(results: xr.Dataset) -> Headlines:
    found = network.headlines(results) if is_on_a_network(results) else Headlines()
    if scalar_records(results) and not found.tables:
        found.tables.append(_means(results))
    if results.fault_line.notnull().any():
        found.tables.append(_stopped(results))
    found.listings = [("The code", str(code)) for code in dict.fromkeys(results.code.values)]
    return found
