"""Evaluating a thunk ahead of need, where that is quick and gives a literal, a constant or a name.

Pure evaluation has one result, whoever does it and whenever, so no thread can tell. But a lazy
`not (not b)` in an MVar no longer makes a new state, and `head forks` holds on to one fork only.
"""

from __future__ import annotations

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.names import Names
from calculus.machinery.store import Rulebook, Store
from calculus.processes import Actor, Binding, Component, MVar
from calculus.terms import VALUES, Con, Expr, Lam, Lit, Var
from chfcheck.languages.chf.reductions.cells import Kind, kind_of
from chfcheck.languages.chf.reductions.compaction import apply_shortening, end_of_aliases
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role
from chfcheck.search.limits import MEMORY, TIME
from chfcheck.search.tuning import tuning


class Eagerness:
    def __init__(self, rules: Rulebook, closures: Closures, names: Names) -> None:
        self._rules, self._closures, self._names = rules, closures, names
        self._settled: dict[Closure, tuple[Closure, list[int]] | None] = {}
        self._hopeless: set[tuple[object, ...]] = set()
        """The looks of thunks that took too long or gave no atom. Their like is not tried again."""

    def settle(self, closure: Closure, names: list[str]) -> tuple[Closure, list[str]]:
        """The closure with such thunks evaluated, and those of its names that it still has."""
        if closure not in self._settled:
            wanted = tuning().early_evaluation and closure.role is not Role.BUSY
            self._settled[closure] = self._evaluate(closure) if wanted else None
        if settled := self._settled[closure]:
            return settled[0], [names[index] for index in settled[1]]
        return closure, names

    def _evaluate(self, closure: Closure) -> tuple[Closure, list[int]] | None:
        root, atoms = closure.root, self._atoms(closure)
        if root is None or not atoms:
            return None
        components = {**self._closures.constants, **closure.owned}
        components |= {x: Binding(atom) for x, atom in atoms.items()}
        positions = {x: index for index, x in enumerate(closure.names)}
        at = list(positions)[closure.at] if closure.at >= 0 else ""
        sorts = dict(closure.names)
        settled, names = self._closures.capture(
            root, closure.role, components, sorts, at, keeps_mvars=True, in_use=closure.owned
        )
        return settled, [positions[x] for x in names]

    def _atoms(self, closure: Closure) -> dict[str, Expr]:
        """Evaluates in a copy, innermost first, so that whatever else is unfolded is forgotten."""
        owned = closure.owned
        thunks = [
            (x, self._look(c, owned))
            for x, c in reversed(owned.items())
            if kind_of(c, self._rules) is Kind.THUNK
        ]
        if all(look in self._hopeless for _, look in thunks):
            return {}
        evaluator = _Evaluator(
            self._rules, {**self._closures.constants, **owned}, self._names, closure
        )
        atoms: dict[str, Expr] = {}
        for name, look in thunks:
            if look in self._hopeless:
                continue
            value = evaluator.value_of(name)
            if isinstance(value, Var | Lit) or (isinstance(value, Con) and not value.arguments):
                atoms[name] = value
            elif value is not None or not evaluator.fuel:
                self._hopeless.add(look)
                if not evaluator.fuel:
                    break
        return atoms

    def _look(self, thunk: Component, owned: dict[str, Component]) -> tuple[object, ...]:
        """Its shape, with the constants and the shapes of the functions that it mentions."""
        look: list[object] = [thunk.shape()]
        for name in thunk.free():
            if name in self._closures.constants:
                look.append(name)
            elif isinstance(used := owned.get(name), Binding) and isinstance(used.inner, Lam):
                look.append(used.shape())
        return tuple(look)


class _Evaluator:
    """A thread that demands one binding after another, and is stopped before it can act."""

    def __init__(
        self, rules: Rulebook, components: dict[str, Component], names: Names, closure: Closure
    ) -> None:
        self._rules, self._store, self._global = rules, Store(components, names), closure.names
        self._name = names.fresh("evaluator")
        self.fuel = tuning().early_fuel + tuning().early_fuel_per_name * closure.size

    def value_of(self, name: str) -> Expr | None:
        """A value, or the name of an MVar or a future. None if it sticks, throws or takes long."""
        components = self._store.components
        components[self._name] = self._rules.thread(Var(name))
        steps = self._rules.stepper(self._store, disjoint=True)
        while self.fuel and isinstance(components[self._name], Actor):
            end = end_of_aliases(components, name)
            found = components.get(end)
            if end in self._global or isinstance(found, MVar):
                return Var(end)
            if isinstance(found, Binding) and not found.context and isinstance(found.inner, VALUES):
                return found.inner
            try:
                options = steps(self._name)
            except LimitExceeded as exceeded:
                if exceeded.limit in (TIME, MEMORY):
                    raise
                self.fuel = 0
                return None
            if not options:
                return None
            apply_shortening(self._store, options[0].effect.writes)
            self.fuel -= 1
