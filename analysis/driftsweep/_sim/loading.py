"""Loads a model's file in CPython, as a sweep needs it."""

import __future__

import ast
import contextlib
import functools
import linecache
import os
import sys
from collections.abc import Callable
from types import CodeType, ModuleType
from typing import Any


def _names_in(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _names_set_in(tree: ast.AST) -> set[str]:
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


@functools.lru_cache(maxsize=8)
def _statements(path: str, text: str, function: str) -> list[CodeType]:
    """Those of the top level, but for any that run the model or use what it gave."""
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    linecache.cache[path] = (0, None, text.splitlines(keepends=True), path)
    body = ast.parse(text, path).body
    definitions = [one for one in body if isinstance(one, ast.FunctionDef | ast.ClassDef)]
    runners = {function}
    for _ in definitions:
        runners |= {one.name for one in definitions if _names_in(one) & runners}
    needed = {name for one in definitions for name in _names_in(one)}
    flags = __future__.annotations.compiler_flag
    kept = []
    for statement in body:
        if statement in definitions or not _names_in(statement) & runners:
            module = ast.Module([statement], [])
            kept.append(compile(module, path, "exec", flags, dont_inherit=True))
        else:
            runners |= _names_set_in(statement) - needed
    return kept


def load(path: str, text: str, function: str) -> Callable[..., Any]:
    """Afresh each time, since a model may change its globals."""
    module = sys.modules["model"] = ModuleType("model")
    module.__file__ = path
    missing: list[ImportError] = []
    for statement in _statements(path, text, function):
        # As in a compiled model, a package that is missing matters only if the model uses it.
        try:
            with contextlib.suppress(*[NameError] * bool(missing)):
                exec(statement, vars(module))
        except ImportError as error:
            missing.append(error)
    loaded: Callable[..., Any] = vars(module)[function]
    return loaded
