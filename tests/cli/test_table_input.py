"""Traces, link files and position files as spreadsheets save them."""

import gzip

import pytest
from support import assert_same_bits, call, network_sweep, refusal, run, topology, write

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
