"""Two policies at equal quality, in each group of replicates."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy import special

from ..._replicates import groups
from .design import best_known_quality, common_quality, least_backlog_interval

TARGET = 0.99


class Range(NamedTuple):
    estimate: float
    low: float
    high: float


@dataclass
class Comparison:
    """Every figure is of the same replicates: those `compared`."""

    label: str
    places: list[int]
    compared: int
    short_of_target: int  # of those, compared at less than the target
    share: float  # of the best known quality
    backlogs: tuple[Range, Range]
    ratio: Range  # of those two


def _over_replicates(ours: np.ndarray, theirs: np.ndarray) -> tuple[Range, Range, Range]:
    """The ratio's interval is by the delta method."""
    quantile = special.stdtrit(ours.size - 1, 0.975) / ours.size**0.5
    ratio = ours.mean() / theirs.mean()
    spreads = (
        (ours, ours.mean()),
        (theirs, theirs.mean()),
        ((ours - ratio * theirs) / theirs.mean(), ratio),
    )
    first, second, third = (
        Range(mean, mean - quantile * own.std(ddof=1), mean + quantile * own.std(ddof=1))
        for own, mean in spreads
    )
    return first, second, third


def _over_seeds(ours: Range, theirs: Range) -> tuple[Range, Range, Range]:
    """As if the two erred apart. Shared draws make them err together, so this is a little wide."""
    ratio = ours.estimate / theirs.estimate
    below = np.hypot(ours.estimate - ours.low, ratio * (theirs.high - theirs.estimate))
    above = np.hypot(ours.high - ours.estimate, ratio * (theirs.estimate - theirs.low))
    return (
        ours,
        theirs,
        Range(ratio, ratio - below / theirs.estimate, ratio + above / theirs.estimate),
    )


def compare_groups(results: xr.Dataset, pair: tuple[str, str]) -> list[Comparison]:
    both = results.sel(policy=list(pair))
    quality = common_quality(both)
    intervals = least_backlog_interval(both, quality).transpose("policy", ...)
    backlogs, lows, highs = (intervals[name].values for name in ("estimate", "low", "high"))
    shares = (quality / best_known_quality(both)[0]).values
    rows = []
    for label, places in groups(results).items():
        kept = [
            place
            for place in places
            if np.isfinite(backlogs[:, place]).all() and backlogs[1, place] > 0
        ]
        if not kept:
            continue
        if len(kept) > 1:
            ours, theirs, ratio = _over_replicates(*backlogs[:, kept])
        else:
            ours, theirs, ratio = _over_seeds(
                *map(Range, *(own[:, kept[0]] for own in (backlogs, lows, highs)))
            )
        short = int((shares[kept] < TARGET - 1e-9).sum())
        rows.append(
            Comparison(label, places, len(kept), short, shares[kept].mean(), (ours, theirs), ratio)
        )
    return rows
