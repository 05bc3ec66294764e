"""Random graphs, positions and traces through the real writers of NumPy, pandas and NetworkX.

Each is read rightly, or the user is asked for the key that settles it, and then it is.
"""

import hashlib
import itertools
import json
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import call, read, refusal, start, topology, write

TRIALS = 60


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def sweep_with(**changes):
    record = {"theory": False, "devices": False}
    return {"slots": 1, "V": 1e3, "record": record, "topologies": {"t": topology(**changes)}}


def attempt(sweep):
    """Gives the topology as it was read, or None, and the messages."""
    process = start("run", write(sweep), "-o", "out.h5", "--force", "--backend", "reference")
    messages = process.communicate()[1]
    assert process.returncode in (0, 2), messages
    return None if process.returncode else json.loads(read("out.h5")["description"][0]), messages


class Reader:
    def __init__(self):
        self.unaided = 0

    def expect(self, make_sweep, is_right, answers):
        """`answers` has the keys that the user could give, if asked."""
        given = {}
        while True:
            found, messages = attempt(make_sweep(given))
            if found and is_right(found):
                self.unaided += not given
                return
            # Two files with the same bytes can have two meanings. Those get a warning.
            twins = "this row is read as data" in messages or "are read as: id x y" in messages
            context = f"{Path('t.txt').read_text()}\n{given}\n{messages}"
            assert not found or twins, f"misread:\n{context}"
            asked = [key for key in answers if key not in given and f"'{key}" in messages]
            assert asked, f"refused with no way on:\n{context}"
            given |= {key: answers[key] for key in asked}


def write_frame(random, columns, names):
    """Gives the keys that say how it was written, and the number of the first column."""
    frame = pd.DataFrame(dict(zip(names or itertools.count(), columns, strict=False)))
    index, header = pick(random, True, False), pick(random, True, True, False)
    separator = pick(random, ",", ",", "\t", ";", " ")
    options = pick(random, {}, {}, {"float_format": "%.4f"}, {"quoting": 1})
    if separator == ";":
        options = pick(random, {}, {"decimal": ","})
    frame.to_csv("t.txt", index=index, header=header, sep=separator, **options)
    # Where the header is made of numbers, a column is given by its header, in quotes.
    places = [str(i) if header and not names else index + i + 1 for i in range(len(columns))]
    return {"header": header, "separator": separator}, places


def write_array(random, columns, names):
    separator = pick(random, " ", " ", ",", "\t", ", ")
    options = pick(random, {}, {}, {"fmt": "%g"}, {"fmt": "%.4f"}, {"fmt": "%10.4f"})
    if names:
        options |= {"header": separator.join(names), "comments": pick(random, "# ", "")}
    np.savetxt("t.txt", np.column_stack(columns), delimiter=separator, **options)
    return {"header": bool(names)}, list(range(1, len(columns) + 1))


def test_traces():
    random, reader = np.random.default_rng(21), Reader()
    for _ in range(TRIALS):
        count = random.integers(3, 40)
        values = random.integers(0, 30, count) + pick(random, 0, 0.0, 0.25)
        columns = pick(random, [values], [np.arange(count) * pick(random, 1, 0.5), values])
        names = pick(random, None, ["t", "kbps"][-len(columns) :])
        answers, places = pick(random, write_frame, write_array)(random, columns, names)
        answers["column"] = places[-1]
        digest = hashlib.sha256(np.floor(values).astype("<u4").tobytes()).hexdigest()
        named = {"column": "kbps"} if names and answers["header"] else {}
        reader.expect(
            lambda keys, named=named: sweep_with(uplink={"trace": "t.txt"} | named | keys),
            lambda found, digest=digest: found["channels"][0]["trace_sha256"] == digest,
            answers,
        )
    assert reader.unaided > TRIALS / 2


def random_graph(random, names):
    while True:
        count, seed = int(random.integers(4, 14)), int(random.integers(1 << 30))
        graph = nx.gnp_random_graph(count, 0.35, seed, directed=pick(random, False, True))
        if not list(nx.isolates(graph)):
            break
    for edge in graph.edges:
        graph.edges[edge]["weight"] = pick(random, float, np.float64)(random.integers(1, 64) / 64)
        graph.edges[edge]["cap"] = int(random.integers(1, 12))
    return nx.relabel_nodes(graph, names)


def has_links(graph, names=str):
    def is_right(found):
        named = found["names"]
        links = {(named[link[0] - 1], named[link[1] - 1]) for link in found["links"]}
        expected = {(names(a), names(b)) for a, b in graph.to_directed().edges}
        numbers = all(isinstance(node, int) for node in graph)
        return links == expected and named == sorted(named, key=float if numbers else str)

    return is_right


def link_sweep(graph, **always):
    both_ways = {"file": "t.txt", "both_ways": not graph.is_directed()} | always
    return lambda keys: sweep_with(devices=None, uplink=5, relay=5, links=both_ways | keys)


def test_networkx_edge_lists():
    random, reader = np.random.default_rng(22), Reader()
    for _ in range(TRIALS):
        names = pick(
            random, int, "n{}".format, "abcdefghijklmn".__getitem__, lambda n: divmod(n, 3)
        )
        graph = random_graph(random, names)
        data = pick(random, True, True, False, ["weight"], ["cap"], ["cap", "weight"])
        nx.write_edgelist(graph, "t.txt", data=data, delimiter=pick(random, " ", " ", ",", "\t"))
        answers = {"from": 1, "to": 2, "header": False, "matrix": False}
        reader.expect(link_sweep(graph), has_links(graph), answers)
    assert reader.unaided > 0.85 * TRIALS


def test_tables_of_edges():
    random, reader = np.random.default_rng(23), Reader()
    for _ in range(TRIALS):
        writer = pick(random, write_frame, write_array)
        labels = pick(random, int, (1).__add__, *["n{}".format] * (writer is write_frame))
        graph = random_graph(random, labels)
        frame = nx.to_pandas_edgelist(graph)
        used = ["source", "target", *pick(random, [], ["weight"], ["cap"])]
        names = pick(random, None, used, ["u", "v", "w"][: len(used)], ["a", "b", "c"][: len(used)])
        answers, places = writer(random, [frame[name] for name in used], names)
        answers |= {"from": places[0], "to": places[1], "matrix": False}
        reader.expect(link_sweep(graph), has_links(graph), answers)
    assert reader.unaided > TRIALS / 2


def test_matrices():
    random, reader = np.random.default_rng(24), Reader()
    for _ in range(TRIALS):
        labelled = pick(random, False, True)
        graph = random_graph(random, "n{:02}".format if labelled else int)
        frame = nx.to_pandas_adjacency(graph, weight=pick(random, None, "weight"))
        frame = frame.astype(int) if frame.isin([0, 1]).all(axis=None) and len(frame) % 2 else frame
        options = {"index": pick(random, True, False), "header": pick(random, True, False)}
        if labelled or pick(random, True, False):
            frame.to_csv("t.txt", **options)
        else:
            np.savetxt("t.txt", frame.values, **pick(random, {}, {"fmt": "%g", "delimiter": ","}))
        expected = np.argwhere(frame.values) + 1
        answers = {"matrix": True, "header": options["header"]}

        def is_right(found, expected=expected, frame=frame):
            links = [link[:2] for link in found["links"]]
            return found["devices"] == len(frame) and links == expected.tolist()

        reader.expect(link_sweep(graph), is_right, answers)
    assert reader.unaided == 0


def test_positions():
    random, reader = np.random.default_rng(25), Reader()
    for _ in range(TRIALS):
        count, axes = random.integers(3, 12), random.integers(2, 4)
        places = random.permutation(999)[: count * axes].reshape(axes, count) / pick(random, 1, 16)
        ids = pick(random, [], [np.arange(count) + 1], [np.arange(count) * 3 + 2])
        names = pick(random, None, ["node"] * len(ids) + ["x", "y", "z"][:axes])
        answers, at = pick(random, write_frame, write_array)(random, [*ids, *places], names)
        at = [*["none"] * (not ids), *at, "none"]
        answers |= dict(zip(("id", "x", "y", "z"), at, strict=False))
        radius = places.max() / 2
        apart = np.linalg.norm(places[:, :, None] - places[:, None], axis=0)
        expected = (np.argwhere((apart <= radius) & (apart > 0)) + 1).tolist()

        def is_right(found, expected=expected, places=places):
            links = [link[:2] for link in found["links"]]
            return links == expected and found["positions"] == places[:2].T.tolist()

        links = {"geometric": radius, "positions": "t.txt"}
        reader.expect(
            lambda keys, links=links: sweep_with(devices=None, uplink=5, links=links | keys),
            is_right,
            answers,
        )
    assert reader.unaided > TRIALS / 2


@pytest.mark.parametrize(
    ("writer", "name"),
    [
        (nx.write_gml, "GML"),
        (nx.write_graphml, "GraphML"),
        (nx.write_gexf, "GEXF"),
        (nx.write_pajek, "Pajek"),
        (nx.write_graph6, "graph6"),
        (nx.write_sparse6, "sparse6"),
        (nx.write_adjlist, "an adjacency list"),
        (nx.write_multiline_adjlist, "an adjacency list"),
    ],
)
def test_other_graph_formats_are_named_with_a_line_that_converts_them(writer, name):
    graph = nx.petersen_graph()
    writer(graph, "t.txt")
    message = refusal(link_sweep(graph)({}))
    assert f"this is {name}" in message
    exec(re.search("NetworkX: (.*)", message)[1], {"nx": nx, "PATH": "t.txt"})
    converted = write(link_sweep(graph)({"file": "links.txt"}))
    assert "10 devices, 30 links" in call("check", converted).stdout
