"""Running, searching and scouting on CIOM3, beside CIOM1 and the calculus."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

import pytest

from calculus.machinery.errors import LimitExceeded
from calculus.notation.reader import read_module
from chfcheck import load
from chfcheck.checks.simulation import Simulation
from chfcheck.checks.simulation.closures import ClosureSearch
from chfcheck.languages.chf.ciom3.shortcut import Shortcut
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Contradiction
from chfcheck.search.sampling import Sampler
from chfcheck.search.tuning import Tuning, tuned
from tests.commands import EXAMPLES, check, chfcheck, verdicts
from tests.programs import COUNTING_WHILE_MAIN_CAN_FINISH, DEADLOCK, ONE_TOKEN, OUTPUT_RACE, saved
from tests.soundness.campaign import examine
from tests.soundness.cases import forms_of

NUMBERS = [*range(-20, 20), -87, -93]
FIB = r"fib = \n. if n < 2 then 1 else fib (n - 1) + fib (n - 2)"
EMPTY = r"newMVar 0 >>= \box. takeMVar box >> "

pytestmark = pytest.mark.usefixtures("scratch")


def program(text):
    return ChfProgram(read_module(text))


def ending(run, most=4000):
    """The output and the outcome, or None for a run that takes long."""
    output, steps = [], 0
    for move in run:
        output.append(move.output)
        if (steps := steps + getattr(move, "steps", 1)) > most:
            return None
    return "".join(output), run.outcome


# Searching


@pytest.mark.parametrize("number", NUMBERS)
def test_every_level_answers_as_on_ciom1(number):
    assert examine(1, number, ("ciom1", "ciom3")).differences == []


def test_every_example_has_the_verdicts_and_outputs_of_ciom1():
    paths = [path for path in EXAMPLES.rglob("*") if path.suffix in (".chf", ".hs")]
    code, reports = check(*paths, "--on", "ciom1,ciom3", "--reduce", "full")
    assert code == 0 and {report["status"] for report in reports} == {"agree"}


def test_a_long_local_run_takes_few_states_and_is_replayed():
    _, [report] = check(
        saved("a.chf", f"letrec {FIB} in seq (fib 20) ({ONE_TOKEN})"), "--on", "ciom3"
    )
    assert verdicts(report) == [(True, False)] and report["ciom3"]["states"] < 10
    assert report["ciom3"]["why"] == ["main waits to take from the empty MVar token"]


def test_a_loop_that_counts_in_a_private_mvar_is_not_taken_for_endless():
    text = r"""letrec go = \box. takeMVar box >>= \n. if n == 5000 then print n
        else seq n (putMVar box (n + 1)) >> go box in newMVar 0 >>= go"""
    _, [report] = check(saved("a.chf", text), "--on", "ciom3")
    assert verdicts(report) == [(True, True)] and report["ciom3"]["outputs"] == ["5000\n"]


@pytest.mark.parametrize("leaps", [True, False])
@pytest.mark.parametrize(
    ("loop", "verdict"),
    [
        (r"go = \a b. go b a", (False, False)),
        (r"go = \a b. takeMVar a >>= \n. putMVar a n >> go b a", (False, False)),
        (
            r"go = \a b. takeMVar a >>= \n. if n == 900 then return () "
            "else seq n (putMVar a (n + 1)) >> go b a",
            (True, True),
        ),
    ],
)
def test_a_leap_proves_a_loop_only_if_the_mvars_come_round_too(loop, verdict, leaps):
    text = rf"letrec {loop} in newMVar 0 >>= \a. newMVar 1 >>= \b. go a b"
    with tuned(replace(Tuning(), leaps=leaps)):
        found = explore(program(text).semantics("ciom3").space("full"), Limits())
    assert (found.may, found.should) == verdict


# `check --on`


@pytest.mark.parametrize("form", ["table", "json", "junit", "markdown", "html"])
def test_one_side_is_never_said_to_agree(form):
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--on", "ciom3", "--format", form)
    assert result.code == 0 and "nothing was compared" in result.out
    assert "1 agree" not in result.out and '"agree"' not in result.out


def test_any_sides_can_be_compared():
    code, [report] = check(saved("a.chf", OUTPUT_RACE), "--on", "ciom3, chf,ciom1,chf")
    assert (code, report["status"], report["sides"]) == (0, "agree", ["ciom3", "chf", "ciom1"])
    assert report["ciom3"]["outputs"] == ["ab", "ba"]


def test_expectations_hold_of_one_side_too():
    assert check(saved("a.chf", ONE_TOKEN), "--on", "ciom3", "--expect", "should")[0] == 1


@pytest.mark.parametrize("sides", ["", "ciom2", "chf,", "m1"])
def test_an_unknown_side_is_refused(sides):
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--on", sides)
    assert result.code == 2 and "there are chf, ciom1, ciom3" in result.err


def test_a_baseline_holds_for_a_side_that_it_lacks():
    chfcheck("check", saved("a.chf", ONE_TOKEN), "--save-baseline", "b.json")
    assert chfcheck("check", "a.chf", "--on", "ciom3", "--baseline", "b.json").code == 0
    result = chfcheck("check", saved("a.chf", DEADLOCK), "--on", "ciom3", "--baseline", "b.json")
    assert result.code == 1 and "on ciom3, the verdict was `may, not should`" in result.out


def test_a_wrong_ciom3_disagrees():
    text = r'(\x y. putStr x) "a" "b" >> (\f a b. f a b) (\x y. putStr x) "c" "d"'
    _, [report] = check(
        saved("a.chf", text), "--on", "chf,ciom3", "--variant", "arguments-reversed"
    )
    assert report["status"] == "disagree"


@pytest.mark.parametrize(
    "command",
    [
        ["check", "a.chf", "--on", "chf,ciom3"],
        ["simulate", "a.chf"],
        ["fuzz", "--count", 1, "--no-lemmas"],
    ],
)
def test_a_variant_of_ciom1_leaves_ciom3_out(command):
    saved("a.chf", "return ()")
    assert "ciom3 was left out" in chfcheck(*command, "--variant", "take-mvar-stays-full").out


@pytest.mark.parametrize("command", ["run", "trace", "graph", "check"])
def test_under_such_a_variant_ciom3_alone_is_refused(command):
    variant = "--variant", "take-mvar-stays-full"
    result = chfcheck(command, saved("a.chf", ONE_TOKEN), "--on", "ciom3", *variant)
    assert result.code == 2 and "ciom3 was left out" in result.err


# Runs


def test_a_recursion_may_be_deeper_than_pythons():
    text = r"letrec sum = \n. if n == 0 then 0 else n + sum (n - 1) in print (sum 200000)"
    assert chfcheck("run", saved("a.chf", text), "--on", "ciom3") == (0, "20000100000\n", "")


@pytest.mark.parametrize("number", range(-60, 60))
def test_run_prints_what_ciom1_does_under_any_scheduler(number):
    subject = forms_of(1, number)["plain"].program
    for scheduler, seed in [("round-robin", 0), ("random", number)]:
        if expected := ending(subject.semantics("ciom1").run(scheduler, seed, plain=False)):
            assert ending(subject.quick_run(scheduler, seed), most=10**7) == expected
            with tuned(replace(Tuning(), run_steps_between_attempts=3, run_time_slice=7)):
                assert ending(subject.quick_run(scheduler, seed), most=10**7) == expected


def steps_on_ciom1(text, most=10**6):
    with tuned(replace(Tuning(), run_steps_after_main=5000, run_steps_between_attempts=500)):
        strides = islice(program(text).quick_run("round-robin", 0), most)
        return sum(bool(stride.rule) for stride in strides)


@pytest.mark.parametrize(
    "text",
    [
        rf"{EMPTY} future (print 1 >> putMVar box 2) >> takeMVar box >>= print",
        rf"{EMPTY} future (putMVar box 1 >> putMVar box 2) >> takeMVar box >> takeMVar box",
        rf"letrec {FIB} in future (return (fib 9)) >>= \a. print (fib 8 + a)",
        rf"{EMPTY} letrec go = takeMVar box >> go in future go >> putMVar box 1 >> print 2",
    ],
)
def test_a_run_without_a_race_stays_on_ciom3(text):
    assert steps_on_ciom1(text) == 0


@pytest.mark.parametrize(
    "text",
    [
        OUTPUT_RACE,
        'future (putStr "late") >> return ()',
        rf"{EMPTY} future (putMVar box 1) >> future (putMVar box 2) >> takeMVar box >>= print",
        r"newMVar 1 >>= \box. future (takeMVar box) >> readMVar box >>= print",
        rf"{EMPTY} future (putMVar box 1) >> tryTakeMVar box >> print 1",
        r'forkIO (return ()) >>= \t. throwTo t (Failure "") >> print 1',
        r"letrec spin = \n. seq n (spin (n + 1)) in future (spin 0) >> print 1",
    ],
)
def test_a_race_or_a_thread_that_never_stops_hands_over_to_ciom1(text):
    assert steps_on_ciom1(text) > 0


def test_once_the_race_is_over_ciom3_takes_over_again():
    text = f"letrec {FIB} in ({OUTPUT_RACE}) >> print (fib 15)"
    assert 0 < steps_on_ciom1(text) < 2000
    path = saved("a.chf", text)
    assert chfcheck("run", path) == chfcheck("run", path, "--on", "ciom1")


@pytest.mark.parametrize("options", [[], ["--seed", 2], ["--steps"], ["--format", "json"]])
def test_a_thread_that_is_ready_can_be_killed(options):
    text = """letrec go = return () >> go in forkIO go >>= \\t. throwTo t (Failure "") >> print 1"""
    with tuned(replace(Tuning(), run_time_slice=20)):
        assert chfcheck("run", saved("a.chf", text), "--on", "ciom3", *options).code == 0


def test_threads_have_the_names_that_they_have_on_ciom1():
    _, [report] = check(EXAMPLES / "haskell" / "Bank.hs", "--on", "ciom1,ciom3")
    assert report["ciom3"]["why"] == report["ciom1"]["why"]


def test_output_is_held_back_while_a_slow_thread_could_still_print_first():
    text = rf"""letrec {FIB} in putStr "a" >> future (seq (fib 3) (putStr "b")) >>= \b.
        seq (fib 6) (putStr "c") >> seq b (return ())"""
    assert chfcheck("run", saved("a.chf", text)).out == "abc"


def test_a_hand_over_to_another_output_is_a_bug():
    other = program('putStr "x"').semantics("ciom1").run("round-robin", 0, plain=False)
    quick = program('putStr "y"').semantics("ciom3")
    other.state = lambda: program(f'putStr "y" >> {OUTPUT_RACE}').semantics("ciom1").start()
    with pytest.raises(Contradiction):
        ending(Shortcut(quick, other))


@pytest.mark.parametrize("seed", range(4))
def test_showing_the_steps_keeps_the_schedule(seed):
    for number in range(-10, 10):
        semantics = forms_of(1, number)["plain"].program.semantics("ciom3")
        quick, plain = (ending(semantics.run("random", seed, plain)) for plain in (False, True))
        assert quick == plain


def test_a_run_that_cannot_finish_says_why():
    result = chfcheck("run", saved("a.chf", DEADLOCK), "--on", "ciom3")
    assert result.code == 1 and "main waits to put into the full MVar box" in result.err
    result = chfcheck("run", saved("a.chf", "letrec go = return () >> go in go"), "--on", "ciom3")
    assert result.code == 1 and "main loops for ever" in result.err


def test_a_cycle_of_variables_ends_a_run_on_either_machine():
    path = saved("a.chf", "letrec x = y, y = x in x")
    assert chfcheck("run", path) == chfcheck("run", path, "--on", "ciom1")
    assert chfcheck("run", path, "--on", "ciom3").code == 1


@pytest.mark.parametrize("command", ["run", "check", "trace", "graph"])
def test_a_planted_bug_that_breaks_the_machine_is_no_bug_in_chfcheck(command):
    path = saved("a.chf", r"(\x y. if y then return () else print x) 1 (1 + 1 == 3)")
    result = chfcheck(command, path, "--on", "ciom3", "--variant", "trimmed-too-early")
    assert result.code == 2 and "under the variant, ciom3 fails" in result.err


def test_traces_and_graphs_have_its_rules():
    saved("a.chf", ONE_TOKEN)
    trace = chfcheck("trace", "a.chf", "--on", "ciom3", "--to", "doom", "--format", "json")
    assert trace.code == 0 and '"pushOperand"' in trace.out and '"pushTake"' not in trace.out
    graph = chfcheck("graph", "a.chf", "--on", "ciom3", "--format", "json")
    assert graph.code == 0 and "pushOperand" in graph.out


# Scouts


@pytest.mark.parametrize("side", ["chf", "ciom1", "ciom3"])
def test_a_scouts_run_replays_on_each_side(side):
    replayed = 0
    for number in NUMBERS:
        semantics = forms_of(1, number)["plain"].program.semantics(side)
        sampler = Sampler.scouting(semantics, semantics.start())
        for sample in [sampler.run(200) for _ in range(3)]:
            try:
                if sample.outcome != "unfinished":
                    state = sample.replayed(3000).state
                    assert semantics.is_successful(state) == (sample.outcome == "success")
                    replayed += 1
            except LimitExceeded:
                pass
    assert replayed > 2 * len(NUMBERS)


def test_scouts_answer_what_a_search_stops_short_of():
    code, [report] = check(saved("a.chf", ONE_TOKEN), "--max-states", 1, "--reduce", "none")
    assert verdicts(report) == [(True, False)] * 2 and not report["chf"]["complete"]
    # It cannot print, so the run that succeeds gives all of its outputs.
    assert (code, report["chf"]["outputs"]) == (0, [""])
    assert report["chf"]["why"] == ["main waits to take from the empty MVar token"]


def test_they_never_say_should_and_are_off_without_spot_runs():
    path = saved("a.chf", COUNTING_WHILE_MAIN_CAN_FINISH)
    assert verdicts(check(path, "--max-states", 1)[1][0]) == [(True, None)] * 2
    assert verdicts(check(path, "--max-states", 1, "--spot-runs", 0)[1][0]) == [(None, None)] * 2


def test_a_term_may_be_deeper_than_what_is_compiled_at_once():
    path = saved("a.chf", f"letrec x = 1 + 0 in print ({' + '.join(['x'] * 60)})")
    assert chfcheck("run", path, "--on", "ciom3").out == "60\n"
    assert check(path, "--on", "ciom3")[1][0]["ciom3"]["outputs"] == ["60\n"]
    assert chfcheck("simulate", path, "--jobs", 1).code == 0


def test_a_thunk_may_end_in_a_value_that_is_shared():
    text = r"letrec one = 1, same = (\w. w) one in seq same (print (same + one))"
    assert chfcheck("simulate", saved("a.chf", text), "--jobs", 1).code == 0


@pytest.mark.parametrize("path", sorted((EXAMPLES / "haskell").glob("*.hs")), ids=lambda p: p.stem)
def test_the_steps_of_real_programs_read_back(path):
    result = Simulation()
    with suppress(LimitExceeded):
        ClosureSearch(load(path).program, result, max_states=150, nearest=0).run()
    assert result.slip is None and result.closure_steps > 0
