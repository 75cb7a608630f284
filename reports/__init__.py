"""Plain report data and its renderers. Nothing here knows a semantics."""
