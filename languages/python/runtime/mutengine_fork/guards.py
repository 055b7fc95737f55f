"""Watches a trial from inside: for endless loops, and for code that our swap cannot reach."""

from __future__ import annotations

import os
import resource
import signal
import sys
import time
from collections import Counter
from traceback import walk_stack
from types import FrameType
from typing import Any

from .board import BOARD, FIRST_PROBE, HIT_LIMIT, OVERRUN, SPAWNED
from .project import Project

#: A test may be this much overdue before its hits count against it.
QUIET_SECONDS = 0.1
#: How often the probes are read from then on.
POLL_SECONDS = 0.01
#: With fewer new hits between two readings, the loop is in code that has no probes.
FEWEST_HITS = 50
#: Lines are then counted by tracing, but only for a while, since that is slow.
COUNTING_SECONDS = 0.5
#: A function this deep in itself may only have lost its memo, and is left to the CPU's limit.
RECURSION = 10
SPAWNING = frozenset(["subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.spawn"])


class LoopGuard:
    """Ends the process when one line of the project runs more often than the board allows."""

    def __init__(self, project: Project) -> None:
        self.files = project.numbers
        self.limit = 0
        self.cpu = self.quiet = 0.0
        self.deadline = 0.0
        self.most_hits = -FEWEST_HITS
        self.counts: dict[tuple[str, int], int] = {}
        signal.signal(signal.SIGVTALRM, self.poll)

    def arm(self, cpu: float, slowest: float) -> None:
        """`cpu` is one test's allowance, or 0. SIGPROF ends the process when it is spent."""
        self.cpu = cpu
        self.quiet = QUIET_SECONDS + 1.5 * slowest
        self.limit = BOARD[HIT_LIMIT]
        self.next_test()

    def next_test(self) -> None:
        if self.cpu:
            signal.setitimer(signal.ITIMER_PROF, self.cpu + COUNTING_SECONDS)
        if self.limit < 2**31 - 1:
            signal.setitimer(signal.ITIMER_VIRTUAL, self.quiet)
        self.most_hits = -FEWEST_HITS
        if self.deadline:
            self.stop_counting()

    def poll(self, _signal: int, frame: FrameType | None) -> None:
        stack = [own for own, _ in walk_stack(frame) if own.f_code.co_filename in self.files]
        if max(Counter(own.f_code for own in stack).values(), default=0) >= RECURSION:
            return
        before, self.most_hits = self.most_hits, max(BOARD[FIRST_PROBE:], default=0)
        self.check(self.most_hits)
        if self.most_hits - before >= FEWEST_HITS:
            signal.setitimer(signal.ITIMER_VIRTUAL, POLL_SECONDS)
        elif sys.gettrace() is None:
            self.deadline = time.process_time() + COUNTING_SECONDS
            for own in stack:
                own.f_trace = self.count
            sys.settrace(self.enter)

    def check(self, hits: int) -> None:
        if hits > self.limit:
            BOARD[OVERRUN] = 1
            os._exit(1)

    def stop_counting(self) -> None:
        self.deadline = 0.0
        self.counts.clear()
        if sys.gettrace() == self.enter:
            sys.settrace(None)

    def enter(self, frame: FrameType, _event: str, _argument: object) -> Any:
        return self.count if frame.f_code.co_filename in self.files else None

    def count(self, frame: FrameType, event: str, _argument: object) -> Any:
        if event == "line":
            key = frame.f_code.co_filename, frame.f_lineno
            hits = self.counts[key] = self.counts.get(key, 0) + 1
            self.check(hits)
            if not hits % 1024 and time.process_time() > self.deadline:
                self.stop_counting()
        return self.count


def watch_for_outsiders(project: Project) -> None:
    """Flags a test that starts a program, or compiles one of our files by itself."""

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if event in SPAWNING or (event == "compile" and is_ours(*arguments)):
            BOARD[SPAWNED] = 1

    def is_ours(source: object, filename: object) -> bool:
        if filename != "<string>":
            return project.number_of(filename) is not None
        text = source.encode(errors="replace") if isinstance(source, str) else source
        return isinstance(text, bytes) and len(text) in project.sizes

    sys.addaudithook(audit)


def note_children() -> None:
    """Flags a trial that has had a child process, however it was started."""
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        if not resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt:
            return
    BOARD[SPAWNED] = 1
