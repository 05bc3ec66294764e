"""Control variates."""

import functools

import driftsweep
import numpy as np
import pytest
import queues
from model_support import model_file, model_sweep, run_everywhere
from support import BURSTY, SWEEPS, rich_sweep, run, topology

TRACE = np.random.default_rng(1).integers(0, 3, 37).tolist()
CHAIN = {"rates": [0, 2], "transition": [[0.9, 0.1], [0.2, 0.8]]}
CASES = {
    "independent": ("link", {}, queues.link),
    "comparisons": ("geometric", {}, queues.geometric),
    "markov": (
        "fading",
        CHAIN,
        lambda V, load: queues.fading(load, *map(np.array, CHAIN.values())),
    ),
    "trace": (
        "fading",
        {"trace": TRACE, "start": "random"},
        lambda V, load: queues.fading(load, TRACE, np.roll(np.eye(len(TRACE)), 1, 1)),
    ),
}


def opened(sweep, *flags):
    run(sweep, *flags)
    return driftsweep.open("out.h5").load()


def narrowing(results, name):
    plain, narrow = driftsweep.mean_interval(results[name]), driftsweep.estimate(results, name)
    return (plain.high - plain.low) / (narrow.high - narrow.low)


@pytest.mark.parametrize("case", CASES)
def test_intervals_cover_the_truth_and_are_narrower(case):
    function, channel, exact = CASES[case]
    more = (
        {"V": [0, 12]}
        if function == "link"
        else {"parameters": {"channel": channel} if channel else {}}
    )
    whole = opened(queues.sweep(function, [0.2, 0.4], slots=3500, warmup=700, seeds=12800, **more))
    exact = functools.cache(exact)
    names = list(exact(0, 0.2))
    for seeds in 4, 8, 32, 128:
        results = queues.in_groups(whole.isel(seed=slice(500 * seeds)), seeds)
        hits = [
            queues.covers(results, driftsweep.estimate(results, name), exact, name).mean()
            for name in names
        ]
        print(case, seeds, np.round(hits, 3), float(narrowing(results, names[0]).median()))
        assert 0.92 < np.mean(hits) < 0.98, seeds
    assert narrowing(results, names[0]).median() > 1.5


def test_the_demo_and_downlink_gain_what_the_manual_says():
    demo = opened(SWEEPS / "paper.yaml", "--set", "V=[200, 485, 730, 1200]")
    assert narrowing(demo, "quality").min() > 10
    downlink = opened(SWEEPS / "downlink.yaml", "--set=V=50", "--set=seeds=32")
    print(narrowing(demo, "quality").values, narrowing(downlink, "power").values)
    assert narrowing(downlink, "power") > 3


def assert_mean_is_zero(found, count):
    luck = np.array([found[name] for name in found if name.startswith("luck.")])
    errors = luck.std(-1) / luck.shape[-1] ** 0.5
    assert (abs(luck.mean(-1)) <= 4.5 * errors + 1e-9)[np.isfinite(errors)].all()
    assert (errors > 1e-9).any(axis=(1, 2, 3)).sum() == count


@pytest.mark.parametrize(
    ("slot", "count"),
    [
        ("x = sim.uniform(1, 4) + sim.integers(2, 9) + sim.normal(3, 2) + sim.exponential(5)", 4),
        ("x = sim.poisson([1, 30]).sum() + sim.bernoulli(0.3, size=9).sum() + sim.gamma(2, 3)", 4),
        ("x = sim.choice([1, 2, 5]) + sim.choice(np.arange(9)) + sim.binomial(7, 0.8)", 4),
        ("x = sim.geometric(0.2) + (np.random.rand(2) < [0.1, 0.7][t % 2]).sum()", 3),
        ("x = np.random.rand() > x - 0.3\nx = random.uniform(1, 3) < 1.5", 2),
        ("if x < 9:\n    x += sim.poisson(1 + x % 3)\nwhile sim.bernoulli(0.6):\n    x -= 1", 2),
        ("x = twice(2) + twice(x % 2) + sum(twice(i) for i in range(3))", 1),
        ("x = sim.sample(chain, 5).sum() + sim.sample(trace) + sim.sample(fixed)", 2),
    ],
)
def test_a_models_luck_has_a_mean_of_zero(slot, count):
    helpers = "import random\ndef twice(mean):\n    return 2 * sim.poisson(mean)\n"
    channels = {
        "chain": CHAIN,
        "trace": {"trace": TRACE, "start": "random", "scale": 1.5},
        "fixed": {"trace": TRACE},
    }
    code = model_file(f"{slot}\nsim.record(x=x)", "x = 0", ", ".join(channels), helpers)
    sweep = model_sweep(code, channels, V=None, slots=250, warmup=20, seeds=200)
    assert_mean_is_zero(run(sweep, backend="reference"), count)


def test_a_networks_luck_has_a_mean_of_zero():
    sweep = rich_sweep(seeds=200, V=50, policy="quadratic", slots=503, record={"theory": False})
    assert_mean_is_zero(run(sweep), 7)


def test_a_model_on_a_topology_has_the_luck_of_the_built_in_network():
    pair = topology(uplink=[BURSTY, {"trace": [3, 0, 17, 9, 1], "start": "random"}])
    common = {"slots": 403, "warmup": 50, "seeds": 3, "V": 100, "policy": "quadratic"}
    built_in = run(common | {"topologies": {"pair": pair}})
    model = run_everywhere(
        common | {"models": {"m": {"code": str(SWEEPS / "qoi.py"), "topology": pair}}}
    )
    for number in range(1, 6):
        np.testing.assert_allclose(model[f"luck.{number}"], built_in[f"luck.{number}"], atol=1e-8)


def test_a_control_that_is_plainly_biased_is_not_used():
    results = opened(queues.sweep("geometric", [0.5], slots=5000, warmup=500, seeds=16))
    assert narrowing(results, "busy") > 1.5
    spoilt = results.assign(
        {name: results[name] + 0.1 for name in results if name.startswith("luck.")}
    )
    assert narrowing(spoilt, "busy") == 1


def test_a_selection_or_a_difference_has_an_estimate_too():
    results = opened(SWEEPS / "paper.yaml", "--set=V=[300, 700]", "--set=slots=40000")
    whole = driftsweep.estimate(results, "quality")
    one = driftsweep.estimate(results, results.quality.sel(policy="quadratic", V=300))
    assert one.high.item() == pytest.approx(whole.high.sel(policy="quadratic", V=300).item())
    gap = driftsweep.estimate(results, driftsweep.gap(results))
    np.testing.assert_allclose(
        gap.low, (results.optimum - whole.high).transpose(*gap.low.dims), atol=1e-9
    )
    with pytest.raises(driftsweep.BadInputError, match="no 'power'"):
        driftsweep.estimate(results, "power")
