"""Seeing which parts of some Python functions run, and which constants they mention.

Each function gets a twin of its code that calls a probe before every statement and every operand
of `and` and `or`. That is far cheaper than a tracer, and the same in every version of Python.
"""

from __future__ import annotations

import ast
import linecache
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from inspect import unwrap
from types import CodeType, FunctionType
from typing import Any, NamedTuple

_PROBE = "__probe__"
_MOST_CONSTANTS = 200


class Point(NamedTuple):
    path: str
    line: int
    column: int
    is_statement: bool


class Probes:
    def __init__(self, functions: Iterable[object], texts: Mapping[str, str]) -> None:
        """With the helpers that they name. `texts` has the files that may not be on this disk."""
        self.reached: set[Point] = set()
        self._texts = texts
        self._twins: dict[FunctionType, tuple[CodeType, CodeType]] = {}
        for function in _with_helpers(functions):
            code = function.__code__
            if twin := _twins_in(code.co_filename, self._text(code.co_filename)).get(code):
                self._twins[function] = code, twin

    def _text(self, path: str) -> str:
        return self._texts.get(path) or "".join(linecache.getlines(path))

    @contextmanager
    def attached(self) -> Iterator[None]:
        reach = self.reached.add
        try:
            for function, (_, twin) in self._twins.items():
                function.__globals__[_PROBE], function.__code__ = reach, twin
            yield
        finally:
            for function, (code, _) in self._twins.items():
                function.__code__ = code

    def statements(self, function: object) -> list[Point]:
        """Those of the function and its helpers."""
        twins = [self._twins[f][1] for f in _with_helpers([function]) if f in self._twins]
        found = [c for twin in twins for c in _constants(twin) if _is_point(c)]
        return sorted({point for point in map(Point._make, found) if point.is_statement})

    def text_of(self, point: Point) -> str:
        return self._text(point.path).split("\n")[point.line - 1].strip()

    def constants(self) -> list[int | float | str]:
        """In their code, and in the variables of their files that they name."""
        found: list[object] = []
        for function, (code, _) in self._twins.items():
            found += [c for c in _constants(code) if c != function.__doc__]
            found += [function.__globals__.get(x) for c in _codes(code) for x in c.co_names]
            found += function.__defaults__ or ()
        for each in found:
            if isinstance(each, range):
                found += [each.start, each.stop]
            elif isinstance(each, set | frozenset | list | tuple | dict):
                # The order of a set differs from one process to the next.
                members = [x for x in each if isinstance(x, int | float | str)]
                found += sorted(members, key=repr)[:_MOST_CONSTANTS]
        literals = [c for c in found if isinstance(c, int | float | str) and type(c) is not bool]
        return list({repr(c): c for c in literals}.values())[:_MOST_CONSTANTS]


def words_in(functions: Iterable[object]) -> set[str]:
    """The global names and the attributes that they and their helpers mention."""
    codes = [code for f in _with_helpers(functions) for code in _codes(f.__code__)]
    return {word for code in codes for word in code.co_names}


def _is_point(constant: object) -> bool:
    return isinstance(constant, tuple) and [*map(type, constant)] == [str, int, int, bool]


def _with_helpers(functions: Iterable[Any]) -> list[FunctionType]:
    """And the functions of the same file that they name, or have in their closures."""
    found = [f for f in map(unwrap, functions) if isinstance(f, FunctionType)]
    for function in found:
        code = function.__code__
        named = [function.__globals__.get(x) for c in _codes(code) for x in c.co_names]
        for helper in [*named, *[cell.cell_contents for cell in function.__closure__ or ()]]:
            if isinstance(helper, FunctionType) and helper not in found:
                found += [helper] if helper.__code__.co_filename == code.co_filename else []
    return found


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _constants(code: CodeType) -> list[Any]:
    return [c for each in _codes(code) for c in each.co_consts if not isinstance(c, CodeType)]


@cache
def _twins_in(path: str, text: str) -> dict[CodeType, CodeType]:
    """Code that was not made from this text is equal to none of the keys."""
    plain = list(_codes(compile(text, path, "exec", dont_inherit=True)))
    tree = ast.fix_missing_locations(_Prober(path).visit(ast.parse(text)))
    probed = list(_codes(compile(tree, path, "exec", dont_inherit=True)))
    return dict(zip(plain, probed, strict=True)) if len(plain) == len(probed) else {}


class _Prober(ast.NodeTransformer):
    def __init__(self, path: str) -> None:
        self._path = path

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        match node:
            case ast.BoolOp():
                node.values = [self._after_probe(value, False) for value in node.values]
            case ast.IfExp():
                node.body = self._after_probe(node.body, False)
                node.orelse = self._after_probe(node.orelse, False)
            case ast.Lambda():
                node.body = self._after_probe(node.body, True)
            case ast.match_case(guard=ast.expr() as guard):
                node.guard = self._after_probe(guard, False)
        if not isinstance(node, ast.Module | ast.ClassDef | ast.Lambda | ast.IfExp):
            for field in ("body", "orelse", "finalbody"):
                if block := getattr(node, field, None):
                    setattr(node, field, list(self._probed(block)))
        return node

    def _probed(self, block: list[ast.stmt]) -> Iterator[ast.stmt]:
        for statement in block:
            is_text = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
            if not is_text and not isinstance(statement, ast.Global | ast.Nonlocal):
                yield ast.copy_location(ast.Expr(self._probe(statement, True)), statement)
            yield statement

    def _after_probe(self, e: ast.expr, is_statement: bool) -> ast.expr:
        return ast.copy_location(ast.BoolOp(ast.Or(), [self._probe(e, is_statement), e]), e)

    def _probe(self, node: ast.stmt | ast.expr, is_statement: bool) -> ast.expr:
        point: Any = self._path, node.lineno, node.col_offset, is_statement
        call = ast.Call(ast.Name(_PROBE, ast.Load()), [ast.Constant(point)], [])
        return ast.copy_location(call, node)
