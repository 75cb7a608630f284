"""Random syntax, well-typed or not, with the names and literals that are hardest to print."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from calculus.operators import OPERATORS
from calculus.processes import Binding, MVar, Process, Thread
from calculus.terms import PRIMITIVES, Alt, App, Bind, Case, Char, Con, Lam, Letrec, Lit, Prim, Var


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


AWKWARD = (
    "m x y x'12 _'1 nu data in let return seq show div print λx νx é 变量 Upper <$> a.b >>= - $"
)
ARITIES = {"()": 0, "True": 0, "Nil": 0, "Just": 1, "Cons": 2}

names = st.sampled_from([*AWKWARD.split(), "e\u0301"])
binders = st.one_of(names, st.just("_"))
literals = st.one_of(
    st.integers(),
    st.floats(),
    st.characters().map(Char),
    st.text(
        st.one_of(st.characters(), st.sampled_from("\\\"'\n\x0e\x7fH19&\xa0\ud800")), max_size=4
    ),
)


@st.composite
def expressions(draw, depth=4):
    def parts(count):
        return tuple([draw(expressions(depth - 1)) for _ in range(count)])

    forms = ["variable", "literal"]
    if depth > 0:
        forms += [
            "λ",
            "apply",
            "bind",
            "then",
            "if",
            "case",
            "letrec",
            "data",
            "prefix",
            "operator",
        ]
    match draw(st.sampled_from(forms)):
        case "variable":
            return Var(draw(names))
        case "literal":
            return Lit(draw(literals))
        case "λ":
            return Lam(draw(binders), *parts(1))
        case "apply":
            return App(*parts(2))
        case "bind":
            return Bind(*parts(2))
        case "then":
            return Bind(*parts(1), Lam("_", *parts(1)))
        case "if":
            return Case(*parts(1), (Alt("True", (), *parts(1)), Alt("False", (), *parts(1))))
        case "case":
            cons = Alt("Cons", (draw(binders), draw(binders)), *parts(1))
            return Case(*parts(1), (cons, Alt("Nil", (), *parts(1))))
        case "letrec":
            bound = draw(st.lists(names, min_size=1, max_size=2, unique=True))
            return Letrec(tuple(zip(bound, parts(len(bound)), strict=True)), *parts(1))
        case "data":
            name = draw(st.sampled_from(list(ARITIES)))
            return Con(name, parts(ARITIES[name]))
        case "prefix":
            form = draw(st.sampled_from([p.form for p in PRIMITIVES.values() if p.name != ">>="]))
            return form(*parts(len(form.__match_args__)))
    name = draw(st.sampled_from(["+", "-", "*", "==", "++"]) | st.sampled_from(list(OPERATORS)))
    return Prim(name, parts(len(OPERATORS[name].operands)))


@st.composite
def processes(draw):
    bodies = expressions(2)
    component = st.one_of(bodies.map(Thread), bodies.map(Binding), (st.none() | bodies).map(MVar))
    components = draw(st.dictionaries(names, component, min_size=1, max_size=3))
    if draw(st.booleans()):
        components["main"] = Thread(draw(bodies), is_main=True)
    return Process(components, draw(st.frozensets(names, max_size=3)))
