"""The transition system and the evaluator, as the explorer and the traces see them."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from chfcheck.languages.mocaml.evaluator import (
    Evaluator,
    Reduction,
    at_random,
    driven,
    round_robin,
    under_every_selection,
)
from chfcheck.languages.mocaml.focus import Focused, focus
from chfcheck.languages.mocaml.printer import output_of, show
from chfcheck.languages.mocaml.terms import Term
from chfcheck.languages.mocaml.transitions import Rule, Transition, transitions
from chfcheck.search.plain import PlainSpace, StepwiseRunner
from chfcheck.search.protocol import Level, Obstacle, Space, Step
from chfcheck.search.scheduling import StepRun


def _step(state: Focused, selection: str, rule: str, move: Transition | Reduction) -> Step[Focused]:
    """A thread is named by the decisions that lead to it: main, main.L, main.L.R."""
    after = focus(move.result, state.context)
    return Step(".".join(["main", *selection]), rule, after, output_of(move.effect))


class _Expressions:
    """A state is a closed expression, and it is successful if it is a value."""

    name: str
    standard = True
    """The key of a state is the state, so a search assumes nothing that a variant could break."""
    levels: Sequence[Level] = ("none",)

    def __init__(self, term: Term) -> None:
        self._term = term

    def start(self) -> Focused:
        return focus(self._term)

    def steps(self, state: Focused) -> list[Step[Focused]]:
        raise NotImplementedError

    def runner(self, state: Focused) -> StepwiseRunner[Focused]:
        return StepwiseRunner(self, state)

    def is_successful(self, state: Focused) -> bool:
        return state.term.is_value

    def obstacles(self, state: Focused) -> list[Obstacle]:
        stuck = not state.term.is_value and not self.steps(state)
        return [Obstacle("main", "matches no rule")] if stuck else []

    def show(self, state: Focused, unicode: bool = False) -> str:
        return show(state.whole())

    def key(self, state: Focused) -> Hashable:
        return state

    def space(self, level: Level) -> Space[Any]:
        return PlainSpace(self)


class TransitionSystem(_Expressions):
    name = "transitions"

    def __init__(self, term: Term, rules: Mapping[str, Rule]) -> None:
        super().__init__(term)
        self._rules = rules

    def steps(self, state: Focused) -> list[Step[Focused]]:
        found = transitions(state.term, self._rules)
        return [_step(state, t.selection, t.axiom, t) for t in found]


class Evaluation(_Expressions):
    name = "evaluator"

    def __init__(self, term: Term, evaluator: Evaluator) -> None:
        super().__init__(term)
        self._evaluator = evaluator

    def steps(self, state: Focused) -> list[Step[Focused]]:
        found = under_every_selection(self._evaluator, state.term)
        return [_step(state, selection, r.rule, r) for selection, r in found]

    def run(self, scheduler: str, seed: int, plain: bool) -> StepRun:
        return StepRun(self, self._driven(scheduler, seed))

    def _driven(self, scheduler: str, seed: int) -> Iterator[Step[Focused]]:
        selections = at_random(seed) if scheduler == "random" else round_robin()
        state = self.start()
        while not state.term.is_value:
            selection, reduction = driven(self._evaluator, state.term, next(selections))
            step = _step(state, selection, reduction.rule, reduction)
            yield step
            state = step.state
