"""printf with a literal format, which is taken apart here so that no run has to."""

import re

from calculus.machinery.errors import Place
from calculus.terms import Char
from chfcheck.languages.haskell.entities import Variable
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.syntax import Expr, Lambda, Number, Text, Use, call

_PIECE = re.compile(
    r"([^%]+|%%)|%([-+ 0]*)([0-9]{0,6})(\.[0-9]{0,6})?(?:hh?|ll?|L)?(.?)", re.DOTALL
)
_CONVERSIONS = tuple("cdiuxXobsfFeE")


def expanded(scope: Scope, function: Expr, arguments: list[Expr]) -> Expr | None:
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
    for piece in reversed(list(_PIECE.finditer(rest[0].value))):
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
    _, flags, width, precision, letter = piece.groups()
    if letter not in _CONVERSIONS:
        raise unsupported(f"the `printf` conversion `{piece[0]}`", place)
    digits = Number(int(precision[1:] or 0) if precision else -1)
    text = call(scope.library("formatted", place, "`printf`"), Text(Char(letter)), digits, value)
    if letter in "difFeE" and (sign := "+" if "+" in flags else " " if " " in flags else ""):
        text = call(scope.library("signed", None), Text(Char(sign)), text)
    if not width:
        return text
    has_zeros = "0" in flags and not (precision and letter in "diuxXob")
    pad = "padRight" if "-" in flags else "padWithZeros" if has_zeros else "padLeft"
    return call(scope.library(pad, None), Number(int(width)), text)
