"""Searches one program in every way, and compares the answers."""

from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from chfcheck.languages.chf.program import ChfProgram
from tests.soundness.answers import Budget, answer_of, conflicts
from tests.soundness.cases import WAYS, forms_of

_FOR_THE_REFERENCE = Budget(states=500, steps=500)
FOR_EACH_WAY = {
    "plain": Budget(states=200, steps=1500),
    "padded": Budget(states=200, steps=5000),
    "tuned": Budget(states=200, steps=1200),
    "muted": Budget(states=200, steps=1500),
}
# Where the plain form was too much for a level, its other forms get little.
_BRIEF = Budget(states=20, steps=400)


class Search(NamedTuple):
    side: str
    way: str
    level: str

    def __str__(self):
        return f"{self.way} at {self.level} on {self.side}"


def searches(sides):
    """Plainest first. The sides have the same behaviour, so each is a reference for the others."""
    ways = [("plain", "none"), *product(WAYS, ("private", "full"))]
    ways.remove(("muted", "private"))
    return [Search(side, way, level) for way, level in ways for side in sides]


SEARCHES = searches(ChfProgram.sides)


@dataclass
class Result:
    number: int
    differences: list[tuple[Search, str]] = field(default_factory=list)
    whole: set[Search] = field(default_factory=set)
    """The searches that explored all of their space."""


def examine(seed, number, sides=ChfProgram.sides):
    forms, result, answers = forms_of(seed, number), Result(number), {}
    for search in searches(sides):
        try:
            form = forms[search.way]
            answer = answer_of(form, search.side, search.level, _budget(search, answers))
        except Exception as error:
            complaints = [f"raises {error!r}"]
        else:
            complaints = [*_against(answers, answer), *answer.bad_replays]
            if answer.complete:
                result.whole.add(search)
            if not complaints:
                answers[search] = answer
        result.differences += [(search, complaint) for complaint in complaints]
    return result


def _budget(search, answers):
    if search.level == "none":
        return _FOR_THE_REFERENCE
    plain = answers.get(search._replace(way="plain"))
    return _BRIEF if plain and not plain.complete else FOR_EACH_WAY[search.way]


def _against(earlier, answer):
    """The conflicts with the plainest search that has any."""
    for search, expected in earlier.items():
        if found := list(conflicts(expected, answer)):
            return [f"{conflict}, against {search}" for conflict in found]
    return []
