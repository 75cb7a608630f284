"""The rules for exceptions, masks and transactions, before and after. Only y's steps count."""

import pytest

from calculus.congruence import congruent
from calculus.notation.printer import show_process
from calculus.reduction import CHF, RULES
from tests.calculus import test_rules
from tests.calculus.runtime import read_running
from tests.machine.states import cases

FIRES = {
    "fail": [
        ('y ⇐ error "no"', 'νx w.(y ⇐ throw x | x = Failure w | w = "no")'),
        (
            "y ⇐ seq n a | n = div 1 0",
            'νx w.(y ⇐ seq n a | n = throw x | x = Failure w | w = "divide by zero")',
        ),
    ],
    "throw": [
        ("y ⇐ catching (throw e >>= k) h >>= l", "y ⇐ masking (h e) 1 >>= l"),
        ("y ⇐ catching (catching (throw e) g) h", "y ⇐ catching (masking (g e) 1) h"),
        ("y ⇐ catching (masking (throw e) 2) h", "y ⇐ masking (h e) 1"),
        ("y ⇐ masking (catching (throw e) h >>= k) 2", "y ⇐ masking (masking (h e) 2 >>= k) 2"),
        # The thunk stays as it is, and so throws again.
        ("y ⇐ catching (putStr x) h | x = throw e ++ s", "y ⇐ masking (h e) 1 | x = throw e ++ s"),
        ("y ⇐ throw (f a) >>= k", "y = throw (f a)"),
        ("y ⇐ running (throw e) t | t id y", "y = throw e | t id −"),
        ("y ⇐ seq z a | z = throw e", "y = throw e | z = throw e"),
        ("main ⇐ masking (throw e) 1 >>= k", "main ⇐ throw e"),
    ],
    "catch": [("y ⇐ catch (f a) h >>= k", "y ⇐ catching (f a) h >>= k")],
    "mask": [
        ("y ⇐ unmasked a >>= k", "y ⇐ masking a 0 >>= k"),
        ("y ⇐ masked a", "y ⇐ masking a 1"),
        ("y ⇐ uninterruptible a", "y ⇐ masking a 2"),
        ("y ⇐ masking (unmasked a) 1", "y ⇐ masking a 0"),
        ("y ⇐ masking (masking (unmasked a) 1) 0", "y ⇐ masking a 0"),
        # Between the two `leave`s the thread can be hit, so the outer one has to stay.
        ("y ⇐ masking (masked a) 0", "y ⇐ masking (masking a 1) 0"),
    ],
    "leave": [
        ("y ⇐ catching (return (throw e)) h >>= k", "y ⇐ return (throw e) >>= k"),
        ("y ⇐ masking (return a) 1", "y ⇐ return a"),
        ("y ⇐ running (return a) t | t id y", "y ⇐ return a | t id −"),
    ],
    "level": [
        ("y ⇐ maskLevel", "νz.(y ⇐ return z | z = 0)"),
        (
            "y ⇐ masking (masking (maskLevel >>= k) 2) 0",
            "νz.(y ⇐ masking (masking (return z >>= k) 2) 0 | z = 2)",
        ),
    ],
    "forkio": [
        (
            "y ⇐ catching (forkIO a) h",
            "νt z.(y ⇐ catching (return t) h | z ⇐ running a t | t id z)",
        ),
        (
            "y ⇐ masking (forkIO a) 2",
            "νt z.(y ⇐ masking (return t) 2 | z ⇐ running (masking a 2) t | t id z)",
        ),
    ],
    "myid": [
        ("y ⇐ running (myThreadId >>= k) t | t id y", "y ⇐ running (return t >>= k) t | t id y"),
        ("y ⇐ myThreadId >>= k", "νt.(y ⇐ running (return t >>= k) t | t id y)"),
    ],
    "throwto": [
        ("y ⇐ throwTo t e | t id −", "y ⇐ return () | t id −"),
        (
            "y ⇐ throwTo t e | t id z | z ⇐ running (catching (seq x a) h) t | x = f b",
            "y ⇐ return () | t id z | z ⇐ running (masking (h e) 1) t | x = f b",
        ),
        (
            "y ⇐ throwTo t e | t id z | z ⇐ running (catching (return a) h) t",
            "y ⇐ return () | t id z | z ⇐ running (masking (h e) 1) t",
        ),
        (
            "y ⇐ throwTo t e | t id z | z ⇐ running (catch a h) t",
            "y ⇐ return () | t id − | z = throw e",
        ),
        (
            "y ⇐ throwTo t e | t id main | main ⇐ running (return a) t",
            "y ⇐ return () | t id − | main ⇐ throw e",
        ),
        ("y ⇐ running (masking (throwTo t e) 2) t | t id y", "y = throw e | t id −"),
    ],
    "trytake": [
        ("y ⇐ tryTakeMVar x | x m f a", "νz.(y ⇐ return z | z = Just (f a) | x m −)"),
        ("y ⇐ tryTakeMVar x | x m −", "νz.(y ⇐ return z | z = Nothing | x m −)"),
    ],
    "tryput": [
        ("y ⇐ tryPutMVar x (f a) | x m −", "νz.(y ⇐ return z | z = True | x m f a)"),
        ("y ⇐ tryPutMVar x a | x m b", "νz.(y ⇐ return z | z = False | x m b)"),
    ],
    "tryread": [
        ("y ⇐ tryReadMVar x | x m f a", "νw z.(y ⇐ return z | z = Just w | x m w | w = f a)"),
        ("y ⇐ tryReadMVar x | x m a", "νz.(y ⇐ return z | z = Just a | x m a)"),
        ("y ⇐ tryReadMVar x | x m −", "νz.(y ⇐ return z | z = Nothing | x m −)"),
    ],
    "same": [
        ("y ⇐ seq (sameMVar x x) a | x m −", "y ⇐ seq True a | x m −"),
        ("y ⇐ seq (sameMVar x z) a | x m b | z m b", "y ⇐ seq False a | x m b | z m b"),
    ],
    "atomic": [
        (
            "y ⇐ atomically (takeMVar x >>= λv. putMVar z v) >>= k | x m a | z m −",
            "νv.(y ⇐ return () >>= k | x m − | z m v | v = a)",
        ),
        (
            "y ⇐ atomically (putMVar x a >>= λv. throw e) >>= k | x m −",
            "νv.(y ⇐ throw e >>= k | x m − | v = ())",
        ),
        # A handler alone undoes nothing, and a transaction inside it does.
        (
            "y ⇐ atomically (catch (takeMVar x >>= throw e) (λv. return b)) | x m a",
            "νv.(y ⇐ return b | x m − | v = e)",
        ),
        (
            "y ⇐ atomically (catch (atomically (takeMVar x >>= throw e)) (λv. return b)) | x m a",
            "νv.(y ⇐ return b | x m a | v = e)",
        ),
    ],
}

DOES_NOT_FIRE = {
    "fail": ["y ⇐ seq (div x 0) a", 'y ⇐ f (error "no")'],
    "throw": ["main ⇐ throw e", "y ⇐ f (throw e)", "y ⇐ catching a (throw e)"],
    "catch": ["y ⇐ seq (catch a h) b"],
    "mask": ["y ⇐ seq (masked a) b"],
    "leave": ["y ⇐ catching a h", "y ⇐ running a t | t id y"],
    "level": ["y ⇐ seq maskLevel a"],
    "forkio": ["y ⇐ seq (forkIO a) b"],
    "myid": ["y ⇐ seq myThreadId a"],
    "throwto": ["y ⇐ throwTo t e", "y ⇐ throwTo z e | z ⇐ a"],
    "trytake": ["y ⇐ tryTakeMVar x"],
    "tryput": ["y ⇐ tryPutMVar x a"],
    "tryread": ["y ⇐ tryReadMVar x"],
    "same": ["y ⇐ seq (sameMVar x x) a", "y ⇐ seq (sameMVar x z) a | x m b"],
    "atomic": [
        "y ⇐ atomically (takeMVar x >> takeMVar x) | x m a",
        "y ⇐ atomically (catch (atomically (takeMVar x)) h) | x m −",
        "y ⇐ atomically (seq z (return a)) | z ⇐ return ()",
        'y ⇐ atomically (putStr "a")',
        'y ⇐ atomically (putStr "")',
        "y ⇐ atomically (future a)",
        "y ⇐ atomically (forkIO a)",
        "y ⇐ atomically myThreadId",
        "y ⇐ atomically (throwTo t e) | t id −",
    ],
}


def steps(before):
    """Of main if there is no y."""
    process = read_running(before)
    thread = "y" if "y" in process.components else "main"
    return [(step.rule, p) for step, p in CHF.reducts(process) if step.at.thread == thread]


def test_every_rule_is_tested_both_ways():
    assert list(FIRES) == list(DOES_NOT_FIRE)
    assert [*test_rules.FIRES, *FIRES] == list(RULES)


@pytest.mark.parametrize(("rule", "case"), cases(FIRES))
def test_a_rule_fires(rule, case):
    [(taken, after)] = steps(case[0])
    assert taken == rule
    assert congruent(after, read_running(case[1])), show_process(after)


@pytest.mark.parametrize(("rule", "before"), cases(DOES_NOT_FIRE))
def test_a_rule_does_not_fire(rule, before):
    assert steps(before) == []


@pytest.mark.parametrize(
    ("action", "is_blocked"),
    [
        ("takeMVar empty", True),
        ("readMVar empty", True),
        ("putMVar full a", True),
        ("throwTo other e", True),
        ("atomically (takeMVar full >> takeMVar empty)", True),
        ("atomically (atomically (takeMVar empty))", True),
        ("takeMVar full", False),
        ("putMVar empty a", False),
        ("tryTakeMVar empty", False),
        ("takeMVar (seq () empty)", False),
        ("throwTo ended e", False),
        ("atomically (takeMVar full)", False),
        ("atomically (letrec l = return () >> l in l)", False),
        ('putStr "a"', False),
        ("seq w a", False),
        ("return a", False),
    ],
)
def test_under_a_mask_only_a_thread_that_is_blocked_now_is_hit(action, is_blocked):
    beside = "empty m − | full m a | ended id − | other id w | w ⇐ running a other | t id z"
    hit = [
        bool(steps(f"y ⇐ throwTo t e | z ⇐ running (masking ({action}) {level}) t | {beside}"))
        for level in (0, 1, 2)
    ]
    assert hit == [True, is_blocked, False]
