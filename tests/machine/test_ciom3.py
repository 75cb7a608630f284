"""Each rule of CIOM3, on a state that is loaded from CIOM1's notation and then read back."""

import gc

import pytest

from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.notation.reader import read_module
from chfcheck.languages.chf.program import ChfProgram
from machine.ciom3.compiler import Compiler, index, trim
from machine.ciom3.expressions import CASES
from machine.ciom3.rules import RULES
from machine.ciom3.state import Cell, Step, compiled
from machine.ciom3.stepping import take_step
from machine.notation import show_state
from machine.state import Thread
from tests.machine.states import cases, read_state
from translations.correspondence import alike
from translations.loading import Codes, Loader

# The state before, the state after, and any output. Main steps if it is there, or else `job`.
STEPS = {
    "call": [
        (r"main: f a b | f = \x. \y. y x | a = 1 | b = g", "main: g a | a = 1"),
        (r"main: f a | f = \x. \y. y x | a = 1", r"main: f / #app(a) | f = \x. \y. y x | a = 1"),
        ("main: f a b | f = g a | a = 1", "main: f / #app(a):#app(b) | f = g a | a = 1"),
    ],
    "pushApp": [(r"main: (\x. x) a | a = 1", r"main: \x. x / #app(a) | a = 1")],
    "takeApp": [
        (r"main: \x. \y. x / #app(a) | a = 1", r"main: \y. a | a = 1"),
        (r"main: \x. \y. y / #app(a) | a = 1", r"main: \y. y"),
        (r"main: \x. x / #app(a):#app(b) | a = 1", "main: a / #app(b) | a = 1"),
    ],
    "pushSeq": [
        ("main: seq a b | a = 1 + 1", "main: a / #seq(b) | a = 1 + 1"),
        ("main: seq a b | a = 1", "main: b"),
    ],
    "takeSeq": [("main: True / #seq(b)", "main: b")],
    "pushAlts": [
        (
            "main: case a of { True -> b; False -> c } | a = f b",
            "main: a / #case(True -> b; False -> c) | a = f b",
        ),
        ("main: case a < 2 of { True -> b; False -> c } | a = 1", "main: b"),
    ],
    "branch": [("main: Pair a b / #case(Pair x y -> y x) | a = 1", "main: b a | a = 1")],
    "mkBinds": [
        ("main: letrec x = f y, y = Cons x y in x", "main: x | x = f y | y = Cons x y"),
        ("main: letrec x = 1 in seq x b", "main: b"),
    ],
    "enter": [
        ("main: x | x = f a", "main: f a / #heap(x)"),
        ("main: x / #seq(x) | x = 1", "main: 1 / #seq(x) | x = 1"),
        ("main: x / #heap(y):#app(x) | x = f a", "main: f a / #heap(y):#app(y)"),
        ("main: x / #heap(y):#app(y)", "main: x / #app(x)"),
    ],
    "update": [("main: 1 / #heap(x):#seq(x)", "main: 1 / #seq(x) | x = 1")],
    "pushOp": [
        ("main: a + b | a = f b", "main: a / #op(+, [], b) | a = f b"),
        ("main: a + b * 3 | a = 1 | b = 2", "main: 7"),
    ],
    "nextOp": [("main: 1 / #op(+, [], b)", "main: b / #op(+, 1, [])")],
    "takeOp": [
        ("main: 2 / #op(-, 7, [])", "main: 5"),
        ("main: 0 / #op(div, 7, [])", 'main: throw x | x = Failure y | y = "divide by zero"'),
    ],
    "resume": [("main: ⟨a, #app(b)⟩ / #seq(c)", "main: a / #app(b):#seq(c)")],
    "pushBind": [("main: a >>= k", "main: a / [] / #>>=(k)")],
    "lunit": [
        ("main: return a / [] / #>>=(k)", "main: k / #app(a)"),
        (r"main: return a / [] / #>>=(k) | k = \x. f x x", "main: f a a"),
    ],
    "pushOperand": [("main: putMVar x y", "main: x / [] / #put(y)")],
    "newMVar": [("main: newMVar a", "main: return x | x m a")],
    "takeMVar": [("main: x / [] / #take:#>>=(x) | x m a", "main: return a / [] / #>>=(x) | x m -")],
    "putMVar": [
        ("main: x / [] / #put(a):#>>=(x) | x m -", "main: return () / [] / #>>=(x) | x m a")
    ],
    "readMVar": [("main: x / [] / #read:#>>=(x) | x m a", "main: return a / [] / #>>=(x) | x m a")],
    "tryTakeMVar": [
        (
            "main: x / [] / #tryTake:#>>=(x) | x m a",
            "main: return z / [] / #>>=(x) | z = Just a | x m -",
        ),
        ("main: x / [] / #tryTake | x m -", "main: return z | z = Nothing"),
    ],
    "tryPutMVar": [
        (
            "main: x / [] / #tryPut(a):#>>=(x) | x m -",
            "main: return z / [] / #>>=(x) | z = True | x m a",
        ),
        ("main: x / [] / #tryPut(a) | x m b", "main: return z | z = False"),
    ],
    "tryReadMVar": [("main: x / [] / #tryRead | x m a", "main: return z | z = Just a")],
    "putStr": [('main: "hi" / [] / #output', "main: return ()", "hi")],
    "fork": [("main: future a", "main: return z | z: a")],
    "unIO": [("job: return a | other: job | a = 1", "other: a | a = 1")],
    "atomically": [
        (
            "main: atomically a / [] / #>>=(x) | a = takeMVar x | x m b",
            "main: return b / [] / #>>=(x) | x m -",
        ),
        (
            "main: atomically a / [] / #>>=(x) | a = t >>= k | t = takeMVar x | x m b"
            r" | k = \v. throw v",
            "main: throw b / [] / #>>=(x) | x m b",
        ),
    ],
    "unwind": [
        (
            "main: throw e / #app(a):#heap(y) / #>>=(k):#catch(y)",
            "main: y / #app(e) / #mask(1) | y = ⟨throw e, #app(a)⟩",
        ),
        (
            "job: throw e / [] / #id(t) | t id job | other: f job t",
            "other: f job t | job = throw e | t id -",
        ),
    ],
    "pushCatch": [("main: catch a h", "main: a / [] / #catch(h)")],
    "popCatch": [("main: return a / [] / #catch(h)", "main: return a")],
    "pushMask": [("main: unmasked a / [] / #mask(1)", "main: a / [] / #mask(0)")],
    "popMask": [("main: return a / [] / #mask(1)", "main: return a")],
    "maskLevel": [("main: maskLevel / [] / #mask(2)", "main: return z / [] / #mask(2) | z = 2")],
    "forkIO": [
        (
            "main: forkIO a / [] / #mask(1)",
            "main: return t / [] / #mask(1) | z: a / [] / #mask(1):#id(t) | t id z",
        )
    ],
    "myThreadId": [
        ("main: myThreadId / [] / #>>=(k)", "main: return t / [] / #>>=(k):#id(t) | t id main")
    ],
    "popId": [("job: return t / [] / #id(t) | t id job", "job: return t | t id -")],
    "throwTo": [
        (
            "main: t / [] / #throwTo(e) | job: x / [] / #take:#mask(1):#catch(h):#id(t)"
            " | t id job | x m -",
            "main: return () | job: h / #app(e) / #mask(1):#id(t) | t id job",
        )
    ],
}

BLOCKED = [
    "main: x",
    "main: x / #heap(x)",
    "main: x | x = y | y = x",
    "main: x / [] / #take | x m -",
    "main: x / [] / #put(a) | x m b",
    "main: x / #seq(a) | x m b",
    "main: return a / #seq(a)",
    "main: throw e",
    "main: return a",
    "main: atomically a | a = takeMVar x | x m -",
    r"main: atomically a | a = t >>= k | t = takeMVar x | k = \v. t | x m b",
    'main: atomically a | a = putStr s | s = ""',
    "main: atomically a | a = f b | f = \\x. f x | b = 1",
    "main: t / [] / #throwTo(e) | job: f a / [] / #mask(1):#id(t) | t id job",
    "main: t / [] / #throwTo(e) | job: x / [] / #take:#mask(2):#id(t) | t id job | x m -",
]


def stepped(text):
    """The rule or None, the state after it, and the output."""
    before = read_state(text)
    store = Store(dict(before.components), Names(before.names()))
    loader = Loader(store, Codes(Compiler(CASES, throws=True)))
    s = Step(loader.running("main" if "main" in store.components else "job"))
    rule = compiled(s.thread.rule).__name__
    applies = take_step(s)
    store.apply(loader.changes(s.thread, s.hit, s.spawned))
    return applies and rule, store.components, s.output


def assert_alike(actual, text):
    expected = read_state(text).components
    threads = [
        [x for x, c in state.items() if isinstance(c, Thread)] for state in (actual, expected)
    ]
    assert alike(actual, expected, list(zip(*threads, strict=True))), show_state(actual)


@pytest.mark.parametrize(("rule", "case"), cases(STEPS))
def test_a_rule(rule, case):
    before, after, *output = case
    taken, state, printed = stepped(before)
    assert (taken, printed) == (rule, "".join(output))
    assert_alike(state, after)


def test_every_rule_is_tested_but_those_that_the_read_back_cannot_show():
    assert RULES.keys() - STEPS.keys() == {"lookUp", "close", "startThrow", "perform"}


@pytest.mark.parametrize("text", BLOCKED)
def test_a_thread_without_a_step_changes_nothing(text):
    taken, state, _ = stepped(text)
    assert not taken
    assert_alike(state, text)


def test_an_index_counts_from_the_innermost_binder():
    assert [index(x, ("y", "x", "y", "z")) for x in "xyz"] == [1, 0, 3]


def test_trimming_keeps_the_free_variables_in_their_order():
    term = read_state(r"main: \x. z x y").components["main"].control
    scope, cut = trim([term], ("y", "x", "y", "z"))
    assert (scope, cut((0, 1, 2, 3))) == (("y", "z"), (0, 3))


LOOPS = {
    "strict": r"letrec go = \n. seq n (go (n + 1)) in go 0",
    "through thunks": r"letrec id = \x. x, go = \n. seq n (id (go (n + 1))), r = go 0 in r >> r",
    "down a list": r"""letrec from = \n. seq n (Cons n (from (n + 1))),
        walk = \xs. case xs of { Nil -> return (); Cons y ys -> walk ys }
        in letrec xs = from 0, done = return () in walk xs >> done""",
    "unused argument": r"letrec k = \x y. y, go = \f. seq f (go (k f)) in go (\y. y)",
    "masked": r"letrec go = masked (newMVar () >>= \box. takeMVar box >> go) in go",
    "in a handler": r"letrec go = catch (div 1 0 `seq` go) (\e. unmasked go) in go",
    "forking": r"letrec go = newMVar () >>= \b. future (takeMVar b) >> putMVar b () >> go in go",
}


@pytest.mark.parametrize("name", LOOPS)
def test_a_loop_leaks_nothing(name):
    semantics = ChfProgram(read_module(LOOPS[name])).semantics("ciom3")
    run = semantics.run("round-robin", 0, plain=False)
    world = run.world

    def cells_after(steps):
        while world.steps < steps:
            run.turn()
        gc.collect()
        return sum(type(item) is Cell for item in gc.get_objects())

    early = cells_after(20_000)
    assert cells_after(100_000) < early + 50
