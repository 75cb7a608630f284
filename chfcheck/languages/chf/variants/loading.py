"""From what follows `--variant` to a set of rules."""

from __future__ import annotations

import os
import sys
import traceback
from contextlib import redirect_stdout
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from calculus.machinery.errors import DefinitionError, InputError, Place
from calculus.terms import Expr
from chfcheck.languages.chf.variants.guards import Origin, VariantError, describe, guarded
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.languages.source import read_source
from chfcheck.search.protocol import Entry
from machine.state import Frame


class VariantSource(NamedTuple):
    """A variant as plain data, from which a worker with no access to the file can load it."""

    name: str = STANDARD.name
    """That of a built-in variant, or the path of a file."""
    text: str | None = None
    """The file's text."""

    def load(self) -> Variant:
        return _load(self)


def variant_source(name_or_path: str | os.PathLike[str]) -> VariantSource:
    """A file is read here, and its code is run only by `load`."""
    name = os.fspath(name_or_path)
    is_file = not isinstance(name_or_path, str) or name.endswith(".py") or Path(name).name != name
    return VariantSource(name, read_source(name) if is_file else None)


def built_in() -> list[Entry]:
    """The name of each built-in variant, and how it differs."""
    from chfcheck.languages.chf.variants.catalogue import catalogue

    return [Entry(name, change.explanation) for name, change in catalogue().items()]


@lru_cache(maxsize=16)
def _load(source: VariantSource) -> Variant:
    if source.text is not None:
        origin = Origin(source.name, source.text)
        return complete(guarded(_defined_in(_run(origin), origin), origin), origin)
    if source.name == STANDARD.name:
        return STANDARD
    from chfcheck.languages.chf.variants.catalogue import catalogue

    if change := catalogue().get(source.name):
        return guarded(change.variant, Origin(source.name, ""))
    from difflib import get_close_matches

    near = get_close_matches(source.name, list(catalogue()), n=1)
    advice = f"did you mean {near[0]}?" if near else "`chfcheck rules` lists them"
    raise InputError(f"there is no variant {source.name}, and a file's name ends in .py; {advice}")


def complete(variant: Variant, origin: Origin | None = None) -> Variant:
    """Raises VariantError if a new primitive lacks something."""
    if variant.primitives:
        from chfcheck.languages.chf.variants.additions import check_additions

        origin = origin or Origin(variant.name, "")
        try:
            check_additions(variant)
        except DefinitionError as error:
            raise origin.error(str(error), origin.last_mention("Variant(")) from None
    return variant


def _run(origin: Origin) -> ModuleType:
    module = ModuleType(f"chfcheck_variant_{len(sys.modules)}")
    module.__file__ = origin.path
    # `dataclass` looks a class's module up by its name.
    sys.modules[module.__name__] = module
    try:
        code = compile(origin.text, origin.path, "exec", dont_inherit=True)
        with redirect_stdout(sys.stderr):
            exec(code, vars(module))
    except (Exception, SystemExit) as error:
        if isinstance(error, SyntaxError) and error.filename == origin.path:
            place = Place(error.lineno or 1, error.offset or 1)
            raise origin.error(f"the variant is not valid Python: {error.msg}", place) from error
        place_of_call = origin.innermost(traceback.extract_tb(error.__traceback__))
        raise origin.error(
            f"the variant does not load: {describe(error)}", place_of_call
        ) from error
    return module


def _defined_in(module: ModuleType, origin: Origin) -> Variant:
    """The one named VARIANT, or else the only one."""
    found = {x: v for x, v in vars(module).items() if isinstance(v, Variant) and v is not STANDARD}
    variant = found.get("VARIANT", next(iter(found.values())) if len(found) == 1 else None)
    if variant is None:
        problem = f"several variants ({', '.join(found)})" if found else "no variant"
        message = f"this file defines {problem}; end it with `VARIANT = Variant(...)`"
        raise VariantError(message, path=origin.path)
    if forgotten := _forgotten(module, variant):
        raise origin.error(forgotten, origin.last_mention("Variant("))
    return (
        replace(variant, name=Path(origin.path).stem) if variant.name == Variant.name else variant
    )


def _forgotten(module: ModuleType, variant: Variant) -> str | None:
    classes = [v for v in vars(module).values() if isinstance(v, type)]
    own = [form for form in classes if form.__module__ == module.__name__]
    if variant.primitives:
        for form in [form for form in own if issubclass(form, Frame) and not form.word]:
            return f"{form.__name__} is not declared; add `@machine.frame('word', of=…)` above it"
    elif names := [form.__name__ for form in own if issubclass(form, Expr) and form.primitive]:
        return f"the variant lacks its primitives; add `primitives=[{', '.join(names)}]`"
