"""Stepping expressions, and generating well-typed ones."""

from hypothesis import strategies as st

from chfcheck.languages import mocaml
from chfcheck.languages.mocaml.printer import label_of, show
from chfcheck.languages.mocaml.reader import read
from chfcheck.languages.mocaml.transitions import STANDARD, transitions

DEADLOCK = r"(fix (\x. x))"

UNIT = ("unit",)
BOOL = ("+", UNIT, UNIT)
TYPES = st.sampled_from([UNIT, BOOL, ("*", UNIT, BOOL), ("con", UNIT), ("->", UNIT, BOOL)])


def steps(text, rules=STANDARD):
    found = transitions(read(text).term, rules)
    return [(t.selection, label_of(t.effect), show(t.result)) for t in found]


def relations(first, second, max_states=5000):
    comparison = mocaml.bisimulation(mocaml.load(first), mocaml.load(second), max_states)
    return tuple(relation.holds for relation in comparison.relations)


@st.composite
def values(draw, type_, scope=(), depth=2):
    match type_:
        case ("+", t, u):
            tag, inner = draw(st.sampled_from([("left", t), ("right", u)]))
            return f"({tag} {draw(values(inner, scope, depth))})"
        case ("*", t, u):
            return f"{{{draw(values(t, scope, depth))}, {draw(values(u, scope, depth))}}}"
        case ("con", t):
            return f"(live {draw(expressions(t, scope, depth))})"
        case ("->", t, u):
            x = f"v{len(scope)}"
            return f"(\\{x}. {draw(expressions(u, (*scope, (x, t)), depth))})"
    return "unit"


@st.composite
def expressions(draw, type_, scope=(), depth=3):
    """The text of an expression of the type. It reaches finitely many others."""
    variables = [x for x, t in scope if t == type_]
    if depth <= 0:
        return draw(st.sampled_from([*variables, draw(values(type_, scope, 0))]))

    def part(t, *bound):
        return draw(expressions(t, (*scope, *bound), depth - 1))

    other, x = draw(TYPES), f"v{len(scope)}"
    forms = ["comp", "print", "print", "value", "app", "case", "proj", "loop"]
    forms += ["bind", "ret", "race", "race", "race"] if type_[0] == "con" else []
    forms += ["build", "build"] if type_[0] in "+*" else []
    match draw(st.sampled_from(forms)), type_:
        case "comp", _:
            return f"(comp {part(type_)})"
        case "print", _:
            return f'(comp "{draw(st.sampled_from("ab"))}" {part(type_)})'
        case "app", _:
            return f"({part(('->', other, type_))} {part(other)})"
        case "case", _:
            left, right = part(type_, (x, UNIT)), part(type_, (x, UNIT))
            return f"(case {part(BOOL)} of left {x} => {left} | right {x} => {right})"
        case "proj", _:
            first, second = f"proj1 {part(('*', type_, UNIT))}", f"proj2 {{unit, {part(type_)}}}"
            return f"({draw(st.sampled_from([first, second]))})"
        case "loop", _:
            body = draw(st.sampled_from(["z", 'comp "a" z', part(type_), part(type_)]))
            return f"(fix (comp (\\z. {body})))"
        case "bind", _:
            return f"({part(('con', other))} >>= {part(('->', other, type_))})"
        case "ret", (_, t):
            return f"(ret {part(t)})"
        case "race", _:
            edges = f"{part(('con', UNIT))} {part(('con', other))}"
            outcomes = f"left won => {part(type_)} | right won => {part(type_)}"
            return f"(fork {edges} >>= \\race. case race of {outcomes})"
        case "build", ("+", t, u):
            tag, inner = draw(st.sampled_from([("left", t), ("right", u)]))
            return f"({tag} {part(inner)})"
        case "build", ("*", t, u):
            return f"{{{part(t)}, {part(u)}}}"
    return draw(values(type_, scope, depth - 1))


ACTIONS = expressions(("con", BOOL))
EXPRESSIONS = st.one_of(ACTIONS, TYPES.flatmap(expressions))
