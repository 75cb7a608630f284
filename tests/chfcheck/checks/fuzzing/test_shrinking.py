import pytest

from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.terms import Future, NewMVar, PutStr
from calculus.typecheck.inference import check_module
from chfcheck.checks.fuzzing.shrinking import shrink, size

LARGE = r"""
data Nat = Z | S Nat
letrec two = S (S Z) in newMVar two >>= \box. future (putMVar box Z >> putStr (show (1 + 2))) >>
takeMVar box >>= \n. case n of { Z -> return True; S k -> return False }
"""


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("return ()", 2),
        (r"return () >>= \x. return x", 6),
        ("if True then return () else return ()", 8),
        ("main <== takeMVar box | box m ()", 5),
    ],
)
def test_nodes_are_expressions_alternatives_and_the_components_of_a_process(text, nodes):
    assert size(read_module(text)) == nodes


@pytest.mark.parametrize(
    ("form", "smallest"),
    [(NewMVar, "newMVar ()"), (Future, "future (return ())"), (PutStr, 'putStr "a"')],
)
def test_the_smallest_program_with_a_form_is_reached_through_well_typed_ones(form, smallest):
    def has_form(module):
        check_module(module)
        return any(
            isinstance(n, form) for c in module.process.components.values() for n in c.walk()
        )

    assert show_module(shrink(read_module(LARGE), has_form)) == smallest


def test_a_program_with_exceptions_keeps_only_the_declarations_that_it_needs():
    text = 'data Exception = Failure String | Stop\ncatch (throw Stop) (throw (Failure "b"))'
    small = shrink(read_module(text), lambda module: "throw (Failure" in show_module(module))
    assert show_module(small) == 'throw (Failure "b")'


def test_a_program_is_kept_if_no_smaller_one_fails():
    module = read_module(LARGE)
    assert shrink(module, lambda smaller: False) is module
