"""Results that are the same in every copy. One worker makes each, and later runs keep it."""

from __future__ import annotations

import fcntl
import os
from collections.abc import Callable
from importlib.util import source_hash

from .outsiders import build

RUNTIME = os.path.dirname(os.path.dirname(__file__))
COPY = os.environ["MUTENGINE_COPY_ROOT"]


class Shared:
    """One kind of result for one source file. Its `basis` is all that it depends on."""

    def __init__(self, kind: str, source: str, basis: bytes) -> None:
        name = source_hash(os.fsencode(source.removeprefix(COPY))).hex()
        self.path = f"{RUNTIME}/shared/{name}.{kind}"
        self.stamp = source_hash(build() + basis)

    def read(self) -> bytes | None:
        try:
            with open(self.path, "rb") as file:
                return file.read() if file.read(len(self.stamp)) == self.stamp else None
        except FileNotFoundError:
            return None

    def get(self, make: Callable[[], bytes], wait: bool = True) -> bytes:
        """Without `wait`, raises BlockingIOError while another worker is making it."""
        if (content := self.read()) is not None:
            return content
        os.makedirs(os.path.dirname(self.path), exist_ok=True)
        with open(self.path + ".lock", "wb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            if (content := self.read()) is None:
                content = make()
                with open(self.path + ".new", "wb") as file:
                    file.write(self.stamp + content)
                os.replace(self.path + ".new", self.path)
        return content
