"""Simulation against theory, and the warnings where the two should not be compared."""

import numpy as np
import pytest
from support import BURSTY, GOOD, POOR, call, network_sweep, read, run, topology, write

KINDS = {
    "independent": {},
    "constant": {"uplink": {"cycle": [14, 2]}, "relay": 4},
    "markov": {"uplink": {"cycle": [BURSTY, POOR]}},
    "trace": {"uplink": {"cycle": [{"trace": [30, 0, 11]}, {"trace": [0, 0, 1, 9]}]}},
    "allowed": {"uplink": {"cycle": [GOOD | {"allowed": [8, 16]}, POOR]}},
    "at_most": {"uplink_access": {"at_most": 1}, "relay_access": {"at_most": 1}},
    "schedules": {
        "uplink_access": {"schedules": [[1, 2], [2, 3]]},
        "relay_access": {"schedules": [[[2, 1]], [[2, 3], [1, 2]]]},
    },
    "matching": {"uplink": [GOOD, 0, 0], "relay": POOR, "relay_access": "matching"},
    "shared markov": {"uplink": BURSTY, "uplink_access": {"at_most": 1}},
    "shared trace": {
        "uplink": [{"trace": [20, 0]}, {"trace": [9, 9, 0]}, GOOD],
        "uplink_access": {"at_most": 1},
    },
}


@pytest.mark.parametrize("kind", KINDS)
def test_both_policies_approach_the_optimum(kind):
    topologies = {kind: topology(devices=3, **KINDS[kind])}
    found = run(network_sweep(slots=400000, warmup=150000, seeds=16, V=5000, topologies=topologies))
    assert found["optimum_is_exact"] == 1
    np.testing.assert_allclose(found["quality"].mean(-1).ravel(), found["optimum"][0], 0.005)
    for queue in ("input", "uplink", "relay"):
        assert (found[f"{queue}_peak"].max(3) <= found[f"{queue}_limit"]).all()


def test_the_pair_keeps_its_bounds():
    pair = topology(max_to_uplink=30, max_to_relay=30)
    sweep = network_sweep(slots=200000, seeds=16, V=800, slack=[0.25, 9], topologies={"pair": pair})
    found = run(sweep)
    assert (found["optimum"], found["drift_constant"]) == (pytest.approx(7.28125), 30250)
    assert found["quality"].mean(-1).ravel() == pytest.approx([7.24, 7.22], abs=0.02)
    assert found["backlog"].mean(-1).ravel() == pytest.approx([450, 749], abs=3)
    assert found["quality_bound"] == pytest.approx(7.28125 - 30250 / 800)
    bound = (30250 + 800 * (40 - found["slack_quality"][0, 0])) / 0.25
    np.testing.assert_allclose(found["slack_bound"].ravel(), [bound, np.nan])
    assert found["backlog"].max() < found["backlog_bound"] <= bound
    limits = [
        found[f"{queue}_limit"][0, :, 0, 0].tolist() for queue in ("input", "relay", "uplink")
    ]
    assert limits == [[895, 900], [895, 930], [935, 970]]
    printed = call("check", "sweep.yaml").stdout
    for text in ("instances  32", "memory", "file size", "7.28125 (exact)", "E = 30250", "935"):
        assert text in printed


def test_a_short_horizon_is_warned_of_and_the_advice_cures_it():
    write(network_sweep(slots=3000, V=20000))
    warning = call("run", "sweep.yaml", "-o", "out.h5", "--quiet").stderr
    assert "are still starting, so quality reads high" in warning
    assert call("show", "out.h5").stderr == warning
    words = warning.replace(".", "").split()
    advice = [f"--set={key}={words[words.index(key + ':') + 1]}" for key in ("slots", "warmup")]
    assert not call("run", "sweep.yaml", "-o", "longer.h5", "--quiet", *advice).stderr


def test_an_upper_bound_is_marked_as_one():
    crowded = topology(devices=30, links="none", uplink_access={"at_most": 3})
    found = run(network_sweep(topologies={"crowded": crowded}))
    assert found["optimum_is_exact"] == 0
    assert np.isnan(found["quality_bound"]).all()
    assert "only an upper bound" in call("show", "out.h5").stdout


def test_a_useless_run_is_warned_of_with_a_range_of_v_that_cures_it():
    bits = [{"data": 1e6, "reward": 20}, {"data": 5e5, "reward": 15}, {"data": 1e5, "reward": 10}]
    events = [{"probability": 0.3, "formats": bits}]
    pair = topology(events=events, uplink=[150000, 12500], relay=50000)
    write(network_sweep(slots=50000, warmup=10000, V=[100, 800], topologies={"pair": pair}))
    advice = "these units suit V from about 1e+09 to 2e+11"
    assert advice in call("check", "sweep.yaml").stderr
    warning = call("run", "sweep.yaml", "-o", "out.h5", "--quiet").stderr
    assert "under quadratic (and 1 more like it), nothing was admitted at any V" in warning
    assert advice in warning
    assert call("show", "out.h5").stderr == warning
    assert not call("run", "sweep.yaml", "-o", "new.h5", "--quiet", "--set=V=[1e9, 2e11]").stderr
    found = read("new.h5")
    assert 0 < found["quality"][0, 0, 0].mean() < 0.9 * found["optimum"]
    assert found["quality"][0, 0, 1].mean() > 0.99 * found["optimum"]

    write(network_sweep(topologies={"dead": topology(uplink=0)}))
    assert "nothing was delivered" in call("run", "sweep.yaml", "-o", "dead.h5").stderr
