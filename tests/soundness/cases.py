"""The programs of a campaign, each in the four ways in which it is searched."""

import random
from dataclasses import dataclass, fields
from functools import cached_property

from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.processes import Module
from calculus.terms import BASIC_PRIMITIVES, is_basic
from chfcheck.checks.fuzzing import generate
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.haskell import translate
from chfcheck.search.tuning import Tuning
from tests.soundness import haskell
from tests.soundness.crews import crew
from tests.soundness.padding import HEAVY, LIGHT, padded
from tests.soundness.races import race
from tests.soundness.scripts import script
from tests.soundness.throws import duel, rough_race

WAYS = ("plain", "padded", "tuned", "muted")

# Haskell is slow to load, and its programs take many steps.
_ROTATION = ["races", "scripts", "races", "generator"] * 9 + ["races", "scripts"]
_ROTATION += ["crews"] * 11 + ["haskell"]
_WITH_EXCEPTIONS = ["duels", "rough races"] * 25
_WRITERS = {
    "crews": crew,
    "scripts": script,
    "races": race,
    "duels": duel,
    "rough races": rough_race,
}
_TINY = (1, 1, 2, 3, 4, 6, 9, 14)


@dataclass(frozen=True)
class Form:
    """One way to search a program. All forms of a program have its verdicts and outputs."""

    source: Module | str
    """A text is Haskell."""
    tuning: Tuning
    is_muted: bool = False

    @cached_property
    def program(self):
        return ChfProgram(translate(self.source).module if self.suffix == "hs" else self.source)

    @property
    def suffix(self):
        return "hs" if isinstance(self.source, str) else "chf"

    @property
    def text(self):
        return self.source if self.suffix == "hs" else show_module(self.source)


def family_of(number):
    """The programs with exceptions have the negative numbers."""
    rotation = _WITH_EXCEPTIONS if number < 0 else _ROTATION
    return rotation[number % len(rotation)]


def forms_of(seed, number):
    """The form for each way."""
    chance, family = random.Random(f"{seed}/{number}"), family_of(number)
    if family == "haskell":
        marked = haskell.haskell_script(chance)
        plain = haskell.unpadded(marked)
        heavy, light = [haskell.padded(marked, chance, scale) for scale in (HEAVY, LIGHT)]
    else:
        write = _WRITERS.get(family)
        plain = read_module(write(chance)) if write else generate(seed, number, BASIC_PRIMITIVES)
        while number < 0 and is_basic(plain.process.components.values()):
            plain = read_module(write(chance))
        heavy, light = [padded(plain, chance, scale) for scale in (HEAVY, LIGHT)]
    # A new field of the record must not change which programs a seed gives.
    tuning = tiny_tuning(f"{seed}/{number}")
    forms = (
        Form(plain, Tuning()),
        Form(heavy, Tuning()),
        Form(light, tuning),
        Form(plain, Tuning(), True),
    )
    return dict(zip(WAYS, forms, strict=True))


def tiny_tuning(seed):
    """Most numbers are tiny, and a few switches are off."""
    values = {}
    for field in fields(Tuning):
        chance = random.Random(f"{seed}/{field.name}")
        if isinstance(field.default, bool):
            values[field.name] = chance.random() > 0.15
        elif chance.random() < 0.75:
            values[field.name] = chance.choice(_TINY)
    return Tuning(**values)
