"""Forks for one trial, and reports how the fork ended."""

from __future__ import annotations

import marshal
import mmap
import os
import random
import resource
import select
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from .board import SPAWNED
from .deadlock import sleepers
from .project import BOARD

Reply = dict[str, Any]


def reply(outcome: str, output: str = "", tests: list[int] | None = None) -> Reply:
    text = output.encode(errors="replace").decode()
    return {
        "outcome": outcome,
        "output": text,
        "tests": tests or [],
        "spawned": bool(BOARD[SPAWNED]),
    }


def unviable(error: SyntaxError) -> Reply:
    return reply("unviable", f"{type(error).__name__}: {error}")


def find_fork() -> Callable[[], int]:
    """A fork that the tests cannot tell from their own process going on.

    `os.fork` also runs the hooks of `os.register_at_fork`. They seed `random` anew, and cost as
    much as the fork itself. With a single thread, no lock is held and none of that is needed.
    """
    try:
        from ctypes import PyDLL
    except ImportError:
        state = random.getstate()

        def fork_and_restore() -> int:
            child = os.fork()
            random.setstate(state)
            return child

        return fork_and_restore
    return PyDLL(None).fork


def note_children() -> None:
    """Flags a trial that has had a child process, however it was started."""
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        if not resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt:
            return
    BOARD[SPAWNED] = 1


class Zygote:
    def __init__(self) -> None:
        #: The test that the fork is running, which is the one to blame for a crash.
        self.running = memoryview(mmap.mmap(-1, 4)).cast("I")
        self.folder = os.getcwd()
        self.bare_fork = find_fork()
        self.pipe = -1
        self.dying = 0

    def fork(self, first_test: int, wall: float) -> Reply | None:
        """Returns None in the fork, which must end in `finish`."""
        if self.dying:
            os.waitpid(self.dying, 0)
            self.dying = 0
        self.running[0] = first_test
        reading, self.pipe = os.pipe()
        child = self.bare_fork()
        if child < 0:
            raise OSError("cannot fork")
        if not child:
            os.close(reading)
            os.setpgid(0, 0)
            os.chdir(self.folder)
            return None
        os.close(self.pipe)
        try:
            return self.await_reply(child, reading, time.monotonic() + wall)
        finally:
            os.close(reading)

    def await_reply(self, child: int, reading: int, deadline: float) -> Reply:
        said = b""
        late = stuck = False
        asleep: dict[str, str] = {}
        while not said.endswith(b"\n") and not late:
            if select.select([reading], [], [], 0.2)[0]:
                more = os.read(reading, 1 << 16)
                if not more:
                    break
                said += more
            # A child of the fork may keep the pipe open after a crash.
            elif os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                break
            else:
                before, asleep = asleep, sleepers(child)
                stuck = bool(asleep) and asleep == before
            late = stuck or time.monotonic() > deadline
        if not said and not late:
            while not os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT) and not late:
                time.sleep(0.001)
                late = time.monotonic() > deadline
        with suppress(OSError):
            os.killpg(child, signal.SIGKILL)
        if said.endswith(b"\n"):
            self.dying = child
            return reply(*marshal.loads(bytes.fromhex(said.decode())))
        os.kill(child, signal.SIGKILL)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if late or code == -signal.SIGPROF:
            return {**reply("stuck" if stuck else "late" if late else "endless"), "spawned": True}
        if code == 0:
            return reply("unsure", "it makes the tests exit early with 0")
        return {
            **reply("failed", f"the tests exited with {code}", [self.running[0]]),
            "spawned": True,
        }

    def finish(self, outcome: str, output: str = "", tests: list[int] | None = None) -> NoReturn:
        note_children()
        # Every page that a fork touches must be copied, and this touches few.
        said = marshal.dumps((outcome, output, tests)).hex().encode() + b"\n"
        while said:
            said = said[os.write(self.pipe, said) :]
        os._exit(0)
