"""Rules for the C source that no compiler checks."""

import re

from support import ROOT

SOURCES = [
    path
    for folder in ("host", "kernels", "tests")
    for path in sorted((ROOT / folder).rglob("*"))
    if path.suffix in (".c", ".h", ".cl")
]


# Their arguments are a macro and a constant.
TEXTUAL = ("OPENCL_FUNCTIONS", "PRINTF")


def repeated_arguments(text):
    for name, arguments, body in re.findall(r"#define (\w+)\((.*?)\)((?:.*\\\n)*.*)", text):
        if name in TEXTUAL:
            continue
        # None of these evaluates its operand.
        evaluated = re.sub(r"(sizeof|__typeof__) ?[*(&]*\w+|#\w+|\w+##", "", body)
        for argument in arguments.replace("...", "__VA_ARGS__").split(", "):
            declared = re.search(rf"\bsize_t {argument} =", body)
            if argument and not declared and len(re.findall(rf"\b{argument}\b", evaluated)) > 1:
                yield f"{name}({argument})"


def test_no_macro_evaluates_an_argument_twice():
    unsafe = "#define SET(target, value) \\\n (target) = (value); if (!(target)) f(sizeof(value))"
    assert list(repeated_arguments(unsafe)) == ["SET(target)"]
    assert [macro for path in SOURCES for macro in repeated_arguments(path.read_text())] == []


KINDS = [path.name for path in (ROOT / "host/kinds").iterdir() if path.is_dir()]
# The solver's linear programs, libyaml's `problem` and "this program" are other things.
KIND_NAMES = re.compile(
    r'kinds/\w+/|kernels/\w+/|network(?!x|s\.\\n)|"topolog|topologies"|(?<!parser->)problem|quadratic'
    r"|max.weight|damped|proximal|\b(program|model)_kind|struct model\b"
    + "".join(f'|strcmp\\([^;]*"{kind}s?"' for kind in KINDS),
    re.I,
)


def names_of_kinds(text):
    return [found[0] for found in KIND_NAMES.finditer(re.sub(r"/\*.*?\*/", "", text, flags=re.S))]


def test_nothing_outside_their_folder_names_a_kind():
    for slip in ("kind == &program_kind", "sweep->network", 'strcmp(name, "program")', "PROBLEM"):
        assert names_of_kinds(slip)
    outside = [
        path
        for path in SOURCES
        if (ROOT / "host" in path.parents and ROOT / "host/kinds" not in path.parents)
        or path.parent == ROOT / "kernels"
    ]
    assert len(outside) > 100
    assert {path: names for path in outside if (names := names_of_kinds(path.read_text()))} == {}


def test_no_kind_includes_another_and_the_compiler_includes_no_sweep():
    def folders_included(folder, within):
        texts = (path.read_text() for path in SOURCES if ROOT / "host" / folder in path.parents)
        return {name for text in texts for name in re.findall(rf'#include "{within}(\w+)/', text)}

    assert folders_included("kinds/model", "kinds/") == {"model", "topology"}
    for kind in KINDS:
        assert folders_included(f"kinds/{kind}", "kinds/") <= {kind, "topology"}
    assert not folders_included("compiler", "") & {"spec", "sweep", "kinds", "backend"}
