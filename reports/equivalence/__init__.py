"""The result of a search for a telling context."""
