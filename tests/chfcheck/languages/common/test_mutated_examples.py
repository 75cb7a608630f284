"""A damaged `.cgr` or `.moc` file is refused or runs. It never gives a traceback."""

import re
from random import Random

import pytest

from calculus.machinery.errors import InputError
from chfcheck.languages import cgr, mocaml
from tests.commands import ROOT

EXAMPLES = ROOT / "examples"
ODD = ["\x00", "λ", "ν", "²", "^", '"', "\\", "{-", "--", "\n", "\u2028", "=", "ﬁ", "assert", "nu"]


def mutated(texts, random):
    words = [re.findall(r"\w+|\s+|:=|>>=|[-=]>|.", re.sub("--.*", "", text)) for text in texts]
    while True:
        chosen = list(random.choice(words))
        for _ in range(random.randint(1, 3)):
            donor = random.choice([ODD, chosen, chosen, random.choice(words)]) or ODD
            at, start = random.randint(0, len(chosen)), random.randrange(len(donor))
            chosen[at : at + random.randint(0, 2)] = donor[start : start + random.randint(0, 2)]
        yield "".join(chosen)


def survives(system, text):
    """Whether the text is a program. If so, its sides step and its claims are tried."""
    try:
        program = system.load(text)
    except InputError as refusal:
        assert refusal.place, text
        return False
    for name in program.sides:
        side = program.semantics(name)
        for step in side.steps(side.start()):
            system.load(side.show(step.state))
    assert not any("disagree" in claim.reason for claim in program.claims(10, 60)), text
    return True


@pytest.mark.parametrize(("system", "pattern"), [(cgr, "cgr/*.cgr"), (mocaml, "mocaml/*.moc")])
def test_mutated_examples_are_refused_with_a_place_or_run(system, pattern):
    texts = [path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob(pattern))]
    mutants = mutated(texts, Random(0))
    outcomes = [survives(system, next(mutants)) for _ in range(400)]
    assert min(outcomes.count(True), outcomes.count(False)) >= 15
