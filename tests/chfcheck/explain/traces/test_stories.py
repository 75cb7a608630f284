"""What a trace says of programs whose runs can be worked out by hand."""

import pytest

from chfcheck import load
from chfcheck.search.tuning import Tuning, tuned
from reports.trace import phrases
from tests.commands import EXAMPLES, chfcheck
from tests.searching import at_every_level, on_both_sides, semantics_of
from tests.tracing import example, replayed, told, traced


def headings(run):
    return [paragraph.heading for paragraph in phrases.conclusions(run)]


def test_the_token_is_lost_after_five_steps_that_count():
    (run,) = example("one_token.chf", to="doom", reduce="none").runs
    steps = [(step.thread, step.rule) for step in run.steps[: run.goal] if not step.copies_variable]
    assert steps == [("main", r) for r in ("nmvar", "lunit", "lbeta", "fork")] + [
        ("thread", "tmvar")
    ]
    assert (run.turn.text, run.turn.instead) == ("thread takes token", "main takes token")
    assert told(run.rows) == [
        "main forks thread",
        "thread takes token",
        "main waits for token",
        "thread finishes",
    ]


@on_both_sides
@at_every_level
def test_a_deadlock_ends_with_its_cycle(side, level):
    (run,) = example("two_philosophers.chf", to="doom", on=side, reduce=level).runs
    waits = {reason.thread: (reason.kind, reason.subject) for reason in run.ending.reasons}
    assert waits == {"main": ("future", "a"), "a": ("take", "right"), "b": ("take", "left")}
    assert sorted(run.ending.cycle) == ["a", "b"]
    assert (run.turn.text, run.turn.instead) in [
        ("a takes left", "b takes left"),
        ("b takes right", "a takes right"),
    ]
    assert run.switches == 2
    assert any("may not be the shortest" in note for note in run.notes) == (level != "none")


@on_both_sides
@pytest.mark.parametrize(
    ("name", "heading", "sentence"),
    [
        ("black_hole.chf", "Black hole", "main is in a black hole: x needs itself"),
        ("futures_wait_for_each_other.chf", "Deadlock", "Cycle of waiting: a → b → a"),
        ("put_full.chf", "Deadlock", "main waits to put into the full MVar box"),
        ("livelock.chf", "Endless loop", "main loops for ever"),
    ],
)
def test_the_reason_is_given(side, name, heading, sentence):
    trace = example(name, to="doom", on=side)
    assert heading in headings(trace.runs[0])
    assert sentence in trace.render()


def test_a_loop_is_a_lasso():
    (run,) = example("livelock.chf", to="doom").runs
    semantics = semantics_of((EXAMPLES / "livelock.chf").read_text(), "chf")
    states, start = replayed(semantics, run.steps), run.ending.loop_start
    assert run.goal < start < len(run.steps)
    assert semantics.key(states[start]) == semantics.key(states[-1])


@tuned(Tuning(trace_ending_fuel=500))
def test_a_run_that_never_repeats_is_not_called_a_loop():
    counting = "letrec count = \\n. seq n (return () >> count (n + 1)) in future (count 0)"
    (run,) = traced(
        f"newMVar () >>= \\box. ({counting}) >> putMVar box ()", to="doom", reduce="full"
    ).runs
    assert run.ending.loop_start is None
    assert {(r.thread, r.kind) for r in run.ending.reasons} == {
        ("main", "put"),
        ("thread", "running"),
    }


def test_a_long_computation_before_a_deadlock_is_followed_to_its_end():
    down = "letrec down = \\n. if n == 0 then () else down (n - 1)"
    (run,) = traced(f"{down} in seq (down 600) (newMVar () >>= \\x. putMVar x ())", to="doom").runs
    assert [(reason.thread, reason.kind) for reason in run.ending.reasons] == [("main", "put")]


def test_two_threads_that_loop_together_are_not_shown_going_round_again_and_again():
    program = """newMVar () >>= \\box.
        future (letrec fill = putMVar box () >> fill in fill) >>
        letrec drain = takeMVar box >> drain in drain"""
    (run,) = traced(program, to="doom").runs
    assert {(r.thread, r.kind) for r in run.ending.reasons} == {
        ("main", "loop"),
        ("thread", "loop"),
    }
    assert len(run.rows) < 20


@on_both_sides
@at_every_level
def test_an_output_is_a_membership_query(side, level):
    def printed(text):
        trace = example("output_race.chf", output=text, on=side, reduce=level)
        return trace.runs[0].output if trace.runs else trace.status

    assert [printed(text) for text in ("ab", "ba", "a", "", "abb")] == ["ab", "ba", *["none"] * 3]


def test_a_member_of_an_infinite_language_is_found():
    program = 'future (letrec say = putStr "a" >> say in say) >> putStr "b"'
    assert traced(program, output="a" * 40 + "b", reduce="full").runs[0].output == "a" * 40 + "b"
    assert traced(program, output="a" * 40, reduce="full").status == "none"


def test_both_sides_are_aligned_as_the_lemma_says():
    lemma = {"takeApp": "lbeta", "mkBinds": "mkbinds", "newMVar": "nmvar", "takeMVar": "tmvar"}
    calculus, machine = example("one_token.chf", on="both").runs
    assert (calculus.on, machine.on, machine.parting) == ("chf", "ciom1", [])
    pairs = {(s.rule, m.rule) for s, m in zip(machine.steps, machine.matches, strict=True)}
    assert {rule: match for rule, match in pairs if rule in lemma} == lemma
    assert {match for rule, match in pairs if rule.startswith("push") or rule == "enter"} == {""}


def test_a_variant_shows_the_first_step_without_a_match():
    run = example("one_token.chf", "tmvar-stays-full", on="both").runs[-1]
    assert [bool(match.fault) for match in run.matches].index(True) == len(run.matches) - 1
    assert run.steps[len(run.matches) - 1].rule == "takeMVar"
    assert "Where the sides part" in headings(run)


@pytest.mark.parametrize(
    ("name", "variant", "side"),
    [
        ("shared_thunk.chf", "enter-before-update", "ciom1"),
        ("one_token.chf", "context-l-enters-variables", "chf"),
        ("output_race.chf", "fork-inherits-main", "chf"),
    ],
)
def test_rules_that_break_what_a_search_assumes_still_give_real_runs(name, variant, side):
    semantics = load(EXAMPLES / name, variant=variant).program.semantics(side)
    success, doom = [example(name, variant, to=to, on=side) for to in ("success", "doom")]
    assert "found" in (success.status, doom.status)
    for run in [*success.runs, *doom.runs]:
        assert semantics.is_successful(replayed(semantics, run.steps)[-1]) == run.successful


def test_a_disagreement_is_shown_on_the_side_that_has_the_run():
    trace = example("one_token.chf", "tmvar-stays-full", to="disagreement")
    assert (trace.runs[0].on, trace.runs[0].turn.text) == ("ciom1", "thread takes token")
    assert trace.message.startswith("The sides disagree")


def test_each_state_in_the_json_is_a_file_that_takes_the_next_step():
    (run,) = chfcheck("trace", EXAMPLES / "shared_thunk.chf", "--format", "json").json["runs"]
    texts = [run["start"], *[step["state"] for step in run["steps"]]]
    for before, step in zip(texts, run["steps"], strict=False):
        semantics = semantics_of(before, "chf")
        (taken,) = [s for s in semantics.steps(semantics.start()) if s.thread == step["thread"]]
        after = semantics_of(step["state"], "chf")
        assert taken.rule == step["rule"]
        assert semantics.key(taken.state) == semantics.key(after.start())


def test_the_redex_and_its_context_are_marked():
    (run,) = traced("letrec x = (\\y. y) () in seq x (return ())").runs
    rewrite = run.rewrites()[[step.rule for step in run.steps].index("lbeta")]

    def marked(parts, mark):
        return ["".join([s.text for s in part.term if s.mark == mark]) for part in parts]

    assert marked(rewrite.before, "context") == ["main ⇐ seq x (return ())", "x = "]
    assert marked(rewrite.before, "redex") == ["", "(λy. y) ()"]
    assert (marked(rewrite.after, "result"), rewrite.new) == (["y", ""], {"y"})


def test_a_graph_is_drawn_after_each_step():
    (run,) = traced("(\\x. x) (\\y. y)", "program.cgr").runs
    drawings = [snapshot.drawing for snapshot in run.snapshots()]
    assert len(drawings) == len(run.steps) + 1
    root, function, argument = drawings[1]
    assert list(root.points_to) == [function.name, argument.name]
    assert (function.active, argument.active) == (True, False)
    assert [vertex.label for vertex in drawings[-1]] == ["!λy. y"]


def test_graph_reduction_tells_deadlock_from_divergence():
    assert headings(example("cgr/black_hole.cgr", to="doom").runs[0]) == ["Black hole"]
    assert headings(example("cgr/omega.cgr", to="doom").runs[0]) == ["Endless loop"]


def test_mocaml_has_a_point_of_no_return_on_both_sides():
    runs = example("mocaml/unlucky.moc", to="doom", on="both").runs
    assert [(run.turn.text, run.turn.instead) for run in runs] == 2 * [
        ('main.R prints "b"', 'main.L prints "a"')
    ]
