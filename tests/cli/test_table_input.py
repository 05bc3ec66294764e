"""Traces, link files and position files as spreadsheets save them."""

import gzip

import pytest
from support import (
    FORMATS,
    assert_same_bits,
    call,
    check,
    network_sweep,
    refusal,
    run,
    topology,
    write,
)

TABLES = {
    "trace": (
        "time,rate,qualité\n0,12.5,a\n1,0,b\n2,7.25,c\n3,20,d\n",
        lambda by_name: {"uplink": {"trace": "t.csv", "column": "Rate" if by_name else 2}},
    ),
    "links": (
        "source,sink,réussite\n7,3,0.5\n3,7,1\n12,3,0.25\n7,12,0.75\n",
        lambda by_name: {
            "devices": None,
            "links": {"file": "t.csv", "available": "réussite" if by_name else 3},
        },
    ),
    "positions": (
        "numéro,x,y\n7,0,0.5\n3,1.25,-1\n12,2,0\n9,9.5,0\n",
        lambda _: {"devices": None, "links": {"geometric": 2, "positions": "t.csv"}},
    ),
}
WAYS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "untidy": lambda text: "\n# made today\n" + text.replace("\n", "  \n\n,,\n# a remark\n"),
    "no last line end": str.rstrip,
    "no header": lambda text: text.split("\n", 1)[1],
    "title": lambda text: "Second campaign, building 4\n\n" + text,
    "padded title": lambda text: "Second campaign,,\n,,\n" + text,
    "quoted": lambda text: "".join(f'"{line}"\n'.replace(",", '","') for line in text.split()),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "excel separator": lambda text: "sep=;\n" + text.replace(",", ";"),
    "spaces": lambda text: text.replace(",", "   "),
    "columns reversed": lambda text: "".join(
        ",".join(line.split(",")[::-1]) + "\n" for line in text.split()
    ),
    "trailing separators": lambda text: text.replace("\n", ",\n"),
}


def sweep_for(kind, contents, by_name=True):
    write(contents, "t.csv")
    return network_sweep(slots=200, topologies={"t": topology(**TABLES[kind][1](by_name))})


@pytest.mark.parametrize("kind", TABLES)
def test_tables_read_the_same_however_they_were_saved(kind):
    clean = TABLES[kind][0]
    expected = run(sweep_for(kind, clean))
    for way, save in WAYS.items():
        print(way)
        assert_same_bits(run(sweep_for(kind, save(clean), way != "no header")), expected)


@pytest.mark.parametrize(
    ("kind", "old", "new", "cause"),
    [
        ("trace", "1,0,b", "1,,b", "t.csv:3: column 'rate' has a missing value"),
        ("trace", "1,0,b", "1,-,b", "t.csv:3: column 'rate' has a missing value"),
        ("trace", "0,12.5,a", "0,#N/A,a", "t.csv:2: column 'rate' has a missing value"),
        ("trace", "1,0,b", "1,NaN,b", "t.csv:3: column 'rate' has a missing value"),
        ("trace", "1,0,b", "1,-4,b", "t.csv:3: a rate must be from 0"),
        ("trace", "1,0,b", "1,1,000,b", "t.csv:3: this row has 4 cells, but others have 3"),
        ("trace", "1,0,b", "1,4 Mbit,b", "t.csv:3: column 'rate' must be a finite number"),
        ("trace", "1,0,b", '1,"0,b', "t.csv:3: a quote is opened and never closed"),
        ("trace", "1,0,b", '1,"1,000",b', "t.csv:3: the comma in this number could mark"),
        ("trace", "rate", "rates", "did you mean 'rates'"),
        ("trace", "time", "rate", "two columns are named 'Rate'"),
        ("trace", "time", "PK\3\4", "export it as CSV"),
        ("links", "3,7,1", "3,3,1", "t.csv:3: a self-link"),
        ("links", "3,7,1", "7,3,1", "t.csv:3: the link from 7 to 3 is repeated"),
        ("links", "3,7,1", "3,,1", "t.csv:3: column 'sink' has a missing value"),
        ("links", "3,7,1", "3,7,97", "t.csv:3: available x scale must be from 0 to 1"),
        ("positions", "9,9.5,0", "Total,3.25,0", "t.csv:5: this row, 'Total', sums up the others"),
        ("trace", "3,20,d", "Sum,19.75,", "t.csv:5: this row, 'Sum', sums up the others"),
        ("positions", "12,2,0", "3,2,0", "t.csv:4: node '3' is repeated"),
        ("positions", "12,2,0", "12,2,", "t.csv:4: column 'y' has a missing value"),
    ],
)
def test_bad_tables_name_the_line_and_cause(kind, old, new, cause):
    assert cause in refusal(sweep_for(kind, TABLES[kind][0].replace(old, new)))


def test_a_missing_value_may_open_the_file():
    write("#N/A\n1\n2\n3\n", "t.csv")
    sweep = network_sweep(topologies={"t": topology(uplink={"trace": "t.csv"})})
    assert "t.csv:1: column 1 has a missing value" in refusal(sweep)


def test_a_gap_in_an_unused_column_does_no_harm():
    clean = TABLES["trace"][0]
    assert_same_bits(
        run(sweep_for("trace", clean.replace("1,0,b", "-,0,"))), run(sweep_for("trace", clean))
    )


def test_a_trace_may_have_ten_million_rows():
    write(b"1\n2\n3\n6\n" * 2_500_000, "long.txt")
    saturated = [{"probability": 1, "formats": [{"data": 9, "reward": 9}]}]
    long = topology(devices=1, events=saturated, uplink={"trace": "long.txt"})
    assert "optimum 3 " in call("check", write(network_sweep(topologies={"t": long}))).stdout


def trace_sweep(text, **keys):
    write(text, "t.csv")
    uplink = {"trace": "t.csv"} | keys
    return network_sweep(slots=200, topologies={"t": topology(devices=1, uplink=uplink)})


def link_sweep(text, uplink=5, **keys):
    write(text, "t.csv")
    events = [{"probability": 0.3, "formats": [FORMATS[0], FORMATS[2]]}]
    links = (
        {"geometric": 3, "positions": "t.csv"} if keys.pop("positions", 0) else {"file": "t.csv"}
    )
    changes = {"devices": None, "events": events, "uplink": uplink, "relay": 5}
    return network_sweep(slots=200, topologies={"t": topology(links=links | keys, **changes)})


@pytest.mark.parametrize(
    ("text", "keys", "rates"),
    [
        (",0\n0,5\n1,9\n2,12\n", {"column": 2}, [5, 9, 12]),
        (",0\n0,5\n1,9\n2,12\n", {}, [5, 9, 12]),
        ("# t,kbps\n0,5\n1,9\n", {"column": "kbps"}, [5, 9]),
        ("# t kbps\n0,5\n1,9\n", {"column": "kbps", "header": True}, [5, 9]),
        ("0\n5.0\n9.0\n", {"header": True}, [5, 9]),
        ("time,rate\ns,kbps\n0,5\n1,9\n", {"column": "rate"}, [5, 9]),
        ("2024 spring campaign\nUplink\n5\n9\n", {}, [5, 9]),
        ('Report\n""\nuplink\n5\n9\n', {}, [5, 9]),
        ("rate (kbps)\n5\n9\n", {"column": "rate"}, [5, 9]),
        ("5,0\n9,25\n", {"separator": "semicolon"}, [5, 9]),
        ("2020-01-01 10:00:00,5\n2020-01-01 10:00:01,9\n", {"column": 2}, [5, 9]),
        ("1 5,0\n2 9,25\n", {"column": 2}, [5, 9]),
        ("0\n0\n3\n7\n10\n10\n14\n29\n", {"packet_times": 10}, [4, 3, 1]),
        ("1\n", {"packet_times": 1}, [1]),
        ("0.1\n0.3\n0.3\n0.4\n", {"packet_times": 0.1}, [1, 1, 0, 2]),
    ],
)
def test_traces_are_read_rightly(text, keys, rates):
    listed = topology(devices=1, uplink={"trace": rates})
    expected = run(network_sweep(slots=200, topologies={"t": listed}))
    assert_same_bits(run(trace_sweep(text, **keys)), expected)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        *(
            (f"rate\n5\n{error}\n7\n9\n", {}, "t.csv:3: column 'rate' has a missing value")
            for error in ("#NAME?", "#DIV/0!", "#NV", "#¡REF!", "Err:502", '""')
        ),
        ("rate\nbusy\n5\n7\n", {}, "t.csv:2: column 'rate' must be a finite number"),
        ("unknown\n5\n7\n", {}, "t.csv:1: column 1 must be a finite number"),
        ("0\n5.5\n9.25\n", {}, "t.csv:1: this row could be a header or data"),
        ("t,0\n1,5\n2,9\n", {"column": 2}, "t.csv:1: this row could be a header or data"),
        (",0,1,2\n0,5,6,7\n1,9,8,7\n", {"column": 2}, "both a column's number and another's"),
        ("Room 1,5\nRoom 2,9\n", {"column": 2}, "give 'separator: comma' or 'separator: space'"),
        ("5\n3\n", {"packet_times": 10}, "t.csv:2: packets' times must rise"),
        ("[[1, 2], [3, 4]]", {}, "this is JSON"),
        (b"\x93NUMPY\x01\x00", {}, "NumPy's .npy format"),
    ],
)
def test_unclear_traces_are_refused(text, keys, cause):
    assert cause in refusal(trace_sweep(text, **keys))


MATRIX = "0,0.91,0.42,0.15\n0.88,0,0.73,0.31\n0.47,0.69,0,0.95\n0.12,0.36,0.97,0\n"
ADJACENCY = "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n"
SNAP = "# FromNodeId\tToNodeId\n0\t1\n1\t1\n1\t2\n"
ATTRIBUTES = "".join(f"{n} {(n + 1) % 3} {{'weight': 0.3, 'cap': 10}}\n" for n in range(3))
SAVETXT = "".join(f"{n:.18e} {2:.18e}\n" for n in (1, *range(3, 11)))


@pytest.mark.parametrize(
    ("text", "keys", "printed"),
    [
        (SAVETXT, {"uplink": [0, 50] + [0] * 8}, "optimum 32.2222222 "),
        ("link_id,from_node,to_node\n1,5,6\n2,6,7\n3,7,5\n", {}, "3 devices, 3 links"),
        (ATTRIBUTES, {}, "3 devices, 3 links"),
        (ATTRIBUTES, {"available": "weight"}, "attribute 'weight', from 0.3 to 0.3"),
        ("0 1 {}\n0 2 {}\n", {"uplink": [30, 0, 0], "both_ways": True}, "optimum 11.3333333 "),
        ("0 1 1\n1 2 1\n2 0 1\n", {}, "3 devices, 3 links"),
        ("node1 node3\nnode3 node2\n", {}, "3 devices, 2 links"),
        (MATRIX, {"matrix": True}, "4 devices, 12 links"),
        (MATRIX, {"matrix": True}, "from 0.12 to 0.97"),
        (ADJACENCY, {"matrix": True}, "4 devices, 6 links"),
        ("0 7\n0 0\n", {"matrix": True, "available": False}, "2 devices, 1 link"),
        (SNAP, {"skip_self_links": True}, "3 devices, 2 links"),
        ("mac,x,y,z\naa-01,1,1,0\naa-02,1,1,10\n", {"positions": 1}, "2 devices, 0 links"),
        ("1 1 1 0\n2 1 1 10\n", {"positions": 1, "z": 4}, "2 devices, 0 links"),
        ("1 1 1 0\n2 1 1 10\n", {"positions": 1, "z": "none"}, "2 devices, 2 links"),
    ],
)
def test_graphs_are_read_rightly(text, keys, printed):
    assert printed in check(link_sweep(text, **keys)).stdout


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (
            "src,dst,pdr\nalpha,bravo,poor\nbravo,alpha,0.8\nbravo,carol,0.6\n",
            {"available": "pdr"},
            "t.csv:2: column 'pdr' must be a finite number",
        ),
        ("a,b\nb,c,0.5\nc,a,0.5\nb,a,0.5\n", {}, "t.csv:1: this row has 2 cells"),
        ("left,right\na,b\nb,c\n", {}, "t.csv:1: this row could be a header or data"),
        ("1,5,6\n2,6,7\n3,7,5\n4,5,7\n", {}, "or only number the links"),
        ("0 1 2 3\n1 2 3 0\n", {}, "it must be transposed"),
        (MATRIX, {}, "give 'matrix: true'"),
        (ADJACENCY, {}, "give 'matrix: true'"),
        ("1,2\n2,3\n3,4\n4,1\n", {"matrix": True}, "a matrix must be square"),
        (SNAP, {}, "t.csv:3: a self-link: device 1 cannot relay to itself; 'skip_self_links"),
        ("1,2,0.5\n2,1,0.7\n", {"available": 3, "both_ways": True}, "another 'available'"),
        ('graph [\n  node [\n    id 0\n    label "0"\n  ]\n]\n', {}, "GML, which is not read"),
        ("1 1 1 0\n2 1 1 10\n", {"positions": 1}, "give the columns 'id', 'x', 'y' and 'z'"),
    ],
)
def test_unclear_graphs_are_refused(text, keys, cause):
    assert cause in refusal(link_sweep(text, **keys))


@pytest.mark.parametrize(
    ("make", "text", "warning", "cure"),
    [
        (link_sweep, "0 1 {}\n0 2 {}\n", "give 'both_ways: true'", {"both_ways": False}),
        (link_sweep, "a,b\nb,a\nb,A\n", "'a' and 'A' differ only in letter case", None),
        (trace_sweep, "\n".join(map(str, range(1, 99, 3))), "'packet_times", {"packet_times": 1}),
        (trace_sweep, "0.31\n0.44\n0.28\n", "mean from 0.3433 to 0;", {"scale": 100}),
        (trace_sweep, "0\n5\n9\n", "pandas heads unnamed columns", {"header": False}),
        (trace_sweep, "5\n\n7\n9\n4\n", "t.csv:2: empty rows are passed over", None),
    ],
)
def test_doubtful_tables_are_warned_of(make, text, warning, cure):
    assert warning in check(make(text)).stderr
    assert cure is None or not check(make(text, **cure)).stderr


def test_check_says_how_it_read_each_file():
    printed = check(trace_sweep("A long title\n\nt;rate\n0;5,5\n1;9\n", column="rate")).stdout
    assert (
        "t.csv: separator: semicolon, with decimal commas; header: line 3; rows of titles or units:"
        " 1; 2 rows used, from line 4 to 5\n  values: column 'rate', from 5.5 to 9, mean 7.25\n"
    ) in printed
