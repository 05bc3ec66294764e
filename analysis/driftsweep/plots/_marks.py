"""Means with their intervals. Unsettled ones are hollow, and leave the scales to the others."""

from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

MOST_MARKERS = 64
INWARD = {"^": (0, -1), "v": (0, 1), ">": (-1, 0), "<": (1, 0)}
HOLLOW: dict[str, Any] = {"markerfacecolor": "none", "markeredgewidth": 0.8}


@dataclass
class Drawn:
    """The points on one axes, as rows of x and y."""

    settled: list[np.ndarray] = field(default_factory=list)
    unsettled: list[np.ndarray] = field(default_factory=list)


_drawn: "WeakKeyDictionary[Axes, Drawn]" = WeakKeyDictionary()


def drawn_on(ax: Axes) -> Drawn:
    return _drawn.setdefault(ax, Drawn())


def _finite(parts: list[np.ndarray]) -> np.ndarray:
    points = np.concatenate([np.empty((0, 2)), *parts])
    finite: np.ndarray = points[np.isfinite(points).all(1)]
    return finite


def scaling_points(ax: Axes) -> np.ndarray:
    """The settled ones, of every axes that shares its scale. With none, the unsettled must do."""
    group = [drawn_on(own) for own in ax.get_shared_y_axes().get_siblings(ax)]
    settled = _finite([part for own in group for part in own.settled])
    return settled if settled.size else _finite([part for own in group for part in own.unsettled])


def has_unsettled(ax: Axes) -> bool:
    return bool(_finite(drawn_on(ax).unsettled).size)


def has_points_off_the_scale(ax: Axes) -> bool:
    unsettled = _finite(drawn_on(ax).unsettled)
    low, high = np.sort([ax.get_xlim(), ax.get_ylim()]).T
    return bool(((unsettled < low) | (unsettled > high)).any())


class _OffTheScale(Line2D):
    """Arrowheads at the edge for points beyond it, wherever the limits are when it is drawn."""

    def __init__(self, points: np.ndarray, row: int, **style: Any) -> None:
        """Each line has a row of its own, further in, so that none hides another."""
        super().__init__([], [], linestyle="", clip_on=False, in_layout=False, **style)
        self.points, self.inches_in = points, (4 + 6 * (row % 4)) / 72

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        low, high = np.sort([self.axes.get_xlim(), self.axes.get_ylim()]).T
        above, below = (self.points > high).T, (self.points < low).T
        is_level = ~above[1] & ~below[1]
        sides = {"^": above[1], "v": below[1], ">": above[0] & is_level, "<": below[0] & is_level}
        for marker, beyond in sides.items():
            x, y = self.inches_in * np.array(INWARD[marker])
            self.set_transform(
                self.axes.transData + ScaledTranslation(x, y, self.axes.figure.dpi_scale_trans)
            )
            self.set_marker(marker)
            self.set_data(np.clip(self.points[beyond], low, high).T)
            super().draw(renderer)
        self.set_data([], [])


def _draw_unsettled(
    ax: Axes, points: np.ndarray, is_unsettled: np.ndarray, line: dict[str, Any]
) -> None:
    """`add_artist`, unlike `plot`, leaves the limits alone."""
    places = np.flatnonzero(is_unsettled)
    places = places[:: -(-places.size // 12)] if places.size > MOST_MARKERS // 2 else places
    style: dict[str, Any] = HOLLOW | {"color": line["color"], "markersize": 4.5}
    dotted: dict[str, Any] = {
        "linestyle": "" if line.get("linestyle") == "" else ":",
        "linewidth": 0.9,
    }
    marker = line.get("marker") or "o"
    ax.add_artist(
        Line2D(
            points[:, 0], points[:, 1], marker=marker, markevery=places.tolist(), **style | dotted
        )
    )
    row = sum(isinstance(own, _OffTheScale) for own in ax.lines)
    ax.add_artist(_OffTheScale(points[places], row, zorder=3, **style))


def draw_interval(ax: Axes, x: xr.DataArray, interval: xr.Dataset, line: dict[str, Any]) -> None:
    """`interval` has `estimate`, and may have `low`, `high` and the number of a `verdict`."""
    places, means = np.ravel(x), np.ravel(interval.estimate)
    low, high = (np.ravel(interval.get(end, means * np.nan)) for end in ("low", "high"))
    is_unsettled = np.ravel(interval.get("verdict", np.zeros(means.size))) > 0
    ax.xaxis.update_units(places)
    points = np.c_[ax.xaxis.convert_units(places), means].astype(float)
    drawn_on(ax).settled.append(points[~is_unsettled])
    drawn_on(ax).unsettled.append(points[is_unsettled])
    if is_unsettled.any():
        _draw_unsettled(ax, points, is_unsettled, line)
    means, low, high = (np.where(is_unsettled, np.nan, own) for own in (means, low, high))
    if places.size > MOST_MARKERS:
        ax.plot(places, means, **line)
        shade(ax, places, low, high, line["color"])
    else:
        bars = [means - low, high - means] if np.isfinite(high).any() else None
        ax.errorbar(places, means, bars, **line)


def shade(ax: Axes, x: Any, low: Any, high: Any, colour: str) -> None:
    ax.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)


def fit_limits(ax: Axes, x_is_axis: bool) -> None:
    """Every value of an axis stays in view, even if its rows are unsettled."""
    if not has_unsettled(ax):
        return
    if x_is_axis:
        ax.update_datalim(_finite(drawn_on(ax).unsettled), updatey=False)
    ax.update_datalim(scaling_points(ax))
    ax.autoscale_view()
