"""The `.cgr` notation, and well-formedness (§2)."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lark import Token, Transformer_NonRecursive, v_args
from lark.tree import Meta

from calculus.machinery.errors import InputError, Place
from calculus.machinery.names import MAIN, Names
from calculus.terms import App, Expr, Lam, Var
from chfcheck.languages.cgr import terms
from chfcheck.languages.cgr.formulas import CONVERGES, And, Arrow, Formula, Top
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.terms import Apply, Cell, Fork, Parallel, Rec, encode
from chfcheck.languages.common.reading import (
    LARGEST_TERM,
    Definitions,
    builds,
    parse,
    place_of,
    too_large,
)

LARGEST_FORMULA = 100

_BUILT_IN: dict[str, Expr] = {
    "I": terms.IDENTITY,
    **dict.fromkeys(["Delta", "Δ"], terms.DIAGONAL),
    **dict.fromkeys(["Omega", "Ω"], terms.OMEGA),
    **dict.fromkeys(["Mho", "℧"], terms.BLACK_HOLE),
}
_CONSTANTS: dict[str, Formula] = {"omega": Top(), "ω": Top(), "gamma": CONVERGES, "γ": CONVERGES}


class Assertion(NamedTuple):
    verb: str
    """satisfies or fails, with a formula; deadlocks or diverges, without."""
    formula: Formula | None


@dataclass(frozen=True, slots=True)
class Source:
    graph: Graph
    term: Expr | None
    """As written, before encoding. None if the file holds a declaration."""
    assertions: Sequence[Assertion]


def read(text: str) -> Source:
    source: Source = parse(text, "chfcheck.languages.cgr", _Builder())
    return source


class _Declaration(NamedTuple):
    """νx⃗.(nodes), where `places` says where each of the other variables is written."""

    nodes: list[tuple[str, Cell]]
    places: dict[str, Place]

    def names(self) -> list[str]:
        """Every name in it, hidden or not, once."""
        read = [y for _, cell in self.nodes for y in cell.term.free()]
        return list(dict.fromkeys([*[x for x, _ in self.nodes], *read]))

    def hiding_none_of(self, taken: Iterable[str], supply: Names) -> _Declaration:
        """(α), so that νMIG can widen the scope of each ν over the names taken."""
        hidden = {x for x, _ in self.nodes if x not in self.places}
        fresh = {x: supply.fresh(x) for x in taken if x in hidden}
        renaming = {x: Var(y) for x, y in fresh.items()}
        nodes = [(fresh.get(x, x), Cell(t, m.substitute(renaming))) for x, (t, m) in self.nodes]
        return _Declaration(nodes, self.places)


@v_args(meta=True)
class _Builder(Transformer_NonRecursive[Token, Any]):
    def __init__(self) -> None:
        super().__init__()
        self._definitions = Definitions(_BUILT_IN)
        self._assertions: list[Assertion] = []
        self._main: tuple[Graph, Expr | None] | None = None
        self._repetitions = 0
        self._connectives = 0

    def start(self, meta: Meta, _: Any) -> Source:
        if self._main is None:
            raise InputError("the file has no term or declaration to reduce", place_of(meta))
        return Source(*self._main, self._assertions)

    def definition(self, meta: Meta, parts: Any) -> None:
        self._definitions.define(str(parts[0]), parts[1], place_of(meta))

    def assertion(self, meta: Meta, parts: Any) -> None:
        verb, formula = parts
        if verb not in (("satisfies", "fails") if formula else ("deadlocks", "diverges")):
            forms = "satisfies FORMULA, fails FORMULA, deadlocks or diverges"
            raise InputError(f"after assert comes {forms}", place_of(verb))
        self._assertions.append(Assertion(str(verb), formula))
        self._connectives = 0

    def main_term(self, meta: Meta, parts: Any) -> None:
        term = self._definitions.expand(parts[0])
        self._set_main(meta, Graph.of(encode(term)), term)

    def main_declaration(self, meta: Meta, parts: Any) -> None:
        nodes, places = parts[0]
        if not places:
            raise InputError("the declaration writes no variable to evaluate", place_of(meta))
        written = tuple(sorted(places, key=lambda x: x != MAIN))
        rec = Rec(tuple(nodes), Var(written[0]), place=place_of(meta))
        encoded = encode(self._definitions.expand(rec))
        assert type(encoded) is Rec
        self._set_main(meta, Graph(dict(encoded.nodes), written).tag(written[0]), None)

    def _set_main(self, meta: Meta, graph: Graph, term: Expr | None) -> None:
        if self._main:
            raise InputError("a second program starts here; a file holds one", place_of(meta))
        self._main = (graph, term)

    # Terms

    apply = builds(Apply)
    fork = builds(Fork)
    app = builds(App)
    parallel = builds(Parallel)

    def variable(self, meta: Meta, parts: Any) -> Expr:
        return Var(str(parts[0]), place=place_of(parts[0]))

    def abstraction(self, meta: Meta, parts: Any) -> Expr:
        term: Expr = parts[-1]
        for x in reversed(parts[:-1]):
            term = Lam(str(x), term, place=place_of(meta))
        return term

    def rec(self, meta: Meta, parts: Any) -> Expr:
        d, body = parts
        if len(d.nodes) > len(d.places):
            d = d.hiding_none_of(body.free(), Names([*d.names(), *body.free()]))
        return Rec(tuple(d.nodes), body, place=place_of(meta))

    def power(self, meta: Meta, parts: Any) -> Expr:
        """M⁰ N = N and Mⁿ⁺¹ N = M (Mⁿ N)"""
        digits = unicodedata.normalize("NFKC", parts[1].lstrip("^"))
        times = int(digits) if len(digits) < 10 else LARGEST_TERM + 1
        self._repetitions += times
        if self._repetitions > LARGEST_TERM:
            raise too_large(place_of(meta))
        term: Expr = parts[2]
        for _ in range(times):
            term = App(parts[0], term, place=place_of(meta))
        return term

    # Declarations

    def tagged(self, meta: Meta, parts: Any) -> _Declaration:
        return _node(parts[0], Cell(True, parts[1]))

    def untagged(self, meta: Meta, parts: Any) -> _Declaration:
        return _node(parts[0], Cell(False, parts[1]))

    def empty(self, meta: Meta, parts: Any) -> _Declaration:
        return _Declaration([], {})

    def local(self, meta: Meta, parts: Any) -> _Declaration:
        """νx.D is well-formed if x ∈ wv D."""
        d: _Declaration = parts[-1]
        for x in reversed(parts[:-1]):
            if d.places.pop(str(x), None) is None:
                raise InputError(f"{x} would dangle: no node under this nu writes it", place_of(x))
        return d

    def declaration(self, meta: Meta, parts: list[_Declaration]) -> _Declaration:
        """D, E is well-formed if wv D ∩ wv E = ∅."""
        if len(parts) == 1:
            return parts[0]
        uses = Counter([x for d in parts for x in d.names()])
        supply = Names(uses)
        whole = _Declaration([], {})
        for d in parts:
            for x, place in d.places.items():
                if whole.places.setdefault(x, place) is not place:
                    raise InputError(f"{x} is written twice in one declaration", place)
            if len(d.nodes) > len(d.places):
                d = d.hiding_none_of([x for x in d.names() if uses[x] > 1], supply)
            whole.nodes.extend(d.nodes)
        return whole

    # Formulas

    def constant(self, meta: Meta, parts: Any) -> Formula:
        if parts[0] not in _CONSTANTS:
            raise InputError(f"expected omega or gamma, not {parts[0]}", place_of(meta))
        return _CONSTANTS[parts[0]]

    def arrow(self, meta: Meta, parts: Any) -> Formula:
        self._count_connective(meta)
        return Arrow(*parts)

    def both(self, meta: Meta, parts: Any) -> Formula:
        self._count_connective(meta)
        return And(*parts)

    def _count_connective(self, meta: Meta) -> None:
        self._connectives += 1
        if self._connectives > LARGEST_FORMULA:
            message = f"the formula is past the limit of {LARGEST_FORMULA} connectives"
            raise InputError(message, place_of(meta))


def _node(name: Token, cell: Cell) -> _Declaration:
    return _Declaration([(str(name), cell)], {str(name): place_of(name)})
