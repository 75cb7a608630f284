"""What syntactic sugar stands for: small pieces that several kinds share, and printf."""

import re
from collections.abc import Sequence

from calculus.machinery.errors import Place
from calculus.terms import Char
from chfcheck.languages.haskell.entities import (
    CONS,
    NIL,
    Binding,
    Constructor,
    Variable,
    tuple_type,
)
from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.syntax import (
    CANNOT_FAIL,
    Clause,
    Constructed,
    Definition,
    Expr,
    Failure,
    Lambda,
    Let,
    Match,
    Number,
    Pattern,
    Text,
    Use,
    call,
    name_of,
)
from chfcheck.languages.haskell.types import Scheme


def failure(what: str, place: Place | None, in_ghc: str) -> Failure:
    """Of a match. GHC's message starts with a span in the file, and this one with the line."""
    text = f"non-exhaustive {what}" + (f" at line {place.line}" if place else "")
    where = f"line {place.line}: " if place else ""
    return Failure(text, "PatternMatchFail", f"{where}Non-exhaustive {in_ghc}\n")


def failed_binding(scope: Scope, what: str, pattern: Node) -> Failure:
    written = " ".join(trees.text(pattern).split())
    return failure(what, scope.place(pattern), f"patterns in {written}")


def function(clauses: list[Clause], message: Failure | None, place: Place | None) -> Expr:
    """λx1…xn. case (x1, …, xn) of clauses"""
    if not clauses[0].patterns and not isinstance(clauses[0].body, Let | Match):
        return clauses[0].body
    columns = zip(*[clause.patterns for clause in clauses], strict=True)
    parameters = [Variable(name_of(column, _unnamed(column))) for column in columns]
    body = Match([Use(x, place=place) for x in parameters], clauses, message, place=place)
    return Lambda(parameters, body, place=place) if parameters else body


def _unnamed(column: Sequence[Pattern]) -> str:
    is_list = any(isinstance(p, Constructed) and p.constructor in (NIL, CONS) for p in column)
    return "xs" if is_list else "x"


def truth(scope: Scope, value: bool, place: Place | None) -> Pattern:
    constructor = scope.top.library.values.get(str(value))
    assert isinstance(constructor, Constructor)
    return Constructed(constructor, [], place=place)


def conditional(scope: Scope, test: Expr, yes: Expr, no: Expr, place: Place | None) -> Expr:
    branches = ((True, yes), (False, no))
    clauses = [Clause([truth(scope, value, test.place)], body) for value, body in branches]
    return Match([test], clauses, CANNOT_FAIL, place=place)


def list_of(elements: Sequence[Expr], place: Place | None) -> Expr:
    result: Expr = Use(NIL, place=place)
    for element in reversed(elements):
        result = call(Use(CONS, origin="list", place=place), element, result)
    return result


def tuple_constructor(width: int) -> Constructor:
    return tuple_type(width).constructors[0]


def annotated(body: Expr, scheme: Scheme, place: Place | None) -> Expr:
    """e :: σ  is  let x :: σ; x = e in x"""
    binding = Binding("x", place, scheme=scheme, read=lambda: body, has_signature=True)
    use = Use(binding, origin="annotated expression", place=place)
    return Let([[Definition(binding, body)]], use, place=place)


# printf with a literal format is taken apart here, so that no run has to.

_FORMAT_PIECE = re.compile(
    r"([^%]+|%%)|%([-+ 0]*)([0-9]{0,6})(\.[0-9]{0,6})?(hh?|ll?|L)?(.?)", re.DOTALL
)
_BITS = {"hh": 8, "h": 16, "l": 32, "ll": 64, "L": 64}
_CONVERSIONS = tuple("cdiuxXobsfFeE")


def expanded_printf(scope: Scope, function: Expr, arguments: list[Expr]) -> Expr | None:
    """printf "a%db"  is  λx. printed ("a" ++ formatted 'd' x ++ "b")"""
    if not isinstance(function, Use):
        return None
    to_handle = scope.is_library(function.variable, "hPrintf")
    if not (to_handle or scope.is_library(function.variable, "printf")):
        return None
    handle, rest = arguments[:to_handle], arguments[to_handle:]
    if not (rest and isinstance(rest[0], Text)) or isinstance(rest[0].value, Char):
        return None
    place = rest[0].place
    parameters: list[Variable] = []
    text: Expr = Text("")
    for piece in reversed(list(_FORMAT_PIECE.finditer(rest[0].value))):
        if piece[1]:
            first: Expr = Text(piece[1].replace("%%", "%"))
        else:
            parameters.insert(0, Variable("x"))
            first = _conversion(scope, piece, Use(parameters[0], place=place), place)
        text = call(scope.library("++", None), first, text)
    finish = scope.library("hPrinted" if to_handle else "printed", function.place, "`printf`")
    body = call(finish, *handle, text)
    return call(Lambda(parameters, body, place=function.place) if parameters else body, *rest[1:])


def _conversion(scope: Scope, piece: re.Match[str], value: Expr, place: Place | None) -> Expr:
    _, flags, width, precision, size, letter = piece.groups()
    if letter not in _CONVERSIONS:
        raise unsupported(f"the `printf` conversion `{piece[0]}`", place)
    digits = Number(int(precision[1:] or 0) if precision else -1)
    if size and letter in "uxXob":
        value = call(scope.library("ofWidth", place, "`printf`"), Number(_BITS[size]), value)
    text = call(scope.library("formatted", place, "`printf`"), Text(Char(letter)), digits, value)
    if letter in "difFeE" and (sign := "+" if "+" in flags else " " if " " in flags else ""):
        text = call(scope.library("signed", None), Text(Char(sign)), text)
    if not width:
        return text
    has_zeros = "0" in flags and not (precision and letter in "diuxXob")
    pad = "padRight" if "-" in flags else "padWithZeros" if has_zeros else "padLeft"
    return call(scope.library(pad, None), Number(int(width)), text)
