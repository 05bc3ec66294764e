"""The instance that is running in CPython: its draws, and what it has recorded."""

from collections.abc import Iterator
from contextvars import ContextVar
from types import CodeType
from typing import Any

import numpy as np

from .draws import Draws
from .laws import Visit

# A record's totals, in the order of `enum total` in host/compiler/code/code.h.
SUM, SUM_OF_SUMS, SQUARES, PEAK, FINAL, WINDOW = range(6)
_NUMBERS = (int, float, np.generic)


class SlotsEnded(BaseException):
    """Nothing after the loop over slots is run, as in a compiled model."""


class Instance:
    def __init__(
        self, model: CodeType | None, slot_count: int, seed: int, warmup: int, window: int = 0
    ) -> None:
        self.slot_count, self.warmup, self.window = slot_count, warmup, window
        self.is_over = False
        self.draws = Draws(seed, model)
        self.recorded: dict[str, Any] = {}
        self.totals: dict[str, list[Any]] = {}
        self.windows: list[list[Any]] = []  # [window][record]
        self.part_ends: list[int] = []
        self.parts: list[dict[str, list[Any]]] = []  # the totals at each of those slots

    def slots(self) -> Iterator[int]:
        rows: list[dict[str, Any]] = []
        end = 1
        start_slot, names = self.draws.start_slot, self.totals.keys()
        for slot in range(self.slot_count):
            recorded = self.recorded = {}
            start_slot(slot)
            yield slot
            if slot and recorded.keys() != names:
                raise ValueError(f"slot {slot} records other names than the slot before it")
            rows.append(recorded)
            if slot + 1 == end:
                self._add_rows(rows, end - len(rows))
                rows, end = [], self._next_end(end)
        self.is_over = True
        raise SlotsEnded

    def record(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if name in self.recorded:
                raise ValueError(f"{name!r} is recorded twice in a slot")
            number: Any
            if isinstance(value, _NUMBERS):
                size = number = float(value)
            else:
                number = np.array(value, dtype=float)
                size = np.vdot(number, number)
            if size != size:
                raise RecordedNanError(f"{name!r} is recorded as NaN")
            self.recorded[name] = number

    def _next_end(self, slot: int) -> int:
        """Of the next rows to add at once. None span the end of the warm-up, a part or a window."""
        numbers = sum(np.size(totals[SUM]) for totals in self.totals.values())
        ends = [self.slot_count, self.warmup, slot + min(1024, 1 + 2**20 // (numbers + 1))]
        ends += self.part_ends
        ends.append(self.window and (slot // self.window + 1) * self.window)
        return min((end for end in ends if end > slot), default=0)

    @np.errstate(over="ignore", invalid="ignore")
    def _add_rows(self, rows: list[dict[str, Any]], first: int) -> None:
        for name in rows[0]:
            x = np.array([row[name] for row in rows])
            if first in (0, self.warmup):
                window = self.totals[name][WINDOW] if first else 0.0
                self.totals[name] = [0.0, 0.0, 0.0, x[0], x[0], window]
            total, sums, squares, peak, _, window = self.totals[name]
            rising = _running_sums(total, x)
            self.totals[name] = [
                rising[-1],
                _running_sums(sums, rising)[-1],
                _running_sums(squares, x * x)[-1],
                np.maximum(peak, x.max(axis=0)),
                x[-1],
                _running_sums(window, x)[-1],
            ]
        if first + len(rows) in self.part_ends:
            self.parts.append(dict(self.totals))
        if self.window and (first + len(rows)) % self.window == 0:
            self.windows.append([totals[WINDOW] for totals in self.totals.values()])
            for totals in self.totals.values():
                totals[WINDOW] = 0.0


def _running_sums(start: Any, rows: np.ndarray) -> np.ndarray:
    """In order, as the kernels add."""
    sums: np.ndarray = np.concatenate([start + rows[:1], rows[1:]]).cumsum(axis=0)
    return sums


class RecordedNanError(ValueError):
    pass


running: ContextVar[Instance] = ContextVar("running")


def instance() -> Instance:
    if (found := running.get(None)) is None:
        raise RuntimeError("a model runs in a sweep, or through sim.run(model, slots, ...)")
    return found


def visit(may_have_number: bool = False) -> Visit:
    """To the draw that the model is making."""
    draws = instance().draws
    return Visit(draws, draws.next_stream(may_have_number))
