from itertools import count, islice

import pytest

from chfcheck.checks.equivalence.search import Settings, experiments
from chfcheck.checks.equivalence.signature import Signature
from chfcheck.checks.equivalence.verdicts import Failure
from tests.chfcheck.checks.equivalence.helpers import pair, search

BOTTOM = "(letrec b = b in b)"


@pytest.mark.parametrize(
    ("left", "right"),
    [
        pytest.param("h (takeMVar a)", "h (readMVar a)", id="an open type must be an action"),
        pytest.param(
            "f (Just (Just (Just (Just 1))))", "f (Just (Just (Just (Just 2))))", id="deep"
        ),
        pytest.param(r"f (\x. g x)", "f g", id="an argument that is only forced"),
        pytest.param("p >> seq c q", "seq c (p >> q)", id="an effect before it is stuck"),
        pytest.param("if x == 12345 then 0 else x", "x", id="a literal of the fragment"),
        pytest.param("(x + y) + z + 0.0", "x + (y + z) + 0.0", id="rounding"),
        pytest.param(r"f (\x. Pair x x)", r"f (\x. seq x (Pair x x))", id="third order"),
        pytest.param("seq x (putMVar a ()) >> y", "putMVar a () >> seq x y", id="waiting"),
        pytest.param(
            "putMVar a 1 >> putMVar a 2", "putMVar a 1 >> putMVar a 3", id="a most general client"
        ),
        pytest.param(
            "letrec l = putMVar a () >> l in l", f"putMVar a () >> {BOTTOM}", id="endless"
        ),
        pytest.param("main <== f 10", "main <== f 11", id="a call from their own main"),
        pytest.param(
            r"newMVar 0 >>= \a. f (takeMVar a >> putMVar a 1) >> readMVar a >>= \x."
            r" readMVar a >>= \y. return (x == y)",
            "f (return ()) >> return True",
            id="a callback that is forked",
        ),
    ],
)
def test_tells_apart(left, right, first_witness):
    assert search(left, right).status == "told-apart"


def test_only_should_convergence_sees_a_race_that_may_be_lost():
    racing = r"newMVar () >>= \t. future (takeMVar t) >> takeMVar t"
    witness = search(racing, "return ()").witness
    assert witness.verdicts["chf"].failures == [Failure("should", left_converges=False)]


@pytest.mark.parametrize(
    ("left", "right", "context"),
    [
        (r"\x. f x", "f", ["main <== seq _ (return ())", "f = letrec bot = bot in bot"]),
        (r"takeMVar a >>= \x. putMVar a x", "return ()", ["main <== _", "a m -"]),
        ("a m True", "a m -", ["_", "main <== takeMVar a"]),
    ],
)
def test_a_witness_is_shrunk_to_what_matters(left, right, context):
    assert search(left, right).witness.context.show("_").split("\n| ") == context


def test_the_result_of_main_is_no_observation():
    result = search("main <== return True", "main <== return False")
    assert (result.status, result.stopped) == ("not-found", "exhausted")


def test_an_undecided_program_tells_nothing():
    result = search(r"letrec up = \n. seq n (up (n + 1)) in seq (up 0) ()", "()", count=2)
    assert (result.status, result.witness, result.undecided) == ("unknown", None, result.tried)


def test_contexts_keep_to_the_size_asked_for():
    result = search("f x", "f x", max_size=2)
    assert (result.largest, result.stopped) == (2, "exhausted")


@pytest.mark.parametrize(
    "fragment",
    [
        r"act >>= \x. f x (g y)",
        r"\k. seq (k (takeMVar a)) (k (return x))",
        r"h (\p. takeMVar p >>= \inner. putMVar inner (c == 'x'))",
        "data C = C Double (MVar C) | D (String -> IO C); Pair (C 1.0 next) (D f)",
        "data N a = Z a | S (N (Pair a a)); S n",
        "nu t. (t <== f r >> putMVar box it | r = Cons t v)",
        "main <== f (takeMVar a) >>= g | b m a",
    ],
)
def test_every_context_closes_the_fragments_and_is_well_typed(fragment):
    both, work = pair(fragment, fragment), count(step=500)
    for experiment, _, _ in islice(experiments(Signature(both), Settings(), work.__next__), 70):
        assert experiment.quiet().is_legal(both)
