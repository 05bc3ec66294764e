"""The random streams of docs/model-reference.md, in NumPy."""

import math
from typing import Any, NamedTuple

import numpy as np

SLOT_DRAW, SETUP_DRAW, START = 6, 7, 256
WORD = 0xFFFFFFFF
NUMBERS_AT_ONCE = 1024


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


class Draws:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.slot = 0
        self.kind = SETUP_DRAW
        self.made = 0
        self.cursors: dict[Any, tuple[int, Any, Any]] = {}
        self._ahead: dict[tuple[Stream, int], tuple[int, np.ndarray]] = {}

    def start_slot(self, slot: int) -> None:
        self.slot, self.kind, self.made = slot, SLOT_DRAW, 0

    def next_stream(self) -> Stream:
        self.made += 1
        return Stream(self.kind, self.made)

    def uniforms(self, stream: Stream, shape: tuple[int, ...]) -> Any:
        count = math.prod(shape)
        first, rows = self._ahead.get((stream, count), (0, np.empty(0)))
        if not first <= self.slot < first + len(rows):
            first = self.slot - self.slot % 4
            blocks = first // 4 + np.arange(1 + NUMBERS_AT_ONCE // max(4 * count, 4))[:, None]
            second = np.arange(count) if stream.second is None else stream.second
            words = np.stack(philox([stream.first, blocks, second, stream.kind], self.seed), axis=1)
            rows = (words.reshape(4 * len(blocks), count) + 0.5) / 2**32
            self._ahead[stream, count] = first, rows
        return rows[self.slot - first].reshape(shape)


def poisson_quantile(mean: float, u: float) -> int:
    """What lies more than 8 deviations below a large mean is under 1e-15, and is left out."""
    k, term = 0, math.exp(-mean)
    if mean >= 200:
        k = math.floor(mean - 8 * math.sqrt(mean))
        stirling = 0.5 * math.log(2 * math.pi * k) + (1 / 12 - 1 / 360 / k**2) / k
        term = math.exp(k * math.log1p((mean - k) / k) - (mean - k) - stirling)
    total = term
    while total < u and k < 2 * mean + 100:
        k += 1
        term *= mean / k
        total += term
    return k
