"""CIOM3: CIOM1 with closures, de Bruijn indices and trimmed environments, after Sestoft."""
