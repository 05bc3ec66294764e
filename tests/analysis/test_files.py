"""Opening, unstacking and running from Python."""

import os
import pickle
import shutil
import signal
import threading
from pathlib import Path

import driftsweep
import h5py
import numpy as np
import pytest
from driftsweep import report
from support import (
    FORMATS,
    assert_same_bits,
    call,
    network_sweep,
    problem_sweep,
    read,
    run,
    topology,
    wait_until,
    write,
)

LONG = {"slots": 30000, "warmup": 3000}


def test_open_is_lazy():
    run(network_sweep())
    with driftsweep.open("out.h5") as results:
        assert not results.format_share.variable._in_memory
        assert results.quality.dims == ("topology", "policy", "V", "seed")
        assert driftsweep.model(results)["max_to_uplink"] == [20, 10]


def test_bad_files_get_a_clear_error():
    run(network_sweep())
    whole = Path("out.h5").read_bytes()
    with h5py.File("foreign.h5", "w") as file:
        file["x"] = 1
    with h5py.File(write(whole[:-24], "newer.h5"), "r+") as file:
        file.attrs.modify("format_version", 2)
    for path, cause in {
        "sweep.yaml": "not a driftsweep results file",
        "foreign.h5": "not a driftsweep results file",
        "newer.h5": "format version 2, newer",
        write(b"", "empty.h5"): "not a driftsweep results file",
        write(whole[:-5000], "cut.h5"): "damaged or cut short",
        write(whole[:9000] + bytes([whole[9000] ^ 1]) + whole[9001:], "flip.h5"): "damaged",
    }.items():
        with pytest.raises(driftsweep.BadInputError, match=cause):
            driftsweep.open(path)
    with pytest.raises(FileNotFoundError):
        driftsweep.open("absent.h5")


def test_a_shard_is_opened_with_a_warning():
    run(network_sweep(), "--shard", "0/3")
    with pytest.warns(driftsweep.SweepWarning, match="one shard"):
        assert driftsweep.open("out.h5").quality.count() == 4


@pytest.mark.filterwarnings("ignore:the grid of V is too coarse")
def test_unstack():
    events = [{"probability": "$theta", "formats": FORMATS}]
    topologies = {"a[1]": topology(events=events, links="$shape"), "b": topology(links="$shape")}
    run(
        network_sweep(
            vary={"theta": [0.4, 0.2, 0.3], "shape": ["line", "none"]}, topologies=topologies
        )
    )
    flat = driftsweep.open("out.h5")
    grid = driftsweep.unstack(flat)
    assert grid.quality.dims == ("topology", "theta", "shape", "policy", "V", "seed")
    assert grid.topology.values.tolist() == ["a[1]", "b"]
    assert grid.theta.values.tolist() == [0.4, 0.2, 0.3]
    one = grid.sel(topology="a[1]", theta=0.2, shape="none")
    assert one.label == "a[1][theta=0.2,shape=none]"
    assert (one.backlog.values == flat.backlog.sel(topology=one.label.item()).values).all()
    assert grid.optimum.sel(topology="b", shape="none").values == pytest.approx([5.75] * 3)
    assert driftsweep.choose_v(grid, 0.5).backlog.dims == ("topology", "theta", "shape", "policy")


def test_run_takes_numpy_values_and_paths(capsys):
    write("4\n12\n", "rates.txt")
    expected = run(network_sweep(topologies={"é": topology(relay={"trace": "rates.txt"})}, **LONG))
    numeric = topology(devices=np.int64(2), relay={"trace": Path("rates.txt")})
    numeric["uplink"]["cycle"][0]["p"] = np.array([0.1, 0.3, 0.6], np.float32)
    sweep = network_sweep(V=np.array([20.0, 300.0]), seeds=range(3), topologies={"é": numeric})
    results = driftsweep.run(sweep, "a.h5", threads=1, set=LONG)
    assert results.sizes["seed"] == 3
    assert_same_bits(read("a.h5"), expected)
    assert "wrote a.h5" in capsys.readouterr().err
    driftsweep.run("sweep.yaml", "b.h5", progress=False)
    assert_same_bits(read("b.h5"), expected)
    assert not capsys.readouterr().err


def test_run_raises_and_warns_as_the_program_does():
    with pytest.raises(driftsweep.BadInputError, match=r"at `\"seed\": 3`: .*did you mean 'seeds'"):
        driftsweep.run(network_sweep(seeds=None, seed=3), "out.h5")
    with pytest.raises(driftsweep.DriftsweepError, match="cannot write"):
        driftsweep.run(network_sweep(), "absent/out.h5")
    with pytest.warns(driftsweep.SweepWarning, match="too short for 2 of 4"):
        results = driftsweep.run(network_sweep(V=[20, 9000], **{"slots": 8000}), "out.h5")
    assert driftsweep.unsettled(results).sum() == 2
    with pytest.raises(driftsweep.BadInputError, match="exists"):
        driftsweep.run(network_sweep(), "out.h5")


def test_an_interrupt_leaves_a_checkpoint():
    def interrupt():
        wait_until(Path("out.h5.checkpoint/journal").exists)
        os.kill(os.getpid(), signal.SIGALRM)

    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        driftsweep.run(network_sweep(slots=10**10), "out.h5")
    signal.signal(signal.SIGALRM, previous)
    assert Path("out.h5.checkpoint/state").exists()


@pytest.mark.parametrize("kept_in_memory", [True, False])
def test_results_never_show_another_files_numbers(monkeypatch, kept_in_memory):
    if not kept_in_memory:
        monkeypatch.setattr(driftsweep._source, "MOST_BYTES_KEPT", 0)
    expected = run(network_sweep(V=10))["backlog"]
    closed, copied_over, kept = (driftsweep.open(shutil.copy("out.h5", f"{n}.h5")) for n in "abc")
    kept.close()
    os.mkdir("elsewhere")
    with monkeypatch.context() as moved:
        moved.chdir("elsewhere")
        run(network_sweep(V=200), output="c.h5")
        assert (pickle.loads(pickle.dumps(kept)).backlog.values == expected).all()
    closed.close()
    driftsweep.run(network_sweep(V=20), "a.h5", force=True, progress=False)
    shutil.copy("a.h5", "b.h5")
    for results in (closed, copied_over):
        if kept_in_memory:
            assert (results.backlog.values == expected).all()
        else:
            with pytest.raises(driftsweep.DriftsweepError, match="was replaced"):
                results.backlog.load()


@pytest.mark.parametrize("kind", ["network", "program"])
def test_a_vary_axis_may_have_any_name(kind):
    names = [
        "quality",
        "topology",
        "objective",
        "problem",
        "seed",
        "device",
        "label",
        "low",
        "best",
    ]
    uses = [f"${name}" for name in names]
    if kind == "network":
        sweep = network_sweep(topologies={"t": topology(devices=len(uses), uplink=uses)})
    else:
        problem = {"maximize": uses, "A": [[1] * len(uses)], "b": [4], "x_max": 5}
        sweep = problem_sweep(problems={"p": problem}, V=[10, 20], record={})
    run(sweep | {"vary": {name: [3] for name in names} | {"quality": [1, 2, 3, 4, 5]}})
    assert "quadratic" in call("show", "out.h5").stdout
    assert len(call("show", "out.h5", "--csv").stdout.splitlines()) > 20
    assert report.main(["out.h5", "-o", "report"]) == 0
    results = driftsweep.open("out.h5")
    assert results.attrs["kind"] == kind
    assert driftsweep.mean_interval(driftsweep.gap(results)).estimate.notnull().all()
    assert driftsweep.gap(driftsweep.unstack(results)).notnull().all()

    # As the first files of this format version were.
    with h5py.File(write(Path("out.h5").read_bytes()[:-24], "old.h5"), "r+") as file:
        del file.attrs["kind"]
    assert driftsweep.open("old.h5").attrs["kind"] == kind
    assert call("show", "old.h5").stdout == call("show", "out.h5").stdout
