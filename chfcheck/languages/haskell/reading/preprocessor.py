"""The C preprocessor's conditionals, decided as for GHC 9.0 on Linux. There are no macros."""

import ast
import operator
import re
from collections.abc import Callable

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.refusals import unsupported

_LONGEST_CONDITION = 200

_PRAGMA = re.compile(r"\{-#\s*(LANGUAGE[\w\s,]*\bCPP\b|OPTIONS[^#]*(-cpp|-XCPP)\b)")
_DIRECTIVE = re.compile(r"#\s*([a-z]+)\b(.*)")
_DEFINED = {"__GLASGOW_HASKELL__": 900, "linux_HOST_OS": 1}
_VERSIONS = {
    "MIN_VERSION_GLASGOW_HASKELL": [9, 0, 2, 0],
    "MIN_VERSION_base": [4, 15, 1],
    "MIN_VERSION_stm": [2, 5, 0],
    "MIN_VERSION_async": [2, 2, 4],
}
_COMPARISONS: dict[type, Callable[[int, int], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def preprocessed(lines: list[str]) -> list[str]:
    """With the directives and the branches not taken left blank, if the file asks for CPP."""
    if not _PRAGMA.search("\n".join(lines)):
        return lines
    kept: list[str] = []
    opened: list[tuple[Place, list[bool]]] = []
    """Each `#if` around this line, and for each of its branches so far whether it is taken."""
    for number, line in enumerate(lines, 1):
        directive, place = _DIRECTIVE.fullmatch(line), Place(number, 1)
        is_live = all(branches[-1] for _, branches in opened)
        kept.append(line if is_live and not directive else "")
        word, rest = directive.groups() if directive else ("", "")
        if word in ("elif", "else", "endif") and not opened:
            raise InputError(f"syntax error: this `#{word}` has no `#if`", place)
        if word in ("if", "ifdef", "ifndef"):
            test = {"if": rest, "ifdef": f"defined {rest}", "ifndef": f"!defined {rest}"}[word]
            opened.append((place, [is_live and _holds(test, place)]))
        elif word in ("elif", "else"):
            *outer, (_, branches) = opened
            is_open = not any(branches) and all(taken[-1] for _, taken in outer)
            branches.append(is_open and (word == "else" or _holds(rest, place)))
        elif word == "endif":
            opened.pop()
        elif word and is_live:
            raise unsupported(f"`#{word}`, of the C preprocessor", place)
    if opened:
        raise InputError("syntax error: this `#if` is never closed", opened[-1][0])
    return kept


def _holds(condition: str, place: Place) -> bool:
    text = re.sub(r"defined\s+(\w+)", r"defined(\1)", re.sub(r"/\*.*?\*/", "", condition))
    text = re.sub("!(?!=)", "~", text).replace("&&", " and ").replace("||", " or ").strip()
    refusal = unsupported("this condition of the C preprocessor", place)

    def value(e: ast.expr) -> int:
        match e:
            case ast.Constant(int(number)):
                return number
            case ast.Name(name):
                return _DEFINED.get(name, 0)
            case ast.Call(ast.Name("defined"), [ast.Name(name)]):
                return name in _DEFINED or name in _VERSIONS
            case ast.Call(ast.Name(name), least) if name in _VERSIONS:
                return _VERSIONS[name] >= [value(part) for part in least]
            case ast.UnaryOp(ast.Invert(), operand):
                return not value(operand)
            case ast.BoolOp(connective, operands):
                return (all if isinstance(connective, ast.And) else any)(map(value, operands))
            case ast.Compare(left, [test], [right]) if type(test) in _COMPARISONS:
                return _COMPARISONS[type(test)](value(left), value(right))
        raise refusal

    if len(text) > _LONGEST_CONDITION or not re.fullmatch(r"[\w\s(),~!<=>]*", text):
        raise refusal
    try:
        return bool(value(ast.parse(text, mode="eval").body))
    except SyntaxError:
        raise refusal from None
