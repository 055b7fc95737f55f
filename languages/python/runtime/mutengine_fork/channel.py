"""Lines of JSON between mutengine and our processes."""

from __future__ import annotations

import json
import os
from typing import IO, Any, NamedTuple

Request = dict[str, Any]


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


def open_channel(reading: int | str, writing: int | str) -> Channel:
    return Channel(open(reading, "rb"), open(writing, "wb"))
