"""Prints the tables of docs/performance.md. scripts/bench sets it up and runs it."""

import argparse
import platform
import re
import subprocess
import tempfile
from pathlib import Path

import cliffs
import models
import peers
import problems
import timing

PARTS = {
    "peers": peers.main,
    "models": models.main,
    "builds": models.builds,
    "problems": problems.main,
    "awkward": cliffs.awkward,
    "growth": cliffs.growth,
    "sizes": cliffs.sizes,
    "starts": cliffs.starts,
    "theory": cliffs.theory,
    "instances": cliffs.many_instances,
}


def main():
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    wanted = parser.parse_args().parts or PARTS
    if unknown := set(wanted) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{named[1] if named else platform.machine()}, {timing.CORES} cores", flush=True)
    subprocess.run([timing.PROGRAM, "devices"], check=True)
    for part in wanted:
        with tempfile.TemporaryDirectory(dir=timing.ROOT / "build") as scratch:
            PARTS[part](Path(scratch))


if __name__ == "__main__":
    main()
