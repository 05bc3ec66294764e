"""Saves a figure, sized for one or both columns of a journal's page."""

from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from .._report_parts import Chart
from ..plots import _legends, _style

COLUMN, PAGE = 3.5, 7.16  # inches, as in IEEE journals
SETTINGS: Any = {
    "font.size": 8,
    "lines.linewidth": 1.2,
    "axes.linewidth": 0.6,
    "pdf.fonttype": 42,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


def save(chart: Chart, folder: Path) -> bytes:
    """Writes the PNG and the PDF, and gives the PNG."""
    count = len(chart.panels)
    rows, columns = (2, 2) if count == 4 else (-(-count // 3), min(count, 3))
    with rc_context(SETTINGS):
        figure = Figure(
            figsize=(COLUMN if count == 1 else PAGE, 0.3 + (2.1 if columns == 3 else 2.4) * rows),
            layout="constrained",
        )
        grid = figure.subplots(
            rows, columns, squeeze=False, sharex=chart.shares_y, sharey=chart.shares_y
        )
        for spare in grid.flat[count:]:
            spare.remove()
        for ax, panel in zip(grid.flat, chart.panels, strict=False):
            panel(ax=ax)
        _style.match_scales(figure.axes)
        for ax in grid.flat[:count]:
            if (
                not ax.get_subplotspec().is_first_col()
                and ax.get_ylabel() == grid[0, 0].get_ylabel()
            ):
                ax.set_ylabel("")
        if count > 1:
            _legends.share(figure, figure.axes)
        # Each saving would otherwise lay the figure out again.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(folder / f"{chart.name}.png", dpi=220)
        figure.savefig(folder / f"{chart.name}.pdf")
    return (folder / f"{chart.name}.png").read_bytes()
