"""LANGUAGE pragmas. Syntax that is read at all is read with or without its pragma."""

import re

from chfcheck.languages.haskell.reading.source import Source
from chfcheck.languages.haskell.refusals import unsupported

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
