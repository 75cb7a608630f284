"""Generating one context from the types of the hole and of the free names alone.

It supplies the free names, uses what is in the hole as its type allows, and then examines every
result, MVar and future that it knows of.
"""

from __future__ import annotations

from calculus.datatypes import Parameter, Type, closed
from calculus.machinery.names import MAIN, WILDCARD
from calculus.processes import Binding, Thread
from calculus.terms import (
    Alt,
    Bind,
    Case,
    Catch,
    Con,
    Expr,
    ForkIO,
    Future,
    Lam,
    Letrec,
    Lit,
    Prim,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    ThrowTo,
    Var,
)
from chfcheck.checks.equivalence.choices import Choices
from chfcheck.checks.equivalence.contexts import DONE
from chfcheck.checks.equivalence.inhabitants import Actions, Scope, Typed
from chfcheck.checks.equivalence.observers import (
    Arm,
    Branch,
    Choice,
    Do,
    Experiment,
    Force,
    Measure,
    Step,
)
from chfcheck.checks.equivalence.signature import INSTANCES, Signature, is_callable
from chfcheck.languages.chf.building import EXCEPTION_TYPE, UNIT_TYPE, arguments, io, then

# How many constructors, calls and takes deep a result is followed. Fields of one type share it.
_DEPTHS = {"near": 6, "far": 16, "farthest": 48}
_MOVE_DEPTH = 4
_MOST_MOVES = 12
_MOST_STEPS = 120


class ContextGenerator:
    """Generates a context whose observer takes its steps in a fixed order."""

    def __init__(self, signature: Signature, choices: Choices) -> None:
        self._signature, self._choices = signature, choices
        self._pair, self._data = signature.pair, signature.data
        self._pick, self._among = choices.pick, choices.among
        self._terms = Actions(signature, choices)
        self._steps, self._depth = 0, _DEPTHS["near"]
        is_open = bool(signature.parameters)
        instance = INSTANCES[self._pick("booleans", integers=1.5 * is_open, lists=0.2 * is_open)]
        self._instances = dict.fromkeys(signature.parameters, instance)
        if signature.answers and self._pick("actions", pure=0.3) == "actions":
            self._instances |= dict.fromkeys(signature.answers, io(instance))

    def experiment(self) -> Experiment:
        pair, terms = self._pair, self._terms
        offered = tuple([Typed(Var(x), self._closed(t)) for x, t in pair.offers.items()])
        terms.shared += offered
        self._supply({x: self._closed(t) for x, t in pair.needs.items()})
        hole, thread = None, MAIN
        if pair.has_main:
            observer, thread = self._beside_main(offered), terms.fresh("racer")
        elif pair.type is None:
            observer = self._observer((), offered)
        else:
            hole, it = terms.fresh("hole"), terms.fresh("it")
            terms.components[it] = Binding(Var(hole))
            subject = (Typed(Var(it), self._closed(pair.type)),)
            observer = self._observer(subject, subject)
        token = Var(terms.fresh("token"))
        return Experiment(terms.components, hole, observer, thread, token, self._choices.size)

    def _closed(self, t: Type | Parameter) -> Type:
        return closed(t, self._instances)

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

    # The observer

    def _observer(self, scope: Scope, subjects: Scope) -> list[Step]:
        self._depth = _DEPTHS[self._pick("near", far=0.15, farthest=0.05)]
        agenda = [(subject, self._depth) for subject in subjects]
        return self._block(scope, agenda, is_last=True)

    def _block(self, scope: Scope, agenda: list[tuple[Typed, int]], is_last: bool) -> list[Step]:
        """Examines all on the agenda. The last block ends with the MVars, and then the futures."""
        steps: list[Step] = []
        later: list[tuple[Typed, int]] = []
        boxes, mvars, has_acted = 0, self._terms.mvars, is_last or _has_effects(agenda)
        while self._steps < _MOST_STEPS:
            self._steps += 1
            if has_acted and (extra := self._extra(scope)):
                subject, depth = extra, self._depth
                new, found = self._examine(subject, scope, depth, is_extra=True)
            else:
                if not agenda and is_last and boxes < len(mvars):
                    agenda, boxes = [(box, self._depth) for box in mvars[boxes:]], len(mvars)
                elif not agenda:
                    agenda, later = later, []
                if not agenda:
                    break
                subject, depth = agenda.pop(0)
                others_wait = bool(agenda or later or (is_last and mvars))
                way = self._when_to_examine(scope, subject, others_wait)
                if way == "later":
                    later.append((subject, depth))
                is_due = way == "now" and depth > 0
                new, found = self._examine(subject, scope, depth) if is_due else ([], None)
            steps += new
            has_acted = any(isinstance(step, Do) for step in new)
            if found:
                scope = (found, *scope)
                is_future = has_acted and isinstance(new[-1], Do) and type(new[-1].action) is Future
                (later if is_future else agenda).insert(0, (found, depth - 1))
                has_acted |= found.type.name == "IO"
        return steps

    def _when_to_examine(self, scope: Scope, subject: Typed, others_wait: bool) -> str:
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
        self, subject: Typed, scope: Scope, depth: int, is_extra: bool = False
    ) -> tuple[list[Step], Typed | None]:
        """The steps that use the subject once, and what they leave to be examined in turn."""
        e, t = subject
        if self._pair.throws and (risked := self._with_exceptions(subject, scope)):
            return self._do(risked)
        match t.name:
            case "ThreadId" if self._pair.throws:
                return [Do(WILDCARD, ThrowTo(e, self._terms.exception(scope)))], None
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
        return self._take_apart(subject, scope, depth), None

    def _with_exceptions(self, subject: Typed, scope: Scope) -> Typed | None:
        """Now and then an action that uses the subject under a handler, or kills it as it runs."""
        e, t = subject
        is_action = t.name == "IO"
        can_throw = is_action or self._data.is_forcible(t)
        way = self._pick(
            "trust", catch=0.4 * can_throw, kill=0.4 * is_action, restart=0.2 * is_action
        )
        if way == "catch":
            return self._catching(subject if is_action else Typed(Seq(e, Return(e)), io(t)))
        if way == "trust":
            return None
        victim = self._terms.fresh("tid")
        kill = ThrowTo(Var(victim), self._terms.exception(scope))
        killed = Bind(ForkIO(then(e, DONE)), Lam(victim, kill))
        return Typed(killed, io(UNIT_TYPE)) if way == "kill" else Typed(then(killed, e), t)

    def _catching(self, action: Typed) -> Typed:
        """It returns what was thrown or else the result, each in a Maybe."""
        e, r = self._terms.fresh("e"), self._terms.fresh("r")
        returned = Return(Con("Pair", (Con("Nothing"), Con("Just", (Var(r),)))))
        thrown = Return(Con("Pair", (Con("Just", (Var(e),)), Con("Nothing"))))
        types = [Type("Maybe", (t,)) for t in (EXCEPTION_TYPE, *arguments(action.type))]
        whole = Catch(Bind(action.expr, Lam(r, returned)), Lam(e, thrown))
        return Typed(whole, io(Type("Pair", tuple(types))))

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

    def _take_apart(self, subject: Typed, scope: Scope, depth: int) -> list[Step]:
        alternatives, arms = self._data.alternatives(subject.type), []
        kin = sum([a.fields.count(subject.type) for a in alternatives])
        for alternative in alternatives:
            names, fields = self._terms.fields(alternative)
            agenda = [
                (field, depth // kin if kin > 1 and field.type == subject.type else depth - 1)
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


class ClientGenerator(ContextGenerator):
    """Generates a most general client, which leaves the order of its moves open.

    Some differences show only after several takes, puts and calls in just the right order. This
    client offers all of those moves again and again, so one probe covers every order at once.
    """

    _answers_calls = False
    """Whether the actions that it supplies wait for a move, so that it can hold them up."""

    def _supply(self, needs: dict[str, Type]) -> None:
        if any(map(is_callable, needs.values())):
            self._answers_calls = self._terms.is_remote = self._pick("yes", no=1.0) == "yes"
        super()._supply(needs)
        self._terms.is_remote = False

    def _beside_main(self, offered: Scope) -> list[Step]:
        return self._observer((), offered)

    def _observer(self, scope: Scope, subjects: Scope) -> list[Step]:
        self._depth = _MOVE_DEPTH
        if self._pair.type is None:
            return self._unpacked(scope, [x for x in subjects if x.type.name != "MVar"], [])
        (subject,) = subjects
        while subject.type.name == "->" and self._pick("apply", keep=0.5) == "apply":
            subject = self._terms.applied(subject, ())
        if subject.type.name != "IO":
            return self._unpacked((), [subject], [])
        (result,) = arguments(subject.type)
        ways = ["fork", "run", "fork twice", "offer"]
        way = self._among(ways if not self._data.has_state(result) else ["run", "fork"])
        if way == "offer":
            return self._unpacked((), [subject], [])
        steps: list[Step] = []
        results: list[Typed] = []
        for _ in range(2 if way == "fork twice" else 1):
            x, (known,) = self._terms.result_of(subject)
            steps.append(Do(x, subject.expr if way == "run" else Future(subject.expr)))
            results.append(known)
        return steps + self._unpacked((), results, [])

    def _unpacked(self, scope: Scope, waiting: list[Typed], offered: list[Typed]) -> list[Step]:
        """Takes records apart, since each action in them is a move of its own."""
        if not waiting:
            return [*self._concurrent_calls(offered), Choice(self._moves(offered))]
        subject, *rest = waiting
        alternatives = self._data.alternatives(subject.type)
        is_record = len(alternatives) == 1 and self._data.has_state(subject.type)
        if not is_record or len(scope) > _MOST_MOVES:
            return self._unpacked(scope, rest, [*offered, subject])
        names, fields = self._terms.fields(alternatives[0])
        steps = self._unpacked((*fields, *scope), [*fields, *rest], offered)
        return [Branch(subject.expr, [Arm(alternatives[0].constructor, names, steps)])]

    def _concurrent_calls(self, offered: list[Typed]) -> list[Step]:
        """Calls that run beside the client. Their results join what it may look at."""
        actions = [known for known in offered if is_callable(known.type)]
        steps: list[Step] = []
        # A call that waits for a move cannot itself be a move.
        ways = ["race", "enough"] if self._answers_calls else ["enough", "race"]
        while actions and len(steps) < 2 and self._among(ways) == "race":
            call = self._terms.called(self._among(actions), ())
            x, results = self._terms.result_of(call)
            steps.append(Do(x, Future(call.expr)))
            offered += results
        return steps

    def _moves(self, offered: list[Typed]) -> list[list[Step]]:
        moves: list[list[Step]] = []
        for subject in offered:
            if subject.type.name == "MVar":
                moves += self._uses(subject)
            else:
                count = 2 if subject.type.name == "->" else 1
                moves += [self._block((), [(subject, _MOVE_DEPTH)], False) for _ in range(count)]
        # This also meets the MVars that are made for the sake of the moves themselves.
        for known in self._terms.shared:
            if known.type.name == "MVar" and len(moves) < _MOST_MOVES:
                moves += self._uses(known)
        return [move for move in moves if move]

    def _uses(self, box: Typed) -> list[list[Step]]:
        """A take, and puts of values enough to be told from each other."""
        (content,) = arguments(box.type)
        take = Typed(TakeMVar(box.expr), io(content))
        uses = [self._block((), [(take, _MOVE_DEPTH)], False)]
        if has_state := self._data.has_state(content):
            uses.append([Do(WILDCARD, take.expr)])
        values: list[Expr] = [Lit(x) for x in self._signature.compared.get(content.name, [])[:3]]
        values += [self._terms.value(content, ()) for _ in range(1 if values or has_state else 2)]
        return uses + [[Do(WILDCARD, PutMVar(box.expr, value))] for value in dict.fromkeys(values)]

    # A move does the one plain thing: variety comes from the order of the moves.

    def _extra(self, scope: Scope) -> None:
        return None

    def _when_to_examine(self, scope: Scope, subject: Typed, others_wait: bool) -> str:
        return "now"

    def _run(self, action: Typed) -> Typed:
        return action
