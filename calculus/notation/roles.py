"""Tokens whose role depends on their neighbours, settled before parsing.

`data`, `nu` and `m` are ordinary names in most places, and so are words that start with λ or ν.
"""

from itertools import pairwise

from calculus.machinery.errors import Place
from calculus.notation.lexer import Lexeme
from calculus.notation.sugar import built_in_arity
from calculus.notation.vocabulary import LAMBDAS, NUS, is_constructor
from calculus.primitives import Primitives

_WORDS = ("NAME", "CONSTRUCTOR")


def assign_roles(
    lexemes: list[Lexeme], expecting: str | None, primitives: Primitives
) -> list[Lexeme]:
    """`expecting` is `_EXPRESSION` or `_PROCESS`; by default the text itself decides."""
    declarations, start = _declarations(lexemes)
    body = _with_binders(lexemes[start:])
    expecting = expecting or ("_PROCESS" if _is_process(body, primitives) else "_EXPRESSION")
    if expecting == "_PROCESS":
        _mark_mvars(body)
    return [*declarations, Lexeme(expecting, "", body[0].place), *body]


def _declarations(lexemes: list[Lexeme]) -> tuple[list[Lexeme], int]:
    """The declarations, each closed by `_END`, and the index of what follows them."""
    marked: list[Lexeme] = []
    index = 0
    while lexemes[index].is_word("data") and lexemes[index + 1].kind == "CONSTRUCTOR":
        keyword = lexemes[index]
        marked.append(Lexeme("_DATA", keyword.text, keyword.place))
        index += 1
        deriving = False
        while not _ends_declaration(lexemes[index], keyword.place):
            deriving = deriving or lexemes[index].is_word("deriving")
            if not deriving:
                marked.append(lexemes[index])
            index += 1
        line, column, _ = marked[-1].place
        marked.append(Lexeme("_END", "", Place(line, column + len(marked[-1].text))))
        index += lexemes[index].kind == ";"
    return marked, index


def _ends_declaration(lexeme: Lexeme, start: Place) -> bool:
    outdented = lexeme.place.line > start.line and lexeme.place.column <= start.column
    return lexeme.kind in (";", "$END") or (outdented and lexeme.kind not in ("|", "="))


def _with_binders(lexemes: list[Lexeme]) -> list[Lexeme]:
    """Find `nu`, and λ or ν joined to a name, in each run of words that ends in `.` or `->`."""
    result: list[Lexeme] = []
    words: list[Lexeme] = []
    for lexeme in lexemes:
        if lexeme.kind in _WORDS:
            words.append(lexeme)
            continue
        has_binder = bool(result) and result[-1].kind in ("LAMBDA", "_NU")
        if words and not has_binder and lexeme.kind in (".", "->"):
            is_pattern = lexeme.kind == "->" and words[0].kind == "CONSTRUCTOR"
            words = words if is_pattern else _split_binder(words)
        result += [*words, lexeme]
        words = []
    return result


def _split_binder(words: list[Lexeme]) -> list[Lexeme]:
    if words[0].is_word("nu"):
        return [Lexeme("_NU", "nu", words[0].place), *words[1:]]
    for index, word in enumerate(words):
        letter, name = word.text[0], word.text[1:]
        if not word.escaped and (letter in LAMBDAS or (letter in NUS and index == 0)):
            binder = Lexeme("LAMBDA" if letter in LAMBDAS else "_NU", letter, word.place)
            kind = "CONSTRUCTOR" if is_constructor(name) else "NAME"
            bound = Lexeme(kind, name, Place(word.place.line, word.place.column + 1))
            return [*words[:index], binder, bound, *words[index + 1 :]]
    return words


def _is_process(body: list[Lexeme], primitives: Primitives) -> bool:
    if any(lexeme.kind in ("|", "<==", "_NU") for lexeme in body):
        return True
    start = next(index for index, lexeme in enumerate(body) if lexeme.kind != "(")
    name, *rest = body[start : start + 3]
    if name.kind != "NAME" or len(rest) < 2:
        return False
    if rest[0].is_word("m"):
        is_function = built_in_arity(name.text, primitives) is not None and not name.escaped
        return not is_function and rest[1].kind not in ("OPERATOR", ")", "$END")
    return rest[0].kind == "="


def _mark_mvars(body: list[Lexeme]) -> None:
    """`m` makes an MVar where it is the second token of a component."""
    at_start, in_restriction = True, False
    for lexeme, following in pairwise(body):
        if at_start and lexeme.kind == "NAME" and following.is_word("m"):
            following.kind = "_M"
        if in_restriction:
            at_start = lexeme.kind == "."
            in_restriction = not at_start
        else:
            in_restriction = lexeme.kind == "_NU"
            at_start = lexeme.kind == "|" or (at_start and lexeme.kind == "(")
