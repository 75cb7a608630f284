import sys

import pytest

from calculus.operators import LARGEST_INTEGER_BITS, LONGEST_STRING
from chfcheck.cli.entry import parser_of
from chfcheck.cli.options import limits_of
from chfcheck.search.limits import Limits
from tests.commands import CHFCHECK, ROOT, check, chfcheck, in_a_process, verdicts
from tests.programs import (
    COUNTING_WHILE_MAIN_CAN_FINISH,
    COUNTING_WHILE_MAIN_WAITS,
    ONE_TOKEN,
    saved,
    with_a_hook,
)

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("level", ["auto", "none", "private", "full"])
@pytest.mark.parametrize(
    ("text", "may"), [(COUNTING_WHILE_MAIN_CAN_FINISH, True), (COUNTING_WHILE_MAIN_WAITS, None)]
)
def test_a_limit_gives_unknown_and_never_a_guess(text, may, level):
    states = 150 if level == "none" else 8
    code, (program,) = check(saved("a.chf", text), "--reduce", level, "--max-states", states)
    assert (code, program["status"], verdicts(program)) == (3, "unknown", [(may, None)] * 2)
    assert (program["chf"]["complete"], program["chf"]["limit"]) == (False, "states")


def test_an_undecided_expectation_is_neither_met_nor_missed():
    path = saved("a.chf", COUNTING_WHILE_MAIN_WAITS)
    code, (program,) = check(path, "--expect", "may", "--max-states", 3)
    assert (code, program["expectations"]) == (3, [{"expected": "may", "holds": None}])


def test_the_table_names_the_option_that_lifts_a_limit():
    result = chfcheck("check", saved("a.chf", COUNTING_WHILE_MAIN_WAITS), "--timeout", 0.2)
    assert result.code == 3
    assert "the limit on time (--timeout)" in result.out


LAST_LETTERS = """main <== talk | mood m True
  | rival <== letrec flip = takeMVar mood >>= \\b. putMVar mood (if b then False else True) >> flip
              in flip
  | letter = readMVar mood >>= \\b. if b then putStr "a" else putStr "b"
  | talk = letter >> readMVar mood >>= \\b. if b then talk else putStr "a" >> more 8
  | more = \\n. if n == 0 then return () else letter >> more (n - 1)"""


def test_where_only_the_outputs_exceed_a_limit_the_verdicts_stand():
    """The automaton needs a state for each choice of the last eight letters."""
    arguments = saved("a.chf", LAST_LETTERS), "--max-states", 200
    code, (program,) = check(*arguments)
    assert (program["status"], verdicts(program)) == ("agree", [(True, True)] * 2)
    assert not (program["outputs_compared"] or program["chf"]["outputs_complete"])
    assert code == 3
    assert "outputs were not compared" in chfcheck("check", *arguments).out


DOUBLING = ", ".join(f"x{n + 1} = Pair x{n} x{n}" for n in range(60))


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize(
    "text",
    [
        r"letrec square = \n. seq n (square (n * n)) in square 3",
        r'letrec double = \s. seq s (double (s ++ s)) in double "ab"',
        f"letrec x0 = (), {DOUBLING} in return x60",
    ],
    ids=["integer", "string", "type"],
)
def test_a_value_that_doubles_is_unknown(command, text):
    assert chfcheck(command, saved("a.chf", text)).code == 3


@pytest.mark.parametrize(
    ("growth", "option", "limit"),
    [("[]", ["--timeout", 0.5], "time"), ("[[0] * 100]", ["--max-memory", "100M"], "memory")],
)
# The timer may first go off inside Hypothesis's callback on collections, which swallows it.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_limits_hold_inside_one_step(growth, option, limit):
    variant = saved("v.py", with_a_hook(f"kept = []\nwhile True: kept += {growth}"))
    code, (program,) = check(saved("a.chf", ONE_TOKEN), "--variant", variant, *option)
    assert (code, program["chf"]["limit"], program["chf"]["may"]) == (3, limit, None)


@pytest.mark.parametrize(
    ("gigabytes", "options", "megabytes"),
    [(64, "--jobs 2", 2048), (4, "--jobs 4", 768), (1, "--jobs 1 --max-memory 3G", 3072)],
)
def test_the_default_limit_on_memory_suits_the_machine(monkeypatch, gigabytes, options, megabytes):
    monkeypatch.setattr("chfcheck.cli.options.usable_memory", lambda: gigabytes << 30)
    args = parser_of("check").parse_args(["a.chf", *options.split()])
    assert limits_of(args).max_memory == megabytes << 20


def under_caps():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def test_what_is_past_a_stated_limit_is_refused_under_caps_on_memory_and_time():
    with open("huge.chf", "wb") as sparse:
        sparse.truncate(1 << 30)
    paths = [
        "huge.chf",
        saved("deep.chf", "return " + "(" * 60_000 + "1" + ")" * 60_000),
        saved("long.chf", "return (1" + "+1" * 900_000 + ")"),
    ]
    result = in_a_process(*CHFCHECK, "check", *paths, "--jobs", 1, preexec_fn=under_caps)
    assert result.code == 2
    messages = [line for line in result.err.splitlines() if not line.startswith(" ")]
    assert [line.split(":")[0] for line in messages if "limit" in line] == paths


def test_the_manual_states_the_limits_in_force():
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    limits = Limits.max_states, int(Limits.timeout), LARGEST_INTEGER_BITS, LONGEST_STRING
    assert all(f"| {limit:,} " in manual for limit in limits)


SUM = r"letrec sum = \l. case l of { Nil -> 0; Cons h t -> h + sum t } in "
LARGE = {
    "binds": ("".join(f"return {n} >>= \\x{n}.\n" for n in range(2000)) + "print x1999", 1999),
    "list": (f"{SUM} print (sum {'(Cons 2 ' * 2000} Nil {')' * 2000})", 4000),
    "parentheses": (f"print {'(1 + ' * 200} 1 {')' * 200}", 201),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_long_or_deep_program_works(name):
    text, printed = LARGE[name]
    assert chfcheck("translate", saved("a.chf", text), "-o", "core.chf").code == 0
    code, (program,) = check("core.chf", "--reduce", "private")
    assert (code, program["ciom1"]["outputs"]) == (0, [f"{printed}\n"])


def test_twenty_thousand_levels_of_nesting_work():
    path = saved("a.chf", f"return {'(Just ' * 20_000} 1 {')' * 20_000}")
    assert in_a_process(*CHFCHECK, "run", path) == (0, "", "")


DEEP_TYPES = """
import chfcheck
from calculus.datatypes import Type

chfcheck.load("a.chf", text="return ()")
a, b = Type("Int"), Type("Int")
for _ in range(50_000):
    a, b = Type("Maybe", (a,)), Type("Maybe", (b,))
print(a == b)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a running stack be enlarged")
def test_types_as_deep_as_terms_may_be_do_not_overflow_the_stack():
    assert in_a_process(sys.executable, "-c", DEEP_TYPES) == (0, "True\n", "")
