"""Bugs in the reduction contexts of the calculus."""

from calculus.contexts import E, F, L, M
from calculus.terms import VALUES, App, Bind, Expr, Letrec, Lit, NewMVar, Prim, PutMVar, Seq
from chfcheck.languages.chf.variants.changes import Changes

BUGS = Changes()


@BUGS.replaces(contexts="M")
def context_m_not_nested(e: Expr) -> int | None:
    """M is [] or [] >>= e, so in (a >>= b) >>= c nothing is found."""
    return None if isinstance(e, Bind) and isinstance(e.action, Bind) else M(e)


@BUGS.replaces(contexts="E")
def context_e_lacks_seq(e: Expr) -> int | None:
    """E lacks seq E e, so seq waits for a value that nobody computes."""
    return None if isinstance(e, Seq) else E(e)


@BUGS.replaces(contexts="E")
def context_e_enters_argument(e: Expr) -> int | None:
    """E has v E, so an argument is evaluated before the call."""
    return 1 if isinstance(e, App) and isinstance(e.function, VALUES) else E(e)


@BUGS.replaces(contexts="E")
def context_e_right_to_left(e: Expr) -> int | None:
    """An operator evaluates its last operand first."""
    if isinstance(e, Prim):
        return max([i for i, x in enumerate(e.operands) if not isinstance(x, Lit)], default=None)
    return E(e)


@BUGS.replaces(contexts="F")
def context_f_lacks_put(e: Expr) -> int | None:
    """F lacks putMVar E e, so a put works only on an MVar's own name."""
    return None if isinstance(e, PutMVar) else F(e)


@BUGS.replaces(contexts="F")
def context_f_forces_content(e: Expr) -> int | None:
    """F has newMVar E, so a new MVar's content is evaluated."""
    return 0 if isinstance(e, NewMVar) else F(e)


@BUGS.replaces(contexts="L")
def context_l_enters_variables(bound: Expr) -> bool:
    """The inner contexts of a chain may be empty, so copying starts at its far end."""
    return not isinstance(bound, VALUES)


@BUGS.replaces(contexts="L")
def context_l_stops_at_letrec(bound: Expr) -> bool:
    """A chain does not go on into a binding that holds a letrec."""
    return L(bound) and not isinstance(bound, Letrec)
