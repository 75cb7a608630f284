"""Changed rules: those in a user's file, and those that are built in."""

from chfcheck.languages.chf.variants.guards import VariantError as VariantError
from chfcheck.languages.chf.variants.loading import VariantSource as VariantSource
from chfcheck.languages.chf.variants.loading import built_in as built_in
from chfcheck.languages.chf.variants.loading import complete as complete
from chfcheck.languages.chf.variants.loading import variant_source as variant_source
