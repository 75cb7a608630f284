"""Names for the CHF program: valid in `.chf`, and as close to the user's as they can be."""

from calculus.machinery.names import MAIN, WILDCARD, stem_of
from calculus.machinery.nodes import Node
from calculus.notation.sugar import built_in_arity
from calculus.notation.vocabulary import KEYWORDS
from calculus.terms import Binder, Expr, Letrec, Var
from chfcheck.languages.source import unlike_a_thread

_OPERATORS = {
    "++": "append",
    "!!": "index",
    ".": "compose",
    "$": "apply",
    "^": "power",
    "&&": "and",
    "||": "or",
    "==": "equal",
    "/=": "unequal",
    "<": "less",
    "<=": "atMost",
    ">": "greater",
    ">=": "atLeast",
    ">>=": "bind",
    ">>": "andThen",
    "<$>": "fmap",
    "<*>": "ap",
    "<>": "mappend",
}
_SYMBOLS = {
    "+": "Plus",
    "-": "Minus",
    "*": "Times",
    "/": "Slash",
    "<": "Less",
    ">": "Greater",
    "=": "Equals",
    "!": "Bang",
    "$": "Dollar",
    "%": "Percent",
    "&": "Amp",
    "|": "Bar",
    ".": "Dot",
    ":": "Colon",
    "?": "Query",
    "@": "At",
    "^": "Caret",
    "~": "Tilde",
    "#": "Hash",
}


def identifier(name: str) -> str:
    """A word for a Haskell name, which may be an operator, or a pattern binding's `matched 12`."""
    if name[0].isalpha() or name[0] == "_":
        return name.partition(" ")[0]
    if name.startswith("(,"):
        return f"Tuple{len(name) - 1}"
    word = _OPERATORS.get(name) or "".join([_SYMBOLS.get(symbol, "Op") for symbol in name])
    return word if name[0] == ":" else word[0].lower() + word[1:]


def tidied(e: Expr, free: list[str]) -> Expr:
    """Gives each binder, all of which must differ, the plainest name that hides no other.

    A letrec that is the body of another is merged with it, which saves a step.
    """
    renamed: dict[str, str] = {name: name for name in free}
    visible = dict.fromkeys([MAIN, *free], 1)

    def enter(name: str) -> str:
        stem = stem_of(unlike_a_thread(name))
        if stem not in visible:
            is_reserved = stem in KEYWORDS or built_in_arity(stem) is not None or stem == "nu"
            visible[stem] = int(is_reserved)
        number, visible[stem] = visible[stem], visible[stem] + 1
        renamed[name] = f"{stem}'{number}" if number and stem != WILDCARD else stem
        return renamed[name]

    def visit(node: Node) -> Node:
        if isinstance(node, Var):
            return Var(renamed[node.name], place=node.place)
        if not isinstance(node, Binder):
            return node.rebuild([visit(part) for part in node.parts()])
        if isinstance(node, Letrec) and node is not e:
            node = _merged(node)
        names = [enter(name) for name in node.binders()]
        parts = [visit(part) for part in node.parts()]
        for name in node.binders():
            visible[stem_of(unlike_a_thread(name))] -= 1
        return node.rebind(names, parts)  # type: ignore[arg-type]

    result = visit(e)
    assert isinstance(result, Expr)
    return result


def _merged(e: Letrec) -> Letrec:
    bindings, body = list(e.bindings), e.body
    while isinstance(body, Letrec):
        bindings += body.bindings
        body = body.body
    return Letrec(tuple(bindings), body, place=e.place)
