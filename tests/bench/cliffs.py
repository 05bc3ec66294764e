"""What awkward sweeps cost, how cost grows, and how long it takes to start."""

import functools
import json
import os
import tempfile

import numpy as np
import timing
from timing import BACKENDS

RING = timing.HERE / "workloads/ring.yaml"
BURSTY = "{rates: [0, 20], transition: [[0.9, 0.1], [0.2, 0.8]]}"
LARGE = timing.HERE / "workloads/large.yaml"
ONE_V = ["V=800", "seeds=1", "record.theory=false"]
# Each takes a few seconds, so that starting and writing do not decide it.
AWKWARD = {
    "`ring` as it is": (RING, ["slots=1.5e5"]),
    "10 V x 2 policies x 20 seeds": (RING, ["V.count=10", "seeds=20", "slots=9e5"]),
    "5 V x 2 policies x 10 seeds": (RING, ["V.count=5", "seeds=10", "slots=3e6"]),
    "`large`": (LARGE, []),
    "`at_most: 4` uplinks": (
        RING,
        ["topologies.ring.uplink_access={at_most: 4}", "record.theory=false", "slots=6e4"],
    ),
    "1,024 devices, 1 V x 2 policies x 1 seed": (
        RING,
        [*ONE_V, "topologies.ring.devices=1024", "slots=7e5"],
    ),
    "the same, linked at random by distance": (
        LARGE,
        [*ONE_V, "topologies.grid.links={geometric: 0.036, seed: 1}"],
    ),
    "1 V x 2 policies x 512 seeds": (RING, ["V=800", "seeds=512", "slots=1e5"]),
    "1 V x 2 policies x 1 seed": (RING, [*ONE_V, "slots=1e7"]),
    "V too large for 16 bits": (RING, ["V={from: 20000, to: 40000, count: 64}"]),
    "`series: 500`": (RING, ["record.series=500", "slots=1e5"]),
    "Markov uplinks": (RING, [f"topologies.ring.uplink={BURSTY}", "slots=1e5"]),
}


def _settings(changes):
    return [f"--set={change}" for change in ("slots=50000", *changes)]


def awkward(scratch):
    cases = {name: (sweep, _settings(changes)) for name, (sweep, changes) in AWKWARD.items()}
    cases["`--slots-per-launch 1`"] = RING, [*_settings(["slots=5000"]), "--slots-per-launch=1"]
    output = scratch / "out.h5"

    def pace(sweep, flags, backend):
        seconds = timing.run_once(sweep, output, *flags, backend=backend).seconds
        return seconds / timing.device_slots(output) * 1e9

    paces = timing.race(
        **{
            f"{name} {backend}": functools.partial(pace, *case, backend)
            for name, case in cases.items()
            for backend in BACKENDS
        }
    )
    timing.start_table("10^9 device-slots a second.", "sweep", *BACKENDS, "native / `ring`")
    for name in cases:
        share = paces["`ring` as it is native"] / paces[f"{name} native"]
        rates = (f"{1 / paces[f'{name} {backend}']:.2f}" for backend in BACKENDS)
        timing.print_row(name, *rates, f"{share:.0%}")


def growth(scratch):
    timing.start_table("`ring` on native, ten times larger.", "sweep", "seconds", "MiB")
    for name, changes in {
        "4,096 instances, 16 devices, 20,000 slots": [],
        "10 x the instances": ["seeds=320"],
        "10 x the slots": ["slots=200000"],
        "10 x the devices": ["topologies.ring.devices=160"],
    }.items():
        cost = timing.run_best(RING, scratch / "out.h5", *_settings(["slots=20000", *changes]))
        timing.print_row(name, f"{cost.seconds:.2f}", f"{cost.mebibytes:.0f}")


def _network(devices=100, classes=3, reach=0.12, rows=100_000):
    formats = [{"data": 100, "reward": 20}, {"data": 10, "reward": 10}]
    events = [
        {
            "probability": 0.3 / classes,
            "formats": [one | {"reward": one["reward"] + k} for one in formats],
        }
        for k in range(classes)
    ]
    uplink = {"cycle": [{"trace": "trace.txt"}, {"rates": [0, 5], "p": [0.8, 0.2]}]}
    links = {"geometric": reach * (100 / devices) ** 0.5, "seed": 1}
    graph = {"devices": devices, "events": events, "uplink": uplink, "links": links, "relay": 5}
    return {"seeds": 4, "topologies": {"t": graph}}, rows


def _problem(size):
    chance = np.random.default_rng(1)
    matrix = chance.random((size, size)) * (chance.random((size, size)) < 5 / size)
    problem = {"maximize": [1] * size, "A": matrix.round(3).tolist(), "b": [1] * size, "x_max": 10}
    return {"problems": {"p": problem}}, 1


def sizes(scratch):
    timing.start_table("16 V for 10,000 slots, with theory.", "sweep", "seconds", "MiB")
    for name, (sweep, rows) in {
        "100 devices, about 4 links each, 3 classes, a trace of 10⁵ rows": _network(),
        "10 x the devices": _network(devices=1000),
        "10 x the links": _network(reach=0.43),
        "10 x the classes": _network(classes=30),
        "10 x the rows": _network(rows=10**6),
        "a linear program of 100 x 100, with 5 entries a row": _problem(100),
        "10 x its rows and columns": _problem(1000),
    }.items():
        np.savetxt(scratch / "trace.txt", np.arange(rows) * 7 % 20, "%d")
        axes = {"slots": 10_000, "V": {"from": 10, "to": 1000, "count": 16}}
        (scratch / "sweep.json").write_text(json.dumps(sweep | axes))
        cost = timing.run_once(scratch / "sweep.json", scratch / "out.h5")
        timing.print_row(name, f"{cost.seconds:.2f}", f"{cost.mebibytes:.0f}")


def starts(scratch):
    timing.start_table("Sweeps of 100 slots, from start to exit.", "sweep", "seconds")
    output = scratch / "out.h5"
    tiny = (timing.HERE / "workloads/pair.yaml", output, "--set=slots=100", "--set=seeds=1")
    for backend in BACKENDS:
        cost = timing.run_best(*tiny, backend=backend)
        timing.print_row(f"1 topology, {backend}", f"{cost.seconds:.2f}")
    many = (timing.HERE / "workloads/graphs.yaml", output, "--set=slots=100")
    for name, words in {"1 topology": tiny, "512 topologies": many}.items():
        caches = ("POCL_CACHE_DIR", "CUDA_CACHE_PATH", "XDG_CACHE_HOME")
        cold = os.environ | dict.fromkeys(caches, tempfile.mkdtemp(dir=scratch))
        cost = timing.run_once(*words, backend="opencl", env=cold)
        timing.print_row(f"{name}, opencl with no kernel cache", f"{cost.seconds:.2f}")


def theory(scratch):
    timing.start_table("Seconds for the shipped sweeps.", "sweep", "with theory", "without")
    for sweep in sorted(timing.ROOT.glob("sweeps/*.yaml")):
        off = ["--set=record.theory=false", "--set=slack=null"]
        costs = [timing.run_best(sweep, scratch / "out.h5", *flags) for flags in ([], off)]
        timing.print_row(f"`{sweep.name}`", *(f"{cost.seconds:.2f}" for cost in costs))


def many_instances(scratch):
    timing.start_table(
        "`pair` for 100 slots: seconds, and peak MiB.",
        "instances",
        "run",
        "merge of 4 shards",
        "report",
    )
    whole, sweep = scratch / "out.h5", timing.HERE / "workloads/pair.yaml"
    shards = [scratch / f"shard-{index}.h5" for index in range(4)]
    for count in (10**6, 10**7):
        flags = ["--set=slots=100", "--set=V.count=50", f"--set=seeds={count // 100}"]
        costs = [timing.run_once(sweep, whole, *flags)]
        whole.unlink()
        for index, shard in enumerate(shards):
            timing.run_once(sweep, shard, *flags, f"--shard={index}/4")
        costs.append(timing.measure(timing.PROGRAM, "merge", "-o", whole, *shards))
        costs.append(timing.measure("driftsweep-report", whole, "-o", scratch / "report"))
        timing.print_row(
            f"{count:,}", *(f"{c.seconds:.1f} s, {c.mebibytes:.0f} MiB" for c in costs)
        )
