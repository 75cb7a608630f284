"""The commands on `.cgr` and `.moc` files, from the command line to the exit code."""

import json
from xml.etree import ElementTree

import pytest

from chfcheck.languages import cgr, mocaml
from tests.commands import EXAMPLES, chfcheck

CGR, MOC = EXAMPLES / "cgr", EXAMPLES / "mocaml"
SUCCEEDING = [CGR / "lazy_argument.cgr", MOC / "race.moc"]
DOOMED = [CGR / "black_hole.cgr", MOC / "unlucky.moc"]
COMMANDS = ["check", "run", "trace", "graph"]

FORMATS = {
    "check": ["table", "json", "junit", "markdown", "html"],
    "run": ["text", "json"],
    "trace": ["text", "json", "markdown", "latex", "html"],
    "graph": ["dot", "svg", "graphml", "aut", "json"],
}
MARKS = {
    "table": "agree",
    "markdown": "|",
    "html": "</html>",
    "latex": r"\end{document}",
    "dot": "digraph",
    "aut": "des (0, ",
}
# Each bug, the example that catches it, and what the report must then say.
PLANTED = {
    "left-biased-fork": (CGR / "parallel_convergence.cgr", "disagree"),
    "strict-application": (CGR / "lazy_argument.cgr", "disagree"),
    "hasty-collector": (CGR / "cyclic_list.cgr", "disagree"),
    "optional-effect": (MOC / "race.moc", "does not hold: Theorem 4.1.11"),
    "late-fork-death": (MOC / "race.moc", "does not hold: Theorem 4.1.12"),
    "mirrored-decisions": (MOC / "race.moc", "does not hold: Theorem 4.1.13"),
}
ENDLESS = {
    "cgr": r"(\x. x x x) (\x. x x x)",
    "moc": r"fix (\x. x >>= ret)",
}


def suffix(path):
    return path.suffix


def check(*arguments):
    return chfcheck("check", *arguments, "--jobs", 1)


@pytest.mark.parametrize("folder", [CGR, MOC], ids=["cgr", "moc"])
def test_at_least_six_examples_agree_and_are_as_expected(folder):
    result = check(folder, "--format", "json")
    statuses = [program["status"] for program in result.json["programs"]]
    assert result.code == 0
    assert len(statuses) >= 6 and set(statuses) == {"agree"}
    assert all("-- expect:" in path.read_text(encoding="utf-8") for path in folder.iterdir())


@pytest.mark.parametrize("path", SUCCEEDING, ids=suffix)
@pytest.mark.parametrize(("command", "format"), [(c, f) for c in FORMATS for f in FORMATS[c]])
def test_each_command_writes_each_of_its_formats(command, format, path):
    more = {"check": ["--jobs=1"], "run": ["--steps"]}.get(command, [])
    code, out, err = chfcheck(command, path, "--format", format, *more)
    assert (code, err) == (0, "")
    if format == "json":
        assert json.loads(out)["format"] == 1
    elif format in ("junit", "svg", "graphml"):
        assert len(ElementTree.fromstring(out))
    elif format == "text" or (command, format) == ("trace", "markdown"):
        assert ("@UPD" if path.suffix == ".cgr" else "R-DoComp") in out.replace("\\", "")
    else:
        assert MARKS[format] in out


def test_every_planted_bug_is_listed_here():
    assert [entry.name for entry in cgr.variants() + mocaml.variants()] == list(PLANTED)


@pytest.mark.parametrize("bug", PLANTED)
def test_check_catches_each_planted_bug(bug):
    path, said = PLANTED[bug]
    result = check(path, "--variant", bug)
    assert result.code == 1 and said in result.out


def test_a_disagreement_has_a_trace():
    path = CGR / "lazy_argument.cgr"
    assert chfcheck("trace", path, "--to", "disagreement").code == 1
    found = chfcheck("trace", path, "--to", "disagreement", "--variant", "strict-application")
    assert found.code == 0 and "disagree" in found.out


def test_check_tells_deadlock_from_divergence(tmp_path):
    for term, fate in (("Mho", "deadlocks"), ("Omega", "diverges")):
        (tmp_path / "p.cgr").write_text(term)
        assert f"holds: {fate}" in check(tmp_path / "p.cgr").out


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.cgr", "-- expect: may, should\nOmega"),
        ("p.cgr", "assert fails gamma\nI"),
        ("p.moc", "-- expect: not may\nunit"),
        ("p.moc", "assert left unit ~v right unit\nunit"),
    ],
)
def test_a_missed_expectation_or_a_false_assertion_fails(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert check(tmp_path / name).code == 1


def test_run_prints_exactly_the_output_under_both_schedulers():
    assert chfcheck("run", MOC / "hello.moc") == (0, "Hello, world!\n", "")
    assert chfcheck("run", MOC / "join.moc").out == "axby"
    outputs = {chfcheck("run", MOC / "race.moc", "--seed", seed).out for seed in range(30)}
    assert outputs == {"ab", "xy", "axb", "axy", "xab", "xay"}


@pytest.mark.parametrize(("side", "steps"), [("tree", 2**9 - 2), ("sequential", 9 * 8)])
def test_run_counts_the_steps_of_sharing(side, steps):
    result = chfcheck("run", CGR / "sharing.cgr", "--on", side, "--format", "json")
    assert (result.json["outcome"], len(result.json["steps"])) == ("success", steps)


@pytest.mark.parametrize(
    ("language", "text"), [("cgr", "Mho"), ("cgr", "Omega"), ("moc", r"fix (\x. x)")]
)
def test_run_fails_where_main_cannot_finish(language, text):
    result = chfcheck("run", "-", "--language", language, stdin=text)
    assert result.code == 1 and "cannot finish" in result.err


def test_an_interactive_run_follows_the_choices():
    result = chfcheck("run", MOC / "race.moc", "--interactive", stdin="2\n2\nu\n1\n1\n1\n")
    assert (result.code, result.out) == (0, "xab")
    assert chfcheck("run", CGR / "black_hole.cgr", "--interactive", stdin="1\n").code == 1


@pytest.mark.parametrize(("safe", "doomed"), [*zip(SUCCEEDING, DOOMED, strict=True)], ids=suffix)
def test_trace_finds_doom_only_where_it_is(safe, doomed):
    assert chfcheck("trace", doomed, "--to", "doom").code == 0
    refused = chfcheck("trace", safe, "--to", "doom")
    assert refused.code == 1 and "No run leads to doom" in refused.out + refused.err


def test_trace_finds_a_given_output():
    found = chfcheck("trace", MOC / "race.moc", "--output", "xay", "--format", "json")
    threads = [step["thread"] for step in found.json["runs"][0]["steps"]]
    assert threads == ["main.R", "main.L", "main.R", "main"]
    assert chfcheck("trace", MOC / "race.moc", "--output", "ba").code == 1


def test_a_trace_of_graph_reduction_draws_the_graph_at_each_step():
    shown = chfcheck("trace", "-", "--language", "cgr", stdin="I I").out
    # BUILD, then @UPD leaves an indirection, which ∇TRAV and ∇UPD follow.
    assert shown.count("main := !") == 1 + 4
    assert "├─ f := !λx. x" in shown and "└─ a := ?λx. x" in shown


@pytest.mark.parametrize(
    "path", [CGR / "parallel_convergence.cgr", MOC / "unlucky.moc"], ids=suffix
)
def test_graph_shows_what_check_searched_on_every_side(path):
    told = check(path, "--format", "json", "--reduce", "none").json["programs"][0]
    sides = {name: side for name, side in told.items() if isinstance(side, dict)}
    assert len(sides) >= 2
    for name, side in sides.items():
        whole, folded = (
            chfcheck("graph", path, "--on", name, "--format", "json", *options).json
            for options in ([], ["--fold"])
        )
        assert len(whole["states"]) == side["states"] >= len(folded["states"])
        assert len(whole["transitions"]) == side["transitions"]
        outlook = "safe" if side["should"] else "at-risk"
        assert whole["states"][0]["outlook"] == folded["states"][0]["outlook"] == outlook


def test_folded_a_sequence_of_computations_shows_only_those():
    edges = chfcheck("graph", MOC / "hello.moc", "--fold", "--format", "json").json["transitions"]
    assert [edge["output"] for edge in edges] == ["Hello, ", "world!\n"]


def test_the_fair_run_of_graph_reduction_is_a_line_of_nine_steps_for_each_delta():
    options = ["--on", "sequential", "--reduce", "full", "--format", "json"]
    edges = chfcheck("graph", CGR / "sharing.cgr", *options).json["transitions"]
    assert [edge["target"] for edge in edges] == list(range(1, len(edges) + 1))
    assert sum(edge["steps"] for edge in edges) == 9 * 8


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("name", "text", "place"),
    [("p.cgr", "K = I\nK unbound", "2:3"), ("p.moc", "\nproj1 unit", "2:7")],
)
def test_bad_input_is_reported_with_its_place_and_line(tmp_path, command, name, text, place):
    (tmp_path / name).write_text(text)
    code, out, err = chfcheck(command, tmp_path / name)
    assert code == 2
    assert f"{name}:{place}: " in err and text.split("\n")[1] in err
    assert "Traceback" not in out + err


@pytest.mark.parametrize("path", SUCCEEDING, ids=suffix)
@pytest.mark.parametrize("command", COMMANDS)
def test_what_belongs_to_chf_is_refused(command, path):
    assert chfcheck(command, path, "--variant", "tmvar-stays-full").code == 2
    if command != "check":
        assert chfcheck(command, path, "--on", "ciom1").code == 2


@pytest.mark.parametrize("language", ENDLESS)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_limit_leaves_an_endless_program_undecided(command, language):
    options = ["--language", language, "--max-states", 15]
    assert chfcheck(command, "-", *options, stdin=ENDLESS[language]).code == 3


@pytest.mark.parametrize(
    ("first", "second", "code", "relations"),
    [
        ("ret unit >>= ret", "live unit", 0, [True, True]),
        ("left unit", "right unit", 1, [True, False]),
        ('comp "a" unit', 'comp "b" unit', 1, [False, False]),
        (ENDLESS["moc"], "unit", 3, [None, None]),
    ],
)
def test_equiv_decides_both_relations(tmp_path, first, second, code, relations):
    paths = [tmp_path / "first.moc", tmp_path / "second.moc"]
    for path, text in zip(paths, (first, second), strict=True):
        path.write_text(text)
    result = chfcheck("equiv", *paths, "--format", "json", "--max-states", 50)
    assert (result.code, result.json["format"]) == (code, 1)
    assert [relation["holds"] for relation in result.json["relations"]] == relations


def test_equiv_explains_why_fork_does_not_associate():
    result = chfcheck("equiv", MOC / "fork_left.moc", MOC / "fork_right.moc")
    assert result.code == 1 and "the first does unit, which the second cannot" in result.out


@pytest.mark.parametrize("other", [EXAMPLES / "hello.chf", CGR / "omega.cgr"], ids=suffix)
def test_equiv_compares_mocaml_only_with_mocaml(other):
    assert chfcheck("equiv", MOC / "hello.moc", other).code == 2
    assert chfcheck("equiv", other, MOC / "hello.moc").code == 2
