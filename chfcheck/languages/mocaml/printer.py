"""Expressions as text that the reader reads back, and the labels of transitions."""

import json

from chfcheck.languages.common.printing import Form, render
from chfcheck.languages.mocaml.terms import (
    PREFIXES,
    App,
    Bind,
    Case,
    Comp,
    Fork,
    Lam,
    Pair,
    Term,
    Unit,
    Var,
)
from chfcheck.languages.mocaml.types import show_types

_OPEN, _BIND, _APPLICATION, _ATOM = range(4)
_KEYWORDS: dict[type, str] = {form: keyword for keyword, form in PREFIXES.items()}

SILENT = "tau"


def show(term: Term, limit: int | None = None) -> str:
    return render([(term, _OPEN)], _form, limit)


def show_anonymously(term: Term) -> str:
    """The same text for closed expressions that are equal."""
    return show(_anonymous(term, {}, 1))


def label_of(effect: Comp | None) -> str:
    """The rl of a transition."""
    if effect is None:
        return SILENT
    return show_anonymously(effect.result) if effect.text is None else _quoted(effect.text)


def output_of(effect: Comp | None) -> str:
    """What a transition prints: the computation's text, or else its label on a line."""
    if effect is None:
        return ""
    return label_of(effect) + "\n" if effect.text is None else effect.text


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _anonymous(term: Term, names: dict[str, str], depth: int) -> Term:
    """Without annotations, and with each bound variable named after the depth of its binder."""
    match term:
        case Var(x):
            return Var(names[x])
        case Lam(x, body):
            inner = {y: names[y] for y in term.free()} | {x: f"x{depth}"}
            return Lam(inner[x], _anonymous(body, inner, depth + 1))
    return term.rebuild([_anonymous(part, names, depth) for part in term.parts()])


def _form(term: Term) -> Form[Term]:
    match term:
        case Var(x):
            return _ATOM, [x]
        case Unit():
            return _ATOM, ["unit"]
        case Pair(e1, e2):
            return _ATOM, ["{", (e1, _OPEN), ", ", (e2, _OPEN), "}"]
        case Lam(x, e, annotation):
            typed = f"{x} : {show_types(annotation)[0]}" if annotation else x
            return _OPEN, [f"\\{typed}. ", (e, _OPEN)]
        case Case(e, Lam(x1, e1), Lam(x2, e2)):
            left, right = f" of left {x1} => ", f" | right {x2} => "
            return _OPEN, ["case ", (e, _OPEN), left, (e1, _BIND), right, (e2, _OPEN)]
        case Bind(e1, e2):
            return _BIND, [(e1, _BIND), " >>= ", (e2, _APPLICATION)]
        case App(e1, e2):
            return _APPLICATION, [
                (e1, _APPLICATION if type(e1) is App else _ATOM),
                " ",
                (e2, _ATOM),
            ]
        case Fork(e1, e2):
            return _APPLICATION, ["fork ", (e1, _ATOM), " ", (e2, _ATOM)]
        case Comp(e, str(text)):
            return _APPLICATION, [f"comp {_quoted(text)} ", (e, _ATOM)]
    return _APPLICATION, [f"{_KEYWORDS[type(term)]} ", (term.parts()[0], _ATOM)]
