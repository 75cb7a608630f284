"""From tokens to a parse tree, or to a syntax error in plain words."""

from functools import cache
from os import path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from calculus.machinery.errors import InputError
from calculus.notation.lexer import Lexeme

Syntax = Tree[Any]
"""A parse tree. The `value` of each token in it is a Lexeme."""

_STARTS_EXPRESSION = {"NAME", "CONSTRUCTOR", "UNIT", "LITERAL", "(", "MINUS"}
_STARTS_EXPRESSION |= {"LAMBDA", "LETREC", "IF", "CASE"}
_DESCRIPTIONS = {
    "NAME": "a variable",
    "CONSTRUCTOR": "a constructor",
    "OPERATOR": "an operator",
    "_M": "`m`",
    "_END": "the end of the declaration",
    "$END": "the end of the text",
}
_ORDER = ("NAME", "CONSTRUCTOR", "<==", "=", "_M", ".", "->", "{", "(", ",", "in", "then", "else")
_ORDER_OF_ENDINGS = ("of", ";", "}", ")", "|", "_END", "$END")
_LONGEST_QUOTATION = 30


class _NoLexer(Lexer):
    """Tokens are fed to the parser one by one, so lark need not build a lexer."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *arguments: Any) -> Any:
        return iter(())


@cache
def _parser() -> Lark:
    with open(path.join(path.dirname(__file__), "grammar.lark"), encoding="utf-8") as grammar:
        return Lark(grammar.read(), parser="lalr", lexer=_NoLexer)


def parse(lexemes: list[Lexeme]) -> Syntax:
    terminals = {terminal.pattern.value: terminal.name for terminal in _parser().terminals}
    parser = _parser().parse_interactive("")
    for index, lexeme in enumerate(lexemes):
        token = Token(terminals.get(lexeme.kind, lexeme.kind), "")
        token.value = lexeme
        try:
            tree: Syntax = parser.feed_token(token)
        except UnexpectedToken:
            kinds = {name: text for text, name in terminals.items()}
            accepted = parser.accepts()  # type: ignore[no-untyped-call]
            expected = {kinds.get(name, name) for name in accepted}
            raise InputError(_explain(lexemes, index, expected), lexeme.place) from None
    return tree


def names_in(tree: Any) -> list[Lexeme]:
    return [token.value for token in tree.children]


def _explain(lexemes: list[Lexeme], index: int, expected: set[str]) -> str:
    found = lexemes[index]
    if found.kind == "$END" and lexemes[index - 1].kind in ("_EXPRESSION", "_PROCESS"):
        where = " in column 1 of a line after the declarations" if index > 1 else ""
        return f"there is no program here: expected an expression or a process{where}"
    in_declaration = any(lexeme.kind == "_END" for lexeme in lexemes[index:])
    message = f"expected {_describe(expected, in_declaration)}, but found {_quote(found)}"
    if found.kind in ("LAMBDA", "LETREC", "IF", "CASE") and "LITERAL" in expected:
        return f"{message}; as an argument, it needs parentheses"
    if "CONSTRUCTOR" in expected and "NAME" not in expected and not in_declaration:
        return f"{message}; a case has one alternative for each constructor, and no other patterns"
    if ")" in expected and found.kind == "$END" and (opening := _unclosed(lexemes[:index])):
        return f"{message}; the `(` at {opening.place.line}:{opening.place.column} is never closed"
    return message


def _describe(expected: set[str], in_declaration: bool) -> str:
    options: list[str] = []
    if "LAMBDA" in expected:
        options, expected = ["an expression"], expected - _STARTS_EXPRESSION
    elif "LITERAL" in expected:
        # More arguments or an operator could always follow; what is missing is the ending.
        expected = expected - _STARTS_EXPRESSION
    elif "_NU" in expected:
        return "a thread, a binding or an MVar"
    elif in_declaration and "UNIT" in expected:
        options, expected = ["a type"], expected - _STARTS_EXPRESSION
    options += [
        _DESCRIPTIONS.get(kind, f"`{kind}`")
        for kind in (*_ORDER, *_ORDER_OF_ENDINGS)
        if kind in expected
    ]
    return " or ".join(filter(None, [", ".join(options[:-1]), *options[-1:]]))


def _quote(lexeme: Lexeme) -> str:
    if not lexeme.text:
        return _DESCRIPTIONS[lexeme.kind]
    text = "".join([c if c.isprintable() else " " for c in lexeme.text[:_LONGEST_QUOTATION]])
    return f"`{text}...`" if len(lexeme.text) > _LONGEST_QUOTATION else f"`{text}`"


def _unclosed(lexemes: list[Lexeme]) -> Lexeme | None:
    openings = []
    for lexeme in lexemes:
        if lexeme.kind == "(":
            openings.append(lexeme)
        elif lexeme.kind == ")":
            openings.pop()
    return openings[-1] if openings else None
