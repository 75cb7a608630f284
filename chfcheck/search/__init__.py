"""The explorer, written once for any semantics."""
