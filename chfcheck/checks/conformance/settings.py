"""What a check is asked to do."""

from dataclasses import dataclass, field
from typing import Literal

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
    results: bool = False
    digests: bool = False
    """Whether a baseline will need to identify each set of texts."""
