from collections import Counter
from random import Random

import pytest

from chfcheck.checks.fuzzing import generate
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.search.endings import ending_from
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
from chfcheck.search.tuning import Tuning, tuned
from chfcheck.search.witnesses import run_to
from tests.searching import at_every_level, on_both_sides, semantics_of

REASONS = {
    "newMVar () >>= \\box. letrec grab = takeMVar box in grab >> grab": [
        "main waits to take from the empty MVar box"
    ],
    "main <== putMVar a () | a m ()": ["main waits to put into the full MVar a"],
    "w <== readMVar a | main <== seq w (return ()) | a m -": [
        "main waits for the future w",
        "w waits to read the empty MVar a",
    ],
    "main <== seq x (return ()) | x = seq x ()": ["main is in a black hole: x needs itself"],
    "letrec spin = return () >> spin in spin": ["main loops for ever"],
    "letrec x = y, y = x in x >> return ()": ["main loops for ever"],
    "main <== takeMVar a | w <== spin | spin = return () >> spin | a m -": [
        "main waits to take from the empty MVar a",
        "w loops for ever",
    ],
    'error "oops" >> return ()': ["main fails with the error: oops"],
    "seq (div 1 0) (return ())": ["main divides by zero"],
    "w <== return ()": ["main is not among the threads"],
}


def why_doomed(program, side, level):
    semantics = semantics_of(program, side)
    found = search(semantics, level, Limits())
    run = run_to(found, found.doomed[0])
    return ending_from(semantics, run[-1].state if run else semantics.start()).sentences()


@on_both_sides
@at_every_level
@pytest.mark.parametrize("program", REASONS)
def test_the_reason_is_told_with_the_programs_names(program, side, level):
    assert why_doomed(program, side, level) == REASONS[program]


@on_both_sides
def test_a_crowd_is_counted_and_not_listed(side):
    waiting = "".join(f" | w{n} <== takeMVar a" for n in range(11))
    looping = "".join(f" | s{n} <== letrec spin = return () >> spin in spin" for n in range(10))
    program = f"main <== takeMVar a{waiting}{looping} | a m -"
    told = why_doomed(program, side, "full")
    assert told[0] == "main waits to take from the empty MVar a"
    assert told[8] == "4 more threads cannot go on"
    assert told[9].endswith(" and 2 more loop for ever") and len(told) == 10


def continued(semantics, state, count):
    """Under the same fair scheduler as an ending's."""
    last_moved, threads = {}, []
    while len(threads) < count and (steps := semantics.steps(state)):
        step = min(steps, key=lambda step: last_moved.get(step.thread, -1))
        last_moved[step.thread], state = len(threads), step.state
        threads.append(step.thread)
    return threads


PHILOSOPHERS = """main <== letrec idle = return () >> idle in idle
  | a <== dine f g | b <== dine g h | c <== dine h f | f m () | g m () | h m ()
  | dine = \\l r. letrec x = l, y = r in
      takeMVar x >> takeMVar y >> putMVar x () >> putMVar y () >> dine l r"""
SERVER = """letrec serve = newMVar () >>= \\v. takeMVar v >> future (putMVar v ()) >>
  takeMVar v >> serve in serve"""


@on_both_sides
def test_every_sentence_is_true_of_the_run_as_it_goes_on(side):
    programs = [semantics_of(text, side) for text in (PHILOSOPHERS, SERVER) * 12]
    programs += [ChfProgram(generate(5, number)).semantics(side) for number in range(60)]
    told = Counter()
    for number, semantics in enumerate(programs):
        chance, state = Random(number), semantics.start()
        for _ in range(chance.randrange(80)):
            state = chance.choice(steps).state if (steps := semantics.steps(state)) else state
        with tuned(Tuning(longest_ending=400)):
            ending = ending_from(semantics, state)
        end = (ending.stem + ending.loop)[-1].state if ending.stem + ending.loop else state
        if semantics.is_successful(end) or any(o.kind == "exception" for o in ending.obstacles):
            continue
        able = {step.thread for step in semantics.steps(end)}
        waiting = {obstacle.thread for obstacle in ending.obstacles}
        assert waiting.isdisjoint(able), number
        if ending.settled:
            later = continued(semantics, end, 4 * len(ending.loop) + 40)
            assert waiting.isdisjoint(later), number
            assert set(ending.looping) <= set(later[len(later) // 2 :]), number
        else:
            assert set(ending.going_on) == able, number
        told.update(waits=bool(waiting), loops=bool(ending.looping))
    assert min(told["waits"], told["loops"]) > 10
