"""Turns pytest-cov off, so that a coverage threshold kills no mutant. PYTEST_DONT_REWRITE

An entry point beside this file loads it, so it is absent wherever it could not be imported.
"""

from __future__ import annotations

from collections.abc import Iterator

import pytest


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    if getattr(early_config.known_args_namespace, "cov_source", None):
        early_config.known_args_namespace.cov_source = []
    yield
