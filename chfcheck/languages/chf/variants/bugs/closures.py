"""Mistakes that belong to a machine with environments: CIOM3."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from calculus.machinery.nodes import Node
from calculus.terms import Alt, App, Case, Expr, Lam, Letrec
from chfcheck.languages.chf.variants.changes import Changes
from machine.ciom3 import compiler, expressions
from machine.ciom3.compiler import Compiler, Picker
from machine.ciom3.evaluation import Body
from machine.ciom3.state import Cell, Env, Next, Rule, Scope, Stack, delayed

BUGS = Changes()


@BUGS.replaces(ciom3="index")
def index_off_by_one(name: str, scope: Scope) -> int:
    """On CIOM3, an index above 2 is one too small."""
    i = scope.index(name)
    return i - (i > 2)


@BUGS.replaces(ciom3="index")
def levels_for_indices(name: str, scope: Scope) -> int:
    """On CIOM3, a variable is counted from the outer end of its environment."""
    return len(scope) - 1 - scope.index(name)


@BUGS.replaces(ciom3="alternatives")
def fields_reversed(c: Compiler, e: Case, scope: Scope) -> dict[str, Body]:
    """On CIOM3, an alternative counts the constructor's arguments from the other end."""
    turned = [replace(alt, variables=alt.variables[::-1]) for alt in e.alternatives]
    return expressions.alternatives(c, replace(e, alternatives=tuple(turned)), scope)


@BUGS.replaces(ciom3="application")
def arguments_reversed(c: Compiler, e: App, scope: Scope) -> Rule:
    """On CIOM3, the last two arguments of a call go into the environment in the wrong order."""
    match e:
        case App(App(f, x), y):
            return expressions.application(c, App(App(f, y), x), scope)
    return expressions.application(c, e, scope)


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
    fills = [expressions.binding(c, bound, within) for _, bound in e.bindings]
    cells, body = tuple([Cell() for _ in fills]), c.code(e.body, within)

    def mkBinds(E: Env, S: Stack) -> Next:
        for p, fill in zip(cells, fills, strict=True):
            fill(p, cells + E)
        return body, cells + E, S

    return mkBinds


@BUGS.replaces(ciom3="binding")
def environment_shared(c: Compiler, e: Expr, scope: Scope) -> Callable[[Cell, Env], None]:
    """On CIOM3, thunks share the one buffer that environments are trimmed into, and no copy."""
    fill, buffers = expressions.binding(c, e, scope), vars(c).setdefault("buffers", {})

    def thunk(p: Cell, E: Env) -> None:
        fill(p, E)
        if p.value is None and isinstance(p.env, tuple):
            buffer = buffers.setdefault(len(p.env), _Buffer())
            buffer[:], p.env = p.env, buffer

    return thunk


class _Buffer(list[Cell]):
    """Cells can be put in front of it, as of a tuple."""

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __radd__(self, front: Env) -> Env:
        return (*front, *self)


@BUGS.replaces(ciom3="trim")
def thunks_copied(parts: Sequence[Node], scope: Scope) -> tuple[Scope, Picker]:
    """On CIOM3, trimming copies the thunks in an environment, so their work is done twice."""
    kept, trim = compiler.trim(parts, scope)

    def copy(p: Cell) -> Cell:
        is_thunk = getattr(p, "value", 0) is None and callable(p.code)
        return delayed(p.code, p.env) if is_thunk else p

    return kept, lambda E: tuple(map(copy, trim(E)))
