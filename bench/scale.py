"""Measurements beside the comparison: size, daily use, and the syntax of every kind of edit."""

from __future__ import annotations

import json
import random
import shutil
import subprocess
import sysconfig
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from measure import Workshop, undisturbed
from subjects import HERE, SUBJECTS, Subject, call


def edit_functions(
    shop: Workshop, folder: Path, count: int, run: Callable[[], float]
) -> list[float]:
    """The times of runs that each follow a harmless edit to one function, taken by seed."""
    chooser, times = random.Random(1), []
    for _ in range(count):
        mutants = json.loads(call(shop.binary, "report", "--format=json", cwd=folder))["mutants"]
        sites = {(m["file"], m["function"]): m for m in mutants if m["operator"] == "condition"}
        mutant = chooser.choice(list(sites.values()))
        path = folder / mutant["file"]
        text = path.read_bytes()
        path.write_bytes(text[: mutant["start_byte"]] + b" " + text[mutant["start_byte"] :])
        times.append(run())
    return times


def usual_test_time(shop: Workshop, subject: Subject, folder: Path) -> float:
    """An ordinary build and test after an edit."""
    shop.time(subject.command, folder)
    touch_sources(folder, subject)
    return shop.time(subject.command, folder).seconds


def touch_sources(folder: Path, subject: Subject) -> None:
    ending, comment = KINDS[subject.language]
    for path in sorted((folder / "".join(subject.sources[:1])).rglob(f"*.{ending}"))[:200]:
        if "target" not in path.relative_to(folder).parts:
            path.write_bytes(path.read_bytes() + f"\n{comment} edited\n".encode())


KINDS = {"python": ("py", "#"), "rust": ("rs", "//"), "go": ("go", "//"), "java": ("java", "//")}


def corpus(shop: Workshop, language: str, lines: int) -> Path:
    """A folder with about so many lines of real code."""
    origins = {
        "python": lambda: [Path(sysconfig.get_path("stdlib"))],
        "go": lambda: [Path(call("go", "env", "GOROOT").strip()) / "src"],
        "java": lambda: [s.install(shop.work) / "src" for s in SUBJECTS if s.language == "java"],
        "rust": dependencies,
    }[language]()
    ending = KINDS[language][0]
    paths = sorted(path for origin in origins for path in origin.rglob(f"*.{ending}"))
    paths = [
        p
        for p in paths
        if not {"testdata", "site-packages", "data", "test", "tests"} & set(p.parts)
    ]
    paths = [path for path in paths if path.stat().st_size < 300_000]
    random.Random(1).shuffle(paths)
    folder, written = shop.empty(language), 0
    while written < lines:
        for path in paths:
            if written < lines:
                shutil.copy(path, folder / f"f{written}.{ending}")
                written += path.read_bytes().count(b"\n") + 1
    return folder


def dependencies() -> list[Path]:
    packages = json.loads(call("cargo", "metadata", "-q", "--format-version=1", cwd=HERE))[
        "packages"
    ]
    return [Path(p["manifest_path"]).parent / "src" for p in packages if p["source"]]


def listing(shop: Workshop) -> None:
    print("\n| `list` on | Lines | Seconds | Peak MB |\n|---|--:|--:|--:|")
    for language, lines in [*((language, 100_000) for language in KINDS), ("python", 1_000_000)]:
        timed = undisturbed(
            partial(shop.time, [shop.binary, "list"], corpus(shop, language, lines))
        )
        seconds = f"{timed.seconds:.2f}{timed.marks()}"
        print(f"| {language} | {lines:,} | {seconds} | {timed.peak_megabytes:.0f} |")


def parses(language: str, folder: Path) -> set[str]:
    """The names of the files that the language's own parser accepts."""
    names = sorted(path.name for path in folder.iterdir())
    if language == "python":
        check = "import ast,sys\nfor n in sys.argv[1:]:\n try: ast.parse(open(n,'rb').read())\n"
        command = ["python3", "-W", "ignore", "-c", check + " except SyntaxError: print(n + ':')"]
    elif language == "go":
        command = ["sh", "-c", 'gofmt -e "$@" 2>&1 >/dev/null', "sh"]
    elif language == "rust":
        check = 'for n; do rustfmt --edition 2021 <"$n" >/dev/null 2>&1 || echo "$n:"; done'
        command = ["sh", "-c", check, "sh"]
    else:
        stop = ["-XDshould-stop.ifError=PARSE", "-XDshould-stop.ifNoError=PARSE"]
        command = ["sh", "-c", 'javac "$@" 2>&1', "sh", "-proc:none", "-Xmaxerrs", "100000", *stop]
    said = subprocess.run(command + names, cwd=folder, capture_output=True, text=True).stdout
    return set(names) - {line.partition(":")[0] for line in said.splitlines()}


def syntax(shop: Workshop) -> None:
    """Many mutants of a file are checked at once, as far as they lie on separate lines."""
    print(
        "\n| `--preset all` on | Mutants | Sampled | Files with a syntax error |\n|---|--:|--:|--:|"
    )
    for language, (ending, _) in KINDS.items():
        folder = corpus(shop, language, 100_000)
        valid = parses(language, folder)
        timed = shop.time([shop.binary, "list", "--preset=all", "--format=json"], folder)
        mutants = [m for m in json.loads(timed.output)["mutants"] if m["status"] == "pending"]
        sample = random.Random(1).sample([m for m in mutants if m["file"] in valid], 5000)
        batches: dict[str, list[list[Any]]] = {}
        for mutant in sorted(sample, key=lambda m: -m["start_byte"]):
            own = batches.setdefault(mutant["file"], [])
            fitting = (b for b in own if mutant["end_byte"] + 200 < b[-1]["start_byte"])
            if (batch := next(fitting, None)) is None:
                own.append([mutant])
            else:
                batch.append(mutant)
        edited = folder.with_name("edited")
        edited.mkdir()
        for name, own in batches.items():
            for number, batch in enumerate(own):
                text = (folder / name).read_bytes()
                for m in batch:
                    text = (
                        text[: m["start_byte"]] + m["replacement"].encode() + text[m["end_byte"] :]
                    )
                (edited / f"{name.partition('.')[0]}_{number}.{ending}").write_bytes(text)
        broken = sorted({path.name for path in edited.iterdir()} - parses(language, edited))
        print(f"| {language} | {len(mutants):,} | {len(sample):,} | {len(broken)} |", flush=True)
        for name in broken:
            shutil.copy(edited / name, shop.work / f"broken-{name}")
            shutil.copy(folder / f"{name.partition('_')[0]}.{ending}", shop.work / f"whole-{name}")


def size(shop: Workshop) -> None:
    """A generated Go module: each function has ten mutants, and each test runs ten functions."""
    print("\n| Mutants | Seconds | Milliseconds each | Peak MB |\n|--:|--:|--:|--:|")
    for packages in (10, 100):
        folder = shop.empty("size")
        (folder / "go.mod").write_text("module size\n\ngo 1.21\n")
        for package in range(packages):
            body = "(a, b int) int {\n\treturn a + b + a + b + a + b + a + b + a + b + a\n}\n"
            checks = (f"\tif F{n}(1, 2) != 16 {{\n\t\tt.Fail()\n\t}}\n" for n in range(100))
            tests = (
                f"func Test{n}(t *testing.T) {{\n{''.join(next(checks) for _ in range(10))}}}\n"
                for n in range(10)
            )
            (folder / f"p{package}").mkdir()
            (folder / f"p{package}/p.go").write_text(
                "package p\n" + "".join(f"func F{n}{body}" for n in range(100))
            )
            (folder / f"p{package}/p_test.go").write_text(
                'package p\nimport "testing"\n' + "".join(tests)
            )
        timed = shop.time(
            [shop.binary, "run", "--operators=arithmetic", "--jobs=2", "--format=json"], folder
        )
        killed = json.loads(timed.output)["summary"]["killed"]
        each = timed.seconds * 1000 / killed
        print(
            f"| {killed:,} | {timed.seconds:.0f} | {each:.2f} | {timed.peak_megabytes:.0f} |",
            flush=True,
        )


def hook(shop: Workshop) -> None:
    """Ten changed lines of toolz, staged, with no stored results. Then an all but empty shard."""
    subject = next(subject for subject in SUBJECTS if subject.name == "toolz")
    folder = shop.fresh_copy(subject)
    who = ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid"]
    for step in (["init", "-q"], ["add", "-A"], [*who, "commit", "-qm", "before"]):
        call("git", *step, cwd=folder)
    path = folder / "toolz/itertoolz.py"
    lines = path.read_text().splitlines(keepends=True)
    code = [
        n for n, line in enumerate(lines) if line.lstrip().startswith(("return ", "if ", "yield "))
    ]
    for number in code[:10]:
        lines[number] = lines[number].rstrip() + "  # edited\n"
    path.write_text("".join(lines))
    call("git", "add", "-A", cwd=folder)
    timed = shop.time(shop.mutengine("run", subject, "--staged"), folder)
    print(
        f"\nhook: {json.loads(timed.output)['summary']['total']} mutants in {timed.seconds:.1f} s"
    )
    timed = shop.time(shop.mutengine("run", subject, "--shard=1/2000"), shop.fresh_copy(subject))
    print(
        f"a shard of {json.loads(timed.output)['summary']['total']} mutants: {timed.seconds:.1f} s"
    )
