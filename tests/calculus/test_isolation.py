"""Transactions that loop, that outgrow their limits, or that leak an MVar, on both sides."""

import pytest

from tests.commands import check, verdicts
from tests.programs import saved

pytestmark = pytest.mark.usefixtures("scratch")

ISOLATION = "calculus.machinery.isolation"


def checked(text):
    _, [program] = check(saved("p.chf", text), "--reduce", "none", "--spot-runs", 0)
    return program


@pytest.mark.parametrize(
    "loop",
    [
        "letrec l = l in l",
        "letrec a = b, b = a in a",
        "letrec x = seq x () in seq x (return ())",
        r"letrec f = \x. f x in f ()",
        "letrec l = return () >> l in l",
        r"letrec l = takeMVar box >>= \b. putMVar box b >> l in l",
        r"letrec l = takeMVar box >>= \b. if b then putMVar box False >> l "
        "else putMVar box True >> l in l",
        r"letrec l = newMVar () >>= takeMVar >> l in l",
        r"letrec l = masked (unmasked l) in l",
        r"letrec l = catch (throw (Failure s)) (\e. l), s = s in l",
        "letrec l = atomically (readMVar box) >> l in l",
        "atomically (letrec l = return () >> l in l)",
    ],
)
def test_one_that_loops_takes_no_step_and_holds_up_nobody(loop):
    beside = checked(f"main <== takeMVar box | job <== atomically ({loop}) | box m True")
    assert verdicts(beside) == [(True, True)] * 2
    assert verdicts(checked(f"main <== atomically ({loop}) | box m True")) == [(False, False)] * 2


def test_a_long_one_is_no_loop():
    program = checked(
        r"""main <== atomically count >> readMVar box >>= print | box m 0
        | count = takeMVar box >>= \n. putMVar box (n + 1) >> (if n < 99 then count else return ())
        """
    )
    assert [program[side]["outputs"] for side in program["sides"]] == [["100\n"]] * 2


@pytest.mark.parametrize(
    "endless",
    [r"letrec f = \n. seq n (f (n + 1)) in f 0", "letrec l = atomically l in l"],
    ids=["counts", "nests"],
)
def test_one_without_end_is_undecided(endless, monkeypatch):
    monkeypatch.setattr(f"{ISOLATION}.LONGEST_RUN", 2000)
    program = checked(f"atomically ({endless})")
    assert program["status"] == "unknown"
    assert {program[side]["limit"] for side in program["sides"]} == {"transaction size"}


@pytest.mark.parametrize("inner", ["", "atomically"])
def test_an_mvar_that_leaves_in_an_exception_is_as_it_was_made(inner):
    program = checked(
        rf"""data Exception = Failure String | Leak (MVar Int)
catch (atomically ({inner} (newMVar 1 >>= \v. takeMVar v >> putMVar v 2 >> return v)
                   >>= \v. throw (Leak v)))
      (\e. case e of {{ Leak v -> readMVar v >>= print; Failure s -> putStr s }})"""
    )
    assert [program[side]["outputs"] for side in program["sides"]] == [["1\n"]] * 2
