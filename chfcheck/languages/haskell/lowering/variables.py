"""Top-level variables, `x = unsafePerformIO (newMVar e)`. They are made before main starts."""

from collections.abc import Mapping

from calculus.machinery.errors import Place
from calculus.terms import Bind, Expr, Lam, Letrec
from chfcheck.languages.haskell import syntax as s
from chfcheck.languages.haskell.dependencies import recursive_groups
from chfcheck.languages.haskell.entities import Binding
from chfcheck.languages.haskell.reading.labels import maker_in
from chfcheck.languages.haskell.refusals import unsupported


def action_of(binding: Binding, body: s.Expr) -> s.Expr | None:
    """The action that makes the variable, if that is what this defines."""
    if binding.is_global and isinstance(body, s.Apply) and maker_in(body):
        return body.arguments[0]
    return None


def with_variables(
    definitions: Mapping[str, Expr], variables: Mapping[str, Place | None], body: Expr
) -> Expr:
    """letrec definitions in body, where a variable's definition is the action that makes it."""

    def uses(name: str) -> list[str]:
        return [other for other in definitions[name].free() if other in definitions]

    made: list[str] = []
    depths: dict[str, int] = {}
    """How many variables have to be there first."""
    for group in recursive_groups(definitions, uses):
        depth = max([depths.get(other, 0) for name in group for other in uses(name)], default=0)
        for name in set(group) & variables.keys():
            if len(group) > 1 or name in uses(name):
                raise unsupported("a top-level variable that holds itself", variables[name])
            made.append(name)
            depth = len(made)
        depths |= dict.fromkeys(group, depth)
    for depth in range(len(made), -1, -1):
        names = [name for name in definitions if depths[name] == depth and name not in variables]
        body = Letrec(tuple([(x, definitions[x]) for x in names]), body) if names else body
        if depth:
            body = Bind(definitions[made[depth - 1]], Lam(made[depth - 1], body))
    return body
