"""A `forkIO` whose ThreadId nobody looks at is a `future`, which costs the search less.

Such a thread still gets an identity if it asks for one. All binders must have different names.
"""

from collections.abc import Iterator

from calculus.machinery.names import WILDCARD, Names
from calculus.machinery.nodes import Node
from calculus.terms import (
    MASKED,
    UNMASKED,
    Alt,
    App,
    Bind,
    Case,
    Catch,
    Expr,
    ForkIO,
    Future,
    Lam,
    Letrec,
    Lit,
    Mask,
    Masked,
    MaskLevel,
    Prim,
    Return,
    Seq,
    Uninterruptible,
    Var,
)
from chfcheck.languages.haskell.lowering.operations import error
from chfcheck.languages.haskell.lowering.runtime import NO_CONTENT


def without_unused_identities(e: Expr, supply: Names) -> Expr:
    nodes = list(e.walk())
    if not any(type(node) is ForkIO for node in nodes):
        return e
    mentioned = {node.name for node in nodes if type(node) is Var}
    has_masks = any(isinstance(node, Mask | Catch) for node in nodes)
    needed: set[str] = set()
    """The names of actions, and of functions that give actions, whose results may be used."""

    def parts(node: Node, is_used: bool) -> Iterator[tuple[Node, bool]]:
        """Each part, and whether the result of the action that it comes to may be used."""
        match node:
            case Bind(_, continuation):
                flags = [not isinstance(continuation, Lam) or continuation.parameter in mentioned]
            case Letrec(bindings):
                flags = [name in needed for name, _ in bindings]
            case Case() | Seq():
                flags = [True]
            case App():
                flags = [is_used, True]
            case Lam() | Alt() | Mask() | Catch():
                flags = []
            case _:
                flags = [True] * len(node.parts())
        for index, part in enumerate(node.parts()):
            yield part, flags[index] if index < len(flags) else is_used

    def note(node: Node, is_used: bool) -> None:
        if type(node) is Var and is_used:
            needed.add(node.name)
        for part, flag in parts(node, is_used):
            note(part, flag)

    def changed(node: Node, is_used: bool) -> Expr:
        new = node.rebuild([changed(part, flag) for part, flag in parts(node, is_used)])
        if type(new) is not ForkIO or is_used:
            return new  # type: ignore[return-value]
        fork = _inheriting(new, supply) if has_masks else Future(new.action, place=new.place)
        return Bind(fork, Lam(supply.fresh(WILDCARD), Return(error(NO_CONTENT))))

    known = -1
    while known < len(needed):
        known = len(needed)
        note(e, True)
    return changed(e, True)


def _inheriting(fork: ForkIO, supply: Names) -> Expr:
    """A future that starts at its parent's level of masking."""
    level, action = supply.fresh("level"), supply.fresh("action")

    def at_level(number: int, there: Expr, elsewhere: Expr) -> Expr:
        test = Prim("==", (Var(level), Lit(number)))
        return Case(test, (Alt("False", (), elsewhere), Alt("True", (), there)))

    masked = at_level(MASKED, Masked(Var(action)), Uninterruptible(Var(action)))
    child = Letrec(((action, fork.action),), at_level(UNMASKED, Var(action), masked))
    return Bind(MaskLevel(), Lam(level, Future(child, place=fork.place)))
