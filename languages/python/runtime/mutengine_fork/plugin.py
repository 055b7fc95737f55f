"""The pytest plugin that serves trials. PYTEST_DONT_REWRITE

It keeps three processes: one from before any conftest, one from before the collection, and one
from after it. The last takes the requests. It hands a mutant whose code has already run to the
latest process in which that code has not.
"""

from __future__ import annotations

import gc
import json
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, NamedTuple, NoReturn

import pytest

from . import suite
from .board import BOARD
from .guards import LoopGuard, watch_for_outsiders
from .project import RUNTIME, Project
from .suite import Spec, Unsure
from .swap import Swap, live_functions
from .warmth import Warmth
from .zygote import Reply, Zygote, reply

CHANNEL = os.environ.pop("MUTENGINE_CHANNEL")

Request = dict[str, Any]


class Collected(NamedTuple):
    """What the earlier processes learn from the one that has collected."""

    specs: dict[str, Spec]
    #: For each module that an import alone collects, the names of its tests.
    modules: dict[str, list[str]]
    #: Collected files that hold no selected test. A mutant can still break their import.
    idle_files: list[str]
    path: list[str]
    project_files: set[int]


class Channel(NamedTuple):
    reading: IO[bytes]
    writing: IO[bytes]

    def send(self, message: object) -> None:
        self.writing.write(json.dumps(message).encode() + b"\n")
        self.writing.flush()

    def receive(self) -> Any:
        line = self.reading.readline()
        if not line:
            os._exit(1)
        if line.startswith(b"@"):
            with open(line[1:-1], "rb") as file:
                line = file.read()
        return json.loads(line)


def numbered_ids() -> list[str]:
    with open(RUNTIME + "/order.json", encoding="utf-8") as file:
        return list(json.load(file))


def unviable(error: SyntaxError) -> Reply:
    return reply("unviable", f"{type(error).__name__}: {error}")


def base_id(nodeid: str) -> str:
    return nodeid.partition("[")[0]


class Server:
    def __init__(self) -> None:
        self.project = Project(CHANNEL + ".files")
        self.project.install()
        self.guard = LoopGuard(self.project)
        self.protocol = suite.Protocol()
        self.warmth = Warmth()
        self.has_learnt = False
        self.earlier: list[Channel] = []
        self.loaded_by_conftests: set[int] = set()
        self.collected_files: list[str] = []
        self.ids: list[str] = []
        self.conftests = 0
        # These are set in the processes that fork for trials.
        self.zygote: Zygote
        self.caller: suite.Caller
        self.collected: Collected
        #: In a fork from before the collection: its request, and the tests that fall to it.
        self.duty: tuple[Request, list[int]] | None = None

    def stay_behind(self) -> None:
        """Forks. The child goes on with pytest; the parent serves, and returns only in its forks."""
        requests, replies = os.pipe(), os.pipe()
        if not os.fork():
            self.earlier.append(Channel(open(replies[0], "rb"), open(requests[1], "wb")))
            os.close(requests[0])
            os.close(replies[1])
            return
        os.close(requests[1])
        os.close(replies[0])
        channel = Channel(open(requests[0], "rb"), open(replies[1], "wb"))
        # Dropping it in a fork would warn of an unclosed file, which can fail a test.
        self.own_channel = channel
        request = channel.receive()
        self.warm_up(request)
        while (answer := self.fork_early(request)) is not None:
            channel.send(answer)
            request = channel.receive()

    def warm_up(self, request: Request) -> None:
        self.collected = self.project.load("collected")
        self.ids = numbered_ids()
        if request["lessons"]:
            self.warmth.learn(self.project.load("lessons"))
        for number in self.collected.project_files:
            self.project.code(number)
        self.zygote = Zygote()
        gc.freeze()

    def fork_early(self, request: Request) -> Reply | None:
        """Up to three forks: the tests that need only an import, the first file, and the rest."""
        try:
            swap = Swap(self.project, request["edit"]) if request["edit"] else None
        except SyntaxError as error:
            return unviable(error)
        specs = [self.collected.specs[self.ids[test]] for test in request["tests"]]
        first_file = next((spec.file for spec in specs if not spec.module), "")
        groups: dict[str, list[int]] = {}
        for test, spec in zip(request["tests"], specs):
            kind = "import" if spec.module else "first" if spec.file == first_file else "rest"
            groups.setdefault("rest" if request["in_order"] else kind, []).append(test)
        if len(specs) >= len(self.ids) and self.collected.idle_files:
            groups.setdefault("rest", [])
        failed = None
        for kind, tests in groups.items():
            answer = self.zygote.fork((tests or request["tests"])[0], request["wall"])
            if answer is None:
                self.duty = {**request, "kind": kind}, tests
                self.enter(request, swap, {})
                return None
            if answer["outcome"] == "failed" and request["to_the_end"]:
                failed = {**answer, "tests": (failed["tests"] if failed else []) + answer["tests"]}
            elif answer["outcome"] != "passed":
                return failed or answer
        return failed or reply("passed")

    def enter(self, request: Request, swap: Swap | None, live: Any) -> None:
        """The first steps in a fork."""
        if swap:
            swap.activate(live)
        else:
            watch_for_outsiders(self.project)
        self.guard.arm(request["cpu"], request["slowest"])

    def run(self, request: Request, tests: Iterable[tuple[int, Callable[[], str | None]]]) -> NoReturn:
        failed: list[int] = []
        output = doubt = ""
        try:
            for test, run_one in tests:
                self.zygote.running[0] = test
                self.guard.next_test()
                try:
                    failure = run_one()
                except Unsure as error:
                    doubt, failure = str(error), None
                if failure is not None:
                    failed += [] if test in failed else [test]
                    output = output or f"FAILED {self.ids[test]} - {failure}"
                    if not request["to_the_end"]:
                        break
        except BaseException as error:
            self.zygote.finish("unsure", f"it upsets pytest itself with {type(error).__name__}")
        if doubt and not failed:
            self.zygote.finish("unsure", doubt)
        if request.get("teach"):
            self.project.save("lessons", self.warmth.lessons())
        self.zygote.finish("failed" if failed else "passed", output, failed)

    def by_import(self, tests: list[int]) -> Iterator[tuple[int, Callable[[], str | None]]]:
        sys.path[:] = self.collected.path
        modules: dict[str, object] = {}

        def run_one(spec: Spec) -> str | None:
            try:
                if spec.module not in modules:
                    modules[spec.module] = self.caller.import_tests(spec.module, self.collected.modules[spec.module])
                if modules[spec.module] is None:
                    return None
                test = suite.look_up(modules[spec.module], spec.names)
            except Unsure:
                raise
            except (Exception, pytest.fail.Exception) as error:
                return suite.brief(error)
            return self.caller.call(spec.nodeid, test, {})

        for test in tests:
            yield test, lambda spec=self.collected.specs[self.ids[test]]: run_one(spec)  # type: ignore[misc]

    def by_item(self, items: list[tuple[int, Any]], direct: dict[Any, Any]) -> Iterator[tuple[int, Callable[[], str | None]]]:
        for (test, item), (_, following) in zip(items, [*items[1:], (0, None)]):
            if item in direct:
                yield test, lambda item=item: self.caller.call(item.nodeid, item.obj, direct[item])  # type: ignore[misc]
            else:
                after = None if following in direct else following
                yield test, lambda item=item, after=after: self.protocol.run(item, after)  # type: ignore[misc]

    def begin_duty(self, session: pytest.Session, request: Request, tests: list[int]) -> None:
        if request["kind"] == "import":
            self.run(request, self.by_import(tests))
        files = [self.collected.specs[self.ids[test]].file for test in tests]
        if request["kind"] == "rest" and len(request["tests"]) >= len(self.ids):
            files += self.collected.idle_files
        session.config.args = list(dict.fromkeys(files))

    def finish_duty(self, session: pytest.Session, request: Request, tests: list[int]) -> NoReturn:
        if self.protocol.failure:
            self.zygote.finish("failed", self.protocol.failure, (tests or request["tests"])[:1])
        # A mutant may change a test's parameters, so a new id counts as its sibling's.
        places = {self.ids[test]: place for place, test in enumerate(tests)}
        siblings = {base_id(nodeid): place for nodeid, place in reversed(places.items())}
        known_bases = set(map(base_id, self.ids))
        items = []
        for item in session.items:
            known = item.nodeid in self.collected.specs
            place = places.get(item.nodeid) if known else siblings.get(base_id(item.nodeid))
            if place is not None:
                items.append((place, item))
            elif base_id(item.nodeid) not in known_bases and request["whole_files"]:
                self.zygote.finish("unsure", "it changes which tests there are")
        items.sort(key=lambda pair: pair[0])
        self.run(request, self.by_item([(tests[place], item) for place, item in items], {}))

    def describe(self, session: pytest.Session, direct: dict[Any, Any], late_conftests: bool) -> Collected:
        items: list[Any] = session.items
        can_import = session.config.getoption("importmode", "") == "prepend" and not late_conftests
        specs, modules = {}, {}
        for item in items:
            is_simple = can_import and item in direct and not hasattr(item, "callspec")
            module = item.module.__name__ if is_simple else ""
            specs[item.nodeid] = Spec(item.nodeid, str(item.path), module, tuple(item.nodeid.split("::")[1:]))
            if module:
                modules[module] = suite.test_names(item.module)
        busy = {spec.file for spec in specs.values()}
        idle = [file for file in dict.fromkeys(self.collected_files) if file not in busy]
        return Collected(specs, modules, idle, sys.path, self.project.loaded)

    def greeting(self, session: pytest.Session) -> object:
        project = self.project
        foreign = project.foreign | (project.imported() - project.loaded)
        probes, untracked = [], []
        for number, file in enumerate(project.files):
            probes += [0] * len(file.probes) if number in foreign else file.probes
            untracked += sorted(set(file.entries).difference(() if number in foreign else file.tracked))
        tests = [(item.nodeid, str(item.path)) for item in session.items]
        return {"tests": tests, "probes": probes, "untracked": untracked}

    def serve(self, session: pytest.Session, late_conftests: bool) -> NoReturn:
        config = session.config
        pairs = ((item, suite.direct_arguments(item)) for item in session.items)
        direct = {i: a for i, a in pairs if a is not None} if suite.allows_direct_calls(config) else {}
        self.project.save("collected", self.describe(session, direct, late_conftests))
        items = {item.nodeid: item for item in session.items}
        live = live_functions(self.project)
        ran = {probe for probe, hits in enumerate(BOARD) if hits}
        # A fork has only the forking thread, so a pool made at import would hang in it.
        has_threads = threading.active_count() > 1
        whole_files = not any("::" in argument for argument in config.args)
        channel = Channel(open(CHANNEL + ".requests", "rb"), open(CHANNEL + ".replies", "wb"))
        channel.send(self.greeting(session))
        self.zygote = Zygote()
        gc.collect()
        gc.freeze()
        while True:
            request = channel.receive()
            self.ids = self.ids or numbered_ids()
            if any(self.ids[test] not in items for test in request["tests"]):
                channel.send(reply("unsure", "the ids of the tests change from run to run"))
                continue
            edit = request["edit"]
            has_run = edit and self.project.files[edit["file"]].probes[edit["site"]] in ran
            try:
                swap = Swap(self.project, edit) if edit and not has_run else None
            except SyntaxError as error:
                channel.send(unviable(error))
                continue
            is_loaded = swap is not None and swap.number in self.project.loaded
            if has_threads or has_run or (swap and is_loaded and not swap.fits(live)):
                by_conftest = edit and edit["file"] in self.loaded_by_conftests
                earlier = self.earlier[0 if by_conftest else 1]
                earlier.send({**request, "whole_files": whole_files, "in_order": has_threads and not edit, "lessons": self.has_learnt})
                channel.send(earlier.receive())
                continue
            request["teach"] = not swap and not self.has_learnt
            answer = self.zygote.fork(request["tests"][0], request["wall"])
            if answer is None:
                self.enter(request, swap, live)
                self.run(request, self.by_item([(test, items[self.ids[test]]) for test in request["tests"]], direct))
            if request["teach"] and answer["outcome"] == "passed":
                self.warmth.learn(self.project.load("lessons"))
                self.has_learnt = True
                gc.freeze()
            channel.send(answer)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Iterator[None]:
        if hasattr(config.option, "numprocesses"):
            config.option.numprocesses, config.option.dist, config.option.tx = 0, "no", []
        yield

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        session.config.pluginmanager.register(self.protocol)
        self.conftests = conftest_count(session.config)
        self.caller = suite.Caller(session.config)
        if not self.duty:
            self.loaded_by_conftests = set(self.project.loaded)
            if threading.active_count() > 1:
                self.earlier.append(self.earlier[0])
            else:
                self.stay_behind()
        if self.duty:
            self.begin_duty(session, *self.duty)

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        if isinstance(collector, pytest.Module) and not isinstance(collector, pytest.Package):
            self.collected_files.append(str(collector.path))

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        if self.duty:
            self.finish_duty(session, *self.duty)
        if session.items and not session.testsfailed:
            self.serve(session, conftest_count(session.config) > self.conftests)


def conftest_count(config: pytest.Config) -> int:
    names = (name for name, _ in config.pluginmanager.list_name_plugin())
    return sum(name.endswith("conftest.py") for name in names)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    server = Server()
    early_config.pluginmanager.register(server)
    server.stay_behind()
    yield
