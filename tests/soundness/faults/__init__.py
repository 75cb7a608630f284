"""Faults that are planted in the search, to see whether its checks would notice them."""
