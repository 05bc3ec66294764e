"""The shipped models against CPython's values, the built-in policies, and exact results."""

import json
from pathlib import Path

import numpy as np
import pytest
from gpu_compile import compile_for_amd, compile_for_nvidia, saved_variants
from model_support import in_cpython, model_sweep, run_everywhere
from support import (
    BOTH,
    BURSTY,
    DRIVERS,
    FORMATS,
    GOOD,
    POOR,
    ROOT,
    SWEEPS,
    assert_same_bits,
    run,
    topology,
)

FIVE = ["downlink", "offloading", "switch", "backpressure", "qoi"]
CASES = [
    json.loads(line)
    for line in (ROOT / "tests/cases/models.expected.jsonl").read_text().splitlines()
]


def settings(**values):
    return [f"--set={key}={json.dumps(value)}" for key, value in values.items()]


@pytest.mark.parametrize("sweep", sorted({case["sweep"] for case in CASES}))
def test_every_backend_gives_the_values_of_cpython(sweep):
    cases = [case for case in CASES if case["sweep"] == sweep]
    seeds = sorted({case["seed"] for case in cases})
    vs = sorted({case["V"] for case in cases if "V" in case})
    flags = settings(
        slots=2000, warmup=100, seeds=seeds, **({"V": vs} if vs else {"vary.load": [0.9]})
    )
    results = run_everywhere(SWEEPS / sweep, *flags)
    for backend in ("native", "opencl"):
        assert_same_bits(
            run(SWEEPS / sweep, *flags, "--slots-per-launch=1", backend=backend), results
        )
    for case in cases:
        policy = list(results["policy"]).index(case.get("policy", "default"))
        at = (0, policy, vs.index(case["V"]) if vs else 0, seeds.index(case["seed"]))
        for name, value in case["expected"].items():
            np.testing.assert_allclose(results[name][at], value, rtol=1e-9, err_msg=name)


def random_topology(random):
    channels = [
        GOOD,
        POOR,
        BURSTY,
        7,
        {"trace": [3, 0, 17, 9, 1], "start": "random"},
        {"trace": [5, 12], "start": 1},
    ]
    wide = {"rates": list(range(20)), "p": [0.05] * 20}
    devices = int(random.integers(1, 7))
    events = [
        {"probability": 0.25, "formats": FORMATS, "observed": round(random.uniform(0.3, 1), 2)},
        {"probability": 0.125, "formats": [{"data": 30, "reward": 22.5}]},
    ]
    return topology(
        devices=devices,
        events=events,
        links={"random": 0.5, "seed": int(random.integers(100))},
        uplink=[random.choice(np.array([*channels, wide], object)) for _ in range(devices)],
        relay=random.choice(np.array(channels, object)),
    )


def test_qoi_is_the_built_in_policies():
    random = np.random.default_rng(7)
    topologies = {f"t{i}": random_topology(random) for i in range(12)}
    common = {
        "slots": 500,
        "warmup": 50,
        "seeds": 2,
        "policy": BOTH,
        "V": [0, 15, 240],
        "record": {"series": 64},
    }
    models = {
        name: {"code": str(SWEEPS / "qoi.py"), "topology": own} for name, own in topologies.items()
    }
    built_in = run(common | {"topologies": topologies})
    compiled = run(common | {"models": models}, backend="reference")
    for name in ("quality", "backlog", "quality_series", "backlog_series", "optimum"):
        np.testing.assert_array_equal(compiled[name], built_in[name], name)
    for backend in ("native", "opencl"):
        some = run(common | {"models": dict(list(models.items())[:2])}, backend=backend)
        np.testing.assert_array_equal(some["backlog"], built_in["backlog"][:2])
    for number, network in enumerate(list(topologies.values())[:4]):
        own = in_cpython(
            SWEEPS / "qoi.py", 500, "qoi", warmup=50, seed=1, V=240, policy=BOTH[1], network=network
        )
        assert (own["quality"], own["backlog"]) == (
            built_in["quality"][number, 1, 2, 1],
            built_in["backlog"][number, 1, 2, 1],
        )


def test_downlink_has_the_stationary_values_of_its_markov_chain():
    results = run(SWEEPS / "downlink.yaml", *settings(V=[0, 50], seeds=64))
    for name, exact in (("power", [0.897562, 0.529753]), ("backlog", [2.49880, 21.00588])):
        by_seed = results[name][0, 0]
        error = by_seed.std(1, ddof=1) / 8
        assert (abs(by_seed.mean(1) - exact) < 4 * error).all()
        assert (error < 5e-4 * np.array(exact)).all()


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("harvesting", {"fading": {"rates": [0.5, 2.5], "transition": [[0.9, 0.1], [0.1, 0.9]]}}),
        ("age", {"success": [0.2, 0.6, 1.0], "floor": [0.05, 0.1, 0.2], "policy": "largest-debt"}),
        ("relays", {"gains": [4.0, 2.0, 6.0], "load": 0.8}),
        ("deadlines", {"load": 0.3, "success": [0.5, 0.9], "policy": "oldest-first"}),
        ("bola", {"bandwidth": {"trace": [0.8, 2.5, 5.25, 1], "start": "random"}}),
    ],
)
def test_models_from_the_literature_match_cpython(name, parameters):
    code = SWEEPS / f"{name}.py"
    results = run_everywhere(
        model_sweep(code, parameters, slots=300), backends=["reference", "native"]
    )
    for record, value in in_cpython(code, 300, name, V=7, seed=1, **parameters).items():
        np.testing.assert_allclose(results[record][0, 0, 2, 1], value, rtol=1e-9, err_msg=record)


@pytest.mark.parametrize("name", FIVE)
def test_the_gpu_layout_matches_the_reference_with_no_race(name):
    flags = settings(slots=7, warmup=3, seeds=2, record={"series": 3})
    flags += settings(**{"vary.load": [0.9]} if name == "switch" else {"V": [1, 9, 40]})
    found = run(
        SWEEPS / f"{name}.yaml",
        *flags,
        "--layout=instance",
        backend="opencl",
        **DRIVERS["oclgrind"],
    )
    assert_same_bits(found, run(SWEEPS / f"{name}.yaml", *flags, backend="reference"))
    assert Path("oclgrind.log").read_text() == ""


@pytest.mark.parametrize("name", FIVE)
def test_they_compile_for_gpus_without_spills(name, tmp_path):
    variant = saved_variants(SWEEPS / f"{name}.yaml", tmp_path, "--layout=instance")[0]
    for compile_for in (compile_for_nvidia, compile_for_amd):
        assert compile_for(variant, tmp_path)["advance"].spilled_bytes == 0
