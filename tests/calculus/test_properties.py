"""What holds of every closed, well-typed program, tried on generated ones."""

import random

from hypothesis import given
from hypothesis import strategies as st

from calculus.congruence import congruent
from calculus.machinery.nodes import allow_deep_terms
from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.processes import Module, Process
from calculus.reduction import CHF
from calculus.terms import Binder, Var
from calculus.typecheck.inference import check_module, infer
from chfcheck.checks.fuzzing import programs
from machine.state import load
from tests.calculus.strategies import seeded
from tests.generated import random_run
from translations.rho import unload
from translations.sigma import simplify

allow_deep_terms()

seeds = st.integers(0, 1000)


def disguised(process, rng):
    """A congruent process: components in another order, and every bound name changed."""
    old = sorted(process.restricted)
    new = dict(zip(old, rng.sample([f"n{i}" for i in range(len(old))], len(old)), strict=True))
    terms = {x: Var(y) for x, y in new.items()}
    components = rng.sample(list(process.components.items()), len(process.components))
    return Process(
        {new.get(x, x): alpha_renamed(c).substitute(terms) for x, c in components},
        frozenset(new.values()),
    )


def alpha_renamed(node):
    parts = [alpha_renamed(part) for part in node.parts()]
    if not isinstance(node, Binder):
        return node.rebuild(parts)
    names = {x: Var(f"b{len(list(node.walk()))}_{i}") for i, x in enumerate(node.binders())}
    return node.rebind([y.name for y in names.values()], [p.substitute(names) for p in parts])


@seeded(40)
@given(programs(), seeds)
def test_congruent_processes_have_the_same_steps(module, seed):
    for process in random_run(module, seed)[::4]:
        other = disguised(process, random.Random(seed))
        assert congruent(process, other)
        unmatched = CHF.reducts(other)
        for step, after in CHF.reducts(process):
            label = step.rule, step.effect.output
            alike = [
                index
                for index, (s, q) in enumerate(unmatched)
                if (s.rule, s.effect.output) == label and congruent(after, q)
            ]
            assert alike, step.rule
            del unmatched[alike[0]]
        assert unmatched == []


@seeded(40)
@given(programs(), seeds)
def test_reduction_keeps_a_process_closed_and_the_types_of_its_names(module, seed):
    types = check_module(module)
    for process in random_run(module, seed):
        assert set(process.names()) == set(process.components)
        infer(Process(process.components), module.declarations, names=types)


@seeded(60)
@given(programs())
def test_sigma_keeps_types_and_is_rho_of_the_loaded_machine(module):
    image = simplify(module.process)
    assert unload(load(image)).components == image.components
    assert check_module(Module(image, module.declarations)).items() >= check_module(module).items()


@seeded(60)
@given(programs())
def test_a_program_is_read_back_as_it_was_printed(module):
    assert read_module(show_module(module)).process == module.process
