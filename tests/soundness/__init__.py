"""Tests the reduced searches against the plain one, on generated programs."""
