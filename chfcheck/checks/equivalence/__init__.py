"""The search for a context that tells two fragments apart (Definition 2.3 of the paper)."""
