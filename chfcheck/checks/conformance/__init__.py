"""Whether the semantics of a program agree: search each side, compare, and confirm."""
