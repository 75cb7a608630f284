"""The labelled transition system e —rl→ e′ under a selection s (Figures 3.8 to 3.17).

A rule returns the transitions that it derives for an expression, or nothing. It gets its premises
from `moves`. An arrow without a label stands for any label, the same in premise and conclusion.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from calculus.machinery.table import Table
from chfcheck.languages.mocaml.terms import (
    App,
    Bind,
    Case,
    Comp,
    Fix,
    Fork,
    Lam,
    Left,
    Live,
    Pair,
    Proj1,
    Proj2,
    Ret,
    Right,
    Term,
)

LEFT, RIGHT = "L", "R"


class Transition(NamedTuple):
    result: Term
    effect: Comp | None = None
    """The computation that is run, which gives the label. None is τ."""
    selection: str = ""
    """The transition exists under every stream of decisions that starts with these."""
    axiom: str = ""
    """The rule at the top of the derivation. `transitions` fills it in."""

    def to(self, result: Term, decision: str = "") -> Transition:
        """The conclusion of a rule that has this transition as its premise."""
        return Transition(result, self.effect, decision + self.selection, self.axiom)


Moves = Callable[[Term], list[Transition]]
Derived = list[Transition] | None
Rule = Callable[[Term, Moves], Derived]


def transitions(term: Term, rules: Mapping[str, Rule]) -> list[Transition]:
    """All that the rules derive, under any selection."""
    table = list(rules.items())

    def moves(e: Term) -> list[Transition]:
        found: list[Transition] = []
        # No rule applies to a value, and a long one would be searched at every step.
        for name, rule in () if e.is_value else table:
            for t in rule(e, moves) or ():
                found.append(t if t.axiom else t._replace(axiom=name))
        return found

    return moves(term)


# Functions


def subst(e: Term, moves: Moves) -> Derived:
    """(λx:T.e) v  —τ→  {v/x}e"""
    match e:
        case App(Lam() as f, v) if v.is_value:
            return [Transition(f.given(v))]


def app1(e: Term, moves: Moves) -> Derived:
    """e e′  →  e″ e′    if e → e″"""
    match e:
        case App(e1, e2):
            return [t.to(App(t.result, e2)) for t in moves(e1)]


def app2(e: Term, moves: Moves) -> Derived:
    """v e′  →  v e″    if e′ → e″"""
    match e:
        case App(v, e2) if v.is_value:
            return [t.to(App(v, t.result)) for t in moves(e2)]


# Sums


def left(e: Term, moves: Moves) -> Derived:
    """left e  →  left e′    if e → e′"""
    match e:
        case Left(e1):
            return [t.to(Left(t.result)) for t in moves(e1)]


def right(e: Term, moves: Moves) -> Derived:
    """right e  →  right e′    if e → e′"""
    match e:
        case Right(e1):
            return [t.to(Right(t.result)) for t in moves(e1)]


def case(e: Term, moves: Moves) -> Derived:
    """case e of …  →  case e′ of …    if e → e′"""
    match e:
        case Case(e1, if_left, if_right):
            return [t.to(Case(t.result, if_left, if_right)) for t in moves(e1)]


def case_left(e: Term, moves: Moves) -> Derived:
    """case left v of left x1 ⇒ e1 | right x2 ⇒ e2  —τ→  {v/x1}e1"""
    match e:
        case Case(Left(v), branch, _) if v.is_value:
            return [Transition(branch.given(v))]


def case_right(e: Term, moves: Moves) -> Derived:
    """case right v of left x1 ⇒ e1 | right x2 ⇒ e2  —τ→  {v/x2}e2"""
    match e:
        case Case(Right(v), _, branch) if v.is_value:
            return [Transition(branch.given(v))]


# Products


def pair1(e: Term, moves: Moves) -> Derived:
    """{e, e′}  →  {e″, e′}    if e → e″"""
    match e:
        case Pair(e1, e2):
            return [t.to(Pair(t.result, e2)) for t in moves(e1)]


def pair2(e: Term, moves: Moves) -> Derived:
    """{v, e′}  →  {v, e″}    if e′ → e″"""
    match e:
        case Pair(v, e2) if v.is_value:
            return [t.to(Pair(v, t.result)) for t in moves(e2)]


def proj1_eval(e: Term, moves: Moves) -> Derived:
    """proj1 e  →  proj1 e′    if e → e′"""
    match e:
        case Proj1(e1):
            return [t.to(Proj1(t.result)) for t in moves(e1)]


def proj2_eval(e: Term, moves: Moves) -> Derived:
    """proj2 e  →  proj2 e′    if e → e′"""
    match e:
        case Proj2(e1):
            return [t.to(Proj2(t.result)) for t in moves(e1)]


def proj1(e: Term, moves: Moves) -> Derived:
    """proj1 {v, v′}  —τ→  v"""
    match e:
        case Proj1(Pair(v, _) as pair) if pair.is_value:
            return [Transition(v)]


def proj2(e: Term, moves: Moves) -> Derived:
    """proj2 {v, v′}  —τ→  v′"""
    match e:
        case Proj2(Pair(_, v) as pair) if pair.is_value:
            return [Transition(v)]


# Recursion and computations


def fix(e: Term, moves: Moves) -> Derived:
    """fix (λx:T.e)  —τ→  {fix (λx:T.e)/x}e"""
    match e:
        case Fix(Lam() as f):
            return [Transition(f.given(e))]


def fix_eval(e: Term, moves: Moves) -> Derived:
    """fix e  →  fix e′    if e → e′"""
    match e:
        case Fix(e1):
            return [t.to(Fix(t.result)) for t in moves(e1)]


def do_comp(e: Term, moves: Moves) -> Derived:
    """comp e  —e→  e"""
    match e:
        case Comp(e1):
            return [Transition(e1, effect=e)]


# The monad


def return_(e: Term, moves: Moves) -> Derived:
    """ret v  —τ→  live v"""
    match e:
        case Ret(v) if v.is_value:
            return [Transition(Live(v))]


def eval_ret(e: Term, moves: Moves) -> Derived:
    """ret e  →  ret e′    if e → e′"""
    match e:
        case Ret(e1):
            return [t.to(Ret(t.result)) for t in moves(e1)]


def do_bind(e: Term, moves: Moves) -> Derived:
    """live v >>= e′  —τ→  e′ v"""
    match e:
        case Bind(Live(v), e2) if v.is_value:
            return [Transition(App(e2, v))]


def move_bind(e: Term, moves: Moves) -> Derived:
    """live e >>= e′  →  live e″ >>= e′    if e → e″"""
    match e:
        case Bind(Live(e1), e2):
            return [t.to(Bind(Live(t.result), e2)) for t in moves(e1)]


def eval_bind(e: Term, moves: Moves) -> Derived:
    """e >>= e′  →  e″ >>= e′    if e → e″"""
    match e:
        case Bind(e1, e2):
            return [t.to(Bind(t.result, e2)) for t in moves(e1)]


# Fork


def fork_move1(e: Term, moves: Moves) -> Derived:
    """fork (live e) (live e′)  →  fork (live e″) (live e′)  under L s

    if e → e″ under s, and e′ is not a value
    """
    match e:
        case Fork(Live(e1), Live(e2) as other) if not e2.is_value:
            return [t.to(Fork(Live(t.result), other), LEFT) for t in moves(e1)]


def fork_move2(e: Term, moves: Moves) -> Derived:
    """fork (live e) (live e′)  →  fork (live e) (live e″)  under R s

    if e′ → e″ under s, and e is not a value
    """
    match e:
        case Fork(Live(e1) as other, Live(e2)) if not e1.is_value:
            return [t.to(Fork(other, Live(t.result)), RIGHT) for t in moves(e2)]


def fork_death1(e: Term, moves: Moves) -> Derived:
    """fork (live v) (live e′)  —τ→  live (left {v, live e′})"""
    match e:
        case Fork(Live(v), Live() as other) if v.is_value:
            return [Transition(Live(Left(Pair(v, other))))]


def fork_death2(e: Term, moves: Moves) -> Derived:
    """fork (live e) (live v′)  —τ→  live (right {live e, v′})"""
    match e:
        case Fork(Live() as other, Live(v)) if v.is_value:
            return [Transition(Live(Right(Pair(other, v))))]


def fork_eval1(e: Term, moves: Moves) -> Derived:
    """fork e e′  →  fork e″ e′    if e → e″"""
    match e:
        case Fork(e1, e2):
            return [t.to(Fork(t.result, e2)) for t in moves(e1)]


def fork_eval2(e: Term, moves: Moves) -> Derived:
    """fork v e′  →  fork v e″    if e′ → e″"""
    match e:
        case Fork(v, e2) if v.is_value:
            return [t.to(Fork(v, t.result)) for t in moves(e2)]


STANDARD: Table[Rule] = Table(
    **{
        "R-Subst": subst,
        "R-App1": app1,
        "R-App2": app2,
        "R-Left": left,
        "R-Right": right,
        "R-Case": case,
        "R-CaseL": case_left,
        "R-CaseR": case_right,
        "R-Pair1": pair1,
        "R-Pair2": pair2,
        "R-Proj1-Eval": proj1_eval,
        "R-Proj2-Eval": proj2_eval,
        "R-Proj1": proj1,
        "R-Proj2": proj2,
        "R-Fix": fix,
        "R-Fix-Eval": fix_eval,
        "R-DoComp": do_comp,
        "R-Return": return_,
        "R-Evalret": eval_ret,
        "R-Dobind": do_bind,
        "R-Movebind": move_bind,
        "R-Evalbind": eval_bind,
        "R-Forkmove1": fork_move1,
        "R-Forkmove2": fork_move2,
        "R-Forkdeath1": fork_death1,
        "R-Forkdeath2": fork_death2,
        "R-Forkeval1": fork_eval1,
        "R-Forkeval2": fork_eval2,
    }
)
