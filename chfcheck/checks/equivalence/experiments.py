"""One context, built from the types of the hole and of the free names alone.

It supplies the free names, uses what is in the hole as its type allows, and then examines every
result, MVar and future that it knows of.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from calculus.datatypes import Parameter, Type
from calculus.machinery.names import MAIN, WILDCARD
from calculus.processes import Binding, Components, Thread
from calculus.terms import (
    Alt,
    Bind,
    Case,
    Con,
    Expr,
    Future,
    Lam,
    Letrec,
    Prim,
    PutMVar,
    Return,
    TakeMVar,
    Var,
)
from chfcheck.checks.equivalence.actions import Actions
from chfcheck.checks.equivalence.choices import Choices
from chfcheck.checks.equivalence.contexts import Context
from chfcheck.checks.equivalence.inhabitants import Scope, Typed
from chfcheck.checks.equivalence.material import Material
from chfcheck.checks.equivalence.scripts import (
    Arm,
    Branch,
    Do,
    Force,
    Lead,
    Measure,
    Step,
    as_action,
    as_test,
)
from chfcheck.checks.equivalence.types import INSTANCES, arguments, instantiate
from chfcheck.languages.chf.building import io

# How many constructors, calls and takes deep a result is followed. Fields of one type share it.
_REACHES = {"near": 6, "far": 16, "farthest": 48}
_MOST_STEPS = 120


@dataclass(frozen=True, eq=False)
class Experiment:
    components: Components
    hole: str | None
    script: Sequence[Step] | None
    thread: str
    """The one that runs the script: main, unless the fragments bring their own."""
    token: Var
    """A name that is not in use."""
    size: int

    def probe(self) -> Context:
        return self._around(as_action(self.script or (), prints=True))

    def quiet(self) -> Context:
        return self._around(as_action(self.script or (), prints=False))

    def tests(self, lead: Lead) -> list[Context]:
        """The second allows for dead ends that both fragments have earlier in the script."""
        tokens = [None, self.token] if lead.is_dead_end and self.thread == MAIN else [None]
        return [self._around(as_test(self.script or (), lead, token)) for token in tokens]

    def _around(self, action: Expr) -> Context:
        if self.script is None:
            return Context(self.components, self.hole)
        thread = Thread(action, is_main=self.thread == MAIN)
        return Context({self.thread: thread, **self.components}, self.hole)


class Designer:
    def __init__(self, material: Material, choices: Choices) -> None:
        self._material, self._choices = material, choices
        self._pair, self._data = material.pair, material.data
        self._pick, self._among = choices.pick, choices.among
        self._terms = Actions(material, choices)
        self._steps, self._reach = 0, _REACHES["near"]
        is_open = bool(material.parameters)
        instance = INSTANCES[self._pick("booleans", integers=1.5 * is_open, lists=0.2 * is_open)]
        self._instances = dict.fromkeys(material.parameters, instance)
        if material.answers and self._pick("actions", pure=0.3) == "actions":
            self._instances |= dict.fromkeys(material.answers, io(instance))

    def experiment(self) -> Experiment:
        pair, terms = self._pair, self._terms
        offered = tuple([Typed(Var(x), self._closed(t)) for x, t in pair.offers.items()])
        terms.shared += offered
        self._supply({x: self._closed(t) for x, t in pair.needs.items()})
        hole, thread = None, MAIN
        if pair.has_main:
            script, thread = self._beside_main(offered), terms.fresh("racer")
        elif pair.type is None:
            script = self._script((), offered)
        else:
            hole, it = terms.fresh("hole"), terms.fresh("it")
            terms.components[it] = Binding(Var(hole))
            subject = (Typed(Var(it), self._closed(pair.type)),)
            script = self._script(subject, subject)
        token = Var(terms.fresh("token"))
        return Experiment(terms.components, hole, script, thread, token, self._choices.size)

    def _closed(self, t: Type | Parameter) -> Type:
        return instantiate(t, self._instances.__getitem__)

    # Closing the fragments

    def _supply(self, needs: dict[str, Type]) -> None:
        """MVars come first, so that whatever else is supplied can use them."""
        terms = self._terms
        boxes = {x: Typed(Var(x), t) for x, t in needs.items() if t.name == "MVar"}
        terms.shared += boxes.values()
        for x, box in boxes.items():
            twins = [known for known in terms.mvars if known.type == box.type]
            way = self._pick("full", empty=0.6, alias=0.2 * bool(twins), bottom=0.04, future=0.05)
            if way in ("full", "empty"):
                terms.fill(x, box, way == "full")
            elif way == "future":
                terms.components[x] = self._future(box.type)
            else:
                terms.components[x] = Binding(self._among(twins).expr if way == "alias" else Var(x))
        for x, t in needs.items():
            if x not in boxes:
                known = Typed(Var(x), t)
                if self._pick("value", future=0.12) == "future":
                    terms.components[x] = self._future(t)
                else:
                    is_recursive = any(t in a.fields for a in self._data.alternatives(t))
                    is_cyclic = self._pick("finite", cyclic=0.12 * is_recursive) == "cyclic"
                    terms.knot = known if is_cyclic else None
                    terms.components[x] = Binding(terms.value(t, ()))
                    terms.knot = None
                terms.shared.append(known)

    def _future(self, t: Type) -> Thread:
        step = self._terms.move(())
        x, results = self._terms.result_of(step)
        return Thread(Bind(step.expr, Lam(x, self._terms.action(t, results, results))))

    def _beside_main(self, offered: Scope) -> list[Step] | None:
        """Beside a main thread, a context can only meddle with the names that it shares."""
        terms, eagerness = self._terms, 4.0
        while terms.shared and self._pick("enough", race=eagerness) == "race":
            body, name = terms.thread(()), terms.fresh("racer")
            terms.components[name] = Thread(body.expr)
            eagerness /= 4
        return None

    # The script

    def _script(self, scope: Scope, subjects: Scope) -> list[Step]:
        self._reach = _REACHES[self._pick("near", far=0.15, farthest=0.05)]
        agenda = [(subject, self._reach) for subject in subjects]
        return self._block(scope, agenda, is_last=True)

    def _block(self, scope: Scope, agenda: list[tuple[Typed, int]], is_last: bool) -> list[Step]:
        """Examines all on the agenda. The last block ends with the MVars, and then the futures."""
        steps: list[Step] = []
        later: list[tuple[Typed, int]] = []
        boxes, mvars, is_news = 0, self._terms.mvars, is_last or _has_effects(agenda)
        while self._steps < _MOST_STEPS:
            self._steps += 1
            if is_news and (extra := self._extra(scope)):
                subject, reach = extra, self._reach
                new, found = self._examine(subject, scope, reach, is_extra=True)
            else:
                if not agenda and is_last and boxes < len(mvars):
                    agenda, boxes = [(box, self._reach) for box in mvars[boxes:]], len(mvars)
                elif not agenda:
                    agenda, later = later, []
                if not agenda:
                    break
                subject, reach = agenda.pop(0)
                way = self._heed(scope, subject, bool(agenda or later or (is_last and mvars)))
                if way == "later":
                    later.append((subject, reach))
                is_due = way == "now" and reach > 0
                new, found = self._examine(subject, scope, reach) if is_due else ([], None)
            steps += new
            is_news = any(isinstance(step, Do) for step in new)
            if found:
                scope = (found, *scope)
                is_future = is_news and isinstance(new[-1], Do) and type(new[-1].action) is Future
                (later if is_future else agenda).insert(0, (found, reach - 1))
                is_news |= found.type.name == "IO"
        return steps

    def _heed(self, scope: Scope, subject: Typed, others_wait: bool) -> str:
        """What does not end hides all that comes after it, so some things wait or are left out."""
        is_hole = bool(scope) and subject is scope[-1] and self._pair.type is not None
        return "now" if is_hole else self._pick("now", skip=0.15, later=0.15 * others_wait)

    def _extra(self, scope: Scope) -> Typed | None:
        """Something to do or to examine out of turn."""
        active = [known for known in scope if known.type.name in ("->", "IO", "MVar")]
        has_state = bool(self._terms.visible(scope, lambda t: t.name in ("IO", "MVar")))
        way = self._pick(
            "go on", race=0.25 * has_state, meddle=0.12 * has_state, again=0.15 * bool(active)
        )
        if way == "again":
            return self._among(active)
        if way == "go on":
            return None
        return self._terms.fork(scope) if way == "race" else self._terms.move(scope)

    def _examine(
        self, subject: Typed, scope: Scope, reach: int, is_extra: bool = False
    ) -> tuple[list[Step], Typed | None]:
        """The steps that use the subject once, and what they leave to be examined in turn."""
        e, t = subject
        match t.name:
            case "IO":
                return self._do(
                    subject if is_extra and not isinstance(e, Var) else self._run(subject)
                )
            case "MVar":
                (content,) = arguments(t)
                if self._pick("take", put=0.35) == "take":
                    return self._do(Typed(TakeMVar(e), io(content)))
                return [Do(WILDCARD, PutMVar(e, self._terms.value(content, scope)))], None
            case "->":
                return [Force(e)], self._terms.applied(subject, _without(subject, scope))
            case "Int" | "String":
                return [Measure(e, is_text=t.name == "String")], None
            case "Char":
                return [Measure(Prim("ord", (e,)))], None
            case "Double":
                return [Measure(Prim("showDouble", (e,)), is_text=True)], None
        return self._take_apart(subject, scope, reach), None

    def _do(self, action: Typed) -> tuple[list[Step], Typed | None]:
        x, results = self._terms.result_of(action)
        return [Do(x, action.expr)], results[0] if results else None

    def _run(self, action: Typed) -> Typed:
        """The action as it is, in a thread of its own, twice, or until it has a certain result."""
        (result,) = arguments(action.type)
        outcomes = self._data.alternatives(result)
        fork = 0.9 if self._terms.mvars else 0.2
        way = self._pick("run", fork=fork, twice=0.15, both=0.2, retry=0.06 * (len(outcomes) > 1))
        if way in ("twice", "both"):
            x, y = self._terms.fresh("r"), self._terms.fresh("r")
            first = Future(action.expr) if way == "both" else action.expr
            second = Bind(action.expr, Lam(y, Return(Con("Pair", (Var(y), Var(x))))))
            return Typed(Bind(first, Lam(x, second)), io(Type("Pair", (result, result))))
        if way == "retry":
            wanted, again, r = self._among(outcomes), *map(self._terms.fresh, ("again", "r"))
            alts = [
                Alt(c, (WILDCARD,) * len(fields), Return(Var(r)) if c == wanted[0] else Var(again))
                for c, fields in outcomes
            ]
            loop = Bind(action.expr, Lam(r, Case(Var(r), tuple(alts))))
            return Typed(Letrec(((again, loop),), Var(again)), action.type)
        return Typed(Future(action.expr), action.type) if way == "fork" else action

    def _take_apart(self, subject: Typed, scope: Scope, reach: int) -> list[Step]:
        alternatives, arms = self._data.alternatives(subject.type), []
        kin = sum([a.fields.count(subject.type) for a in alternatives])
        for alternative in alternatives:
            names, fields = self._terms.fields(alternative)
            agenda = [
                (field, reach // kin if kin > 1 and field.type == subject.type else reach - 1)
                for field in fields
            ]
            steps = self._block((*fields, *scope), agenda, is_last=False) if fields else []
            arms.append(Arm(alternative.constructor, names, steps))
        return [Branch(subject.expr, arms)] if arms else []


def _has_effects(agenda: list[tuple[Typed, int]]) -> bool:
    return any(subject.type.name in ("->", "IO", "MVar") for subject, _ in agenda)


def _without(function: Typed, scope: Scope) -> Scope:
    """An argument that calls the function that it is given to seldom ends."""
    return tuple([known for known in scope if known is not function])
