"""A 64-value V sweep of a random sparse LP, against baseline_lp.c."""

import json

import driftsweep
import numpy as np
import timing
from scipy import sparse

VARIABLES, ROWS, PER_COLUMN, ITERATIONS = 200, 120, 5, 100_000


def main(scratch):
    random = np.random.default_rng(0)
    matrix = np.zeros((ROWS, VARIABLES))
    for column in matrix.T:
        column[random.choice(ROWS, PER_COLUMN, replace=False)] = random.uniform(0.1, 2, PER_COLUMN)
    costs, bounds = random.uniform(1, 5, VARIABLES), random.uniform(5, 20, ROWS)
    vs = np.geomspace(10, 1e4, 64)
    problem = {"maximize": costs.tolist(), "A": matrix.tolist(), "b": bounds.tolist(), "x_max": 10}
    sweep, output = scratch / "lp.json", scratch / "out.h5"
    sweep.write_text(
        json.dumps({"slots": ITERATIONS, "V": vs.tolist(), "problems": {"p": problem}})
    )

    by_column, by_row = sparse.csc_array(matrix), sparse.csr_array(matrix)
    sizes = {"VARIABLES": VARIABLES, "ROWS": ROWS, "ENTRIES": by_row.nnz, "VS": len(vs)}
    defines = [f"-D{name}={value}" for name, value in (sizes | {"ITERATIONS": ITERATIONS}).items()]
    program = timing.compile_c("baseline_lp.c", scratch, *defines)
    job = [
        vs,
        costs,
        np.full(VARIABLES, 10.0),
        1 / (matrix**2).sum(0),
        bounds,
        by_column.data,
        by_row.data,
    ]
    job += [
        part.astype(np.int32) for own in (by_column, by_row) for part in (own.indptr, own.indices)
    ]
    runners = timing.backend_runners(sweep, output)
    seconds = timing.race(C=lambda: timing.run_c(program, *job)[0], **runners)
    with driftsweep.open(output) as ours:
        # They round differently, and the iterates are chaotic, so only the means agree.
        objectives = timing.run_c(program, *job)[1:].reshape(len(vs), -1) @ costs
        np.testing.assert_allclose(ours.objective.values.ravel(), objectives, 1e-3)

    title = f"{len(vs)} V x {ITERATIONS:,} iterations, {ROWS} x {VARIABLES}."
    timing.start_table(title, "solver", "seconds", "times faster than C")
    for name, own in seconds.items():
        timing.print_row(name, f"{own:.2f}", f"{seconds['C'] / own:.1f}")
