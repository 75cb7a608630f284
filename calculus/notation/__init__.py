"""The `.chf` notation: `reader` turns text into terms, and `printer` turns terms into text."""
