"""Work that ends, and that no other thread can see, put before a program's operations.

Small programs never reach the search's thresholds. Padding takes them past each one, and keeps
their verdicts and outputs.
"""

from functools import cache
from itertools import pairwise

from calculus.notation.reader import read_expression
from calculus.processes import Module, Process, Thread
from calculus.terms import (
    UNIT,
    Action,
    Bind,
    Con,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    Prim,
    PutMVar,
    Return,
    Seq,
    Var,
)

# The most steps that a pad may take, and how often. Large ones are dear, and so are few.
HEAVY = {20: 20, 130: 50, 320: 24, 900: 4, 2600: 2}
LIGHT = {8: 3, 40: 1}


def amounts(chance, scale):
    """The steps of each of a program's pads. One is drawn from the scale, and the rest are less."""
    (most,) = chance.choices(list(scale), list(scale.values()))
    first = chance.randint(max([0, *[bound for bound in scale if bound < most]]), most)
    return [
        first,
        *[chance.randint(0, min(first, 120)) for _ in range(chance.choice([0, 0, 1, 2]))],
    ]


def padded(module, chance, scale):
    components = dict(module.process.components)
    for steps in amounts(chance, scale):
        # A main thread that has returned gives no other a turn, and with a pad it would.
        sites = [
            (name, path, pads)
            for name, component in components.items()
            if not (isinstance(component, Thread) and isinstance(component.expr, Return))
            for path, pads in _sites(component)
        ]
        if sites:
            name, path, pads = chance.choice(sites)
            components[name] = _wrapped(components[name], path, chance.choice(pads), steps)
    return Module(Process(components, module.process.restricted), module.declarations)


def _sites(node, path=()):
    """The operations and the contents of MVars, each with the pads that fit it."""
    for index, part in enumerate(node.parts()):
        here = (*path, index)
        if isinstance(node, Bind) and index == 0:
            yield here, _BEFORE_A_BIND
        elif isinstance(part, Action) and not isinstance(part, Bind):
            yield here, _FOR_ACTIONS
        elif isinstance(node, PutMVar | NewMVar) and index == len(node.parts()) - 1:
            yield here, _PURE
        yield from _sites(part, here)


def _wrapped(node, path, pad, steps):
    if not path:
        return pad(node, steps)
    return node.with_part(path[0], _wrapped(node.parts()[path[0]], path[1:], pad, steps))


@cache
def _function(text):
    return read_expression(text)


def _applied(text, count):
    return _function(text).substitute({"count": Lit(count)})


def _names(count):
    return [f"pad{index}" for index in range(count + 1)]


def _countdown(e, steps):
    text = "letrec down = \\n. if n == 0 then () else down (n - 1) in down count"
    return Seq(_applied(text, steps // 8), e)


def _fold(e, steps):
    """Its sum is a chain of thunks, which is forced at the end."""
    text = """letrec upto = \\n. if n == 0 then Nil else Cons n (upto (n - 1)),
        fold = \\sum xs. case xs of { Nil -> sum; Cons x rest -> fold (sum + x) rest }
        in fold 0 (upto count)"""
    return Seq(_applied(text, steps // 20), e)


def _walk(e, steps):
    """Along cells that all look alike."""
    names = _names(min(steps // 5, 150))
    cells = [(x, Con("Cons", (UNIT, Var(y)))) for x, y in pairwise(names)]
    text = "letrec walk = \\xs. case xs of { Nil -> (); Cons x rest -> walk rest } in walk pad0"
    return Seq(Letrec((*cells, (names[-1], Con("Nil"))), _function(text)), e)


def _deep_sum(e, steps):
    total = Lit(0)
    for _ in range(min(steps // 2, 150)):
        total = Prim("+", (total, Lit(1)))
    return Seq(total, e)


def _aliases(e, steps):
    names = _names(min(steps, 300))
    chain = [(x, Var(y)) for x, y in pairwise(names)]
    return Letrec((*chain, (names[-1], e)), Var(names[0]))


def _forced_aliases(e, steps):
    return Seq(_aliases(UNIT, steps), e)


def _live_bindings(e, steps):
    """They are forced one by one, so the later ones stay live meanwhile."""
    names = _names(min(steps // 3, 100))
    for name in names:
        e = Seq(Var(name), e)
    return Letrec(tuple([(x, Prim("+", (Lit(1), Lit(1)))) for x in names]), e)


def _own_counter(e, steps):
    """All that changes from round to round is in an MVar that no other thread has."""
    text = """newMVar count >>= \\own. letrec round = takeMVar own >>= \\n.
        if n == 0 then return () else putMVar own (n - 1) >> round in round"""
    return Bind(_applied(text, steps // 14), Lam("_", e))


def _deep_binds(e, steps):
    """The operation happens deep in a context. That adds steps after it, so it cannot be last."""
    for _ in range(min(steps // 3, 70)):
        e = Bind(e, Lam("pad", Return(Var("pad"))))
    return e


_PURE = [_countdown, _countdown, _fold, _walk, _deep_sum, _aliases, _forced_aliases, _live_bindings]
_FOR_ACTIONS = [*_PURE, _own_counter]
_BEFORE_A_BIND = [*_FOR_ACTIONS, _deep_binds]
