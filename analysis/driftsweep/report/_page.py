"""The HTML page. All text passes through `_tag`, which escapes it."""

import base64
from html import escape

import xarray as xr

from .._report_parts import Chart, Headlines, Section, Table
from ._notes import method_note, size_note

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 70rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { margin-bottom: 0 } h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd }
.lead { font-size: 1.15rem; font-weight: 600 }
.warning { border-left: 4px solid #E69F00; background: #fdf6e7; padding: .4rem .8rem;
  white-space: pre-wrap }
.note, figcaption { color: #555; font-size: .92rem }
.table { overflow-x: auto; margin-bottom: 1.5rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal;
  font-size: .9rem }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #ddd; text-align: right }
td { white-space: nowrap } th:nth-child(-n+2), td:nth-child(-n+2) { text-align: left }
.unsettled { color: #777; font-style: italic; background: #fdf6e7 }
.figures { display: grid; grid-auto-flow: dense; gap: 1.5rem 0;
  grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)) }
figure { margin: 0 } figure.wide { grid-column: 1 / -1 } img { width: 100% }
figcaption { padding: 0 1rem } pre { background: #f5f5f5; padding: 1rem; overflow-x: auto }
"""
MOST_SWEEP_CHARACTERS, MOST_LISTINGS = 100_000, 8


def _tag(name: str, text: str, kind: str = "") -> str:
    return f"<{name}{f' class={kind}' if kind else ''}>{escape(text)}</{name}>"


def _row(cells: list[str], has_verdict: bool) -> str:
    kind = " class=unsettled" * (has_verdict and cells[-1] != "settled")
    return f"<tr{kind}>{''.join(_tag('td', cell) for cell in cells)}</tr>"


def _table(table: Table) -> str:
    head = "".join(_tag("th", column) for column in table.columns)
    rows = "".join(_row(row, table.columns[-1] == "verdict") for row in table.rows)
    caption = _tag("p", table.caption, "note")
    return f"{caption}<div class=table><table><tr>{head}</tr>{rows}</table></div>"


def _figure(chart: Chart, image: bytes) -> str:
    source = "data:image/png;base64," + base64.b64encode(image).decode()
    return (
        f"<figure{' class=wide' * (len(chart.panels) > 1)}>"
        f'<img src="{source}" alt="{escape(chart.caption)}">'
        f"{_tag('figcaption', chart.caption)}</figure>"
    )


def render(
    name: str,
    results: xr.Dataset,
    headlines: Headlines,
    sections: list[Section],
    images: dict[str, bytes],
) -> str:
    about = results.attrs
    sweep = str(results.sweep.values.item())
    cut = "\n..." if len(sweep) > MOST_SWEEP_CHARACTERS else ""
    parts = [
        "<!doctype html><html lang=en><meta charset=utf-8>",
        '<meta name=viewport content="width=device-width, initial-scale=1">',
        _tag("title", f"driftsweep: {name}"),
        f"<style>{STYLE}</style>",
        _tag("h1", name),
        _tag("p", size_note(results), "note"),
        *(_tag("p", sentence, "lead") for sentence in headlines.sentences),
        *(_tag("p", warning, "warning") for warning in headlines.warnings),
        *map(_table, headlines.tables),
        *[_tag("p", note, "note") for note in [method_note(results)] if note],
    ]
    for section in sections:
        figures = "".join(_figure(chart, images[chart.name]) for chart in section.charts)
        parts += [
            _tag("h2", section.heading),
            *[_tag("p", section.note, "note")] * bool(section.note),
        ]
        parts.append(f"<div class=figures>{figures}</div>")
    for heading, text in headlines.listings[:MOST_LISTINGS]:
        parts += [_tag("h2", heading), _tag("pre", text[:MOST_SWEEP_CHARACTERS])]
    made_by = (
        f"Run by driftsweep {about['version']} ({about['commit']}), backend {about['backend']}, "
        f"on {about['device']}."
    )
    parts += [_tag("h2", "The sweep"), _tag("p", made_by, "note")]
    parts.append(_tag("pre", sweep[:MOST_SWEEP_CHARACTERS] + cut))
    return "\n".join(parts) + "\n</html>\n"
