"""Two policies at equal quality, in each group of replicates."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import special

from ..._replicates import groups
from .design import best_known_quality, common_quality, least_backlog

TARGET = 0.99


@dataclass
class Comparison:
    """Every figure is of the same replicates: those `compared`."""

    label: str
    places: list[int]
    compared: int
    short_of_target: int  # of those, compared at less than the target
    share: float  # of the best known quality
    backlogs: tuple[float, float]
    ratio: float  # of those two
    margin: float  # of the ratio over replicates, by the delta method


def compare_groups(results: xr.Dataset, pair: tuple[str, str]) -> list[Comparison]:
    both = results.sel(policy=list(pair))
    quality = common_quality(both)
    backlogs = least_backlog(both, quality).transpose("policy", ...).values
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
        ours, theirs = backlogs[:, kept]
        ratio, margin = ours.mean() / theirs.mean(), np.nan
        if len(kept) > 1:
            error = np.std(ours - ratio * theirs, ddof=1) / len(kept) ** 0.5 / theirs.mean()
            margin = special.stdtrit(len(kept) - 1, 0.975) * error
        short = int((shares[kept] < TARGET - 1e-9).sum())
        rows.append(
            Comparison(
                label,
                places,
                len(kept),
                short,
                shares[kept].mean(),
                (ours.mean(), theirs.mean()),
                ratio,
                margin,
            )
        )
    return rows
