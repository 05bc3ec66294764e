"""Where in a model's text a draw stands. host/compiler/lower/draws.c has the same rules."""

import ast
import functools
import itertools
import linecache
from collections.abc import Iterator
from types import FrameType
from typing import NamedTuple

Definition = ast.FunctionDef | ast.ClassDef
_AXES = ("V", "policy", "epsilon")


class Place(NamedTuple):
    name: int  # the hash of its text
    is_plain: bool  # its function makes it once on every path


def _spelled_name(call: ast.Call) -> str:
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def _end(call: ast.Call) -> tuple[int, int]:
    return call.end_lineno or 0, call.end_col_offset or 0


def _calls(tree: ast.AST) -> Iterator[ast.Call]:
    """The compiler skips annotations, and what an assert or a raise has to say."""
    if isinstance(tree, ast.Call):
        yield tree
    for field, value in ast.iter_fields(tree):
        if field not in ("annotation", "returns", "msg", "exc", "cause"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _calls(child)


@functools.lru_cache(maxsize=8)
def _parsed(text: str) -> tuple[list[ast.Call], dict[ast.AST, ast.AST]]:
    tree = ast.parse(text)
    parents: dict[ast.AST, ast.AST] = {}
    nodes: list[ast.AST] = [tree]
    for node in nodes:
        for child in ast.iter_child_nodes(node):
            parents[child] = node
            nodes.append(child)
    return list(_calls(tree)), parents


def _bindings(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        yield node.id
    elif isinstance(node, Definition):
        yield node.name
    elif isinstance(node, ast.Global | ast.Nonlocal):
        yield from node.names
    elif not isinstance(node, ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _bindings(child)


def _is_steady(node: ast.AST, body: list[ast.stmt], before: int) -> bool:
    """Whether it is made of constants and parameters, set in the first `before` statements."""
    if not isinstance(node, ast.Name):
        plain = ast.Constant | ast.UnaryOp | ast.BinOp | ast.Compare | ast.BoolOp | ast.Tuple
        operands = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
        return isinstance(node, plain) and all(_is_steady(one, body, before) for one in operands)
    count = [name for statement in body for name in _bindings(statement)].count(node.id)
    for number, statement in enumerate(body[:before] if count == 1 else []):
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
            if getattr(target, "id", "") == node.id:
                return _is_steady(statement.value, body, number)
    return count == 0 and node.id not in _AXES


def _is_guarded_by(parent: ast.AST, child: ast.AST, function: ast.FunctionDef) -> bool:
    if isinstance(parent, ast.If):
        return child is not parent.test
    if isinstance(parent, ast.IfExp):
        return child is not parent.test and not _is_steady(
            parent.test, function.body, len(function.body)
        )
    if isinstance(parent, ast.For):
        is_over_slots = any(_spelled_name(call) == "slots" for call in _calls(parent.iter))
        return child is not parent.iter and not is_over_slots
    if isinstance(parent, ast.BoolOp):
        return child is not parent.values[0]
    if isinstance(parent, ast.Compare):
        return child in parent.comparators[1:]
    if isinstance(parent, ast.comprehension):
        return child is not parent.iter
    if isinstance(parent, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        return child is not parent.generators[0]
    return isinstance(parent, ast.While | ast.Lambda | ast.Try)


@functools.lru_cache(maxsize=64)
def _calls_in_body(function: ast.FunctionDef) -> list[ast.Call]:
    return [call for statement in function.body for call in _calls(statement)]


def _place(call: ast.Call, parents: dict[ast.AST, ast.AST]) -> Place:
    chain: list[ast.AST] = [call]
    while chain[-1] in parents and not isinstance(chain[-1], ast.FunctionDef):
        chain.append(parents[chain[-1]])
    function, name = chain[-1], _spelled_name(call)
    text, is_plain = f".{name}.0", False
    if isinstance(function, ast.FunctionDef):
        owner = parents[function]
        calls = _calls_in_body(function)
        earlier = sum(_spelled_name(other) == name and _end(other) < _end(call) for other in calls)
        text = f"{owner.name}." if isinstance(owner, ast.ClassDef) else ""
        text += f"{function.name}.{name}.{earlier}"
        is_plain = not any(
            _is_guarded_by(parent, child, function) for child, parent in itertools.pairwise(chain)
        )
    hashed = 2166136261
    for byte in text.encode():
        hashed = (hashed ^ byte) * 16777619 % 2**32
    return Place(hashed, is_plain)


def _made_now(calls: list[ast.Call], frame: FrameType, law: str) -> list[ast.Call]:
    if not hasattr(frame.f_code, "co_positions"):
        # Python 3.10 tells only the line.
        here = (call for call in calls if call.lineno <= frame.f_lineno <= _end(call)[0])
        return [call for call in here if _spelled_name(call) == law]
    positions = frame.f_code.co_positions()
    _, line, _, column = next(itertools.islice(positions, frame.f_lasti // 2, None))
    return [call for call in calls if _end(call) == (line, column)]


def place_in(frame: FrameType, law: str) -> Place | None:
    """Of the call that the frame is making. None if its text does not show which that is."""
    code = frame.f_code
    linecache.checkcache(code.co_filename)
    try:
        calls, parents = _parsed("".join(linecache.getlines(code.co_filename, frame.f_globals)))
    except SyntaxError:
        return None
    found = [_place(call, parents) for call in _made_now(calls, frame, law)]
    return found[0] if len(found) == 1 or (found and all(one.is_plain for one in found)) else None
