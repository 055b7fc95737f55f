"""Runs tests inside a fork: through pytest, or by a direct call where that is the same."""

from __future__ import annotations

import importlib
import inspect
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable
from typing import Any

import pytest
from _pytest.config import apply_warning_filters

RUN_HOOKS = (
    "pytest_runtest_protocol pytest_runtest_setup pytest_runtest_call pytest_runtest_teardown "
    "pytest_runtest_makereport pytest_pyfunc_call"
).split()
#: Plugins whose hooks do nothing to a plain function with no marks and no fixtures.
IDLE_PLUGINS = ("_pytest", "pytest_cov", "xdist", "anyio", "_hypothesis_pytestplugin", "mutengine")
LOG_SETTINGS = ("log_level", "log_cli", "log_file")
SKIPS = (pytest.skip.Exception, pytest.xfail.Exception)


class Unsure(Exception):
    """Only a whole run of the command can tell what happens."""


def allows_direct_calls(config: pytest.Config) -> bool:
    if any(config.getoption(name, None) for name in ("log_level", "log_cli_level", "log_file")):
        return False
    if config.pluginmanager.has_plugin("logging") and any(map(config.getini, LOG_SETTINGS)):
        return False
    hooks = (hook for name in RUN_HOOKS for hook in getattr(config.hook, name).get_hookimpls())
    return all(hook.function.__module__.startswith(IDLE_PLUGINS) for hook in hooks)


def is_plain_skip(mark: pytest.Mark) -> bool:
    return mark.name == "skipif" and [type(condition) for condition in mark.args] == [bool]


def direct_arguments(item: Any) -> dict[str, object] | None:
    """The arguments of a test for which pytest would do nothing but call it."""
    if type(item) is not pytest.Function:
        return None
    function = item.function
    own = getattr(function, "pytestmark", [])
    if not all(
        m.name == "parametrize" or (m in own and is_plain_skip(m)) for m in item.iter_markers()
    ):
        return None
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        return None
    if inspect.isgeneratorfunction(function) or hasattr(function, "hypothesis"):
        return None
    given = item.callspec.params if hasattr(item, "callspec") else {}
    for name in item.fixturenames:
        fixtures = item._fixtureinfo.name2fixturedefs.get(name)
        if (
            name not in given
            or not fixtures
            or fixtures[-1].func.__module__.split(".")[0] != "_pytest"
        ):
            return None
    return dict(given)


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


def test_names(module: object) -> list[str]:
    return [name for name in vars(module) if name.lower().startswith("test")]


def look_up(module: object, names: list[str]) -> Any:
    found: Any = module
    for name in names[:-1]:
        found = getattr(found, name)
    return getattr(found() if len(names) > 1 else found, names[-1])


class Protocol:
    """A plugin that runs items as pytest does, and notes their first failure."""

    def __init__(self) -> None:
        self.failure: str | None = None
        node: Any = next(base for base in pytest.Item.__mro__ if "_repr_failure_py" in vars(base))
        node._repr_failure_py = lambda _node, raised, *_more, **_keywords: brief(raised.value)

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
