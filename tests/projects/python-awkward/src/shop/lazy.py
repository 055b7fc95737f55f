"""First imported inside a test."""

import sys

RATE = 8

if RATE is None:
    sys.exit(1)
