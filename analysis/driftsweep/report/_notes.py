"""What a reader must know of how a report's numbers were made."""

import numpy as np
import xarray as xr

from .._estimates import estimate
from .._kinds import kind_of
from .._replicates import groups
from .._report_parts import number, shown_name
from .._results import families, uses_axis, vary_axes
from .._statistics import mean_interval
from .._verdicts import VERDICTS, verdict_numbers

MOST_NAMED = 6


def _counted(count: int, one: str, several: str) -> str:
    return f"{count:,} {one if count == 1 else several}"


def size_note(results: xr.Dataset) -> str:
    kind = kind_of(results)
    parts = [_counted(len(set(families(results))), kind.scenario, kind.scenarios)]
    for axis in vary_axes(results):
        name, values = shown_name(results, axis), results[axis].values[uses_axis(results[axis])]
        parts.append(_counted(len(set(values)), f"value of {name}", f"values of {name}"))
    words = {
        "policy": ("policy", "policies"),
        "V": ("value of V", "values of V"),
        "seed": ("seed", "seeds"),
    }
    for axis, (one, several) in words.items():
        if axis in results.dims and results[axis].attrs.get("long_name") != "not swept":
            parts.append(_counted(results.sizes[axis], one, several))
    reach, warmup = "up to " * ("epsilon" in results.coords), int(results.attrs["warmup"])
    warming = f"the first {warmup:,} are a warm-up" if warmup else "there is no warm-up"
    note = (
        f"{', '.join(parts)}; {reach}{int(results.slots.max()):,} {kind.steps} each, and {warming}."
    )
    if "seed" not in results.dims:
        return note
    counts = np.bincount(np.ravel(verdict_numbers(results)), minlength=len(VERDICTS))
    told = [f"{count:,} {name}" for count, name in zip(counts, VERDICTS, strict=True) if count]
    return f"{note} Rows: {', '.join(told)}."


def _narrowing(results: xr.Dataset, name: str) -> str | None:
    narrow, plain = estimate(results, name), mean_interval(results[name])
    factors = (plain.high - plain.low) / (narrow.high - narrow.low)
    helped = factors.where((factors > 1) & (verdict_numbers(results) == 0))
    if not helped.count():
        return None
    rows = f"{int(helped.count()):,} of {helped.size:,} rows"
    return f"{name}'s by a factor of {number(helped.median(), 2)} in {rows}"


def method_note(results: xr.Dataset) -> str:
    has_replicates = len(groups(results)) < results.sizes[kind_of(results).scenario]
    notes = []
    if results.sizes.get("seed", 1) > 1 or has_replicates:
        over = "seeds and replicates" if has_replicates else "seeds"
        notes.append(f"Every ±, range, bar and shading is a 95% interval over {over}.")
    names = [
        str(name)
        for name, own in results.items()
        if f"{name}.first100" in results and own.ndim == 4
    ]
    gains = [] if has_replicates else [_narrowing(results, name) for name in names[:MOST_NAMED]]
    if any(gains):
        notes.append(
            "Where it helps, the luck of each seed's draws is regressed out (control variates), "
            "so means may differ a little from those of driftsweep show. That narrows intervals: "
            f"{'; '.join(filter(None, gains))}."
        )
    if verdict_numbers(results).any():
        notes.append(
            "Unsettled rows are hollow in the figures, or arrowheads at the edge if they are off "
            "the scale. No fit or comparison uses them."
        )
    return " ".join(notes)
