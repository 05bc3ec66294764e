"""driftsweep-report: a results file as figures and one HTML page."""

import argparse
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from .. import _results
from .._errors import BadInputError, SweepWarning
from .._kinds import kind_name
from .._replicates import shared_draws_warning
from .._report_parts import Section
from .._running import warnings_of_show
from .._verdicts import REMEMBERED, verdict_numbers
from ._figures import save
from ._page import render

MOST_BYTES_LOADED = 1 << 26


def _save_all(sections: list[Section], folder: Path) -> dict[str, bytes]:
    charts = [chart for section in sections for chart in section.charts]
    images: dict[str, bytes] = {}
    for done, chart in enumerate(charts):
        if sys.stderr.isatty():
            print(f"figure {done + 1} of {len(charts)}", end="\r", file=sys.stderr, flush=True)
        # Some file systems do not tell capitals apart.
        while chart.name.lower() in map(str.lower, images):
            chart.name += "-again"
        images[chart.name] = save(chart, folder)
    return images


def _write(path: Path, folder: Path) -> Path:
    with warnings.catch_warnings():
        # A shard would give figures of a part of the sweep under the name of the whole.
        warnings.simplefilter("error", SweepWarning)
        results = _results.open(path)
    with results, warnings.catch_warnings():
        # The page gives each warning once.
        warnings.simplefilter("ignore", SweepWarning)
        results = _results.set_axes_aside(results).assign_attrs(intervals="estimate")
        if results.nbytes <= MOST_BYTES_LOADED:
            results.load()
        results[REMEMBERED] = verdict_numbers(results)
        folder.mkdir(parents=True, exist_ok=True)
        kind = f"driftsweep._kinds.{kind_name(results)}"
        sections = import_module(f"{kind}.charts").sections(results)
        images = _save_all(sections, folder)
        headlines = import_module(f"{kind}.headlines").headlines(results)
        headlines.warnings += filter(None, [shared_draws_warning(results), *warnings_of_show(path)])
        page = render(path.name, results, headlines, sections, images)
    (folder / "index.html").write_text(page, encoding="utf-8", errors="replace")
    return folder / "index.html"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="driftsweep-report",
        description="Writes PNG and PDF figures and one self-contained page, index.html.",
    )
    parser.add_argument("results", type=Path, metavar="OUT.h5")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", required=True)
    options = parser.parse_args(arguments)
    try:
        print(_write(options.results, options.output))
    except (BadInputError, SweepWarning) as error:
        print(error, file=sys.stderr)
        return 2
    except OSError as error:
        print(f"{error.filename or options.output}: {error.strerror}", file=sys.stderr)
        return 1 if options.results.is_file() else 2
    return 0
