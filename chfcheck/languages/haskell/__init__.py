"""The Haskell front end: from a file as GHC reads it to a monomorphic CHF program.

`reading` resolves names and removes sugar, `checking` infers types, and `lowering` specialises
what `main` reaches. The library, in library/, is written in Haskell and goes the same way.
"""

from dataclasses import dataclass

from calculus.machinery.errors import InputError, Place
from calculus.machinery.nodes import allow_deep_terms
from calculus.processes import Module
from chfcheck.languages.haskell.checking.modules import check_module
from chfcheck.languages.haskell.lowering.program import lower
from chfcheck.languages.haskell.outside import Outside
from chfcheck.languages.haskell.reading.extensions import excused
from chfcheck.languages.haskell.reading.modules import read_module
from chfcheck.languages.haskell.reading.source import Source, may_be_typeset
from chfcheck.languages.haskell.reading.trees import MissingPart
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.source import NOTHING_GIVEN, Invocation


@dataclass(frozen=True, slots=True)
class Translation:
    module: Module
    warnings: tuple[tuple[Place, str], ...] = ()


def translate(text: str, literate: bool = False, given: Invocation = NOTHING_GIVEN) -> Translation:
    """Raises InputError if the text is no Haskell program, or if `main` leaves the subset."""
    allow_deep_terms()
    outside = Outside(text, given)
    try:
        return _translated(Source(text, literate), outside)
    except InputError as error:
        if not may_be_typeset(text):
            raise
        as_ghc_reads_it = error
    # To GHC `λx` is a name and `−` an operator like any other, so a paper's reading comes second.
    try:
        return _translated(Source(text, literate, is_typeset=True), outside)
    except InputError as error:
        raise min(error, as_ghc_reads_it, key=_is_of_syntax) from None


def _is_of_syntax(error: InputError) -> bool:
    return error.message.startswith("syntax error")


def _translated(source: Source, outside: Outside) -> Translation:
    try:
        top = read_module(source)
        module, warnings = lower(top, check_module(top), outside)
    except MissingPart as missing:
        raise unsupported("this form of syntax", source.place(missing.offset)) from None
    except InputError as error:
        raise excused(error, source) from None
    warnings |= top.warnings
    for refusal in top.refusals:
        if refusal.place:
            warnings.setdefault(refusal.place, f"{refusal.message} (`main` does not need it)")
    return Translation(module, tuple(sorted(warnings.items())))
