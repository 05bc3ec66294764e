"""Topologies and channels mean what docs/sweep-files.md says."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from support import FORMATS, network_sweep, refusal, run, topology, trace


def sweep_of(**changes):
    return network_sweep(slots=10, topologies={"t": topology(**changes)})


def described(**changes):
    return json.loads(run(sweep_of(**changes))["description"][0])


def pairs(model):
    links = [tuple(link[:2]) for link in model["links"]]
    assert links == sorted(links)
    assert set(links) == {link[::-1] for link in links}
    return [link for link in links if link[0] < link[1]]


@pytest.mark.parametrize(
    ("devices", "links", "expected"),
    [
        (4, "none", []),
        (4, "line", [(1, 2), (2, 3), (3, 4)]),
        (4, "ring", [(1, 2), (1, 4), (2, 3), (3, 4)]),
        (2, "ring", [(1, 2)]),
        (1, "ring", []),
        (4, "star", [(1, 2), (1, 3), (1, 4)]),
        (3, "complete", [(1, 2), (1, 3), (2, 3)]),
        (5, {"grid": 3}, [(1, 2), (1, 4), (2, 3), (2, 5), (4, 5)]),
    ],
)
def test_shapes(devices, links, expected):
    assert pairs(described(devices=devices, links=links)) == expected


def philox(counter, seed):
    a, b, c, d = counter
    low, high = seed % 2**32, seed >> 32
    for _ in range(10):
        first, second = divmod(0xD2511F53 * a, 2**32), divmod(0xCD9E8D57 * c, 2**32)
        a, b, c, d = second[0] ^ b ^ low, second[1], first[0] ^ d ^ high, first[1]
        low, high = (low + 0x9E3779B9) % 2**32, (high + 0xBB67AE85) % 2**32
    return np.array([a, b, c, d]) / 2**32


def draw(kind, first, second, index, seed):
    return philox((first, index // 4, second, kind), seed)[index % 4]


def test_generated_graphs_follow_the_documented_streams():
    seed, everyone = 2**40 + 5, list(combinations(range(1, 13), 2))
    chosen = [(a, b) for a, b in everyone if draw(4, b, 0, a - 1, seed) < 0.3]
    assert pairs(described(devices=12, links={"random": 0.3, "seed": seed})) == chosen
    at = {n: philox((n, 0, 0, 5), seed)[:2] for n in range(1, 13)}
    near = [(a, b) for a, b in everyone if np.hypot(*(at[a] - at[b])) <= 0.4]
    assert pairs(described(devices=12, links={"geometric": 0.4, "seed": seed})) == near
    assert 5 < len(chosen) < 50
    assert 5 < len(near) < 50


def test_draws_follow_the_documented_streams():
    events = [{"probability": p, "formats": FORMATS, "observed": 0.6} for p in (0.2, 0.5)]
    for t, slot in enumerate(trace(sweep_of(events=events), "--seed", 77, "--slots", 50)):
        event = [1, 2, 0][np.searchsorted([0.2, 0.7], draw(0, 0, 0, t, 77))]
        assert slot["event"] == event
        assert slot["observed"] == [event > 0 and draw(1, n, 0, t, 77) < 0.6 for n in (1, 2)]
        assert slot["uplink_best"][0] == 10 * np.searchsorted([0.1, 0.4], draw(2, 1, 0, t, 77))
        assert slot["relay_best"][1] == 5 * np.searchsorted([0.2, 0.5], draw(3, 2, 1, t, 77))


def test_a_trace_is_scaled_rounded_and_wrapped():
    Path("rates.csv").write_text("time,kbps\n0,1240\n1,260\n2,0\n")
    uplink = {"trace": "rates.csv", "column": "kbps", "scale": 0.01, "start": 1}
    assert [s["uplink_best"][0] for s in trace(sweep_of(uplink=uplink))][:5] == [3, 0, 12, 3, 0]


def test_a_random_start_differs_by_seed_and_channel():
    sweep = sweep_of(uplink={"trace": list(range(1000)), "start": "random"})
    starts = [best for seed in range(3) for best in trace(sweep, "--seed", seed)[0]["uplink_best"]]
    assert starts == [int(1000 * draw(258, n, 0, 0, seed)) for seed in range(3) for n in (1, 2)]


def test_a_link_file_numbers_its_nodes_in_order():
    Path("links.csv").write_text("src,dst,pdr\n10,9,80\n9,10,100\n2,10,0\n")
    model = described(
        devices=None, relay=6, links={"file": "links.csv", "available": "pdr", "scale": 0.01}
    )
    assert model["names"] == ["2", "9", "10"]
    assert [link[:2] for link in model["links"]] == [[1, 3], [2, 3], [3, 2]]
    assert model["channels"][model["links"][2][2]] == {
        "rates": [0, 6],
        "p": pytest.approx([0.2, 0.8]),
    }
    assert model["max_to_relay"] == [0, 6, 6]


def test_positions_link_nodes_up_to_the_radius():
    Path("places.txt").write_text("b 0.3 0.4\na 0 0\nc 0.3 0.91\n")
    model = described(devices=None, links={"geometric": 0.5, "positions": "places.txt"})
    assert (model["names"], pairs(model)) == (["a", "b", "c"], [(1, 2)])


def test_move_limits_default_to_the_usable_rates():
    uplink = {"rates": [7, 19, 50], "p": [0.5, 0.5, 0], "allowed": [4, 16, 32]}
    model = described(devices=3, links=[[1, 2], [1, 3]], uplink=uplink)
    assert (model["max_to_uplink"], model["max_to_relay"]) == ([16] * 3, [20, 0, 0])
    assert described(devices=3, links=[[1, 2]], max_to_relay=9)["max_to_relay"] == [9, 0, 0]


def test_vary_runs_the_last_axis_fastest_and_only_where_used():
    events = [{"probability": "$theta", "formats": FORMATS}]
    sweep = network_sweep(
        vary={"theta": [0.2, 0.4], "shape": ["line", "none"]},
        topologies={"a": topology(events=events, links="$shape"), "b": topology(links="$shape")},
    )
    found = run(sweep)
    assert found["topology"].tolist() == [
        *[f"a[theta={theta},shape={shape}]" for theta in (0.2, 0.4) for shape in ("line", "none")],
        *["b[shape=line]", "b[shape=none]"],
    ]
    np.testing.assert_array_equal(found["theta"], [0.2, 0.2, 0.4, 0.4, np.nan, np.nan])
    assert found["optimum"][4:] == pytest.approx([7.28125, 5.75])


def test_set_changes_any_key_and_is_recorded():
    flags = ["--set", "V={from: 0.1, to: 0.3, step: 0.1}", "--set", "topologies.pair.links=none"]
    flags += ["--set", "topologies.pair.events.0.probability=1", "--set", "record.devices=false"]
    found = run(network_sweep(), *flags)
    assert found["V"].tolist() == [0.1, 0.2, 0.3]
    assert "input_peak" not in found
    model = json.loads(found["description"][0])
    assert (model["links"], model["events"][0]["probability"]) == ([], 1)
    assert run(found["sweep"])["model_sha256"] == found["model_sha256"]


def test_too_many_matchings_are_refused_with_the_limit():
    assert "limit is 20000" in refusal(sweep_of(devices=14, relay_access="matching"))
