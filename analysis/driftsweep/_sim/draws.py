"""The random streams of docs/model-reference.md, in NumPy."""

import math
import sys
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

import numpy as np

from .places import Place, place_in

SLOT_DRAW, SETUP_DRAW, SLOT_PLACE, SETUP_PLACE = 6, 7, 8, 9
START, VISIT_STEP, PART_STEP = 256, 512, 1 << 24
WORD = 0xFFFFFFFF
NUMBERS_AT_ONCE = 2048


class Stream(NamedTuple):
    """The counter's words but for the slot. With no `second`, that is the element's number."""

    kind: int
    first: int | tuple[int, ...]
    second: int | tuple[int, ...] | None = None


def philox(counter: list[Any], seed: int) -> list[Any]:
    """Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC 2011)."""
    a, b, c, d = np.broadcast_arrays(*(np.asarray(word, dtype=np.uint64) for word in counter))
    mask, half = np.uint64(WORD), np.uint64(32)
    for turn in range(10):
        low = np.uint64((seed + turn * 0x9E3779B9) & WORD)
        high = np.uint64(((seed >> 32) + turn * 0xBB67AE85) & WORD)
        left, right = a * np.uint64(0xD2511F53), c * np.uint64(0xCD9E8D57)
        a, b, c, d = (right >> half) ^ b ^ low, right & mask, (left >> half) ^ d ^ high, left & mask
    return [a, b, c, d]


def stream_key(seed: int, stream: int) -> int:
    return seed ^ (stream * 0x9E3779B97F4A7C15 % 2**64)


_PACKAGE = str(Path(__file__).parents[1])


class Draws:
    def __init__(self, seed: int, model: CodeType | None = None) -> None:
        self.seed = seed
        self.model = model
        self.slot = 0
        self.in_slot = False
        self.made = 0
        self.visits: dict[int, int] = {}
        # These four are for ahead.py.
        self.calls: dict[Any, tuple[int | None, dict[int, Any]]] = {}
        self.last_place: int | None = None
        self.takes_many = False
        self.is_elementwise = True
        self.cursors: dict[Any, tuple[int, Any, Any]] = {}
        self._places: dict[tuple[int, int], tuple[CodeType, Place | None]] = {}
        self._ahead: dict[tuple[Any, int, int], tuple[int, np.ndarray]] = {}
        self._singles: dict[Any, tuple[int, list[float]]] = {}

    def start_slot(self, slot: int) -> None:
        self.slot, self.in_slot, self.made = slot, True, 0
        self.visits.clear()

    def _place_of_caller(self, may_have_number: bool) -> int | None:
        """None for a draw that takes the next number."""
        frame: FrameType = sys._getframe(2)
        law = frame.f_code.co_name
        while frame.f_code.co_filename.startswith(_PACKAGE) and frame.f_back:
            if frame.f_code.co_name != "draw":  # a wrapper
                law = frame.f_code.co_name
            frame = frame.f_back
        key = id(frame.f_code), frame.f_lasti
        if key not in self._places:
            self._places[key] = frame.f_code, place_in(frame, law)
        code, place = self._places[key]
        if may_have_number and (place is None or (place.is_plain and code is self.model)):
            return None
        if place is None:
            raise RuntimeError(
                f"{code.co_filename}:{frame.f_lineno}: a draw is named by its place in the text, "
                "and Python cannot show that here; keep the model in a file, and load it again "
                "after an edit"
            )
        return place.name

    def next_stream(self, may_have_number: bool) -> Stream:
        name = self.last_place = self._place_of_caller(may_have_number)
        if name is None:
            self.made += 1
            return Stream(SLOT_DRAW if self.in_slot else SETUP_DRAW, self.made)
        visit = self.visits.get(name, 0)
        self.visits[name] = visit + 1
        return Stream((SLOT_PLACE if self.in_slot else SETUP_PLACE) + VISIT_STEP * visit, name)

    def _rows(self, stream: Stream, count: int, part: int) -> tuple[int, np.ndarray]:
        """For some slots from about this one. A later visit may seldom come, so it gets fewer."""
        wanted = NUMBERS_AT_ONCE if self.in_slot and stream.kind < 64 * VISIT_STEP else 64
        first = self.slot - self.slot % 4
        blocks = first // 4 + np.arange(1 + wanted // max(4 * count, 4))[:, None]
        second = part * PART_STEP + np.arange(count) if stream.second is None else stream.second
        words = np.stack(philox([stream.first, blocks, second, stream.kind], self.seed), axis=1)
        return first, (words.reshape(4 * len(blocks), count) + 0.5) / 2**32

    def uniforms(self, stream: Stream, shape: tuple[int, ...], part: int = 0) -> Any:
        count = math.prod(shape)
        first, rows = self._ahead.get((stream, count, part), (0, ()))
        if not first <= self.slot < first + len(rows):
            first, rows = self._ahead[stream, count, part] = self._rows(stream, count, part)
        if self.takes_many:
            return np.reshape(rows[self.slot - first :], (len(rows) + first - self.slot, *shape))
        return np.reshape(rows[self.slot - first], shape)

    def uniform(self, stream: Stream) -> Any:
        """The same for one number, without NumPy's overhead."""
        if self.takes_many:
            return self.uniforms(stream, ())
        first, numbers = self._singles.get(stream) or (0, [])
        if not 0 <= self.slot - first < len(numbers):
            first, rows = self._rows(stream, 1, 0)
            numbers = rows.ravel().tolist()
            self._singles[stream] = first, numbers
        return numbers[self.slot - first]
