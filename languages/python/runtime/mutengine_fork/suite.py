"""Runs tests inside a fork: through pytest, or by a direct call where that is the same."""

from __future__ import annotations

import importlib
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable
from typing import Any

import pytest
from _pytest.config import apply_warning_filters
from _pytest.terminal import TerminalReporter

from .direct import SKIPS

PROGRESS_HOOKS = ("pytest_runtest_logstart", "pytest_runtest_logreport", "pytest_runtest_logfinish")


class Unsure(Exception):
    """Only a whole run of the command can tell what happens."""


class Strict(logging.Handler):
    """Like pytest's own handler, fails the test in which a record cannot be formatted."""

    def emit(self, record: logging.LogRecord) -> None:
        self.format(record)


class Caller:
    """Calls tests, and imports their modules, under the settings that pytest would apply."""

    def __init__(self, config: pytest.Config) -> None:
        self.handler = Strict()
        with warnings.catch_warnings():
            if config.pluginmanager.has_plugin("warnings"):
                if not sys.warnoptions:
                    warnings.simplefilter("always", DeprecationWarning)
                    warnings.simplefilter("always", PendingDeprecationWarning)
                apply_warning_filters(
                    config.getini("filterwarnings"), config.option.pythonwarnings or []
                )
            self.filters = list(warnings.filters)
        self.warnings_fail = any(entry[0] == "error" for entry in self.filters)
        self.stray_errors: list[object] = []

    def call(
        self, nodeid: str, test: Callable[..., object], arguments: dict[str, object]
    ) -> str | None:
        """Returns what went wrong, if anything did."""
        if any(m.name == "skipif" and m.args[0] for m in getattr(test, "pytestmark", [])):
            return None
        os.environ["PYTEST_CURRENT_TEST"] = nodeid.replace("\0", "") + " (call)"
        hooks = sys.unraisablehook, threading.excepthook
        sys.unraisablehook = threading.excepthook = self.stray_errors.append
        logging.root.addHandler(self.handler)
        try:
            with warnings.catch_warnings(record=True):
                warnings.filters = self.filters[:]
                result = test(**arguments)
        except SKIPS:
            return None
        except (KeyboardInterrupt, pytest.exit.Exception) as error:
            raise Unsure("it makes a test stop pytest") from error
        except BaseException as error:
            return brief(error)
        finally:
            logging.root.removeHandler(self.handler)
            sys.unraisablehook, threading.excepthook = hooks
        if self.warnings_fail and (self.stray_errors or result is not None):
            raise Unsure("it causes a warning from pytest, and warnings are errors")
        return None

    def import_tests(self, name: str) -> object | None:
        """The module, or None if it skips itself. Its errors are the caller's to report."""
        try:
            with warnings.catch_warnings(record=True):
                warnings.filters = self.filters[:]
                module = importlib.import_module(name)
        except SKIPS:
            return None
        except (KeyboardInterrupt, SystemExit) as error:
            raise Unsure("it exits at import") from error
        return module


def brief(error: BaseException) -> str:
    """The error and its last place. Rendering a whole traceback costs more than most tests."""
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    place = (
        f"{os.path.basename(trace.tb_frame.f_code.co_filename)}:{trace.tb_lineno}: "
        if trace
        else ""
    )
    try:
        text = str(error)[:600]
    except Exception:
        text = ""
    return f"{place}{type(error).__name__}: {text}"


class Protocol:
    """A plugin that runs items as pytest does, and notes their first failure."""

    def __init__(self) -> None:
        self.failure: str | None = None
        node: Any = next(base for base in pytest.Item.__mro__ if "_repr_failure_py" in vars(base))
        node._repr_failure_py = lambda _node, raised, *_more, **_keywords: brief(raised.value)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        """Nobody reads the line of progress, and it costs more than many a test."""
        terminal = session.config.pluginmanager.get_plugin("terminalreporter")
        for name in PROGRESS_HOOKS:
            for hook in getattr(session.config.hook, name).get_hookimpls():
                if hook.plugin is terminal and type(terminal) is TerminalReporter:
                    hook.function = lambda *_arguments: None

    def pytest_runtest_logreport(self, report: Any) -> None:
        if report.failed and self.failure is None:
            self.failure = str(report.longrepr)[:600]

    pytest_collectreport = pytest_runtest_logreport

    def run(self, item: Any, following: Any) -> str | None:
        self.failure = None
        item.config.hook.pytest_runtest_protocol(item=item, nextitem=following)
        if self.failure and following is not None:
            # Fixtures may hold things outside this process.
            try:
                item.session._setupstate.teardown_exact(None)
            except Exception as error:
                self.failure += "\n" + brief(error)
        return self.failure
