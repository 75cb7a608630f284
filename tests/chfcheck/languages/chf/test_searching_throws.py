"""What each level must find in programs that throw, kill, poll and transact."""

import pytest

from chfcheck.search.witnesses import run_to
from tests.searching import at_every_level, behaviour, explored, on_both_sides, semantics_of

STOP = '(Failure "stop")'
SPIN = "spin = \\x. spin x"

# Each breaks an assumption that holds of programs without these operations.
PROGRAMS = {
    "a handler sees how far its thread got with an MVar of its own": (
        f"""main <== masked (forkIO work) >>= \\t. throwTo t {STOP} >> takeMVar done
          | done m -
          | work = newMVar 0 >>= \\own.
              catch (unmasked (takeMVar own >> putMVar own 1)) (\\e. return ()) >>
              tryReadMVar own >>= \\seen.
              putStr (case seen of {{Nothing -> "empty"; Just n -> show n}}) >> putMVar done ()""",
        (True, True, ["0", "1", "empty"]),
    ),
    "a kill gets a thread out of a loop": (
        f"""main <== masked (forkIO work) >>= \\t. throwTo t {STOP} >> takeMVar done
          | work = catch (unmasked (spin ())) (\\e. putMVar done ()) | done m - | {SPIN}""",
        (True, True, [""]),
    ),
    "a masked loop cannot be killed": (
        f"main <== masked (forkIO (spin ())) >>= \\t. throwTo t {STOP} | {SPIN}",
        (False, False, []),
    ),
    "a kill can come before the handler is installed": (
        f"""main <== forkIO (catch (spin ()) (\\e. putMVar done ())) >>= \\t.
              throwTo t {STOP} >> takeMVar done | done m - | {SPIN}""",
        (True, False, [""]),
    ),
    "a masked taker is hit only while its MVar is empty": (
        f"""main <== masked (forkIO work) >>= \\t. putMVar box () >>
              throwTo t {STOP} >> takeMVar done
          | work = catch (takeMVar box >> putStr "got") (\\e. putStr "hit") >> putMVar done ()
          | box m - | done m -""",
        (True, True, ["got"]),
    ),
    "a put races with a kill of the thread that waits for it": (
        f"""main <== putMVar box () >> takeMVar done
          | killer <== readMVar gate >> masked (forkIO work) >>= \\t. throwTo t {STOP}
          | rival <== readMVar gate
          | work = catch (takeMVar box >> putStr "got") (\\e. putStr "hit") >> putMVar done ()
          | box m - | done m - | gate m ()""",
        (True, True, ["got", "hit"]),
    ),
    "a thread that shares nothing with main but its ThreadId still matters": (
        f"myThreadId >>= \\me. future (throwTo me {STOP}) >> return ()",
        (True, False, [""]),
    ),
    "a throw to a thread that has ended misses the thread that it returned": (
        f"""main <== takeMVar box >>= \\t. throwTo t {STOP} >>
              putMVar gate () >> seq first (return ())
          | first <== myThreadId >>= \\t. uninterruptible (putMVar box t) >> return second
          | second <== takeMVar gate >> putStr "alive" | box m - | gate m -""",
        (True, False, ["alive"]),
    ),
    "an attempt on an empty MVar races with the put": (
        """main <== tryTakeMVar box >>= \\r. putStr (case r of {Nothing -> "no"; Just s -> s})
          | giver <== putMVar box "yes" | box m -""",
        (True, True, ["no", "yes"]),
    ),
    "a transaction is seen whole": (
        """main <== atomically (readMVar a >>= \\x. readMVar b >>= \\y. return (10 * x + y))
              >>= print
          | mover <== atomically (takeMVar a >> putMVar a 2 >> takeMVar b >> putMVar b 2)
          | a m 1 | b m 1""",
        (True, True, ["11\n", "22\n"]),
    ),
    "a transaction that loops holds up no other": (
        f"""main <== atomically (takeMVar a >>= \\n. putMVar a (n + 1))
          | looper <== atomically (takeMVar a >> spin ()) | a m 1 | {SPIN}""",
        (True, True, [""]),
    ),
    "a future that threw throws at whoever demands it": (
        """main <== catch (seq job (putStr "value")) (\\e. case e of {Failure why -> putStr why})
          | job <== readMVar d >>= \\n. seq (div 1 n) (return ())
          | setter <== takeMVar d >> putMVar d 1 | d m 0""",
        (True, True, ["value", "divide by zero"]),
    ),
}


@on_both_sides
@at_every_level
@pytest.mark.parametrize("claim", PROGRAMS)
def test_each_level_finds_the_behaviour(claim, side, level):
    program, expected = PROGRAMS[claim]
    assert behaviour(program, side, level) == expected


@on_both_sides
def test_a_kill_of_an_endless_count_proves_may_and_leaves_should_open(side):
    program = f"""main <== forkIO (count 0) >>= \\t. throwTo t {STOP}
      | count = \\n. seq n (count (n + 1))"""
    found = explored(program, side, "full", max_states=6)
    assert (found.may, found.should) == (True, None)


@on_both_sides
@at_every_level
def test_a_throw_is_replayed_although_its_target_has_a_variable_to_copy(side, level):
    program = f"""myThreadId >>= \\me. masked (forkIO (throwTo me {STOP})) >>= \\child.
      throwTo child {STOP}"""
    found = explored(program, side, level)
    assert (found.may, found.should) == (True, False)
    for goal in found.graph.successes:
        assert semantics_of(program, side).is_successful(run_to(found, goal)[-1].state)
