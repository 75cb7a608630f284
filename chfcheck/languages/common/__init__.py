"""What the related systems share: reading, printing, and the bound on a side search."""
