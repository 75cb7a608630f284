"""Mistakes that belong to a machine with environments: CIOM3."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from calculus.machinery.nodes import Node
from calculus.terms import Alt, App, Case, Expr, Lam, Letrec, Var
from chfcheck.languages.chf.variants.changes import Changes
from machine.ciom3 import compiler
from machine.ciom3.compiler import Compiler, Picker
from machine.ciom3.evaluation import Body
from machine.ciom3.state import Cell, Env, Next, Rule, Scope, Stack

BUGS = Changes()


@BUGS.replaces(ciom3="index")
def index_off_by_one(name: str, scope: Scope) -> int:
    """On CIOM3, an index above 2 is one too small."""
    i = scope.index(name)
    return i - (i > 2)


@BUGS.replaces(ciom3="index")
def index_ignores_shadowing(name: str, scope: Scope) -> int:
    """On CIOM3, an index points to the outermost binder of its name."""
    return len(scope) - 1 - scope[::-1].index(name)


@BUGS.replaces(ciom3="alternatives")
def fields_reversed(c: Compiler, e: Case, scope: Scope) -> dict[str, Body]:
    """On CIOM3, an alternative counts the constructor's arguments from the other end."""
    turned = [replace(alt, variables=alt.variables[::-1]) for alt in e.alternatives]
    return compiler.alternatives(c, replace(e, alternatives=tuple(turned)), scope)


@BUGS.replaces(ciom3="application")
def arguments_reversed(c: Compiler, e: App, scope: Scope) -> Rule:
    """On CIOM3, the last two arguments of a call go into the environment in the wrong order."""
    match e:
        case App(App(f, x), y):
            return compiler.application(c, App(App(f, y), x), scope)
    return compiler.application(c, e, scope)


@BUGS.replaces(ciom3="trim")
def trimmed_too_early(parts: Sequence[Node], scope: Scope) -> tuple[Scope, Picker]:
    """On CIOM3, #case keeps only the variables that its first alternative uses."""
    kept, trim = compiler.trim(parts, scope)
    if not parts or not isinstance(parts[0], Alt):
        return kept, trim
    used = [x in parts[0].free() for x in kept]
    lost: Cell = None  # type: ignore[assignment]
    return kept, lambda E: tuple(
        [p if keep else lost for p, keep in zip(trim(E), used, strict=True)]
    )


@BUGS.replaces(ciom3="trim")
def closure_not_trimmed(parts: Sequence[Node], scope: Scope) -> tuple[Scope, Picker]:
    """On CIOM3, a function keeps its whole environment. Only the memory of a long run shows it."""
    if parts and isinstance(parts[0], Lam):
        return scope, lambda E: E
    return compiler.trim(parts, scope)


@BUGS.replaces(ciom3="letrec")
def cells_shared(c: Compiler, e: Letrec, scope: Scope) -> Rule:
    """On CIOM3, a letrec has one set of cells, which each use of it fills anew."""
    within = e.binders() + scope
    fills = [compiler.binding(c, bound, within) for _, bound in e.bindings]
    cells, body = tuple([Cell() for _ in fills]), c.code(e.body, within)

    def mkBinds(E: Env, S: Stack) -> Next:
        for p, fill in zip(cells, fills, strict=True):
            fill(p, cells + E)
        return body, cells + E, S

    return mkBinds


@BUGS.replaces(ciom3="binding")
def environment_shared(c: Compiler, e: Expr, scope: Scope) -> Callable[[Cell, Env], None]:
    """On CIOM3, all thunks made from one term share one environment, where each needs a copy."""
    fill, shared = compiler.binding(c, e, scope), list[Cell]()

    def thunk(p: Cell, E: Env) -> None:
        fill(p, E)
        if p.value is None and isinstance(p.env, tuple):
            shared[:] = p.env
            p.env = _View(shared)

    return thunk


class _View(tuple[Cell, ...]):
    """An environment that follows a list as it changes."""

    def __init__(self, cells: list[Cell]) -> None:
        self._cells = cells

    def __getitem__(self, i):  # type: ignore[no-untyped-def]
        return tuple(self._cells)[i]


@BUGS.replaces(ciom3="binding")
def alias_copies_thunk(c: Compiler, e: Expr, scope: Scope) -> Callable[[Cell, Env], None]:
    """On CIOM3, x = y copies the thunk of y, so that its work is done twice."""
    fill = compiler.binding(c, e, scope)

    def alias(p: Cell, E: Env) -> None:
        fill(p, E)
        if isinstance(e, Var) and callable(getattr(q := p.env, "code", None)) and q.value is None:
            p.code, p.env = q.code, q.env

    return alias
