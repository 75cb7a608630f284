"""Damaging a file at random: words are dropped, repeated and put in, and bytes change."""

import re

WORDS = r"""
    ( ) () { } {- -} -- ; , . = | - -> <== \ ' " ` # _ m nu data deriving main λ ν λx νx print show
    Cons T 1 1.5 'a' "\SOH" #"" `f` $ && == (+) ⇐ ≫= − if case of in
    do where let :: <- => [ ] .. @ ~ ! import class instance type newtype null true : 0 -1 1e999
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
