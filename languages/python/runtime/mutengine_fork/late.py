"""The process that has collected the tests. It takes mutengine's requests."""

from __future__ import annotations

import gc
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn

import pytest

from . import direct
from .channel import Channel, Request
from .early import Collected, Spec
from .pages import settle
from .project import BOARD
from .swap import live_functions
from .trial import Trials
from .zygote import Reply, Zygote, reply, unviable


class Late:
    def __init__(
        self, trials: Trials, session: pytest.Session, earlier: Callable[[int | None], Channel]
    ) -> None:
        """`earlier` gives the latest process in which a file has not been imported."""
        self.trials = trials
        self.config = session.config
        self.earlier = earlier
        self.items: dict[str, Any] = {item.nodeid: item for item in session.items}
        self.direct = direct.among(session.items, self.config)
        # pytest works this out when an item first runs, which would be once in each fork.
        for item in session.items:
            if item not in self.direct:
                _ = item.location
        self.live = live_functions(trials.project)
        self.ran = {probe for probe, hits in enumerate(BOARD) if hits}
        # A fork has only the forking thread, so a pool made at import would hang in it.
        self.has_threads = threading.active_count() > 1
        self.has_learnt = False

    def describe(self, files: list[str], late_conftests: bool) -> Collected:
        can_import = self.config.getoption("importmode", "") == "prepend" and not late_conftests
        specs, modules = {}, {}
        for nodeid, item in self.items.items():
            is_simple = can_import and item in self.direct and not hasattr(item, "callspec")
            specs[nodeid] = Spec(nodeid, str(item.path), item.module.__name__ if is_simple else "")
            if is_simple and item.module.__name__ not in modules:
                modules[item.module.__name__] = direct.test_names(item.module)
        busy = {spec.file for spec in specs.values()}
        idle = [file for file in dict.fromkeys(files) if file not in busy]
        whole_files = not any("::" in argument for argument in self.config.args)
        loaded, rewritten = self.trials.project.loaded, self.trials.rewritten.seen
        return Collected(specs, modules, idle, sys.path, loaded, whole_files, rewritten)

    def greeting(self) -> object:
        project = self.trials.project
        foreign = project.foreign | (project.imported() - project.loaded)
        probes, untracked = [], []
        for number, file in enumerate(project.files):
            probes += [0] * len(file.probes) if number in foreign else file.probes
            untracked += sorted(
                set(file.entries).difference(() if number in foreign else file.tracked)
            )
        tests = [(nodeid, str(item.path)) for nodeid, item in self.items.items()]
        return {"tests": tests, "probes": probes, "untracked": untracked}

    def serve(self, channel: Channel) -> NoReturn:
        channel.send(self.greeting())
        self.trials.zygote = Zygote()
        gc.collect()
        settle()
        while True:
            channel.send(self.answer(channel.receive()))

    def answer(self, request: Request) -> Reply:
        trials, project, edit = self.trials, self.trials.project, request["edit"]
        items = [(test, self.items.get(trials.ids[test])) for test in request["tests"]]
        if any(item is None for _, item in items):
            return reply("unsure", "the ids of the tests change from run to run")
        if self.has_threads or (
            edit and project.files[edit["file"]].probes[edit["site"]] in self.ran
        ):
            return self.hand_back(request)
        try:
            swap = trials.swap(request)
        except SyntaxError as error:
            return unviable(error)
        if swap and swap.number in project.loaded and not swap.fits(self.live):
            return self.hand_back(request)
        request["teach"] = not swap and not self.has_learnt
        answer = trials.zygote.fork(request["tests"][0], request["wall"])
        if answer is None:
            trials.enter(request, swap, self.live)
            trials.run(request, trials.steps(items, self.direct))
        if request["teach"] and answer["outcome"] == "passed":
            trials.warmth.learn(project.load("lessons"))
            self.has_learnt = True
            settle()
        return answer

    def hand_back(self, request: Request) -> Reply:
        earlier = self.earlier(request["edit"] and request["edit"]["file"])
        earlier.send({**request, "lessons": self.has_learnt})
        return dict(earlier.receive())
