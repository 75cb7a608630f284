"""Large programs work, larger ones are refused, and no text gives a traceback."""

import random

import pytest

from calculus.machinery.errors import InputError
from calculus.typecheck.inference import check_module
from chfcheck.languages.haskell import translate
from tests.chfcheck.languages.haskell.helpers import output, refusal
from tests.commands import EXAMPLES
from tests.mutants import mutate

N = 2000


def lines(template, count):
    return "".join(template.format(i=i, next=i + 1) + "\n" for i in range(count))


LARGE = {
    "statements": "main = do\n x0 <- return 0\n"
    + lines(" x{next} <- return (x{i} + 1)", N)
    + f" print x{N}",
    "binds": "main = return 0" + " >>= return . succ" * N + " >>= print",
    "lambdas": "main = return 0" + " >>= \\x -> return (x + 1)" * N + " >>= print",
    "list": f"main = print (length {list(range(N))})",
    "operators": f"main = print ({' + '.join('1' * N)})",
    "parentheses": "main = print " + "(1 + " * N + "0" + ")" * N,
    "blocks in parentheses": "main = " + "(do " * 200 + f"print {N}" + ")" * 200,
    "deep pattern": f"f {'(' * 200}x, _{')' * 200} = x\nmain = print (f ({N}, 0))",
    "deep type": f"n :: {'(' * 200}Int{')' * 200}\nn = {N}\nmain = print n",
    "definitions": lines("f{i} = f{next} + 1", N) + f"f{N} = 0\nmain = print f0",
    "deep recursion": f"main = print (foldr (+) 0 (replicate {N} 1))",
}


@pytest.mark.parametrize("name", LARGE)
def test_a_large_program_runs(name):
    assert output(LARGE[name]) == f"{N}\n"


TOO_LARGE = {
    "longer than the limit": "main = return ()\n" + "--\n" * 400_000,
    "limit of 100,000 tokens": "main = print (1" + " + 1" * 60_000 + ")",
    "brackets nest too deeply": "main = " + "(" * 100_000,
    "blocks nest too deeply": "main = " + "do " * 200 + "return ()",
    "a type here grows": "f0 x = (x, x)\n" + lines("f{next} = f{i} . f{i}", 30) + "main = main",
    "past the limit of 10,000": "type T0 = ()\n"
    + lines("type T{next} = (T{i}, T{i})", 60)
    + "main = main",
    "limit of 500 types": "f :: a -> Int\nf x = f [x]\nmain = print (f ())",
    "limit of 20,000 digits": "main = print 1e999999999",
}


@pytest.mark.parametrize("words", TOO_LARGE)
def test_a_program_past_a_limit_is_refused(words):
    assert words in refusal(TOO_LARGE[words]).message


def test_a_damaged_example_is_refused_or_translates_to_a_well_typed_program():
    rng, outcomes = random.Random(5), set()
    texts = [path.read_text("utf-8") for path in sorted((EXAMPLES / "haskell").glob("*.hs"))]
    for _ in range(600):
        text = mutate(rng.choice(texts), rng).decode(errors="replace")
        try:
            module = translate(text).module
        except InputError as error:
            outcomes.add(error.message.partition(":")[0])
        else:
            check_module(module)
            outcomes.add("translated")
    assert {"translated", "syntax error", "type error"} <= outcomes
