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
