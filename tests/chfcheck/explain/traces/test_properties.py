"""Traces of generated programs, held against a search that shares nothing with the tracer's."""

from collections import Counter
from functools import cache
from itertools import count, islice

import pytest

from chfcheck.checks.fuzzing import generate
from chfcheck.explain.traces import trace_program
from chfcheck.languages.chf.program import ChfProgram
from tests.searching import on_both_sides
from tests.tracing import Oracle, TooLarge, replayed

SEED, PROGRAMS, MOST_STATES = 4, 15, 200


def small_programs(seed, side, most_states, exceptions="never"):
    for number in count():
        program = ChfProgram(generate(seed, number, exceptions=exceptions))
        try:
            yield program, Oracle(program.semantics(side), most_states)
        except TooLarge:
            continue


@cache
def cases(side):
    """A third of them have a point of no return, which few small programs do."""
    wanted = Counter({True: PROGRAMS // 3, False: PROGRAMS * 2 // 3})
    found = []
    for program, oracle in islice(small_programs(SEED, side, MOST_STATES), 12 * PROGRAMS):
        if wanted[at_risk := bool(oracle.doomed and oracle.successful)] > 0:
            wanted[at_risk] -= 1
            found.append((program, oracle))
        if not wanted.total():
            break
    return found


def check_run(program, oracle, side, reduce, to, output=None):
    trace = trace_program(program, to, output, side, reduce)
    goals = oracle.doomed if to == "doom" else oracle.successful
    best = oracle.best(goals, output)
    assert trace.status == ("none" if best is None else "found")
    if best is None:
        return None
    (run,) = trace.runs
    states = replayed(oracle.semantics, run.steps)
    reached = oracle.is_doomed if to == "doom" else oracle.semantics.is_successful
    assert reached(states[run.goal])
    assert output in (None, run.output)
    assert run.shortest or reduce != "none"
    if run.shortest:
        assert (run.length, run.switches) == best
    if to == "doom":
        check_doom(run, oracle, states)
    return run


def check_doom(run, oracle, states):
    semantics, ending = oracle.semantics, run.ending
    if run.goal:
        assert (run.turn.step, run.turn.exact) == (run.goal, True)
        assert not oracle.is_doomed(states[run.goal - 1])
        instead = replayed(semantics, [*run.steps[: run.goal - 1], *run.turn.alternative])
        assert run.turn.alternative
        assert not oracle.is_doomed(instead[-1])
    if ending.loop_start is None:
        assert not semantics.steps(states[-1]) or ending.reasons[0].kind == "exception"
    else:
        assert ending.loop_start < len(run.steps)
        assert semantics.key(states[ending.loop_start]) == semantics.key(states[-1])
    assert {reason.thread for reason in ending.reasons} >= {"main"}


def check_program(program, oracle, side, reduce):
    check_run(program, oracle, side, reduce, "doom")
    if run := check_run(program, oracle, side, reduce, "success"):
        for output in dict.fromkeys([run.output, run.output[::-1], run.output + "?"]):
            check_run(program, oracle, side, reduce, "success", output)


def check_choices(program, oracle, side):
    to = "doom" if oracle.doomed else "success"
    (run,) = trace_program(program, to, on=side).runs
    crossings, along = run.choices()
    for state, number in zip(replayed(oracle.semantics, run.steps), along, strict=True):
        outlook = crossings[number].outlook
        assert (outlook == "doomed") == oracle.is_doomed(state)
        assert (outlook == "successful") == oracle.semantics.is_successful(state)
    return run


@on_both_sides
@pytest.mark.parametrize("reduce", ["none", "private", "full"])
def test_each_step_is_real_and_a_run_called_shortest_is_so(side, reduce):
    for program, oracle in cases(side):
        check_program(program, oracle, side, reduce)


@on_both_sides
def test_the_page_is_told_the_true_outlook_at_each_step(side):
    for program, oracle in cases(side):
        check_choices(program, oracle, side)


@on_both_sides
def test_all_that_holds_too_of_programs_that_throw_and_kill(side):
    kinds = set()
    for program, oracle in islice(small_programs(SEED, side, MOST_STATES // 2, "always"), 8):
        for reduce in ("none", "full"):
            check_program(program, oracle, side, reduce)
        kinds.update(row.kind for row in check_choices(program, oracle, side).calls)
    assert kinds >= {"guard", "raise"}


@on_both_sides
def test_the_sample_has_every_kind_of_verdict(side):
    kinds = {(bool(oracle.successful), bool(oracle.doomed)) for _, oracle in cases(side)}
    assert kinds == {(True, False), (True, True), (False, True)}
