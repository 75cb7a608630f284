"""Changed rules: those in a user's file, and those that are built in."""

from chfcheck.variants.guards import VariantError
from chfcheck.variants.loading import VariantSource, built_in, load_variant, variant_source

__all__ = ["VariantError", "VariantSource", "built_in", "load_variant", "variant_source"]
