"""The reductions for everyday programs: each saves work, and needs its side conditions."""

from dataclasses import replace
from pathlib import Path

import pytest

import chfcheck
from chfcheck.languages.chf.reductions.full import data, guesses, latches, stubborn, sums
from chfcheck.languages.chf.reductions.full.latches import Latches
from chfcheck.languages.chf.reductions.full.lookahead import Lookahead
from chfcheck.languages.chf.reductions.full.returning import _Prover
from chfcheck.languages.chf.reductions.full.runs import LocalRun
from chfcheck.languages.chf.reductions.full.sections import Sections
from chfcheck.languages.chf.reductions.full.stubborn import StubbornSets
from chfcheck.languages.chf.reductions.full.uses import Uses
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Contradiction
from chfcheck.search.tuning import Tuning, tuned
from tests.searching import behaviour, on_both_sides
from tests.soundness.faults.planting import Edit, planted

WORKLOADS = Path(__file__).parents[3] / "benchmarks" / "workloads"

BOTH = "seq a (seq b (readMVar cell >>= \\n. putStr (show n)))"
JOIN = "takeMVar done >> takeMVar done"
APPEND = """letrec go = newMVar (error "") >>= \\new. takeMVar new >> takeMVar back >>= \\old.
  putMVar old (Item 1 new) >> putMVar back new in go"""

# For each: a program, what it does, and an edit that drops the condition.
SIDE_CONDITIONS = {
    "a run is remembered under the data that it opens": (
        """main <== seq a (seq b (return ())) | a <== say 1 | b <== say 2 | cell m 0
         | say = \\n. takeMVar cell >> putStr (show n) >> putMVar cell 0""",
        (True, True, ["12", "21"]),
        Edit(data.Results.of, "list(arguments.opened)[asked:]", "[]"),
    ),
    "data that changes round a loop is unknown to a look ahead": (
        """main <== takeMVar token >> return () | thief <== wait 5
         | rival <== takeMVar cell >> putMVar cell 2 | token m () | cell m 1
         | wait = \\n. if n == 0 then takeMVar token else readMVar cell >> wait (n - 1)""",
        (True, False, [""]),
        Edit(Lookahead._widened, "else UNKNOWN", "else old"),
    ),
    "a field has the uses of every case in the program": (
        """data Kit = Kit (MVar ())\nmain <== takeMVar token >> return ()
         | token m () | box m (Kit token)
         | giver <== readMVar box >>= \\k. case k of { Kit t -> return () }
         | thief <== takeMVar box >>= \\k. putMVar box k >> case k of { Kit t -> takeMVar t }
         | idler <== readMVar box >>= \\k. case k of { Kit t -> return () }""",
        (True, False, [""]),
        Edit(Uses._of_fields, "fields.get(field, NEVER) | ", ""),
    ),
    "a read conflicts with a take": (
        """main <== readMVar cell >>= \\n. putStr (show n)
         | rival <== takeMVar cell >> putMVar cell 2 | cell m 1""",
        (True, True, ["1", "2"]),
        Edit(stubborn._guard, "~(PUTS | READS)", "NEVER"),
    ),
    "a take conflicts with a read": (
        f"""main <== {BOTH} | cell m 1 | a <== takeMVar cell >> putMVar cell 2
         | b <== readMVar cell >>= \\n. putStr (show n)""",
        (True, True, ["12", "22"]),
        Edit(stubborn._guard, "else ~PUTS", "else ~(PUTS | READS)"),
    ),
    "sections commute only if they have the same effect": (
        f"""main <== {BOTH} | cell m 1 | a <== takeMVar cell >>= \\n. putMVar cell (n + 1) >> rest
         | b <== takeMVar cell >>= \\n. putMVar cell (n * 3) >> rest
         | rest = readMVar flag | flag m ()""",
        (True, True, ["4", "6"]),
        Edit(Sections._find, "setdefault(effect,", "setdefault(0,"),
    ),
    "a thread learns nothing from a section": (
        """main <== seq a (seq b (putStr (show a))) | cell m 1 | flag m ()
         | a <== ticket | b <== ticket
         | ticket = takeMVar cell >>= \\n. putMVar cell (n + 1) >> readMVar flag >> return n""",
        (True, True, ["1", "2"]),
        Edit(Sections._find, "content in run.names or ", ""),
    ),
    "a sum commutes only where the content is a number": (
        """main <== seq a (seq b (return ())) | cell m (div 1 0) | flag m ()
         | a <== add "a" | b <== add "b"
         | add = \\me. catch (takeMVar cell >>= \\n. letrec s = n + 1 in seq s (putMVar cell s))
                            (\\e. putStr me >> putMVar cell 0) >> readMVar flag""",
        (True, True, ["a", "b"]),
        Edit(StubbornSets._commuting, "if section.adds and", "if False and"),
    ),
    "a sum commutes only if its other operand is sure to be a number": (
        """main <== seq a (return ()) | cell m 1 | flag m ()
         | a <== add 1 | b <== add (div 1 0)
         | add = \\k. takeMVar cell >>= \\n. letrec s = n + k in
                     seq s (putMVar cell s) >> readMVar flag""",
        (True, False, [""]),
        Edit(sums.forced_sum, "_is_a_number(store, found.operand, _DEEPEST_OPERAND)", "True"),
    ),
    "a difference commutes only if the content is on its left": (
        f"""main <== {BOTH} | cell m 1 | flag m () | a <== from 5 | b <== from 9
         | from = \\k. takeMVar cell >>= \\n. putMVar cell (k - n) >> readMVar flag""",
        (True, True, ["5", "-3"]),
        Edit(sums.forced_sum, "_COMMUTATIVE if found.is_reversed else _TYPES", "_TYPES"),
    ),
    "a lazy sum is all of what is put back": (
        f"""main <== {BOTH} | cell m 1 | flag m () | a <== set 5 | b <== set 9
         | set = \\k. takeMVar cell >>= \\n. putMVar cell (letrec s = n + 1 in seq s k)
                     >> readMVar flag""",
        (True, True, ["5", "9"]),
        Edit(
            Sections._lazy_sum, "if is_the_sum and alias_of(run.thread.template.root) else None", ""
        ),
    ),
    "a pile of unknown values holds no name": (
        """main <== takeMVar token >> return () | token m () | cell m 1 | never m -
         | rival <== takeMVar cell >> putMVar cell 2
         | thief <== readMVar cell >>= pile >>= \\x. readMVar cell >> takeMVar x >>
                     takeMVar never >> putMVar token ()
         | pile = \\n. letrec a = if n > 0 then token else token, b = if n > 0 then a else a,
                             c = if n > 0 then b else b in return c""",
        (True, False, [""]),
        Edit(guesses.piles, " and is_idle(c)", ""),
    ),
    "appends commute only if nobody else can fill the end": (
        f"""data Item = Item Int (MVar Item)\nmain <== seq a (return ())
         | back m hole | hole m - | flag m ()
         | a <== {APPEND} >> readMVar flag | b <== {APPEND} >> readMVar flag
         | vandal <== readMVar hole >>= \\i. case i of {{ Item x next -> putMVar next i }}""",
        (True, False, [""]),
        Edit(Sections._append, "not self._uses.of(item.template)[0] & PUTS", "True"),
    ),
    "main drops what it takes from a latch": (
        """main <== takeMVar done >>= \\x. takeMVar done >> putStr (show x) | done m -
         | a <== putMVar done 1 | b <== putMVar done 2""",
        (True, True, ["1", "2"]),
        Edit(Latches._join, "not _only_takes(change, len(names))", "False"),
    ),
    "a latch uses up all that is put into it": (
        f"""main <== {JOIN} >> readMVar done >>= \\x. putStr (show x) | done m -
         | a <== putMVar done 1 | b <== putMVar done 2 | c <== putMVar done 3""",
        (True, True, ["1", "2", "3"]),
        Edit(Latches._join, " and not owed", ""),
    ),
    "a thread ends when it has put into a latch": (
        f"""main <== {JOIN} >> putStr "m" | done m -
         | a <== putMVar done () >> putStr "a" | b <== putMVar done ()""",
        (True, True, ["m", "am"]),
        Edit(Latches.checked, "not has_ended or change.output", "False"),
    ),
    "a latch is not passed on": (
        """main <== takeMVar first >> takeMVar second >> putStr "m" | first m - | second m -
         | a <== takeMVar flag >> future (putMVar first ()) >> putMVar first ()
         | b <== takeMVar flag >> putMVar second () | flag m ()""",
        (False, False, []),
        Edit(Latches.checked, "if is_passed_on or ", "if "),
    ),
    "nobody waits for a thread that puts into a latch": (
        """main <== takeMVar first >> takeMVar second >> putStr "m" | first m - | second m -
         | a <== seq b (putMVar first 1) | b <== readMVar flag >>= \\n. putMVar second n
         | rival <== takeMVar flag >> putMVar flag 2 | flag m 1""",
        (True, True, ["m"]),
        Edit(latches._puts_to_come, "world.holders[holder] or ", ""),
    ),
    "a continuation is folded only up to its first event": (
        """main <== gather 3 >>= \\xs. putStr "done" >> return () >>= \\x. return x
         | box m -
         | feeder <== putMVar box 1 >> putMVar box 2 >> putMVar box 3
         | gather = \\k. if k == 0 then return Nil else
             takeMVar box >>= \\x. gather (k - 1) >>= \\xs. return (Cons x xs)""",
        (True, True, ["done"]),
        Edit(LocalRun._fold, "is_event(self._rules, options[0]) or ", ""),
    ),
    "main has no way to return only if no alternative has": (
        """main <== loop | rival <== takeMVar flag >> putMVar flag False | flag m True
         | loop = readMVar flag >>= \\up. if up then loop else return ()""",
        (True, True, [""]),
        Edit(_Prover.holds, "return all(", "return any("),
    ),
    "a handler is a way to return": (
        """main <== catch loop (\\e. return ()) | flag m 1
         | rival <== takeMVar flag >> putMVar flag 0
         | loop = readMVar flag >>= \\n. seq (div 1 n) loop""",
        (True, True, [""]),
        Edit(_Prover.holds, " and of(handler, (None,))", ""),
    ),
    "a recursive call is assumed not to return only with the same arguments": (
        """main <== turn loop loop (return ()) | loop = readMVar count >> loop
         | turn = \\a b c. takeMVar count >>= \\n. putMVar count (n - 1) >>
                           if n == 0 then a else turn b c a
         | count m 2 | rival <== readMVar count""",
        (True, True, [""]),
        Edit(_Prover._of_value, "given == before", "True"),
    ),
}

# In the calculus, the search for a forced sum does not look inside the content's own `seq`.
ON_THE_MACHINE = {"a lazy sum is all of what is put back"}


@on_both_sides
@pytest.mark.parametrize("condition", SIDE_CONDITIONS)
def test_a_side_condition_holds_and_is_needed(condition, side):
    program, expected, edit = SIDE_CONDITIONS[condition]
    assert behaviour(program, side, "private") == expected
    assert behaviour(program, side, "full") == expected
    if side == "chf" and condition in ON_THE_MACHINE:
        return
    # A wrong step may also be one that the rules cannot take.
    with planted([edit]), pytest.raises((AssertionError, Contradiction, IndexError)):
        assert behaviour(program, side, "full") == expected


def searched(name, size, side, **switches):
    text = (WORKLOADS / f"{name}.hs").read_text().replace("size = 3", f"size = {size}")
    with tuned(replace(Tuning(), **switches)):
        space = chfcheck.load("program.hs", text=text).program.semantics(side).space("full")
        return explore(space, Limits())


@pytest.mark.parametrize(
    ("switch", "workload", "size"),
    [
        ("latches", "readers_writers", 3),
        ("commuting_sections", "bounded_buffer", 2),
        ("folded_continuations", "worker_pool", 5),
        ("uses_of_fields", "worker_pool", 4),
        ("shared_reads", "barrier", 4),
    ],
)
def test_a_reduction_saves_states(switch, workload, size):
    on, off = [searched(workload, size, "chf", **{switch: is_on}) for is_on in (True, False)]
    assert on.should
    assert off.should
    assert len(on.graph) < len(off.graph)


def effort_of(main, side):
    text = f"import Control.Concurrent; import Control.Monad\n{main}"
    space = chfcheck.load("program.hs", text=text).program.semantics(side).space("full")
    found = explore(space, Limits())
    assert found.should
    return found.effort


@on_both_sides
def test_lazy_sums_of_different_numbers_go_in_one_order(side):
    main = """main = do
  [total, done] <- sequence [newMVar (0 :: Int), newEmptyMVar]
  forM_ [1 .. 20] $ \\i -> forkIO (modifyMVar_ total (return . (2 * i +)) >> putMVar done 0)
  replicateM_ 20 (takeMVar done) >> readMVar total >>= print"""
    assert effort_of(main, side) < 10_000


@on_both_sides
def test_a_look_ahead_comes_round_a_loop_that_adds_up(side):
    main = """collect c total = readChan c >>= maybe (return total) (\\x -> collect c (total + x))
main = do
  [source, sink] <- replicateM 2 newChan
  forkIO (forever (readChan source >>= writeChan sink))
  mapM_ (writeChan source) [Just 1, Just 2, Nothing] >> collect sink 0 >>= print"""
    assert effort_of(main, side) < 5000


def test_a_run_that_passes_numbers_on_is_not_repeated_for_each():
    on, off = [searched("pipeline", 8, "chf", data_apart=is_on) for is_on in (True, False)]
    assert on.should
    assert 2 * on.effort < off.effort
