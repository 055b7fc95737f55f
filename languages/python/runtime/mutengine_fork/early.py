"""A process that stays behind, for mutants in code that runs before the tests do."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

import pytest

from . import direct, suite
from .channel import Channel, Request
from .pages import settle
from .suite import Unsure
from .trial import Trials
from .zygote import Reply, Zygote, reply, unviable

OTHER_TESTS = "it changes which tests there are"


class Spec(NamedTuple):
    nodeid: str
    file: str
    #: Empty unless importing this module is all that collecting the test takes.
    module: str


class Collected(NamedTuple):
    """What the earlier processes learn from the one that has collected."""

    specs: dict[str, Spec]
    #: For each module that an import alone collects, the names of its tests.
    modules: dict[str, list[str]]
    #: Collected files that hold no selected test. A mutant can still break their import.
    idle_files: list[str]
    path: list[str]
    project_files: set[int]
    #: Whether the command names files and folders only, rather than single tests.
    whole_files: bool
    rewritten: list[tuple[Path, Path]]


def base_id(nodeid: str) -> str:
    return nodeid.partition("[")[0]


class Early:
    """Making one serves requests for ever. It returns only in a fork, which goes on with pytest."""

    def __init__(self, trials: Trials, channel: Channel) -> None:
        self.trials = trials
        # Dropping the channel in a fork would warn of an unclosed file, which can fail a test.
        self.channel = channel
        self.request: Request = channel.receive()
        self.collected: Collected = trials.project.load("collected")
        self.functions = set(map(base_id, trials.ids))
        if self.request["lessons"]:
            trials.warmth.learn(trials.project.load("lessons"))
        trials.rewritten.learn(self.collected.rewritten)
        for number in self.collected.project_files:
            trials.project.code(number)
        #: In a fork: its kind of group, and the tests that fall to it.
        self.kind = ""
        self.tests: list[int] = []
        self.modules: dict[str, object] = {}
        #: In a fork that collects: the test functions that it need not.
        self.unwanted: set[str] = set()
        trials.zygote = Zygote()
        settle()
        while (answer := self.fork()) is not None:
            channel.send(answer)
            self.request = channel.receive()

    def spec(self, test: int) -> Spec:
        return self.collected.specs[self.trials.ids[test]]

    def idle_files(self) -> list[str]:
        return (
            self.collected.idle_files if len(self.request["tests"]) >= len(self.trials.ids) else []
        )

    def groups(self) -> dict[str, list[int]]:
        """The tests that need only an import, those of the first other file, and the rest."""
        specs = [self.spec(test) for test in self.request["tests"]]
        first_file = next((spec.file for spec in specs if not spec.module), "")
        groups: dict[str, list[int]] = {}
        for test, spec in zip(self.request["tests"], specs):
            kind = "import" if spec.module else "first" if spec.file == first_file else "rest"
            groups.setdefault(kind if self.request["edit"] else "rest", []).append(test)
        if self.idle_files():
            groups.setdefault("rest", [])
        return groups

    def fork(self) -> Reply | None:
        request, failed, unsure = self.request, None, None
        try:
            swap = self.trials.swap(request)
        except SyntaxError as error:
            return unviable(error)
        for kind, tests in self.groups().items():
            answer = self.trials.zygote.fork((tests or request["tests"])[0], request["wall"])
            if answer is None:
                self.kind, self.tests = kind, tests
                self.trials.enter(request, swap, {})
                return None
            if answer["outcome"] == "failed" and request["to_the_end"]:
                failed = {**answer, "tests": (failed["tests"] if failed else []) + answer["tests"]}
            elif answer["outcome"] == "unsure":
                unsure = answer
            elif answer["outcome"] != "passed":
                return failed or answer
        return failed or unsure or reply("passed")

    def before_collection(self, session: pytest.Session) -> None:
        if self.kind == "import":
            sys.path[:] = self.collected.path
            steps = ((test, partial(self.import_and_call, self.spec(test))) for test in self.tests)
            self.trials.run(self.request, steps)
        wanted = {base_id(self.trials.ids[test]) for test in self.tests}
        self.unwanted = self.functions - wanted
        files = [self.spec(test).file for test in self.tests]
        session.config.args = list(
            dict.fromkeys(files + (self.idle_files() if self.kind == "rest" else []))
        )

    def import_and_call(self, spec: Spec) -> str | None:
        caller, name = self.trials.caller, spec.module
        try:
            if name not in self.modules:
                new = self.modules[name] = caller.import_tests(name)
                if new and direct.test_names(new) != self.collected.modules[name]:
                    self.trials.doubt = OTHER_TESTS
            test = direct.look_up(self.modules[name], spec.nodeid.split("::")[1:])
        except Unsure:
            raise
        except (Exception, pytest.fail.Exception) as error:
            return suite.brief(error)
        return caller.call(spec.nodeid, test, {}) if test else None

    def after_collection(self, session: pytest.Session) -> NoReturn:
        trials, tests = self.trials, self.tests
        if trials.protocol.failure:
            trials.zygote.finish(
                "failed", trials.protocol.failure, (tests or self.request["tests"])[:1]
            )
        # A mutant may change a test's parameters, so a new id counts as its sibling's.
        places = {trials.ids[test]: place for place, test in enumerate(tests)}
        siblings = {base_id(nodeid): place for nodeid, place in reversed(places.items())}
        items = []
        for item in session.items:
            known = item.nodeid in self.collected.specs
            place = places.get(item.nodeid) if known else siblings.get(base_id(item.nodeid))
            if place is not None:
                items.append((place, item))
            elif base_id(item.nodeid) not in self.functions and self.collected.whole_files:
                trials.doubt = OTHER_TESTS
        items.sort(key=lambda pair: pair[0])
        callable_items = direct.among((item for _, item in items), session.config)
        numbered = [(tests[place], item) for place, item in items]
        trials.run(self.request, trials.steps(numbered, callable_items))
