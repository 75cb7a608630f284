"""The calculus on its own terms. The lemmas show it only images under ρ, which are simplified."""

from __future__ import annotations

from random import Random

from calculus.machinery.errors import InputError, LimitExceeded
from calculus.processes import Module
from calculus.typecheck.inference import check_module
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.explorer import at_most, explore
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import Outputs, outputs_of
from chfcheck.search.protocol import Level, Step
from reports.conformance.wording import quoted, verdict
from translations.invariants import type_breach

THEOREM_4_2, PRESERVATION = "Theorem 4.2", "preservation of types"

_STEPS = 300
_MOST_EFFORT = 3000

_Behaviour = tuple[bool | None, bool | None, Outputs]


def loss_of_types(module: Module, variant: Variant) -> str | None:
    """Along one run of the calculus. Inference is dear, so a run is typed at its end first."""
    try:
        types = check_module(module)
    except InputError:
        return None
    semantics = ChfProgram(module, variant).semantics("chf")
    runner, chance, run = semantics.runner(semantics.start()), Random(0), list[Step[State]]()
    try:
        while len(run) < _STEPS and (
            moves := [m for x in runner.threads for m in runner.options(x)]
        ):
            thread = moves[int(chance.random() * len(moves))].thread
            run.append(runner.arrive(runner.successor(runner.options(thread)[0])))
    except LimitExceeded:
        return None
    if not run or not type_breach(run[-1].state.components, module.declarations, types):
        return None
    for step in run:
        if breach := type_breach(step.state.components, module.declarations, types):
            why = breach.message.partition(": ")[2]
            return f"after ({step.rule}) in {step.thread}, the process is ill-typed: {why}"
    return None


def change_under_sigma(module: Module, variant: Variant, limits: Limits) -> str | None:
    """Theorem 4.2: on the calculus, σ(P) behaves as P does. What `private` finds, `none` must."""
    program = ChfProgram(module, variant)
    simplified = ChfProgram(Module(program.simplified, module.declarations), variant)
    difference = None
    for level in ("private", "none"):
        plain, image = [_behaviour(each, level, limits) for each in (program, simplified)]
        if not (difference := _difference(plain, image)):
            break
    return difference


def _behaviour(program: ChfProgram, level: Level, limits: Limits) -> _Behaviour:
    space = program.semantics("chf").space(level)
    found = explore(space, limits, at_most(_MOST_EFFORT, space) if level == "private" else None)
    return found.may, found.should, outputs_of(found, limits)


def _difference(plain: _Behaviour, image: _Behaviour) -> str | None:
    if any(
        {ours, theirs} == {True, False} for ours, theirs in zip(plain[:2], image[:2], strict=True)
    ):
        return f"on the calculus, P is `{verdict(*plain[:2])}`, and σ(P) is `{verdict(*image[:2])}`"
    for (one, other), some, others in [
        (("P", "σ(P)"), plain[2], image[2]),
        (("σ(P)", "P"), image[2], plain[2]),
    ]:
        if others.exact and (text := some.not_in(others)) is not None:
            return f"on the calculus, {one} can print {quoted(text)}, and {other} cannot"
    return None
