"""A run can be stopped, and its launches stay short, however the cost of a slot changes.

No test here reads a clock: without its guard, each would take hours.
"""

import os
import re
import signal
from itertools import pairwise
from pathlib import Path

import pytest
from model_support import BACKENDS, model_file, model_sweep
from support import assert_same_bits, call, finish, read, run, start, wait_until, write

WORK = "Q = np.log(2 + Q * u)"
CLIFFS = {
    "branch": f"if t > 2000:\n    for i in range(3000):\n        {WORK}",
    "continue": f"if t <= 2000:\n    continue\nfor i in range(3000):\n    {WORK}",
    "break": f"for i in range(3000):\n    if t <= 2000:\n        break\n    {WORK}",
    "while": f"k = 0\nwhile k < (3000 if t > 2000 else 0):\n    k += 1\n    {WORK}",
    "poisson": "Q += sim.poisson(900000 if t > 2000 else 1)",
}


def sweep_of(slot, **keys):
    code = model_file(f"u = sim.uniform()\nsim.record(q=Q)\n{slot}", "Q = 0.0")
    return model_sweep(code, **keys)


# With a layout given, there is no trial before the run.
@pytest.mark.parametrize(
    ("backend", "layout"), [*((own, "single") for own in BACKENDS), ("opencl", "auto")]
)
def test_a_stop_is_answered_in_a_slot_that_never_ends(backend, layout):
    slot = f"while t > 500:\n    for i in range(100000):\n        {WORK}"
    flags = ["-o", "o.h5", f"--backend={backend}", f"--layout={layout}", "--checkpoint-every=1000"]
    # Each instance soon meets the limit on turns, so it takes many to outlast the first report.
    process = start("run", write(sweep_of(slot, slots=10**6, seeds=64)), *flags)
    assert any(line.startswith("progress: ") and "%" in line for line in process.stderr)
    process.send_signal(signal.SIGINT)
    assert "the same command" in finish(process, 75).stderr


@pytest.mark.parametrize("cliff", CLIFFS)
def test_a_device_gives_up_a_launch_that_grows_dear_and_the_results_stand(faults, cliff):
    sweep = sweep_of(CLIFFS[cliff], slots=2300, V=[1], seeds=1, record={"series": 500})
    flags = ["--backend=opencl", "--layout=instance", "--slots-per-launch=20000"]
    said = call("run", write(sweep), "-o", "o.h5", *flags, env=faults(log_slots=1)).stderr
    firsts = [int(slot) for slot in re.findall(r"first: (\d+)", said)]
    assert any(again <= first for first, again in pairwise(firsts[1:])), "none was given up"
    assert "moving to the CPU" not in said
    assert_same_bits(read("o.h5"), run(sweep))


def test_the_cpu_gives_up_such_a_launch_too_and_so_can_still_save_its_work():
    slot = f"if t > 2000000:\n    for i in range(100000):\n        {WORK}"
    sweep = write(sweep_of(slot, slots=10**9, V=[1], seeds=1))
    process = start("run", sweep, "-o", "o.h5", "--backend=native", "--checkpoint-every=2")
    try:
        wait_until(lambda: Path("o.h5.checkpoint/state").exists())
    finally:
        process.send_signal(signal.SIGTERM)
        finish(process, 75)


def test_a_slot_that_is_too_long_for_any_launch_goes_to_the_cpu():
    slot = f"while t > 3:\n    {WORK}\n    {WORK}\n    {WORK}\n    {WORK}"
    sweep = sweep_of(slot, V=[1], seeds=1)
    flags = ["-o", "o.h5", "--backend=opencl", "--layout=instance"]
    said = call("run", write(sweep), *flags, status=1).stderr
    assert "moving to the CPU" in said
    assert "in slot 4: loops took over" in said


@pytest.mark.parametrize("backend", ["native", "auto"])
def test_a_stop_ends_the_compiler_and_leaves_nothing_behind(backend):
    Path("cc.sh").write_text(
        '#!/bin/sh\ncase "$*" in *kernel.c*) ;; *) exec cc "$@";; esac\n'
        'touch "$TMPDIR/litter.s"\nsleep 1000 &\necho $! > started\nmv started child\nwait\n'
    )
    Path("cc.sh").chmod(0o755)
    Path("tmp").mkdir()
    env = {"CC": os.path.abspath("cc.sh"), "TMPDIR": os.path.abspath("tmp")}
    process = start("run", write(sweep_of(WORK)), "-o", "o.h5", "--backend", backend, env=env)
    wait_until(Path("child").exists)
    process.send_signal(signal.SIGINT)
    finish(process, 75)
    status = Path(f"/proc/{Path('child').read_text().strip()}/status")
    wait_until(lambda: not status.exists() or "zombie" in status.read_text())
    assert not list(Path("tmp").iterdir())
