"""What is said of throws, masks and transactions, in runs that can be worked out by hand."""

import pytest

from calculus.atomics import ATOMIC_RULES
from calculus.exceptions import EXCEPTION_RULES
from chfcheck import load, trace
from chfcheck.explain.traces.presenters import presenter_of
from chfcheck.explain.traces.reordering import reordered
from chfcheck.explain.wording import Wording
from chfcheck.languages.source import haskell_name
from chfcheck.search.protocol import Event
from chfcheck.search.tuning import Tuning, tuned
from machine import atomics, exceptions
from reports.trace import phrases
from tests.commands import EXAMPLES, check, chfcheck
from tests.programs import saved
from tests.searching import at_every_level, on_both_sides, semantics_of
from tests.tracing import example, replayed, told, traced

pytestmark = pytest.mark.usefixtures("scratch")

SAMPLES = sorted((EXAMPLES / "exceptions").glob("*.chf"))
STOP = "data Exception = Failure String | Stop\n"
EMPTY = "newMVar () >>= \\{0}. takeMVar {0} >> ".format
SPIN = "letrec spin = return () >> spin in "

# The worker is masked from its start, so it can be hit only once it has found the inbox empty.
HIT_WHILE_WAITING = f"""{STOP}newMVar () >>= \\inbox.
masked (forkIO (catch (takeMVar inbox >> putStr "a" >> takeMVar inbox) (\\e. putStr "k"))) >>= \\t.
throwTo t Stop >> putStr "m"
"""
SUM = EXAMPLES / "exceptions" / "interrupted_thunk.chf"


def reasons(run):
    return [f"{reason.thread} {reason.text}" for reason in run.ending.reasons]


def ending(text, side, **options):
    (run,) = traced(text, to="doom", on=side, **options).runs
    return reasons(run)


def played(semantics, *turns):
    """Each turn takes a thread through its next event, or through the next use of a rule."""
    history = semantics.history(semantics.start())
    for thread, *rule in map(str.split, turns):
        if not rule:
            assert isinstance(history.advance(thread, 1000), Event)
        while rule and [step.rule for step in history.steps[-1:]] != rule:
            history.follow(history.successor(history.options(thread)[0]))
    return history


def test_the_examples_have_their_verdicts():
    code, programs = check(*SAMPLES)
    assert (code, {program["status"] for program in programs}) == (0, {"agree"})


def test_the_examples_use_every_new_rule():
    rules = {*EXCEPTION_RULES, *ATOMIC_RULES, *atomics.ATOMIC_RULES}
    rules |= {*exceptions.EXCEPTION_RULES, *exceptions.THREAD_RULES}
    for path in SAMPLES:
        for side in ("chf", "ciom1"):
            semantics = semantics_of(path.read_text("utf-8"), side)
            for seed in range(12):
                rules -= {move.rule for move in semantics.run("random", seed, True)}
    halfway = played(semantics_of(SUM.read_text("utf-8"), "ciom1"), "main", "thread enter")
    halfway.advance("thread", 3)
    while isinstance(halfway.advance("main", 1000), Event):
        pass
    assert rules - {step.rule for step in halfway.steps} == set()


@on_both_sides
@at_every_level
def test_a_kill_between_take_and_put_is_the_point_of_no_return(side, level):
    (run,) = example("exceptions/lost_lock.chf", to="doom", on=side, reduce=level).runs
    assert told(run.rows) == [
        "main forks thread",
        "thread takes lock",
        "main throws Killed to thread",
        "thread is hit, and ends",
        "main waits for lock",
    ]
    assert (run.turn.text, run.turn.instead) == ("main throws Killed to thread", "thread puts lock")


@on_both_sides
@at_every_level
def test_a_masked_thread_is_run_up_to_where_it_can_be_hit(side, level):
    (run,) = traced(HIT_WHILE_WAITING, output="akm", on=side, reduce=level).runs
    assert [row for row in told(run.rows) if " waits for" not in row and "waits to" not in row] == [
        "main forks thread, which starts masked",
        "thread installs a handler",
        "thread takes inbox",
        'thread prints "a"',
        "main throws Stop to thread",
        "thread is hit while it waits, although masked, and goes to the handler at line 3",
        'thread prints "k"',
        'main prints "m"',
        "main finishes",
    ]


@on_both_sides
def test_reordering_keeps_a_throw_before_the_put_that_would_have_kept_it_out(side):
    text = f"""{STOP}{EMPTY("box")} masked (forkIO (takeMVar box)) >>= \\t.
    future (throwTo t Stop) >> putMVar box () >> takeMVar box"""
    semantics = semantics_of(text, side)
    steps = played(semantics, *["main"] * 3, "thread'1", "main", "main").steps
    again = reordered(lambda: semantics.history(semantics.start()), steps)
    rules = [step.rule.lower() for step in again]
    assert rules.index("throwto") < rules.index("pmvar" if side == "chf" else "putmvar")


@on_both_sides
@at_every_level
def test_a_transaction_is_one_row_and_is_ordered_on_each_of_its_mvars(side, level):
    text = """newMVar 1 >>= \\a. newMVar 2 >>= \\b. newMVar 3 >>= \\c.
    future (takeMVar b >> putMVar b 7) >>
    atomically (readMVar a >> readMVar b >>= \\n. takeMVar c >> putMVar c n >> return n) >>= \\n.
    putStr (show n)"""
    (run,) = traced(text, output="7", on=side, reduce=level).runs
    rows = told(run.rows)
    assert rows.index("thread puts 7 into b") < rows.index(
        "main atomically reads a and b, sets c to 7"
    )


@on_both_sides
def test_a_transaction_that_throws_has_written_nothing(side):
    text = STOP + "newMVar 1 >>= \\a. atomically (takeMVar a >> putMVar a 2 >> throw Stop)"
    (run,) = traced(text, to="doom", on=side).runs
    assert told(run.rows)[0] == "main atomically reads a"
    assert reasons(run) == ["main ends with the uncaught exception Stop, thrown at line 2"]


@on_both_sides
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("takeMVar b", "retries until b changes, last taken by main at step"),
        ("readMVar a >> atomically (takeMVar b)", "retries until a or b changes"),
        (EMPTY("own") + "takeMVar own", "retries, and has read nothing that could change"),
        (SPIN + "spin", "is stuck in a transaction that loops"),
        ("letrec x = x + 1 in seq x (return ())", "is in a black hole: x needs itself"),
    ],
)
def test_a_transaction_that_has_no_step_says_why(side, body, reason):
    (said,) = ending(f"newMVar () >>= \\a. {EMPTY('b')} atomically ({body})", side)
    assert said.startswith(f"main {reason}")


@on_both_sides
@pytest.mark.parametrize(
    ("mask", "body", "why"),
    [
        ("uninterruptible", "takeMVar box", "masked uninterruptibly"),
        ("masked", "spin", "masked"),
    ],
)
def test_a_thrower_that_waits_says_for_whom_and_why(side, mask, body, why):
    text = f"{STOP}{SPIN}{EMPTY('box')} {mask} (forkIO ({body})) >>= \\t. throwTo t Stop"
    assert ending(text, side)[0] == f"main waits to throw to thread, which is {why}"


@on_both_sides
def test_a_thread_without_an_end_is_not_said_to_run_on_once_it_is_killed(side):
    text = f"""{STOP}letrec count = \\n. seq n (putStr "." >> count (n + 1)) in {EMPTY("box")}
    forkIO (catch (count 0) (\\e. putMVar box ())) >>= \\t. future (throwTo t Stop) >>
    takeMVar box >> takeMVar box"""
    with tuned(Tuning(trace_ending_fuel=300)):
        (said,) = ending(text, side, reduce="full", max_states=40)
    assert said.startswith("main waits to take from the empty MVar box, last taken by main")


@on_both_sides
def test_a_throw_that_comes_too_late_says_so(side):
    text = f"""{STOP}{EMPTY("box")} uninterruptible (forkIO (putMVar box ())) >>= \\t.
    takeMVar box >> future (unmasked (throwTo t Stop)) >>= \\f. seq f (return ())"""
    semantics = semantics_of(text, side)
    history = played(semantics, *["main"] * 2, *["thread"] * 3, *["main"] * 2)
    miss = history.advance("f", 1000)
    assert Wording().event(miss, history) == "throws Stop to thread, which has ended"


@on_both_sides
def test_a_try_reads_as_what_it_did_or_as_a_failure(side):
    text = """newMVar 1 >>= \\m. tryPutMVar m 2 >> tryReadMVar m >> tryTakeMVar m >>
    tryTakeMVar m >> tryReadMVar m >> tryPutMVar m 3"""
    assert [row.text for row in traced(text, on=side).runs[0].rows] == [
        "fails to put into the full MVar m",
        "reads 1 from m",
        "takes 1 from m",
        "fails to take from the empty MVar m",
        "fails to read the empty MVar m",
        "puts 3 into m",
        "finishes",
    ]


@on_both_sides
def test_an_exception_that_ends_main_ends_the_run_and_is_named_with_its_place(side):
    text = 'letrec say = putStr "." >> say in future say >>\nthrow (Failure ("a" ++ "b"))'
    sentence = 'main ends with the uncaught exception Failure "ab", thrown at line 2'
    (run,) = traced(text, to="doom", on=side).runs
    assert (reasons(run), phrases.conclusions(run)[-1].heading) == (
        [sentence],
        "Uncaught exception",
    )
    path = saved("a.chf", text)
    result = chfcheck("run", path, "--on", side)
    assert (result.code, result.err) == (1, f"main cannot finish: {sentence}\n")
    assert len(result.out) < 10
    assert f"in a bad run, {sentence}" in " ".join(chfcheck("check", path).out.split())
    dialogue = chfcheck("run", path, "--on", side, "--interactive", stdin="go main\n" * 2)
    assert "An exception has ended the program." in dialogue.err


def test_a_suspended_thunk_and_a_thread_id_are_shown_in_the_heap():
    semantics = semantics_of(SUM.read_text("utf-8"), "ciom1")
    history = played(semantics, "main", "thread pushOp")
    history.advance("main", 1000)
    parts = presenter_of(semantics, Wording()).snapshot(history.state()).parts
    texts = ["".join(span.text for span in part.term) for part in parts if part.section == "heap"]
    assert any(text.startswith("total ↦ ⟨") for text in texts)
    (run,) = example("exceptions/lost_lock.chf", to="doom").runs
    mvars = {p.name for state in run.snapshots() for p in state.parts if p.section == "mvar"}
    assert mvars == {"lock"}


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_every_format_shows_a_run_that_replays(path):
    program = load(path).program
    for to in ("success", "doom"):
        trace = example(path.relative_to(EXAMPLES).as_posix(), to=to, on="both")
        for run in trace.runs:
            semantics = program.semantics(run.on)
            assert semantics.is_successful(replayed(semantics, run.steps)[-1]) == (to == "success")
            assert not run.parting
        for format in ("text", "markdown", "latex", "html", "json") if trace.runs else ():
            assert path.stem.partition("_")[0] in trace.render(format, "states")
    assert chfcheck("graph", path, "--fold", "--on", "ciom1", "--states").code == 0


# Haskell

PASSED_ON = """import Control.Exception
data Bad = Bad Int String deriving Show
instance Exception Bad
main = handle (\\Overflow -> putStrLn "never") $
  finally
    (throwIO (Bad (1 + 2) "no"))
    (putStrLn "tidy")
"""


def lines(rows):
    return [f"{row.line} {row.thread} {row.text}" for row in rows if row.kind != "wait"]


@on_both_sides
def test_an_exception_is_followed_through_the_library_from_the_line_that_threw_it(side):
    (run,) = traced(PASSED_ON, "a.hs", to="doom", on=side).runs
    assert lines(run.rows) == [
        '6 main throws Bad 3 "no", and goes to the handler at line 5',
        '7 main prints "tidy\\n"',
        '5 main passes Bad 3 "no" on, and goes to the handler at line 4',
        '4 main passes Bad 3 "no" on, and ends',
    ]
    assert [reason.line for reason in run.ending.reasons] == [6]
    path, sentence = saved("a.hs", PASSED_ON), 'uncaught exception Bad 3 "no", thrown at line 6'
    assert sentence in chfcheck("run", path, "--on", side).err
    assert sentence in check(path)[1][0][side]["why"][0]


@on_both_sides
def test_the_masks_and_handlers_before_a_kill_are_told_by_line(side):
    name = "haskell/LostLockMended.hs"
    (run,) = example(name, output="undone\n0\n", on=side, reduce="full").runs
    assert lines(run.rows)[1:9] == [
        "10 worker becomes masked",
        "11 worker takes 0 from counter",
        "13 worker installs a handler",
        "12 worker becomes unmasked",
        "15 main throws ThreadKilled to worker",
        "12 worker is hit, and goes to the handler at line 13",
        '13 worker prints "undone\\n"',
        "13 worker puts 0 into counter",
    ]


@on_both_sides
def test_a_retry_waits_for_the_tvar_that_it_read(side):
    (run,) = example("haskell/LocksInSTM.hs", to="doom", on=side, reduce="full").runs
    assert reasons(run) == [
        "main retries until pen changes, last written by thread 1 at line 8",
        "thread 1 retries until paper changes, last written by main at line 8",
    ]
    assert run.ending.cycle == ["main", "thread 1"]
    semantics = load(EXAMPLES / "haskell" / "LocksInSTM.hs").program.semantics(side)
    assert not semantics.steps(replayed(semantics, run.steps, haskell_name)[-1])


@on_both_sides
def test_a_reader_of_a_channel_is_not_said_to_retry(side):
    text = """import Control.Concurrent
main = do
  c <- newChan
  forkIO (writeChan c 'x') >>= killThread
  readChan c >>= print"""
    (run,) = trace(load("Reader.hs", text=text), to="doom", on=side).runs
    assert reasons(run) == ["main waits in readChan c"]
