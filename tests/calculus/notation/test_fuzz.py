"""Mutated examples give a clear error, or a program that is printed and read back."""

import random

from calculus.machinery.errors import InputError, LimitExceeded
from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.typecheck.inference import check_module
from chfcheck.languages.source import decode, stated_expectation
from tests.commands import ROOT
from tests.mutants import mutate

EXAMPLES = sorted((ROOT / "examples").glob("*.chf"))
ROUNDS = 2500


def test_mutated_examples_are_read_or_refused():
    rng = random.Random(0)
    texts = [path.read_text(encoding="utf-8") for path in EXAMPLES]
    accepted = 0
    for _ in range(ROUNDS):
        data = mutate(rng.choice(texts), rng)
        try:
            text = decode(data)
            stated_expectation(text)
            module = read_module(text)
            check_module(module)
        except (InputError, LimitExceeded) as error:
            assert str(error).isprintable(), data
        else:
            assert read_module(show_module(module, width=40)) == module, data
            accepted += 1
    assert ROUNDS // 50 < accepted < ROUNDS // 2
