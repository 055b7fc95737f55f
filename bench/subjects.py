"""The real projects that the benchmark runs on, taken from the package registries."""

import json
import re
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent


def call(*command: object, cwd: Path | None = None) -> str:
    """Run a set-up step and return what it printed."""
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def python_of(work: Path) -> Path:
    return work / "venv/bin/python"


@dataclass(frozen=True)
class Subject:
    name: str
    language: str
    download: Callable[[Path, Path], None]
    command: tuple[str, ...]
    sources: tuple[str, ...] = ()

    def install(self, work: Path) -> Path:
        """Return the folder of the pristine project, downloading it the first time."""
        folder = work / "subjects" / self.name
        if not folder.exists():
            folder.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=work) as scratch:
                staged = Path(scratch) / self.name
                self.download(work, staged)
                staged.rename(folder)
        return folder


def source_distribution(requirement: str) -> Callable[[Path, Path], None]:
    def download(work: Path, folder: Path) -> None:
        scratch = folder.parent / "download"
        name = requirement.split("==")[0]
        pip = (python_of(work), "-m", "pip", "download", "-q", "--no-deps")
        call(*pip, "--no-binary", name, "-d", scratch, requirement)
        with tarfile.open(next(scratch.glob("*.tar.gz"))) as archive:
            archive.extractall(scratch / "tree", filter="data")
        next((scratch / "tree").iterdir()).rename(folder)
        # parse turns on coverage there, which would slow the peers down many times over.
        if name == "parse":
            config = folder / "pyproject.toml"
            config.write_text(re.sub(r'(?m)^addopts = (".*"|\[[^]]*\])\n', "", config.read_text()))

    return download


def crate(name: str, version: str) -> Callable[[Path, Path], None]:
    def download(_work: Path, folder: Path) -> None:
        user = folder.parent / "user"
        call("cargo", "new", "-q", "--lib", "--vcs", "none", user)
        call("cargo", "add", "-q", f"{name}@={version}", cwd=user)
        packages = json.loads(call("cargo", "metadata", "-q", "--format-version=1", cwd=user))
        manifest = next(p["manifest_path"] for p in packages["packages"] if p["name"] == name)
        shutil.copytree(Path(manifest).parent, folder)
        call("cargo", "fetch", "-q", cwd=folder)

    return download


def debian_module(package: str, module: str) -> Callable[[Path, Path], None]:
    def download(_work: Path, folder: Path) -> None:
        call("apt-get", "download", "-qq", package, cwd=folder.parent)
        call("dpkg", "-x", next(folder.parent.glob("*.deb")), folder.parent / "tree")
        shutil.copytree((folder.parent / "tree/usr/share/gocode/src" / module).resolve(), folder)
        if not (folder / "go.mod").exists():
            call("go", "mod", "init", module, cwd=folder)

    return download


def maven_sources(name: str, version: str) -> Callable[[Path, Path], None]:
    def download(_work: Path, folder: Path) -> None:
        folder.mkdir()
        shutil.copy(HERE / "subject-pom.xml", folder / "pom.xml")
        for classifier, part in (("sources", "main"), ("test-sources", "test")):
            artifact = f"-Dartifact={name}:{name}:{version}:jar:{classifier}"
            into = f"-DoutputDirectory={folder.parent}"
            call("mvn", "-q", "-B", "dependency:copy", artifact, into, cwd=folder)
            with zipfile.ZipFile(folder.parent / f"{name}-{version}-{classifier}.jar") as jar:
                for member in jar.namelist():
                    if not member.startswith("META-INF") and not member.endswith("/"):
                        kind = "java" if member.endswith(".java") else "resources"
                        jar.extract(member, folder / "src" / part / kind)
        call("mvn", "-q", "-B", "dependency:go-offline", cwd=folder)

    return download


def go_module(name: str, package: str, path: str, *flags: str) -> Subject:
    download = debian_module(f"golang-github-{package}-dev", f"github.com/{path}")
    return Subject(name, "go", download, ("go", "test", *flags, "./..."))


def commons(name: str, version: str, package: str) -> Subject:
    """Only the classes and tests in and below this package take part."""
    folder = f"org/apache/commons/{package}"
    command = ("mvn", "-B", "test", f"-Dtest={folder}/**/*Test")
    return Subject(
        name, "java", maven_sources(name, version), command, (f"src/main/java/{folder}",)
    )


PYTEST = ("python", "-m", "pytest")
SUBJECTS = (
    Subject(
        "parse", "python", source_distribution("parse==1.22.4"), (*PYTEST, "tests"), ("parse",)
    ),
    Subject(
        "toolz", "python", source_distribution("toolz==1.2.0"), (*PYTEST, "toolz/tests"), ("toolz",)
    ),
    Subject("strsim", "rust", crate("strsim", "0.11.1"), ("cargo", "test")),
    Subject("semver", "rust", crate("semver", "1.0.28"), ("cargo", "test")),
    go_module("go-version", "hashicorp-go-version", "hashicorp/go-version"),
    go_module("go-semver", "masterminds-semver", "Masterminds/semver"),
    go_module("pflag", "spf13-pflag", "spf13/pflag", "-vet=off"),
    commons("commons-cli", "1.11.0", "cli"),
    commons("commons-codec", "1.19.0", "codec/net"),
)
