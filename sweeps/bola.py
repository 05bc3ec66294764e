"""Bitrate adaptation by BOLA (Spiteri, Urgaonkar and Sitaraman, 2016). A slot is one segment."""

import math

import numpy as np
from driftsweep import sim

SECONDS = 3
SIZES = SECONDS * np.array([0.331, 0.688, 1.427, 2.962, 6.0])  # Mb
UTILITIES = np.log(SIZES / SIZES[0])


def bola(V, bandwidth, smoothness=5):
    buffer = 0  # in segments
    previous = -1
    for _ in sim.slots():
        megabits_a_second = sim.sample(bandwidth) * math.exp(sim.normal(0, 0.2))
        buffer = min(buffer, V * (UTILITIES[-1] + smoothness))  # a full buffer waits
        quality = np.argmax((V * (UTILITIES + smoothness) - buffer) / SIZES)
        taken = SIZES[quality] / megabits_a_second / SECONDS
        sim.record(
            utility=UTILITIES[quality],
            buffer=buffer * SECONDS,
            stalled=max(taken - buffer, 0) * SECONDS,
            switches=quality != previous,
        )
        buffer = max(buffer - taken, 0) + 1
        previous = quality
