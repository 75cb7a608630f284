"""Holding each function that a variant changes against the standard one, wherever it is used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import wraps
from inspect import unwrap
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.nodes import Node
from calculus.machinery.store import Effect, Viewpoint
from calculus.machinery.table import Table
from calculus.terms import Var
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from translations.matching import identical
from translations.sigma import Sigma

TABLES = ("calculus", "contexts", "machine", "sigma", "rho")

Function = Callable[..., Any]


class Changed(NamedTuple):
    table: str
    name: str
    function: Function | None
    """None if the variant has removed it."""
    standard: Function | None
    """None if the variant has added it."""


def changes_in(variant: Variant) -> Iterator[Changed]:
    for field in TABLES:
        table, standard = getattr(variant, field), getattr(STANDARD, field)
        for name, function in table.items():
            if unwrap(function) is not standard.get(table.role(name)):
                yield Changed(field, name, function, standard.get(table.role(name)))
        kept = {table.role(name) for name in table}
        yield from [Changed(field, x, None, f) for x, f in standard.items() if x not in kept]
    if unwrap(variant.final) is not STANDARD.final:
        yield Changed("final", "final", variant.final, STANDARD.final)


class Watch:
    """Its `variant` has the same rules, and counts their uses."""

    def __init__(self, variant: Variant, guards_all: bool = False) -> None:
        """It is quicker if a standard function that raises need not blame the variant."""
        self.changes = list(changes_in(variant))
        self.applied: Counter[tuple[str, str]] = Counter()
        """By table and name: the uses where either function gave something."""
        self.differed: Counter[tuple[str, str]] = Counter()
        self.differences = 0
        self._last: dict[tuple[str, str], object] = {}
        self.rules: dict[str, list[Function]] = {"calculus": [], "machine": []}
        tables: dict[str, Any] = {field: getattr(variant, field) for field in TABLES}
        if not guards_all:
            tables = {x: table.mapped(lambda _, f: unwrap(f)) for x, table in tables.items()}
        for change in self.changes:
            watcher = self._watcher(change)
            self.rules.get(change.table, []).append(watcher)
            if change.table == "final":
                tables["final"] = watcher
            else:
                table: Table[Any] = tables[change.table]
                entry = {change.name: watcher}
                is_there = change.name in table
                tables[change.table] = (
                    table.replacing(**entry) if is_there else table.adding(**entry)
                )
        self.variant = replace(variant, **tables) if self.changes else variant

    def _watcher(self, change: Changed) -> Function:
        table, name, function, standard = change
        key = table, name
        compare: Callable[..., _Outcome] = _COMPARISONS.get(table, _both)

        @wraps(function or _nothing)
        def watcher(first: Any, *rest: Any) -> Any:
            if table in self.rules and self._last.get(key) is first:
                return None
            self._last[key] = first
            found, is_used, is_same = compare(
                function or _nothing, standard or _nothing, first, *rest
            )
            self.applied[key] += is_used
            if not is_same:
                self.differed[key] += 1
                self.differences += 1
            return found

        return watcher


def _nothing(*arguments: Any) -> None:
    """Stands for a function that a table lacks."""


_Outcome = tuple[Any, bool, bool]
"""What the variant's function gave, whether either gave anything, and whether they agree."""


def _both(function: Function, standard: Function, *arguments: Any) -> _Outcome:
    found, usual = function(*arguments), standard(*arguments)
    return found, _is_given(found) or _is_given(usual), found == usual


def _is_given(result: object) -> bool:
    return result is not None and result is not False


def _rule(function: Function, standard: Function, at: Viewpoint) -> _Outcome:
    store, names = at.store, at.store.names
    store.names = names.copy()
    try:
        usual = standard(at)
    except LimitExceeded:
        raise
    except Exception:
        # The variant has made a state that no standard rule need be ready for.
        usual = None
    finally:
        store.names = names
    found = function(at)
    is_same = found is usual or (found and usual and _same_effect(found, usual, at))
    return found, bool(found or usual), bool(is_same)


def _same_effect(a: Effect, b: Effect, at: Viewpoint) -> bool:
    """Up to the names that each has drawn."""

    def written(effect: Effect) -> dict[str, Any]:
        old = at.store.components
        new = [x for x in effect.writes if x not in old and x not in _entered(at)]
        names = {x: Var(f"new {number}") for number, x in enumerate(new)}
        return {
            names[x].name if x in names else x: c.substitute(names) if c else Var("")
            for x, c in effect.writes.items()
        }

    if a.output != b.output or len(a.writes) != len(b.writes):
        return False
    plain: list[Any] = [{x: c or Var("") for x, c in effect.writes.items()} for effect in (a, b)]
    return identical(*plain) or identical(written(a), written(b))


def _entered(at: Viewpoint) -> tuple[str, ...]:
    return at.store.components[at.thread].free()


def _translation(function: Function, standard: Function, node: Node, sigma: Any) -> _Outcome:
    """They are compared with the parts left as they are, or each level would double the work."""
    images = []
    for case in (function, standard):
        shallow = _Shallow(node)
        images.append((case(node, shallow), shallow.bindings, shallow.asked_for))
    return function(node, sigma), any(image[0] for image in images), images[0] == images[1]


class _Shallow(Sigma):
    def __init__(self, node: Node) -> None:
        super().__init__(STANDARD.sigma, node.free())
        self.asked_for: set[Node] = set()

    def _image(self, node: Node) -> Any:
        if node.parts():
            self.asked_for.add(node)
        return node


def _folding(function: Function, standard: Function, top: Node, e: Node, beside: Any) -> _Outcome:
    ours, theirs = dict[str, Any](), dict[str, Any]()
    found, usual = function(top, e, ours), standard(top, e, theirs)
    beside.update(ours)
    return found, bool(found or usual), found == usual and ours == theirs


_COMPARISONS: dict[str, Callable[..., _Outcome]] = {
    "calculus": _rule,
    "machine": _rule,
    "sigma": _translation,
    "rho": _folding,
}
