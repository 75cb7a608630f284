"""Making two types equal."""

from chfcheck.languages.haskell.types import (
    LARGEST_TYPE,
    Applied,
    Rigid,
    Type,
    TypeTooLarge,
    Unknown,
    leaves,
    solved,
)


class Mismatch(Exception):
    """The types cannot be made equal. `reason` says why, unless they plainly differ."""

    def __init__(self, reason: str = "") -> None:
        self.reason = reason


def unify(left: Type, right: Type) -> None:
    pending = [(left, right)]
    for _ in range(2 * LARGEST_TYPE):
        if not pending:
            return
        a, b = pending.pop()
        a, b = solved(a), solved(b)
        if a is b:
            continue
        if type(a) is Unknown:
            _solve(a, b)
        elif type(b) is Unknown:
            _solve(b, a)
        elif type(a) is Applied and type(b) is Applied:
            pending += ((a.argument, b.argument), (a.function, b.function))
        else:
            rigid = next((t for t in (a, b) if type(t) is Rigid), None)
            raise Mismatch(f"by its signature, `{rigid.name}` may be any type" if rigid else "")
    raise TypeTooLarge


def _solve(unknown: Unknown, t: Type) -> None:
    for leaf in leaves(t):
        if leaf is unknown:
            raise Mismatch("the type would have to be infinite")
        if type(leaf) is Unknown:
            leaf.level = min(leaf.level, unknown.level)
        elif type(leaf) is Rigid and leaf.level > unknown.level:
            raise Mismatch(f"by its signature, `{leaf.name}` may be any type")
    unknown.solution = t
