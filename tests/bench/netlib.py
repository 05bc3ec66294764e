"""Prints the accuracy table of docs/linear-programs.md, for a folder of MPS files."""

import sys
import tempfile
import warnings
from pathlib import Path

import driftsweep
import numpy as np
import timing

COLUMNS = [
    ("quadratic", ""),
    ("quadratic", "last_"),
    ("max-weight", ""),
    ("damped", ""),
    ("damped", "last_"),
]


def solve(path, x_max, output, **settings):
    sweep = {"problems": {path.stem: {"mps": path, "x_max": x_max}}} | settings
    with driftsweep.run(sweep, output, force=True, progress=False, backend="native") as results:
        return results.isel(problem=0).load()


def least_box(path, output):
    """The least power of ten from 1000 that leaves the optimum as it is."""
    for x_max in 10.0 ** np.arange(3, 12):
        found = solve(path, x_max, output, slots=1, V=1)
        if np.isclose(found.optimum, found.optimum_without_box, 1e-10):
            return x_max
    raise SystemExit(f"{path} has no optimum")


def main(folder, output):
    names = [f"{policy}, {'last' if prefix else 'mean'}" for policy, prefix in COLUMNS]
    timing.start_table("Relative error (largest violation).", "problem", "x_max", "λ", *names)
    for path in sorted(folder.glob("*.mps")):
        x_max = least_box(path, output)
        policies = ["quadratic", "max-weight", "damped"]
        found = solve(path, x_max, output, slots=200_000, V=10.0 ** np.arange(13), policy=policies)
        cells = []
        for policy, prefix in COLUMNS:
            own = found.sel(policy=policy)
            error = abs(own[f"{prefix}objective"] / own.optimum - 1)
            best = {"V": int(error.argmin("V"))}
            cells.append(f"{float(error[best]):.0e} ({float(own[f'{prefix}violation'][best]):.0e})")
        timing.print_row(path.stem, f"{x_max:.0e}", f"{float(found.damping):.1f}", *cells)


if __name__ == "__main__":
    warnings.simplefilter("ignore", driftsweep.SweepWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch, "out.h5"))
