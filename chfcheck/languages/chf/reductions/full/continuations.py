"""Cutting off the bottom of a thread's stack of binds, to be evaluated ahead of need.

A thread that gathers results, as `replicateM` does, keeps them in its continuations in the order in
which they came. Given a result that is not known yet, those can do their pure work at once. Where
that is a sum, threads that gathered the same numbers in different orders then look alike.

    M[e] >>= f >>= g    becomes    M[e] >>= k,    and k is the thread    return k >>= f >>= g

In that thread, k stands for the result of M[e].
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import takewhile
from typing import cast

from calculus import processes
from calculus.machinery.store import Writes
from calculus.processes import Actor, Binding, Component
from calculus.terms import App, Bind, Expr, Lam, Letrec, Return, Var
from chfcheck.languages.chf.reductions.compaction import end_of_aliases
from chfcheck.languages.chf.reductions.full.closures import Role, Sort
from chfcheck.languages.chf.reductions.full.workspace import Workspace
from chfcheck.search.tuning import tuning
from machine.state import AppFrame, BindFrame, Thread, entries, stack_of


def cut(store: Workspace, name: str) -> None:
    """If the thread is gathering results."""
    thread = cast(Actor, store.components[name])
    if thread.depth() > tuning().shallow_context:
        return
    binds = _binds(thread)
    # Main keeps its last one, so that it still succeeds by a step of its own.
    end = len(binds) - thread.is_main
    for start in range(end - 1):
        if _gathers(store, binds[start], binds[start + 1]):
            k = Var(store.names.fresh("continuation"))
            store.components[k.name] = _returning(thread, k, binds[start:end])
            store.components[name] = _with_binds(thread, [*binds[:start], k, *binds[end:]])
            store.sorts[k.name] = Sort.OPAQUE
            store.publish(k.name, Role.FOLDING)
            store.sorts[k.name] = Sort.CONTINUATION
            return


def resumed(name: str, thread: Component, k: str, continuation: Component) -> Writes:
    """For a thread that is at `k e`."""
    if isinstance(thread, Thread) and isinstance(continuation, Thread):
        (argument,) = cast(list[AppFrame], list(entries(thread.stack)))
        io_stack = stack_of(list(entries(continuation.io_stack)), thread.io_stack)
        whole = replace(continuation, io_stack=io_stack, is_main=thread.is_main)
        return {name: whole, k: Binding(argument.argument)}
    assert isinstance(thread, processes.Thread)
    assert isinstance(continuation, processes.Thread)
    call, binds = _spine(thread.expr)
    assert isinstance(call, App)
    e = reduce(Bind, binds, continuation.expr)
    return {name: thread.holding(None, e), k: Binding(call.argument)}


def _gathers(store: Workspace, upper: Expr, lower: Expr) -> bool:
    """Whether the upper one only returns, and the lower is just like it or has been cut off."""
    function = _function(store, upper)
    body = function.body if function else None
    if not function or not isinstance(body.body if isinstance(body, Letrec) else body, Return):
        return False
    if isinstance(lower, Var) and store.sorts.get(lower.name) is Sort.CONTINUATION:
        return True
    other = _function(store, lower)
    return other is not None and other.shape() is function.shape()


def _function(store: Workspace, e: Expr) -> Lam | None:
    if isinstance(e, Var):
        binding = store.components.get(end_of_aliases(store.components, e.name))
        e = binding.expr if isinstance(binding, Binding) else e
    return e if isinstance(e, Lam) else None


def _spine(e: Expr) -> tuple[Expr, list[Expr]]:
    binds = []
    while isinstance(e, Bind):
        binds.append(e.continuation)
        e = e.action
    return e, binds[::-1]


def _binds(thread: Actor) -> list[Expr]:
    """The continuations that have no handler or mask outside them, from the top down."""
    if isinstance(thread, Thread):
        frames = takewhile(lambda f: type(f) is BindFrame, list(entries(thread.io_stack))[::-1])
        return [cast(BindFrame, frame).continuation for frame in frames][::-1]
    return _spine(cast(processes.Thread, thread).expr)[1]


def _with_binds(thread: Actor, binds: Sequence[Expr]) -> Actor:
    """With these in place of its `_binds`."""
    if isinstance(thread, Thread):
        upper = list(entries(thread.io_stack))[: -len(_binds(thread))]
        return replace(thread, io_stack=stack_of([*upper, *map(BindFrame, binds)]))
    assert isinstance(thread, processes.Thread)
    return thread.holding(None, reduce(Bind, binds, _spine(thread.expr)[0]))


def _returning(like: Actor, result: Var, binds: Sequence[Expr]) -> Actor:
    if isinstance(like, Thread):
        return Thread(Return(result), (), stack_of([BindFrame(f) for f in binds]))
    return processes.Thread(reduce(Bind, binds, cast(Expr, Return(result))))
