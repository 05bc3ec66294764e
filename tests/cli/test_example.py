"""The examples that the program carries."""

from pathlib import Path

from support import SWEEPS, call


def test_every_shipped_sweep_is_listed_and_can_be_written():
    listed = dict(line.split(maxsplit=1) for line in call("example").stdout.splitlines())
    assert set(listed) == {path.stem for path in SWEEPS.glob("*.yaml")}
    for name, purpose in listed.items():
        call("example", name)
        assert Path(f"{name}.yaml").read_text().startswith(f"# {purpose}\n")
    for path in [*SWEEPS.glob("*.yaml"), *SWEEPS.glob("*.py")]:
        assert Path(path.name).read_bytes() == path.read_bytes()


def test_an_edited_file_is_never_replaced():
    Path("downlink.py").write_text("mine")
    assert "downlink.py: it exists" in call("example", "downlink", status=2).stderr
    assert Path("downlink.py").read_text() == "mine"
    assert not Path("downlink.yaml").exists()


def test_an_unknown_example_is_refused():
    assert "no example 'down'" in call("example", "down", status=2).stderr
