"""What it takes to run the paper's definitions. None of it is in the paper."""
