"""Prints the accuracy tables of docs/linear-programs.md, for a folder of MPS files."""

import json
import sys
import tempfile
import time
import warnings
from pathlib import Path

import driftsweep
import numpy as np
import timing

ACCURATE = 1e-6
PROXIMAL_V = 10.0 ** np.arange(-3, 5)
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


def error_of(found, path):
    """Of the last x: the greater of the relative error and the violation over 1 + max |b|."""
    model = read_mps(path)
    bounds = np.abs([*model.constraint_lower_bounds, *model.constraint_upper_bounds])
    scale = 1 + bounds[np.isfinite(bounds)].max(initial=0)
    return np.maximum(
        abs(found.last_objective / found.optimum - 1), found.last_violation / scale
    ), scale


def read_mps(path):
    from ortools.pdlp.python import pdlp

    return pdlp.read_quadratic_program_or_die(str(path), False)


def pdlp_seconds(path, optimum, scale):
    """With the loosest tolerance that meets the same error, on one thread."""
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp

    model = read_mps(path)
    for tolerance in 10.0 ** -np.arange(4, 11):
        settings = solvers_pb2.PrimalDualHybridGradientParams()
        criteria = settings.termination_criteria
        criteria.simple_optimality_criteria.eps_optimal_relative = tolerance
        criteria.simple_optimality_criteria.eps_optimal_absolute = tolerance
        criteria.time_sec_limit = 10
        start = time.perf_counter()
        x = pdlp.primal_dual_hybrid_gradient(model, settings).primal_solution
        seconds = time.perf_counter() - start
        loads = model.constraint_matrix @ x
        violation = np.maximum(
            loads - model.constraint_upper_bounds, model.constraint_lower_bounds - loads
        ).max()
        objective = (
            model.objective_vector @ x + model.objective_offset
        ) * model.objective_scaling_factor
        if max(abs(objective / optimum - 1), violation / scale) <= ACCURATE:
            return f"{seconds:.3f}"
        if seconds > criteria.time_sec_limit:
            break
    return "-"


def proximal_seconds(path, x_max, output, optimum):
    """The whole process on one thread, for all its V, with the fewest iterations that serve."""
    for slots in (1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 200_000):
        sweep = output.with_suffix(".json")
        problems = {"p": {"mps": str(path.absolute()), "x_max": x_max}}
        settings = {
            "slots": slots,
            "V": PROXIMAL_V.tolist(),
            "policy": "proximal",
            "record": {"theory": False},
        }
        sweep.write_text(json.dumps(settings | {"problems": problems}))
        seconds = timing.run_once(sweep, output, "--threads=1").seconds
        with driftsweep.open(output) as found:
            if error_of(found.assign(optimum=optimum), path)[0].min() <= ACCURATE:
                return f"{slots:,}", f"{seconds:.3f}"
    return "-", "-"


def accuracy_cells(path, x_max, output):
    policies = ["quadratic", "max-weight", "damped"]
    found = solve(path, x_max, output, slots=200_000, V=10.0 ** np.arange(13), policy=policies)
    cells = [f"{float(found.damping):.1f}"]
    for policy, prefix in COLUMNS:
        own = found.sel(policy=policy)
        error = abs(own[f"{prefix}objective"] / own.optimum - 1)
        best = {"V": int(error.argmin("V"))}
        cells.append(f"{float(error[best]):.0e} ({float(own[f'{prefix}violation'][best]):.0e})")
    return cells


def main(folder, output):
    names = [f"{policy}, {'last' if prefix else 'mean'}" for policy, prefix in COLUMNS]
    columns = ["problem", "x_max", "λ", *names, "proximal, last"]
    timing.start_table("Relative error (largest violation).", *columns)
    times = []
    for path in sorted(folder.glob("*.mps")):
        x_max = least_box(path, output)
        found = solve(path, x_max, output, slots=200_000, V=PROXIMAL_V, policy="proximal").isel(
            policy=0
        )
        error, scale = error_of(found, path)
        best, optimum = found.isel(V=int(error.argmin("V"))), float(found.optimum)
        miss = abs(float(best.last_objective) / optimum - 1)
        proximal = f"{miss:.0e} ({float(best.last_violation):.0e})"
        timing.print_row(path.stem, f"{x_max:.0e}", *accuracy_cells(path, x_max, output), proximal)
        times.append(
            (
                path.stem,
                f"{float(error.min()):.0e}",
                *proximal_seconds(path, x_max, output, optimum),
                pdlp_seconds(path, optimum, scale),
            )
        )
    timing.start_table(
        "To an error of 1e-6.", "problem", "least error", "iterations", "proximal, s", "PDLP, s"
    )
    for row in times:
        timing.print_row(*row)


if __name__ == "__main__":
    warnings.simplefilter("ignore", driftsweep.SweepWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch, "out.h5"))
