"""What happens inside a network: its formats, its queues' peaks, and its shape."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from ..._blocks import largest, seed_mean
from ..._results import model, require, select, select_policy
from ..._verdicts import verdict_numbers
from ...plots import _style as style
from ...plots._marks import draw_interval
from .design import Queue

MOST_LEGEND_ENTRIES = 10
MOST_NAMED_DEVICES = 64
MOST_DRAWN_LINKS = 20000


def _format_names(description: dict[str, Any], count: int) -> list[str]:
    lists = description["format_lists"]
    if len(lists) > 1:
        return [f"format {number}" for number in range(1, count + 1)]
    return [f"data {own['data']}, reward {own['reward']:g}" for own in lists[0]]


def format_mix(
    results: xr.Dataset,
    topology: str | None = None,
    *,
    policy: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """How often a device picks each format, under one policy: by default the first."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    require(one, "format_share", "record.devices")
    policies, one = style.policies_of(one), select_policy(one, policy)
    own_colour = style.policy_style(str(one.policy.values), policies)["color"]
    description = model(one)
    count = max(map(len, description["format_lists"]))
    chosen = seed_mean(one.format_share.sel(format=slice(1, count)))
    shares = 100 * chosen.fillna(0).mean("device").sortby("V").transpose("format", "V")
    colours = 1 - np.linspace(1, 0.25, count)[:, None] * (1 - np.array(to_rgb(own_colour)))
    below = np.zeros(shares.sizes["V"])
    for share, name, colour in zip(
        shares.values, _format_names(description, count), colours, strict=True
    ):
        label = name if count <= MOST_LEGEND_ENTRIES else None
        if share.size > 1:
            ax.fill_between(shares.V, below, below + share, color=colour, linewidth=0, label=label)
        else:
            ax.bar(shares.V, share, bottom=below, color=colour, label=label)
        below = below + share
    verdict = verdict_numbers(one).sortby("V")
    tops = xr.Dataset({"estimate": ("V", below), "verdict": verdict})
    draw_interval(ax, shares.V, tops, {"color": style.GREY, "linestyle": ""})
    ax.margins(x=0 if below.size > 1 else 1)
    ax.set_ylim(0, 1.08 * below.max() or 1)
    ax.set_title(str(one.policy.values), parse_math=False, fontsize="medium")
    return style.finish_against_v(ax, one, "share of a device's slots (%)")


def peaks_against_limits(
    results: xr.Dataset,
    topology: str | None = None,
    *,
    queue: Queue = "input",
    ax: Axes | None = None,
) -> Axes:
    """The longest queue in any seed and device, and the worst case that theory allows."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    for own, line in style.each_policy(one):
        peak = largest(require(own, f"{queue}_peak", "record.devices"), "seed", "device")
        draw_interval(
            ax,
            own.V,
            xr.Dataset({"estimate": peak.variable, "verdict": verdict_numbers(own).variable}),
            line,
        )
        if f"{queue}_limit" in own:
            marker = "_" if own.V.size == 1 else ""
            line.update(label=f"{line['label']} limit", marker=marker, markersize=24)
            limit = largest(own[f"{queue}_limit"], "device")
            line.update(linestyle="--", linewidth=1)
            ax.plot(own.V, limit, **line)
    return style.finish_against_v(ax, one, f"peak {queue} queue (data)", linear=True)


def _draw_links(ax: Axes, places: np.ndarray, links: list[list[int]]) -> None:
    pairs = {(link[0] - 1, link[1] - 1) for link in links}
    one_way = [pair for pair in sorted(pairs) if pair[::-1] not in pairs]
    arrows = one_way if len(places) <= MOST_NAMED_DEVICES and len(one_way) <= 100 else []
    lines = sorted({(min(pair), max(pair)) for pair in pairs.difference(arrows)})
    lines = lines[:: 1 + len(lines) // MOST_DRAWN_LINKS]
    strength = float(np.clip(80 / (len(lines) + 1) * (1 + len(places) / 64), 0.08, 0.7))
    segments = [places[list(line)] for line in lines]
    ax.add_collection(LineCollection(segments, colors=style.GREY, linewidths=0.8, alpha=strength))
    for sender, receiver in arrows:
        arrow = {"arrowstyle": "-|>", "color": style.GREY, "shrinkA": 9, "shrinkB": 9, "lw": 0.8}
        ax.annotate("", tuple(places[receiver]), tuple(places[sender]), arrowprops=arrow)


def network(results: xr.Dataset, topology: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Devices at their positions, or else on a circle. An arrow is a link that goes one way."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    description = model(one)
    count = description["devices"]
    angles = np.pi - 2 * np.pi * np.arange(count) / count
    places = np.array(description.get("positions") or np.c_[np.cos(angles), np.sin(angles)])
    _draw_links(ax, places, description["links"])
    named = count <= MOST_NAMED_DEVICES
    size = (330 if count <= 24 else 170) if named else max(12000 / count, 1)
    fill = "white" if named else style.GREY
    ax.scatter(places[:, 0], places[:, 1], size, fill, edgecolors=style.GREY, zorder=2)
    names = description.get("names", range(1, count + 1))
    for name, (x, y) in zip(names if named else (), places, strict=False):
        text_size = 9 if count <= 24 else 7
        ax.text(
            x, y, str(name), ha="center", va="center_baseline", size=text_size, parse_math=False
        )
    room = 0.08 * (np.ptp(places, axis=0).max() or 1)
    ax.update_datalim([places.min(0) - room, places.max(0) + room])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax
