"""The other tools: how each is installed, run with two workers, and counted."""

from __future__ import annotations

import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import Result, Timed, Workshop, undisturbed
from subjects import Subject, python_of

#: Each judged mutant: when its verdict came, and whether it was detected.
Verdicts = list[tuple[float, bool]]
#: For a tool that starts `pytest` without `python -m`, and so would not find the subject.
IMPORTING_HERE = ("env", "PYTHONPATH=.")


@dataclass(frozen=True)
class Peer:
    name: str
    language: str
    #: `{work}` and `{python}` are filled in. Empty for a tool that must be on the PATH already.
    install: str
    command: Callable[[Subject, Path], list[str]]
    count: Callable[[Timed, Path], Verdicts]

    def measure(self, shop: Workshop, subject: Subject, cap: float) -> Result:
        def attempt() -> Timed:
            folder = shop.fresh_copy(subject)
            command = self.command(subject, folder)
            return shop.time(command if shutil.which(command[0]) else ["false"], folder, cap)

        if self.install and not shutil.which(self.name):
            line = self.install.format(work=shop.work, python=python_of(shop.work))
            subprocess.run(line, shell=True, check=False)
        timed = undisturbed(attempt)
        (shop.work / f"{self.name}-{subject.name}.log").write_text(timed.output + timed.errors)
        verdicts = self.count(timed, shop.folder(subject.name))
        rate = len(verdicts) / timed.seconds
        # A capped tool is not charged for its start, which a whole run would spread more thinly.
        if timed.was_capped and verdicts:
            rate = (len(verdicts) - 1) / (timed.seconds - verdicts[0][0])
        return Result(len(verdicts), sum(detected for _, detected in verdicts), rate, timed)


def by_line(detected: str, survived: str) -> Callable[[Timed, Path], Verdicts]:
    def count(timed: Timed, _folder: Path) -> Verdicts:
        judged = (
            (at, line) for at, line in timed.lines if re.search(f"{detected}|{survived}", line)
        )
        return [(at, bool(re.search(detected, line))) for at, line in judged]

    return count


def by_counter(*detected: str, survived: str) -> Callable[[Timed, Path], Verdicts]:
    """For a tool that prints running totals, or only final ones."""

    def count(timed: Timed, _folder: Path) -> Verdicts:
        verdicts: Verdicts = []
        seen = dict.fromkeys((*detected, survived), 0)
        for at, line in timed.lines:
            for pattern, before in seen.items():
                seen[pattern] = max([before, *map(int, re.findall(pattern, line))])
                verdicts += [(at, pattern != survived)] * (seen[pattern] - before)
        return verdicts

    return count


def by_file(path: str, detected: str, survived: str) -> Callable[[Timed, Path], Verdicts]:
    """For a tool that writes its verdicts to a file, with no times. Only a whole run counts."""

    def count(timed: Timed, folder: Path) -> Verdicts:
        file = folder / path
        text = file.read_text() if file.exists() and not timed.was_capped else ""
        found = re.finditer(f"(?P<detected>{detected})|{survived}", text)
        return [(timed.seconds, bool(match["detected"])) for match in found]

    return count


def mutmut(subject: Subject, folder: Path) -> list[str]:
    # Its wrappers break these two, whatever the mutant.
    broken = "not test_curried_operator and not test_curried_namespace"
    tests = subject.command[3:] + (("-k", broken) if subject.name == "toolz" else ())
    settings = {
        "source_paths": subject.sources,
        "do_not_mutate": ("*/tests/*",),
        "also_copy": ("tlz", "toolz.egg-info", "README.rst"),
        "pytest_add_cli_args_test_selection": tests,
    }
    lines = (f"{key}=\n  " + "\n  ".join(values) for key, values in settings.items())
    with open(folder / "setup.cfg", "a") as config:
        config.write("\n[mutmut]\n" + "\n".join(lines) + "\n")
    return ["mutmut", "run", "--max-children", "2"]


def irradiate(subject: Subject, _folder: Path) -> list[str]:
    own = ["--tests-dir", subject.command[3], "--workers=2", "--no-source-patch"]
    return ["irradiate", "run", *subject.sources, *own]


def fermut(subject: Subject, _folder: Path) -> list[str]:
    """With its coverage map. It reports only at the end, so a sample stands in for a cap."""
    source, tests = subject.sources[0], f"--tests={subject.command[3]}"
    own = "--jobs=2 --no-ty-filter --no-cache --coverage=$PWD/.coverage --sample=0.05"
    line = f"fermut coverage --source={source} {tests} && fermut run {source} {tests} {own}"
    return [*IMPORTING_HERE, "sh", "-c", line]


def moonbuggy(subject: Subject, _folder: Path) -> list[str]:
    own = ["--jobs=2", f"--pytest-arg={subject.command[3]}", "--report=agent"]
    return [*IMPORTING_HERE, "moonbuggy", "--source", *subject.sources, "--exclude=tests/", *own]


def cargo_mutants(_subject: Subject, _folder: Path) -> list[str]:
    return ["cargo", "mutants", "--jobs=2", "--caught", "--no-times", "--colors=never"]


def go_flags(subject: Subject) -> list[str]:
    return ["env", "GOFLAGS=-buildvcs=false " + " ".join(subject.command[2:-1])]


def gremlins(subject: Subject, _folder: Path) -> list[str]:
    return [*go_flags(subject), "gremlins", "unleash", "--workers=2", "--timeout-coefficient=20"]


def gomutants(subject: Subject, _folder: Path) -> list[str]:
    return [*go_flags(subject), "gomutants", "-w", "2", "-v", "./..."]


def pit(subject: Subject, _folder: Path) -> list[str]:
    part = subject.sources[0].removeprefix("src/main/java/").replace("/", ".") + ".*"
    own = [f"-DtargetClasses={part}", f"-DtargetTests={part}"]
    return ["mvn", "-B", "test-compile", "pitest:mutationCoverage", *own]


def pip(name: str) -> str:
    return "{python} -m pip install -q " + name


GO_LINES = by_line(r"^\W*(KILLED|TIMED OUT) ", r"^\W*LIVED ")
PEERS = (
    Peer(
        "mutmut",
        "python",
        pip("mutmut"),
        mutmut,
        by_counter(r"🎉 (\d+)", r"⏰ (\d+)", survived=r"🙁 (\d+)"),
    ),
    Peer(
        "irradiate",
        "python",
        pip("irradiate"),
        irradiate,
        by_counter(r"Killed:\s+(\d+)", r"Timeout:\s+(\d+)", survived=r"Survived:\s+(\d+)"),
    ),
    Peer(
        "fermut",
        "python",
        pip("fermut pytest-cov"),
        fermut,
        by_counter(r"killed: (\d+)", r"timeout: (\d+)", survived=r"survived: (\d+)"),
    ),
    Peer(
        "moonbuggy",
        "python",
        pip("moonbuggy"),
        moonbuggy,
        by_file(".moonbuggy/results.jsonl", '"status": "(KILLED|TIMEOUT)', '"status": "SURVIVED'),
    ),
    Peer(
        "cargo-mutants",
        "rust",
        "cargo install -q --locked --root {work} cargo-mutants",
        cargo_mutants,
        by_line(r"^(caught|TIMEOUT) ", r"^MISSED "),
    ),
    Peer(
        "gremlins",
        "go",
        "GOBIN={work}/bin go install github.com/go-gremlins/gremlins/cmd/gremlins@latest",
        gremlins,
        GO_LINES,
    ),
    Peer("gomutants", "go", "", gomutants, by_line(r"\b(KILLED|TIMED OUT)\b", r"\bLIVED\b")),
    Peer(
        "PIT",
        "java",
        "",
        pit,
        by_file(
            "target/pit-reports/mutations.csv", ",(KILLED|TIMED_OUT|MEMORY_ERROR),", ",SURVIVED,"
        ),
    ),
)
