"""The whole CHF program: main ⇐ letrec (all that main reaches) in (main's action)."""

from itertools import islice

from calculus.machinery.errors import Place
from calculus.machinery.names import MAIN
from calculus.machinery.nodes import Node
from calculus.processes import Component, Module, MVar, Process, Thread
from calculus.terms import (
    Action,
    Alt,
    App,
    Bind,
    Con,
    Expr,
    ForkIO,
    Future,
    Lam,
    Letrec,
    Lit,
    Return,
    Var,
)
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.haskell.entities import Binding
from chfcheck.languages.haskell.lowering.forks import without_unused_identities
from chfcheck.languages.haskell.lowering.naming import tidied
from chfcheck.languages.haskell.lowering.runtime import (
    MAIN_THREAD,
    SHARED,
    Need,
    Runtime,
    may_fail,
    runtime_for,
)
from chfcheck.languages.haskell.lowering.simplifier import Simplifier, is_copyable
from chfcheck.languages.haskell.lowering.specialiser import Specialiser
from chfcheck.languages.haskell.lowering.strings import Strings
from chfcheck.languages.haskell.lowering.variables import with_variables
from chfcheck.languages.haskell.outside import Outside
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.syntax import Use
from chfcheck.languages.haskell.types import Type, spine, substitute

_SMALL_FUNCTION = 16


def lower(top: Namespace, main: Use, outside: Outside) -> tuple[Module, dict[Place, str]]:
    """The program and the warnings about it."""
    at, e = _with_its_runtime(top, main, outside)
    e = without_unused_identities(e, at.supply)
    nodes = list(e.walk())
    # Only another thread's output can tell main's last action from the exit.
    if any(isinstance(node, Future | ForkIO) for node in nodes) and any(map(prints, nodes)):
        e = _with_exit(e, at.supply.fresh("exit"))
    shared = [name for name in SHARED if any(type(n) is Var and n.name == name for n in nodes)]
    components: dict[str, Component] = {MAIN: Thread(tidied(e, shared), is_main=True)}
    components |= {name: MVar(SHARED[name]) for name in shared}
    constructors = [str(node.label()) for node in nodes if isinstance(node, Con | Alt)]
    declarations = at.representation.declarations(constructors)
    return Module(Process(components, frozenset(shared)), declarations), at.warnings


def _with_its_runtime(top: Namespace, main: Use, outside: Outside) -> tuple[Specialiser, Expr]:
    """What the library brings in for one need may have other needs, so this goes round."""
    assert isinstance(main.variable, Binding)
    runtime = Runtime()
    while True:
        at = Specialiser(top, runtime, outside)
        start = at.emit(main)
        if runtime.exits:
            start = at.library_call("untilExit", (at.ground(_result(main)),), [start])
        definitions = at.definitions()
        definitions[MAIN] = App(start, Lit(MAIN_THREAD)) if runtime.numbers_threads else start
        runtime = runtime_for(main.variable, at.reached, runtime)
        if runtime != at.runtime:
            continue
        e = _simplified(top, at, definitions)
        if not _needs_guards(at, e):
            return at, e
        runtime = runtime._replace(needs=runtime.needs | {Need.GUARDS})


def _result(main: Use) -> Type:
    assert main.variable.scheme is not None
    variables, _, t = main.variable.scheme
    return spine(substitute(t, dict(zip(variables, main.types or (), strict=False))))[1][-1]


def _needs_guards(at: Specialiser, e: Expr) -> bool:
    """Only the simplified program shows whether a match or a division can fail."""
    guarded = [f"{Need.GUARDS.value}'{name}" in at.library.values for name in at.reached.uses]
    goes_on = not at.reached.operations.isdisjoint(("forkIO", "future", "catch"))
    return Need.GUARDS not in at.runtime.needs and any(guarded) and goes_on and may_fail(e)


def _simplified(top: Namespace, at: Specialiser, definitions: dict[str, Expr]) -> Expr:
    def is_inlined(name: str, e: Expr) -> bool:
        """The user's functions stay, for their names, and so does what a trace shows as a call."""
        source = at.sources.get(name)
        if is_copyable(e):
            return name not in at.variables
        if source is None or source.place or not isinstance(e, Lam | Return):
            return False
        nodes = list(islice(e.walk(), _SMALL_FUNCTION + 1))
        is_small = len(nodes) <= _SMALL_FUNCTION and not any(map(_is_concurrent, nodes))
        return top.library.inlined.get(source.name, is_small)

    char = top.library.data("Char")
    helpers = (at.library_value("pack"), at.library_value("unpack"), at.library_value("++", char))
    strings = Strings(*[helper.free()[0] for helper in helpers])
    definitions |= at.definitions()
    simplifier = Simplifier(definitions, is_inlined, strings, at.supply)
    body = simplifier.definition(MAIN)
    reached = _reached(body, simplifier, definitions)
    is_alias = isinstance(body, Var) and body.name not in at.variables
    if (
        is_alias
        and isinstance(body, Var)
        and not any(body.name in _names(e) for e in reached.values())
    ):
        body = reached.pop(body.name)
    places = {name: source.place for name, source in at.sources.items()}
    order = sorted(reached, key=lambda name: places.get(name) or Place(1 << 30, 0))
    return with_variables({name: reached[name] for name in order}, at.variables, body)


def _is_concurrent(node: Node) -> bool:
    return isinstance(node, Action) and not isinstance(node, Return | Bind) and not prints(node)


def _with_exit(e: Expr, result: str) -> Expr:
    """e >>= λx.return x, so that other threads can run after main's last action, as in GHC.

    It comes after the simplifier, whose monad laws would take it out again.
    """
    if isinstance(e, Letrec):
        return Letrec(e.bindings, _with_exit(e.body, result), place=e.place)
    return Bind(e, Lam(result, Return(Var(result))))


def _names(e: Expr) -> list[str]:
    return [node.name for node in e.walk() if type(node) is Var]


def _reached(e: Expr, simplifier: Simplifier, definitions: dict[str, Expr]) -> dict[str, Expr]:
    reached: dict[str, Expr] = {}
    pending = _names(e)
    for name in pending:
        if name in definitions and name not in reached:
            reached[name] = simplifier.definition(name)
            pending += _names(reached[name])
    return reached
