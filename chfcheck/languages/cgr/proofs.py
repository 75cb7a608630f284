"""A bounded search for a proof of ⊢ M : φ (§5). It runs no rule of the operational semantics.

The rules are read backwards. A goal is M : a1 → … → an → γ. Where (→E) or (rec) would have to guess
a formula for a variable, the goal keeps the variable's term instead, and the formula is the
conjunction of all that the proof goes on to ask of that term.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from calculus.terms import Expr, Lam, Var
from chfcheck.languages.cgr.formulas import Formula, demands
from chfcheck.languages.cgr.terms import Apply, Fork, Rec
from chfcheck.languages.common.bounds import admit


@dataclass(frozen=True, slots=True, eq=False)
class Assumed:
    """A variable of which only x : φ is known."""

    formula: Formula


@dataclass(frozen=True, slots=True, eq=False)
class Closure:
    """Γ ⊢ M"""

    term: Expr
    context: Mapping[str, Subject]


@dataclass(frozen=True, slots=True, eq=False)
class Declared:
    """A variable that a recursive declaration writes."""

    rec: Rec
    context: Mapping[str, Subject]
    term: Expr


Subject = Assumed | Closure | Declared


@dataclass(frozen=True, slots=True, eq=False)
class Arguments:
    first: Subject
    rest: Arguments | None


Goal = tuple[Subject, Arguments | None]


def provable(term: Expr, formula: Formula, max_states: int) -> bool:
    """⊢ M : φ for a closed, encoded M. Raises LimitExceeded if the goals do not run out."""
    search = _Search()
    return search.all_hold(search.goals(search.close(term, {}), formula), max_states)


def entails(stronger: Formula, weaker: Formula, max_states: int) -> bool:
    """⊢ φ ≤ ψ"""
    search = _Search()
    return search.all_hold(search.goals(search.assume(stronger), weaker), max_states)


class _Search:
    """Equal goals are one object, so a goal that only leads back to itself is seen to fail."""

    def __init__(self) -> None:
        self._subjects: dict[Hashable, Subject] = {}
        self._arguments: dict[Hashable, Arguments] = {}

    def premises(self, subject: Subject, arguments: Arguments | None) -> list[list[Goal]]:
        """Each way to prove the goal, as the goals that it leaves."""
        if isinstance(subject, Assumed):  # (ID) and (≤)
            given = _listed(arguments)
            return [
                [goal for a, phi in zip(given, demand, strict=True) for goal in self.goals(a, phi)]
                for demand in demands(subject.formula)
                if len(demand) == len(given)
            ]
        if isinstance(subject, Declared):  # (!) and (?), which do not differ
            return [
                [(self.close(subject.term, self.declare(subject.rec, subject.context)), arguments)]
            ]
        context = subject.context
        match subject.term, arguments:
            case Lam(), None:  # (→I) and (ωI)
                return [[]]
            case Lam(x, m), Arguments(first, rest):  # (→I)
                return [[(self.close(m, {**context, x: first}), rest)]]
            case Apply(Var(x), Var(y)), _:  # (→E)
                return [[(context[x], self.push(context[y], arguments))]]
            case Fork(Var(x), Var(y)), _:  # (∨a) and (∨b)
                identity: list[Goal] = [(arguments.first, arguments.rest)] if arguments else []
                return [[(context[x], None), *identity], [(context[y], None), *identity]]
            case Rec(_, m) as rec, _:  # (rec)
                return [[(self.close(m, self.declare(rec, context)), arguments)]]
        raise AssertionError("the term is not encoded")

    def goals(self, subject: Subject, formula: Formula) -> list[Goal]:
        """(∧I) and (ωI): what it takes for the subject to have this formula."""
        goals: list[Goal] = []
        for demand in demands(formula):
            arguments = None
            for argument in reversed(demand):
                arguments = self.push(self.assume(argument), arguments)
            goals.append((subject, arguments))
        return goals

    def all_hold(self, goals: list[Goal], max_states: int) -> bool:
        """Breadth first, so that an endless branch hides no proof. Proofs are finite, by (⊥)."""
        proved: set[Goal | None] = set()
        needed_by: defaultdict[Goal, list[tuple[Goal | None, set[Goal]]]] = defaultdict(list)
        unexpanded: deque[Goal] = deque()

        def offer(goal: Goal | None, premises: list[Goal]) -> None:
            missing = {premise for premise in premises if premise not in proved}
            for premise in premises:
                if premise not in needed_by:
                    unexpanded.append(premise)
                needed_by[premise].append((goal, missing))
            settled = [] if missing else [goal]
            while settled:
                done = settled.pop()
                if done in proved:
                    continue
                proved.add(done)
                if done is None:
                    return
                for conclusion, open_premises in needed_by[done]:
                    open_premises.discard(done)
                    if not open_premises:
                        settled.append(conclusion)

        offer(None, goals)
        while unexpanded and None not in proved:
            admit(len(needed_by), max_states)
            goal = unexpanded.popleft()
            for premises in self.premises(*goal):
                offer(goal, premises)
        return None in proved

    def assume(self, formula: Formula) -> Subject:
        return self._subjects.setdefault(formula, Assumed(formula))

    def push(self, first: Subject, rest: Arguments | None) -> Arguments:
        return self._arguments.setdefault((first, rest), Arguments(first, rest))

    def close(self, term: Expr, context: Mapping[str, Subject]) -> Subject:
        if type(term) is Var:  # (ID)
            return context[term.name]
        used = {x: context[x] for x in term.free()}
        return self._subjects.setdefault((term.shape(), *used.values()), Closure(term, used))

    def declare(self, rec: Rec, context: Mapping[str, Subject]) -> dict[str, Subject]:
        """The Δ of Γ ⊢ D : Δ."""
        written = set(rec.binders())
        inner = dict(context)
        for index, (x, (_, term)) in enumerate(rec.nodes):
            if written.isdisjoint(term.free()):
                inner[x] = self.close(term, context)
            else:
                key = (index, rec.shape(), *context.values())
                inner[x] = self._subjects.setdefault(key, Declared(rec, context, term))
        return inner


def _listed(arguments: Arguments | None) -> list[Subject]:
    listed = []
    while arguments:
        listed.append(arguments.first)
        arguments = arguments.rest
    return listed
