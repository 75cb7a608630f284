"""Planted bugs: mistakes that a careful implementer could make, which the checks must catch.

A few of them turn out to be harmless, and say why.
"""
