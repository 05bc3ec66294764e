"""Runs instances of models that do not compile, for host/kinds/model/python.c.

usage: python -m driftsweep._sim.worker JOB.json

Each line of its answer starts with "= ". By the job's task, the rest is:
    survey  a record's name and sizes, from the first slot
    trace   a slot, as JSON; the instance's "number" is how many
    run     an instance's number, its fault and that slot, and if there is none, the sums of each
            whole window, and then each record's totals at the end of each part and of the run
A survey or a trace may end with "! LINE CAUSE". Once JOB.json is gone, no instance starts.
"""

import json
import multiprocessing
import os
import random
import sys
import traceback
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from types import CodeType
from typing import Any, TextIO

import numpy as np

from .instance import Instance, RecordedNanError, SlotsEnded
from .loading import load
from .running import run_instance
from .sources import described

Job = dict[str, Any]

# As `enum fault` in host/compiler/code/code.h.
FAULT_KINDS, RAISED = 16, 14
FAULTS: dict[type, int] = {
    IndexError: 0,
    AssertionError: 1,
    RecordedNanError: 3,
    ZeroDivisionError: 5,
    UnboundLocalError: 7,
    KeyError: 12,
}

# Forked workers inherit the job.
job: Job = {}


def _answer(line: str) -> None:
    answers: TextIO = job["answers"]
    print("=", line, file=answers, flush=True)


def _shown(value: Any) -> Any:
    """As `trace` prints it, or None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_shown(item) for item in value]
    is_number = isinstance(value, int) or (isinstance(value, float) and np.isfinite(value))
    return value if is_number or isinstance(value, str) else None


class _Watched(Instance):
    """Ends early, and may print the model's names at the end of each slot."""

    last_slot = 0

    def slots(self) -> Iterator[int]:
        model = sys._getframe(1)
        for slot in super().slots():
            if slot > self.last_slot:
                raise SlotsEnded
            yield slot
            if job["task"] == "trace":
                names = {name: _shown(value) for name, value in model.f_locals.items()}
                shown = {name: value for name, value in names.items() if value is not None}
                recorded = {name: _shown(value) for name, value in self.recorded.items()}
                _answer(json.dumps({"t": slot} | shown | {"sim.record": recorded}))


def _argument(name: str, given: Any, setting: Job) -> Any:
    if given == "swept" and name in setting:
        return setting[name] if name == "policy" else float.fromhex(setting[name])
    return given if isinstance(given, str) else described(given)


def _run(model: Job, setting: Job, made: list[Instance]) -> None:
    def make(code: CodeType | None) -> Instance:
        kind = Instance if job["task"] == "run" else _Watched
        own = kind(code, setting["slots"], setting["seed"], job["warmup"], job["window"])
        own.part_ends = setting["parts"]
        if isinstance(own, _Watched):
            own.last_slot = max(setting["number"] - 1, 0)
        made.append(own)
        return own

    # For whatever draws in its own way.
    random.seed(setting["seed"])
    np.random.seed(divmod(setting["seed"], 2**32))  # noqa: NPY002
    given = model["description"]["arguments"]
    arguments = {name: _argument(name, value, setting) for name, value in given.items()}
    function = load(model["path"], model["text"], model["description"]["function"])
    run_instance(function, arguments, make)


def _line_of(error: BaseException, path: str) -> int:
    steps = traceback.extract_tb(error.__traceback__)
    return next((step.lineno for step in reversed(steps) if step.filename == path), 0) or 1


def _numbers_of(model: Job, done: Instance) -> list[Any]:
    shapes = {name: tuple(shape) for name, shape in model["records"].items()}
    if shapes != {name: np.shape(totals[0]) for name, totals in done.totals.items()}:
        raise ValueError("the records differ from those of the sweep's first instance")
    if not done.is_over:
        raise ValueError("the loop over slots was left early")
    places = {name: place for place, name in enumerate(done.totals)}
    windows = [sums[places[name]] for sums in done.windows for name in shapes]
    return windows + [
        np.broadcast_to(total, shapes[name])
        for totals in (*done.parts, done.totals)
        for name in shapes
        for total in totals[name]
    ]


def _outcome(model_number: int, setting: Job) -> str | None:
    if not os.path.exists(job["path"]):
        return None
    model = job["models"][model_number]
    made: list[Instance] = []
    try:
        _run(model, setting, made)
        parts = [0, 0, *_numbers_of(model, made[-1])]
    except (Exception, SystemExit) as error:
        slot = made[-1].draws.slot if made and made[-1].draws.in_slot else -1
        kind = FAULTS.get(type(error), RAISED)
        parts = [_line_of(error, model["path"]) * FAULT_KINDS + kind, slot]
    numbers = (float(number).hex() for part in parts for number in np.ravel(part))
    return " ".join([str(setting["number"]), *numbers])


def _run_all() -> None:
    pool = ProcessPoolExecutor(job["processes"], multiprocessing.get_context("fork"))
    try:
        futures = [
            pool.submit(_outcome, number, setting)
            for number, model in enumerate(job["models"])
            for setting in model["instances"]
        ]
        for future in as_completed(futures):
            if line := future.result():
                _answer(line)
    finally:
        pool.shutdown(cancel_futures=True)


def _watch_one() -> None:
    (model,) = job["models"]
    made: list[Instance] = []
    try:
        _run(model, model["instances"][0], made)
        if not made[-1].totals:
            raise ValueError("the model records nothing")
        if not all(name.isidentifier() for name in made[-1].totals):
            raise ValueError("each record's name must be a Python name")
    except (Exception, SystemExit) as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        _answer(f"! {_line_of(error, model['path'])} {cause}")
        return
    for name, totals in made[-1].totals.items() if job["task"] == "survey" else ():
        _answer(" ".join(map(str, [name, *np.shape(totals[0])])))


def main(path: str) -> None:
    job.update(json.loads(Path(path).read_text(encoding="utf-8")), path=path)
    os.environ["MPLBACKEND"] = "Agg"
    warnings.simplefilter("ignore")
    with os.fdopen(os.dup(1), "w", encoding="utf-8") as answers, open(os.devnull, "r+") as nowhere:
        job["answers"] = answers
        # What a model prints goes nowhere, as when it is compiled.
        for descriptor in (0, 1, 2):
            os.dup2(nowhere.fileno(), descriptor)
        try:
            (_run_all if job["task"] == "run" else _watch_one)()
        finally:
            os.dup2(answers.fileno(), 2)


if __name__ == "__main__":
    main(sys.argv[1])
