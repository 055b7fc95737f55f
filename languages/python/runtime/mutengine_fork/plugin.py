"""The pytest plugin that serves trials. PYTEST_DONT_REWRITE

It keeps three processes: one from before any conftest, one from before the collection, and one
from after it. The last takes the requests. It hands a mutant whose code has already run to the
latest process in which that code has not.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator

import pytest

from .channel import Channel, open_channel
from .early import Early
from .late import Late
from .project import Project
from .suite import Caller
from .trial import Trials

CHANNEL = os.environ.pop("MUTENGINE_CHANNEL")


class Hooks:
    def __init__(self, config: pytest.Config) -> None:
        self.trials = Trials(Project(CHANNEL + ".files"), config)
        self.trials.project.install()
        self.behind: list[Channel] = []
        self.loaded_by_conftests: set[int] = set()
        self.collected_files: list[str] = []
        self.conftests = 0
        #: Set in a fork of a process that stayed behind.
        self.early: Early | None = None

    def stay_behind(self) -> None:
        """Forks. The child goes on; the parent serves, and returns only in its own forks."""
        requests, replies = os.pipe(), os.pipe()
        if os.fork():
            os.close(requests[1])
            os.close(replies[0])
            self.early = Early(self.trials, open_channel(requests[0], replies[1]))
        else:
            os.close(requests[0])
            os.close(replies[1])
            self.behind.append(open_channel(replies[0], requests[1]))

    def earlier(self, file: int | None) -> Channel:
        return self.behind[0 if file in self.loaded_by_conftests else -1]

    @pytest.hookimpl(hookwrapper=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Iterator[None]:
        if hasattr(config.option, "numprocesses"):
            config.option.numprocesses, config.option.dist, config.option.tx = 0, "no", []
        yield

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        session.config.pluginmanager.register(self.trials.protocol)
        self.trials.caller = Caller(session.config)
        self.conftests = conftest_count(session.config)
        self.loaded_by_conftests = set(self.trials.project.loaded)
        if not self.early and threading.active_count() == 1:
            self.stay_behind()
        if self.early:
            self.early.before_collection(session)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(self, collector: pytest.Collector, name: str) -> object:
        """An empty list leaves the name out, and None leaves it to pytest."""
        return [] if self.early and f"{collector.nodeid}::{name}" in self.early.unwanted else None

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        if isinstance(collector, pytest.Module) and not isinstance(collector, pytest.Package):
            self.collected_files.append(str(collector.path))

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        if self.early:
            self.early.after_collection(session)
        if session.items and not session.testsfailed:
            late = Late(self.trials, session, self.earlier)
            late_conftests = conftest_count(session.config) > self.conftests
            self.trials.project.save(
                "collected", late.describe(self.collected_files, late_conftests)
            )
            late.serve(open_channel(CHANNEL + ".requests", CHANNEL + ".replies"))


def conftest_count(config: pytest.Config) -> int:
    names = (name for name, _ in config.pluginmanager.list_name_plugin())
    return sum(name.endswith("conftest.py") for name in names)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    hooks = Hooks(early_config)
    early_config.pluginmanager.register(hooks)
    hooks.stay_behind()
    yield
