"""Every reduction keeps verdicts and outputs, and each would not without its side condition."""

import random

import pytest

from calculus.processes import Thread
from chfcheck.checks.fuzzing import generate
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.reductions import private
from chfcheck.languages.chf.reductions.full import (
    guesses,
    lookahead,
    runs,
    space,
    stubborn,
    symmetry,
    world,
)
from machine import state
from tests.searching import at_every_level, behaviour, explored, on_both_sides


def only_threads(rivals):
    return lambda self, world, *guard: [
        rival for rival in rivals(self, world, *guard) if world.cells[rival][0].is_thread
    ]


def only_the_first(matching):
    return lambda alternatives, unknown: matching(alternatives, unknown)[:1]


# For each: the level, a program, what it does, and the edits that drop the condition.
SIDE_CONDITIONS = {
    "a private step touches nothing shared": (
        "private",
        "newMVar () >>= \\token. future (takeMVar token) >> takeMVar token >> return ()",
        (True, False, [""]),
        [(private, "_is_answer", lambda rules, c: True), (private, "_is_same", lambda *_: True)],
    ),
    "a local run stops before output": (
        "full",
        'future (putStr "b") >>= \\f. putStr "a" >> putStr "c" >> seq f (return ())',
        (True, True, ["abc", "acb", "bac"]),
        [(runs, "is_visible", runs.succeeds)],
    ),
    "main prints on in one run only while nothing else can print": (
        "full",
        """main <== putStr "a" >> putStr "c" >> seq talker (return ()) | talker <== putStr "b" """,
        (True, True, ["abc", "acb", "bac"]),
        [(world.World, "_prints_alone", lambda self, thread: thread == 0)],
    ),
    "a stubborn set guards the MVars that hold a guarded one": (
        "full",
        """main <== takeMVar token >> return ()
         | thief <== takeMVar box >>= \\t. takeMVar t
         | rival <== readMVar box >> return ()
         | token m () | box m token""",
        (True, False, [""]),
        [(stubborn.StubbornSets, "_rivals", only_threads(stubborn.StubbornSets._rivals))],
    ),
    "a name that is passed on may be used in any way": (
        "full",
        """main <== takeMVar token >> return ()
         | giver <== takeMVar gate >> putMVar gate () >> future (takeMVar token)
         | rival <== takeMVar gate >> putMVar gate ()
         | token m () | gate m ()""",
        (True, False, [""]),
        [(lookahead, "_escapes", lambda change, name: False)],
    ),
    "a look ahead tries every alternative": (
        "full",
        """main <== takeMVar token >> return ()
         | thief <== readMVar mood >>= \\n. if n < 0 then return () else takeMVar token
         | rival <== takeMVar mood >> putMVar mood 2
         | token m () | mood m 1""",
        (True, False, [""]),
        [(guesses, "_matching", only_the_first(guesses._matching))],
    ),
    "main's last step touches the output": (
        "full",
        """main <== takeMVar done | talker <== putStr "late" | done m ()""",
        (True, True, ["", "late"]),
        [(stubborn.StubbornSets, "_is_last_step", lambda self, world: False)],
    ),
    "no thread is ignored round a cycle": (
        "full",
        """main <== takeMVar token >> return ()
         | spinner <== spin
         | spin = readMVar flag >>= \\up. if up then spin else takeMVar token
         | token m () | flag m True""",
        (True, True, [""]),
        [(space.FullSpace, "postpones", lambda self, state: False)],
    ),
    "threads whose futures are held are not interchangeable": (
        "full",
        """main <== takeMVar gate >> putMVar token () >> putMVar token ()
                    >> takeMVar gate >> takeMVar gate
         | a <== takeMVar token | b <== takeMVar token
         | afterA <== seq a (putMVar gate ()) | afterB <== seq b (putMVar gate ())
         | rival <== readMVar gate
         | token m - | gate m ()""",
        (True, True, [""]),
        [(symmetry, "_is_anonymous", lambda world, thread: thread != 0)],
    ),
    "main is not identical to a worker": (
        "full",
        "worker <== takeMVar token | main <== takeMVar token | token m ()",
        (True, False, [""]),
        [
            (Thread, "label", lambda self: None),
            (state.Thread, "label", lambda self: len(list(state.entries(self.stack)))),
            (symmetry, "_is_anonymous", lambda world, thread: not world.holders[thread]),
        ],
    ),
    "a thread that can print is not sliced off": (
        "full",
        'main <== return () >> return () | talker <== putStr "bye"',
        (True, True, ["", "bye"]),
        [(symmetry, "_printers", lambda world: [])],
    ),
}


@on_both_sides
@pytest.mark.parametrize("condition", SIDE_CONDITIONS)
def test_a_side_condition_holds_and_is_needed(condition, side, monkeypatch):
    level, program, expected, edits = SIDE_CONDITIONS[condition]
    assert behaviour(program, side, "none") == expected
    assert behaviour(program, side, level) == expected
    for edit in edits:
        monkeypatch.setattr(*edit)
    assert behaviour(program, side, level) != expected


@on_both_sides
@at_every_level
def test_nothing_is_printed_after_mains_last_step(side, level):
    program = 'main <== putMVar go () | talker <== takeMVar go >> putStr "late" | go m -'
    assert behaviour(program, side, level) == (True, True, [""])


COUNTER = "letrec count = \\n. seq n (return () >> count (n + 1)) in future (count 0) >> "


@on_both_sides
@pytest.mark.parametrize("level", ["full", "auto"])
def test_a_counter_that_shares_nothing_with_main_is_no_obstacle(side, level):
    assert behaviour(COUNTER + "return ()", side, level) == (True, True, [""])
    blocked = COUNTER + "newMVar () >>= \\full. putMVar full ()"
    assert behaviour(blocked, side, level) == (False, False, [])


@on_both_sides
def test_an_endless_path_does_not_hide_mains_success(side):
    program = """main <== takeMVar token >> return () | counter <== count 0 | token m () | cell m 1
      | count = \\n. readMVar cell >>= \\k. if n < 0 then takeMVar token else count (n + k)"""
    found = explored(program, side, "full", max_states=40)
    assert (found.may, found.should, found.limit) == (True, None, "states")


@on_both_sides
def test_a_thread_forked_between_two_outputs_can_print_between_them(side):
    program = 'putStr "a" >> future (putStr "b") >>= \\f. putStr "c" >> seq f (return ())'
    assert behaviour(program, side, "full") == (True, True, ["abc", "acb"])


@on_both_sides
def test_a_lazy_toggle_has_two_values_and_not_ever_longer_thunks(side):
    program = """main <== takeMVar flag >>= \\up. if up then return () else putMVar full ()
      | toggle <== again | flag m True | full m ()
      | again = takeMVar flag >>= \\b. putMVar flag (if b then False else True) >> again"""
    assert not explored(program, side, "private", max_states=200).complete
    found = explored(program, side, "full", max_states=200)
    assert (found.may, found.should, found.complete) == (True, False, True)


@on_both_sides
@pytest.mark.parametrize(
    "thunk",
    [
        "letrec x = x + 1 in x",
        "letrec up = \\n. seq n (up (n + 1)) in up 0",
        "letrec square = \\n. seq n (square (n * n)) in square 2",
        "div 1 0",
    ],
)
def test_a_thunk_that_has_no_value_is_harmless_until_it_is_needed(side, thunk):
    program = f"""main <== takeMVar box >> putStr "fine" | rival <== putMVar box ({thunk})
      | box m -"""
    assert behaviour(program, side, "full") == (True, True, ["fine"])


@on_both_sides
@pytest.mark.parametrize("seed", [1, 2])
def test_no_two_standard_rules_apply_to_one_thread(side, seed):
    """So a local run may stop at the first rule that does."""
    seen = 0
    for number in range(40):
        semantics = ChfProgram(generate(seed, number)).semantics(side)
        chance, now = random.Random(number), semantics.start()
        for _ in range(150):
            if not (steps := semantics.steps(now)):
                break
            assert len({step.thread for step in steps}) == len(steps)
            now, seen = chance.choice(steps).state, seen + 1
    assert seen > 500


@on_both_sides
def test_one_writer_and_one_reader_of_a_queue_are_not_interleaved(side):
    """Each holds both ends, and learns which MVar it will use next only by taking from another."""
    program = """data Item = Item (MVar Item)
main <== receive 120 (Pair front back) | writer <== send 120 (Pair front back)
      | front m hole | back m hole | hole m -
      | send = \\n q. if n == 0 then return () else case q of { Pair f b ->
          newMVar (error "") >>= \\new. takeMVar new >> takeMVar b >>= \\old.
          putMVar old (Item new) >> putMVar b new >> send (n - 1) q }
      | receive = \\n q. if n == 0 then return () else case q of { Pair f b ->
          takeMVar f >>= readMVar >>= \\item.
          case item of { Item next -> putMVar f next >> receive (n - 1) q } }"""
    found = explored(program, side, "full")
    assert (found.may, found.should) == (True, True)
    assert len(found.graph) < 120


@on_both_sides
def test_a_thread_that_branches_on_what_it_takes_is_no_rival_for_what_it_never_uses(side):
    def states(rounds):
        program = f"""main <== work {rounds} (Pair mine theirs) >> seq other (return ())
          | other <== work {rounds} (Pair theirs mine) | mine m 0 | theirs m 0
          | work = \\k both. if k == 0 then return () else case both of {{ Pair own rest ->
              takeMVar own >>= \\n. putMVar own (n + 1) >>
              if n < 0 then return () else work (k - 1) both }}"""
        return len(explored(program, side, "full").graph)

    # Interleaving the two would give a state for each pair of rounds.
    assert states(30) < 30


@on_both_sides
def test_identical_workers_are_counted_not_permuted(side):
    def states(workers):
        forks = "future work >> " * workers
        waits = "takeMVar done >> " * workers
        return len(
            explored(
                "newMVar () >>= \\lock. newMVar () >>= \\done. letrec work = "
                f"takeMVar lock >> putMVar lock () >> putMVar done () in {forks}{waits}return ()",
                side,
                "full",
            ).graph
        )

    # A state is fixed by how many workers are at each of three places, and how far main is.
    assert states(20) < 4 * 21 * 21


@on_both_sides
@pytest.mark.parametrize("level", ["private", "full"])
def test_a_deep_recursion_survives_being_paused(side, level):
    program = """letrec up = \\n. if n == 0 then return 0 else up (n - 1) >>= \\s. return (s + n)
                 in up 400 >>= \\total. putStr (show total)"""
    assert behaviour(program, side, level) == (True, True, [str(400 * 401 // 2)])
