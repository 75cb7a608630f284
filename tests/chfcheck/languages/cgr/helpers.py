"""Reading graphs, stepping them, and generating them."""

from hypothesis import settings
from hypothesis import strategies as st

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.cgr.axioms import STANDARD, View
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.reader import read
from chfcheck.languages.cgr.satisfaction import outcome
from chfcheck.languages.cgr.strategies import strategies

CONCURRENT, CONFLUENT, SEQUENTIAL = strategies(STANDARD)


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def graph(text) -> Graph:
    return read(text).graph


def formula(text):
    return read(f"assert satisfies {text}\nI").assertions[0].formula


def successors(d, strategy=CONCURRENT):
    return [(move.rule, d.rewritten(move.rewrite)) for move in strategy.moves(View(d))]


def converges(d, strategy=CONCURRENT, rounds=25):
    """By a fair run of a few rounds; None if that decides nothing."""
    try:
        return outcome(d, strategy, rounds) == "converges"
    except LimitExceeded:
        return None


@st.composite
def terms(draw, scope=(), depth=3, rec=True):
    """The text of a term whose free variables are in scope."""
    leaves = ["I", "Delta", "Omega", *(["Mho"] if rec else []), *scope, *scope]
    forms = ["leaf", "lambda", "app", "app", "P", *(["rec"] if rec else [])]
    forms += ["@", "\\/"] if scope else []
    form = draw(st.sampled_from(forms)) if depth else "leaf"
    x = draw(st.sampled_from("xyf"))

    def part(*bound):
        return draw(terms((*scope, *bound), depth - 1, rec))

    match form:
        case "leaf":
            return draw(st.sampled_from(leaves))
        case "lambda":
            return f"(\\{x}. {part(x)})"
        case "app":
            return f"({part()} {part()})"
        case "P":
            return f"(P {part()} {part()})"
        case "rec":
            return f"(rec {x} := {draw(st.sampled_from('!?'))}{part(x)} in {part(x)})"
    return f"({draw(st.sampled_from(scope))} {form} {draw(st.sampled_from(scope))})"


NODES = ("a", "b", "c", "d")


@st.composite
def declarations(draw, depth=2):
    """The text of each of four nodes that may point to each other."""
    return {x: draw(st.sampled_from("!?")) + draw(terms(NODES, depth)) for x in NODES}


def declared(nodes, local=""):
    text = ", ".join(f"{x} := {cell}" for x, cell in nodes.items())
    return graph(f"nu {local}. ({text})" if local else text)


FORMULAS = st.recursive(
    st.sampled_from(["omega", "gamma"]),
    lambda inner: st.builds(
        "({} {} {})".format, inner, st.sampled_from(["->", "->", "/\\"]), inner
    ),
    max_leaves=5,
)
