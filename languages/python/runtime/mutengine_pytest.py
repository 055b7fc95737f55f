"""Adjusts pytest under both strategies. PYTEST_DONT_REWRITE

An entry point beside this file loads it, so it is absent wherever it could not be imported.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pytest


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    """Turns pytest-cov off, so that a coverage threshold kills no mutant."""
    if getattr(early_config.known_args_namespace, "cov_source", None):
        early_config.known_args_namespace.cov_source = []
    yield


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Iterator[None]:
    """A mutant can fail hundreds of tests, and only the first traceback is worth its time."""
    outcome: Any = yield
    if outcome.excinfo is None and outcome.get_result().failed:
        item.config.option.tbstyle = "native"
