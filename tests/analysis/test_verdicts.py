"""Settled, starting or growing."""

import csv
import re

import driftsweep
import numpy as np
import pytest
import queues
import xarray as xr
from model_support import model_file, model_sweep
from support import call, network_sweep, refusal, run, write

LOADS = [0.22, 0.45, 0.7, 0.87, 0.96, 0.995]
# Of the change in the queue in a slot at full load, over the square of the capacity.
VARIANCES = {"link": 0.7, "geometric": 2, "deterministic": 1}


def opened(sweep, **options):
    run(sweep, **options)
    return driftsweep.open("out.h5").load()


def is_long_enough(results, queue, slots, warmup):
    load = results["load"]
    relaxation = 2 * VARIANCES[queue] / (1 - load) ** 2
    filling = results.V / 9.2 * (1 / load + 3 / (1 - load))
    return (warmup >= 4 * (relaxation + filling)) & (slots - warmup >= 200 * relaxation)


@pytest.mark.parametrize("queue", VARIANCES)
def test_settled_rows_cover_the_truth_and_long_ones_are_settled(queue):
    axis = {"V": [0, 10, 100, 10000], "seeds": 192} if queue == "link" else {"seeds": 256}
    covered, false_alarms = [], []
    for slots, warmup in (2000, 0), (20000, 0), (20000, 2000), (50000, 5000):
        results = opened(queues.sweep(queue, LOADS, slots=slots, warmup=warmup, **axis))
        results = queues.in_groups(results, 8)
        flagged = driftsweep.unsettled(results)
        own = []
        for name in getattr(queues, queue)(0, 0.5):
            plain = driftsweep.mean_interval(results[name])
            hits = queues.covers(results, plain, getattr(queues, queue), name)
            own += list(hits.where(~flagged).to_series().dropna())
        assert np.mean(own) > 0.86, (slots, warmup)
        covered += own
        false_alarms += list(
            flagged.where(is_long_enough(results, queue, slots, warmup)).to_series().dropna()
        )
    print(queue, np.mean(covered), len(covered), np.mean(false_alarms), len(false_alarms))
    assert np.mean(covered) > 0.9
    assert len(false_alarms) > 100
    assert np.mean(false_alarms) < 0.05


@pytest.mark.parametrize("seeds", [1, 2, 8])
def test_the_program_and_the_package_give_the_same_verdicts(seeds):
    links = queues.sweep(
        "link", [*LOADS, 1.1], V=[0, 3, 30, 300, 3000, 30000], slots=6000, seeds=seeds
    )
    networks = network_sweep(V=[20, 300, 3000, 30000, 300000], slots=30000, warmup=300, seeds=seeds)
    for sweep, kinds in (links, 3), (networks, 2):
        verdicts = driftsweep.verdict(opened(sweep)).values.ravel()
        rows = list(csv.DictReader(call("show", "out.h5", "--csv").stdout.splitlines()))
        assert [row["verdict"] for row in rows[::seeds]] == list(verdicts)
        assert len(set(verdicts)) == kinds


def test_parts_are_the_means_over_the_start_of_the_measured_slots():
    sweep = network_sweep(slots=1100, warmup=100, record={"series": 10})
    for found, name in (
        (run(sweep), "quality"),
        (
            run(queues.sweep("link", [0.9], V=5, slots=1100, warmup=100, record={"series": 10})),
            "backlog",
        ),
    ):
        for percent in 1, 4, 16, 50, 75, 100:
            expected = found[f"{name}_series"][..., 10 : 10 + percent].mean(-1)
            np.testing.assert_allclose(found[f"{name}.first{percent}"], expected, 1e-12)


def test_a_queue_that_fills_is_starting_and_the_advice_settles_it():
    sweep = queues.sweep("link", [0.435], V=[1000, 40000], slots=100000, seeds=8)
    done = call("run", write(sweep), "-o", "out.h5")
    assert done.stdout.count("starting\n") == 2
    slots, warmup = map(int, re.search(r"Try slots: (\d+) and warmup: (\d+)", done.stderr).groups())
    assert slots < 500000
    results = opened(sweep | {"slots": slots, "warmup": warmup})
    assert not driftsweep.unsettled(results).any()
    assert driftsweep.mean_interval(results.power).high.min() > 0.25


def test_a_row_is_growing_if_one_seed_runs_away_late():
    slot = "Q = max(Q + sim.normal() + (0.1 if t > collapse else -0.5), 0)\nsim.record(Q=Q)"
    code = model_file(
        slot, "Q, collapse = 0.0, 17000 if sim.uniform() < 0.14 else 1e9", arguments=""
    )
    results = opened(model_sweep(code, V=None, slots=20000, warmup=2000, seeds=16))
    collapsed = (results.Q_final > 100).squeeze().values
    assert 0 < collapsed.sum() < 4
    assert f"grows to the end in {collapsed.sum()} of 16 seeds" in call("show", "out.h5").stderr
    assert driftsweep.verdict(results).item() == "growing"
    assert driftsweep.verdict(results.isel(seed=~collapsed)).item() == "settled"


def test_a_cumulative_record_is_shown_by_its_final_value():
    code = model_file(
        "regret += sim.uniform()\nsim.record(regret=regret)", "regret = 0.0", arguments=""
    )
    sweep = model_sweep(code, V=None, slots=2000, seeds=4)
    assert (
        "key 'cumulative'"
        in call("run", write(sweep), "-o", "out.h5", "--backend=reference").stderr
    )
    sweep["models"]["m"]["cumulative"] = ["regret"]
    done = call("run", write(sweep), "-o", "out.h5", "--backend=reference", "--cached", "--force")
    assert "warning" not in done.stderr
    final = float(re.search(r"regret_final\nm +([\d.]+) ", done.stdout)[1])
    assert final == pytest.approx(1000, abs=30)
    assert driftsweep.verdict(driftsweep.open("out.h5")).item() == "settled"
    sweep["models"]["m"]["cumulative"] = ["regrets"]
    assert re.search(r"sweep.yaml:\d+: model records no 'regrets'", refusal(sweep))


def test_results_without_parts_are_judged_by_their_drift():
    results = opened(queues.sweep("link", [0.5, 1.2], V=3, slots=5000, warmup=500, seeds=4))
    earlier = results.drop_vars([name for name in results if "." in name])
    assert driftsweep.verdict(earlier).values.ravel().tolist() == ["settled", "growing"]
    xr.testing.assert_equal(
        driftsweep.estimate(earlier, "power"), driftsweep.mean_interval(results.power)
    )
