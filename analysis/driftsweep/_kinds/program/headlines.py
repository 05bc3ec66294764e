"""The numbers that a report on linear programs opens with, as plain text."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..._report_parts import MOST_LISTED, Headlines, Table, number
from ..._statistics import relative_to

MOST_VARIABLES = 10


def _problem_rows(one: xr.Dataset, label: str) -> Iterator[list[str]]:
    optimum = one.get("optimum", xr.DataArray(np.nan))
    for policy in one.policy.values:
        row = [label, str(policy), "infeasible" if one.get("feasible") == 0 else number(optimum, 9)]
        own = one.sel(policy=policy)
        for prefix in ("", "last_"):
            error = relative_to(optimum, abs(own[f"{prefix}objective"] - optimum))
            at = {"V": int(error.argmin("V") if np.isfinite(optimum) else own.V.argmax("V"))}
            row += [
                number(own.V[at]),
                number(error[at], 2),
                number(own[f"{prefix}violation"][at], 2),
            ]
        yield row


def _vector(values: xr.DataArray) -> str:
    return f"({', '.join(number(value) for value in values.values if np.isfinite(value))})"


def _x_table(results: xr.Dataset, labels: list[str]) -> Table:
    rows = []
    for label in labels:
        one = results.sel(problem=label).isel(V=int(np.argmax(results.V.values)))
        best = [_vector(one.x_optimum)] if "x_optimum" in one.data_vars else []
        for policy in one.policy.values:
            own = one.sel(policy=policy)
            rows.append([label, str(policy), _vector(own.x_mean), _vector(own.x_last), *best])
    columns = ["problem", "policy", "mean x", "last x", "an optimal x"][: len(rows[0])]
    return Table(f"x at V = {number(results.V.max())}.", columns, rows)


def headlines(results: xr.Dataset) -> Headlines:
    labels = [str(label) for label in results.problem.values]
    listed = labels[: 2 * MOST_LISTED]
    rows = [row for label in listed for row in _problem_rows(results.sel(problem=label), label)]
    columns = ["problem", "policy", "optimum", "V", "mean x: error", "violation"]
    caption = "The least relative error of the objective over V, for the mean x and for the last x."
    if len(listed) < len(labels):
        caption += f" These are the first {len(listed)} of {len(labels):,} problems."
    found = Headlines(tables=[Table(caption, [*columns, "V", "last x: error", "violation"], rows)])
    if results.sizes["variable"] <= MOST_VARIABLES:
        found.tables.append(_x_table(results, listed))
    return found
