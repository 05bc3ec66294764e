"""Sweep files as people type them: the clean result, or the place and the cause."""

import resource

import pytest
from scipy import stats
from support import assert_same_bits, call, check, network_sweep, refusal, run, topology, write

CLEAN = """slots: 1000
seeds: 2
policy: [quadratic, max-weight]
V: [10, 1000]
topologies:
  café:
    devices: 3
    events:
      - probability: 0.5
        formats: [{data: 20, reward: 4}]
    uplink: {rates: [0, 5, 10], p: [0.25, 0.25, 0.5]}
    links: [{from: 1, to: 2}, {from: 3, to: 2}]
    relay: {rates: [0, 5, 10], p: [0.25, 0.25, 0.5]}
    max_to_uplink: 10
"""
CHANNEL = "{rates: [0, 5, 10], p: [0.25, 0.25, 0.5]}"
AS_JSON = """{"slots":1e3,"seeds":2,"policy":["quadratic","max-weight"],"V":[10,1000.0],
"topologies":{"caf\\u00e9":{"devices":3,"events":[{"probability":0.5,"formats":[{"data":20,
"reward":4}]}],"uplink":CHANNEL,"links":[[1,2],[3,2]],"relay":CHANNEL,"max_to_uplink":null}}}
""".replace("CHANNEL", '{"rates":[0,5,10],"p":[0.25,0.25,0.5]}')

SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "untidy": "---\n" + CLEAN.replace("\n", "   # a remark \n\n") + "...\n",
    "idle tabs": CLEAN.replace("\n", "\t\n\t\n\t# a remark\n"),
    "no-break spaces": CLEAN.replace(": ", ":\xa0"),
    "exponents": CLEAN.replace("1000", "1e3"),
    "underscores": CLEAN.replace("1000", "1_000"),
    "case": CLEAN.replace("max-weight", "Max_Weight")
    .replace("max_to_up", "MAX-TO-Up")
    .replace("V:", "v:"),
    "anchors": CLEAN.replace(CHANNEL, f"&c {CHANNEL}", 1).replace(f"relay: {CHANNEL}", "relay: *c"),
    "merge keys": CLEAN.replace("devices: 3", "<<: {devices: 3, max-to-uplink: 99}"),
    "plain tags": CLEAN.replace("V: [10,", "V: !!python/tuple [!!float 10,"),
    "json": AS_JSON,
    "tabbed json": AS_JSON.replace("\n", "\n\t"),
}


@pytest.mark.parametrize("way", SAVED)
def test_saved_in_other_ways(way):
    assert_same_bits(run(SAVED[way]), run(CLEAN))


def test_rounded_probabilities_are_normalised_with_a_warning():
    rounded = CLEAN.replace("0.25, 0.25, 0.5", "0.333, 0.333, 0.333", 1)
    assert "sweep.yaml:11: these probabilities sum to 0.999" in call("check", write(rounded)).stderr
    assert '"p":[0.3333333333333333,' in run(rounded)["description"][0]


MISTAKES = [
    ("seeds: 2", "seeds: 2\nseeds: 3", 3, "duplicate key 'seeds' (first on line 2)"),
    ("seeds: 2", "seeds: 2\nSeeds: 3", 3, "duplicate key 'seeds'"),
    ("seeds: 2", "seed: 2", 2, "unknown key 'seed'; did you mean 'seeds'?"),
    ("    relay:", "    realy:", 13, "did you mean 'relay'?"),
    ("seeds: 2", "seeds:", 2, "'seeds' has no value"),
    ("uplink: 10\n", "uplink: 10\n---\nslots: 5\n", 15, "a second document"),
    ("    devices", "\tdevices", 7, "a tab is used as indentation"),
    ("[10, 1000]", "[1,000]", 4, "1,000 is two items"),
    ("[10, 1000]", "[10, 1,500]", 4, "1,500 is two items"),
    ("slots: 1000", "slots: 1,000", 1, "no thousands separators"),
    ("data: 20", "data: 1,000", 10, "no thousands separators"),
    ("data: 20", "data:20", 10, "needs a space after its colon"),
    ("[10, 1000]", "[10, .nan]", 4, "V must be a finite number"),
    ("reward: 4", "reward: NaN", 10, "reward must be a finite number"),
    ("data: 20", "data: -20", 10, "data must be a whole number"),
    ("data: 20", "data: 2.5", 10, "data must be a whole number"),
    ("0.25, 0.25, 0.5", "0.25, 0.25, 0.4", 11, "sum to 0.9, but must sum to 1"),
    ("0.25, 0.25, 0.5", "0.5, 0.5", 11, "must have 3 items, not 2"),
    ("probability: 0.5", "probability: 50%", 9, "write a percentage as a fraction"),
    ("from: 3, to: 2", "from: 2, to: 2", 12, "a self-link"),
    ("from: 3, to: 2", "from: 1, to: 2", 12, "the link from 1 to 2 is repeated"),
    ("from: 3, to: 2", "from: 4, to: 2", 12, "device must be a whole number from 1 to 3"),
    ("[10, 1000]", "[10, 1e1]", 4, "V repeats the value 10"),
    ("seeds: 2", "seeds: [4, 4]", 2, "seeds repeats the value 4"),
    ("max-weight]", "quadratic]", 3, "policy repeats"),
    ("max-weight]", "damped]", 3, "for linear programs only"),
    ("devices: 3", "devices: $n", 7, "$n is undefined"),
    ("seeds: 2", "vary: {n: [1, 2]}", 2, "'n' is unused"),
    ("seeds: 2", "warmup: 1000", 2, "warmup must be less than"),
    ("seeds: 2", "epsilon: 0.1", 2, "'epsilon' sets V and slots"),
    ("max_to_uplink: 10", "max_to_uplink: [1, 2]", 14, "lists 2 values for 3 devices"),
    (CHANNEL, "{rates: [0, 5], transition: [[1, 0], [0, 1]]}", 11, "no single stationary"),
    (CHANNEL, "{trace: absent.txt}", 11, "cannot read absent.txt"),
    ("seeds: 2", "seeds: {from: 5, to: 5, count: 10}", 2, "count, in this range of seeds, must"),
    ("[10, 1000]", "!range [1, 100]", 4, "the tag !range is not read"),
    (
        "[10, 1000]",
        "\n- !!python/object/apply:numpy._core.multiarray.scalar\n  - !!binary AAAAAAAAJEA=",
        5,
        "the tag !!python/object/apply:numpy._core.multiarray.scalar is not read; turn NumPy's",
    ),
    ("0.25, 0.25, 0.5", "0.25, 0.25, 0.49123456789", 11, "must sum to 1"),
    ("seeds: 2", 'vary: {n: [ring, "\\e[2Jline"]}', 2, "a word of vary must be"),
    ("café", '"\\x9b2J"', 6, "a name must be"),
    ("[10, 1000]", "[10, 1e12]", 6, "Count data and rates in larger units"),
]
NESTED = "&a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]" + "".join(
    f", &a{i + 1} [{f'*a{i}, ' * 10}]" for i in range(12)
)
PAST_LIMITS = [
    ("[10, 1000]", "&a [1, *a]", 4, "a cycle"),
    ("[10, 1000]", f"[{NESTED}]", 4, "aliases expand past the limit"),
    ("[10, 1000]", "[" * 100000, 4, "nested deeper than the limit"),
    ("[10, 1000]", "{from: 1, to: 1e15, step: 1}", 4, "limit"),
    ("slots: 1000", "slots: 1e30", 1, "to 16000000000"),
    ("seeds: 2", "seeds: 1e15", 2, "to 2000000000"),
    ("seeds: 2", "seeds: 2e9", 6, "instances, past the limit"),
    ("devices: 3", "devices: 1e9", 7, "to 100000"),
    ("slots: 1000", "slots: 1e10\nrecord: {series: 1}", 2, "limit of 10000000 windows"),
]


def little_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"), MISTAKES + PAST_LIMITS, ids=lambda part: str(part)[:20]
)
def test_mistakes_get_their_place_and_cause(old, new, line, cause):
    path = write(CLEAN.replace(old, new, 1))
    message = call("check", path, status=2, preexec_fn=little_memory).stderr
    assert message.startswith(f"sweep.yaml:{line}: ")
    assert cause in message


def test_absurd_expansions_are_refused_in_little_memory():
    axis = {"from": 1, "to": 9999, "step": 1}
    for sweep in (
        network_sweep(topologies={"t": topology(devices=100000)}),
        network_sweep(
            vary={"a": axis, "b": axis}, topologies={"t": topology(uplink="$a", relay="$b")}
        ),
        network_sweep(
            vary={"a": axis}, topologies={"t": topology(devices=99999, links="line", uplink="$a")}
        ),
    ):
        assert "limit" in call("check", write(sweep), status=2, preexec_fn=little_memory).stderr


def test_the_limits_are_above_real_use():
    formats = [{"data": size, "reward": size**0.5} for size in range(1, 65)]
    wide = topology(devices=65536, links="ring", events=[{"probability": 1, "formats": formats}])
    sweep = network_sweep(slots=4 * 10**9, V=10, policy="quadratic", seeds=5 * 10**7)
    sweep |= {
        "topologies": {"wide": wide, "dense": topology(devices=1001)},
        "record": {"theory": False},
    }
    printed = call("check", write(sweep)).stdout
    assert "instances  100000000 " in printed
    assert "1001000 links" in printed


def test_messages_cannot_drive_a_terminal():
    assert "\x1b" not in refusal(CLEAN.replace("seeds", '"\\e[2Jseeds"'))
    assert "\x9b" not in refusal(CLEAN.replace("seeds", '"\\x9b2Jseeds"'))


@pytest.mark.parametrize(("rates", "warned"), [(31, False), (23, True)])
def test_a_law_with_its_tail_cut_off_is_accepted(rates, warned):
    uplink = {"rates": list(range(rates)), "p": stats.poisson(8).pmf(range(rates)).tolist()}
    saturated = [{"probability": 1, "formats": [{"data": 99, "reward": 99}]}]
    sweep = network_sweep(topologies={"t": topology(devices=1, events=saturated, uplink=uplink)})
    assert ("scaled to sum to 1" in check(sweep).stderr) == warned
    assert run(sweep)["optimum"] == pytest.approx(8, 1e-4)


def test_null_removes_any_key_or_item():
    expected = run(network_sweep(V=[20]))
    sweep = network_sweep(vary={"n": [2, 3]}, warmup=5)
    sweep["topologies"]["b"] = topology(devices="$n")
    removed = [f"--set={key}=null" for key in ("topologies.b", "vary.n", "V.1", "warmup", "slack")]
    assert_same_bits(run(sweep, *removed), expected)
    assert "no such key to remove" in refusal(sweep, "--set=topologies.c=null")
    assert "did you mean 'warmup'" in refusal(sweep, "--set=wamrup=null")
