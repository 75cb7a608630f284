"""Variants that add a primitive, as a user would write and use them."""

from pathlib import Path

import pytest

import chfcheck as api
from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.terms import PRIMITIVES
from calculus.typecheck.inference import check_module
from chfcheck.checks.fuzzing import generate
from chfcheck.languages.chf.behaviour import behaviour
from chfcheck.languages.chf.variants import variant_source
from tests.commands import CHFCHECK, EXAMPLES, check, chfcheck, in_a_process, verdicts
from tests.programs import saved

pytestmark = pytest.mark.usefixtures("scratch")

SWAP, CHOICE = EXAMPLES / "variants/swap_mvar.py", EXAMPLES / "variants/erratic_choice.py"
SWAP_IF, PICK = (Path(__file__).with_name(name) for name in ("conditional_swap.py", "pure_pick.py"))
MOVE = Path(__file__).with_name("logged_move.py")

SWAPS = r"newMVar 1 >>= \box. future (swapMVar box 2) >> swapMVar box 3 >>= print"
STOLEN = r"newMVar 1 >>= \box. future (takeMVar box) >> swapMVar box 3"
CHOOSES = r'newMVar () >>= \lock. choose (putStr "a") (takeMVar lock) >> takeMVar lock'
TESTS = r"""newMVar 1 >>= \box. future (swapIf box (0 < 1) 2) >>
            swapIf box (1 < 0) 5 >> swapIf (seq () box) (0 < 1) (error "lazy") >>= print"""
PICKS = "letrec x = pick (1 < 2) 1 2 in print (x + x + pick False 10 20)"


def edited(path, *changes):
    text = path.read_text(encoding="utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return saved("edited.py", text)


@pytest.mark.parametrize("level", ["none", "private"])
@pytest.mark.parametrize(
    "variant, text, verdict, outputs",
    [
        (SWAP, SWAPS, (True, True), ["1\n", "2\n"]),
        (SWAP, STOLEN, (True, False), [""]),
        (SWAP, "main <== swapMVar box 1 | box m -", (False, False), []),
        (SWAP, r"(\swapMVar. putStr swapMVar) \"hidden\"", (True, True), ["hidden"]),
        (CHOICE, CHOOSES, (True, False), ["a"]),
        # Each run of a shared action chooses afresh.
        (
            CHOICE,
            'letrec c = choose (putStr "a") (putStr "b") in c >> c',
            (True, True),
            ["aa", "ab", "ba", "bb"],
        ),
        (SWAP_IF, TESTS, (True, True), ["1\n", "2\n"]),
        (MOVE, "main <== move a b | a m 1 | b m -", (True, True), ["!"]),
        # A shared thunk picks once.
        (PICK, PICKS, (True, True), ["12\n", "14\n"]),
    ],
)
def test_check_and_simulate(variant, text, verdict, outputs, level):
    path = saved("p.chf", text.replace(r"\"", '"'))
    code, [program] = check(path, "--variant", variant, "--reduce", level)
    assert (code, verdicts(program)) == (0, [verdict, verdict])
    assert program["chf"]["outputs"] == program["ciom1"]["outputs"] == outputs
    if level == "private":
        assert chfcheck("simulate", path, "--variant", variant, "--max-states", 400).code in (0, 3)


def test_without_the_variant_the_name_is_free_and_with_it_the_type_is_checked():
    assert "`swapMVar` is unbound" in chfcheck("check", saved("p.chf", SWAPS)).err
    ill_typed = saved("p.chf", r"newMVar 1 >>= \box. swapMVar box True")
    code, _, err = chfcheck("check", ill_typed, "--variant", SWAP)
    assert code == 2 and "p.chf:1:34" in err and "Bool" in err


@pytest.mark.parametrize("on", ["chf", "ciom1"])
def test_a_trace_and_a_graph_use_the_declared_words(on):
    options = "--variant", SWAP, "--on", on
    doom = chfcheck("trace", saved("p.chf", STOLEN), "--to", "doom", *options).out
    assert "main waits to swap the empty MVar box, last taken by thread" in doom
    assert "main swaps 3 into box" in chfcheck("graph", "p.chf", "--fold", *options).out
    chosen = chfcheck("trace", saved("c.chf", CHOOSES), "--to", "doom", "--variant", CHOICE).out
    assert "if, instead, main chooses by (left)" in chosen


def test_what_a_new_primitive_prints_is_no_part_of_a_result():
    path = saved("p.chf", "main <== return () >> return 4 | job <== move a b | a m 1 | b m -")
    _, [program] = check(path, "--variant", MOVE, "--results")
    assert program["chf"]["results"] == program["ciom1"]["results"] == ["4"]


@pytest.mark.parametrize(
    "a, b, awaited", [("-", "-", "empty MVar a"), (1, 2, "full MVar b"), ("-", 2, "empty MVar a")]
)
def test_a_wait_names_the_one_of_two_mvars_that_is_in_the_way(a, b, awaited):
    _, [program] = check(
        saved("p.chf", f"main <== move a b | a m {a} | b m {b}"), "--variant", MOVE
    )
    assert (
        program["chf"]["why"] == program["ciom1"]["why"] == [f"main waits to move by the {awaited}"]
    )


def test_rules_lists_the_primitive_and_a_state_shows_its_frame():
    assert "swapMVar :: MVar a → a → IO a" in chfcheck("rules", "--variant", SWAP).out
    assert "[#swap(" in chfcheck("run", saved("p.chf", SWAPS), "--variant", SWAP, "--steps").out


def test_it_works_on_a_pool_and_from_python():
    path = saved("p.chf", SWAPS)
    pooled = in_a_process(*CHFCHECK, "check", path, "--variant", SWAP, "--jobs", 2)
    assert pooled.code == 0 and r'"1\n", "2\n"' in pooled.out
    assert api.check(api.load(path, variant=variant_source(SWAP).load())).passed


def test_equiv_reads_it_and_puts_it_into_contexts():
    apart = r"takeMVar a >>= \x. putMVar a v >> return x"
    assert chfcheck("equiv", "-e", "swapMVar a v", apart, "--variant", SWAP).code == 1
    same = "choose a b", "choose b a"
    assert chfcheck("equiv", "-e", *same, "--variant", CHOICE, "--count", 30).code == 0


@pytest.mark.parametrize("path", [SWAP, CHOICE, SWAP_IF, PICK, MOVE], ids=lambda path: path.stem)
def test_generated_programs_use_it_and_are_well_typed_files(path):
    variant, using = variant_source(path).load(), 0
    for number in range(60):
        module = generate(1, number, variant.vocabulary)
        reread = read_module(show_module(module), variant.vocabulary)
        check_module(reread)
        assert reread.process.components == module.process.components
        nodes = [node for c in module.process.components.values() for node in c.walk()]
        using += any(type(node) in variant.primitives for node in nodes)
    assert using >= 20


@pytest.mark.parametrize("path", [SWAP, CHOICE], ids=lambda path: path.stem)
def test_the_examples_are_short_and_pass_fuzz(path):
    assert len(path.read_text(encoding="utf-8").splitlines()) <= 50
    result = chfcheck("fuzz", "--variant", path, "--count", 12, "--jobs", 1, "--format", "json")
    assert (result.code, result.json["failure"]) == (0, None)


@pytest.mark.parametrize(
    "path, old, new, name",
    [
        (SWAP, "Return(e1), {x: MVar(e2)}", "Return(e2), {x: MVar(e1)}", "swapMVar"),
        (SWAP, "{x: MVar(z)}", "{x: MVar(y)}", "swapMVar"),
        (CHOICE, "case (), Choose(_, y):", "case (), Choose(y, _):", "choose"),
        (MOVE, "{x: MVar(None), y: MVar(z)", "{y: MVar(z)", "move"),
        (MOVE, 'Binding(Con("True"))', 'Binding(Con("False"))', "move"),
        (CHOICE, "left=left, right=right", "left=left", "choose"),
    ],
)
def test_fuzz_finds_a_slip_on_one_side(path, old, new, name):
    variant = edited(path, old, new)
    result = chfcheck("fuzz", "--variant", variant, "--jobs", 1, "--format", "json")
    assert result.code == 1 and name in result.json["failure"]["witness"]
    assert chfcheck("simulate", result.json["failure"]["path"], "--variant", variant).code == 1


@pytest.mark.parametrize(
    "old, new, advice",
    [
        ('"swapMVar ::', '"takeMVar ::', "takeMVar is built in; give the new primitive another"),
        ('"swapMVar ::', '"print ::', "print is built in"),
        ('"swapMVar ::', '"letrec ::', "letrec is taken"),
        ('"swapMVar ::', '"Swap ::', "named as a variable is"),
        ("[SwapMVar]", "[SwapMVar, SwapMVar]", "swapMVar is taken"),
        ("[SwapMVar]", "SwapMVar", "is a list of classes"),
        ("[SwapMVar]", "[SwapFrame]", "SwapFrame is not declared as a primitive"),
        ("primitives=[SwapMVar], ", "", "add `primitives=[SwapMVar]`"),
        ('frame("swap"', 'frame("put"', "has a frame #put already"),
        ('@machine.frame("swap", of=SwapMVar)\n', "", "SwapFrame is not declared"),
        (", rho=RHO.adding(swap=swap)", "", "no case for the frame #swap; add one with `rho="),
        ("calculus=CHF, ", "", "on the calculus, no rule carries out swapMVar; add one"),
        ("machine=CIOM1, ", "", "on the machine, no rule carries out swapMVar; add one"),
        ("calculus=CHF, machine=CIOM1, ", "", "no rule carries out swapMVar"),
        (", swapMVar=swapMVar", "", "add one that applies to the frame #swap"),
        ("MVar a -> a -> IO a", "MVar a -> IO a", "has 2 fields, and needs 1"),
        ("MVar a -> a -> IO a", "MVar a -> a -> Io a", "is no type"),
        ("MVar a -> a -> IO a", "MVar -> a -> (IO a", "is no type"),
        ("MVar a -> a -> IO a", "", "is no type"),
        ("MVar a -> a -> IO a", "MVar a -> a -> a", "must be a subclass of Expr"),
        ("swapMVar :: MVar", "MVar", "write a name and a type"),
        ("    mvar: Expr", "    label: Expr", "every node has a `label`"),
        ('forces="mvar"', 'forces="box"', "`box`, which is none of its fields"),
    ],
)
def test_what_is_missing_is_named_with_a_place(old, new, advice):
    code, _, err = chfcheck("rules", "--variant", edited(SWAP, old, new))
    assert code == 2 and advice in err and "Traceback" not in err
    assert err.split(":")[1].isdigit()


def test_what_the_search_knows_of_a_primitive_is_observed():
    observed = {name: tuple(behaviour(PRIMITIVES[name])) for name in PRIMITIVES}
    assert observed.pop("takeMVar") == observed.pop("readMVar") == (True, False, False)
    assert observed.pop("putMVar") == (False, True, False)
    assert observed.pop("putStr") == (True, True, True)
    # Its thread ends by the exception, so the trial never returns.
    assert observed.pop("throw") == (False, False, False)
    assert set(observed.values()) == {(True, True, False)}
