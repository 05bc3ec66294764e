"""Writes a function, with the helpers and constants that it uses, as a model's file."""

import ast
import dis
import inspect
import math
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ..._errors import BadInputError

NUMPY = "_numpy"


def _literal(name: str, value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf":
        items = _literal(name, value.tolist())
        kind = {"b": "bool_", "f": "float64"}.get(value.dtype.kind, "int64")
        return (
            f"{NUMPY}.array({items}, dtype={NUMPY}.{kind})"
            if value.ndim
            else f"{NUMPY}.{kind}({items})"
        )
    if isinstance(value, list | tuple):
        items = "".join(f"{_literal(name, item)}, " for item in value)
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if value is None or isinstance(value, bool | int | float | str | range):
        return repr(value)
    raise BadInputError(
        f"the model uses {name!r}, a {type(value).__name__}; its constants can be numbers, words, "
        "lists and arrays"
    )


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)


def _definition(function: FunctionType) -> str:
    try:
        text = textwrap.dedent(inspect.getsource(function))
    except OSError:
        raise BadInputError(
            f"Python has not kept the text of {function.__name__}; put it in a file"
        ) from None
    tree = ast.parse(text).body[0]
    if not isinstance(tree, ast.FunctionDef):
        raise BadInputError(f"{function.__name__} must be written with def")
    written = [*tree.args.defaults, *filter(None, tree.args.kw_defaults)]
    if all(isinstance(default, ast.Constant) for default in written):
        return text

    # A default has the value that it had when it was defined, whatever its names hold now.
    def fixed(value: Any) -> ast.expr:
        return ast.parse(_literal(f"a default of {function.__name__}", value), mode="eval").body

    named = function.__kwdefaults__ or {}
    tree.args.defaults = [fixed(value) for value in function.__defaults__ or ()]
    tree.args.kw_defaults = [
        fixed(named[a.arg]) if a.arg in named else None for a in tree.args.kwonlyargs
    ]
    return ast.unparse(tree) + "\n"


def _import(name: str, value: Any) -> str | None:
    if isinstance(value, ModuleType):
        return f"import {value.__name__} as {name}"
    own = getattr(value, "__name__", "")
    for module in (np, math):
        if own and getattr(module, own, None) is value:
            return f"from {module.__name__} import {own} as {name}"
    if getattr(value, "__module__", "") == "driftsweep.sim":
        return f"from driftsweep.sim import {own} as {name}"
    return None


def source_of(model: FunctionType) -> str:
    seen: dict[str, Any] = {}
    imports, constants, definitions = [f"import numpy as {NUMPY}"], [], []

    def add(name: str, value: Any) -> None:
        if name in seen:
            if seen[name] is not value:
                raise BadInputError(f"the model's functions mean different things by {name!r}")
            return
        seen[name] = value
        if line := _import(name, value):
            imports.append(line)
        elif not isinstance(value, FunctionType):
            constants.append(f"{name} = {_literal(name, value)}")
        elif name != value.__name__:
            add(value.__name__, value)
            definitions.append(f"{name} = {value.__name__}\n")
        else:
            definitions.append(_definition(value))
            cells = zip(value.__code__.co_freevars, value.__closure__ or (), strict=True)
            for used, cell in cells:
                add(used, cell.cell_contents)
            for used in _global_names(value.__code__):
                if used in value.__globals__:
                    add(used, value.__globals__[used])

    add(model.__name__, model)
    return "\n".join([*imports, *constants, "", *definitions])


def with_code_in_files(sweep: Mapping[str, Any], folder: Path) -> Mapping[str, Any]:
    """Replaces each `code` that is a function by a file in the folder."""
    if not isinstance(sweep.get("models"), Mapping):
        return sweep
    models = dict(sweep["models"])
    for number, (label, model) in enumerate(models.items(), 1):
        if isinstance(model, Mapping) and isinstance(code := model.get("code"), FunctionType):
            path = folder / f"{number}-{code.__name__}.py"
            path.write_text(source_of(code), encoding="utf-8")
            models[label] = {**model, "code": path, "function": code.__name__}
    return {**sweep, "models": models}
