"""The values that main can return, read off as the outputs of a transformed program.

A value is lazy and may wait for futures, so only the rules can say what it is. The program's own
output is silenced, and main is followed by a printer, written in CHF for the type of its value.
The printer writes a word for each constructor or literal, in prefix order. The first character
of a word gives its kind.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from calculus.datatypes import BUILT_IN, EXCEPTION, Type
from calculus.processes import Module, Process, Thread
from calculus.terms import (
    Alt,
    App,
    Bind,
    Case,
    Char,
    Expr,
    Lam,
    Letrec,
    Lit,
    MyThreadId,
    Prim,
    Return,
    Seq,
    Uninterruptible,
    Unmasked,
    Var,
)
from calculus.typecheck.inference import check_module
from chfcheck.languages.chf.building import is_forcible, silenced, write

MOST_CONSTRUCTORS = 100
"""Of one value. The rest is shown as `…`."""

_MOST_TYPES = 200
_END = "\ufdd0"
"""Ends each word. Baselines hold digests of these words, so their spelling is fixed."""
_ESCAPED_END = _END + "+"
"""Stands for that character inside a literal. No word starts with a plus."""
_RETURNED, _CONSTRUCTOR, _OPAQUE, _NUMBER, _CHARACTER, _STRING = "=C?NHS"
_OPAQUE_TYPES = {"->": "<function>", "IO": "<action>", "MVar": "<MVar>"}
_BEYOND, _BOTTOM = "…", "⊥"

_VALUE, _FUEL = Var("value"), Var("fuel")


def printing_its_result(module: Module) -> Module:
    types = check_module(module)
    components = {x: silenced(c) for x, c in module.process.components.items()}
    can_be_hit = any(isinstance(n, MyThreadId) for c in components.values() for n in c.walk())
    for name, main in components.items():
        if isinstance(main, Thread) and main.is_main:
            printer = _Printers(module).whole(types[name])
            whole: Expr = Bind(main.expr, printer)
            if can_be_hit:
                # A main that has returned is out of reach, and so must its printer be.
                whole = Uninterruptible(Bind(Unmasked(main.expr), printer))
            components[name] = Thread(whole, is_main=True)
    return replace(module, process=Process(components, module.process.restricted))


class _Printers:
    """For each type τ a function τ → Int → IO Int, which is given fuel and returns what is left."""

    def __init__(self, module: Module) -> None:
        self._declarations = {t.name: t for t in (*BUILT_IN, EXCEPTION, *module.declarations)}
        self._types: list[Type] = []
        self._numbers: dict[Type, int] = {}

    def whole(self, t: Type) -> Expr:
        body = _then(_word(_RETURNED), self._call(t, _VALUE, Lit(MOST_CONSTRUCTORS)))
        # The list grows as printers call for others.
        bindings = [(f"print{i}", self._printer(each)) for i, each in enumerate(self._types)]
        return Lam(_VALUE.name, Letrec(tuple(bindings), body))

    def _call(self, t: Type, value: Expr, fuel: Expr) -> Expr:
        if (number := self._numbers.get(t)) is None:
            # A data type that recurses at ever larger types would need printers without end.
            if len(self._types) == _MOST_TYPES:
                return _then(_word(_OPAQUE + _BEYOND), Return(fuel))
            number = self._numbers[t] = len(self._types)
            self._types.append(t)
        return App(App(Var(f"print{number}"), value), fuel)

    def _printer(self, t: Type) -> Expr:
        data = self._declarations.get(t.name)
        if data and data.constructors:
            alternatives = tuple([self._alternative(*c) for c in data.fields_at(t).items()])
            spent = Alt("True", (), _then(_word(_OPAQUE + _BEYOND), Return(_FUEL)))
            left = Alt("False", (), Case(_VALUE, alternatives))
            body: Expr = Case(Prim("==", (_FUEL, Lit(0))), (left, spent))
        else:
            body = _then(_leaf(t, is_declared=data is not None), Return(_FUEL))
        return Lam(_VALUE.name, Lam(_FUEL.name, body))

    def _alternative(self, constructor: str, types: tuple[Type, ...]) -> Alt:
        names = tuple([f"field{i}" for i in range(len(types))])
        fields: Expr = Return(Prim("-", (_FUEL, Lit(1))))
        for name, field in zip(names, types, strict=True):
            call = self._call(field, Var(name), _FUEL)
            fields = Bind(fields, Lam(_FUEL.name, call))
        word = _word(f"{_CONSTRUCTOR}{len(names)} {constructor}")
        return Alt(constructor, names, _then(word, fields))


def _leaf(t: Type, is_declared: bool) -> Expr:
    literals: dict[str, tuple[str, Expr]] = {
        "Int": (_NUMBER, Prim("show", (_VALUE,))),
        "Char": (_CHARACTER, Prim("singleton", (_VALUE,))),
        "String": (_STRING, _VALUE),
    }
    if t.name in literals:
        kind, text = literals[t.name]
        if kind != _NUMBER:
            text = Prim("replaceInString", (Lit(Char(_END)), Lit(_ESCAPED_END), text))
        return Seq(_VALUE, _then(write(Lit(kind)), _then(write(text), _word(""))))
    word = _word(_OPAQUE + _OPAQUE_TYPES.get(t.name, f"<{t.name}>"))
    # CHF cannot force an action, an MVar or a ThreadId without using it.
    return Seq(_VALUE, word) if is_declared or is_forcible(t) else word


def _word(text: str) -> Expr:
    return write(Lit(text + _END))


def _then(first: Expr, second: Expr) -> Expr:
    return Bind(first, Lam("done", second))


def show_result(output: str) -> str:
    """A value in `.chf` notation. Where the words give out stands ⊥, and `…` after that."""
    words = [word.replace(_ESCAPED_END, _END) for word in re.split(rf"{_END}(?!\+)", output)]
    return _show(iter([*words[1:-1], _OPAQUE + _BOTTOM]), nested=False)


def _show(words: Iterator[str], nested: bool) -> str:
    from calculus.notation.printer import show_expression

    word = next(words, _OPAQUE + _BEYOND)
    kind, text = word[:1], word[1:]
    arity, _, name = text.partition(" ")
    if kind == _CONSTRUCTOR and arity.isdecimal():
        text = " ".join([name, *[_show(words, nested=True) for _ in range(int(arity))]])
        return f"({text})" if nested and arity != "0" else text
    if kind in (_CHARACTER, _STRING) and text:
        return show_expression(Lit(Char(text) if kind == _CHARACTER else text))
    if kind == _STRING:
        return '""'
    return f"({text})" if nested and text.startswith("-") else text
