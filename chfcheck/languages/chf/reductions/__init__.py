"""All that a verdict has to trust besides the rules: the spaces of the three levels."""
