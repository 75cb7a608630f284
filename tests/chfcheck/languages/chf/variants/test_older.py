"""A harmless variant that knows nothing of exceptions stays harmless on programs that use them."""

import pytest

from tests.commands import ROOT, check, chfcheck, verdicts
from tests.programs import saved

pytestmark = pytest.mark.usefixtures("scratch")

PREAMBLE = """
import calculus, machine, translations
from calculus import *
from chfcheck import Variant
"""

# Two of its rules do nothing, and two take over a standard one on each side.
NAMESAKES = """
def never(at): return None
CHF = RULES.without("seq").adding(fail=RULES["seq"], catch=never)
CIOM1 = machine.RULES.without("takeSeq", "pushBind").adding(
    failOp=machine.RULES["takeSeq"], unwind=machine.RULES["pushBind"], resume=never
)
RHO = translations.RHO.without("app").adding(guard=translations.RHO["app"])
VARIANT = Variant(calculus=CHF, machine=CIOM1, rho=RHO)
"""

COPIES = """
from calculus.operators import compute

def fork(at):
    match at.action:
        case Future(e):
            z = at.fresh("child")
            return at.plug(Return(Var(z)), {z: Thread(e)})

def op(at):
    match at.redex:
        case Prim(name, es) if all(isinstance(e, Lit) for e in es):
            if v := compute(name, [e.value for e in es]):
                return at.plug(v)

def M(e):
    return 0 if isinstance(e, Bind) and not isinstance(e.action, Return) else None

def E(e):
    if isinstance(e, Prim):
        return next((i for i, x in enumerate(e.operands) if not isinstance(x, Lit)), None)
    return 0 if isinstance(e, (App, Case, Seq)) else None

def F(e):
    return 0 if isinstance(e, (TakeMVar, PutMVar, ReadMVar, PutStr)) else None

def seq(e, sigma):
    return sigma.naming(e, [1]) if isinstance(e, Seq) else None

VARIANT = Variant(
    calculus=RULES.replacing(fork=fork, op=op),
    contexts=CONTEXTS.replacing(M=M, E=E, F=F),
    sigma=translations.SIGMA.replacing(seq=seq),
)
"""

for_each_variant = pytest.mark.parametrize("text", [NAMESAKES, COPIES], ids=["namesakes", "copies"])


@for_each_variant
def test_fuzz_finds_nothing(text):
    options = "--exceptions", "always", "--count", 7, "--jobs", 1, "--format", "json"
    result = chfcheck("fuzz", "--variant", saved("v.py", PREAMBLE + text), *options)
    assert (result.code, result.json["programs"], result.json["failure"]) == (0, 7, None)


@for_each_variant
@pytest.mark.parametrize(
    ("program", "verdict"),
    [
        (r"catch (seq (div 1 0) (return ())) (\e. return ())", (True, True)),
        ('seq () (future (error "no")) >> return ()', (True, True)),
        ('seq () (error "no")', (False, False)),
    ],
)
def test_a_program_has_its_standard_verdict(text, program, verdict):
    arguments = saved("p.chf", program), "--variant", saved("v.py", PREAMBLE + text)
    assert verdicts(check(*arguments)[1][0]) == [verdict] * 2
    assert chfcheck("simulate", *arguments, "--jobs", 1).code == 0


def test_a_standard_rule_whose_name_is_taken_is_listed_with_a_prime():
    variant = saved("v.py", PREAMBLE + NAMESAKES)
    listed = chfcheck("rules", "--variant", variant, "--format", "json").json["rules"]
    changed = {rule["name"]: rule["changed"] for rule in listed}
    assert (changed["catch"], changed["catch'"]) == (True, False)


def test_a_masked_thread_is_blocked_on_both_sides_in_an_operation_with_two_frames():
    variant = ROOT / "tests" / "chfcheck" / "languages" / "chf" / "variants" / "conditional_swap.py"
    text = r'main <== masked (forkIO (swapIf v True ())) >>= \t. throwTo t (Failure "a") | v m -'
    arguments = saved("p.chf", text), "--variant", variant
    assert verdicts(check(*arguments)[1][0]) == [(True, True)] * 2
    assert chfcheck("simulate", *arguments, "--jobs", 1).code == 0


def test_where_rules_overlap_in_a_transaction_both_sides_take_the_first():
    variant = ROOT / "examples" / "variants" / "erratic_choice.py"
    program = saved("p.chf", "atomically (choose (return 1) (return 2)) >>= print")
    _, [report] = check(program, "--variant", variant)
    assert [report[side]["outputs"] for side in report["sides"]] == [["1\n"]] * 2
