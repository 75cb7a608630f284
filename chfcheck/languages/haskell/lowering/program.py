"""The whole CHF program: main ⇐ letrec (all that main reaches) in (main's action)."""

from itertools import islice

from calculus.machinery.errors import Place
from calculus.machinery.names import MAIN
from calculus.machinery.nodes import Node
from calculus.processes import Component, Module, MVar, Process, Thread
from calculus.terms import Action, Alt, App, Bind, Con, Expr, Future, Lam, Letrec, Lit, Return, Var
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.haskell.entities import Binding
from chfcheck.languages.haskell.lowering.naming import tidied
from chfcheck.languages.haskell.lowering.runtime import MAIN_THREAD, SHARED, Runtime, runtime_for
from chfcheck.languages.haskell.lowering.simplifier import Simplifier
from chfcheck.languages.haskell.lowering.specialiser import Specialiser
from chfcheck.languages.haskell.lowering.strings import Strings
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.syntax import Use

_SMALL_FUNCTION = 16


def lower(top: Namespace, main: Use) -> tuple[Module, dict[Place, str]]:
    """The program and the warnings about it."""
    at = Specialiser(top, Runtime())
    start, definitions = at.emit(main), dict(at.definitions())
    assert isinstance(main.variable, Binding)
    if (runtime := runtime_for(main.variable, at.reached)) != at.runtime:
        at = Specialiser(top, runtime)
        start, definitions = at.emit(main), dict(at.definitions())
    definitions[MAIN] = App(start, Lit(MAIN_THREAD)) if runtime.numbers_threads else start
    e = _simplified(top, at, definitions)
    nodes = list(e.walk())
    # Only another thread's output can tell main's last action from the exit.
    if any(type(node) is Future for node in nodes) and any(map(prints, nodes)):
        e = _with_exit(e, at.supply.fresh("exit"))
    shared = [name for name in SHARED if any(type(n) is Var and n.name == name for n in nodes)]
    components: dict[str, Component] = {MAIN: Thread(tidied(e, shared), is_main=True)}
    components |= {name: MVar(SHARED[name]) for name in shared}
    constructors = [str(node.label()) for node in nodes if isinstance(node, Con | Alt)]
    declarations = at.representation.declarations(constructors)
    return Module(Process(components, frozenset(shared)), declarations), at.warnings


def _simplified(top: Namespace, at: Specialiser, definitions: dict[str, Expr]) -> Expr:
    def is_inlined(name: str, e: Expr) -> bool:
        """The user's functions stay, for their names, and so does what a trace shows as a call."""
        source = at.sources.get(name)
        if source is None or source.place or not isinstance(e, Lam | Return):
            return False
        nodes = list(islice(e.walk(), _SMALL_FUNCTION + 1))
        is_small = len(nodes) <= _SMALL_FUNCTION and not any(map(_is_concurrent, nodes))
        return is_small or source.name in top.library.inlined

    char = top.library.data("Char")
    helpers = (at.library_value("pack"), at.library_value("unpack"), at.library_value("++", char))
    strings = Strings(*[helper.free()[0] for helper in helpers])
    definitions |= at.definitions()
    simplifier = Simplifier(definitions, is_inlined, strings, at.supply)
    body = simplifier.definition(MAIN)
    reached = _reached(body, simplifier, definitions)
    if isinstance(body, Var) and not any(body.name in _names(e) for e in reached.values()):
        body = reached.pop(body.name)
    order = sorted(reached, key=lambda name: at.sources[name].place or Place(1 << 30, 0))
    return Letrec(tuple([(name, reached[name]) for name in order]), body) if order else body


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
