"""LANGUAGE pragmas. Syntax that is read at all is read with or without its pragma."""

import re

from calculus.machinery.errors import InputError
from chfcheck.languages.haskell.reading.source import Source
from chfcheck.languages.haskell.refusals import Unsupported, unsupported

# Under each of these, text that is in the subset would mean something else.
_CHANGE_MEANING = frozenset(
    {
        "ApplicativeDo",
        "Arrows",
        "LexicalNegation",
        "MonadComprehensions",
        "NegativeLiterals",
        "NPlusKPatterns",
        "NumDecimals",
        "OverloadedLists",
        "OverloadedRecordDot",
        "RebindableSyntax",
        "QuasiQuotes",
        "Strict",
    }
)

# Each of these makes valid, with no syntax of its own, some text that is an error without it.
_ALLOW_MORE = frozenset(
    {
        "AllowAmbiguousTypes",
        "ConstraintKinds",
        "DataKinds",
        "DuplicateRecordFields",
        "ExtendedDefaultRules",
        "Haskell98",
        "HexFloatLiterals",
        "ImpredicativeTypes",
        "IncoherentInstances",
        "LiberalTypeSynonyms",
        "NamedWildCards",
        "PolyKinds",
        "TypeInType",
        "UndecidableInstances",
        "UndecidableSuperClasses",
    }
)


def read_extensions(source: Source) -> frozenset[str]:
    extensions = []
    for kind, text, place in source.pragmas:
        pattern = {"LANGUAGE": r"\w+", "OPTIONS_GHC": r"(?<=-X)\w+", "OPTIONS": r"(?<=-X)\w+"}
        for name in re.findall(pattern[kind], text) if kind in pattern else ():
            if name in _CHANGE_MEANING:
                raise unsupported(f"the language extension {name}", place)
            extensions.append(name)
    if "GHC2021" in extensions:
        extensions.append("ScopedTypeVariables")
    return frozenset(extensions)


def excused(error: InputError, source: Source) -> InputError:
    """The error as a refusal, if GHC may accept the file by an extension that is lacking here."""
    if isinstance(error, Unsupported) or not error.place:
        return error
    if names := " or ".join(sorted(read_extensions(source) & _ALLOW_MORE)):
        what = f"the language extension {names}; read without it, this gives: {error.message}"
        return unsupported(what, error.place)
    return error
