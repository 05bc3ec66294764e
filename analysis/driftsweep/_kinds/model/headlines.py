"""The numbers that a report on models opens with."""

import numpy as np
import xarray as xr

from ..._replicates import replicate_interval
from ..._report_parts import Headlines, Table, number, with_margin
from ..network import headlines as network
from .records import is_on_a_network, scalar_records

MOST_ROWS, MOST_STOPPED = 24, 10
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
)


def _swept(results: xr.Dataset) -> list[str]:
    return [
        "model",
        *(axis for axis in ("policy", "V") if results[axis].attrs.get("long_name") != "not swept"),
    ]


def _cell(value: object) -> str:
    return number(value) if isinstance(value, float) else str(value)


def _means(results: xr.Dataset) -> Table:
    names, axes = scalar_records(results)[:6], _swept(results)
    intervals = [replicate_interval(results, name) for name in names]
    sizes = intervals[0].sizes
    shown = max(MOST_ROWS // (sizes["model"] * sizes["policy"]), 2)
    vs = np.unique(np.linspace(0, sizes["V"] - 1, min(shown, 6)).round().astype(int))
    tables = [
        interval.isel(V=vs).to_dataframe(["model", "policy", "V"]).reset_index()
        for interval in intervals
    ]
    rows = [
        [_cell(tables[0][axis][i]) for axis in axes]
        + [with_margin(own.estimate[i], own.high[i] - own.estimate[i]) for own in tables]
        for i in range(min(len(tables[0]), MOST_ROWS))
    ]
    total = sizes["model"] * sizes["policy"] * sizes["V"]
    part = f" These are {len(rows)} of {total:,} rows; driftsweep show prints them all." * (
        len(rows) < total
    )
    return Table(f"Means after the warm-up, with 95% intervals.{part}", axes + names, rows)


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
