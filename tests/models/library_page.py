"""Lists the compiler's library from its source. Run it to rewrite docs/model-library.md."""

import ast
import re
import textwrap
from pathlib import Path

ROOT = Path(__file__).parents[2]
LIBRARY = ROOT / "host/compiler/library"
PAGE = ROOT / "docs/model-library.md"
HEAD = """# What a model can call

These are all the functions that a compiled model can call, with the arguments that each takes.
They mean what they mean in Python, NumPy and SciPy. [The reference](model-reference.md) has the few
answers that we fix where those leave one open. `python tests/models/library_page.py` writes this
page from the library's source.
"""
# Files that are parts of another module.
WHOLE_OF = {"_containers": "builtins"} | {
    f"numpy.{part}": "numpy"
    for part in ("arrays", "elementwise", "making", "products", "reductions", "shaping", "sorting")
}


def methods_of(kind, classes):
    own = [method for base in kind.bases for method in methods_of(classes[base.id], classes)]
    return own + [name for name in entries_of(kind.body, classes) if name not in own]


def entries_of(body, classes):
    """Each public name, and how it is written on the page."""
    entries = {}
    for statement in body:
        if isinstance(statement, ast.FunctionDef):
            for argument in ast.walk(statement.args):
                argument.annotation = None
            entries[statement.name] = f"`{statement.name}({ast.unparse(statement.args)})`"
        elif isinstance(statement, ast.ClassDef):
            methods = ", ".join(f"`.{name}`" for name in methods_of(statement, classes))
            entries[statement.name] = f"`{statement.name}`" + (f" (with {methods})" * bool(methods))
        elif isinstance(statement, ast.Assign):
            names = [target.id for target in statement.targets if isinstance(target, ast.Name)]
            entries |= {name: f"`{name}`" for name in names}
    return {name: text for name, text in entries.items() if not name.startswith("_")}


def public_names():
    trees = {path: ast.parse(path.read_text()) for path in sorted(LIBRARY.rglob("*.py"))}
    nodes = [node for tree in trees.values() for node in tree.body]
    classes = {node.name: node for node in nodes if isinstance(node, ast.ClassDef)}
    modules = {}
    for path, tree in trees.items():
        name = ".".join(path.relative_to(LIBRARY).with_suffix("").parts).removesuffix(".__init__")
        name = WHOLE_OF.get(name, name)
        if not name.startswith("_"):
            modules.setdefault(name, {}).update(entries_of(tree.body, classes))
    return {name: entries for name, entries in sorted(modules.items()) if entries}


def page():
    text = HEAD
    for module, entries in public_names().items():
        listed = ", ".join(entries[name] for name in sorted(entries))
        unbroken = re.sub("`.*?`", lambda code: code[0].replace(" ", "\0"), listed)
        lines = textwrap.fill(unbroken, 116, break_long_words=False, break_on_hyphens=False)
        text += f"\n## {module}\n\n{lines}\n"
    return text.replace("\0", " ")


if __name__ == "__main__":
    PAGE.write_text(page())
