"""Watches a trial from inside for endless loops."""

from __future__ import annotations

import os
import signal
import sys
from collections import Counter
from traceback import walk_stack
from types import FrameType
from typing import Any

from .board import FIRST_PROBE, HIT_LIMIT, OVERRUN
from .project import BOARD, Project

#: A test may be this much overdue before its hits count against it.
QUIET_SECONDS = 0.1
#: How often they are read from then on, for as long as they keep rising by at least so many.
POLL_SECONDS = 0.01
FEWEST_HITS = 50
#: A loop that hits no probe is counted by tracing, but only for so many polls, since that is slow.
TRACED_POLLS = 50
#: A function this deep in itself may only have lost its memo, and is left to the CPU's limit.
RECURSION = 10


class LoopGuard:
    """Ends the process when one line of the project runs more often than the board allows."""

    def __init__(self, project: Project) -> None:
        self.files = project.numbers
        self.limit = 0
        self.cpu = self.quiet = 0.0
        #: At the last poll, unless a pause has followed it.
        self.most_hits: int | None = None
        self.traced_polls = 0
        self.traced: dict[tuple[str, int], int] = {}
        signal.signal(signal.SIGVTALRM, self.poll)

    def arm(self, cpu: float, slowest: float) -> None:
        """`cpu` is one test's allowance, or 0. SIGPROF ends the process when it is spent."""
        self.cpu = cpu
        self.quiet = QUIET_SECONDS + 1.5 * slowest
        self.limit = BOARD[HIT_LIMIT]
        self.next_test()

    def next_test(self) -> None:
        if self.cpu:
            signal.setitimer(signal.ITIMER_PROF, self.cpu + TRACED_POLLS * POLL_SECONDS)
        self.pause()
        self.traced_polls = 0

    def pause(self) -> None:
        if self.limit < 2**31 - 1:
            signal.setitimer(signal.ITIMER_VIRTUAL, self.quiet)
        self.most_hits = None
        if self.traced_polls and sys.gettrace() == self.enter:
            sys.settrace(None)
            self.traced.clear()

    def poll(self, _signal: int, frame: FrameType | None) -> None:
        stack = [own for own, _ in walk_stack(frame) if own.f_code.co_filename in self.files]
        if max(Counter(own.f_code for own in stack).values(), default=0) >= RECURSION:
            return self.pause()
        is_tracing = sys.gettrace() == self.enter
        hits = max(self.traced.values() if is_tracing else BOARD[FIRST_PROBE:], default=0)
        if hits > self.limit:
            BOARD[OVERRUN] = 1
            os._exit(1)
        is_rising = self.most_hits is None or hits - self.most_hits >= FEWEST_HITS
        may_trace = self.traced_polls < TRACED_POLLS
        if is_rising and (may_trace or not is_tracing):
            self.most_hits = hits
            self.traced_polls += is_tracing
        elif stack and may_trace and sys.gettrace() is None:
            self.most_hits = 0
            self.traced_polls += 1
            for own in stack:
                own.f_trace = self.count
            sys.settrace(self.enter)
        else:
            return self.pause()
        signal.setitimer(signal.ITIMER_VIRTUAL, POLL_SECONDS)

    def enter(self, frame: FrameType, _event: str, _argument: object) -> Any:
        return self.count if frame.f_code.co_filename in self.files else None

    def count(self, frame: FrameType, event: str, _argument: object) -> Any:
        if event == "line":
            key = frame.f_code.co_filename, frame.f_lineno
            self.traced[key] = self.traced.get(key, 0) + 1
        return self.count
