"""Exact results from an independent script, and results that must not depend on how they ran."""

import json

import numpy as np
import pytest
from support import (
    ROOT,
    assert_same_bits,
    network_sweep,
    problem_sweep,
    rich_sweep,
    run,
    topology,
    trace,
)


@pytest.mark.parametrize("flags", [[], ["--slots-per-launch", 1]], ids=["fused", "single"])
@pytest.mark.parametrize("backend", ["reference", "native", "opencl"])
@pytest.mark.parametrize("case", ["orthogonal", "shared-channels"])
def test_exact_cases(case, backend, flags):
    found = run(ROOT / f"tests/cases/{case}.yaml", *flags, backend=backend)
    lines = (ROOT / f"tests/cases/{case}.expected.jsonl").read_text().splitlines()
    assert len(lines) == found["quality"].size
    for expected in map(json.loads, lines):
        at = tuple(
            list(found[axis]).index(expected.pop(axis)) for axis in ("topology", "policy", "V")
        )
        for name, value in expected.items():
            ours = np.atleast_1d(found[name][at][0])
            np.testing.assert_allclose(ours[: np.size(value)], value, 1e-12, 1e-12, err_msg=name)
            assert np.isnan(ours[np.size(value) :]).all()


@pytest.mark.parametrize("sweep", [rich_sweep(), problem_sweep()], ids=["networks", "problems"])
def test_results_ignore_batches_threads_and_launches(sweep):
    expected = run(sweep, backend="reference")
    for flags in (
        ["--threads", 1],
        ["--threads", 5, "--vector-bits", 128],
        ["--batch-memory", 0.001],
        ["--batch-memory", 0.02, "--slots-per-launch", 7],
        ["--checkpoint-every", 0, "--slots-per-launch", 333],
    ):
        assert_same_bits(run(sweep, *flags), expected)
    assert_same_bits(run(sweep, backend="opencl"), expected)


def test_an_instance_ignores_the_sweep_around_it():
    alone = run(network_sweep(V=300, seeds=[2], policy="max-weight"))
    among = run(
        network_sweep(seeds=40, topologies={"big": topology(devices=7), "pair": topology()})
    )
    for name in ("quality", "backlog", "relayed", "final_backlog"):
        assert alone[name].item() == among[name][1, 1, 1, 2]


def test_epsilon_gives_each_v_its_own_horizon():
    common = {"record": {"series": 300}, "warmup": 20}
    found = run(
        network_sweep(V=None, slots=None, epsilon=[0.05, 0.1], horizon={"power": 3}, **common)
    )
    assert found["slots"].tolist() == [8000, 1000]
    assert found["V"].tolist() == [20, 10]
    short = run(network_sweep(V=10, slots=1000, **common))
    assert (found["backlog"][:, :, 1:] == short["backlog"]).all()
    assert (found["backlog_series"][:, :, 1:, :, :4] == short["backlog_series"]).all()
    assert np.isnan(found["backlog_series"][:, :, 1, :, 4:]).all()


def test_statistics_are_those_of_the_trace():
    sweep = network_sweep(slots=450, warmup=100, record={"series": 200})
    found = {name: np.asarray(value) for name, value in run(sweep).items()}
    slots = trace(sweep, "--policy", "max-weight", "--V", 300, "--seed", 2, "--slots", 451)
    assert list(slots[0]) == [
        *["t", "event", "observed", "uplink_best", "relay_best", "K", "Q", "J", "format"],
        *["to_uplink", "to_relay", "uplink", "relay"],
    ]
    at = (0, 1, 1, 2)
    queues = np.array([[slot[name] for name in "KQJ"] for slot in slots])
    formats = np.array([slot["format"] for slot in slots[:450]])
    rewards = np.array([0, 20, 15, 10])[formats]
    total = queues[:450].sum((1, 2))
    expected = {
        "quality": rewards[100:].sum(1).mean(),
        "device_quality": rewards[100:].mean(0),
        "admitted": np.array([0, 100, 50, 10])[formats[100:]].sum(1).mean(),
        "backlog": total[100:].mean(),
        "delay": total[100:].mean() / found["delivered"][at],
        "final_backlog": queues[450].sum(),
        "relay_peak": queues[100:450, 2].max(0),
        "format_share": (formats[100:, :, None] == np.arange(4)).mean(0),
        "backlog_series": [part.mean() for part in np.split(total, [200, 400])],
        "quality_series": [part.mean() for part in np.split(rewards.sum(1), [200, 400])],
    }
    for name, value in expected.items():
        np.testing.assert_allclose(found[name][at], value, 1e-13, err_msg=name)
