"""Each rule of Fig. 1c and of the extensions, before and after. Every successor is listed."""

import pytest

from calculus.congruence import congruent
from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.notation.printer import show_process
from calculus.notation.reader import read_process
from calculus.reduction import CHF, RULES


def assert_steps(before, *expected):
    """Each expected step is a rule, the process after it, and the output if there is any."""
    actual = [(s.rule, p, s.effect.output) for s, p in CHF.reducts(read_process(before))]
    report = [(rule, show_process(p), output) for rule, p, output in actual]
    assert len(actual) == len(expected), report
    for (rule, p, output), (name, after, *text) in zip(actual, expected, strict=True):
        assert (rule, output) == (name, "".join(text)), report
        assert congruent(p, read_process(after)), report


FIRES = {
    "lunit": [
        ("y ⇐ return a >>= f", "y ⇐ f a"),
        ("y ⇐ return (g a) >>= f >>= k", "y ⇐ f (g a) >>= k"),
        ("main ⇐ return a >>= f", "main ⇐ f a"),
    ],
    "tmvar": [
        ("y ⇐ takeMVar x | x m f a | z m b", "y ⇐ return (f a) | x m − | z m b"),
        ("y ⇐ takeMVar x >>= f >>= k | x m ()", "y ⇐ return () >>= f >>= k | x m −"),
    ],
    "pmvar": [
        ("y ⇐ putMVar x (f a) | x m − | z m −", "y ⇐ return () | x m f a | z m −"),
        ("y ⇐ putMVar x a >>= k | x m −", "y ⇐ return () >>= k | x m a"),
    ],
    "nmvar": [
        ("y ⇐ newMVar (f a) >>= k", "νx.(y ⇐ return x >>= k | x m f a)"),
        ("y ⇐ newMVar x >>= λx.x | x m −", "νz.(y ⇐ return z >>= λx.x | z m x | x m −)"),
    ],
    "fork": [
        ("main ⇐ future (f a) >>= k", "νz.(main ⇐ return z >>= k | z ⇐ f a)"),
        ("y ⇐ future z >>= λz.z", "νt.(y ⇐ return t >>= λz.z | t ⇐ z)"),
    ],
    "unIO": [("y ⇐ return (f a)", "y = f a")],
    "cp": [
        ("y ⇐ x a x | x = λz.z", "y ⇐ (λz.z) a x | x = λz.z"),
        ("y ⇐ x | x = z", "y ⇐ z | x = z"),
        ("y ⇐ takeMVar x | x = z | z m a", "y ⇐ takeMVar z | x = z | z m a"),
    ],
    "cpcx": [
        (
            "y ⇐ seq x x | x = Cons (f a) b",
            "νu v.(y ⇐ seq (Cons u v) x | x = Cons u v | u = f a | v = b)",
        ),
        ("y ⇐ seq x a | x = True", "y ⇐ seq True a | x = True"),
        ("y ⇐ x >>= k | x = return (f a)", "νu.(y ⇐ return u >>= k | x = return u | u = f a)"),
        ("y ⇐ x | x = a >>= b", "νu v.(y ⇐ u >>= v | x = u >>= v | u = a | v = b)"),
        ("y ⇐ seq x a | x = 1", "y ⇐ seq 1 a | x = 1"),
    ],
    "mkbinds": [
        ("y ⇐ (letrec a = f b, b = a in b) c", "νa b.(y ⇐ b c | a = f b | b = a)"),
        ("y ⇐ (letrec a = g a in a) a | a = 1", "νb.(y ⇐ b a | b = g b | a = 1)"),
    ],
    "lbeta": [
        ("y ⇐ (λx.f x x) (g a) b", "νx.(y ⇐ f x x b | x = g a)"),
        ("y ⇐ (λx.λa.x) (x a)", "νz.(y ⇐ λa.z | z = x a)"),
    ],
    "case": [
        (
            "y ⇐ case Cons (f a) b of (Nil → c) (Cons u v → g v u)",
            "νu v.(y ⇐ g v u | u = f a | v = b)",
        ),
        ("y ⇐ case Pair v u of (Pair u v → u v)", "νa b.(y ⇐ a b | a = v | b = u)"),
        ("y ⇐ if True then a else b", "y ⇐ a"),
        ("y ⇐ if False then a else b", "y ⇐ b"),
    ],
    "seq": [
        ("y ⇐ seq (λx.x) (f a)", "y ⇐ f a"),
        ("y ⇐ seq (Just (f a)) b >>= k", "y ⇐ b >>= k"),
        ("y ⇐ seq 1 b", "y ⇐ b"),
    ],
    "rmvar": [("y ⇐ readMVar x >>= k | x m f a", "νz.(y ⇐ return z >>= k | x m z | z = f a)")],
    "putstr": [('y ⇐ putStr "hi" >>= k', "y ⇐ return () >>= k", "hi")],
    "op": [
        ("y ⇐ seq (5 - 3) a", "y ⇐ seq 2 a"),
        ("y ⇐ seq (1 < 2) a", "y ⇐ seq True a"),
        ("y ⇐ seq (div (-7) 2) a", "y ⇐ seq (-4) a"),
    ],
}

# Nothing steps in any of these.
DOES_NOT_FIRE = {
    "lunit": ["y ⇐ a >>= f", "y ⇐ seq (return a >>= f) b", "y ⇐ x a | x = g (return a >>= f)"],
    "tmvar": ["y ⇐ takeMVar x | x m − | z m a", "y ⇐ a >> takeMVar x | x m b"],
    "pmvar": ["y ⇐ putMVar x a | x m b | z m −", "y ⇐ putMVar x a"],
    "nmvar": ["y ⇐ seq (newMVar a) b", "y = newMVar a"],
    "fork": ["y ⇐ seq (future a) b", "y = future a"],
    "unIO": ["main ⇐ return a", "y ⇐ seq (return a) b"],
    "cp": ["y ⇐ f x | x = λz.z", "y ⇐ x a | x = f b", "y ⇐ x a | x m λz.z"],
    "cpcx": ["y ⇐ f x | x = Just a", "y ⇐ seq x a | x m Just a"],
    "mkbinds": ["y ⇐ f (letrec a = b in a)", "x = letrec a = b in a"],
    "lbeta": ["y ⇐ f ((λx.x) a)", "y ⇐ λz.(λx.x) a", "x = (λx.x) a"],
    "case": ["y ⇐ if x then a else b", "y ⇐ f (if True then a else b)"],
    "seq": ["y ⇐ seq x a", "y ⇐ seq (return a) b", "y ⇐ seq x a | x m b"],
    "rmvar": ["y ⇐ readMVar x | x m −"],
    "putstr": ["y ⇐ putStr s", 'y ⇐ seq (putStr "hi") a'],
    "op": ["y ⇐ seq (1 + x) a"],
}


def test_every_rule_is_tested_both_ways():
    assert list(FIRES) == list(DOES_NOT_FIRE) == list(RULES.unextended())


@pytest.mark.parametrize(("rule", "case"), [(r, c) for r, cases in FIRES.items() for c in cases])
def test_a_rule_fires(rule, case):
    before, *after = case
    assert_steps(before, (rule, *after))


@pytest.mark.parametrize("before", [text for texts in DOES_NOT_FIRE.values() for text in texts])
def test_a_rule_does_not_fire(before):
    assert_steps(before)


REDEX = "(seq () r)"


@pytest.mark.parametrize(
    "context",
    [
        "y ⇐ []",
        "y ⇐ [] >>= f >>= g",
        "y ⇐ [] a b",
        "y ⇐ case [] of (() → a)",
        "y ⇐ seq [] a",
        "y ⇐ takeMVar []",
        "y ⇐ putMVar [] a",
        "y ⇐ readMVar []",
        "y ⇐ putStr []",
        "y ⇐ [] + (2 + 3)",
        "y ⇐ 1 + []",
        "y ⇐ putMVar (seq (if [] a then b else c) d) e >>= f",
        "y ⇐ x | x = []",
        "y ⇐ takeMVar x3 >>= k | x3 = x2 a | x2 = seq x1 b | x1 = [] c",
    ],
)
def test_these_are_reduction_contexts(context):
    assert_steps(context.replace("[]", REDEX), ("seq", context.replace("[]", "r")))


@pytest.mark.parametrize(
    "context",
    [
        "y ⇐ f []",
        "y ⇐ λx.[]",
        "y ⇐ Just []",
        "y ⇐ seq a []",
        "y ⇐ case a of (() → [])",
        "y ⇐ a >>= []",
        "y ⇐ putMVar a []",
        "y ⇐ a + []",
        "y ⇐ seq (takeMVar []) a",
        "y ⇐ seq ([] >>= k) a",
        "y ⇐ takeMVar (takeMVar [])",
        "y ⇐ takeMVar ([] >>= k)",
        "y ⇐ f x | x = []",
        "y ⇐ seq x a | x m []",
    ],
)
def test_these_are_not(context):
    assert_steps(context.replace("[]", REDEX))


@pytest.mark.parametrize(
    ("before", "rule", "after"),
    [
        ("y ⇐ x | x = f a | f = λz.z", "cp", "y ⇐ x | x = (λz.z) a | f = λz.z"),
        ("y ⇐ x | x = seq b a | b = True", "cpcx", "y ⇐ x | x = seq True a | b = True"),
        ("y ⇐ x | x = (λz.z) a", "lbeta", "νz.(y ⇐ x | x = z | z = a)"),
        ("y ⇐ x | x = letrec z = a in z", "mkbinds", "νz.(y ⇐ x | x = z | z = a)"),
        # E1 = [] is no L̂, so the copy goes into the thread and not into x.
        ("y ⇐ x a | x = f | f = λz.z", "cp", "y ⇐ f a | x = f | f = λz.z"),
        # Nor does a chain pass through x = z.
        ("y ⇐ x | x = z | z = seq () a", "cp", "y ⇐ z | x = z | z = seq () a"),
        # An action is copied into the thread, never run in its binding.
        (
            "y ⇐ x | x = takeMVar w | w m a",
            "cpcx",
            "νu.(y ⇐ takeMVar u | x = takeMVar u | u = w | w m a)",
        ),
        ("y ⇐ x | x = x", "cp", "y ⇐ x | x = x"),
        ("y ⇐ x | x = z | z = x", "cp", "y ⇐ z | x = z | z = x"),
    ],
)
def test_a_step_is_found_along_a_chain_of_bindings(before, rule, after):
    assert_steps(before, (rule, after))


@pytest.mark.parametrize(
    "before",
    [
        "y ⇐ x | x = seq x a",
        "y ⇐ x | x = z a | z = w b | w = z c",
        "y ⇐ seq y a",
        "y ⇐ seq z a | z ⇐ seq y b",
    ],
)
def test_a_black_hole_is_stuck(before):
    assert_steps(before)


def test_any_thread_may_step():
    assert_steps(
        "a ⇐ takeMVar x | b ⇐ takeMVar x | c ⇐ putMVar x () | x m ()",
        ("tmvar", "a ⇐ return () | b ⇐ takeMVar x | c ⇐ putMVar x () | x m −"),
        ("tmvar", "a ⇐ takeMVar x | b ⇐ return () | c ⇐ putMVar x () | x m −"),
    )


def test_two_threads_may_reduce_one_binding():
    step = ("seq", "a ⇐ x | b ⇐ x | x = r")
    assert_steps("a ⇐ x | b ⇐ x | x = seq () r", step, step)


def test_a_future_is_waited_for_until_it_is_a_binding():
    assert_steps("main ⇐ seq z a | z ⇐ return ()", ("unIO", "main ⇐ seq z a | z = ()"))


def test_reduction_goes_under_a_restriction():
    assert_steps("νx.(y ⇐ takeMVar x | x m a)", ("tmvar", "νx.(y ⇐ return a | x m −)"))


def test_unIO_leaves_main_alone_even_where_success_does_not_stop_the_run():
    store = Store(dict(read_process("main ⇐ return a").components), Names())
    assert CHF.stepper(store)("main") == []


def test_a_successful_process_does_not_step():
    assert_steps("main ⇐ return (seq () a) | y ⇐ newMVar a")


@pytest.mark.parametrize(
    ("action", "rule", "after"),
    [
        ("return [] >>= k", "lunit", "y ⇐ k []"),
        ("newMVar []", "nmvar", "νx.(y ⇐ return x | x m [])"),
        ("future []", "fork", "νz.(y ⇐ return z | z ⇐ [])"),
    ],
)
def test_actions_do_not_evaluate_what_they_are_given(action, rule, after):
    assert_steps(f"y ⇐ {action}".replace("[]", REDEX), (rule, after.replace("[]", REDEX)))
