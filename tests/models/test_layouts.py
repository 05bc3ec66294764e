"""However a kernel fills its lanes and reorders the work, it gives the reference's bits.

The reference runs the code as it was lowered, with none of the passes that these models bring out.
"""

import numpy as np
import pytest
from model_support import model_file, model_sweep, run_everywhere
from support import assert_same_bits, call, run, write

MANY_V = {"V": list(range(1, 25)), "seeds": 2}
LAYOUTS = {
    "lanes of V": (MANY_V, "native", ["--threads=1"]),
    "lanes of seeds": ({"V": [1, 3], "seeds": 16}, "native", ["--threads=1", "--vector-bits=256"]),
    "single": ({}, "native", ["--layout=single"]),
    "single, narrow": ({}, "native", ["--layout=single", "--vector-bits=128"]),
    "single, on a driver": ({}, "opencl", ["--layout=single"]),
    "one in a vector": ({"V": 3, "seeds": 1}, "native", ["--layout=vector"]),
    "a GPU's": (MANY_V, "opencl", ["--layout=instance"]),
}


def kernel_of(sweep, *flags):
    text = call("check", write(sweep), "--emit=c", *flags).stdout
    return text[text.rindex("INLINE void look_ahead") :]


def assert_like_the_reference(sweep, layout):
    changes, backend, flags = LAYOUTS[layout]
    # Launches and windows end in the middle of the tape's rounds. With no warm-up, the sums are not
    # empty when the instances are packed again after the self-test.
    sweep = sweep | changes | {"slots": 330, "record": {"series": 55}}
    found = run(sweep, *flags, backend=backend)
    assert_same_bits(found, run(sweep, backend="reference"))
    return found


def drawing_sweep():
    slot = """
    rates = RATES[sim.choice([3, 2, 1])]
    arrivals = sim.poisson(load, size=2) + sim.bernoulli(0.2 if t % 7 < 3 else 0.6)
    best = 0 if Q[0] * rates[0] > Q[1] * rates[1] else 1
    if Q[best] * rates[best] > V:
        Q[best] = max(Q[best] - rates[best] - sim.bernoulli(0.5), 0)
    if sim.uniform() < 0.3:
        Q[0] += sim.integers(0, 2)
    Q += arrivals
    sim.record(sends=Q[best] > V, backlog=Q.sum() / V)
    """
    helpers = "RATES = np.array([[3, 2], [2, 4], [5, 1]])\n"
    code = model_file(slot, "Q = np.zeros(2)", "V, load", helpers)
    return model_sweep(code, {"load": "$load"}, vary={"load": [0.3, 0.7]})


@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_follows_from_the_draws_is_the_same_when_computed_ahead(layout):
    assert "luck.1" in assert_like_the_reference(drawing_sweep(), layout)


def test_the_slot_inverts_no_law_and_short_ones_run_abreast():
    ahead, slots = kernel_of(drawing_sweep() | {"V": list(range(1, 33))}, "--threads=1").split(
        "INLINE void run_slots"
    )
    assert "poisson(" in ahead.replace("sim.poisson(", "")
    assert "poisson(" not in slots.replace("sim.poisson(", "")
    assert "packs + 1" in slots


def arrays_sweep():
    slot = """
    u = sim.uniform(size=N)
    hits = u < 0.3
    Q += hits
    Q *= np.where(u > 0.97, 0, 1)
    zeros = np.where(hits, 0.0, -0.0)
    holes = np.where(u > 0.995, np.nan, u)
    marks, kept, first = np.zeros(N), 0, -1
    for i in range(N):
        marks[i] = marks[i] + Q[i] + 1
        if u[i] > 0.98:
            found[kept] = i
            kept += 1
    for i in range(N):
        if Q[i] > 8 + V:
            first = i
            break
    for i in range(N):
        table[i, int(3 * u[i])] += np.sqrt(u[i])
    for i in range(N - 1):
        shifted[i + 1] = shifted[i] + hits[i]
    sim.record(
        whole=Q.sum() + hits.sum() + marks.sum(),
        rounded=np.sum(np.log(1 + u) / V) + np.sum(np.where(u > 0.9, u, 1.0)),
        signs=np.copysign(1, zeros.min()) + 2 * np.copysign(1, max(zeros)),
        places=[np.argmax(holes), np.argmin(u + Q), first, found[0], kept],
        has_nan=np.isnan(holes.max()),
        tables=table.sum() + shifted[-1] + Q[found].max(),
        normal=sim.normal(size=3).sum() + sim.exponential(size=5).min(),
    )
    """
    setup = (
        "Q, table, found, shifted = np.zeros(N), np.zeros((N, 3)), np.zeros(N, int), np.zeros(N)"
    )
    return model_sweep(model_file(slot, setup, helpers="N = 301\n"))


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if "single" in name or "one" in name])
def test_turns_that_are_taken_together_give_the_bits_of_turns_in_order(layout):
    assert_like_the_reference(arrays_sweep(), layout)


def test_one_instance_has_its_arrays_in_the_lanes():
    kernel = kernel_of(arrays_sweep() | {"V": 1, "seeds": 1})
    for way in ("store_side_by_side(", "FOLD_add", "FOLD_minimum", "goto in_order"):
        assert way in kernel


def test_of_two_faults_in_one_vector_the_earlier_turns_is_reported():
    slot = """
    for i in range(40):
        Q[i] += 1
        assert Q[i] < 5 or i != 22 or V > 5
        assert Q[i] < 5 or i != 19 or V > 2
    sim.record(x=Q[0])
    """
    sweep = model_sweep(model_file(slot, "Q = np.zeros(40)"))
    found = run(sweep | {"V": [1, 3, 9]}, "--layout=single")
    assert_same_bits(found, run(sweep | {"V": [1, 3, 9]}, backend="reference"))
    assert found["fault_line"][0, 0, :2, 0].tolist() == [10, 9]


def test_one_kernel_serves_values_that_are_whole_and_values_that_are_too_great():
    slot = "k = step * (t % 3)\nsim.record(x=Q[min(k, 2)] + k + V)"
    code = model_file(slot, "Q = np.array([1.0, 2, 4])", "V, step")
    sweep = model_sweep(code, {"step": "$step"}, vary={"step": [1, 2**40, 2]})
    assert call("check", write(sweep), "--emit=c").stdout.count("#define ABREAST") == 1
    run_everywhere(sweep, "--layout=single", backends=["native", "reference"])


def test_division_by_a_parameter_is_exact_at_every_size():
    slot = """
    x = sim.normal() * 2.0 ** sim.integers(-1074, 1020) * (t % 50 != 0)
    close = (2 * sim.integers(2**30, 2**31) + 1) * 2.0**22 * V
    sim.record(q=[np.tanh(x / V), x / V * 2.0**900 if abs(x) < 1e-200 else 0, close / V % 4096,
                  np.copysign(1, x / V), (x / V) / x if abs(x) < 1e200 and x else 0])
    """
    vs = [*np.geomspace(1e-40, 1e30, 12).tolist(), 3, 7, 2 - 2.0**-52, 1 + 2.0**-52]
    sweep = model_sweep(model_file(slot), V=vs, seeds=1, slots=3000, record={"series": 1})
    run_everywhere(sweep)
