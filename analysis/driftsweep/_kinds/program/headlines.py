"""The numbers that a report on linear programs opens with, as plain text."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..._report_parts import MOST_LISTED, Headlines, Table, number
from ..._statistics import relative_to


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


def headlines(results: xr.Dataset) -> Headlines:
    labels = [str(label) for label in results.problem.values]
    listed = labels[: 2 * MOST_LISTED]
    rows = [row for label in listed for row in _problem_rows(results.sel(problem=label), label)]
    columns = ["problem", "policy", "optimum", "V", "mean x: error", "violation"]
    caption = "The least relative error of the objective over V, for the mean x and for the last x."
    if len(listed) < len(labels):
        caption += f" These are the first {len(listed)} of {len(labels):,} problems."
    found = Headlines(tables=[Table(caption, [*columns, "V", "last x: error", "violation"], rows)])
    if "feasible" in results:
        cut = (results.feasible == 1) & ~np.isclose(
            results.optimum, results.optimum_without_box, 1e-8, 0
        )
        for where, what in (
            (results.feasible == 0, "Infeasible"),
            (results.feasible < 0, "No verified optimum"),
            (cut, "Cut off by x_max"),
        ):
            if where.any():
                names = [label for label, own in zip(labels, where.values, strict=True) if own]
                more = ", and more" if len(names) > MOST_LISTED else ""
                found.warnings.append(f"{what}: {', '.join(names[:MOST_LISTED])}{more}.")
    return found
