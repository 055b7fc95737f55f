"""Finds what holds each mutant of a file, and compiles the file with probes in those places."""

from __future__ import annotations

import ast
import bisect
import re
from collections.abc import Iterator
from itertools import accumulate
from types import CodeType
from typing import Any, NamedTuple, Union

from .board import NAME

Function = Union[ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda]
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
#: Removing one of these changes a function even where its line never runs.
CHANGES_SCOPE = re.compile(rb"\b(yield|global|nonlocal)\b")


class Unit(NamedTuple):
    """The outermost function around a mutant, which can be compiled alone."""

    start: int
    end: int
    #: The text that gives it its line numbers and its classes, and the text that closes that.
    before: bytes
    after: bytes
    #: The name and first line of each function from it down to the mutant.
    chain: list[tuple[str, int]]
    #: Where the condition of each of its `while` loops starts, in order.
    loops: list[int]


class Site(NamedTuple):
    start: int
    end: int
    probe: int
    unit: Unit | None


class Piece(NamedTuple):
    """Whole lines that hold top-level statements, with the entry probes of their functions."""

    start: int
    end: int
    line: int
    entries: list[int]


class Analysis:
    """One file of the plan. Offsets are into its text as UTF-8."""

    def __init__(self, plan: dict[str, Any], filename: str) -> None:
        self.text: bytes = plan["text"].encode()
        bom = 3 if self.text.startswith(b"\xef\xbb\xbf") else 0
        lines = self.text[bom:].splitlines(keepends=True)
        self.starts = list(accumulate(map(len, lines), initial=bom))
        self.filename = filename
        self.tree = ast.parse(self.text[bom:].decode(), filename)
        self.loops = sorted(self.span(test)[0] for test in loop_conditions(self.tree.body))
        self.probes: dict[ast.AST, int] = {}
        self.children: dict[ast.AST, tuple[list[int], list[ast.AST]]] = {}
        self.entries: list[tuple[int, int]] = []
        for probe, (start, _) in enumerate(plan["bodies"], plan["first_entry"]):
            holder = next(self.functions(self.path_to(start, start + 1), start), None)
            if holder is not None and holder not in self.probes:
                self.probes[holder] = probe
                self.entries.append((start, probe))
        self.sites = [
            self.site(start, end, probe)
            for probe, (start, end) in enumerate(plan["sites"], plan["first_probe"])
        ]

    def span(self, node: Any) -> tuple[int, int]:
        if isinstance(node, ast.stmt) and getattr(node, "decorator_list", None):
            start = self.starts[first_line(node) - 1]
            start = self.text.find(b"@", start) if b"@" in self.text[start:][:200] else start
        else:
            start = self.starts[node.lineno - 1] + node.col_offset
        return start, self.starts[node.end_lineno - 1] + node.end_col_offset

    def placed_children(self, node: ast.AST) -> Iterator[ast.AST]:
        # Positions inside an f-string cannot be trusted before Python 3.12.
        for child in () if isinstance(node, ast.JoinedStr) else ast.iter_child_nodes(node):
            if hasattr(child, "end_lineno"):
                yield child
            else:
                yield from self.placed_children(child)

    def path_to(self, start: int, end: int) -> list[ast.AST]:
        """The nodes that hold this range, from the module down."""
        path: list[ast.AST] = [self.tree]
        while True:
            if path[-1] not in self.children:
                nodes = sorted(self.placed_children(path[-1]), key=self.span)
                self.children[path[-1]] = [self.span(node)[0] for node in nodes], nodes
            starts, nodes = self.children[path[-1]]
            index = bisect.bisect_right(starts, start) - 1
            if index < 0 or self.span(nodes[index])[1] < end:
                return path
            path.append(nodes[index])

    def functions(self, path: list[ast.AST], start: int) -> Iterator[Function]:
        """Those whose body, rather than a default or a decorator, holds the offset."""
        for node in path:
            if isinstance(node, FUNCTIONS):
                first = node.body if isinstance(node, ast.Lambda) else node.body[0]
                if self.span(first)[0] <= start:
                    yield node

    def site(self, start: int, end: int, spare_probe: int) -> Site:
        path = self.path_to(start, end)
        functions = list(self.functions(path, start))
        holders = [n for n in path if n in functions or isinstance(n, (ast.stmt, ast.Module))]
        holder = holders[-1]
        unit = None
        if functions:
            unit = self.unit(path, functions)
            whole = self.text[unit.start : unit.end]
            if CHANGES_SCOPE.search(self.text[start:end]) or b"nonlocal" in whole:
                holder = functions[-1]
        # A probe on a function stands in its body, so a definition is probed by what is around it.
        while isinstance(holder, FUNCTIONS) and holder not in functions:
            holder = holders[holders.index(holder) - 1]
        return Site(start, end, self.probes.setdefault(holder, spare_probe), unit)

    def unit(self, path: list[ast.AST], functions: list[Function]) -> Unit:
        outer = functions[0]
        classes = [node for node in path[: path.index(outer)] if isinstance(node, ast.ClassDef)]
        start, end = self.span(outer)
        headers = [self.indent(node) + b"class %s:\n" % node.name.encode() for node in classes]
        if isinstance(outer, ast.Lambda):
            lead, after = (self.indent(classes[-1]) + b" (" if classes else b"("), b")"
        else:
            lead, after = self.indent(outer), b"\n"
        if (headers[0] if headers else lead)[:1].isspace():
            headers.insert(0, b"if 1:\n")
        padding = b"\n" * (first_line(outer) - 1 - len(headers))
        chain = [(getattr(node, "name", "<lambda>"), first_line(node)) for node in functions]
        loops = self.loops[bisect.bisect(self.loops, start) : bisect.bisect(self.loops, end)]
        return Unit(start, end, b"".join(headers) + padding + lead, after, chain, loops)

    def indent(self, node: Any) -> bytes:
        start = self.starts[node.lineno - 1]
        return self.text[start : start + node.col_offset]

    def compile(self) -> tuple[CodeType, list[Piece], list[CodeType]]:
        """The instrumented module: whole, and as pieces that run one after another."""
        groups: list[list[ast.stmt]] = []
        for node in self.tree.body:
            if groups and first_line(node) <= (groups[-1][-1].end_lineno or 0):
                groups[-1].append(node)
            elif not groups or not is_text(node):
                groups.append([node])
        pieces = []
        for group in groups:
            line = first_line(group[0])
            start, end = self.starts[line - 1], self.starts[group[-1].end_lineno or line]
            entries = [probe for at, probe in self.entries if start <= at < end]
            pieces.append(Piece(start, end, line, entries))
        inserter = ProbeInserter(self.probes)
        bodies = [[new for node in group for new in inserter.statement(node)] for group in groups]
        if self.tree in self.probes:
            bodies[-1].append(count(self.probes[self.tree], groups[-1][-1]))
        whole = self.code([node for body in bodies for node in body], 0)
        return whole, pieces, [self.code(body, future_flags(whole)) for body in bodies]

    def code(self, body: list[ast.stmt], flags: int) -> CodeType:
        code: CodeType = compile(ast.Module(body, []), self.filename, "exec", flags, True)
        return code


def loop_conditions(nodes: list[Any]) -> Iterator[ast.expr]:
    """But for assignments, since nothing can be put in front of those."""
    for node in nodes:
        if isinstance(node, ast.While) and not isinstance(node.test, ast.NamedExpr):
            yield node.test
        for block in ("body", "orelse", "finalbody", "handlers", "cases"):
            yield from loop_conditions(getattr(node, block, []))


def future_flags(code: CodeType) -> int:
    import __future__

    return code.co_flags & __future__.annotations.compiler_flag


def first_line(node: Any) -> int:
    return int(min([node.lineno, *(d.lineno for d in getattr(node, "decorator_list", ()))]))


def is_text(node: ast.AST) -> bool:
    value = node.value if isinstance(node, ast.Expr) else None
    return isinstance(value, ast.Constant) and isinstance(value.value, str)


def placed(new: Any, beside: ast.AST) -> Any:
    for node in ast.walk(new):
        ast.copy_location(node, beside)
    return new


def count(probe: int, beside: ast.AST) -> Any:
    """`board[probe] += 1`"""
    slot = ast.Subscript(ast.Name(NAME, ast.Load()), ast.Constant(probe), ast.Store())
    return placed(ast.AugAssign(slot, ast.Add(), ast.Constant(1)), beside)


class ProbeInserter(ast.NodeTransformer):
    def __init__(self, probes: dict[ast.AST, int]) -> None:
        self.probes = probes

    def statement(self, node: ast.stmt) -> list[ast.stmt]:
        self.generic_visit(node)
        probe = self.probes.get(node)
        if probe is None:
            return [node]
        if isinstance(node, FUNCTIONS):
            node.body.insert(int(is_text(node.body[0])), count(probe, node.body[0]))
            return [node]
        # A docstring or a __future__ import must stay first.
        stays_first = is_text(node) or getattr(node, "module", None) == "__future__"
        return [node, count(probe, node)] if stays_first else [count(probe, node), node]

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.stmt):
            return self.statement(node)
        self.generic_visit(node)
        if isinstance(node, ast.Lambda) and node in self.probes:
            setter = ast.Attribute(ast.Name(NAME, ast.Load()), "__setitem__", ast.Load())
            call = ast.Call(setter, [ast.Constant(self.probes[node]), ast.Constant(1)], [])
            either = ast.BoolOp(ast.Or(), [placed(call, node.body), node.body])
            node.body = ast.copy_location(either, node.body)
        return node
