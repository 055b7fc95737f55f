"""Imported by a conftest, before the collection."""

START = 20


def opening_stock() -> int:
    return START // 2
