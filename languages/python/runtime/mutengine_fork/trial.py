"""One trial, from inside its fork: makes the mutant live, runs tests, and reports."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from typing import Any, NoReturn

import pytest

from .channel import Request
from .direct import Direct, target
from .guards import LoopGuard
from .outsiders import Watch
from .project import Project
from .shared import RUNTIME
from .suite import Caller, Protocol, Unsure
from .swap import Live, Swap
from .warmth import Rewritten, Warmth
from .zygote import Zygote

#: A test's number, and a call that runs it and returns what went wrong.
Step = tuple[int, Callable[[], Any]]


class Trials:
    """What all three processes share."""

    def __init__(self, project: Project, config: pytest.Config) -> None:
        self.project = project
        self.guard = LoopGuard(project)
        self.protocol = Protocol()
        self.warmth = Warmth()
        self.rewritten = Rewritten(config)
        #: In a fork: why passing tests would prove nothing. A failure still does.
        self.doubt = ""
        #: In a fork that measures reach.
        self.watch: Watch | None = None
        #: Set once pytest is configured.
        self.caller: Caller
        #: Set when a process starts to fork for trials.
        self.zygote: Zygote

    @cached_property
    def ids(self) -> list[str]:
        """The tests by the numbers that mutengine gave them, once every worker had collected."""
        with open(RUNTIME + "/order.json", encoding="utf-8") as file:
            return list(json.load(file))

    def swap(self, request: Request) -> Swap | None:
        return Swap(self.project, request["edit"]) if request["edit"] else None

    def enter(self, request: Request, swap: Swap | None, live: Live) -> None:
        if swap:
            swap.activate(live)
        else:
            self.watch = self.project.watch()
        self.guard.arm(request["cpu"], request["slowest"])

    def steps(self, items: list[tuple[int, Any]], direct: Direct) -> Iterator[Step]:
        for (test, item), (_, following) in zip(items, [*items[1:], (0, None)]):
            if item in direct:
                yield test, partial(self.caller.call, item.nodeid, target(item), direct[item])
            else:
                yield (
                    test,
                    partial(self.protocol.run, item, None if following in direct else following),
                )

    def run(self, request: Request, steps: Iterable[Step]) -> NoReturn:
        failed: list[int] = []
        output = ""
        try:
            for test, run_one in steps:
                self.zygote.running[0] = test
                self.guard.next_test()
                try:
                    failure = run_one()
                except Unsure as error:
                    self.doubt, failure = str(error), None
                if failure is not None:
                    failed += [] if test in failed else [test]
                    output = output or f"FAILED {self.ids[test]} - {failure}"
                    if not request["to_the_end"]:
                        break
        except BaseException as error:
            self.zygote.finish("unsure", f"it upsets pytest itself with {type(error).__name__}")
        if self.doubt and not failed:
            self.zygote.finish("unsure", self.doubt)
        if self.watch:
            self.watch.end()
        if request.get("teach"):
            self.project.save("lessons", self.warmth.lessons())
        self.zygote.finish("failed" if failed else "passed", output, failed)
