import pytest

from chfcheck.search.endings import ending_from
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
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
