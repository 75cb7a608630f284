"""Under a variant: finding rare faults, saying what was tested, and what the change does."""

import re

import pytest

from calculus.notation.reader import read_module
from chfcheck.checks.fuzzing.campaign import Campaign, hunt
from chfcheck.checks.fuzzing.hints import hints_from
from chfcheck.checks.fuzzing.hunting import probes_of
from chfcheck.checks.fuzzing.watching import changes_in
from chfcheck.languages.chf.variants import VariantSource, variant_source
from tests.commands import chfcheck
from tests.programs import saved

pytestmark = pytest.mark.usefixtures("scratch")

HEAD = """import calculus, machine
from calculus import *
from chfcheck import Variant
"""


def variant(body, **rules):
    tables = ", ".join(f"{side}={side}.RULES.replacing({x}={x})" for side, x in rules.items())
    return saved("variant.py", f"{HEAD}{body}\nVARIANT = Variant({tables})\n")


def fuzz(path, *options):
    return chfcheck("fuzz", "--variant", path, "--jobs", 1, *options)


RARE = {
    "a negative operand": (
        """def takeOp(s):
    match s.control, s.stack:
        case Lit(n), (machine.OpFrame("mod", (Lit(k),), ()), S) if n > 0 > k:
            return s.to(Lit(-(-k % n)), S)
    return machine.RULES["takeOp"](s)""",
        {"machine": "takeOp"},
        "mod",
    ),
    "a constant of its own": (
        """def op(at):
    effect = calculus.RULES["op"](at)
    if effect and Lit(48611) in at.redex.operands and at.redex.operator == "+":
        return at.plug(Lit(0))
    return effect""",
        {"calculus": "op"},
        "48611",
    ),
    "a letter outside ASCII": (
        """def putStr(s):
    if effect := machine.RULES["putStr"](s):
        effect.output = effect.output.encode("ascii", "ignore").decode()
    return effect""",
        {"machine": "putStr"},
        "putStr",
    ),
    "a future that is still running": (
        """def putMVar(s):
    match s.io_stack:
        case (machine.PutFrame(Var(y)), _) if s.store.lookup(y) is None and not s.stack:
            return None
    return machine.RULES["putMVar"](s)""",
        {"machine": "putMVar"},
        "putMVar",
    ),
    "a fourth field": (
        """def branch(s):
    match s.control, s.stack:
        case Con(c, xs), (machine.CaseFrame(alts), S):
            for alt in [alt for alt in alts if alt.constructor == c]:
                fields = {y: xs[i % 3] for i, y in enumerate(alt.variables)}
                return s.to(alt.body.substitute(fields), S)""",
        {"machine": "branch"},
        r"= \S+( \w+){4}\n",
    ),
}


@pytest.mark.parametrize("fault", RARE)
def test_a_rule_that_is_rarely_wrong_is_caught(fault):
    body, rules, mark = RARE[fault]
    result = fuzz(variant(body, **rules), "--format", "json")
    assert result.code == 1
    assert re.search(mark, result.json["failure"]["witness"])
    assert result.json["failure"]["nodes"] <= 12


def test_the_forms_that_a_rule_looks_for_are_read_off_its_source():
    source = variant_source(variant(RARE["a fourth field"][0], machine="branch"))
    hints = hints_from(list(changes_in(source.load())), probes_of(source))
    assert {form.__name__ for form in hints.forms} == {"Case", "Con"}
    assert 3 in hints.literals


def test_a_batch_that_is_past_its_deadline_stops_after_one_program():
    tally, _ = hunt((Campaign(VariantSource(), 0, deadline=0), range(400, 800)))
    assert tally.programs == 1


UNREACHED = """def never(at):
    return at.plug(Lit(0))

def lunit(at):
    if at.thread == "nobody" + "'s":
        return never(at)
    return calculus.RULES["lunit"](at)"""


def test_lines_that_never_ran_come_first_and_can_be_an_error():
    path = variant(UNREACHED, calculus="lunit")
    result = fuzz(path, "--count", 2)
    assert result.code == 0
    assert result.out.split("\n")[1:3] == [
        "    variant.py:5: return at.plug(Lit(0))",
        "    variant.py:9: return never(at)",
    ]
    assert "lunit (calculus): 0 of " in result.out
    assert fuzz(path, "--count", 2, "--require-coverage").code == 3


def test_a_rule_that_only_draws_other_names_differs_in_no_step():
    body = """def lbeta(at):
    match at.redex:
        case App(Lam(x, e1), e2):
            y = at.fresh("other")
            return at.plug(e1.substitute({x: Var(y)}), {y: Binding(e2)})"""
    result = fuzz(
        variant(body, calculus="lbeta"), "--count", 60, "--require-coverage", "--format", "json"
    )
    (change,) = result.json["changes"]
    assert (result.code, change["differing"], change["never_ran"]) == (0, 0, [])
    assert change["steps"] > 50


BOTH = """def rmvar(at):
    match at.action:
        case ReadMVar(Var(x)) if e := at.content(x):
            return at.plug(Return(e), {x: MVar(None)})

def readMVar(s):
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (machine.ReadFrame(), IO) if y := s.content(x):
            return s.to_io(Return(y), IO, {x: MVar(None)})"""


def test_a_change_to_both_sides_shows_against_the_standard_rules():
    path = variant(BOTH, calculus="rmvar", machine="readMVar")
    assert fuzz(path, "--count", 8).code == 0
    result = fuzz(path, "--against", "standard", "--witness", "found.chf")
    assert result.code == 1
    assert "Under the standard rules, on chf: " in result.out
    assert "Under the variant, on chf: " in result.out
    assert "A run under" in result.out
    assert chfcheck("check", "found.chf", "--results", "--save-baseline", "before.json").code == 0
    assert (
        chfcheck(
            "check", "found.chf", "--results", "--baseline", "before.json", "--variant", path
        ).code
        == 1
    )


def test_against_needs_a_variant_and_passes_a_harmless_one():
    assert chfcheck("fuzz", "--against", "standard").code == 2
    result = fuzz("sigma-as-printed", "--against", "standard", "--count", 6)
    assert result.code == 0
    assert "No change of behaviour in 6 programs" in result.out


@pytest.mark.parametrize(
    ("argument", "program", "claim"),
    [
        ("Lit(0)", "(\\x. print x) (1 + 1)", "Theorem 4.2"),
        ("UNIT", "(\\x. return (x + 1)) (1 + 1)", "preservation of types"),
    ],
)
def test_a_rule_that_is_wrong_only_on_unsimplified_terms_is_caught(argument, program, claim):
    body = f"""def lbeta(at):
    match at.redex:
        case App(Lam(x, e1), Prim()):
            nu = at.nu(x)
            return at.plug(nu(e1), {{nu[x]: Binding({argument})}})
    return calculus.RULES["lbeta"](at)"""
    checks, module = (
        Campaign(variant_source(variant(body, calculus="lbeta")), 0).checks,
        read_module(program),
    )
    assert checks.simulation(module).failure is None
    assert checks.on_its_own_terms(module).by == claim
