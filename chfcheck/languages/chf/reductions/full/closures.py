"""Threads and contents that own a copy of every binding they reach, as (gcp) allows.

What is left to share is MVars and futures, the *global* names. A closure is numbered without them,
so everything that is learnt about it holds for every thread that differs only in those names.
Closures that differ only in their evaluated data share a *template*.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto

from calculus.machinery.nodes import Node, Shape
from calculus.machinery.store import Rulebook
from calculus.processes import Actor, Binding, Component, Components, Identity, MVar, Thread
from calculus.terms import UNIT, UNMASKED, Action, Bind, Con, Expr, Lam, Letrec, Lit, Var
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.chf.reductions.compaction import end_of_aliases
from chfcheck.languages.chf.reductions.full.data import Data, Datum
from chfcheck.languages.chf.reductions.noticing import identity_of
from chfcheck.languages.chf.reductions.splitting import joined, split
from chfcheck.search.tuning import tuning


class Sort(IntEnum):
    """Of a global name."""

    MVAR = auto()
    FUTURE = auto()
    IDENTITY = auto()
    CONTINUATION = auto()
    OPAQUE = auto()
    """In a look ahead: a value that is not known yet."""


def sort_of(component: MVar) -> Sort:
    return Sort.IDENTITY if isinstance(component, Identity) else Sort.MVAR


class Role(IntEnum):
    # A thread whose next step is local:
    FRESH = auto()
    BUSY = auto()
    """It has used up its fuel once already."""
    EXPOSED = auto()
    """A throw to it could tell before that step from after."""
    # A thread that is at one of its global names:
    TAKING = auto()
    READING = auto()
    PUTTING = auto()
    AWAITING = auto()
    """It needs the value of a future, or an opaque one."""
    # Other threads:
    ASKING = auto()
    """Its next step depends on global names in some other way, which only trying it can show."""
    VISIBLE = auto()
    """Its next step prints, or is main's last."""
    FINAL = auto()
    DEAD = auto()
    """It is stuck, or loops, whatever the others do."""
    STUCK = auto()
    """It is stuck, or loops, unless it is thrown to."""
    FOLDING = auto()
    """No thread of the program, but a continuation that is being evaluated ahead of need."""
    # What else a global name can stand for:
    FULL = auto()
    EMPTY = auto()
    DONE = auto()
    """The value of a future, or a folded continuation."""
    LATCH = auto()
    """Several MVars, all of which main waits to see filled."""


_NEEDS = {
    Role.TAKING: Role.FULL,
    Role.READING: Role.FULL,
    Role.PUTTING: Role.EMPTY,
    Role.AWAITING: Role.DONE,
    Role.FOLDING: Role.DONE,
}
_CONTENTS = (Role.FULL, Role.EMPTY, Role.DONE, Role.LATCH)


@dataclass(slots=True, eq=False)
class Template:
    """One instance, with names of its own, stands for all that are alike."""

    root: Component | None = None
    owned: dict[str, Component] = field(default_factory=dict)
    """Bindings and, in a thread, the MVars that no other can reach."""
    names: dict[str, Sort] = field(default_factory=dict)
    parameters: Sequence[str] = ()
    """The names that stand for data."""
    at: int = -1
    """The position among the names of the one that the thread is at."""
    prints: bool = False
    """Whether an output occurs anywhere in it."""
    size: int = 0
    identity: int = -1
    """The position among the names of the thread's own ThreadId."""
    level: int = UNMASKED


class Closure:
    """A template with its data. What the search asks at every move is repeated here."""

    __slots__ = (
        "at",
        "data",
        "first_uses",
        "is_thread",
        "needs",
        "number",
        "prints",
        "role",
        "template",
    )

    def __init__(self, number: int, role: Role, template: Template, data: Sequence[Datum]) -> None:
        self.number, self.role, self.template, self.data = number, role, template, data
        self.at, self.prints = template.at, template.prints
        self.is_thread = role not in _CONTENTS
        self.needs = _NEEDS.get(role)
        """What the name that the thread is at must stand for, if the thread is to go on."""
        self.first_uses: dict[int, int] = {}
        """What a look ahead has found, by the position of the name."""


class Closures:
    """Numbers the closures of one search. The `constants` are closed, and are not copied."""

    def __init__(self, constants: Components, rules: Rulebook, is_mute: bool) -> None:
        self.constants, self._rules, self.is_mute = constants, rules, is_mute
        self.data = Data()
        self.numbered: list[Closure] = []
        self._closures: dict[tuple[Template, tuple[Datum, ...]], Closure] = {}
        self._templates: dict[tuple[object, ...], Template] = {}
        self._printing_shapes: dict[Shape, bool] = {}
        printing = [x for x, c in constants.items() if self._prints(c)]
        self._printing_constants = reaching(constants, printing)
        self.dead = self.closure(Role.DEAD, Template(), ())
        self.looping = self.closure(Role.DEAD, Template(), ())
        self.final = self.closure(Role.FINAL, Template(), ())
        self.empty, _ = self.capture(MVar(None), Role.EMPTY, {}, {})
        self.unit, _ = self.capture(MVar(UNIT), Role.FULL, {}, {})
        self.unknown, _ = self.capture(MVar(Var("x")), Role.FULL, {}, {"x": Sort.OPAQUE})
        """For a look ahead: a full MVar, whose content is its one name."""

    def closure(self, role: Role, template: Template, data: tuple[Datum, ...]) -> Closure:
        if (closure := self._closures.get((template, data))) is None:
            closure = Closure(len(self.numbered), role, template, data)
            self._closures[template, data] = closure
            self.numbered.append(closure)
        return closure

    def filled(self, pattern: Closure, values: Sequence[Datum]) -> Closure:
        if not pattern.data:
            return pattern
        return self.closure(pattern.role, pattern.template, self.data.filled(pattern.data, values))

    def capture(
        self,
        root: Component,
        role: Role,
        components: Components,
        sorts: dict[str, Sort],
        parameters: Mapping[str, int] = {},
        at: str = "",
        keeps_mvars: bool = False,
        in_use: Container[str] = (),
    ) -> tuple[Closure, list[str]]:
        """The root's closure and its global names. An MVar that is not kept is added to these.

        A constant's own evaluation is short, and is forgotten unless the constant is `in_use`.
        """
        constants = self.constants
        datum_of = self.data.finder(components, parameters) if tuning().data_apart else None
        order: list[Component | None] = [self._with_continuations(root, components)]
        local: dict[str, int] = {}
        names: dict[str, int] = {}
        data: dict[str, Datum] = {}
        used_constants = []
        listing: list[object] = []
        for index, component in enumerate(order):
            if component is None:
                continue
            order[index] = flat = _inlined(split(component), components)
            listing.append(flat.shape())
            for x in flat.free():
                target = components.get(x)
                if not keeps_mvars and isinstance(target, MVar):
                    sorts.setdefault(x, sort_of(target))
                if x in sorts:
                    listing.append(~names.setdefault(x, len(names)))
                elif x in constants and (x not in in_use or target is constants[x]):
                    listing.append(x)
                    used_constants.append(x)
                else:
                    if local.setdefault(x, len(order)) == len(order):
                        if datum_of and x not in constants and (datum := datum_of(x)):
                            data[x], target = datum, None
                        if target is None:
                            listing.append((x in data,))
                        order.append(target)
                    listing.append(local[x])
        key = (role, names.get(at, -1), *listing, *[sorts[x] for x in names])
        if (template := self._templates.get(key)) is None:
            pieces = [piece for piece in order if piece]
            identity, level = identity_of(whole := joined(pieces[0]), self._rules)
            template = self._templates[key] = Template(
                whole,
                {x: joined(piece) for x, index in local.items() if (piece := order[index])},
                {x: sorts[x] for x in names},
                list(data),
                names.get(at, -1),
                any(map(self._prints, pieces))
                or not self._printing_constants.isdisjoint(used_constants),
                len(listing),
                names[identity] if identity else -1,
                level,
            )
        return self.closure(role, template, tuple(data.values())), list(names)

    def _with_continuations(self, root: Component, components: Components) -> Component:
        """Copies each λ that (cpcx) has named in M, so that a loop's rounds all look alike."""
        copies, shallow = tuning().copied_continuations, tuning().shallow_context
        if not copies or not isinstance(root, Thread) or root.depth() > shallow:
            return root
        binds: list[Bind] = []
        e = root.expr
        while isinstance(e, Bind) and len(binds) < shallow:
            binds.append(e)
            e = e.action
        for bind in reversed(binds):
            k = self._copied(bind.continuation, components)
            e = bind if e is bind.action and k is bind.continuation else bind.rebuild([e, k])
        return root if e is root.expr else root.holding(None, e)

    def _copied(self, e: Expr, components: Components) -> Expr:
        """The λ that e names, unless that is a constant. Otherwise e itself."""
        if isinstance(e, Var) and (x := end_of_aliases(components, e.name)) not in self.constants:
            match components.get(x):
                case Binding(context=None, inner=Lam() as function):
                    return function
        return e

    def _prints(self, node: Node) -> bool:
        if self.is_mute:
            return False
        shape = node.shape()
        if shape not in self._printing_shapes:
            inside = [self._prints(part) for part in node.parts()]
            self._printing_shapes[shape] = prints(node) or any(inside)
        return self._printing_shapes[shape]


def _inlined(component: Component, components: Components) -> Component:
    ends = {x: Var(y) for x in component.free() if (y := end_of_aliases(components, x)) != x}
    inlined: Component = component.substitute(ends) if ends else component
    return inlined


def constants_of(components: Components) -> dict[str, Component]:
    """The bindings that reach no MVar, no future, and no work whose result is worth keeping."""
    variable = [
        x
        for x, c in components.items()
        if isinstance(c, Actor | MVar) or (isinstance(c, Binding) and not _is_definition(c.expr))
    ]
    excluded = reaching(components, variable)
    return {x: c for x, c in components.items() if x not in excluded}


def _is_definition(e: Expr) -> bool:
    """A function, an action or a plain value, perhaps with its arguments named as by σ."""
    if isinstance(e, Letrec):
        return isinstance(e.body, Action)
    return isinstance(e, Lam | Action | Lit | Var) or (isinstance(e, Con) and not e.arguments)


def reaching(components: Mapping[str, Component], goals: list[str]) -> set[str]:
    """The goals, and the components that mention one, directly or not."""
    users: dict[str, list[str]] = {}
    for name, component in components.items():
        for used in component.free():
            users.setdefault(used, []).append(name)
    found = set(goals)
    pending = list(goals)
    while pending:
        new = [user for user in users.get(pending.pop(), []) if user not in found]
        found.update(new)
        pending += new
    return found
