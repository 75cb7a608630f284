"""Whether a variant has all that each of its new primitives needs, and what to add if not."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from calculus.machinery.errors import DefinitionError
from calculus.notation.sugar import built_in_arity
from calculus.notation.vocabulary import KEYWORDS, is_constructor, is_identifier
from calculus.primitives import Primitive
from calculus.terms import PRIMITIVES, Action, Expr, Var
from chfcheck.languages.chf.behaviour import trial
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from machine.state import Frame


@lru_cache(maxsize=16)
def check_additions(variant: Variant) -> None:
    """Raises DefinitionError."""
    if not isinstance(variant.primitives, list | tuple):
        raise DefinitionError("`primitives` is a list of classes, as in `primitives=[SwapMVar]`")
    names: list[str] = []
    for form in variant.primitives:
        if not (isinstance(form, type) and issubclass(form, Expr) and form.primitive):
            shown = getattr(form, "__name__", repr(form))
            message = "write it as a subclass of Action or Expr, under `@primitive('name :: type')`"
            raise DefinitionError(f"{shown} is not declared as a primitive; {message}")
        primitive = form.primitive
        if issubclass(form, Action) != primitive.is_action:
            base = "Action" if primitive.is_action else "Expr"
            raise DefinitionError(f"by its type, {primitive.name} must be a subclass of {base}")
        faults = _name(primitive, names), _frames(primitive, variant), _rules(primitive, variant)
        if fault := next(chain(*faults), None):
            raise DefinitionError(fault)
        names.append(primitive.name)


def _name(primitive: Primitive, earlier: list[str]) -> Iterator[str]:
    name = primitive.name
    if name in (*earlier, *KEYWORDS, "data", "deriving", "nu", "main", "m", "_"):
        yield f"the name {name} is taken; give the new primitive another"
    elif built_in_arity(name) is not None:
        advice = ", or change its rules with `replacing`" * (name in PRIMITIVES)
        yield f"the name {name} is built in; give the new primitive another{advice}"
    elif not is_identifier(name) or is_constructor(name):
        yield f"a primitive is named as a variable is, and `{name}` is no such name"


def _frames(primitive: Primitive, variant: Variant) -> Iterator[str]:
    forms = [form for form in Frame.__subclasses__() if form.word]
    standard = {form.word for form in forms if form.__module__.startswith("machine.")}
    for form in [form for form in forms if form.primitive is primitive]:
        if form.word in standard:
            yield f"the machine has a frame #{form.word} already; give {form.__name__} another word"
        sample = form(*[Var(field) for field in form.__match_args__])
        if not any(case(sample, Var("e"), {}) for case in variant.rho.values()):
            yield (
                f"ρ has no case for the frame #{form.word}; add one with `rho=RHO.adding(…)`: "
                f"given a {form.__name__} and e, it returns the {primitive.form.__name__} around e"
            )


def _rules(primitive: Primitive, variant: Variant) -> Iterator[str]:
    """A rule may want operands that no trial has, so a side is blamed only on good evidence."""
    stuck = {
        side: [
            trial(primitive, getattr(variant.sides, side), full).stuck_in for full in (True, False)
        ]
        for side in ("calculus", "machine")
    }
    has_run = any(None in outcomes for outcomes in stuck.values())
    for side, outcomes in stuck.items():
        is_unchanged = getattr(variant, side).keys() == getattr(STANDARD, side).keys()
        if None not in outcomes and (has_run or is_unchanged):
            last = outcomes[0]
            what = f"the frame #{last.word}" if isinstance(last, Frame) else primitive.name
            match = "`at.action`" if primitive.is_action else "`at.redex`"
            yield (
                f"on the {side}, no rule carries out {primitive.name}; add one that applies to "
                f"{what}, with `{side}={side}.RULES.adding(…)`"
            ) + f". It matches {match}, and `contexts` must lead there" * (side == "calculus")
