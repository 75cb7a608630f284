"""Evidence that a program has no end of states: what keeps growing along one long run.

There is none if the run also shows something being used up, which could put an end to the growth.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from calculus.machinery.focus import Focus
from calculus.machinery.names import stem_of
from calculus.machinery.store import Viewpoint
from calculus.processes import Actor, Binding, Component, Components, MVar
from calculus.terms import App, Expr, Lam, Lit, Prim, Var
from chfcheck.languages.chf.call_stacks import CallStacks
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Step
from machine import state as machine

_LOOKS = 6
_LEAST_CHANGE = 10
"""From the first look to the last."""
_MOST_NAMED = 3
_UNNAMED = "an MVar"
_OUT_OF_REACH = 10**15
_ARITHMETIC = {"+", "-", "*", "plus64", "minus64", "times64"}


class _Variable(NamedTuple):
    thread: str
    name: str
    line: int
    """It is 0 in the library."""


class _Look(NamedTuple):
    components: Components
    """An MVar that is empty for the moment has its last content, and so has an entered thunk."""
    values: dict[_Variable, Expr]
    """What each parameter was last given."""


def growing(semantics: ChfSemantics, run: Sequence[Step[State]]) -> list[str]:
    """Each as a user would call it: "the MVar box (line 2)"."""
    # The run may have turned to other things at its very end.
    run = run[: len(run) * 7 // 8]
    if len(run) < _LOOKS or _nears_a_bound(run):
        return []
    looks = list(_looks(run))
    values = {
        variable: [_weight(look.values[variable], look.components, False) for look in looks]
        for variable in looks[0].values
        if all(a.values[variable] is not b.values[variable] for a, b in pairwise(looks))
    }
    threads = [sum(isinstance(c, Actor) for c in look.components.values()) for look in looks]
    are_ending = sum(later < earlier for earlier, later in pairwise(threads)) > 1
    if (are_ending and threads[-1] < threads[0]) or any(
        _rises(weights[::-1]) for weights in values.values()
    ):
        return []
    last = looks[-1].components
    live = _reached([x for x, c in last.items() if isinstance(c, Actor)], last, True)
    mvars = [
        x
        for x, c in looks[0].components.items()
        if type(c) is MVar and x in live
        if _rises([_weight(Var(x), look.components, True) for look in looks])
    ]
    rising = [variable for variable, weights in values.items() if _rises(weights)]
    told = list(_called(semantics, run, mvars[:_MOST_NAMED]))
    told = [name for name in told if not name.startswith(_UNNAMED)] or told
    told = told or [f"the variable {v.name} (line {v.line})" for v in rising if v.line]
    if _rises(threads):
        told.append(f"the number of threads{_forked_on(run)}")
    told = told or [f"a value{_used_on(run, variable.thread)}" for variable in rising]
    return list(dict.fromkeys(told))[:_MOST_NAMED]


def _rises(weights: Sequence[int]) -> bool:
    is_steady = all(earlier < later for earlier, later in pairwise(weights))
    return is_steady and weights[-1] - weights[0] >= _LEAST_CHANGE


def _looks(run: Sequence[Step[State]]) -> Iterator[_Look]:
    values: dict[_Variable, Expr] = {}
    filled: dict[str, Component] = {}
    for number, step in enumerate(run, start=1):
        written = step.detail.effect.writes.items()
        filled |= {x: c for x, c in written if isinstance(c, Binding) or _is_full(c)}
        if call := _call(step.detail.at):
            function, argument = call
            line = function.place.line if function.place else 0
            values[_Variable(step.thread, stem_of(function.parameter), line)] = argument
        if number % (len(run) // _LOOKS) == 0:
            yield _Look({**step.state.components, **filled}, dict(values))


def _is_full(component: Component | None) -> bool:
    return type(component) is MVar and component.content is not None


def _call(at: Viewpoint) -> tuple[Lam, Expr] | None:
    match at:
        case Focus(redex=App(Lam() as function, argument)):
            return function, argument
        case machine.State(control=Lam() as function, stack=(machine.AppFrame(argument), _)):
            return function, argument
    return None


def _operation(at: Viewpoint) -> tuple[str, object, object] | None:
    match at:
        case Focus(redex=Prim(operator, (Lit(a), Lit(b)))):
            return operator, a, b
        case machine.State(control=Lit(b), stack=(machine.OpFrame(operator, (Lit(a),), ()), _)):
            return operator, a, b
        case (
            Focus(redex=Prim("tailOfString", (Lit(str(text)),)))
            | machine.State(control=Lit(str(text)), stack=(machine.OpFrame("tailOfString"), _))
        ):
            return "tailOfString", len(text), 0
    return None


def _nears_a_bound(run: Sequence[Step[State]]) -> bool:
    """Whether numbers that a thread compares with a fixed one are still coming closer to it."""
    gaps: dict[Hashable, list[float]] = {}
    for number, step in enumerate(run):
        match _operation(step.detail.at):
            case operator, int(a) | float(a), int(b) | float(b) if operator not in _ARITHMETIC:
                if max(abs(a), abs(b)) >= _OUT_OF_REACH:
                    continue
                for fixed in ((a, None), (None, b)):
                    least = gaps.setdefault((step.thread, operator, fixed), [abs(a - b)])
                    if abs(a - b) < least[-1]:
                        least.append(abs(a - b))
                        if len(least) > 2 and number > len(run) // 2:
                            return True
    return False


def _reached(names: Sequence[str], components: Components, into_mvars: bool) -> set[str]:
    found, pending = set(names), list(names)
    while pending:
        poll()
        component = components.get(pending.pop())
        if component and (into_mvars or isinstance(component, Binding)):
            pending += (new := [x for x in component.mentions() if x not in found])
            found.update(new)
    return found


def _weight(e: Expr, components: Components, into_mvars: bool) -> int:
    """How many bindings it reaches, and how large the literals among them are."""
    names = _reached(e.free(), components, into_mvars)
    bound = [c.inner for x in names if isinstance(c := components.get(x), Binding)]
    values = [term.value for term in (e, *bound) if isinstance(term, Lit)]
    sizes = [len(v) if isinstance(v, str) else min(abs(v), _OUT_OF_REACH) for v in values if v == v]
    return len(bound) + int(sum(sizes))


def _called(semantics: ChfSemantics, run: Sequence[Step[State]], mvars: list[str]) -> Iterator[str]:
    history = semantics.history(semantics.start())
    places = CallStacks(history.components, by_line=True)
    yield from [f"the MVar {x}" for x in mvars if x in history.components]
    left = [x for x in mvars if x not in history.components]
    for step in run:
        if not left:
            return
        line = places.line(step.thread)
        places.follow(history, step)
        for x in [x for x in left if x in history.components]:
            left.remove(x)
            name = places.unnamed.get(x, f"the MVar {stem_of(x)}")
            name = _UNNAMED if name.startswith("a TVar") else name
            yield f"{name} (line {line})" if line else name


def _forked_on(run: Sequence[Step[State]]) -> str:
    for step in reversed(run):
        written = step.detail.effect.writes.items()
        if any(isinstance(c, Actor) and x != step.thread for x, c in written):
            return f" that line {step.detail.at.place.line} forks" if step.detail.at.place else ""
    return ""


def _used_on(run: Sequence[Step[State]], thread: str) -> str:
    places = (step.detail.at.place for step in reversed(run) if step.thread == thread)
    return next((f" that is used on line {place.line}" for place in places if place), "")
