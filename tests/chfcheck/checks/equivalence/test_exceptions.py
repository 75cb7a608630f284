"""Contexts throw, catch and kill only if a fragment does, or on request."""

from itertools import count, islice

import pytest

from calculus.terms import is_basic
from chfcheck.checks.equivalence.search import Settings, experiments
from chfcheck.checks.equivalence.signature import Signature
from tests.chfcheck.checks.equivalence.helpers import pair, search
from tests.commands import chfcheck

pytestmark = pytest.mark.usefixtures("first_witness")

PRIVATE_LOCK = r"newMVar () >>= \l. return (takeMVar l >> putMVar l ())", "return (return ())"


def report(*arguments):
    return chfcheck("equiv", "-e", *arguments, "--format", "json").json


def probes(left, right):
    made = experiments(Signature(pair(left, right)), Settings(), count().__next__)
    return [experiment for experiment, _, _ in islice(made, 150)]


@pytest.mark.parametrize(
    ("fragments", "word"),
    [
        (('error "a"', "letrec x = x in x"), "catch"),
        (('error "a"', 'error "b"'), "catch"),
        (PRIVATE_LOCK, "throwTo"),
    ],
)
def test_a_law_of_chf_fails_on_request(fragments, word):
    assert report(*fragments, "--count", 10)["status"] == "not-found"
    found = report(*fragments, "--exceptions", "always")
    assert found["status"] == "told-apart"
    assert word in found["context"]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("catch a h", "a"),
        ("masked (takeMVar a >>= putMVar a)", "takeMVar a >>= putMVar a"),
        ('throwTo t (Failure "a")', 'throwTo t (Failure "b")'),
    ],
)
def test_a_fragment_that_uses_exceptions_meets_contexts_that_do(left, right):
    assert search(left, right).status == "told-apart"


def test_a_handler_that_throws_again_is_not_told_from_none():
    assert search("catch a throw", "a", count=25).status == "not-found"


def test_no_context_for_plain_fragments_uses_them():
    assert all(is_basic(e.quiet().components.values()) for e in probes("f x >> a", "a"))


@pytest.mark.parametrize("own", ["", "data Exception = Failure String | Peer ThreadId\n"])
def test_contexts_that_use_them_are_well_typed(own):
    fragments = own + "catch (f t) h >> throwTo t e", "return ()"
    contexts = [experiment.quiet() for experiment in probes(*fragments)]
    typed = pair(*fragments)
    assert [context.show("[]") for context in contexts if not context.is_legal(typed)] == []


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        (["masked >> masked", "masked"], {"masked": "IO a"}),
        (["throw x", "x"], {"x": "Exception"}),
        (["throw x", "x", "--exceptions", "never"], {"throw": "a -> a", "x": "a"}),
    ],
)
def test_a_name_is_a_free_variable_where_it_must_be(arguments, names):
    assert report(*arguments, "--count", 1)["names"] == names


def test_a_request_that_the_declarations_rule_out_is_refused():
    result = chfcheck("equiv", "-e", "data Exception = E\nE", "E", "--exceptions", "always")
    assert result.code == 2
    assert "no context can use exceptions here" in result.err
