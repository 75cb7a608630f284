"""The lemma checks at single states: each must accept the paper's cases, and be able to fail."""

import pytest

from calculus import Binding, Effect, MVar, Var
from calculus.machinery.names import Names
from calculus.notation.reader import read_process
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from machine import RULES
from tests.machine.states import read_state
from translations import lemmas
from translations.matching import COUNTERPARTS, SILENT, Pair, leads_to


def pair(text, variant=STANDARD):
    state = read_state(text)
    return Pair(variant.sides, state.components, Names(state.names()))


def lemma_4_5(at):
    return [lemmas.machine_step_is_matched(at, move, after) for move, after in at.transitions]


def lemma_4_7(at):
    return [lemmas.calculus_step_is_matched(at, r) for x in at.threads for r in at.reductions(x)]


def test_every_rule_is_silent_or_has_a_counterpart():
    assert sorted([*SILENT, *COUNTERPARTS]) == sorted(STANDARD.machine)
    assert {rule for rules in COUNTERPARTS.values() for rule in rules} == set(STANDARD.calculus)


@pytest.mark.parametrize(
    ("state", "rule", "counterpart"),
    [
        (r"main: \x. return x / #app(a) | a = True", "takeApp", "lbeta"),
        (r"main: \x. return x / #app(())", "takeApp", "lbeta"),
        ("main: True / #seq(a) | a = return ()", "takeSeq", "seq"),
        ("main: Just a / #case(Nothing → a; Just z → z) | a = return ()", "branch", "case"),
        (r"main: \x. return x / #heap(f):#app(())", "update", "cp"),
        ("main: a / #heap(x) | a = return ()", "update", "cp"),
        ("main: return a / #heap(x) | a = True", "update", "cpcx"),
        ("main: letrec a = True in return a", "mkBinds", "mkbinds"),
        ("main: newMVar ()", "newMVar", "nmvar"),
        ("main: v / [] / #take | v m ()", "takeMVar", "tmvar"),
        ("main: v / [] / #put(()) | v m −", "putMVar", "pmvar"),
        ("main: v / [] / #read | v m ()", "readMVar", "rmvar"),
        ('main: "a" / [] / #output', "putStr", "putstr"),
        ("main: 2 / #op(-, 5, []):#seq(a) | a = return ()", "takeOp", "op"),
        ("main: return () / [] / #>>=(f) | f = f", "lunit", "lunit"),
        ("main: future a | a = return ()", "fork", "fork"),
        ("main: y | y: return ()", "unIO", "unIO"),
    ],
)
def test_a_step_is_matched_by_its_own_rule_in_both_directions(state, rule, counterpart):
    at = pair(state)
    [(move, after)] = at.transitions
    assert (move.rule, at.counterpart(move, after).rule) == (rule, counterpart)
    assert lemma_4_5(at) == lemma_4_7(at) == [None]


@pytest.mark.parametrize(
    "state",
    [
        r"main: f () | y: \x. return x / #heap(f):#app(())",
        "main: x | y: return a / #heap(x) | a = True",
        "main: return () / #heap(x) | y: x",
    ],
    ids=["cp", "cpcx", "the holder is main, and finishes"],
)
def test_a_value_that_another_thread_holds_needs_one_further_copy(state):
    assert lemma_4_7(pair(state)) == [None, None]


NEEDING_HELP = {
    "throw": "y: x / [] / #catch(h) | z: throw e / #heap(x)",
    "atomic": "y: atomically x | z: return () / #heap(x)",
    "throwto": "y: t / [] / #throwTo(e) | z: takeMVar v / [] / #mask(1):#id(t) | t id z | v m −",
}


@pytest.mark.parametrize(
    ("rule", "own"), [("throw", "unwind"), ("atomic", "atomically"), ("throwto", "throwTo")]
)
def test_a_throw_or_a_transaction_may_need_the_help_of_another_thread(rule, own):
    def check(variant):
        at = pair(NEEDING_HELP[rule], variant)
        [reduction] = at.reductions("y")
        assert reduction.rule == rule
        assert "y" not in [move.thread for move, _ in at.transitions]
        return lemmas.calculus_step_is_matched(at, reduction)

    assert check(STANDARD) is None
    assert check(Variant(machine=RULES.without(own))).claim == "Lemma 4.7"


def test_a_silent_rule_may_not_even_make_a_change_that_gc_undoes():
    def pushApp(s):
        if effect := RULES["pushApp"](s):
            return Effect({**effect.writes, s.fresh("junk"): Binding(Var("f"))})

    [violation] = lemma_4_5(
        pair("main: f () | f = f", Variant(machine=RULES.replacing(pushApp=pushApp)))
    )
    assert "must leave ρ as it is" in violation.message


def test_the_right_result_by_the_wrong_rule_is_a_violation():
    swapped = Variant(machine=RULES.replacing(takeSeq=RULES["takeApp"], takeApp=RULES["takeSeq"]))
    at = pair(r"main: \x. return x / #app(())", swapped)
    [violation] = lemma_4_5(at)
    assert "the calculus has no (seq) step" in violation.message
    assert [[move.rule for move in run] for run in violation.answers] == [["lbeta"]]


def test_a_missing_machine_rule_shows_in_lemma_4_7_alone():
    at = pair("main: v / [] / #take | v m ()", Variant(machine=RULES.without("takeMVar")))
    [violation] = lemma_4_7(at)
    assert lemma_4_5(at) == []
    assert (violation.claim, violation.step.rule) == ("Lemma 4.7", "tmvar")


def test_a_final_state_must_be_successful():
    at = pair("main: return () / [] / #>>=(f) | f = f", Variant(final=lambda main: True))
    assert lemmas.success_is_shared(at).claim == "final states"


@pytest.mark.parametrize(
    ("p", "q", "joined"),
    [
        ("main <== return x | x = a | a = True", "main <== return a | a = True", True),
        ("main <== return x | x = ()", "main <== return ()", True),
        ("main <== return x | x = True", "main <== return y | y = True", True),
        ("main <== return x | x = True", "main <== return True", False),
        ("main <== return a | a = True", "main <== return b | b = True", False),
        ("main <== return () | x <== return ()", "main <== return ()", False),
    ],
    ids=["cpx", "unit", "a new name", "gcp", "an old name", "a thread is no garbage"],
)
def test_only_cpx_gc_and_new_names_may_lie_between(p, q, joined):
    old = {"main", "a", "b"}
    assert leads_to(read_process(p).components, read_process(q).components, old) == joined


def test_a_name_that_a_rule_makes_up_is_not_drawn_again():
    def takeMVar(s):
        if effect := RULES["takeMVar"](s):
            return Effect({**effect.writes, "mine": MVar(None)})

    at = pair("main: v / [] / #take | v m ()", Variant(machine=RULES.replacing(takeMVar=takeMVar)))
    [(_, after)] = at.transitions
    assert after.names.fresh("mine") != "mine"
