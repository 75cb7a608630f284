import re

from calculus.notation.lexer import DEEPEST_NESTING, MOST_TOKENS
from calculus.notation.reader import read_module
from calculus.typecheck.inference import check_module
from calculus.typecheck.unification import LARGEST_TYPE
from tests.commands import ROOT

MANUAL = (ROOT / "docs" / "notation.md").read_text(encoding="utf-8")


def test_the_programs_in_the_manual_are_well_typed():
    programs = re.findall(r"```chf\n(.*?)```", MANUAL, re.DOTALL)
    assert programs
    assert all("main" in check_module(read_module(text)) for text in programs)


def test_the_manual_states_the_limits_in_force():
    assert all(f"| {limit:,} " in MANUAL for limit in (DEEPEST_NESTING, MOST_TOKENS, LARGEST_TYPE))
