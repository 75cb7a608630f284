"""Variant files, as their authors meet them."""

import pytest

from tests.commands import EXAMPLES, check, chfcheck, verdicts
from tests.programs import ONE_TOKEN, saved

pytestmark = pytest.mark.usefixtures("scratch")

HEADER = "import machine; from calculus import *; from chfcheck import Variant\n"
COMMANDS = {
    "check": ["check", "a.chf", "--jobs", 1],
    "run": ["run", "a.chf", "--on", "chf"],
    "simulate": ["simulate", "a.chf", "--jobs", 1],
    "fuzz": ["fuzz", "--jobs", 1],
    "mutate": ["mutate", "--jobs", 1],
}


def under(text, command="simulate"):
    saved("a.chf", ONE_TOKEN)
    return chfcheck(*COMMANDS[command], "--variant", saved("v.py", HEADER + text))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_rule_that_raises_is_the_variants_fault_at_its_line(command):
    text = "def tmvar(at):\n    return 1 // 0\nV = Variant(calculus=RULES.replacing(tmvar=tmvar))"
    result = under(text, command)
    assert result.code == 2
    assert "v.py:3:12: the variant's rule `tmvar` raised ZeroDivisionError" in result.err
    assert "    return 1 // 0" in result.err
    assert "Traceback" not in result.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("V = Variant(calculus=RULES.replacing(take=id))", "v.py:2:22: the variant does not load"),
        ("V = Variant(calculus=RULES.without('take'))", "there is no rule named take; there are"),
        ("V = Variant(calculus=RULES.adding(tmvar=id))", "there is already a rule named tmvar"),
        ("V = Variant(contexts=CONTEXTS.adding(Q=id))", "there is no context Q"),
        ("V = Variant(calculus=[])", "`calculus` is not a table of functions"),
        ("V = Variant(rules=RULES)", "unexpected keyword argument 'rules'"),
        ("def f(:", "v.py:2:7: the variant is not valid Python"),
        ("raise SystemExit(0)", "v.py:2:1: the variant does not load: SystemExit"),
        ("", "defines no variant"),
        ("A = Variant(); B = Variant()", "several variants (A, B)"),
        ("V = Variant(calculus=RULES.replacing(cp=lambda at: 3))", "`cp` returned 3"),
        ("def cp(at): yield\nV = Variant(calculus=RULES.replacing(cp=cp))", "returned a generator"),
        (
            "V = Variant(calculus=RULES.replacing(cp=lambda at: at.plug(Return('x'))))",
            "it has str where Expr is needed",
        ),
        (
            "V = Variant(machine=machine.RULES.replacing(enter=lambda s: s.to(UNIT, [])))",
            "a stack must be () or a pair",
        ),
        ("V = Variant(contexts=CONTEXTS.replacing(E=lambda e: 9))", "context `E` returned 9"),
        (
            "from translations import RHO\nV = Variant(rho=RHO.replacing(app=lambda top: None))",
            "case of ρ `app` raised TypeError",
        ),
        (
            "from translations import SIGMA\nV = Variant(sigma=SIGMA.adding(all=lambda e, s: 1))",
            "case of σ `all` returned 1",
        ),
    ],
)
def test_a_faulty_file_is_bad_input(text, message):
    result = under(text)
    assert result.code == 2
    assert result.err.startswith("v.py")
    assert message in result.err


def test_an_unknown_name_gets_a_suggestion():
    result = chfcheck("fuzz", "--variant", "cp-move")
    assert (result.code, result.out) == (2, "")
    assert "did you mean cp-moves?" in result.err


def test_what_a_file_prints_stays_out_of_the_report():
    saved("v.py", HEADER + "print('loading'); V = Variant()")
    result = chfcheck("fuzz", "--count", 1, "--variant", "v.py", "--format", "json")
    assert (result.code, result.json["programs"], result.err) == (0, 1, "loading\n")


def test_a_rule_can_be_removed():
    variant = saved("v.py", HEADER + "V = Variant(machine=machine.RULES.without('fork'))")
    code, [program] = check(saved("a.chf", ONE_TOKEN), "--variant", variant)
    assert (code, verdicts(program)) == (1, [(True, False), (False, False)])


def test_rules_that_are_added_to_both_sides_match_each_other():
    """A take from an empty MVar that returns () instead of waiting."""
    text = """
def give_up(at):
    match at.action:
        case TakeMVar(Var(x)) if at.is_empty(x):
            return at.plug(Return(UNIT))
def giveUp(s):
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (machine.TakeFrame(), IO) if s.is_empty(x):
            return s.to_io(Return(UNIT), IO)
"""
    calculus, machine = "calculus=RULES.adding(give_up=give_up)", "machine=machine.RULES"
    assert under(f"{text}V = Variant({calculus}, {machine}.adding(giveUp=giveUp))").code == 0
    _, [program] = check("a.chf", "--variant", "v.py")
    assert verdicts(program) == [(True, True), (True, True)]
    assert "violated: Lemma 4.7" in under(f"{text}V = Variant({calculus})").out
    assert "violated: Lemma 4.5" in under(f"{text}V = Variant({machine}.adding(giveUp=giveUp))").out


def test_the_example_that_changes_one_side_disagrees():
    variant = EXAMPLES / "variants" / "leaky_take.py"
    code, [program] = check(saved("a.chf", ONE_TOKEN), "--variant", variant)
    assert (code, verdicts(program)) == (1, [(True, True), (True, False)])


def test_the_example_that_changes_both_sides_keeps_them_in_step():
    variant = EXAMPLES / "variants" / "overwriting_put.py"
    program = saved("a.chf", r"newMVar () >>= \box. putMVar box ()")
    assert verdicts(check(program, "--variant", variant)[1][0]) == [(True, True), (True, True)]
    assert chfcheck("simulate", program, "--variant", variant).code == 0


@pytest.mark.parametrize(
    ("rule", "case", "program", "outputs"),
    [
        (
            "unIO",
            "Return(Var(w)) if not at.is_main: return Effect({at.thread: None, w: Binding(UNIT)})",
            "main <== seq w (return ()) | x <== return w | w = True",
            [""],
        ),
        (
            "seq",
            "Seq(Lam(_, Var(x)), e): return at.plug(e, {x: Binding(UNIT)})",
            r'main <== putStr "a" >> seq (\_. x) (putStr "b") | x <== putStr "c"',
            ["ab", "acb", "cab"],
        ),
    ],
    ids=["its own", "another"],
)
def test_a_rule_may_end_a_thread_and_change_what_is_shared(rule, case, program, outputs):
    definition = (
        f"def rule(at):\n  match at.redex:\n    case {case}\n  return RULES['{rule}'](at)\n"
    )
    saved("v.py", f"{HEADER}{definition}V = Variant(calculus=RULES.replacing({rule}=rule))")
    _, [found] = check(saved("a.chf", program), "--variant", "v.py", "--reduce", "private")
    assert found["chf"]["outputs"] == outputs
