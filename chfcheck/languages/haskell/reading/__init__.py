"""From text to syntax with resolved names: layout, fixity, imports and syntactic sugar."""
