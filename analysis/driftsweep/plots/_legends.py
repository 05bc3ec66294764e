"""Legends, which stand above the axes and so cover nothing."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation

Entry = tuple[Any, str]  # a handle and its label
_STYLE: dict[str, Any] = {
    "fontsize": "small",
    "frameon": False,
    "columnspacing": 1.2,
    "handletextpad": 0.5,
}


def _columns(entries: Sequence[Entry], inches: float) -> int:
    letter = 0.46 * rcParams["font.size"] / 72
    for columns in range(len(entries), 1, -1):
        rows = -(-len(entries) // columns)
        widths = [
            max(len(label) for _, label in entries[i : i + rows]) + 7
            for i in range(0, len(entries), rows)
        ]
        if sum(widths) * letter <= inches:
            return len(widths)
    return 1


def _name(legend: Legend, entries: Sequence[Entry]) -> None:
    """Matplotlib would leave out a label that starts with _, and parse one that has a $."""
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=label, parse_math=False)


def put_above(ax: Axes, entries: Sequence[Entry]) -> None:
    """Give the axes any title first."""
    if not entries:
        return
    title_inches = 1.6 * float(ax.title.get_fontsize()) / 72 if ax.get_title() else 0
    legend = ax.legend(
        [handle for handle, _ in entries],
        [""] * len(entries),
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        bbox_transform=ax.transAxes + ScaledTranslation(0, title_inches, ax.figure.dpi_scale_trans),
        ncols=_columns(entries, ax.bbox.width / ax.figure.dpi),
        borderaxespad=0.1,
        **_STYLE,
    )
    _name(legend, entries)


def share(figure: Figure, grid: Iterable[Axes]) -> None:
    """Replaces the legends of a figure's panels by one, unless a label means two things in them."""
    legends = [legend for ax in grid if (legend := ax.get_legend())]
    found: dict[str, Any] = {}
    for legend in legends:
        for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=True):
            if _colour(found.setdefault(text.get_text(), handle)) != _colour(handle):
                return
    for legend in legends:
        legend.remove()
    if entries := [(handle, label) for label, handle in found.items()]:
        columns = _columns(entries, figure.bbox.width / figure.dpi)
        where: Any = "outside upper center"
        _name(
            figure.legend(
                list(found.values()), [""] * len(entries), loc=where, ncols=columns, **_STYLE
            ),
            entries,
        )


def _colour(handle: Any) -> str:
    return str(handle.get_color() if hasattr(handle, "get_color") else handle.get_facecolor())
