"""The rules for cells, and those that take off an entry with no code in it."""

from __future__ import annotations

from typing import Any

from calculus.terms import Lam
from machine.ciom3.state import (
    ALIAS,
    Cell,
    Env,
    Next,
    Pause,
    Rule,
    Scope,
    Stack,
    Value,
    end_of_aliases,
    pushed,
)


class Body:
    """The code of a thunk, a function or an alternative. It is compiled when it is first run."""

    __slots__ = ("code",)

    code: Rule


class Function:
    """The head of a closure (λx1…xn.e, E). Its body finds xn…x1 in front of E."""

    __slots__ = ("arity", "body", "inner", "is_used", "scope", "term")

    def __init__(self, term: Lam, scope: Scope, body: Body, inner: Function | None) -> None:
        self.term, self.scope, self.body, self.inner = term, scope, body, inner
        self.arity: int = inner.arity + 1 if inner else 1
        self.is_used = term.parameter in term.body.free()


def enter(p: Cell, S: Stack) -> Next:
    """(H ∪ {p ↦ (e, E)}, p, S)  →  (H, e, E, #heap(p):S)

    With p ↦ v it gives (v, S), and with p ↦ q it gives (q, S). If S starts with #heap(r), then
    nothing is pushed and p ↦ r, so a tail call through a thunk takes no room. There a black hole
    or a future gives r ↦ p.
    """
    if (v := p.value) is not None:
        return S[0], v, S
    code, E = p.code, p.env
    if code is ALIAS and ((q := end_of_aliases(p)).value is not None or q.code is not ALIAS):
        return enter, q, S
    if code is None or code is ALIAS:
        if S[0] is not update or S[1] is p:
            raise Pause
        _, r, S = S
        r.code, r.env = ALIAS, p
        return enter, p, S
    if S[0] is update:
        p.code, p.env = ALIAS, S[1]
        return code, E, S
    p.code = p.env = None
    return code, E, (update, p, S)


def update(v: Value, S: Stack) -> Next:
    """(H, v, #heap(p):S)  →  (H ∪ {p ↦ v}, v, S)"""
    _, p, S = S
    p.value = v
    return S[0], v, S


def takeApp(v: Value, S: Stack) -> Next:
    """((λx1…xn.e, E), #app(p1…pn):S)  →  (e, pn…p1:E, S)

    Further arguments stay on the stack. Fewer give a closure, without those that it does not use.
    """
    (function, E), (_, ps, S) = v, S
    if len(ps) > (n := function.arity):
        ps, S = ps[-n:], (takeApp, ps[:-n], S)
    if len(ps) == n:
        return function.body.code, ps + E, S
    for p in reversed(ps):
        function, E = function.inner, (p if function.is_used else None, *E)
    return S[0], (function, E), S


def takeSeq(v: Value, S: Stack) -> Next:
    """(v, #seq(p):S)  →  (p, S)

    v is a function, a constructor application or a literal.
    """
    if not is_functional(v):
        raise Pause
    return enter, S[1], S[2]


def is_functional(v: Value) -> bool:
    if type(v) is tuple:
        return type(v[0]) is str or type(v[0]) is Function
    return isinstance(v, (int, str, float))


def resume(saved: tuple[Rule, Env, list[Any]], S: Stack) -> Next:
    """(⟨e, E, S′⟩, S)  →  (e, E, S′ ++ S)"""
    rule, x, entries = saved
    return rule, x, pushed(entries, S)
