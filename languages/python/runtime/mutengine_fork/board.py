"""The board that mutengine reads: a count for each probe, after a few flags."""

import mmap
import os

HIT_LIMIT = 2
TOUCHED = 4
OVERRUN = 5
SPAWNED = 6
FIRST_PROBE = 8

#: The builtin through which instrumented code reaches the board.
NAME = "__mutengine_board__"


def open_board() -> memoryview:
    with open(os.environ.pop("MUTENGINE_BOARD"), "r+b") as file:
        return memoryview(mmap.mmap(file.fileno(), 0)).cast("I")


BOARD = open_board()
