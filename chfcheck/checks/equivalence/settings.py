"""How far to search, and under which rules. Plain data, so that it can travel to a worker."""

from dataclasses import dataclass, field

from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits


@dataclass(frozen=True, kw_only=True)
class Settings:
    """With neither `count` nor `seconds`, the search ends after a fixed amount of work."""

    count: int | None = None
    seconds: float | None = None
    max_size: int = 24
    seed: int = 0
    max_states: int | None = None
    """For each program. By default the first contexts get thousands, and later ones hundreds."""
    limits: Limits = field(default_factory=Limits)
    """On the time and memory of each program."""
    reduce: Reduce = "auto"
    """For confirming a hit."""
    variant: VariantSource | None = None

    @property
    def rules(self) -> Variant:
        return self.variant.load() if self.variant else STANDARD
