"""Experiments that leave the order of their moves open.

Some differences show only after several takes, puts and calls in just the right order. A dialogue
offers all of those moves again and again, so one probe covers every order at once.
"""

from __future__ import annotations

from calculus.datatypes import Type
from calculus.machinery.names import WILDCARD
from calculus.terms import Expr, Future, Lit, PutMVar, TakeMVar
from chfcheck.checks.equivalence.experiments import Designer
from chfcheck.checks.equivalence.inhabitants import Scope, Typed
from chfcheck.checks.equivalence.scripts import Arm, Branch, Do, Menu, Step
from chfcheck.checks.equivalence.types import arguments, is_callable
from chfcheck.languages.chf.building import io

_REACH = 4
_MOST_MOVES = 12


class DialogueDesigner(Designer):
    _answers_calls = False
    """Whether the actions that it supplies wait for a move, so that it can hold them up."""

    def _supply(self, needs: dict[str, Type]) -> None:
        if any(map(is_callable, needs.values())):
            self._answers_calls = self._terms.is_remote = self._pick("yes", no=1.0) == "yes"
        super()._supply(needs)
        self._terms.is_remote = False

    def _beside_main(self, offered: Scope) -> list[Step]:
        return self._script((), offered)

    def _script(self, scope: Scope, subjects: Scope) -> list[Step]:
        self._reach = _REACH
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
            return [*self._rivals(offered), Menu(self._moves(offered))]
        subject, *rest = waiting
        alternatives = self._data.alternatives(subject.type)
        is_record = len(alternatives) == 1 and self._data.has_state(subject.type)
        if not is_record or len(scope) > _MOST_MOVES:
            return self._unpacked(scope, rest, [*offered, subject])
        names, fields = self._terms.fields(alternatives[0])
        steps = self._unpacked((*fields, *scope), [*fields, *rest], offered)
        return [Branch(subject.expr, [Arm(alternatives[0].constructor, names, steps)])]

    def _rivals(self, offered: list[Typed]) -> list[Step]:
        """Calls that run beside the dialogue. Their results join what it may look at."""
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
                moves += [self._block((), [(subject, _REACH)], False) for _ in range(count)]
        # This also meets the MVars that are made for the sake of the moves themselves.
        for known in self._terms.shared:
            if known.type.name == "MVar" and len(moves) < _MOST_MOVES:
                moves += self._uses(known)
        return [move for move in moves if move]

    def _uses(self, box: Typed) -> list[list[Step]]:
        """A take, and puts of values enough to be told from each other."""
        (content,) = arguments(box.type)
        take = Typed(TakeMVar(box.expr), io(content))
        uses = [self._block((), [(take, _REACH)], False)]
        if has_state := self._data.has_state(content):
            uses.append([Do(WILDCARD, take.expr)])
        values: list[Expr] = [Lit(x) for x in self._material.compared.get(content.name, [])[:3]]
        values += [self._terms.value(content, ()) for _ in range(1 if values or has_state else 2)]
        return uses + [[Do(WILDCARD, PutMVar(box.expr, value))] for value in dict.fromkeys(values)]

    # A move does the one plain thing: variety comes from the order of the moves.

    def _extra(self, scope: Scope) -> None:
        return None

    def _heed(self, scope: Scope, subject: Typed, others_wait: bool) -> str:
        return "now"

    def _run(self, action: Typed) -> Typed:
        return action
