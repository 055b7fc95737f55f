"""The board that mutengine reads: a count for each probe, after a few flags."""

import mmap

HIT_LIMIT = 2
TOUCHED = 4
OVERRUN = 5
SPAWNED = 6
FOLLOWED = 7
FIRST_PROBE = 8

#: The builtin through which instrumented code reaches the board.
NAME = "__mutengine_board__"


def open_board(path: str) -> memoryview:
    with open(path, "r+b") as file:
        return memoryview(mmap.mmap(file.fileno(), 0)).cast("I")
