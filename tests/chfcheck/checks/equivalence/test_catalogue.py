"""The laws in examples/laws, each of which says whether it holds."""

import pytest

from calculus.notation.printer import show_module
from chfcheck.checks.equivalence.laws import read_law
from chfcheck.checks.equivalence.search import Settings, find_context
from chfcheck.languages.loading import Source, load_source
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from tests.commands import EXAMPLES, chfcheck

FOLDER = EXAMPLES / "laws"
LAWS = {path.stem: read_law(Source.read(path, "chf")) for path in sorted(FOLDER.glob("*.law"))}


def test_every_law_says_whether_it_holds():
    stated = [law.holds for law in LAWS.values()]
    assert None not in stated and stated.count(False) >= 12 and stated.count(True) >= 3


@pytest.mark.parametrize("name", [name for name, law in LAWS.items() if law.holds])
def test_no_context_refutes_a_true_law(name):
    result = find_context(LAWS[name].pair, Settings(count=30))
    assert (result.status, result.tried) == ("not-found", 30)


@pytest.mark.parametrize("name", [name for name, law in LAWS.items() if not law.holds])
def test_a_false_law_gets_a_context_that_the_unreduced_search_confirms(name, first_witness):
    pair = LAWS[name].pair
    result = find_context(pair, Settings())
    assert result.status == "told-apart"
    verdicts = []
    for module in result.witness.context.programs(pair):
        program = load_source(Source("plugged.chf", show_module(module))).program
        found = explore(program.semantics("chf").space("none"), Limits(max_states=20_000))
        assert found.complete
        verdicts.append((found.may, found.should))
    assert verdicts[0] != verdicts[1]
    confirmed = result.witness.verdicts
    assert verdicts == list(confirmed["chf"]) == list(confirmed["ciom1"])


@pytest.mark.parametrize(
    ("variant", "broken", "side"),
    [
        ("nmvar-starts-empty", "new_then_take", "chf"),
        ("take-mvar-stays-full", "take_empties", "ciom1"),
        ("fork-runs-in-place", "forks_commute", "chf"),
    ],
)
def test_a_changed_rule_breaks_the_laws_that_rest_on_it(variant, broken, side):
    paths = [FOLDER / f"{name}.law" for name in (broken, "seq_commutes", "eta")]
    options = ["--variant", variant, "--count", 20, "--jobs", 1, "--format", "json"]
    result = chfcheck("equiv", *paths, *options)
    laws = result.json["laws"]
    assert result.code == 1
    assert [law["outcome"] for law in laws] == ["broken", "as-stated", "as-stated"]
    assert all(failure["on"] == [side] for failure in laws[0]["fails"])
