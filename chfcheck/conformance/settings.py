"""What a check is asked to do."""

from dataclasses import dataclass, field
from typing import Literal

from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from chfcheck.variant import Variant
from chfcheck.variants import VariantSource


@dataclass(frozen=True, kw_only=True)
class Settings:
    variant: VariantSource | Variant | None = None
    """Only a VariantSource can travel to a worker."""
    reduce: Reduce = "auto"
    limits: Limits = field(default_factory=Limits)
    expect: Literal["may", "should"] | None = None
    results: bool = False
    digests: bool = False
    """Whether a baseline will need to identify each set of texts."""
