"""Mutated examples give a result or a clear error. CHFCHECK_FUZZ_ROUNDS makes the run longer."""

import os
import random
import re
from pathlib import Path

from calculus.errors import InputError, LimitExceeded
from calculus.inference import check_module
from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from chfcheck.source import decode, stated_expectation

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.chf"))
ROUNDS = int(os.environ.get("CHFCHECK_FUZZ_ROUNDS", "2500"))
WORDS = r"""
    ( ) () { } {- -} -- ; , . = | - -> <== \ ' " ` # _ m nu data deriving main λ ν λx νx print show
    Cons T 1 1.5 'a' "\SOH" #"" `f` $ && == (+) ⇐ ≫= − if case of in
"""
INSERTS = [*WORDS.split(), *"\n\r\t\0\xa0\u2028", "\ndata T a = A | B a (T a)\n"]


def mutate(text, rng):
    pieces = re.findall(r"\w+|\s+|.", re.sub(r"-- (?!expect).*\n", "", text))
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(pieces) + 1)
        new = rng.choice([[], [rng.choice(INSERTS)], [" ", rng.choice(INSERTS), " "]])
        if pieces and rng.random() < 0.3:
            new = pieces[rng.randrange(len(pieces)) :][: rng.randint(1, 6)]
        pieces[start : start + rng.choice([0, 1, 1, 5, 1000])] = new
    data = bytearray("".join(pieces).encode(rng.choice(["utf-8"] * 8 + ["utf-16", "utf-32-be"])))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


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
