"""Models that were once compiled to something else than they mean, each with its right result."""

import numpy as np
import pytest
from model_support import in_cpython, model_file, model_sweep
from support import call, refusal, run, write

HELPERS = """
LINKS = [(0, 1), (1, 2)]
def halve(Q):
    Q *= 0.5
    return 1
def turn(ends):
    ends[0] = 1 - ends[0]
    return 1
def log(x):
    sim.record(delay=x)
    return 1
def first_free(Q, level):
    while True:
        for i in range(3):
            if Q[i] <= level:
                return i, i + 1
        level += 1
def first_row(M):
    for row in M:
        if row[0] < 2:
            return row
    while True:
        pass
"""
SETUP = "Q = np.ones(3); M = np.zeros((3, 3)); ends = np.array([0, 2]); best = (0, 0); n = 0"


def assert_gives(slot, expected, slots=10, backend="reference"):
    """The mean of x. With `expected` of None, it is whatever CPython gives."""
    code = model_file(f"{slot}\nsim.record(x=x)", SETUP, helpers=HELPERS)
    found = run(model_sweep(code, slots=slots, V=[1, 2, 3], seeds=1), backend=backend)["x"]
    with np.errstate(all="ignore"):
        theirs = [in_cpython(code, slots, V=V)["x"] for V in (1, 2, 3)]
    np.testing.assert_allclose(found.ravel(), theirs, rtol=1e-12)
    assert expected is None or theirs[0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("slot", "expected"),
    [
        ("for link in LINKS: M[link] += 1\nx = M.sum()", 11),
        ("M[LINKS[t % 2]] += 1\nx = M.sum()", 5.5),
        ("for link in [(i, 2 - i) for i in range(3)]: M[link] = t\nx = M.sum()", 13.5),
        ("state = (t % 3,)\nM[state + (1,)] += 1\nx = M.sum()", 5.5),
        ("M[(t % 3,) * 2] += 1\nx = M.sum()", 5.5),
        ("for k, link in enumerate(LINKS + [(2, 2)]): M[link] += k\nx = M.sum()", 16.5),
        ("for link in list(LINKS): M[link] += 1\nx = M.sum()", 11),
        (
            "for link in LINKS:\n    if link[0] < t % 3: best = link\nM[best] += 1\nx = M[1, 2]",
            None,
        ),
        ("for link in LINKS: M[list(link)] += 1\nx = M.sum()", 66),
        ("for link in np.array(LINKS): M[link] += 1\nx = M.sum()", 66),
        ("for link in LINKS: M[link, 0] += 1\nx = M.sum()", 22),
        ("for pair in [(ends, ends)]: M[pair] += 1\nx = M.sum()", 11),
    ],
)
def test_a_tuple_picks_an_element_and_a_list_picks_rows(slot, expected):
    assert_gives(slot, expected)


@pytest.mark.parametrize(
    ("slot", "cause"),
    [
        ("for link in [(0, 1), [1, 2]]: M[link] += 1", "one shape throughout"),
        ("link = LINKS[0] if t else [0, 1]\nM[link] += 1", "one shape throughout"),
        ("link = [(0, t)][0]\nlink[0] = 1", "items cannot be set"),
        ("n = log(10.0) if t < 5 else 0", "on some paths only"),
        ("n = t < 5 and log(10.0)", "on some paths only"),
        ("n = t < 5 < log(10.0)", "on some paths only"),
    ],
)
def test_what_would_depend_on_the_path_is_refused(slot, cause):
    code = model_file(f"{slot}\nsim.record(x=0)", SETUP, helpers=HELPERS)
    assert cause in refusal(model_sweep(code))


@pytest.mark.parametrize(
    ("slot", "expected"),
    [
        ("Q[ends] += halve(Q)\nx = Q[0]", 6.5),
        ("Q[[0, 2]] += halve(Q)\nx = Q[0]", 6.5),
        ("Q[ends] += turn(ends)\nx = Q[0] + 10 * Q[1]", None),
        ("Q[ends - 3] += turn(ends)\nx = Q[0] + 10 * Q[1]", None),
        ("x = max((u for u in sim.uniform(size=2) if u > 0.7), default=sim.uniform())", None),
        ("x = max([u for u in sim.uniform(size=2) if u > 0.7], default=sim.uniform())", None),
        ("x = max([q for q in Q], default=halve(Q))", 0.19980469),
        ("x = max((q for q in Q), default=halve(Q))", 0.09990234),
        ("x = log(1.0) if t < 5 else log(3.0)", 1),
    ],
)
def test_things_happen_in_pythons_order(slot, expected):
    assert_gives(slot, expected)


def test_a_helper_returns_from_inside_its_loops():
    slot = "i, k = first_free(Q, 0)\nQ[i] += V\nM[t % 2, 0] += V / 4\nx = i + k + first_row(M)[0]"
    assert_gives(slot, None, backend="native")


@pytest.mark.parametrize(
    ("slot", "expected"),
    [
        ("x = np.clip(10 / (0.5 * (0 * ends * np.array([-1, -2]))) - 1, 0, 5).sum()", 10),
        ("x = np.minimum(1 / (np.float64(1) * (n * -t)), 1)", 1),
        ("x = np.minimum(1 / (1.0 * (0 * ends // -3)), 1).sum()", 2),
        ("x = np.minimum(1 / (1.0 * (3 * ends % -3)), 1).sum()", 2),
        ("x = np.minimum(1 / np.maximum(-M[0], 0), 1).sum()", 3),
        ("x = np.minimum(1 / np.cumsum(-M[0]), 1).max() < 0", 1),
        (
            "r = sim.integers(0, 3, size=2)\nx = np.where(r > 0, 12 // r + 7 % r, 0).sum()",
            None,
        ),
        (
            "r = np.floor(sim.uniform(0, 3, 2))\nx = np.where(r > 0, 12 // r + 7 % r, 0).sum()",
            None,
        ),
        ("x = (12 // ends).sum()", 6),
        ("x = min(math.inf ** 1.5, math.pow(2, math.inf), math.cbrt(math.inf), t)", 4.5),
    ],
)
def test_zeros_and_infinities_are_as_in_numpy(slot, expected):
    assert_gives(slot, expected)


@pytest.mark.parametrize(
    ("slot", "expected"),
    [
        ("n += 120\nx = min(2**n, 1024)", 1024),
        ("x = min(10**20, int(1e30), 3 * 10**18, t) + 1 / 10**28", 4.5),
        ("n = 2**52 + t\nx = n * n if t < 0 else n % 7", None),
        ("x = (t * 1.1e17 + 64) % 1024", None),
        ("n = n + 1e18 * V\nx = n * n", None),
    ],
)
def test_large_numbers_that_stay_exact_run(slot, expected):
    assert_gives(slot, expected)


@pytest.mark.parametrize(
    ("slot", "stop"),
    [
        ("n = (1103515245 * n + 12345) % 2**31\nx = n % 4", 2),
        ("n = 1000 * n + 1\nx = 0", 6),
        ("n -= 2**51\nx = n", 3),
        ("ends *= 100_000\nx = ends[1]", 3),
        ("x = 3 ** (10 * t) % 7", 4),
        ("x = np.full(4, t * 2**49).sum()", 4),
        ("x = sum(t * 2**49 for _ in range(4))", 4),
        ("x = np.cumsum(np.full(4, t * 2**49))[3]", 4),
        ("x = (ends * t * 2**24) @ (ends * 2**24)", 8),
        ("x = int(t * 4e15) + round(0.5)", 3),
        ("x = (t * 1e17) % 3", 1),
        ("x = (10**20 + t) - 10**20", 0),
        ("n = 0.5 if t < 0 else 2**40 + t\nx = n * n % 5", 0),
    ],
)
def test_a_whole_number_that_passes_2_to_the_53_stops_its_instance(slot, stop):
    sweep = model_sweep(model_file(f"{slot}\nsim.record(x=x)", SETUP), slots=10)
    message = call("run", write(sweep), "-o", "o.h5", "--backend=reference", status=1).stderr
    assert f"in slot {stop}: a whole number passed 2^53" in message


@pytest.mark.parametrize(
    "made",
    [
        "np.array(M.T)",
        "M.T * 2",
        "M[:, ends]",
        "np.zeros_like(M.T)",
        "np.zeros_like(np.array(M.T))",
        "np.concatenate([M.T, M.T])",
        "np.stack((M.T, M.T))",
        "np.roll(M.T, 1, 0)",
    ],
)
def test_an_array_that_numpy_may_lay_out_by_columns_is_not_written_through_a_reshape(made):
    assert_gives(f"M[0, 1] += 1\nA = {made}\nx = A.reshape(-1)[3]", None)
    slot = f"A = {made}\nflat = A.reshape(-1)\nflat[1] = 4\nsim.record(x=A)"
    assert "may share its memory" in refusal(model_sweep(model_file(slot, SETUP)))


@pytest.mark.parametrize(
    "slot",
    [
        "d = np.diag(M)\nM[1, 1] += 1\nx = d[1]",
        "b = np.broadcast_to(M[1], (2, 3))\nM[1, 1] += 1\nx = b[0, 1]",
        "same = np.float64(M)\nM[1, 1] += 1\nx = same[1, 1]",
        "d = {'a': 0}\nvalues = d.values()\nd['a'] = t + 1\nx = sum(values)",
        "d = {'a': 0, 'b': 0}\nfor key, x in d.items(): d['b'] = t + 1",
    ],
)
def test_what_python_gives_as_a_view_sees_later_changes(slot):
    assert_gives(slot, 5.5)


def test_a_sum_that_starts_from_0_may_be_of_arrays():
    assert_gives("M += 1\ns = 0\nfor row in M: s += row\nx = (s + sum(M))[0]", 33)


def test_vectorize_does_not_guess_the_type_of_its_results():
    slot = "sim.record(x=np.vectorize(lambda v: v if v > t else 0)(Q))"
    assert "type of its first result" in refusal(model_sweep(model_file(slot, SETUP)))


def test_a_deep_copy_does_not_split_what_is_held_twice():
    def sweep(items):
        slot = f"twin = copy.deepcopy({items})\ntwin[0][0] = 5\nsim.record(x=twin[1][0] + Q[0])"
        return model_sweep(model_file(slot, SETUP, helpers="import copy\n"))

    assert (run(sweep("[Q, M[0], M[1]]"), backend="reference")["x"] == 1).all()
    stopped = call("run", write(sweep("[Q] * 2")), "-o", "o.h5", "--backend=reference", status=1)
    assert "put in another" in stopped.stderr


def test_a_number_ends_where_python_ends_it():
    assert_gives("x = 0xe+1 + 1e+1\nunused = lambda: 1j.imag", 25)


def test_a_name_that_comes_to_share_an_array_sees_its_changes():
    code = model_file(
        "C[1] += 1\nsim.record(x=A)\nif t == 3: continue\nA = C", "A = np.ones(2); C = np.zeros(2)"
    )
    assert list(run(model_sweep(code, slots=6), backend="reference")["x_final"][0, 0, 0, 0]) == [
        0,
        6,
    ]


def test_a_zero_whose_sign_depends_on_its_type_is_not_divided_by():
    code = model_file("n = 0 if t < 3 else 0.0\nsim.record(x=np.minimum(Q / -n, 1))", SETUP)
    message = call("run", write(model_sweep(code)), "-o", "o.h5", "--backend=reference", status=1)
    assert "divided by zero" in message.stderr


@pytest.mark.parametrize(
    ("slot", "checks"),
    [
        ("n += 1\nx = n * 3 + t", False),
        ("n = max(n - sim.integers(0, 4), 0) + sim.poisson(1.5)\nx = n * 4 > V", False),
        ("sent = min(n, 2)\nn -= sent\nn += sim.bernoulli(0.3, size=5).sum()\nx = n", False),
        ("ends = np.maximum(ends - (ends > V), 0) + sim.poisson(0.5, 2)\nx = ends.sum()", False),
        (
            "for i in range(2):\n    if ends[i]: ends[i] -= 1\n    else: ends[1 - i] += 2\nx = 0",
            False,
        ),
        ("n += n + 1\nx = n", True),
        ("x = t * t", True),
    ],
)
def test_counters_and_queues_pay_for_no_check(slot, checks):
    sweep = model_sweep(model_file(f"{slot}\nsim.record(x=x)", SETUP), slots=10**10)
    assert ("2^53" in call("check", write(sweep)).stdout) == checks


def test_a_class_that_changes_as_it_is_printed_is_refused():
    counted = "class Counted:\n  n = 0\n  def __str__(self):\n    self.n += 1\n    return ''\n"
    code = model_file("print(c)\nsim.record(n=c.n)", "c = Counted()", helpers=counted)
    assert "__str__ changes an object" in refusal(model_sweep(code))


@pytest.mark.parametrize(
    "call",
    ["deque([1]).rotate({})", "[1].insert({}, 2)", "math.comb(3, {})", "x = np.delete(M[0], {})"],
)
def test_a_count_or_a_place_cannot_be_numpys_truth_value(call):
    slot = call.format("M[0, 0] > t") + "\nsim.record(t=t)"
    code = model_file(slot, SETUP, helpers="from collections import deque\n")
    assert "must be a whole number" in refusal(model_sweep(code))
