"""The rules for exceptions, masks and transactions, before and after. Only y's steps count."""

import pytest

from calculus.congruence import congruent
from machine.ciom1 import CIOM1
from machine.notation import show_state
from tests.machine.states import cases, read_state, successors

FIRES = {
    "failOp": [
        (
            "y: 0 / #op(div, 1, []):#seq(a)",
            'νx w. y: throw x / #seq(a) | x = Failure w | w = "divide by zero"',
        )
    ],
    "unwind": [
        ("y: throw e / #app(a) / #>>=(k):#catch(h):#catch(g)", "y: h e / [] / #mask(1):#catch(g)"),
        ("y: throw e / [] / #mask(2):#catch(h)", "y: h e / [] / #mask(1)"),
        ("y: throw e / [] / #catch(h):#>>=(k):#mask(2)", "y: h e / [] / #mask(2):#>>=(k):#mask(2)"),
        (
            "y: throw e / #app(a):#heap(x):#seq(b):#heap(z):#app(c) / #catch(h)",
            "y: h e / [] / #mask(1) | x = ⟨throw e, #app(a)⟩ | z = ⟨x, #seq(b)⟩",
        ),
        ("y: throw e / #heap(x) / #id(t) | t id y", "y = throw e | x = throw e | t id −"),
        ("main: throw e / [] / #>>=(k)", "main: throw e"),
    ],
    "resume": [("y: ⟨f, #app(a):#seq(b)⟩ / #heap(x)", "y: f / #app(a):#seq(b):#heap(x)")],
    "pushCatch": [("y: catch x h / [] / #>>=(k)", "y: x / [] / #catch(h):#>>=(k)")],
    "pushMask": [
        ("y: masked x / [] / #>>=(k)", "y: x / [] / #mask(1):#>>=(k)"),
        ("y: uninterruptible x / [] / #mask(0)", "y: x / [] / #mask(2):#mask(0)"),
        ("y: unmasked x / [] / #mask(1):#mask(0)", "y: x / [] / #mask(0)"),
    ],
    "popGuard": [
        ("y: return x / [] / #catch(h):#mask(1)", "y: return x / [] / #mask(1)"),
        ("y: return x / [] / #mask(1):#>>=(k)", "y: return x / [] / #>>=(k)"),
        ("y: return x / [] / #id(t) | t id y", "y: return x | t id −"),
    ],
    "maskLevel": [
        ("y: maskLevel", "νz. y: return z | z = 0"),
        (
            "y: maskLevel / [] / #>>=(k):#mask(2):#mask(0)",
            "νz. y: return z / [] / #>>=(k):#mask(2):#mask(0) | z = 2",
        ),
    ],
    "pushOperand": [
        ("y: tryTakeMVar x / [] / #>>=(k)", "y: x / [] / #tryTake:#>>=(k)"),
        ("y: tryPutMVar x a", "y: x / [] / #tryPut(a)"),
        ("y: tryReadMVar x", "y: x / [] / #tryRead"),
        ("y: throwTo t e", "y: t / [] / #throwTo(e)"),
    ],
    "tryTakeMVar": [
        ("y: x / [] / #tryTake | x m a", "νz. y: return z | z = Just a | x m −"),
        ("y: x / [] / #tryTake | x m −", "νz. y: return z | z = Nothing | x m −"),
    ],
    "tryPutMVar": [
        ("y: x / [] / #tryPut(a) | x m −", "νz. y: return z | z = True | x m a"),
        ("y: x / [] / #tryPut(a) | x m b", "νz. y: return z | z = False | x m b"),
    ],
    "tryReadMVar": [
        ("y: x / [] / #tryRead | x m a", "νz. y: return z | z = Just a | x m a"),
        ("y: x / [] / #tryRead | x m −", "νz. y: return z | z = Nothing | x m −"),
    ],
    "pushSame": [("y: sameMVar a b / #seq(c)", "y: a / #left(b):#seq(c)")],
    "nextSame": [("y: x / #left(b) | x m −", "y: b / #right(x) | x m −")],
    "takeSame": [
        ("y: x / #right(x):#seq(c) | x m −", "y: True / #seq(c) | x m −"),
        ("y: z / #right(x) | x m a | z m a", "y: False | x m a | z m a"),
    ],
    "atomically": [
        (
            "y: atomically p / [] / #>>=(k) | p = takeMVar x | x m a",
            "y: return a / [] / #>>=(k) | p = takeMVar x | x m −",
        ),
        (
            "y: atomically p | p = q >>= f | q = takeMVar x | f = λv. throw v | x m a",
            "y: throw a | p = q >>= f | q = takeMVar x | f = λv. throw v | x m a",
        ),
    ],
    "forkIO": [
        (
            "y: forkIO a / [] / #catch(h)",
            "νt z. y: return t / [] / #catch(h) | z: a / [] / #id(t) | t id z",
        ),
        (
            "y: forkIO a / [] / #mask(2)",
            "νt z. y: return t / [] / #mask(2) | z: a / [] / #mask(2):#id(t) | t id z",
        ),
    ],
    "myThreadId": [
        ("y: myThreadId / [] / #id(t) | t id y", "y: return t / [] / #id(t) | t id y"),
        ("y: myThreadId / [] / #>>=(k)", "νt. y: return t / [] / #>>=(k):#id(t) | t id y"),
    ],
    "throwTo": [
        ("y: t / [] / #throwTo(e) | t id −", "y: return () | t id −"),
        # The thunk keeps what it had come to, and nothing of the exception.
        (
            "y: t / [] / #throwTo(e) | t id z | z: f / #app(a):#heap(x) / #catch(h):#id(t)",
            "y: return () | t id z | z: h e / [] / #mask(1):#id(t) | x = ⟨f, #app(a)⟩",
        ),
        (
            "y: t / [] / #throwTo(e) | t id z | z: catch a h / [] / #id(t)",
            "y: return () | t id − | z = throw e",
        ),
        ("y: t / [] / #throwTo(e):#mask(2):#id(t) | t id y", "y = throw e | t id −"),
    ],
}

DOES_NOT_FIRE = {
    "failOp": ["y: x / #op(div, 1, [])"],
    "unwind": ["main: throw e"],
    "resume": ["y: a | x = ⟨f, #app(a)⟩"],
    "pushCatch": ["y: catch x h / #app(z)"],
    "pushMask": ["y: masked x / #app(z)"],
    "popGuard": ["y: x / [] / #catch(h)", "y: return x / #app(z) / #mask(1)"],
    "maskLevel": ["y: maskLevel / #app(z)"],
    "pushOperand": ["y: throwTo t e / #app(z)"],
    "tryTakeMVar": ["y: x / [] / #tryTake", "y: x / #app(z) / #tryTake | x m a"],
    "tryPutMVar": ["y: x / [] / #tryPut(a)", "y: x / #app(z) / #tryPut(a) | x m −"],
    "tryReadMVar": ["y: x / [] / #tryRead", "y: x / #app(z) / #tryRead | x m a"],
    "pushSame": ["y: λv. sameMVar v v"],
    "nextSame": ["y: x / #left(b)"],
    "takeSame": ["y: z / #right(x) | x m a"],
    "atomically": [
        "y: atomically p | p = takeMVar x | x m −",
        "y: atomically p / #app(z) | p = return ()",
        "y: atomically p | z: return () / #heap(p)",
        'y: atomically p | p = putStr s | s = ""',
        "y: atomically p | p = forkIO a",
        "y: atomically p | p = myThreadId",
        "y: atomically p | p = throwTo t e | t id −",
    ],
    "forkIO": ["y: forkIO a / #app(z)"],
    "myThreadId": ["y: myThreadId / #app(z)"],
    "throwTo": ["y: t / [] / #throwTo(e)", "y: t / #app(z) / #throwTo(e) | t id −"],
}


def steps(before):
    """Of main if there is no y."""
    state = read_state(before)
    return successors(CIOM1, state, ["y" if "y" in state.components else "main"])


def test_every_rule_is_tested_both_ways():
    assert list(FIRES) == list(DOES_NOT_FIRE)
    assert list(FIRES) == [rule for rule in CIOM1.rules if rule not in CIOM1.rules.unextended()]


@pytest.mark.parametrize(("rule", "case"), cases(FIRES))
def test_a_rule_fires(rule, case):
    [(taken, after, output)] = steps(case[0])
    assert (taken, output) == (rule, "")
    assert congruent(after, read_state(case[1])), show_state(after.components)


@pytest.mark.parametrize(("rule", "before"), cases(DOES_NOT_FIRE))
def test_a_rule_does_not_fire(rule, before):
    assert steps(before) == []


@pytest.mark.parametrize(
    ("control", "top", "is_blocked"),
    [
        ("empty", "#take", True),
        ("empty", "#read", True),
        ("full", "#put(a)", True),
        ("other", "#throwTo(e)", True),
        ("atomically waits", "[]", True),
        ("full", "#take", False),
        ("empty", "#put(a)", False),
        ("empty", "#tryTake", False),
        ("w", "#take", False),
        ("ended", "#throwTo(e)", False),
        ("atomically takes", "[]", False),
        ('"a"', "#output", False),
        ("return a", "[]", False),
    ],
)
def test_under_a_mask_only_a_thread_that_is_blocked_now_is_hit(control, top, is_blocked):
    beside = "empty m − | full m a | waits = takeMVar empty | takes = takeMVar full"
    beside += " | ended id − | other id w | w: a / [] / #id(other) | t id z"
    targets = [f"z: {control} / [] / {top}:#mask({level}):#id(t)" for level in (0, 1, 2)]
    hit = [bool(steps(f"y: t / [] / #throwTo(e) | {z} | {beside}")) for z in targets]
    assert hit == [True, is_blocked, False]
