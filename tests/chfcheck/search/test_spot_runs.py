"""A search that is made to lie in each way that there is, and what each command then says."""

import json

import pytest

import chfcheck as api
from chfcheck.languages.chf.reductions.full.space import FullSpace
from chfcheck.languages.chf.reductions.interleaving import InterleavingSpace
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Contradiction
from chfcheck.search.sampling import Sampler
from chfcheck.search.tuning import Tuning, tuned
from tests.commands import EXAMPLES, check, chfcheck, verdicts
from tests.programs import DEADLOCK, LEAKY_TAKE, ONE_TOKEN, OUTPUT_RACE, saved
from tests.searching import explored, on_both_sides, semantics_of

pytestmark = pytest.mark.usefixtures("scratch")

MAY, SHOULD, NEITHER = (True, False), (True, True), (False, False)


def nothing(space, edges):
    return []


def only_the_first(space, edges):
    return edges[:1]


def only_the_last(space, edges):
    return edges[-1:]


def no_way_to_doom(space, edges):
    return [edge for edge in edges if space.is_successful(edge[1])] or edges


def no_way_on_after_a(space, edges):
    if edges[1:]:
        space.cut = {target for text, target in edges if text == "a"}
    return edges


@pytest.fixture
def lie(monkeypatch):
    """Filters the edges of the searches at the given levels, on both sides alike."""

    def plant(filtered, levels=("full",)):
        for kind in FullSpace, InterleavingSpace:

            def successors(space, state, honest=kind.successors):
                if space.level not in levels:
                    return honest(space, state)
                cut = state in getattr(space, "cut", ())
                return [] if cut else filtered(space, honest(space, state))

            monkeypatch.setattr(kind, "successors", successors)

    return plant


@pytest.mark.parametrize("level", ["private", "full"])
@pytest.mark.parametrize(
    "text, filtered, truth, complaint",
    [
        (ONE_TOKEN, nothing, MAY, "`not may`, but a plain run succeeds"),
        (ONE_TOKEN, no_way_to_doom, MAY, "`should`, but a plain run comes to a dead end"),
        (OUTPUT_RACE, only_the_first, SHOULD, "rules out the output"),
        (OUTPUT_RACE, no_way_on_after_a, SHOULD, "from a state that it calls doomed"),
    ],
)
def test_a_wrong_answer_on_both_sides_is_a_bug(lie, level, text, filtered, truth, complaint):
    lie(filtered, [level])
    code, [program] = check(saved("p.chf", text), "--reduce", level)
    assert (code, program["status"], program["error"]["bug"]) == (70, "error", True)
    assert complaint in program["error"]["message"]
    assert verdicts(program) == [truth, truth]
    assert program["chf"]["reduce"] == {"full": "private", "private": "none"}[level]


def test_without_spot_runs_that_answer_would_have_agreed(lie):
    lie(no_way_to_doom)
    code, [program] = check(saved("p.chf", ONE_TOKEN), "--reduce", "full", "--spot-runs", 0)
    assert (code, verdicts(program), program["chf"]["spot_runs"]) == (0, [SHOULD, SHOULD], 0)


def test_a_scout_refutes_an_answer_that_is_beyond_the_plain_runs(lie):
    lie(no_way_to_doom)
    fib = r"fib = \n. if n < 2 then 1 else fib (n - 1) + fib (n - 2)"
    path = saved("p.chf", f"letrec {fib} in seq (fib 11) ({ONE_TOKEN})")
    with tuned(Tuning(local_fuel=10**6, least_steps_for_scouts=10**9)):
        assert check(path, "--reduce", "full")[0] == 0
    with tuned(Tuning(local_fuel=10**6)):
        code, [program] = check(path, "--reduce", "full")
    assert code == 70 and "a plain run comes to a dead end" in program["error"]["message"]


def test_an_invented_output_does_not_replay(lie):
    lie(lambda space, edges: edges + [("!", target) for text, target in edges if text])
    code, [program] = check(saved("p.chf", OUTPUT_RACE), "--reduce", "full")
    assert (code, program["chf"]["outputs"]) == (70, ["ab", "ba"])


def test_a_lost_result_is_a_bug(lie):
    text = r"newMVar 1 >>= \m. future (takeMVar m >> putMVar m 2) >> takeMVar m"
    lie(only_the_last)
    code, [program] = check(saved("p.chf", text), "--reduce", "full", "--results")
    assert (code, program["chf"]["results"]) == (70, ["1", "2"])


@pytest.mark.parametrize("format", ["table", "markdown", "junit", "html"])
def test_every_format_tells_of_the_bug_and_never_says_agree(lie, format):
    lie(nothing)
    path = saved("p.chf", ONE_TOKEN)
    code, out, err = chfcheck("check", path, "--reduce", "full", "--jobs", 1, "--format", format)
    assert code == 70 and "this is a bug in chfcheck" in err and "Traceback" not in err
    assert "a bug in chfcheck" in out and "may, not should" in out
    assert "1 agree" not in out and "1 disagree" not in out


def test_a_wrong_search_neither_makes_nor_changes_a_baseline(lie, scratch):
    path = saved("p.chf", ONE_TOKEN)
    check(path, "--save-baseline", "old.json")
    lie(nothing)
    options = "--reduce", "full", "--baseline", "old.json", "--save-baseline", "new.json"
    code, out, _ = chfcheck("check", path, *options, "--jobs", 1, "--format", "json")
    assert (code, [change["kind"] for change in json.loads(out)["changes"]]) == (70, ["undecided"])
    assert not (scratch / "new.json").exists()


def test_under_a_variant_it_is_the_rules_that_break_the_level(lie):
    lie(nothing, ["private"])
    code, [program] = check(saved("p.chf", ONE_TOKEN), "--variant", saved("v.py", LEAKY_TAKE))
    assert (code, program["status"]) == (1, "disagree")
    assert "the rules break what --reduce private assumes" in program["chf"]["notes"][0]


@pytest.mark.parametrize(
    "text, filtered, goal",
    [
        (ONE_TOKEN, nothing, ["--to", "success"]),
        (ONE_TOKEN, no_way_to_doom, ["--to", "doom"]),
        (OUTPUT_RACE, only_the_first, ["--output", "ab"]),
        (OUTPUT_RACE, only_the_last, ["--output", "ba"]),
    ],
)
def test_trace_does_not_deny_a_run_that_exists(lie, text, filtered, goal):
    lie(filtered)
    result = chfcheck("trace", saved("p.chf", text), *goal, "--reduce", "full", "--format", "json")
    assert (result.code, result.json["status"]) == (70, "found")
    assert "--reduce full is wrong" in result.json["bugs"][0]


def test_graph_draws_the_plainer_search(lie):
    lie(nothing)
    result = chfcheck("graph", saved("p.chf", ONE_TOKEN), "--reduce", "full", "--format", "json")
    assert (result.code, result.json["reduce"]) == (70, "private")


def test_equiv_does_not_miss_a_context_quietly(lie):
    lie(nothing, ["private"])
    result = chfcheck("equiv", "-e", "True", "False", "--count", 30, "--format", "json")
    assert (result.code, result.json["status"]) == (70, "told-apart")
    assert result.json["bugs"]


@on_both_sides
def test_two_levels_of_auto_that_differ_are_a_bug(lie, side):
    lie(nothing)
    three_ways = r'newMVar () >>= \m. future (putStr "a") >> future (putStr "b") >> takeMVar m'
    with tuned(Tuning(trial_states=4)), pytest.raises(Contradiction, match="differ on `may`"):
        search(semantics_of(three_ways, side), "auto", Limits(spot_runs=0))


@on_both_sides
def test_auto_keeps_the_success_of_one_search_and_the_doom_of_the_other(lie, side):
    counting = r"""letrec count = \n. takeMVar m >> seq n (putMVar m n) >> count (n + 1)
                   in future (count 0) >> future (takeMVar m) >> takeMVar m"""
    text = rf"newMVar 0 >>= \m. {counting}"
    lie(lambda space, edges: [edge for edge in edges if not space.is_successful(edge[1])])
    with tuned(Tuning(trial_states=4)):
        found = explored(text, side, "auto", max_states=50)
    assert (found.may, found.should, found.complete) == (True, False, False)


@pytest.mark.parametrize("text", [ONE_TOKEN, DEADLOCK, OUTPUT_RACE])
def test_the_report_says_how_many_runs_were_made(text):
    def made(*options):
        _, [program] = check(saved("p.chf", text), *options)
        return [program[side]["spot_runs"] for side in program["sides"]]

    assert made("--spot-runs", 7) == [7, 7]
    assert made("--spot-runs", 0) == made("--reduce", "none") == [0, 0]
    assert min(made()) > 0 and made() == made()
    assert api.check("p.chf", spot_runs=3).side("chf").spot_runs == 3


@pytest.mark.parametrize("count", ["-1", "many", "1.5", ""])
def test_a_bad_count_is_bad_input(count):
    assert chfcheck("check", EXAMPLES / "hello.chf", f"--spot-runs={count}").code == 2


@on_both_sides
def test_the_schedulers_find_a_race_that_needs_a_slow_thread_to_win(side):
    text = r"""letrec slow = \n. if n == 0 then () else slow (n - 1) in
               newMVar () >>= \m. future (seq (slow 30) (takeMVar m)) >> takeMVar m"""
    semantics = semantics_of(text, side)
    sampler = Sampler(semantics, semantics.start())
    assert {sampler.run(2000).outcome for _ in range(12)} == {"success", "dead end"}
