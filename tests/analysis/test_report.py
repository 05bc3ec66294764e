"""Figures and the report."""

import re
from html.parser import HTMLParser
from itertools import pairwise
from pathlib import Path

import driftsweep
import numpy as np
import pytest
from driftsweep import plots
from driftsweep._kinds.network.headlines import headlines
from driftsweep._report_parts import with_margin
from driftsweep._verdicts import GROWING, REMEMBERED
from driftsweep.report import main
from matplotlib import rcParams
from matplotlib.figure import Figure
from model_support import model_file, model_sweep
from support import EXAMPLE, SWEEPS, network_sweep, problem_sweep, refusal, run, topology, write

AWKWARD = "<b>x</b> $y^$"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.texts = [], [], []
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def report(sweep):
    run(sweep)
    assert main(["out.h5", "-o", "report"]) == 0
    names = {path.stem for path in Path("report").glob("*.png")}
    assert names == {path.stem for path in Path("report").glob("*.pdf")}
    page = Page("report/index.html")
    assert len(page.sources) == len(names)
    assert all(source.startswith("data:image/png;base64,") for source in page.sources)
    return names, page


def test_a_network_gets_every_figure_and_its_name_stays_text(monkeypatch):
    titles = []
    save = Figure.savefig

    def note_title(figure, *arguments, **options):
        titles.append(figure.get_suptitle())
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", note_title)
    sweep = network_sweep(V=None, slots=None, epsilon=[0.02, 0.004, 0.002], record={"series": 500})
    names, page = report(sweep | {"topologies": {AWKWARD: topology()}})
    assert names == {
        *("quality-against-backlog", "quality-against-v", "backlog-against-v", "policy-difference"),
        *("convergence", "format-mix", "peaks-against-limits", "error-against-epsilon", "network"),
    }
    assert AWKWARD in page.texts
    assert "b" not in page.tags
    assert set(titles) == {""}
    assert b"/Type3" not in Path("report/quality-against-v.pdf").read_bytes()
    assert page.tags.index("table") < page.tags.index("img")


def test_many_topologies_get_a_summary():
    varied = topology(devices=5, links={"geometric": 0.5, "seed": "$g"})
    sweep = network_sweep(
        vary={"g": list(range(40))}, topologies={"t": varied}, seeds=1, slots=20000
    )
    names, page = report(sweep | {"record": {"devices": False}})
    assert "summary-backlog-ratios" in names
    assert len(names) < 10
    assert any(text.startswith("t: at ") and "of 40 replicates" in text for text in page.texts)
    assert any("replicates share their random draws" in text for text in page.texts)


def test_a_bare_sweep_still_gets_a_report():
    bare = {
        "V": 0,
        "seeds": 1,
        "policy": "quadratic",
        "record": {"devices": False, "theory": False},
    }
    names, _ = report(network_sweep(topologies={"t": topology(devices=1)}, **bare))
    assert names == {"network"}


def test_linear_programs_get_their_iterates():
    write(
        "ROWS\n N c\n G r\nCOLUMNS\n _$x^$ c 1 r 1\nRHS\n r 5\nBOUNDS\n UP b _$x^$ 1\nENDATA\n",
        "p.mps",
    )
    names, page = report(problem_sweep(problems={"example": EXAMPLE, "none": {"mps": "p.mps"}}))
    assert names == {
        f"{i}-{name}" for i in ("example", "none") for name in ("iterates", "error-against-v")
    }
    assert any("'none'" in text and "feasible" in text for text in page.texts)
    legend = plots.iterates(driftsweep.open("out.h5"), "none").get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["_$x^$"]


def test_plots_draw_the_results_on_the_axes_that_they_are_given():
    two = {"big": topology(devices=3), "pair": topology()}
    found = run(network_sweep(V=[300, 20], topologies=two, record={"series": 600}))
    results = driftsweep.open("out.h5")

    def first_line(plot, **options):
        ax = Figure().add_subplot()
        assert plot(results, "pair", ax=ax, **options) is ax
        assert re.search(r"\(.+\)$", ax.get_ylabel()), "units"
        return np.array(ax.lines[0].get_data(), float)

    quality, backlog = (found[name][1, 0, ::-1].mean(1) for name in ("quality", "backlog"))
    np.testing.assert_allclose(first_line(plots.quality_against_v), [[20, 300], quality])
    np.testing.assert_allclose(first_line(plots.quality_against_backlog), [backlog, quality])
    relay = found["relay_backlog"][1, 0, ::-1, :, :2].mean(1)
    np.testing.assert_allclose(first_line(plots.backlog_against_v, queue="relay")[1], relay.sum(1))
    np.testing.assert_allclose(
        first_line(plots.backlog_against_v, queue="relay", device=2)[1], relay[:, 1]
    )
    np.testing.assert_allclose(first_line(plots.convergence)[:, -1], [2000, quality[1]])
    with pytest.raises(driftsweep.BadInputError, match="more than one topology"):
        plots.quality_against_v(results)


def test_the_report_refuses_what_it_cannot_show(capsys):
    run(network_sweep(), "--shard", "0/2")
    for path, cause in (("out.h5", "one shard"), ("sweep.yaml", "not a"), ("absent.h5", "No such")):
        assert main([path, "-o", "report"]) == 2
        assert cause in capsys.readouterr().err
    assert not Path("report").exists()


@pytest.mark.parametrize(
    ("value", "margin", "text"),
    [
        (7.27083, 0.00691, "7.2708 ± 0.0069"),
        (0.01929, 0.19, "0.02 ± 0.19"),
        (-0.001, 0.0996, "0.00 ± 0.10"),
        (12067.2, 2807.4, "12,067 ± 2,807"),
        (0.726, 1e-12, "0.726 ± 1e-12"),
        (7.27083, np.nan, "7.2708"),
    ],
)
def test_a_value_ends_where_its_margin_does(value, margin, text):
    assert with_margin(value, margin) == text


def test_labels_fit_their_figures_and_ticks_do_not_touch(monkeypatch):
    faults = []
    save = Figure.savefig

    def inspect(figure, path, **options):
        save(figure, path, **options)
        if path.suffix != ".png":
            return
        figure.draw_without_rendering()
        for ax in figure.axes:
            if ax.yaxis.label.get_window_extent().y1 > figure.bbox.y1:
                faults.append((path.name, ax.get_ylabel()))
            boxes = [tick.get_window_extent().padded(1) for tick in ax.get_xticklabels()]
            if ax.get_xscale() == "linear" and any(a.overlaps(b) for a, b in pairwise(boxes)):
                faults.append((path.name, "ticks"))

    monkeypatch.setattr(Figure, "savefig", inspect)
    _, page = report(network_sweep(V=800, slots=10**6, record={"series": 500}))
    assert not any("too coarse" in text or "not reached" in text for text in page.texts)
    Path("report").rename("networks")
    report(problem_sweep(V=200, problems={"example": EXAMPLE}))
    assert faults == []


def test_a_word_with_dollar_signs_stays_text():
    words = ["$a^$", "c"]
    code = model_file("sim.record(x=(mode == '$a^$') + (policy == 'c'))", arguments="mode, policy")
    sweep = model_sweep(code, {"mode": "$mode"}, V=None, vary={"mode": words}, policy=words)
    run(sweep, backend="reference")
    axes = driftsweep.plots.plot(driftsweep.open("out.h5"), "x", "mode")
    axes.figure.canvas.draw()
    assert [label.get_text() for label in axes.get_xticklabels()] == words
    main(["out.h5", "-o", "report"])
    assert "$a^$" in Path("report/index.html").read_text()


SERVER = """
sends = Q > V
sim.record(power=sends, backlog=Q)
Q = max(Q - sends * (3 if policy == "fast" else 2 if policy == "plain" else policy == "slow"), 0)
Q += sim.poisson(load)
"""


def overloaded_sweep(**changes):
    code = model_file(SERVER, "Q = 0", "V, policy, load")
    sweep = {"V": [0, 4, 300], "seeds": 8, "slots": 30000, "warmup": 5000}
    sweep |= {"policy": ["fast", "plain", "slow"], "vary": {"load": [0.5, 1.5]}}
    sweep["record"] = {"labels": {"load": "arrival rate"}, "units": {"backlog": "packets"}}
    return model_sweep(code, **sweep | changes)


def test_a_models_report_marks_overloaded_rows_and_keeps_its_colours(monkeypatch):
    figures = {}
    save = Figure.savefig

    def keep(figure, path, **options):
        figures[path.stem] = figure
        save(figure, path, **options)

    monkeypatch.setattr(Figure, "savefig", keep)
    names, page = report(overloaded_sweep())
    assert names == {
        "power-against-backlog",
        *(
            f"{name}-{how}"
            for name in ("power", "backlog")
            for how in ("against-V", "against-load", "difference-against-V")
        ),
    }
    text = " ".join(page.texts)
    assert "1 model, 2 values of load, 3 policies, 3 values of V, 8 seeds" in text
    assert "the first 5,000 are a warm-up. Rows: 15 settled, 3 growing." in text
    assert page.texts.count("growing") == 3
    assert "control variates" in text
    colours = set()
    for figure in figures.values():
        (legend,) = figure.legends
        entries = zip(legend.get_texts(), legend.legend_handles, strict=True)
        colours |= {(label.get_text(), handle.get_color()) for label, handle in entries}
        assert not any(legend.get_window_extent().overlaps(ax.bbox) for ax in figure.axes)
    assert sorted(label for label, _ in colours) == [
        "fast",
        "plain",
        "slow",
        "unsettled",
        "unsettled, off the scale",
    ]
    assert len({colour for _, colour in colours}) == 4
    light, heavy = figures["backlog-against-V"].axes
    assert [ax.get_title() for ax in (light, heavy)] == ["arrival rate = 0.5", "arrival rate = 1.5"]
    assert (light.get_ylabel(), heavy.get_yscale()) == ("backlog (packets)", "log")
    assert heavy.get_ylim()[1] < 600
    assert all(ax.get_xlim()[1] > 1.5 for ax in figures["backlog-against-load"].axes)


def test_a_plot_has_truetype_fonts_and_a_policy_keeps_its_colour(monkeypatch):
    monkeypatch.setitem(rcParams, "pdf.fonttype", 3)
    run(overloaded_sweep())
    results = driftsweep.open("out.h5")
    every = plots.plot(results, "backlog", ax=Figure().add_subplot())
    one = plots.plot(results, "backlog", where={"policy": "slow"}, ax=Figure().add_subplot())
    slow = {own.lines[0].get_color() for own in every.containers if "slow" in own.get_label()}
    assert slow == {line.get_color() for line in one.lines}
    assert len(slow) == 1
    every.figure.savefig("plot.pdf")
    assert b"/Type3" not in Path("plot.pdf").read_bytes()
    assert not every.get_legend().get_window_extent().overlaps(every.bbox)


@pytest.mark.parametrize("draw", [plots.error_against_epsilon, plots.convergence])
def test_a_growing_row_sets_no_scale_even_where_the_start_is_the_subject(draw):
    run(network_sweep(V=None, slots=None, epsilon=[0.02, 0.004, 0.002], record={"series": 500}))
    results = driftsweep.open("out.h5").load()
    is_growing = (results.policy == "max-weight").broadcast_like(results.quality.isel(seed=0))
    results[REMEMBERED] = is_growing * GROWING
    for name in ("quality", "quality_series"):
        results[name] = results[name].where(~is_growing, 1e6)
    ax = draw(results, ax=Figure().add_subplot())
    assert ax.get_ylim()[1] < 100
    assert "unsettled, off the scale" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_label_needs_a_record_or_an_axis():
    message = refusal(overloaded_sweep(record={"units": {"powr": "W"}}))
    assert re.search(r"sweep.yaml:\d+: this sweep has no record or axis 'powr'", message)


def test_a_cumulative_record_is_drawn_against_time():
    code = model_file("regret += sim.uniform()\nsim.record(regret=regret)", "regret = 0.0", "")
    sweep = model_sweep(code, V=None, slots=2000, seeds=4)
    sweep["models"]["m"]["cumulative"] = ["regret"]
    names, page = report(sweep)
    assert names == {"regret-against-time"}
    assert "final regret" in page.texts


def test_the_demos_headline_has_intervals_and_its_gap_is_not_called_a_law():
    run(SWEEPS / "paper.yaml", "--set=V={from: 480, to: 1200, step: 10}", "--set=slots=70000")
    found = headlines(driftsweep.open("out.h5").load().assign_attrs(intervals="estimate"))
    ratio = re.search(r"a ratio of (\S+) \((\S+) to (\S+)\)", found.sentences[0])
    middle, low, high = map(float, ratio.groups())
    assert 0.69 < low < middle < high < 0.72
    quadratic = found.tables[-1].rows[0]
    assert quadratic[2].startswith("falls faster than the 1/V bound")
    assert re.fullmatch(r"\(0\.7\d+ ± \S+\) V", quadratic[3])
