"""Saves a figure, sized for one or both columns of a journal's page."""

from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from .._report_parts import Chart

COLUMN, PAGE = 3.5, 7.16  # inches, as in IEEE journals
# Font type 42 is TrueType, which publishers ask for.
SETTINGS: Any = {"font.size": 8, "lines.linewidth": 1.2, "axes.linewidth": 0.6, "pdf.fonttype": 42}


def save(chart: Chart, folder: Path) -> bytes:
    """Writes the PNG and the PDF, and gives the PNG."""
    count = len(chart.panels)
    rows, columns = (2, 2) if count == 4 else (1, count)
    with rc_context(SETTINGS):
        figure = Figure(figsize=(COLUMN if count == 1 else PAGE, 2.5 * rows), layout="constrained")
        grid = figure.subplots(
            rows, columns, squeeze=False, sharex=chart.shares_y, sharey=chart.shares_y
        )
        for ax, panel in zip(grid.flat, chart.panels, strict=True):
            panel(ax=ax)
            if chart.shares_y and not ax.get_subplotspec().is_first_col():
                ax.set_ylabel("")
        figure.savefig(folder / f"{chart.name}.png", dpi=220)
        figure.set_layout_engine("none")
        figure.savefig(folder / f"{chart.name}.pdf")
    return (folder / f"{chart.name}.png").read_bytes()
