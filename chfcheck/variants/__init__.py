"""Changed rules: those in a user's file, and those that are built in."""

from chfcheck.variants.guards import VariantError as VariantError
from chfcheck.variants.loading import VariantSource as VariantSource
from chfcheck.variants.loading import built_in as built_in
from chfcheck.variants.loading import variant_source as variant_source
