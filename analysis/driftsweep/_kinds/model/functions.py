"""Writes a function, with the helpers and constants that it uses, as a model's file."""

import ast
import builtins
import copy
import random
import re
import shlex
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from ..._errors import BadInputError
from .definitions import class_definition_of, definition_of, steps
from .literals import NUMPY, literal

_UNDEFINED = object()


@dataclass(frozen=True)
class Line:
    text: str
    origin: str  # where its author sees it


_LIBRARIES = (
    "numpy",
    "numpy.random",
    "numpy.linalg",
    "math",
    "driftsweep.sim",
    "random",
    "collections",
    "itertools",
)


def _import(name: str, value: Any) -> str | None:
    """Of a module, or of a function or a class that is installed."""
    if isinstance(value, ModuleType):
        return f"import {value.__name__} as {name}"
    if not callable(value):
        return None
    own = "abs" if value is np.abs else getattr(value, "__name__", "")
    home = getattr(value, "__module__", None) or ""
    parts = home.split(".")
    homes = (
        [".".join(parts[:end]) for end in range(1, len(parts) + 1)] if _is_installed(home) else []
    )
    for module in (*_LIBRARIES, *homes, "scipy.special"):
        for known in (own, name):
            if (
                vars(sys.modules.get(module, builtins)).get(known) is value
                and module in sys.modules
            ):
                return f"from {module} import {known} as {name}"
    return None


def _is_installed(module: str) -> bool:
    package = module.partition(".")[0]
    return package in sys.stdlib_module_names - {"__main__"} or "site-packages" in (
        getattr(sys.modules.get(package), "__file__", None) or ""
    )


class _File:
    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.imports: list[Line] = []
        self.constants: list[Line] = []
        self.definitions: list[Line] = []
        self.classes: list[Line] = []
        self.add(NUMPY, np, "")

    def add(self, name: str, value: Any, origin: str) -> None:
        if name in self.values:
            if self.values[name] is not value:
                raise BadInputError(f"the model's functions mean different things by {name!r}")
            return
        self.values[name] = value
        if value is _UNDEFINED or value is vars(builtins).get(name, _UNDEFINED):
            return
        if line := _import(name, value):
            self.imports.append(Line(line, origin))
        elif isinstance(value, FunctionType):
            self.define(name, value, {})
        elif isinstance(value, type):
            self.define_class(name, value, origin)
        elif isinstance(value, np.random.Generator | np.random.RandomState):
            self.constants.append(Line(f"{name} = {NUMPY}.random.default_rng()", origin))
        elif isinstance(value, random.Random):
            self.imports.append(Line("import random as _random", origin))
            self.constants.append(Line(f"{name} = _random.Random()", origin))
        else:
            self.constants.append(Line(f"{name} = {self._literal(name, value, origin)}", origin))

    def _literal(self, name: str, value: Any, origin: str) -> str:
        try:
            text = literal(name, value)
        except BadInputError as error:
            raise BadInputError(f"{origin}: {error}") from None
        for needed in (float, range):
            if f"{needed.__name__}(" in text:
                self.add(needed.__name__, needed, origin)
        return text

    def _arguments(
        self, written: ast.arguments, function: FunctionType, given: Mapping[str, Any], origin: str
    ) -> str:
        """A default is the value that Python holds, whatever its text would give now."""
        arguments = copy.deepcopy(written)
        ordered = arguments.posonlyargs + arguments.args
        names = [argument.arg for argument in reversed(ordered)]
        defaults = dict(zip(names, reversed(function.__defaults__ or ()), strict=False))
        defaults |= (function.__kwdefaults__ or {}) | dict(given)
        for name in set(given) - {one.arg for one in arguments.args + arguments.kwonlyargs}:
            raise BadInputError(f"{origin}: this function has no argument {name!r}")
        if given:
            arguments.args, arguments.kwonlyargs = [], arguments.args + arguments.kwonlyargs
        trees = {
            name: ast.parse(self._literal(name, value, origin), mode="eval").body
            for name, value in defaults.items()
        }
        ordered = arguments.posonlyargs + arguments.args
        arguments.defaults = [trees[one.arg] for one in ordered if one.arg in trees]
        arguments.kw_defaults = [trees.get(one.arg) for one in arguments.kwonlyargs]
        return ast.unparse(arguments)

    def define_class(self, name: str, kind: type, origin: str) -> None:
        """As it is written. What it names is defined first, since its body runs at once."""
        if (
            hasattr(kind, "_fields")
            and kind.__bases__ == (tuple,)
            and not vars(kind).get("__annotations__")
        ):
            self.imports.append(Line("import collections as _collections", origin))
            self.constants.append(
                Line(f"{name} = _collections.namedtuple({name!r}, {kind._fields})", origin)
            )
            return
        written = class_definition_of(kind)
        tree = written.tree
        for used in sorted(written.names):
            self.add(used, (vars(builtins) | written.visible).get(used, _UNDEFINED), origin)
        start = min([tree.lineno, *(part.lineno for part in tree.decorator_list)])
        for line in range(start, (tree.end_lineno or start) + 1):
            text = written.lines[line - 1].rstrip("\r\n").removeprefix(" " * tree.col_offset)
            self.classes.append(Line(text, f"{written.path}:{line}, in {tree.name}"))
        if name != tree.name:
            self.classes.append(Line(f"{name} = {tree.name}", origin))

    def define(self, name: str, function: FunctionType, given: Mapping[str, Any]) -> None:
        """Under the name that its user knows it by. Its decorators have done their work."""
        self.values[name] = function
        held = function.__code__
        definition = definition_of(function)
        tree = definition.tree

        def origin(line: int) -> str:
            return f"{held.co_filename}:{line}, in {held.co_name}"

        arguments = self._arguments(tree.args, function, given, origin(tree.lineno))
        first = tree.body[0]
        start = min(part.lineno for part in (first, *getattr(first, "decorator_list", ())))
        body = [line.rstrip("\r\n") for line in definition.lines[start - 1 : tree.end_lineno]]
        is_beside_def = body[0].encode()[: first.col_offset].strip()
        if is_beside_def and start == first.lineno:
            body[0] = "    " + body[0].encode()[first.col_offset :].decode()
        self.definitions.append(Line(f"def {name}({arguments}):", origin(tree.lineno)))
        self.definitions += [Line(text, origin(line)) for line, text in enumerate(body, start)]

        for used, cell in zip(held.co_freevars, function.__closure__ or (), strict=True):
            try:
                value = cell.cell_contents
            except ValueError:
                raise BadInputError(f"{origin(tree.lineno)}: {used!r} has no value yet") from None
            self.add(used, value, origin(tree.lineno))
        visible = vars(builtins) | function.__globals__
        for line, step in steps(definition.code):
            if step.opname == "LOAD_GLOBAL":
                self.add(step.argval, visible.get(step.argval, _UNDEFINED), origin(line))


def _lines_of(label: str, code: Any) -> tuple[str, list[Line]]:
    """The name of the model's function, and its file."""
    given: Mapping[str, Any] = {}
    if type(code) is partial and not code.args:
        code, given = code.func, code.keywords
    if not isinstance(code, FunctionType):
        raise BadInputError(
            f"the code of the model {label!r} is a {type(code).__name__}; it can be a file, a "
            "function, or a functools.partial of a function with keywords"
        )
    file = _File()
    name = code.__code__.co_name
    file.define(name, code, given)
    return name, file.imports + file.constants + file.definitions + file.classes


class FunctionFiles:
    """The files that stand for a sweep's functions while it runs."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, tuple[Path, list[Line]]] = {}

    def replace_functions(self, sweep: Mapping[str, Any]) -> Mapping[str, Any]:
        if not isinstance(sweep.get("models"), Mapping):
            return sweep
        models = dict(sweep["models"])
        for number, (label, model) in enumerate(models.items(), 1):
            if isinstance(model, Mapping) and callable(model.get("code")):
                name, lines = _lines_of(label, model["code"])
                path = self.folder / f"{number}-{name}.py"
                path.write_text("".join(f"{line.text}\n" for line in lines), encoding="utf-8")
                self.files[str(label)] = path, lines
                models[label] = {**model, "code": path, "function": name}
        return {**sweep, "models": models}

    def cite_functions(self, message: str) -> str:
        """Makes the program's message cite the user's own file, line and function."""
        traced = re.search(r"driftsweep trace .*--model .*", message)
        words = shlex.split(traced[0]) if traced else []
        stopped = words[words.index("--model") + 1] if words else ""
        for label, (path, lines) in self.files.items():
            place = re.escape(str(path)) + r"(?::(\d+)(?::\d+)?)?"
            message = re.sub(place, partial(_origin, lines), message)
            if stopped == label or stopped.startswith(f"{label}["):
                message = re.sub(r"(?<=stopped at )line (\d+)", partial(_origin, lines), message)
        return message


def _origin(lines: list[Line], place: re.Match[str]) -> str:
    first_def = next(line for line in lines if line.text.startswith("def "))
    return (lines[min(int(place[1]), len(lines)) - 1] if place[1] else first_def).origin
