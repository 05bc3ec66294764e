"""Linear programs: the paper's example, and MPS files against SciPy's solver."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog
from support import (
    EXAMPLE,
    ROOT,
    SWEEPS,
    assert_same_bits,
    call,
    problem_sweep,
    refusal,
    run,
    trace,
    write,
)

FREE = (ROOT / "tests/fuzz/seeds/mps/free").read_text()


def example(**changes):
    sweep = {"slots": 500, "V": 200, "policy": ["quadratic", "max-weight"]}
    return sweep | {"problems": {"example": EXAMPLE}} | changes


def mps_sweep(text, x_max=50, **changes):
    write(text, "p.mps")
    problem = {"mps": "p.mps", "x_max": x_max} | changes
    return example(slots=60000, V=10000, policy="damped", problems={"p": problem})


def test_the_papers_table_both_ways():
    true = run(example())["x_mean"][0, :, 0]
    np.testing.assert_allclose(true, [[2.52611028, 0.83240881], [2.54, 0.82]], atol=5e-9)
    longer = run(example(slots=501))
    assert (longer["x_mean"][0, :, 0] * 501 / 500).round(3).tolist() == [
        [2.531, 0.834],
        [2.54, 0.82],
    ]
    assert longer["x_last"][0, :, 0].round(3).tolist() == [[2.5, 0.833], [0, 0]]


def test_trace_follows_the_papers_algorithm():
    matrix, queues = np.array(EXAMPLE["A"]), np.zeros(3)
    slots = trace(example())
    for slot in slots:
        x = np.clip((200 * np.array([2, 1]) - queues @ matrix) / (matrix**2).sum(0), 0, 10)
        np.testing.assert_allclose([*slot["x"], *slot["Z"]], [*x, *queues], atol=1e-9)
        queues = np.maximum(queues + matrix @ x - EXAMPLE["b"], 0)
    series = run(example(record={"series": 1}))["x_series"][0, 0, 0]
    assert series.T.tolist() == [slot["x"] for slot in slots]


def test_the_epsilon_sweep_keeps_the_papers_bounds():
    found = run(SWEEPS / "lp-epsilon.yaml")
    epsilon, v, slots, optimum = found["epsilon"], found["V"], found["slots"], 35 / 6
    constant = 24**2 + 95**2 + 12.5**2
    assert (found["drift_constant"], found["optimum"]) == (constant, pytest.approx(optimum))
    assert slots.tolist() == np.round(epsilon**-2).tolist()
    objective, violation = found["objective"][0], found["violation"][0]
    assert (objective[:2] >= optimum - constant / v).all()
    assert (violation[:2] <= np.sqrt((2 * constant + 2 * v * (30 - optimum)) / slots)).all()
    # x = 0 has a Slater slack of 2.5.
    assert (violation[:2] <= ((30 * v + constant) / 2.5 + 80) / slots).all()
    for error in (abs(objective - optimum), violation):
        slopes = np.polyfit(np.log(epsilon[-3:]), np.log(error[:2, -3:].T), 1)[0]
        assert slopes == pytest.approx(1, abs=0.25)


def test_damping_is_the_largest_eigenvalue_and_empty_columns_are_all_or_nothing():
    matrix = np.array([[1, 2, 0, 1, 0], [1, 2.5, 1, 1, 0], [1, 1, 0, 3, 0]])
    problem = {"maximize": [1, 2, 1, 1, 0.01], "A": matrix.tolist(), "b": [4, 5, 6], "x_max": 7}
    found = run(example(policy="damped", problems={"p": problem}))
    scaled = matrix[:, :4] / np.linalg.norm(matrix[:, :4], axis=0)
    assert found["damping"] == pytest.approx(np.linalg.eigvalsh(scaled @ scaled.T).max())
    assert found["x_mean"].ravel()[4] == 7


EVERYTHING = """NAME everything
ROWS
 N cost
 L less
 G more
 E equal
 E up
 E down
 L band
 N ignored
COLUMNS
 a cost 1 less 1
 a equal 1 ignored 9
 b cost -2 less 2
 b up 1
 c cost 1.5 more 1
 c down 1
 d cost -1 equal 1
 d band 1
 e cost 1 more 1
 f cost -1 band 1
 g cost 0.5 down 1
RHS
 rhs cost 4 less 7
 rhs more -3 equal 2
 rhs up 1 down 1
 rhs band 6
RANGES
 rng up 1.5 down -4
 rng band -2
BOUNDS
 LO bnd a -1
 UP bnd a 3
 PL bnd b
 FR bnd c
 MI bnd d
 UP bnd d 1e30
 FX bnd e -0.5
 BV bnd f
 UP bnd g -1
ENDATA
"""


@pytest.mark.parametrize("scale_rows", [False, True])
def test_every_row_and_bound_type_comes_back_in_the_users_terms(scale_rows):
    rows = np.zeros((6, 7))
    for row, columns in enumerate([(0, 1, 1), (2, 4), (0, 3), (1,), (2, 6), (3, 5)]):
        np.add.at(rows[row], list(columns), 1)
    bounds = [(-1, 3), (0, 50), (-50, 50), (-50, 50), (-0.5, -0.5), (0, 1), (-50, -1)]
    lower, upper = np.array([-1e3, -3, 2, 1, -3, 4]), np.array([7, 1e3, 2, 2.5, 1, 6])
    costs = [1, -2, 1.5, -1, 1, -1, 0.5]
    best = linprog(costs, np.r_[rows, -rows], np.r_[upper, -lower], bounds=bounds)

    found = run(mps_sweep(EVERYTHING, scale_rows=scale_rows))
    assert found["objective_constant"] == -4
    assert found["optimum"] == pytest.approx(best.fun - 4)
    assert found["last_objective"] == pytest.approx(best.fun - 4, abs=1e-8)
    assert found["last_violation"] < 1e-8
    assert found["x_last"].ravel() == pytest.approx(best.x, abs=1e-8)
    # Z/V is the true dual to within O(1/V).
    duals = best.ineqlin.marginals
    assert found["dual"].ravel() == pytest.approx(duals[:6] - duals[6:], abs=0.1)
    assert found["variable_name"].tolist() == [list("abcdefg")]
    assert found["constraint_name"].tolist() == [["less", "more", "equal", "up", "down", "band"]]


@pytest.mark.parametrize(
    "saved",
    [
        FREE.replace("\n", "\r\n"),
        FREE.replace("\n", "  \n\n* a remark\n"),
        FREE.replace("OBJSENSE\n  MAX", "OBJSENSE MAXIMIZE"),
        FREE.replace(" rhs ", " "),
        FREE.replace("ENDATA", " UP bnd table inf\n UP bnd chair 2.5\nENDATA"),
        FREE.replace("ROWS", "rows").replace(" ", "\t"),
        gzip.compress(FREE.encode(), mtime=0),
        FREE.encode("utf-16"),
        FREE.encode("utf-8-sig"),
        ("* caf\xe9\n" + FREE).encode("cp1252"),
    ],
    ids=range(10),
)
def test_mps_files_read_the_same_however_they_were_saved(saved):
    expected = run(mps_sweep(FREE))
    assert expected["optimum"] == pytest.approx(35 / 6 + 7)
    assert_same_bits(run(mps_sweep(saved)), expected)


def test_fixed_format_names_may_hold_spaces():
    found = run(mps_sweep((ROOT / "tests/fuzz/seeds/mps/fixed").read_text()))
    assert (found["variable_name"], found["constraint_name"]) == ("X 1", "ROW 1")
    assert found["x_last"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("table nails 3", "table screws 3", "p.mps:15: unknown row 'screws'"),
        ("table nails 3", "table nails 3,5", "p.mps:15: this field must be a finite number"),
        ("table nails 3", "table nails nan", "p.mps:15: this field must be a finite number"),
        ("table nails 3", "table wood 3", "p.mps:15: this column has a repeated entry"),
        (" G glue", " G wood", "p.mps:7: row 'wood' is repeated"),
        ("MI bnd", "SC bnd", "p.mps:23: the bound type 'SC'"),
        ("RANGES", "QUADOBJ", "p.mps:19: the section 'QUADOBJ'"),
        ("ENDATA\n", "", "without ENDATA"),
        ("MI bnd table", "LO bnd chair 9", "infeasible: column 'chair'"),
    ],
)
def test_bad_mps_files_name_the_line_and_cause(old, new, cause):
    assert cause in refusal(mps_sweep(FREE.replace(old, new)))


def test_doubtful_problems_are_warned_of():
    assert "p.mps:10: integer variables are relaxed" in call("check", write(mps_sweep(FREE))).stderr
    problems = {
        "none": EXAMPLE | {"A": [[1, 1], [-1, -1]], "b": [1, -2]},
        "boxed": EXAMPLE | {"x_max": 1},
        "wild": EXAMPLE | {"A": [[1e-290, 1e29]], "b": [1e29], "maximize": [1e29, -1e-300]},
    }
    done = call("run", write(example(problems=problems)), "-o", "out.h5")
    assert "'none' is infeasible" in done.stderr
    assert "infeasible" in done.stdout
    assert (
        "x_max cuts off the true optimum of 'boxed': 3 within it, 5.83333333 without" in done.stderr
    )
    Path("p.mps").write_text(FREE)
    assert "give 'x_max'" in refusal(example(problems={"p": {"mps": "p.mps"}}))


def test_proximal_has_the_same_bits_everywhere_and_leaves_the_others_alone():
    sweep = problem_sweep(policy=["proximal", "damped"], V=[0.01, 1, 30], slots=400)
    expected = run(sweep, backend="reference")
    assert_same_bits(run(sweep, "--slots-per-launch=1"), expected)
    assert_same_bits(run(sweep, "--checkpoint-every=0", "--slots-per-launch=37"), expected)
    for layout in ("vector", "instance", "device"):
        assert_same_bits(run(sweep, f"--layout={layout}", backend="opencl"), expected)
    alone = run(sweep | {"policy": "damped"})
    np.testing.assert_array_equal(alone["x_series"][:, 0], expected["x_series"][:, 1])
    assert "divides by V" in refusal(sweep | {"V": [0, 1]})


def test_proximal_reaches_the_optimum_and_its_unique_duals():
    random = np.random.default_rng(5)
    A = random.uniform(0, 1, (12, 20)) * 10.0 ** random.integers(-2, 3, (12, 1))
    b, c = A.sum(1) * random.uniform(0.1, 0.4, 12), random.uniform(1, 2, 20)
    problem = {"maximize": c.tolist(), "A": A.tolist(), "b": b.tolist(), "x_max": 100}
    found = run({"slots": 50000, "V": 1, "policy": "proximal", "problems": {"p": problem}})
    exact = linprog(-c, A, b)
    assert (exact.x > 1e-9).sum() == (exact.slack < 1e-9).sum(), "the duals are unique"
    np.testing.assert_allclose(found["last_objective"].item(), found["optimum"].item(), rtol=1e-9)
    np.testing.assert_allclose(found["x_last"][0, 0, 0], found["x_optimum"][0], atol=1e-7)
    np.testing.assert_allclose(found["dual"][0, 0, 0], -exact.ineqlin.marginals, atol=1e-7)


def test_a_small_problem_has_its_x_in_the_table_and_the_csv():
    found = run(SWEEPS / "lp.yaml")
    assert "(2.526, 0.8324)" in call("show", "out.h5").stdout
    heading, first, *_ = (
        line.split(",") for line in call("show", "out.h5", "--csv").stdout.splitlines()
    )
    assert heading[-4:] == ["x_mean_1", "x_mean_2", "x_last_1", "x_last_2"]
    assert [float(cell) for cell in first[-4:]] == [
        *found["x_mean"][0, 0, 0],
        *found["x_last"][0, 0, 0],
    ]
