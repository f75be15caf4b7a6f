"""Fixtures for every process test."""

from collections.abc import Iterator
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness.programs import Programs  # noqa: E402


@pytest.fixture
def programs(tmp_path: Path) -> Iterator[Programs]:
    """Runs the built programs in the test's own folder, and ends whatever is still running."""
    with Programs(tmp_path) as running:
        yield running
