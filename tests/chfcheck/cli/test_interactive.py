"""`run --interactive`, with the choices on standard input."""

import pytest

from tests.commands import EXAMPLES, chfcheck

RACE = 'main <== seq a (seq b (return ())) | a <== putStr "a" | b <== putStr "b"'


@pytest.fixture
def race(tmp_path):
    (tmp_path / "race.chf").write_text(RACE)
    return tmp_path / "race.chf"


def choose(path, choices, *options, **console):
    typed = "".join(f"{choice}\n" for choice in choices.split(","))
    return chfcheck("run", path, "--interactive", *options, stdin=typed, **console)


@pytest.mark.parametrize("on", ["chf", "ciom1"])
@pytest.mark.parametrize("order", ["ab", "ba"])
def test_the_choices_decide_the_output(race, order, on):
    result = choose(race, f"go {order[0]},go {order[1]},go a,go b,go main", "--on", on)
    assert (result.code, result.out) == (0, order)


def test_undo_takes_back_steps_and_their_output(race):
    result = choose(race, "a,a,undo,u,u,b,a,q", "--on", "chf", "--format", "json")
    assert (result.code, result.json["outcome"], result.json["output"]) == (0, "quit", "ba")
    steps = [(step["thread"], step["rule"]) for step in result.json["steps"]]
    assert steps == [("b", "putstr"), ("a", "putstr")]
    assert "This is the start." in result.err


def test_a_choice_that_was_undone_leaves_no_trace_in_the_states():
    path, options = EXAMPLES / "two_philosophers.chf", ["--steps"]
    assert choose(path, "go,go,go a,u,u,go,1,q", *options).out == (
        choose(path, "go,go,1,q", *options).out
    )


def test_the_menu_numbers_the_steps_and_says_who_waits(race):
    shown = [" ".join(line.split()) for line in choose(race, "q", "--on", "chf").err.splitlines()]
    assert '1 a (putstr) prints "a"' in shown
    assert '2 b (putstr) prints "b"' in shown
    assert "- main waits for a" in shown


def test_enter_goes_on_with_the_same_thread(race):
    steps = choose(race, "2,,q", "--on", "chf", "--format", "json").json["steps"]
    assert [(step["thread"], step["rule"]) for step in steps] == [("b", "putstr"), ("b", "unIO")]


def test_a_fatal_choice_is_told_on_request_and_can_be_undone():
    path = EXAMPLES / "one_token.chf"
    lost = choose(path, "go,hint,go thread,hint,go thread,go main")
    assert lost.err.index("still within reach.") < lost.err.index("out of reach")
    assert lost.code == 1 and "main cannot finish: main waits to take" in lost.err
    assert choose(path, "go,go thread,undo,go main,go main").code == 0


def test_go_comes_back_from_a_loop(tmp_path):
    (tmp_path / "loop.chf").write_text("letrec spin = return () >> spin in spin")
    assert "main loops for ever" in choose(tmp_path / "loop.chf", "go,q").err


@pytest.mark.parametrize("choice", ["0", "3", "-1", "main", "go 9", "²", "9" * 500, "\x1b[2J"])
def test_what_is_no_choice_takes_no_step(race, choice):
    result = choose(race, choice, "--on", "chf", "--format", "json")
    assert (result.code, result.json["outcome"], result.json["steps"]) == (3, "unfinished", [])
    assert "Choose 1 to 2" in result.err and "\x1b" not in result.err


def test_output_is_shown_as_text_and_a_plain_console_gets_ascii(tmp_path):
    (tmp_path / "p.chf").write_text(r'putStr "\ESC[2J" >>= \x. return x')
    result = choose(tmp_path / "p.chf", "go,go", "--on", "chf", encoding="ascii")
    assert result.out == "\x1b[2J"
    assert "\x1b" not in result.err and "main <== putStr" in result.err


def test_haskell_shows_its_mvars_and_the_rest_on_request():
    path = EXAMPLES / "haskell" / "Philosophers.hs"
    brief, whole = choose(path, "go,q").err, choose(path, "go,state,q").err
    assert "m ()" in brief and "↦" not in brief and "↦" in whole


def test_it_needs_standard_input_for_itself_and_takes_no_scheduler(race):
    assert chfcheck("run", "-", "--interactive", stdin="return ()").code == 2
    assert choose(race, "q", "--seed", 1).code == 2
