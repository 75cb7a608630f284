"""What was written against the first release, cbc1805, or stored with it, must keep working.

That commit wrote or read every file in fixtures/format-1, so they are never made again, nor edited.
Additions pass these tests. A failure is mended in the code.
"""

import inspect
import json
import shlex
import sys
from pkgutil import resolve_name

import pytest

import chfcheck as api
from calculus.reduction import RULES
from chfcheck.cli.entry import parser_of
from tests.commands import ROOT, check, chfcheck, environment, in_a_process, verdicts

FIXTURES = ROOT / "tests" / "fixtures" / "format-1"

# These keep their keys and types, but their values depend on the search or the wording.
FREE = {"states", "transitions", "seconds", "reduce", "message", "why"}

SHOULD, MAY, NEVER = (True, True), (True, False), (False, False)


def stored(name):
    return json.loads((FIXTURES / name).read_text(encoding="utf-8"))


INTERFACE = stored("interface.json")
REPORT = stored("report.json")
KEYS = stored("keys.json")


@pytest.fixture(autouse=True)
def among_the_fixtures(monkeypatch):
    monkeypatch.chdir(FIXTURES)


# Python


@pytest.mark.parametrize("package", INTERFACE["names"])
def test_a_package_keeps_its_names(package):
    module = resolve_name(package)
    kept = {name for name in module.__all__ if hasattr(module, name)}
    assert kept >= set(INTERFACE["names"][package])


@pytest.mark.parametrize("table", INTERFACE["tables"])
def test_a_table_keeps_its_entries(table):
    assert set(resolve_name(table)) >= set(INTERFACE["tables"][table])


def parameters_of(name):
    given = inspect.signature(resolve_name(name)).parameters.values()
    named = [p for p in given if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {
        "positional": [p.name for p in named if p.kind != p.KEYWORD_ONLY],
        "keyword": [p.name for p in named if p.kind != p.POSITIONAL_ONLY],
        "required": [p.name for p in named if p.default is p.empty],
        "any number": [p.kind.name for p in given if p not in named],
    }


@pytest.mark.parametrize("name", INTERFACE["parameters"])
def test_a_call_that_was_accepted_still_is(name):
    old, new = INTERFACE["parameters"][name], parameters_of(name)
    assert new["positional"][: len(old["positional"])] == old["positional"]
    assert set(new["keyword"]) >= set(old["keyword"])
    assert set(new["required"]) <= set(old["required"])
    assert set(new["any number"]) >= set(old["any number"])


@pytest.mark.parametrize("name", INTERFACE["patterns"])
def test_a_class_matches_the_same_patterns(name):
    old, kind = INTERFACE["patterns"][name], resolve_name(name)
    assert list(getattr(kind, "__match_args__", ()))[: len(old["fields"])] == old["fields"]
    assert [base for base in old["bases"] if not issubclass(kind, resolve_name(base))] == []


def test_the_result_of_check_keeps_its_attributes():
    limits = {"max_states": 1000, "timeout": 60, "max_memory": 2**31}
    report = api.check("one_token.chf", reduce="none", expect="should", results=True, **limits)
    assert (report.status, report.passed, report.error) == ("agree", False, None)
    assert list(report.sides) == [report.side("chf"), report.side("ciom1")]
    for side in report.sides:
        assert (side.may, side.should, side.outputs.listed) == (True, False, ("",))
        assert side.states > 1
    assert api.check("two_outputs.chf").passed
    refused = api.check("refused.chf")
    assert (refused.status, refused.passed, refused.error.line) == ("error", False, 1)


def test_the_result_of_trace_keeps_its_attributes():
    doom = api.trace("one_token.chf", to="doom")
    assert (doom.status, doom.runs[0].steps[0].rule) == ("found", "nmvar")
    assert json.loads(doom.render("json"))["status"] == "found"
    for form in "text", "markdown", "latex", "html":
        assert "token" in doom.render(format=form)
    assert len(api.trace("two_outputs.chf", output="bλ", on="both").runs) == 2
    assert api.trace("two_outputs.chf", to="doom").status == "none"
    assert api.trace("one_token.chf", to="doom", reduce="none", max_states=1).status == "undecided"


def test_an_input_error_keeps_its_attributes():
    with pytest.raises(api.InputError) as raised:
        api.load("a.chf", text="return y")
    error = raised.value
    assert (error.path, error.place.line, error.place.column) == ("a.chf", 1, 8)
    assert "`y`" in error.message


@pytest.mark.parametrize(
    "variant",
    [api.Variant(calculus=RULES.without("fork")), "unit-not-atom", "variants/lazy_context.py"],
    ids=["object", "name", "file"],
)
def test_load_takes_a_variant_in_each_way(variant):
    assert api.check(api.load("everything.chf", variant=variant)).status == "disagree"


# The command line


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_a_command_takes_the_same_flags_and_values(command):
    old, parser = INTERFACE["commands"][command], parser_of(command)
    parser.parse_intermixed_args(old["arguments"])
    for flag, values in old["flags"].items():
        for words in [[flag, value] for value in values] or [[flag]]:
            parser.parse_intermixed_args([*old["arguments"], *words])


@pytest.mark.parametrize("system", INTERFACE["variants"])
def test_the_built_in_variants_keep_their_names(system):
    listed = chfcheck("rules", "--system", system, "--format", "json").json["variants"]
    assert {variant["name"] for variant in listed} >= set(INTERFACE["variants"][system])


def test_the_pytest_plugin_takes_the_same_options():
    command = sys.executable, "-m", "pytest", "-p", "chfcheck.pytest_plugin", "-pno:cacheprovider"
    alone = environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    result = in_a_process(*command, *INTERFACE["pytest"], "one_token.chf", env=alone)
    assert (result.code, "1 passed" in result.out) == (0, True), result


def key_paths(value, path=""):
    """Such as `programs[].chf.may`."""
    if isinstance(value, dict):
        for key, part in value.items():
            inner = f"{path}.{key}" if path else key
            yield inner
            yield from key_paths(part, inner)
    elif isinstance(value, list):
        for part in value:
            yield from key_paths(part, f"{path}[]")


def as_json(line, folder):
    words = [word.replace("SCRATCH", str(folder)) for word in shlex.split(line)]
    return chfcheck(*words, "--format", "json", stdin="go\nquit\n")


@pytest.mark.parametrize("line", KEYS)
def test_a_command_keeps_its_exit_code_and_json_keys(line, tmp_path):
    # Scouts would answer what the limit left open.
    result = as_json(line + " --spot-runs 0" * ("--max-states 2 " in line), tmp_path)
    assert (result.code, result.json["format"]) == (KEYS[line]["exit"], 1)
    assert set(key_paths(result.json)) >= set(KEYS[line]["keys"])


# Stored reports, baselines and programs


def check_again(*options):
    paths = [program["path"] for program in REPORT["programs"]]
    return chfcheck("check", *paths, "--results", "--format", "json", "--jobs", 1, *options).json


def assert_extends(new, old, key=None):
    assert type(new) is type(old), key
    if isinstance(old, dict):
        for name, value in old.items():
            assert_extends(new[name], value, name)
    elif isinstance(old, list) and key not in FREE:
        for pair in zip(new, old, strict=True):
            assert_extends(*pair, key)
    elif key not in FREE:
        assert new == old, key


def test_a_report_still_has_all_that_the_first_release_wrote():
    assert_extends(check_again(), REPORT)


def test_a_baseline_of_the_first_release_still_opens_and_matches():
    assert check_again("--baseline", "baseline.json")["changes"] == []


def test_a_baseline_of_the_first_release_still_catches_a_change():
    options = "--baseline", "baseline.json", "--variant", "put-mvar-overwrites"
    assert {c["path"] for c in check_again(*options)["changes"]} == {"deadlock.chf"}


@pytest.mark.parametrize(
    "line",
    [
        "languages --results --baseline languages.json",
        "languages/NoForks.hs --baseline no_forks.json",
    ],
)
def test_a_baseline_of_each_language_still_matches(line):
    result = chfcheck("check", *line.split(), "--jobs", 1)
    assert (result.code, "No change from the baseline" in result.out) == (0, True), result


@pytest.mark.parametrize(
    "path, output",
    [
        ("languages/own_names.chf", "42 7 True\n"),
        ("languages/own_names_in_a_process.chf", "3\n"),
        ("languages/NoForks.hs", "ThreadId 6\n[2,4]\n"),
        ("languages/translated.chf", "ThreadId 6\n[2,4]\n"),
    ],
)
def test_a_program_keeps_its_own_meaning_of_a_name(path, output):
    assert chfcheck("run", path)[:2] == (0, output)


# Stored variants


@pytest.mark.parametrize(
    "variant, path, on_chf, on_ciom1",
    [
        ("leaky_on_both", "one_token.chf", (SHOULD, [""]), (SHOULD, [""])),
        ("added_rule", "deadlock.chf", (SHOULD, [""]), (SHOULD, [""])),
        ("by_position", "reads.chf", (SHOULD, ["AB"]), (SHOULD, ["AB"])),
        ("by_keyword", "reads.chf", (SHOULD, ["aabb"]), (SHOULD, ["aabb"])),
        ("restated", "everything.chf", (MAY, ["2"]), (MAY, ["2"])),
        ("lazy_context", "everything.chf", (NEVER, []), (MAY, ["2"])),
        ("added_sigma", "two_outputs.chf", (SHOULD, ["bλ", "λb"]), (SHOULD, ["Bλ", "λB"])),
        ("final_unit", "everything.chf", (MAY, ["2"]), (MAY, ["2"])),
        ("final_unit", "two_outputs.chf", (SHOULD, ["bλ", "λb"]), (NEVER, [])),
    ],
)
def test_a_variant_still_changes_what_it_changed(variant, path, on_chf, on_ciom1):
    _, [program] = check(path, "--variant", f"variants/{variant}.py")
    assert "error" not in program
    outputs = [program[side]["outputs"] for side in program["sides"]]
    assert list(zip(verdicts(program), outputs, strict=True)) == [on_chf, on_ciom1]


@pytest.mark.parametrize(
    "variant, path, status",
    [
        ("added_rule", "deadlock.chf", "holds"),
        ("by_position", "reads.chf", "holds"),
        ("by_keyword", "reads.chf", "holds"),
        ("read_as_take", "two_outputs.chf", "holds"),
        ("read_as_take", "reads.chf", "violated"),
    ],
)
def test_a_variant_still_meets_the_lemmas_as_it_did(variant, path, status):
    options = "--variant", f"variants/{variant}.py", "--format", "json", "--jobs", 1
    assert chfcheck("simulate", path, *options).json["programs"][0]["status"] == status
