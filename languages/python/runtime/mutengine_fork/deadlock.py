"""Tells from `/proc` when a process can never wake, so that nobody waits for it."""

from __future__ import annotations

import signal
from contextlib import suppress
from pathlib import Path

#: The flag of futex(2) for a lock that no other process can release.
PRIVATE = 128


def sleepers(process: int) -> dict[str, str]:
    """Each thread's count of switches, if all wait for each other with no limit. Else empty.

    The threads are read one by one, so only two equal answers in a row prove it.
    """
    with suppress(OSError, LookupError, ValueError):
        threads = list(Path(f"/proc/{process}/task").iterdir())
        if all(map(waits_for_ever, threads)):
            return {own.name: status(own)["voluntary_ctxt_switches"] for own in threads}
    return {}


def status(thread: Path) -> dict[str, str]:
    lines = (thread / "status").read_text(errors="replace").splitlines()
    return {name: value for name, _, value in (line.partition(":") for line in lines)}


def waits_for_ever(thread: Path) -> bool:
    if "futex" not in (thread / "wchan").read_text():
        return False
    _call, _address, operation, _value, limit = (thread / "syscall").read_text().split()[:5]
    # An alarm, or a child, could still wake it by a signal.
    has_alarm = int(status(thread)["SigCgt"], 16) >> (signal.SIGALRM - 1) & 1
    has_child = (thread / "children").read_text()
    return bool(int(operation, 16) & PRIVATE) and not (int(limit, 16) or has_alarm or has_child)
