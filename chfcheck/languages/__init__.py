"""From the bytes of a file to a `Program`, for each language that chfcheck reads."""
