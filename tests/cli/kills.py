"""Kills runs of each kind at random moments, across backends and shards. usage: kills.py COUNT"""

import os
import random
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))
from support import (
    SWEEPS,
    assert_same_bits,
    call,
    problem_sweep,
    read,
    rich_sweep,
    run,
    start,
    write,
)

MODEL = {"code": str(SWEEPS / "downlink.py")}
KINDS = [
    rich_sweep(slots=6000),
    problem_sweep(slots=20000, policy=["quadratic", "proximal"]),
    {
        "slots": 40000,
        "seeds": 4,
        "V": [0, 20, 90],
        "record": {"series": 700},
        "models": {"m": MODEL},
    },
]
# With each, the seconds within which it is killed.
BACKENDS = [("native", 0.1)] * 6 + [("reference", 0.1)] * 3 + [("opencl", 0.5)]
HALTING = ["--checkpoint-every", 0, "--slots-per-launch", 1500, "--batch-memory", 0.03]


def kill_until_done(output, chance, *flags):
    kills = 0
    while not Path(output).exists():
        backend, seconds = chance.choice(BACKENDS)
        words = ["run", "sweep.yaml", "-o", output, "--backend", backend, *HALTING, *flags]
        with start(*words) as process:
            time.sleep(chance.uniform(0, seconds) * (1 + kills / 20))
            process.kill()
            errors = process.communicate()[1]
        assert process.returncode in (0, -9), errors
        kills += process.returncode != 0
    return kills


def main(wanted):
    chance, kills, home = random.Random(), [0] * len(KINDS), os.getcwd()
    while sum(kills) < wanted:
        kind = kills.index(min(kills))
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            expected = run(write(KINDS[kind]))
            count = chance.randint(1, 3)
            for index in range(count):
                kills[kind] += kill_until_done(f"{index}.h5", chance, f"--shard={index}/{count}")
            call("merge", "-o", "all.h5", *(f"{index}.h5" for index in range(count)))
            assert_same_bits(read("all.h5"), expected)
            os.chdir(home)
    print(f"no bit changed in {kills} kills of networks, linear programs and models")


if __name__ == "__main__":
    main(int(sys.argv[1]))
