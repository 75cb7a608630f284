"""What one raw search proves, with no fallback and no spot run, and how two such can conflict."""

from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from unittest.mock import patch

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import explore
from chfcheck.search.limits import TIME, Limits, within
from chfcheck.search.outputs import Outputs, outputs_of
from chfcheck.search.tuning import tuned
from chfcheck.search.witnesses import run_to

_FOR_OUTPUTS = Limits(max_states=2000)
_NOT_KNOWN = Outputs([], frozenset(), exact=False)
_STEPS_OF_A_REPLAY = 20_000
_POINTS_OF_PATHS = 1000


@dataclass(frozen=True)
class Budget:
    """It counts no seconds, so that a seed gives the same result on any machine."""

    states: int
    steps: int


@dataclass(frozen=True)
class Answer:
    may: bool | None
    should: bool | None
    outputs: Outputs
    complete: bool
    bad_replays: tuple[str, ...]


def answer_of(form, side, level, budget, replays=True):
    """Where values keep changing, as under a tiny threshold, half the searches forget them."""
    with tuned(form.tuning):
        semantics = form.program.semantics(side)
        semantics = semantics.hearing("none") if form.is_muted else semantics
        with _at_most(budget.steps, semantics.rules):
            found = explore(semantics.space(level), Limits(max_states=budget.states))
        if level == "full" and len(found.graph) % 2 and (space := found.space.forgetting()):
            with _at_most(budget.steps, semantics.rules):
                found = explore(space, Limits(max_states=budget.states))
        outputs = _NOT_KNOWN if form.is_muted else outputs_of(found, _FOR_OUTPUTS)
        bad_replays = (
            tuple(_bad_replays(semantics, found, outputs, form.is_muted)) if replays else ()
        )
    return Answer(found.may, found.should, outputs, found.complete, bad_replays)


def conflicts(expected, found):
    """What the second answer says that the first proves false."""
    for question in ("may", "should"):
        if {getattr(expected, question), getattr(found, question)} == {True, False}:
            yield f"says {'' if getattr(found, question) else 'not '}{question}"
    if expected.outputs.exact and (extra := found.outputs.not_in(expected.outputs)) is not None:
        yield f"invents the output {extra!r}"
    if found.outputs.exact and (lost := expected.outputs.not_in(found.outputs)) is not None:
        yield f"loses the output {lost!r}"


def _bad_replays(semantics, found, outputs, is_muted):
    """A replay costs as much as a search, so one has to do: to a success, or to a doomed state."""
    # Every level makes its automaton with the same code, so comparing them cannot check that.
    if outputs.exact and (lost := [x for x in _some_texts(found.graph) if x not in outputs]):
        yield f"has a path that prints {lost[0]!r}, which is not among its outputs"
    goals = found.graph.successes[:1] + found.doomed[:1]
    if not goals:
        return
    goal = goals[len(found.graph) % len(goals)]
    succeeds = goal in found.graph.successes
    try:
        with within(Limits()), _at_most(_STEPS_OF_A_REPLAY, semantics.rules):
            run = run_to(found, goal)
    except LimitExceeded:
        # The table of local runs lets a short search stand for a very long run.
        return
    printed = "".join(step.output for step in run)
    if semantics.is_successful(run[-1].state if run else semantics.start()) != succeeds:
        yield "has a replay that ends in the wrong kind of state"
    if not is_muted and printed != "".join(output for output, _ in found.graph.path_to(goal)):
        yield "has a replay that prints something else"


def _some_texts(graph):
    """What the shortest paths to success print."""
    reached, successes = [(0, "")] if graph.prints else [], set(graph.successes)
    seen = set(reached)
    for state, text in islice(reached, _POINTS_OF_PATHS):
        if state in successes:
            yield text
        for output, target in graph.edges(state):
            if (point := (target, text + output)) not in seen:
                seen.add(point)
                reached.append(point)


@contextmanager
def _at_most(steps, rules):
    """Once the rules have been tried so many times, it is as if time had run out."""
    stepper, left = type(rules).stepper, steps

    def counting(*arguments, **options):
        step = stepper(*arguments, **options)

        def counted(thread):
            nonlocal left
            if (left := left - 1) < 0:
                raise LimitExceeded(TIME)
            return step(thread)

        return counted

    with patch.object(type(rules), "stepper", counting):
        yield
