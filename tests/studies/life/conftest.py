import pytest

from pmcd_ot.studies.life import fragility


@pytest.fixture(autouse=True)
def few_fragility_levels(monkeypatch):
    """Each level is an analysis of its own."""
    monkeypatch.setattr(fragility, "LEVELS", 6)
