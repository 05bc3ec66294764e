import os
import subprocess

import pytest

pytest.register_assert_rewrite("support")
from support import PROGRAM, ROOT  # noqa: E402

os.environ["DRIFTSWEEP_PROGRAM"] = PROGRAM
os.environ["DRIFTSWEEP_CACHE"] = str(ROOT / "build/model-cache")
os.environ["DRIFTSWEEP_VERIFY"] = "1"
os.environ["MPLBACKEND"] = "agg"


def pytest_addoption(parser):
    parser.addoption("--slurm", action="store_true", help="test on a private one-node Slurm")


def pytest_collection_modifyitems(items):
    """The longest go first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.name != "test_random_programs.py")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def faults(tmp_path_factory):
    """Gives the environment that makes the system misbehave, by the names in cli/faults.c."""
    library = tmp_path_factory.mktemp("faults") / "faults.so"
    source = ROOT / "tests/cli/faults.c"
    flags = ["-shared", "-fPIC", "-D_GNU_SOURCE", "-DCL_TARGET_OPENCL_VERSION=120"]
    subprocess.run(["cc", *flags, source, "-o", library, "-ldl"], check=True)
    return lambda **wanted: (
        {"LD_PRELOAD": str(library)}
        | {f"FAULT_{name.upper()}": str(value) for name, value in wanted.items()}
    )
