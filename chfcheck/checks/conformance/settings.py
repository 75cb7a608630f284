"""What a check is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits


@dataclass(frozen=True, kw_only=True)
class Settings:
    variant: VariantSource | Variant | None = None
    """Only a VariantSource can travel to a worker."""
    reduce: Reduce = "auto"
    limits: Limits = field(default_factory=Limits)
    expect: Literal["may", "should"] | None = None
    outputs: bool = True
    results: bool = False
    coverage: bool = False
    deadlocks: bool = True
    """Whether to remark on them in a program that never ends."""
    on: tuple[str, ...] = ()
    """The sides of CHF to search, if not the usual ones."""
    digests: bool = False
    """Whether a baseline will need to identify each set of texts."""


def sides_in(names: str | Iterable[str]) -> tuple[str, ...]:
    """From a list, or from a text such as "chf,ciom3". Raises ValueError."""
    known = (*ChfProgram.sides, *ChfProgram.further_sides)
    sides = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    for name in sides or [""]:
        if name not in known:
            raise ValueError(f"there is no side {name!r}; there are {', '.join(known)}")
    return tuple(dict.fromkeys(sides))
