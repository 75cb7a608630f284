"""From the parse tree of a process to νx1…xn.(C1 | … | Cm), by widening the scope of each ν."""

from typing import Any

from calculus.machinery.errors import InputError
from calculus.machinery.names import MAIN, WILDCARD, Names
from calculus.notation.expressions import Expressions
from calculus.notation.lexer import Lexeme
from calculus.notation.parser import Syntax, names_in
from calculus.processes import Binding, Component, MVar, Process, Thread
from calculus.terms import Var
from calculus.typecheck.wellformed import free_uses


def flatten(tree: Syntax, expressions: Expressions, supply: Names) -> Process:
    return _Flattening(expressions, supply).process(tree)


class _Flattening:
    def __init__(self, expressions: Expressions, supply: Names) -> None:
        self._expressions = expressions
        self._supply = supply
        # For each name, the ν-binders that are in scope, innermost last.
        self._scopes: dict[str, list[Lexeme]] = {}
        self._binders: list[Lexeme] = []
        # Each component, with the ν-binder of every name that it introduces or uses.
        self._found: list[tuple[Lexeme, Component, dict[str, Lexeme | None]]] = []

    def process(self, tree: Syntax) -> Process:
        self._expressions.bind(_introduced(tree))
        self._visit(tree)
        names = self._rename_apart()
        components: dict[str, Component] = {}
        for lexeme, component, binders in self._found:
            renaming = {x: names[b] for x, b in binders.items() if b and names[b] != x}
            name = renaming.get(lexeme.text, lexeme.text)
            if name in components and (first := components[name].place):
                message = f"`{lexeme.text}` is introduced twice, first on line {first.line}"
                raise InputError(message, lexeme.place)
            if isinstance(component, Thread) and component.is_main and name != MAIN:
                message = "`main` names the main thread, so no other name may be spelt like it"
                raise InputError(message, lexeme.place)
            if renaming:
                component = component.substitute({x: Var(y) for x, y in renaming.items()})
            components[name] = component
        return Process(components, frozenset(names.values()))

    def _visit(self, tree: Any) -> None:
        if tree.data == "process":
            for child in tree.children:
                self._visit(child)
        elif tree.data == "restriction":
            binders = [x for x in names_in(tree.children[0]) if x.text != WILDCARD]
            self._binders += binders
            for binder in binders:
                self._scopes.setdefault(binder.text, []).append(binder)
            self._expressions.bind(binders)
            self._visit(tree.children[1])
            self._expressions.bind(binders, -1)
            for binder in binders:
                self._scopes[binder.text].pop()
        else:
            self._add(tree.children[0].value, self._component(tree))

    def _component(self, tree: Any) -> Component:
        name = tree.children[0].value
        if tree.data == "empty_mvar":
            return MVar(None, place=name.place)
        e = self._expressions.build(tree.children[1])
        if tree.data == "thread":
            return Thread(e, name.text == MAIN, place=name.place)
        return Binding(e, place=name.place) if tree.data == "binding" else MVar(e, place=name.place)

    def _add(self, name: Lexeme, component: Component) -> None:
        binders = {
            x: scope[-1] if (scope := self._scopes.get(x)) else None
            for x in (name.text, *free_uses(component))
        }
        if name.text == WILDCARD:
            binders[WILDCARD] = name
            self._binders.append(name)
        self._found.append((name, component, binders))

    def _rename_apart(self) -> dict[Lexeme, str]:
        """A ν-bound name is kept unless it is also free, or an earlier ν has it."""
        taken = {x for _, _, binders in self._found for x, b in binders.items() if b is None}
        taken.add(WILDCARD)
        names = {}
        for binder in self._binders:
            x = binder.text
            names[binder] = self._supply.fresh(x) if x in taken else x
            taken.add(x)
        return names


def _introduced(tree: Syntax) -> list[Lexeme]:
    """The names that components introduce outside the scope of any ν for them."""
    names: list[Lexeme] = []
    restricted: dict[str, int] = {}

    def visit(tree: Any) -> None:
        if tree.data == "process":
            for child in tree.children:
                visit(child)
        elif tree.data == "restriction":
            binders = [x.text for x in names_in(tree.children[0])]
            for x in binders:
                restricted[x] = restricted.get(x, 0) + 1
            visit(tree.children[1])
            for x in binders:
                restricted[x] -= 1
        elif not restricted.get(tree.children[0].value.text):
            names.append(tree.children[0].value)

    visit(tree)
    return names
