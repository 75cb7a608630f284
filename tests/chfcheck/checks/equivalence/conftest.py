import pytest


@pytest.fixture
def first_witness(monkeypatch):
    """Saves the time that a search would spend on finding a smaller context."""
    monkeypatch.setattr("chfcheck.checks.equivalence.search._MOST_PATIENCE", 0)
