"""Runs the driftsweep program. It has a process of its own, so its HDF5 never meets h5py's."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from . import _results
from ._errors import BadInputError, DriftsweepError, SweepWarning
from ._kinds.model.functions import FunctionFiles
from ._plain import plain

BAD_INPUT = 2


def _find_program() -> str:
    user_scheme = sysconfig.get_preferred_scheme("user")
    folders = [sysconfig.get_path("scripts"), sysconfig.get_path("scripts", user_scheme)]
    search = os.pathsep.join([*folders, os.environ.get("PATH", "")])
    program = os.environ.get("DRIFTSWEEP_PROGRAM") or shutil.which("driftsweep", path=search)
    if not program:
        raise DriftsweepError("the driftsweep program was not found; set DRIFTSWEEP_PROGRAM")
    return program


def _flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        value = plain(given)
        if name == "set" and value is not None:
            flags += [f"--set={k}={json.dumps(v, ensure_ascii=False)}" for k, v in value.items()]
        elif isinstance(value, list):
            flags.append(f"{flag}={','.join(map(str, value))}")
        elif value is not None and value is not False:
            flags.append(flag if value is True else f"{flag}={value}")
    return flags


class _Messages:
    """Redraws one line for progress, and sorts the program's other messages."""

    def __init__(self, shown: bool) -> None:
        self.shown = shown
        self.width = 0
        self.warnings: list[str] = []
        self.others: list[str] = []

    def take(self, lines: Iterable[str]) -> None:
        for line in map(str.rstrip, lines):
            if line.startswith("warning: "):
                self.warnings.append(line.removeprefix("warning: "))
            elif line.startswith("    ") and self.warnings and not self.others:
                self.warnings[-1] += f"\n{line}"
            elif line.startswith(
                ("progress: ", "backend ", "kept ", "resuming ", "reused ", "wrote ")
            ):
                self._show(line)
            else:
                self.others.append(line)

    def _show(self, line: str) -> None:
        passing = line.startswith("progress: ")
        if self.shown:
            print(
                line.ljust(self.width), end="\r" if passing else "\n", file=sys.stderr, flush=True
            )
        self.width = len(line) if passing else 0


def _converse(command: list[str], text: str, messages: _Messages) -> int:
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command,
        stdin=pipe,
        stdout=subprocess.DEVNULL,
        stderr=pipe,
        encoding="utf-8",
        errors="replace",
        env={"DRIFTSWEEP_PYTHON": sys.executable} | dict(os.environ),
    ) as process:
        assert process.stdin
        assert process.stderr
        try:
            with contextlib.suppress(BrokenPipeError), process.stdin:
                process.stdin.write(text)
            messages.take(process.stderr)
        except BaseException:
            # A notebook interrupts only Python, and the program needs time for its checkpoint.
            process.send_signal(signal.SIGTERM)
            messages.take(process.stderr)
            process.wait()
            print(*messages.others, sep="\n", file=sys.stderr)
            raise
    return process.returncode


def _quote_line(message: str, text: str) -> str:
    """A dict has no lines that its author can see, so this shows the one that is meant."""
    lines = ["", *text.split("\n")]
    return re.sub(r"<stdin>:(\d+)", lambda at: f"at `{lines[int(at[1])].strip(' ,')}`", message)


def run(
    sweep: str | os.PathLike[str] | Mapping[str, Any],
    output: str | os.PathLike[str],
    *,
    progress: bool = True,
    **options: Any,
) -> xr.Dataset:
    """Runs a sweep file, or a dict with the same keys, and opens the results.

    In a dict, a model's `code` may be the function itself.

    Options are those of `driftsweep run`, as in `force=True`, `backend="native"` or
    `set={"slots": 1000}`. An interrupt saves a checkpoint, and the same call resumes from it.
    """
    output = Path(output).expanduser()
    messages = _Messages(progress)
    with tempfile.TemporaryDirectory() as folder:
        files = FunctionFiles(Path(folder))
        if isinstance(sweep, Mapping):
            written = plain(files.replace_functions(sweep))
            name, text = "-", json.dumps(written, ensure_ascii=False, indent=0)
        else:
            name, text = str(Path(sweep).expanduser()), ""
        command = [_find_program(), "run", f"--output={output}", *_flags(options), "--", name]
        status = _converse(command, text, messages)
    for warning in messages.warnings:
        warnings.warn(files.cite_functions(_quote_line(warning, text)), SweepWarning, stacklevel=2)
    if status:
        message = files.cite_functions(_quote_line("\n".join(messages.others), text))
        error = BadInputError if status == BAD_INPUT else DriftsweepError
        raise error(message or f"driftsweep ended with status {status}")
    return _results.open(output, verify=False)


def warnings_of_show(path: Path) -> list[str]:
    messages = _Messages(shown=False)
    try:
        status = _converse([_find_program(), "show", "--", str(path)], "", messages)
    except (DriftsweepError, OSError) as error:
        return [f"The warnings of `driftsweep show` are missing here: {error}."]
    return messages.warnings + messages.others * bool(status)
