"""Every run tries the same examples."""

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_constants_from_the_source(monkeypatch):
    """Hypothesis draws on the literals of all that is imported, so any edit would change the examples."""
    monkeypatch.setattr(providers, "_get_local_constants", lambda: providers._local_constants)
