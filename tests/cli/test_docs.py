"""The manual's examples run, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import PROGRAM, ROOT, SWEEPS, call, without_progress, write

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def commands(page):
    """Those that install or build are left to the scripts."""
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [line for line in lines if line.startswith(("driftsweep", "for "))]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if commands(page) or blocks(page, "yaml") or blocks(page, "python")],
    ids=lambda page: page.stem,
)
def test_examples_run(page):
    Path("sweeps").symlink_to(SWEEPS)
    for block in blocks(page, "python") + blocks(page, "yaml"):
        if named := re.match(r"# (\w+\.\w+)\n", block):
            write(block, named[1])
    for sweep in blocks(page, "yaml"):
        checked = call("check", write(sweep))
        assert "models:" in sweep or re.search(r"^  optimum -?\d", checked.stdout, re.M)
        assert not without_progress(checked.stderr)
    # A stand-in for scontrol keeps `submit --dry-run` from asking a real cluster.
    Path("scontrol").symlink_to("/bin/false")
    folders = [os.getcwd(), Path(PROGRAM).parent, Path(sys.executable).parent, os.environ["PATH"]]
    env = os.environ | {"PATH": os.pathsep.join(map(str, folders))}
    subprocess.run(["bash", "-e", "-c", "\n".join(commands(page))], env=env, check=True)
    subprocess.run(
        [sys.executable, write("\n".join(blocks(page, "python")), "page.py")], check=True
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [heading.replace(" ", "-") for heading in headings]


def test_the_architecture_page_orders_the_folders_as_they_depend():
    page = (ROOT / "docs/architecture.md").read_text().split("\n## ")[0]
    folders = re.findall(r"^\| `(\w+)` \|", page, re.M)
    assert set(folders) == {path.name for path in (ROOT / "host").iterdir() if path.is_dir()}
    for place, folder in enumerate(folders):
        for source in (ROOT / "host" / folder).rglob("*.[ch]"):
            used = re.findall(r'#include "(\w+)/', source.read_text())
            assert set(used) <= {"kernels", *folders[: place + 1]}, source
