"""Finds the tests for which pytest would do nothing but call them, so that we can call them."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pytest
from _pytest.unittest import TestCaseFunction

RUN_HOOKS = (
    "pytest_runtest_protocol pytest_runtest_setup pytest_runtest_call pytest_runtest_teardown "
    "pytest_runtest_makereport pytest_pyfunc_call"
).split()
#: Plugins whose hooks do nothing to a plain function with no fixtures and none of these marks.
IDLE_PLUGINS = (
    *("_pytest", "pytest_asyncio", "pytest_cov", "xdist"),
    *("anyio", "_hypothesis_pytestplugin", "mutengine"),
)
ACTIVE_MARKS = ("skip", "skipif", "xfail", "filterwarnings", "usefixtures", "asyncio", "anyio")
LOG_SETTINGS = ("log_level", "log_cli", "log_file")
SKIPS = (pytest.skip.Exception, pytest.xfail.Exception)

#: The arguments of each item that can be called.
Direct = dict[Any, dict[str, object]]


def among(items: Iterable[Any], config: pytest.Config) -> Direct:
    pairs = ((item, arguments_of(item)) for item in (items if is_allowed(config) else ()))
    return {item: arguments for item, arguments in pairs if arguments is not None}


def is_allowed(config: pytest.Config) -> bool:
    if any(config.getoption(name, None) for name in ("log_level", "log_cli_level", "log_file")):
        return False
    if config.pluginmanager.has_plugin("logging") and any(map(config.getini, LOG_SETTINGS)):
        return False
    hooks = (hook for name in RUN_HOOKS for hook in getattr(config.hook, name).get_hookimpls())
    return all(hook.function.__module__.startswith(IDLE_PLUGINS) for hook in hooks)


def arguments_of(item: Any) -> dict[str, object] | None:
    if type(item) not in (pytest.Function, TestCaseFunction):
        return None
    function = item.function
    own = getattr(function, "pytestmark", []) if type(item) is pytest.Function else []
    active = (mark for mark in item.iter_markers() if mark.name in ACTIVE_MARKS)
    if not all(is_plain_skip(mark) and mark in own for mark in active):
        return None
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        return None
    if inspect.isgeneratorfunction(function) or hasattr(function, "hypothesis"):
        return None
    given = item.callspec.params if hasattr(item, "callspec") else {}
    return dict(given) if all(is_idle(item, name, given) for name in item.fixturenames) else None


def is_plain_skip(mark: pytest.Mark) -> bool:
    return mark.name == "skipif" and [type(condition) for condition in mark.args] == [bool]


def is_idle(item: Any, fixture: str, given: dict[str, object]) -> bool:
    """Whether a fixture only passes on a parameter, or does nothing that the test could notice."""
    definitions = item._fixtureinfo.name2fixturedefs.get(fixture)
    origin = definitions[-1].func.__module__.split(".")[0] if definitions else ""
    if fixture in given:
        return origin == "_pytest"
    if fixture.startswith("_unittest_setUpClass_fixture"):
        owners = (vars(base) for base in item.cls.__mro__ if base.__module__ != "unittest.case")
        return not any("setUpClass" in own or "tearDownClass" in own for own in owners)
    is_inert = (origin, fixture) in (("", "request"), ("pytest_asyncio", "event_loop_policy"))
    return is_inert and fixture not in item._fixtureinfo.argnames


def target(item: Any) -> Callable[..., object]:
    """What to call for one of these items."""
    return partial(run_case, item.cls, item.name) if type(item) is TestCaseFunction else item.obj


def look_up(module: object, names: list[str]) -> Callable[..., object] | None:
    """What to call for a test that has not been collected. None if it is gone."""
    owner: Any = module
    for name in names[:-1]:
        owner = getattr(owner, name, None)
    if not hasattr(owner, names[-1]):
        return None
    if is_case(owner):
        return partial(run_case, owner, names[-1])
    test: Callable[..., object] = getattr(owner() if len(names) > 1 else owner, names[-1])
    return test


def test_names(module: object) -> list[str]:
    """The names in a module and its classes that could be tests."""
    names = []
    for name, value in list(vars(module).items()):
        if name.lower().startswith("test") or is_case(value):
            members = dir(value) if issubclass(type(value), type) else []
            names += [name, *(own for own in members if own.lower().startswith("test"))]
    return names


def is_case(value: Any) -> bool:
    # `isinstance` would wake a lazy proxy.
    unittest = sys.modules.get("unittest")
    return bool(unittest and issubclass(type(value), type) and issubclass(value, unittest.TestCase))


class CaseResult:
    """Collects the errors of a `unittest.TestCase`, through the methods that pytest offers it."""

    failfast = False

    def __init__(self) -> None:
        self.errors: list[BaseException] = []
        # Without this method, a subtest is an ordinary part of its test.
        if hasattr(TestCaseFunction, "addSubTest"):
            self.addSubTest = self.note

    def note(self, *arguments: Any) -> None:
        if arguments[-1] is not None and not isinstance(arguments[-1][1], SKIPS):
            self.errors.append(arguments[-1][1])

    def ignore(self, *_arguments: object) -> None:
        pass

    def addUnexpectedSuccess(self, _case: object) -> None:
        self.errors.append(AssertionError("Unexpected success"))

    addError = addFailure = note
    startTest = stopTest = addSuccess = addSkip = addExpectedFailure = addDuration = ignore


def run_case(case_class: Any, name: str) -> None:
    result = CaseResult()
    case_class(name)(result=result)
    case_class.doClassCleanups()
    for error in result.errors + [error for _, error, _ in case_class.tearDown_exceptions]:
        raise error
