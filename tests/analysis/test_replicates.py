"""Studies over many graphs: streams, intervals and the general plot."""

import warnings

import driftsweep
import matplotlib.pyplot as plt
import numpy as np
import pytest
from driftsweep import plots
from support import assert_same_bits, call, network_sweep, run, topology

QUIET = {"force": True, "progress": False, "backend": "native"}


def study(graphs, **changes):
    graph = topology(devices=4, links={"geometric": 0.5, "seed": "$graph"}, **changes)
    vary = {"graph": {"from": 1, "to": graphs, "step": 1}}
    sweep = network_sweep(slots=300, seeds=1, vary=vary, topologies={"g": graph})
    return sweep | {"record": {"theory": False, "devices": False}}


def results_of(sweep):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", driftsweep.SweepWarning)
        return driftsweep.run(sweep, "study.h5", **QUIET)


def test_stream_zero_keeps_the_bits_and_others_differ():
    def quality(backend="native", **stream):
        return run(network_sweep(topologies={"pair": topology(**stream)}), backend=backend)

    assert_same_bits(quality(stream=0), quality())
    assert (quality(stream=1)["backlog"] != quality()["backlog"]).all()
    assert_same_bits(quality(stream=1), quality("reference", stream=1))


def test_intervals_over_graphs_cover_the_truth():
    studies, size = 300, 10
    results = results_of(study(studies * size, stream="$graph")).isel(policy=0, V=1).load()
    truth = float(results.quality.mean())
    covered = 0
    for first in range(0, studies * size, size):
        own = results.isel(topology=slice(first, first + size))
        interval = driftsweep.replicate_interval(own, "quality")
        covered += interval.low.item() <= truth <= interval.high.item()
    # Three standard errors of a share of 0.95 in 300.
    assert 0.912 < covered / studies < 0.988


def test_shared_draws_are_warned_of_and_a_replicate_is_no_axis():
    results = results_of(study(5))
    with pytest.warns(driftsweep.SweepWarning, match="stream: \\$graph"):
        plots.plot(results, "quality")
    with pytest.raises(driftsweep.BadInputError, match="only numbers replicates"):
        plots.plot(results_of(study(5, stream="$graph")), "quality", "graph")
    plt.close("all")


def test_the_general_plot_averages_replicates():
    results = results_of(study(5, stream="$graph"))
    axes = plots.plot(results, "quality", where={"policy": "quadratic"}, color="black")
    expected = results.quality.sel(policy="quadratic").mean(["topology", "seed"])
    np.testing.assert_allclose(np.array(axes.lines[0].get_ydata(), float), expected)
    assert axes.lines[0].get_color() == "black"
    assert len(plots.plot(results, "quality", "backlog", panels="policy")) == 2
    plt.close("all")


def test_one_probability_may_be_the_rest():
    def quality(p):
        pair = topology(uplink={"rates": [0, 20], "p": p})
        return run(network_sweep(topologies={"pair": pair}))["quality"]

    np.testing.assert_array_equal(quality([0.25, "rest"]), quality([0.25, 0.75]))


def test_a_copy_saved_by_xarray_is_called_what_it_is():
    results_of(study(2)).to_netcdf("copy.h5", engine="h5netcdf")
    message = call("show", "copy.h5", status=2).stderr
    assert "xarray" in message
    assert "damaged" not in message


def test_a_cached_cell_runs_twice():
    sweep = network_sweep(V=20, slots=20000)
    first = driftsweep.run(sweep, "o.h5", cached=True, progress=False)
    again = driftsweep.run(sweep, "o.h5", cached=True, progress=False)
    np.testing.assert_array_equal(first.quality, again.quality)
