"""Finds the text that a function was made from. Its file may have been saved again since."""

import __future__

import ast
import contextlib
import dis
import inspect
import linecache
import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any

from ..._errors import BadInputError


@dataclass(frozen=True)
class Definition:
    tree: ast.FunctionDef
    lines: list[str]  # of its whole file or cell
    code: CodeType


def steps(code: CodeType) -> Iterator[tuple[int, dis.Instruction]]:
    """Each instruction, in nested code too, with its line."""
    for part in _nested_codes(code):
        starts, line = dict(dis.findlinestarts(part)), part.co_firstlineno
        for step in dis.get_instructions(part):
            line = starts.get(step.offset) or line
            yield line, step


def _nested_codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _nested_codes(inner)


def _essence(value: object) -> object:
    """All that decides what code or a constant does. By repr, since 1 == 1.0 == True."""
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if not isinstance(value, CodeType):
        return repr(value)
    names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
    counts = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
    return value.co_code, names, counts, [_essence(constant) for constant in value.co_consts]


def _words_by_line(code: CodeType) -> set[tuple[int, str]]:
    """Its constants, names and operators."""
    return {
        (line, step.argrepr)
        for line, step in steps(code)
        if step.opname in ("LOAD_CONST", "LOAD_FAST", "BINARY_OP", "COMPARE_OP")
        and not isinstance(step.argval, CodeType)
    }


def _does_the_same(written: CodeType, held: CodeType) -> bool:
    if any("@pytest_ar" in part.co_names for part in _nested_codes(held)):
        # pytest has added to each assert.
        return _words_by_line(written) <= _words_by_line(held)
    return _essence(written) == _essence(held)


def _definitions_in(lines: list[str], held: CodeType) -> Iterator[Definition]:
    flags = held.co_flags & __future__.annotations.compiler_flag | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    whole = ast.parse("".join(lines))
    # A notebook compiles each statement alone, and that gives other bytecode.
    for module in whole, *(ast.Module([statement], []) for statement in whole.body):
        trees = {
            min([tree.lineno, *(part.lineno for part in tree.decorator_list)]): tree
            for tree in ast.walk(module)
            if isinstance(tree, ast.FunctionDef) and tree.name == held.co_name
        }
        if trees:
            for code in _nested_codes(compile(module, "", "exec", flags, dont_inherit=True)):
                if code.co_name == held.co_name and code.co_firstlineno in trees:
                    yield Definition(trees[code.co_firstlineno], lines, code)


def _texts_of(function: FunctionType) -> Iterator[list[str]]:
    """As Python remembers it, and then as it is now."""
    path = function.__code__.co_filename
    yield linecache.getlines(path, function.__globals__)
    linecache.checkcache(path)
    yield linecache.getlines(path, function.__globals__)
    with contextlib.suppress(OSError):
        yield inspect.findsource(function.__code__)[0]


def definition_of(function: FunctionType) -> Definition:
    held = function.__code__
    if not held.co_name.isidentifier() or inspect.iscoroutinefunction(function):
        raise BadInputError(
            f"{held.co_filename}:{held.co_firstlineno}: a model's functions are written with a "
            "plain def"
        )
    has_text = False
    for lines in filter(None, _texts_of(function)):
        has_text = True
        with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            same = [one for one in _definitions_in(lines, held) if _does_the_same(one.code, held)]
            if same:
                return min(same, key=lambda one: abs(one.code.co_firstlineno - held.co_firstlineno))
    if not has_text:
        raise BadInputError(f"Python has not kept the text of {held.co_name}; put it in a file")
    raise BadInputError(
        f"{held.co_filename}:{held.co_firstlineno}: the text of {held.co_name} has changed since "
        "Python read it; reload the module, or give the file as `code`"
    )


@dataclass(frozen=True)
class ClassDefinition:
    tree: ast.ClassDef
    path: str
    lines: list[str]
    names: set[str]  # that it reads from outside
    visible: dict[str, Any]


def _methods_of(kind: type) -> Iterator[FunctionType]:
    """Those that its author wrote, and not a decorator."""
    for member in vars(kind).values():
        member = getattr(member, "fget", None) or getattr(member, "__func__", member)
        if isinstance(member, FunctionType) and member.__module__ == kind.__module__:
            member = inspect.unwrap(member)
            if (
                member.__code__.co_name in vars(kind)
                and member.__qualname__.startswith(kind.__qualname__)
                and linecache.getlines(member.__code__.co_filename, member.__globals__)
            ):
                yield member


def _texts_of_class(kind: type) -> Iterator[tuple[str, list[str]]]:
    """For one with no methods. A notebook's cells are all in the cache, the newest last."""
    with contextlib.suppress(OSError, TypeError):
        yield inspect.getfile(kind), inspect.findsource(kind)[0]
    for path in reversed(list(linecache.cache) if kind.__module__ == "__main__" else []):
        yield path, linecache.getlines(path)


def _outside_names(tree: ast.ClassDef) -> set[str]:
    flags = __future__.annotations.compiler_flag
    code = compile(ast.Module([tree], []), "", "exec", flags, dont_inherit=True)
    read = {step.argval for _, step in steps(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    return read - {"__name__", "__annotations__"}


def class_definition_of(kind: type) -> ClassDefinition:
    methods = list(_methods_of(kind))
    # This also refuses one whose text has changed.
    texts = [(method.__code__.co_filename, definition_of(method).lines) for method in methods]
    visible = dict(methods[0].__globals__ if methods else vars(sys.modules[kind.__module__]))
    for method in methods:
        visible |= inspect.getclosurevars(method).nonlocals
    line = methods[0].__code__.co_firstlineno if methods else 0
    for path, lines in texts[:1] or _texts_of_class(kind):
        with contextlib.suppress(SyntaxError):
            for tree in ast.walk(ast.parse("".join(lines))):
                is_named = isinstance(tree, ast.ClassDef) and tree.name == kind.__name__
                if (
                    isinstance(tree, ast.ClassDef)
                    and is_named
                    and (not line or tree.lineno <= line <= (tree.end_lineno or 0))
                ):
                    _require_as_written(kind, tree, visible)
                    return ClassDefinition(tree, path, lines, _outside_names(tree), visible)
    raise BadInputError(f"Python has not kept the text of {kind.__name__}; put it in a file")


def _require_as_written(kind: type, tree: ast.ClassDef, visible: dict[str, Any]) -> None:
    """Its attributes and defaults are computed again, so they must come out as they are now."""
    names = dict(visible)
    flags = __future__.annotations.compiler_flag
    exec(compile(ast.Module([tree], []), "", "exec", flags, dont_inherit=True), names)
    again = vars(names[tree.name])

    def essence(member: Any) -> str:
        member = getattr(member, "fget", None) or getattr(member, "__func__", member)
        return repr(getattr(member, "__defaults__", None) if callable(member) else member)

    for name, member in vars(kind).items():
        is_own = name == "__init__" or not name.startswith("_")
        if is_own and (name not in again or essence(again[name]) != essence(member)):
            raise BadInputError(
                f"{kind.__name__}.{name} is no longer what the text of its class gives; define "
                "the class again"
            )
