"""Times a command from a cold start, with its peak memory and the moment of each line."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from subjects import Subject, call

#: The share of CPU time that a virtual machine's host may take from a run that counts.
MOST_STOLEN = 0.05
TRIES = 3


@dataclass
class Timed:
    code: int
    seconds: float
    #: Of the command's own process.
    peak_megabytes: float
    was_capped: bool
    was_disturbed: bool
    output: str
    errors: str
    #: Each line of either stream, and when it came.
    lines: list[tuple[float, str]]

    def marks(self) -> str:
        return ", capped" * self.was_capped + ", disturbed" * self.was_disturbed


def stolen_seconds() -> float:
    """For how long the host has kept the average core waiting. See `steal` in proc_stat(5)."""
    ticks = int(Path("/proc/stat").read_text().split()[8])
    return ticks / os.sysconf("SC_CLK_TCK") / (os.cpu_count() or 1)


def undisturbed(attempt: Callable[[], Timed]) -> Timed:
    """The first try that the host left alone, or else the last. Its speed plays no part."""
    for _ in range(TRIES):
        if not (timed := attempt()).was_disturbed:
            break
    return timed


@dataclass
class Result:
    judged: int
    detected: int
    rate: float
    timed: Timed

    def __str__(self) -> str:
        seconds = f"{self.timed.seconds:.1f}{self.timed.marks()}"
        share = f"{self.detected / max(1, self.judged):.0%}"
        peak = self.timed.peak_megabytes
        return f"{self.judged} | {share} | {seconds} | {peak:.0f} | {self.rate:.1f}"


@dataclass
class Workshop:
    work: Path
    binary: Path

    def empty(self, name: str) -> Path:
        """A new folder, and an empty cache for us."""
        for old in ("runs", "cache"):
            shutil.rmtree(self.work / old, ignore_errors=True)
        self.folder(name).mkdir(parents=True)
        return self.folder(name)

    def folder(self, name: str) -> Path:
        return self.work / "runs" / name

    def fresh_copy(self, subject: Subject) -> Path:
        folder = self.empty(subject.name)
        shutil.copytree(subject.install(self.work), folder, dirs_exist_ok=True)
        if subject.language == "go":
            # Every tool starts with the standard library compiled, as on a developer's machine.
            call(*subject.command, cwd=folder)
        return folder

    def mutengine(self, command: str, subject: Subject, *flags: str) -> list[object]:
        own = ["--format=json", "--jobs=2", *flags]
        return [self.binary, command, *subject.sources, *own, "--", *subject.command]

    def time(self, command: Sequence[object], folder: Path, cap: float = 86_400) -> Timed:
        env = dict(os.environ)
        if command[0] == self.binary:
            env["XDG_CACHE_HOME"] = str(self.work / "cache")
        started, stolen = time.monotonic(), stolen_seconds()
        process = subprocess.Popen(
            [str(word) for word in command],
            cwd=folder,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            start_new_session=True,
        )
        streams: list[list[tuple[float, str]]] = [[], []]

        def read(stream: IO[str], lines: list[tuple[float, str]]) -> None:
            lines.extend((time.monotonic() - started, line) for line in stream)

        pairs = zip((process.stdout, process.stderr), streams)
        readers = [threading.Thread(target=read, args=pair, daemon=True) for pair in pairs]
        for reader in readers:
            reader.start()
        peak = 0.0
        while process.poll() is None and time.monotonic() - started < cap:
            with suppress(OSError, IndexError):
                status = Path(f"/proc/{process.pid}/status").read_text()
                peak = int(status.split("VmHWM:")[1].split()[0]) / 1000
            time.sleep(0.01)
        seconds, was_capped = time.monotonic() - started, process.poll() is None
        was_disturbed = stolen_seconds() - stolen > MOST_STOLEN * seconds
        for ending in (signal.SIGINT, signal.SIGKILL):
            with suppress(OSError, subprocess.TimeoutExpired):
                os.killpg(process.pid, ending)
                process.wait(5)
        for reader in readers:
            reader.join(5)
        output, errors = ("".join(line for _, line in lines) for lines in streams)
        lines = sorted(
            line for stream in streams for line in stream if not was_capped or line[0] < cap
        )
        return Timed(
            process.wait(), seconds, peak, was_capped, was_disturbed, output, errors, lines
        )
