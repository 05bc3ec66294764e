"""An optimum is right at any scale, or else it is NaN with a warning."""

import highspy
import numpy as np
import pulp
import pytest
from scipy.optimize import linprog
from support import call, check, network_sweep, read, refusal, run, topology, write


def solve(entries, key="problems"):
    """Gives the results, and the warnings."""
    sweep = write({"slots": 1, "V": 0, "record": {"devices": key == "problems"}, key: entries})
    done = call("run", sweep, "-o", "out.h5", "--force", "--quiet", "--backend", "native")
    return read("out.h5"), done.stderr


def assert_follows(found, warnings, expected):
    unknown = np.isnan(found["optimum"])
    np.testing.assert_allclose(found["optimum"][~unknown], np.array(expected)[~unknown], 1e-8)
    assert ("could be verified" in warnings) >= unknown.any()
    assert not found.get("optimum_is_exact", ~unknown)[unknown].any()
    assert unknown.mean() < 0.05


def test_a_rare_reward_counts():
    events = [
        {"probability": 0.9, "formats": [{"data": 1, "reward": 1}]},
        {"probability": 1e-9, "formats": [{"data": 1, "reward": 1e8}]},
    ]
    for devices in (1, 600):
        rare = topology(devices=devices, events=events, uplink=5, links="ring", relay=1)
        assert (
            f"optimum {devices} (exact)" in check(network_sweep(V=1, topologies={"t": rare})).stdout
        )


BOUNDED = "NAME t\nOBJSENSE MAX\nROWS\n N gain\n L cap\nCOLUMNS\n{}RHS\n r cap 7\n{}ENDATA\n"
COLUMN = " a gain 2 cap 1\n"
MARKED = f" m1 'MARKER' 'INTORG'\n{COLUMN} m2 'MARKER' 'INTEND'\n"
DEGENERATE = (
    "NAME own\nROWS\n N cost\n E r0\n E r1\n E r2\nCOLUMNS\n x0 cost 2 r1 -0.7\n x0 r2 0.1\n"
    " x1 cost 1 r0 100\n x1 r1 0.1 r2 -0.7\n x2 cost 1 r0 0.3\n x2 r1 -1 r2 0.3\n"
    "RHS\n rhs r1 -1.4 r2 0.2\nBOUNDS\n FR bnd x0\n FR bnd x1\nENDATA\n"
)


@pytest.mark.parametrize(
    ("text", "x_max", "optimum"),
    [
        (DEGENERATE, 1e9, 4),
        (BOUNDED.format(COLUMN, "BOUNDS\n LO b a -1e20\n UP b a 1e20\n"), 100, 14),
        (BOUNDED.format(MARKED, ""), 1000, 2),
        (BOUNDED.format(MARKED, "BOUNDS\n LO b a 0\n"), 1000, 14),
        ("*SENSE:Maximize\n" + BOUNDED.format(COLUMN, "").replace("OBJSENSE MAX\n", ""), 1000, 14),
    ],
)
def test_mps_files_mean_what_their_writers_meant(text, x_max, optimum):
    write(text, "p.mps")
    found, warnings = solve({"p": {"mps": "p.mps", "x_max": x_max}})
    assert found["optimum"] == pytest.approx(optimum, 1e-12)
    assert np.abs(found["x_last"]).max() <= x_max
    assert "x_max" not in warnings


def test_the_lp_format_is_named():
    write("\\* p *\\\nMaximize\nOBJ: 2 a\nEnd\n", "p.lp")
    sweep = {"slots": 1, "V": 1, "problems": {"p": {"mps": "p.lp"}}}
    assert "this is the LP format" in refusal(sweep)


def test_huge_terms_hide_no_small_ones():
    penalty = {"maximize": [2, 1, -1e11], "A": [[1, 1, -1], [5, 3, 0], [1, 0, 0]]}
    cancelling = {"maximize": [1e12, -1e12, 1], "A": [[1, -1, 0], [-1, 0, 0], [0, 0, 3]]}
    problems = {
        "penalty": penalty | {"b": [4, 15, 2.5]},
        "cancelling": cancelling | {"b": [0, -1, 1]},
    }
    found, warnings = solve({name: own | {"x_max": 10} for name, own in problems.items()})
    assert found["optimum"] == pytest.approx([35 / 6, 1 / 3], 1e-12)
    assert not warnings


def test_what_cannot_be_verified_is_nan_with_a_warning():
    """The rows meet only at 10^16, by the last bit of one number."""
    rows = [[1, -1], [-1, 1 + 2**-52]]
    found, warnings = solve({"p": {"maximize": [1, 0], "A": rows, "b": [1, 1], "x_max": 1e29}})
    assert np.isnan(found["optimum"])
    assert found["feasible"] == -1
    assert "no solution of 'p' could be verified" in warnings


def random_program(random):
    """Small whole numbers, which make many of them degenerate. Some rows are equalities."""
    rows, columns = random.integers(2, 14, 2)
    matrix = random.integers(-4, 9, (rows, columns)) * (random.random((rows, columns)) < 0.6)
    point = random.integers(0, 4, columns)
    room = random.integers(0, 5, rows) * (random.random(rows) < 0.7)
    equal = matrix[(room == 0) & (random.random(rows) < 0.5)]
    bounds = np.r_[matrix @ point + room, -equal @ point]
    return random.integers(-3, 9, columns) + 0.0, np.r_[matrix, -equal] + 0.0, bounds + 0.0


def rescaled(random, costs, matrix, bounds, x_max):
    of_rows, of_x = (10 ** random.uniform(-12, 12, size) for size in matrix.shape)
    # No number of a problem may pass 1e30.
    of_costs = min(10 ** random.uniform(-12, 12), 1e29 / np.abs(costs * of_x).max(initial=1))
    problem = {
        "maximize": (of_costs * costs * of_x).tolist(),
        "A": (of_rows[:, None] * matrix * of_x).tolist(),
        "b": (of_rows * bounds).tolist(),
        "x_max": (x_max / of_x).tolist(),
    }
    return problem, of_costs


def test_an_lps_optimum_follows_its_scale():
    random = np.random.default_rng(11)
    problems, expected = {}, []
    while len(problems) < 600:
        costs, matrix, bounds = random_program(random)
        x_max = np.full(costs.size, 20.0)
        optimum = -linprog(-costs, matrix, bounds, bounds=(0, 20)).fun
        if abs(optimum) < 0.1:
            continue
        large = 10 ** random.uniform(6, 12)
        if len(problems) % 3:
            # Either a penalty for breaking the first row, or a large reward for a tiny amount.
            is_penalty = len(problems) % 3 == 1
            matrix = np.c_[matrix, np.r_[-1.0 * is_penalty, np.zeros(bounds.size - 1)]]
            costs = np.r_[costs, -large if is_penalty else large]
            x_max = np.r_[x_max, 20 if is_penalty else 3 / large]
            optimum += 0 if is_penalty else 3
        if abs(optimum) > 0.1:
            problems[f"p{len(problems)}"], of_costs = rescaled(random, costs, matrix, bounds, x_max)
            expected.append(of_costs * optimum)
    found, warnings = solve(problems)
    assert_follows(found, warnings, expected)
    assert (found["feasible"] != 0).all()


def test_an_lps_failure_follows_its_scale():
    random = np.random.default_rng(12)
    problems, expected = {}, []
    for name in range(300):
        costs, matrix, bounds = random_program(random)
        bounds[0] -= 6 * (name % 2)
        expected.append(linprog(-costs, matrix, bounds, options={"presolve": False}).status)
        problems[f"p{name}"], _ = rescaled(random, costs, matrix, bounds, np.full(costs.size, 1e6))
    found, _ = solve(problems)
    unboxed = found["optimum_without_box"]
    verdicts = np.select([np.isfinite(unboxed), found["feasible"] == 0, unboxed > 0], [0, 2, 3], -1)
    assert set(expected) == {0, 2, 3}
    assert ((verdicts == expected) | (verdicts == -1)).all()
    assert (verdicts == -1).mean() < 0.05


def random_network(seed, unit=1, of_rewards=1.0, rarity=None):
    random = np.random.default_rng(seed)

    def channel():
        rates = (unit * random.integers(1, 20, 2)).tolist()
        return {"rates": [0, *rates], "p": random.dirichlet([2, 2, 2]).tolist()}

    def event():
        pairs = random.integers(1, 60, (3, 2)).tolist()
        formats = [{"data": unit * data, "reward": of_rewards * reward} for data, reward in pairs]
        return {"probability": random.uniform(0.05, 0.3), "formats": formats}

    devices = int(random.integers(1, 6))
    network = topology(
        devices=devices,
        events=[event(), event()],
        uplink=[channel() for _ in range(devices)],
        links={"random": 0.6, "seed": seed},
        relay=channel(),
        uplink_access={"at_most": int(random.integers(1, 6))},
    )
    if rarity:
        rare = [{"data": unit, "reward": of_rewards / rarity}]
        network["events"].append({"probability": rarity, "formats": rare})
    return network


def test_a_networks_optimum_follows_its_units():
    random = np.random.default_rng(13)
    plain, _ = solve({f"t{seed}": random_network(seed) for seed in range(300)}, "topologies")
    networks, expected = {}, []
    for seed, (optimum, devices) in enumerate(zip(plain["optimum"], plain["devices"], strict=True)):
        unit, of_rewards = int(10 ** random.uniform(0, 6.5)), 10 ** random.uniform(-12, 12)
        rarity = 10 ** random.uniform(-12, -10) if seed % 2 else None
        networks[f"t{seed}"] = random_network(seed, unit, of_rewards, rarity)
        expected.append(of_rewards * (optimum + (devices if rarity else 0)))
    found, warnings = solve(networks, "topologies")
    assert_follows(found, warnings, expected)
    assert "at some slacks" not in warnings


def test_files_that_highs_and_pulp_write():
    random = np.random.default_rng(14)
    problems, expected = {}, []
    while len(problems) < 120:
        costs, matrix, bounds = random_program(random)
        lower = random.choice([0, 0, -2, -np.inf], costs.size)
        upper = random.choice([1, 7, np.inf], costs.size)
        whole = random.random(costs.size) < 0.4
        sign = int(random.choice([-1, 1]))
        best = linprog(sign * costs, matrix, bounds, bounds=np.c_[lower, upper])
        if best.status or np.abs(best.x).max() > 1e5 or not costs.all():
            continue
        path = f"p{len(problems)}.mps"
        writer = write_by_pulp if len(problems) % 2 else write_by_highs
        constant = writer(path, sign, costs, matrix, bounds, zip(lower, upper, whole, strict=True))
        problems[path] = {"mps": path, "x_max": 1e6}
        expected.append(sign * best.fun + constant)
    assert run({"slots": 1, "V": 1, "problems": problems})["optimum"] == pytest.approx(expected)


def write_by_pulp(path, sign, costs, matrix, bounds, columns):
    problem = pulp.LpProblem("p", sign)
    x = [
        problem.add_variable(
            f"x{i}",
            *(None if np.isinf(bound) else bound for bound in (lower, upper)),
            "Integer" if whole else "Continuous",
        )
        for i, (lower, upper, whole) in enumerate(columns)
    ]
    problem += pulp.lpDot(costs.tolist(), x)
    for row, bound in zip(matrix.tolist(), bounds, strict=True):
        problem += pulp.lpDot(row, x) <= bound
    problem.writeMPS(path, with_objsense=len(x) % 2)
    return 0


def write_by_highs(path, sign, costs, matrix, bounds, columns):
    highs = highspy.Highs()
    highs.silent()
    for i, (lower, upper, whole) in enumerate(columns):
        highs.addCol(costs[i], lower, upper, 0, [], [])
        highs.changeColIntegrality(i, highspy.HighsVarType(int(whole)))
    for i, row in enumerate(matrix):
        used = row.nonzero()[0]
        highs.addRow(-1e9 if i % 2 else -np.inf, bounds[i], used.size, used, row[used])
    highs.addRow(-np.inf, np.inf, 1, [0], [1])
    highs.changeObjectiveSense(highspy.ObjSense(sign))
    highs.changeObjectiveOffset(2.5)
    highs.writeModel(path)
    return 2.5
