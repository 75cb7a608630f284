"""From a file to a program, through the front end that its suffix names."""

from __future__ import annotations

import importlib
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from calculus.machinery.errors import InputError
from calculus.machinery.nodes import allow_deep_terms
from calculus.processes import Module
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.variants import VariantSource, built_in, complete, variant_source
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.languages.source import (
    NOTHING_GIVEN,
    Expectation,
    Invocation,
    read_source,
    stated_expectation,
    suffix_of,
)
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Program
from chfcheck.search.watchdog import enforced, enlarge_stack

CHF_LANGUAGES = ("chf", "hs", "lhs")
RELATED_SYSTEMS = {"cgr": "chfcheck.languages.cgr", "moc": "chfcheck.languages.mocaml"}
LANGUAGES = (*CHF_LANGUAGES, *RELATED_SYSTEMS)


@dataclass(frozen=True)
class Source:
    """A file's text. This, and not a term, is what travels to a worker."""

    path: str
    text: str
    language: str = "chf"
    invocation: Invocation = NOTHING_GIVEN

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], language: str | None = None, text: str | None = None
    ) -> Source:
        """`-` is standard input. What has no suffix is `.chf`, unless a language is given."""
        name = os.fspath(path)
        text = read_source(name) if text is None else text
        language = language or suffix_of(name) or "chf"
        if language not in LANGUAGES:
            suffixes = ", ".join(f".{known}" for known in LANGUAGES)
            message = f"the suffix is none of {suffixes}; rename the file, or give --language"
            raise InputError(message, path=name)
        return cls(name, text, language)

    def invoked(self, invocation: Invocation) -> Source:
        return replace(self, invocation=invocation)

    @property
    def is_haskell(self) -> bool:
        return self.language in ("hs", "lhs")

    @property
    def known_sides(self) -> Sequence[str]:
        """Those of its program, where they are known before it is read."""
        return ChfProgram.sides if self.language in CHF_LANGUAGES else ()

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives an InputError that names no file this one's path and line."""
        try:
            yield
        except InputError as error:
            self.locate(error)
            raise

    def locate(self, error: InputError) -> InputError:
        error.path = error.path or self.path
        if error.path == self.path and error.place and not error.source_line:
            line = error.place.line
            error.source_line = "".join(self.text.split("\n")[line - 1 : line])
        return error


def checked_variant(name_or_path: str, limits: Limits) -> VariantSource:
    """Raises InputError for a name that no system knows, or a file that does not load."""
    variant = variant_source(name_or_path)
    with enforced(limits):
        if _applies_to(variant, "chf"):
            variant.load()
    return variant


def languages_of(variant: VariantSource | Variant | None) -> list[str]:
    """Those whose rules the variant changes; all of them if there is no variant."""
    return [name for name in LANGUAGES if variant is None or _applies_to(variant, name)]


def _applies_to(variant: VariantSource | Variant, language: str) -> bool:
    """A variant that no related system has is taken to be one of CHF."""
    if isinstance(variant, Variant) or variant.text is not None:
        return language in CHF_LANGUAGES
    if variant.name == STANDARD.name:
        return True
    if language in RELATED_SYSTEMS:
        return any(entry.name == variant.name for entry in related_system(language).variants())
    is_built_in = any(entry.name == variant.name for entry in built_in())
    return is_built_in or not any(_applies_to(variant, other) for other in RELATED_SYSTEMS)


def related_system(language: str) -> Any:
    return importlib.import_module(RELATED_SYSTEMS[language])


@dataclass(frozen=True, eq=False)
class Loaded:
    """A program that was read and type-checked, with what its file says besides."""

    source: Source
    program: Program
    variant: VariantSource | Variant | None = None
    expectation: Expectation | None = None
    warnings: tuple[InputError, ...] = ()

    def chf(self, purpose: str) -> ChfProgram:
        """The program, for a purpose that has no meaning in the related systems."""
        if not isinstance(self.program, ChfProgram):
            message = f"{purpose} is for .chf and Haskell files, not .{self.source.language}"
            raise InputError(message, path=self.source.path)
        return self.program


def load_source(
    source: Source, variant: VariantSource | Variant | None = None, limits: Limits | None = None
) -> Loaded:
    """Raises InputError, with the path and the source line, or LimitExceeded."""
    allow_deep_terms()
    enlarge_stack()
    with source.blamed(), enforced(limits or Limits()):
        expectation = stated_expectation(source.text)
        if source.language in RELATED_SYSTEMS:
            name = variant.name if variant and variant.name != STANDARD.name else None
            program = related_system(source.language).load(source.text, name)
            return Loaded(source, program, variant, expectation)
        rules = variant or STANDARD
        rules = rules.load() if isinstance(rules, VariantSource) else complete(rules)
        module, warnings = _module_of(source, rules if rules.primitives else STANDARD)
        return Loaded(source, ChfProgram(module, rules), variant, expectation, warnings)


@lru_cache(maxsize=4)
def _module_of(source: Source, rules: Variant) -> tuple[Module, tuple[InputError, ...]]:
    """Kept for a while, since the sides of one program are separate jobs."""
    if source.language == "chf":
        from calculus.notation.reader import read_module
        from calculus.typecheck.inference import check_module

        module = read_module(source.text, rules.vocabulary)
        check_module(module)
        return module, ()
    from chfcheck.languages.haskell import translate

    translation = translate(source.text, source.language == "lhs", source.invocation)
    warnings = [InputError(message, place) for place, message in translation.warnings]
    return translation.module, tuple([source.locate(warning) for warning in warnings])
