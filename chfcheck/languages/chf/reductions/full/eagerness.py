"""Evaluating a thunk ahead of need, where that is quick and gives only data and names.

Pure evaluation has one result, whoever does it and whenever, so no thread can tell. But a lazy
`not (not b)` or `queue ++ [x]` in an MVar no longer makes a new state, and `head forks` holds on to
one fork only.

A search may instead *forget* the thunks of some looks, on the assumption that no run forces them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.names import Names
from calculus.machinery.store import Rulebook
from calculus.processes import Actor, Binding, Component, MVar
from calculus.terms import VALUES, Con, Expr, Lam, Lit, Var, is_atom
from chfcheck.languages.chf.reductions.compaction import apply_shortening, end_of_aliases
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Template
from chfcheck.languages.chf.reductions.full.data import FORGOTTEN, Arguments, Forced, Results
from chfcheck.languages.chf.reductions.full.workspace import Workspace
from chfcheck.search.limits import MEMORY, TIME
from chfcheck.search.tuning import tuning

_Settled = tuple[Closure, list[int]] | None
"""A closure, and the positions of the names that it still has."""


class Eagerness:
    def __init__(
        self, rules: Rulebook, closures: Closures, names: Names, forgotten: Sequence[Hashable]
    ) -> None:
        self._rules, self._closures, self._names = rules, closures, names
        self._forgotten = {look: Con(f"{FORGOTTEN}{n}") for n, look in enumerate(forgotten)}
        self._evaluations: Counter[Hashable] = Counter()
        self._settled: dict[Closure, _Settled] = {}
        self._results: Results[_Settled] = Results()
        self._thunks: dict[Template, list[tuple[str, Hashable]]] = {}
        self._hopeless: set[Hashable] = set()
        """The looks of thunks that took too long or gave no data. Their like is not tried again."""

    def prolific(self) -> list[Hashable]:
        """The looks of thunks that have been evaluated on many different data."""
        least = tuning().values_before_forgetting
        return [look for look, count in self._evaluations.items() if count >= least]

    def settle(self, closure: Closure, names: tuple[int, ...]) -> tuple[Closure, tuple[int, ...]]:
        """The closure with such thunks evaluated, and those of its names that it still has."""
        if closure not in self._settled:
            self._settled[closure] = self._settling(closure)
        if settled := self._settled[closure]:
            return settled[0], tuple([names[index] for index in settled[1]])
        return closure, names

    def _settling(self, closure: Closure) -> _Settled:
        if not tuning().early_evaluation or closure.role is Role.BUSY:
            return None
        given = Arguments(closure.data)
        found = self._results.of(closure.template, given, lambda: self._evaluate(closure, given))
        return found and (self._closures.filled(found[0], given.values), found[1])

    def _evaluate(self, closure: Closure, arguments: Arguments) -> _Settled:
        template = closure.template
        values, parameters = self._values(template, arguments)
        if template.root is None or not values:
            return None
        store = Workspace(self._closures, self._names, template, arguments)
        store.components |= {x: Binding(value) for x, value in values.items()}
        store.parameters = {
            x: n for x, n in (store.parameters | parameters).items() if x not in values
        }
        positions = {x: index for index, x in enumerate(template.names)}
        at = list(positions)[template.at] if template.at >= 0 else ""
        settled, names = store.capture(template.root, closure.role, at, in_use=template.owned)
        return settled, [positions[x] for x in names]

    def _values(
        self, template: Template, arguments: Arguments
    ) -> tuple[dict[str, Expr], dict[str, int]]:
        """Evaluates in a copy, innermost first, so that whatever else is unfolded is forgotten."""
        values: dict[str, Expr] = {}
        parameters: dict[str, int] = {}
        evaluator = None
        for name, look in self._thunks_of(template):
            if look in self._hopeless or name in values:
                continue
            if look in self._forgotten:
                values[name], evaluator = self._forgotten[look], None
                continue
            if evaluator is None:
                store = Workspace(self._closures, self._names, template, arguments)
                store.components |= {x: Binding(value) for x, value in values.items()}
                store.parameters |= parameters
                evaluator = _Evaluator(self._rules, store, template)
            try:
                found = evaluator.normal_form(name)
            except Forced:
                evaluator = None
                continue
            if found:
                self._evaluations[look] += 1
                values |= found
                parameters |= evaluator.store.parameters
            elif evaluator.is_hopeless:
                self._hopeless.add(look)
                evaluator = None
        return values, parameters

    def _thunks_of(self, template: Template) -> list[tuple[str, Hashable]]:
        if template not in self._thunks:
            owned = template.owned
            thunks = [(x, self._look(c, owned)) for x, c in owned.items() if _has_work(c)]
            self._thunks[template] = thunks[::-1]
        return self._thunks[template]

    def _look(self, thunk: Component, owned: dict[str, Component]) -> Hashable:
        """Its shape, with the constants and the shapes of the functions that it mentions."""
        look: list[object] = [thunk.shape()]
        for name in thunk.free():
            if name in self._closures.constants:
                look.append(name)
            elif isinstance(used := owned.get(name), Binding) and isinstance(used.inner, Lam):
                look.append(used.shape())
        return tuple(look)


def _has_work(component: Component) -> bool:
    if not isinstance(component, Binding):
        return False
    if isinstance(e := component.expr, Con):
        return not all(map(is_atom, e.arguments))
    return not isinstance(e, (Var, *VALUES))


class _Evaluator:
    """A thread that demands one binding after another, and is stopped before it can act."""

    def __init__(self, rules: Rulebook, store: Workspace, template: Template) -> None:
        self._rules, self.store, self._template = rules, store, template
        self._name = store.names.fresh("evaluator")
        self._fuel = tuning().early_fuel + tuning().early_fuel_per_name * template.size
        self.is_hopeless = False
        """Whether it has taken too long, or has come to a function or an action."""

    def normal_form(self, name: str) -> dict[str, Expr] | None:
        """The value of the name, and of each field within it."""
        store, values, pending = self.store, dict[str, Expr](), [name]
        while pending:
            if (name := pending.pop()) in values or self._is_given(name):
                continue
            if (value := self._value_of(name)) is None:
                return None
            if not isinstance(value, Var | Lit | Con) or len(values) > self._fuel:
                self.is_hopeless = True
                return None
            if isinstance(value, Con):
                value = value.rebuild([self._named(e) for e in value.arguments])
                store.components[name] = Binding(value)
            values[name] = value
            pending += value.free()
        return values

    def _is_given(self, name: str) -> bool:
        """Whether it is a global name, an MVar, or data that has not been opened."""
        store = self.store
        is_mvar = isinstance(store.components.get(name), MVar)
        return is_mvar or name in self._template.names or name in store.parameters

    def _named(self, e: Expr) -> Expr:
        if is_atom(e):
            return e
        self.store.components[name := self.store.names.fresh("field")] = Binding(e)
        return Var(name)

    def _value_of(self, name: str) -> Expr | None:
        """A value, or a name that is given. None if it sticks, throws or takes long."""
        components = self.store.components
        components[self._name] = self._rules.thread(Var(name))
        steps = self._rules.stepper(self.store, disjoint=True)
        while self._fuel and isinstance(components[self._name], Actor):
            end = end_of_aliases(components, name)
            found = components.get(end)
            if self._is_given(end):
                return Var(end)
            if isinstance(found, Binding) and not found.context and isinstance(found.inner, VALUES):
                return found.inner
            try:
                options = steps(self._name)
            except LimitExceeded as exceeded:
                if exceeded.limit in (TIME, MEMORY):
                    raise
                self._fuel = 0
                break
            if not options:
                return None
            apply_shortening(self.store, options[0].effect.writes)
            self._fuel -= 1
        self.is_hopeless = not self._fuel
        return None
